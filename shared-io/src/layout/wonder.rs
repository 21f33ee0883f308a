//! WONDER's speaker arrays.
//!
//! ```xml
//! <speakerarray>
//!   <segment numspeak="8" startx="0" starty="3" startz="1.4" endx="0.7" endy="3" endz="1.4"
//!            normalx="0" normaly="-1" normalz="0"/>
//! </speakerarray>
//! ```
//!
//! A segment's speakers stand evenly from its start to its end, and take the next channels. Its x and y
//! are metres, and are taken as Tierce's own.

use roxmltree::Node;
use tierce_dsp::wfs::{MAX_SPEAKERS, Point, Speaker};

use super::heights::Height;
use super::speakers::Layout;
use super::xml::{error_at, is_named, number, required_number};
use crate::error::TextError;
use crate::text::units::{METRES, UNITLESS};

/// Reads a `<speakerarray>`.
pub(super) fn parse(array: Node) -> Result<Layout, TextError> {
    let mut layout = Layout::default();
    for segment in array.children().filter(|node| is_named(*node, "segment")) {
        add_segment(&mut layout, segment).map_err(|cause| error_at(segment, cause))?;
    }
    Ok(layout)
}

fn add_segment(layout: &mut Layout, segment: Node) -> Result<(), String> {
    let count = required_number(segment, "numspeak", UNITLESS)?;
    if count.fract() != 0.0 || !(0.0..=MAX_SPEAKERS as f64).contains(&count) {
        return Err(format!("numspeak must be whole, and at most {MAX_SPEAKERS}"));
    }
    let point = |name: &str| -> Result<Point, String> {
        let coordinate = |axis: char| required_number(segment, &format!("{name}{axis}"), METRES);
        Ok(Point::new(coordinate('x')?, coordinate('y')?))
    };
    let [start_m, end_m, facing] = [point("start")?, point("end")?, point("normal")?];
    let start_height_m = number(segment, "startz", METRES)?.unwrap_or(0.0);
    let rise_m = number(segment, "endz", METRES)?.unwrap_or(start_height_m) - start_height_m;
    for index in 0..count as usize {
        let fraction = index as f64 / (count - 1.0).max(1.0);
        let channel = layout.speakers.len();
        layout.heights.insert(channel, Height::Metres(start_height_m + fraction * rise_m));
        layout.add_speaker(Speaker::new(channel, start_m.lerp(&end_m, fraction), facing))?;
    }
    Ok(())
}
