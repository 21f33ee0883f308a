//! The speakers files of the EBU's ADM renderer, in YAML.
//!
//! ```yaml
//! speakers:
//!   - {channel: 0, names: M+030, position: {az: 30.0, el: 0.0, r: 2.0}, gain_linear: 1.0}
//! ```
//!
//! Channels count from 0, and azimuths are positive to the left. A speaker with no position stands where
//! its name says (ITU-R BS.2051), and one that is named LFE is a subwoofer. The list may also be the whole
//! file. It is read as a stream of events, so no alias is expanded and no depth can overflow the stack.

use std::collections::BTreeMap;

use tierce_dsp::gain_to_db;
use tierce_dsp::wfs::{Point, Speaker, direction};
use yaml_rust2::parser::{Event, Parser};

use super::speakers::{Layout, channel_of};
use crate::error::TextError;
use crate::text::units::{DEGREES, METRES, UNITLESS, Units, quantity};

/// The first letters of a name, and the elevation of that layer.
const LAYERS: [(&str, f64); 5] = [("M", 0.0), ("U", 30.0), ("UH", 45.0), ("T", 90.0), ("B", -30.0)];

/// The azimuth of the speakers at the screen's edges, M+SC and M-SC.
const SCREEN_DEGREES: f64 = 15.0;

/// A real file is four deep.
const MAX_DEPTH: usize = 16;

/// Whether `text` looks like such a file, and not like a table.
pub(super) fn is_speakers_file(text: &str) -> bool {
    let has_list = text.lines().any(|line| line.starts_with("speakers:") || line.starts_with("- "));
    has_list && text.contains("channel:")
}

/// One item of the list: the first value of each of its keys, however deep.
#[derive(Default)]
struct Entry {
    line: usize,
    values: BTreeMap<String, String>,
}

/// What the parser is inside of.
enum Container {
    List,
    /// With the key whose value comes next, if one has been read.
    Map(Option<String>),
}

pub(super) fn parse(text: &str) -> Result<Layout, TextError> {
    let mut layout = Layout::default();
    let mut has_distances = false;
    for entry in entries(text)? {
        let distance_m = add_entry(&mut layout, &entry)
            .map_err(|cause| TextError::at_line(entry.line, cause))?;
        has_distances |= distance_m != 1.0;
    }
    if !has_distances {
        layout.make_relative();
    }
    Ok(layout)
}

fn entries(text: &str) -> Result<Vec<Entry>, TextError> {
    let mut parser = Parser::new_from_str(text);
    let mut open: Vec<Container> = Vec::new();
    let mut entries: Vec<Entry> = Vec::new();
    loop {
        let (event, place) = parser.next_token().map_err(|error| {
            TextError::at_line(
                error.marker().line(),
                format!("it is not well-formed YAML: {}", error.info()),
            )
        })?;
        let error = |cause| Err(TextError::at_line(place.line(), cause));
        match event {
            Event::StreamEnd => return Ok(entries),
            Event::Alias(_) => return error("an alias is not read; write its value out"),
            _ if open.len() > MAX_DEPTH => return error("it is nested too deeply"),
            Event::SequenceStart(..) => open.push(Container::List),
            Event::MappingStart(..) => {
                if within_list(&open).is_some_and(<[_]>::is_empty) {
                    entries.push(Entry { line: place.line(), ..Entry::default() });
                }
                open.push(Container::Map(None));
            }
            Event::Scalar(text, ..) => {
                if let Some(Container::Map(key @ None)) = open.last_mut() {
                    *key = Some(text);
                    continue;
                }
                if let (Some(key), Some(entry)) =
                    (within_list(&open).and_then(last_key), entries.last_mut())
                {
                    entry.values.entry(key.to_lowercase()).or_insert(text);
                }
                end_value(&mut open);
            }
            Event::SequenceEnd | Event::MappingEnd => {
                open.pop();
                end_value(&mut open);
            }
            _ => {}
        }
    }
}

/// What is `open` inside the list of speakers, if that is.
fn within_list(open: &[Container]) -> Option<&[Container]> {
    match open {
        [Container::List, inner @ ..] => Some(inner),
        [Container::Map(Some(key)), Container::List, inner @ ..] if key == "speakers" => {
            Some(inner)
        }
        _ => None,
    }
}

fn last_key(open: &[Container]) -> Option<&String> {
    open.iter().rev().find_map(|container| match container {
        Container::Map(key) => key.as_ref(),
        Container::List => None,
    })
}

fn end_value(open: &mut [Container]) {
    if let Some(Container::Map(key)) = open.last_mut() {
        *key = None;
    }
}

/// Returns the speaker's distance.
fn add_entry(layout: &mut Layout, entry: &Entry) -> Result<f64, String> {
    let number = |key: &str, units: Units| -> Result<Option<f64>, String> {
        let Some(text) = entry.values.get(key) else { return Ok(None) };
        let number = quantity(text, units).filter(|number| number.is_finite());
        number.map(Some).ok_or_else(|| format!("{key} is {text:?}, which is not a number"))
    };
    let name = entry.values.get("names").map_or("", String::as_str);
    let subwoofer = name.starts_with("LFE");
    let [azimuth_degrees, elevation_degrees] = match number("az", DEGREES)? {
        Some(azimuth_degrees) => [azimuth_degrees, number("el", DEGREES)?.unwrap_or(0.0)],
        None if subwoofer => [0.0; 2],
        None => {
            named_direction(name).ok_or("the speaker needs a position, or a name such as M+030")?
        }
    };
    let distance_m = number("r", METRES)?.unwrap_or(1.0);
    if distance_m <= 0.0 {
        return Err("r must be positive".into());
    }
    let index = number("channel", UNITLESS)?.ok_or("channel is missing")?;
    let channel = channel_of(index + 1.0).or(Err("channel must be a whole number from 0"))?;
    let speaker = Speaker {
        subwoofer,
        gain_db: gain_to_db(number("gain_linear", UNITLESS)?.unwrap_or(1.0)),
        ..Speaker::new(channel, distance_m * direction(azimuth_degrees.to_radians()), Point::y())
    };
    layout.add_facing_origin(speaker, elevation_degrees)?;
    Ok(distance_m)
}

/// The azimuth and the elevation in a name such as `U-110`.
fn named_direction(name: &str) -> Option<[f64; 2]> {
    let (layer, angle) = name.split_at(name.find(['+', '-'])?);
    let (_, elevation_degrees) = LAYERS.into_iter().find(|(letters, _)| *letters == layer)?;
    let azimuth_degrees = match angle {
        "+SC" => SCREEN_DEGREES,
        "-SC" => -SCREEN_DEGREES,
        _ => angle.parse::<i16>().ok()?.into(),
    };
    Some([azimuth_degrees, elevation_degrees])
}
