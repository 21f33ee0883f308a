//! SpatGRIS's speaker set-ups, in its three forms.
//!
//! ```xml
//! 2: <SpeakerSetup><Ring><Speaker OutputPatch="1" Azimuth="30" Zenith="0" Radius="1" Gain="0" DirectOut="0"/>
//! 3: <SPEAKER_SETUP SPAT_MODE="Dome"><SPEAKER_1 GAIN="0" DIRECT_OUT_ONLY="0"><POSITION X="0.5" Y="0.87" Z="0"/>
//! 4: <SPEAKER_SETUP SPAT_MODE="Cube"><SPEAKER_GROUP CARTESIAN_POSITION="(0, 0, 0)">
//!      <SPEAKER SPEAKER_PATCH_ID="1" GAIN="0" DIRECT_OUT_ONLY="0" CARTESIAN_POSITION="(0.5, 0.87, 0)"/>
//! ```
//!
//! +x is the right, +y the front and +z up, but the azimuth of form 2 is positive to the right. Lengths
//! have no unit: a dome's radius is 1, and so is half of a cube's side. A speaker in a group is placed
//! from that group's position. One that is for direct outputs only is as a rule a subwoofer.

use nalgebra::Vector3;
use roxmltree::Node;
use tierce_dsp::wfs::{Point, Speaker, direction};

use super::heights::ring_of_heights;
use super::speakers::{Layout, channel_of};
use super::xml::{attribute, child, error_at, is_named, number, required_number};
use crate::error::TextError;
use crate::text::switch;
use crate::text::units::{DECIBELS, DEGREES, UNITLESS, quantity};

type Vector = Vector3<f64>;

/// The size that a cube is taken to have while its ring is looked for: that of a small hall.
const NOMINAL_METRES_PER_UNIT: f64 = 4.0;

/// Reads a `<SPEAKER_SETUP>` or a `<SpeakerSetup>`.
pub(super) fn parse(setup: Node) -> Result<Layout, TextError> {
    let is_cube = attribute(setup, "SPAT_MODE")
        .is_some_and(|mode| mode.eq_ignore_ascii_case("Cube"))
        || attribute(setup, "SpatMode") == Some("1");
    let mut layout = Layout::default();
    let mut cubes_channels = Vec::new();
    let mut cubes_places = Vec::new();
    for element in setup.descendants() {
        let at_element = |cause| error_at(element, cause);
        let Some((speaker, position)) = read_speaker(element, is_cube).map_err(at_element)? else {
            continue;
        };
        if speaker.subwoofer {
            layout.add_note("Speakers for direct outputs only are taken for subwoofers.");
        }
        if is_cube {
            if !speaker.subwoofer {
                cubes_channels.push(speaker.channel);
                cubes_places.push((
                    NOMINAL_METRES_PER_UNIT * position.xy(),
                    NOMINAL_METRES_PER_UNIT * position.z,
                ));
            }
            layout.unfaced_channels.insert(speaker.channel);
            layout.add_speaker(speaker).map_err(at_element)?;
        } else {
            let position_m =
                position.xy().try_normalize(0.0).unwrap_or(Point::y()) * position.norm();
            let elevation_degrees = position.z.atan2(position.xy().norm()).to_degrees();
            layout
                .add_facing_origin(Speaker { position_m, ..speaker }, elevation_degrees)
                .map_err(at_element)?;
        }
    }
    layout.drop_outside_ring(&cubes_channels, &ring_of_heights(&cubes_places));
    layout.make_relative();
    Ok(layout)
}

/// The speaker that `element` is, if it is one, and its position with its height.
fn read_speaker(element: Node, is_cube: bool) -> Result<Option<(Speaker, Vector)>, String> {
    let numbered =
        element.tag_name().name().strip_prefix("SPEAKER_").and_then(|it| it.parse().ok());
    let (channel_number, position) = if let Some(channel_number) = numbered {
        let position = child(element, "POSITION").ok_or("<POSITION> is missing")?;
        let coordinate = |name| required_number(position, name, UNITLESS);
        (channel_number, Vector::new(coordinate("X")?, coordinate("Y")?, coordinate("Z")?))
    } else if !is_named(element, "speaker") {
        return Ok(None);
    } else if let Some(channel_number) = number(element, "OutputPatch", UNITLESS)? {
        (channel_number, position_in_form_2(element, is_cube)?)
    } else {
        (required_number(element, "SPEAKER_PATCH_ID", UNITLESS)?, position_in_form_4(element)?)
    };
    let is_direct =
        ["DIRECT_OUT_ONLY", "DirectOut"].map(|name| attribute(element, name).and_then(switch));
    let speaker = Speaker {
        subwoofer: is_direct.contains(&Some(true)),
        gain_db: number(element, "gain", DECIBELS)?.unwrap_or(0.0),
        ..Speaker::new(channel_of(channel_number)?, position.xy(), Point::y())
    };
    Ok(Some((speaker, position)))
}

/// In a cube, the radius is on the floor, and the zenith goes from 0 there to 90 at the top.
fn position_in_form_2(element: Node, is_cube: bool) -> Result<Vector, String> {
    let outward = direction(-required_number(element, "Azimuth", DEGREES)?.to_radians());
    let zenith_degrees = number(element, "Zenith", DEGREES)?.unwrap_or(0.0);
    let radius = number(element, "Radius", UNITLESS)?.unwrap_or(1.0);
    if is_cube {
        return Ok((radius * outward).push(zenith_degrees / 90.0));
    }
    let elevation = zenith_degrees.to_radians();
    Ok(radius * (elevation.cos() * outward).push(elevation.sin()))
}

fn position_in_form_4(element: Node) -> Result<Vector, String> {
    let Some(group) = element.parent().filter(|parent| is_named(*parent, "SPEAKER_GROUP")) else {
        return cartesian_position(element);
    };
    for angle in ["YAW", "PITCH", "ROLL"] {
        if number(group, angle, DEGREES)?.is_some_and(|degrees| degrees != 0.0) {
            return Err(format!(
                "its group is turned; set the group's {angle} to 0, and place each speaker"
            ));
        }
    }
    Ok(cartesian_position(group)? + cartesian_position(element)?)
}

fn cartesian_position(element: Node) -> Result<Vector, String> {
    let text = attribute(element, "CARTESIAN_POSITION").ok_or("CARTESIAN_POSITION is missing")?;
    let coordinate =
        |text: &str| quantity(text.trim(), UNITLESS).filter(|number| number.is_finite());
    let coordinates: Option<Vec<f64>> =
        text.trim_matches(['(', ')', ' ']).split(',').map(coordinate).collect();
    match coordinates.as_deref() {
        Some(&[x, y, z]) => Ok(Vector::new(x, y, z)),
        _ => Err(format!("CARTESIAN_POSITION=\"{text}\" is not three numbers")),
    }
}
