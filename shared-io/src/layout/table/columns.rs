//! The columns that a table may have, and which of them a heading names.

use crate::text::units::{DECIBELS, DEGREES, METRES, MILLISECONDS, UNITLESS, Units, unit_scale};
use crate::text::{normalized_name, to_ascii};

/// A column's main name, by which it is looked up and which messages use.
pub(super) type Key = &'static str;

pub(super) const CHANNEL: Key = "channel";
pub(super) const X: Key = "x";
pub(super) const Y: Key = "y";
pub(super) const Z: Key = "z";
pub(super) const ELEVATION: Key = "elevation";
pub(super) const AZIMUTH: Key = "azimuth";
pub(super) const DISTANCE: Key = "distance";
pub(super) const FACING: Key = "facing";
pub(super) const FACING_X: Key = "facing_x";
pub(super) const FACING_Y: Key = "facing_y";
pub(super) const KIND: Key = "kind";
pub(super) const GAIN: Key = "gain";
pub(super) const DELAY: Key = "delay";
pub(super) const LENGTH: Key = "length";
pub(super) const CORRECTION: Key = "correction";

struct KnownColumn {
    key: Key,
    aliases: &'static [&'static str],
    units: Units,
}

const KNOWN_COLUMNS: &[KnownColumn] = &[
    KnownColumn { key: CHANNEL, aliases: &["ch", "output"], units: UNITLESS },
    KnownColumn { key: X, aliases: &[], units: METRES },
    KnownColumn { key: Y, aliases: &[], units: METRES },
    KnownColumn { key: Z, aliases: &["height"], units: METRES },
    KnownColumn { key: ELEVATION, aliases: &["el", "ele", "elev"], units: DEGREES },
    KnownColumn { key: AZIMUTH, aliases: &["angle", "az", "azi", "azim"], units: DEGREES },
    KnownColumn { key: DISTANCE, aliases: &["radius", "r", "dist"], units: METRES },
    KnownColumn { key: FACING, aliases: &["orientation"], units: DEGREES },
    KnownColumn { key: FACING_X, aliases: &["nx"], units: UNITLESS },
    KnownColumn { key: FACING_Y, aliases: &["ny"], units: UNITLESS },
    KnownColumn { key: KIND, aliases: &["type"], units: UNITLESS },
    KnownColumn { key: GAIN, aliases: &["trim"], units: DECIBELS },
    KnownColumn { key: DELAY, aliases: &[], units: MILLISECONDS },
    KnownColumn { key: LENGTH, aliases: &[], units: METRES },
    KnownColumn { key: CORRECTION, aliases: &["eq"], units: UNITLESS },
];

/// How many ways to cut a heading into a name and a unit are tried: about twice the longest name.
const MAX_HEADING_CUTS: usize = 24;

/// One of the known columns, as a table has it.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub key: Key,
    /// Its position in a row, from 0.
    pub index: usize,
    pub units: Units,
    /// The scale of the unit that the table names for it, if it does.
    pub unit_scale: Option<f64>,
}

impl Column {
    /// The column at `index`, if its `heading` names one. A known name with an unknown unit in
    /// brackets is an error.
    ///
    /// Nothing need stand between the name and the unit, so every cut is tried, from the left.
    pub fn from_heading(index: usize, heading: &str) -> Result<Option<Self>, String> {
        let cuts = heading.char_indices().map(|(offset, _)| offset).chain([heading.len()]);
        let mut unit_error = None;
        for cut in cuts.take(MAX_HEADING_CUTS) {
            let (name, unit) = heading.split_at(cut);
            let Some(&KnownColumn { key, units, .. }) = known_column(name) else { continue };
            let unit_scale = parse_unit(unit, units);
            // `%` is punctuation to `normalized_name`, but here it is a unit, and a wrong one.
            let names_no_unit = normalized_name(unit).is_empty() && !unit.contains('%');
            if unit_scale.is_some() || names_no_unit {
                return Ok(Some(Self { key, index, units, unit_scale }));
            }
            if !units.is_empty() && to_ascii(unit).starts_with(['(', '[']) {
                let names = unit_names(units);
                unit_error = Some(format!("the unit of {heading:?} is not one of {names}"));
            }
        }
        match unit_error {
            Some(error) => Err(error),
            None => Ok(None),
        }
    }
}

fn known_column(name: &str) -> Option<&'static KnownColumn> {
    let name = normalized_name(name);
    let is_named = |known: &&KnownColumn| {
        normalized_name(known.key) == name || known.aliases.contains(&name.as_str())
    };
    KNOWN_COLUMNS.iter().find(is_named)
}

/// The scale of the unit that `text` names, perhaps in brackets or after "in".
pub(super) fn parse_unit(text: &str, units: Units) -> Option<f64> {
    let text = to_ascii(text).to_lowercase();
    let name = text.trim_matches(|c: char| c.is_whitespace() || "()[]/_,.:".contains(c));
    let name = name.strip_prefix("in ").or(name.strip_prefix("in_")).unwrap_or(name);
    unit_scale(name, units)
}

/// The names of `units`, for a message.
pub(super) fn unit_names(units: Units) -> String {
    let names: Vec<&str> = units.iter().map(|unit| unit.name).collect();
    names.join(", ")
}
