//! The SoundScape Renderer's reproduction setups, in its Audio Scene Description Format.
//!
//! ```xml
//! <asdf><reproduction_setup>
//!   <loudspeaker model="subwoofer" weight="0.5" delay="0.003">
//!     <position x="2" y="1"/> <orientation azimuth="180"/>
//!   </loudspeaker>
//!   <skip number="2"/>
//!   <linear_array number="8"> <first>…</first> <second>…</second> </linear_array>
//!   <circular_array number="8"> <center>…</center> <first>…</first> </circular_array>
//! </reproduction_setup></asdf>
//! ```
//!
//! Each element takes the next channels. An array may give its `<last>` speaker in place of its
//! `<second>`, and a circular one that gives neither is a full circle. `weight` is a factor, and
//! `delay` is in seconds. In ASDF +x is the front and +y the left, so positions are turned to
//! Tierce's axes; azimuths are the same in both.

use roxmltree::Node;
use tierce_dsp::gain_to_db;
use tierce_dsp::wfs::{MAX_SPEAKERS, Point, Speaker, direction};

use super::heights::Height;
use super::speakers::Layout;
use super::xml::{attribute, child, error_at, number};
use crate::error::TextError;
use crate::text::units::{DEGREES, METRES, SECONDS, UNITLESS};

#[derive(Clone, Copy)]
struct Pose {
    position_m: Point,
    /// The azimuth that the speaker faces, if the file says.
    facing_degrees: Option<f64>,
}

/// Reads a `<reproduction_setup>`.
pub(super) fn parse(setup: Node) -> Result<Layout, TextError> {
    let mut layout = Layout::default();
    let mut next_channel = 0;
    for element in setup.children().filter(Node::is_element) {
        let channels = add_element(&mut layout, element, next_channel);
        next_channel += channels.map_err(|cause| error_at(element, cause))?;
    }
    Ok(layout)
}

/// Adds an element's speakers from `first_channel` on, and returns how many channels it takes.
fn add_element(layout: &mut Layout, element: Node, first_channel: usize) -> Result<usize, String> {
    let count = channel_count(element)?;
    let poses = match element.tag_name().name().to_lowercase().as_str() {
        "skip" => return Ok(count),
        "loudspeaker" => vec![pose(element)?],
        "linear_array" => linear_array(element, count)?,
        "circular_array" => circular_array(element, count)?,
        unknown => {
            layout.add_note(&format!("<{unknown}> was ignored."));
            return Ok(0);
        }
    };
    let gain_db = gain_to_db(number(element, "weight", UNITLESS)?.unwrap_or(1.0));
    let delay_s = number(element, "delay", SECONDS)?.unwrap_or(0.0);
    let model = attribute(element, "model").unwrap_or_default();
    let subwoofer = model.trim().eq_ignore_ascii_case("subwoofer");
    let position = child(child(element, "first").unwrap_or(element), "position");
    let height_m = position.map(|position| number(position, "z", METRES)).transpose()?.flatten();
    for (index, pose) in poses.iter().enumerate() {
        let channel = first_channel + index;
        layout.heights.insert(channel, Height::Metres(height_m.unwrap_or(0.0)));
        if pose.facing_degrees.is_none() {
            layout.unfaced_channels.insert(channel);
        }
        let facing = direction(pose.facing_degrees.unwrap_or(0.0).to_radians());
        let speaker = Speaker::new(channel, pose.position_m, facing);
        layout.add_speaker(Speaker { subwoofer, gain_db, delay_s, ..speaker })?;
    }
    Ok(poses.len())
}

fn channel_count(element: Node) -> Result<usize, String> {
    let count = number(element, "number", UNITLESS)?.unwrap_or(1.0);
    if count.fract() != 0.0 || !(0.0..=MAX_SPEAKERS as f64).contains(&count) {
        return Err(format!("number must be whole, and at most {MAX_SPEAKERS}"));
    }
    Ok(count as usize)
}

/// The speaker that, with the first, sets an array's spacing: its `<second>` or its `<last>`.
struct LaterSpeaker<'a> {
    element: Node<'a, 'a>,
    steps_from_first: f64,
}

fn later_speaker<'a>(array: Node<'a, 'a>, count: usize) -> Option<LaterSpeaker<'a>> {
    if let Some(second) = child(array, "second") {
        return Some(LaterSpeaker { element: second, steps_from_first: 1.0 });
    }
    let last = child(array, "last")?;
    Some(LaterSpeaker { element: last, steps_from_first: (count as f64 - 1.0).max(1.0) })
}

fn first_pose(array: Node) -> Result<Pose, String> {
    let first = child(array, "first").ok_or("<first> is missing")?;
    pose(first)
}

/// Positions and facings both change by equal steps.
fn linear_array(array: Node, count: usize) -> Result<Vec<Pose>, String> {
    let first = first_pose(array)?;
    let later = later_speaker(array, count).ok_or("<second> or <last> is missing")?;
    let later_pose = pose(later.element)?;
    let both_degrees = later_pose.facing_degrees.zip(first.facing_degrees);
    let turn_degrees = both_degrees.map_or(0.0, |(later, first)| later - first);
    let pose_at = |index: usize| {
        let fraction = index as f64 / later.steps_from_first;
        Pose {
            position_m: first.position_m.lerp(&later_pose.position_m, fraction),
            facing_degrees: first.facing_degrees.map(|degrees| degrees + fraction * turn_degrees),
        }
    };
    Ok((0..count).map(pose_at).collect())
}

/// Each speaker is the first, rotated about the centre.
fn circular_array(array: Node, count: usize) -> Result<Vec<Pose>, String> {
    let first = first_pose(array)?;
    let centre_m = match child(array, "center") {
        Some(centre) => position_m(centre)?,
        None => Point::zeros(),
    };
    let step_degrees = match later_speaker(array, count) {
        Some(later) => {
            let arc_degrees = child_azimuth(later.element, "angle")?.ok_or("<angle> is missing")?;
            arc_degrees / later.steps_from_first
        }
        None => 360.0 / count as f64,
    };
    let pose_at = |index: usize| {
        let angle_degrees = index as f64 * step_degrees;
        Pose {
            position_m: centre_m + rotated(first.position_m - centre_m, angle_degrees),
            facing_degrees: first.facing_degrees.map(|degrees| degrees + angle_degrees),
        }
    };
    Ok((0..count).map(pose_at).collect())
}

/// `vector`, turned counter-clockwise.
fn rotated(vector: Point, angle_degrees: f64) -> Point {
    let angle = angle_degrees.to_radians();
    angle.cos() * vector + angle.sin() * Point::new(-vector.y, vector.x)
}

fn pose(element: Node) -> Result<Pose, String> {
    let position_m = position_m(element)?;
    Ok(Pose { position_m, facing_degrees: child_azimuth(element, "orientation")? })
}

/// The `<position>` in `element`, on Tierce's axes.
fn position_m(element: Node) -> Result<Point, String> {
    let position = child(element, "position").ok_or("<position> is missing")?;
    let front_m = number(position, "x", METRES)?;
    let left_m = number(position, "y", METRES)?;
    match (front_m, left_m) {
        (Some(front_m), Some(left_m)) => Ok(Point::new(-left_m, front_m)),
        _ => Err("<position> needs x and y".into()),
    }
}

/// The `azimuth` of a child of `element`, in degrees, if there is one.
fn child_azimuth(element: Node, child_name: &str) -> Result<Option<f64>, String> {
    match child(element, child_name) {
        Some(child) => number(child, "azimuth", DEGREES),
        None => Ok(None),
    }
}
