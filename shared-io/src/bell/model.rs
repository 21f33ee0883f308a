//! A bell's model as TOML.
//!
//! ```toml
//! format = 1
//! name = "Small bell"
//! prime_hz = 880
//! modes = [
//!   { frequency_hz = 880.0, q = 3000 },
//!   { frequency_hz = 880.7, q = 2500, level_db = -6, phase_degrees = 90 },
//! ]
//! ```
//!
//! `prime_hz` is the frequency that is moved to a key's pitch. The modes come in any order, and may
//! also be `[[modes]]` tables. A level or a phase that is not given is 0.

use std::ops::RangeInclusive;
use std::path::Path;

use tierce_dsp::bell::{Mode, Model};
use tierce_dsp::wdf::MAX_MODES;

use super::stored_text;
use crate::audio::Reader;
use crate::error::{FileError, TextError};
use crate::fields::{Fields, Value, quoted};
use crate::text::units::{DECIBELS, DEGREES, HERTZ, UNITLESS};

const FORMAT: u32 = 1;

const FREQUENCY_RANGE_HZ: RangeInclusive<f64> = 1.0..=1e5;
const Q_RANGE: RangeInclusive<f64> = 1.0..=1e9;
const LEVEL_RANGE_DB: RangeInclusive<f64> = -300.0..=300.0;
const PHASE_RANGE_DEGREES: RangeInclusive<f64> = -360.0..=360.0;

/// How many times higher or lower than the prime a mode may be.
const MAX_RATIO: f64 = 1000.0;

/// Reads a model file, and returns its text once that is known to [`parse`].
pub fn read(path: &Path) -> Result<String, FileError> {
    let outcome = read_valid_text(path);
    if outcome.is_err() && is_sound_file(path) {
        return Err(FileError::new(path, "it is a recording; fit a model to it first"));
    }
    outcome
}

fn read_valid_text(path: &Path) -> Result<String, FileError> {
    let text = stored_text::read(path)?;
    parse(&text).map_err(|error| FileError::new(path, error))?;
    Ok(text)
}

fn is_sound_file(path: &Path) -> bool {
    path.is_file() && Reader::open(path).is_ok()
}

/// The model that `text` describes.
pub fn parse(text: &str) -> Result<Model, TextError> {
    let mut fields = Fields::parse(text)?;
    fields.check_format(FORMAT)?;
    fields.allow_only(&["name", "prime_hz", "modes"])?;
    let name = fields.text("name")?.unwrap_or_default();
    let prime_hz = fields.require("prime_hz")?.number(HERTZ, FREQUENCY_RANGE_HZ)?;
    let modes = parse_modes(fields.require("modes")?, prime_hz)?;
    Ok(Model { name, prime_hz, modes })
}

fn parse_modes(list: Value, prime_hz: f64) -> Result<Vec<Mode>, TextError> {
    let line = list.line;
    let tables = list.list()?;
    if !(1..=MAX_MODES).contains(&tables.len()) {
        let cause = format!("there are {} modes, and a bell has 1 to {MAX_MODES}", tables.len());
        return Err(TextError::at_line(line, cause));
    }
    tables.into_iter().map(|table| parse_mode(table, prime_hz)).collect()
}

fn parse_mode(table: Value, prime_hz: f64) -> Result<Mode, TextError> {
    let mut fields = Fields::from_table(table)?;
    fields.allow_only(&["frequency_hz", "q", "level_db", "phase_degrees"])?;
    let frequency = fields.require("frequency_hz")?;
    let frequency_hz = frequency.number(HERTZ, FREQUENCY_RANGE_HZ)?;
    if !(1.0 / MAX_RATIO..=MAX_RATIO).contains(&(frequency_hz / prime_hz)) {
        return Err(frequency.error(format!(
            "{frequency_hz} Hz is over {MAX_RATIO} times higher or lower than prime_hz"
        )));
    }
    Ok(Mode {
        frequency_hz,
        q: fields.require("q")?.number(UNITLESS, Q_RANGE)?,
        level_db: fields.number("level_db", DECIBELS, LEVEL_RANGE_DB)?.unwrap_or(0.0),
        phase_degrees: fields.number("phase_degrees", DEGREES, PHASE_RANGE_DEGREES)?.unwrap_or(0.0),
    })
}

/// The text of a model file.
pub fn to_text(model: &Model) -> String {
    let name = quoted(&model.name);
    let prime_hz = model.prime_hz;
    let mode_lines: String = model.modes.iter().map(mode_line).collect();
    format!(
        "# A bell for Tierce Bell. A key's pitch is given to prime_hz, and the modes move with it.\n\
         format = {FORMAT}\n\
         name = {name}\n\
         prime_hz = {prime_hz:.4}\n\
         modes = [\n{mode_lines}]\n"
    )
}

/// The numbers are padded, so that the modes line up as a table.
fn mode_line(mode: &Mode) -> String {
    let Mode { frequency_hz, q, level_db, phase_degrees } = mode;
    format!(
        "  {{ frequency_hz = {frequency_hz:10.4}, q = {q:8.1}, level_db = {level_db:6.2}, \
         phase_degrees = {phase_degrees:6.1} }},\n"
    )
}
