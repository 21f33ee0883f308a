//! The IEM Plug-in Suite's JSON layouts.
//!
//! ```json
//! { "LoudspeakerLayout": { "Loudspeakers": [
//!     { "Azimuth": 30, "Elevation": 0, "Radius": 1, "IsImaginary": false, "Channel": 1, "Gain": 1 }
//! ] } }
//! ```
//!
//! The list may also be the `Elements` of a `GenericLayout`. Keys are read in any letter case, and
//! only `Azimuth` must be there. `Gain` is a factor. The real speakers of the horizontal ring are
//! kept, and face the origin.

use serde_json::Value;
use tierce_dsp::gain_to_db;
use tierce_dsp::wfs::{Speaker, direction};

use super::heights::ring_of_elevations;
use super::speakers::Layout;
use crate::error::TextError;
use crate::text::units::{DEGREES, METRES, UNITLESS, Units, quantity};
use crate::text::{same_name, switch};

/// Layouts for Ambisonics often give only directions, and leave every radius at this.
const PLACEHOLDER_RADIUS: f64 = 1.0;
const PLACEHOLDER_TOLERANCE: f64 = 1e-3;

pub(super) fn parse(text: &str) -> Result<Layout, TextError> {
    let root: Value = serde_json::from_str(text)
        .map_err(|error| TextError::new(format!("it is not well-formed JSON: {error}")))?;
    let Some(entries) = speaker_entries(&root) else {
        return Err(TextError::new(
            "it has no LoudspeakerLayout or GenericLayout, so it is not an IEM speaker layout",
        ));
    };

    // The layout is relative until a speaker has a real radius.
    let mut layout = Layout { relative: true, ..Layout::default() };
    let at_entry =
        |index: usize, cause| TextError::new(format!("loudspeaker {}: {cause}", index + 1));
    let real = Vec::from_iter(entries.iter().enumerate().filter(|(_, entry)| !is_imaginary(entry)));
    let mut elevations_degrees = Vec::new();
    for &(index, entry) in &real {
        let degrees = number(entry, "Elevation", DEGREES, Some(0.0));
        elevations_degrees.push(degrees.map_err(|cause| at_entry(index, cause))?);
    }
    let ring = ring_of_elevations(&elevations_degrees);
    for (&(index, entry), _) in real.iter().zip(ring).filter(|&(_, is_in)| is_in) {
        add_entry(&mut layout, entry, index).map_err(|cause| at_entry(index, cause))?;
    }
    layout.note_silent_speakers(real.len() - layout.speakers.len());
    if layout.relative {
        layout.add_note("Its radii of 1 are taken for placeholders, and scaled by Radius.");
    }
    Ok(layout)
}

fn speaker_entries(root: &Value) -> Option<&Vec<Value>> {
    let list = |layout_key, list_key| member(member(root, layout_key)?, list_key)?.as_array();
    list("LoudspeakerLayout", "Loudspeakers").or_else(|| list("GenericLayout", "Elements"))
}

/// An imaginary speaker only fills a gap for a decoder's design, and has no output.
fn is_imaginary(entry: &Value) -> bool {
    let Some(flag) = member(entry, "IsImaginary") else { return false };
    // The flag may be a boolean, a number or a string.
    switch(flag.to_string().trim_matches('"')) == Some(true)
}

/// Adds the speaker that is at `index` in the file's list.
fn add_entry(layout: &mut Layout, entry: &Value, index: usize) -> Result<(), String> {
    let azimuth_degrees = number(entry, "Azimuth", DEGREES, None)?;
    let radius_m = number(entry, "Radius", METRES, Some(PLACEHOLDER_RADIUS))?;
    let channel_number = number(entry, "Channel", UNITLESS, Some(index as f64 + 1.0))?;
    if channel_number < 1.0 || channel_number.fract() != 0.0 || radius_m <= 0.0 {
        return Err("Channel must be a whole number from 1, and Radius must be positive".into());
    }
    let gain = number(entry, "Gain", UNITLESS, Some(1.0))?;

    layout.relative &= (radius_m - PLACEHOLDER_RADIUS).abs() < PLACEHOLDER_TOLERANCE;
    let outward = direction(azimuth_degrees.to_radians());
    layout.add_speaker(Speaker {
        gain_db: gain_to_db(gain),
        ..Speaker::new(channel_number as usize - 1, radius_m * outward, -outward)
    })
}

/// The value of `key`, in any letter case.
fn member<'a>(object: &'a Value, key: &str) -> Option<&'a Value> {
    let (_, value) = object.as_object()?.iter().find(|(typed_key, _)| same_name(typed_key, key))?;
    Some(value)
}

/// A JSON number, or a string with a number and perhaps a unit. With no `default`, it is required.
fn number(entry: &Value, key: &str, units: Units, default: Option<f64>) -> Result<f64, String> {
    let number = match member(entry, key) {
        Some(Value::String(text)) => quantity(text, units),
        Some(value) => value.as_f64(),
        None => default,
    };
    number.ok_or_else(|| format!("{key} is missing or not a number"))
}
