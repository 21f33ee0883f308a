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
//!
//! Format 2 adds `credit` and `voicing` to the file, and `onset_ms` and `muted` to a bell. A file
//! with several bells has a `[[bells]]` table for each. A mode may be a row of its four numbers.

use std::ops::RangeInclusive;
use std::path::Path;

use tierce_dsp::bell::{Instrument, InstrumentBell, Mode, Model, Voicing};
use tierce_dsp::wdf::MAX_MODES;

use super::stored_text;
use crate::audio::Reader;
use crate::error::{FileError, TextError};
use crate::fields::{Fields, Value, quoted};
use crate::text::find;
use crate::text::units::{DECIBELS, DEGREES, HERTZ, MILLISECONDS, UNITLESS};

const FORMAT: u32 = 2;

const FILE_KEYS: [&str; 4] = ["name", "credit", "voicing", "bells"];
const BELL_KEYS: [&str; 4] = ["prime_hz", "onset_ms", "modes", "muted"];
const MODE_KEYS: [&str; 4] = ["frequency_hz", "q", "level_db", "phase_degrees"];

/// The first is that of a file which names none.
const VOICINGS: [(&str, Voicing); 3] = [
    ("measured", Voicing::Measured),
    ("designed", Voicing::Designed),
    ("recorded", Voicing::Recorded),
];

const FREQUENCY_RANGE_HZ: RangeInclusive<f64> = 1.0..=1e5;
const Q_RANGE: RangeInclusive<f64> = 1.0..=1e9;
const LEVEL_RANGE_DB: RangeInclusive<f64> = -300.0..=300.0;
const PHASE_RANGE_DEGREES: RangeInclusive<f64> = -360.0..=360.0;
const ONSET_RANGE_MS: RangeInclusive<f64> = 0.0..=10.0;

/// How many times higher or lower than the prime a mode may be.
const MAX_RATIO: f64 = 1000.0;

/// More than the largest carillon has.
const MAX_BELLS: usize = 88;

const HEADING: &str =
    "# A bell for Tierce Bell. A key's pitch is given to prime_hz, and the modes move with it.";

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

/// The first bell that `text` describes.
pub fn parse(text: &str) -> Result<Model, TextError> {
    Ok(parse_instrument(text)?.bells.swap_remove(0).model)
}

/// All that `text` describes.
pub fn parse_instrument(text: &str) -> Result<Instrument, TextError> {
    let mut fields = Fields::parse(text)?;
    fields.take_format(FORMAT)?;
    fields.allow_only(&[FILE_KEYS, BELL_KEYS].concat())?;
    let name = fields.text("name")?.unwrap_or_default();
    let credit = fields.text("credit")?.unwrap_or_default();
    let &(_, voicing) = match fields.take("voicing") {
        Some(value) => find("voicing", value.text()?, &VOICINGS, |(name, _)| name)
            .map_err(|cause| value.error(cause))?,
        None => &VOICINGS[0],
    };
    let bells = match fields.take("bells") {
        Some(list) if BELL_KEYS.iter().any(|key| fields.has(key)) => {
            return Err(list.error("with [[bells]], each bell's keys belong in its own table"));
        }
        Some(list) => parse_bells(list, &name)?,
        None => vec![parse_bell(fields, &name)?],
    };
    let mut instrument = Instrument::new(bells[0].clone(), voicing);
    instrument.credit = credit;
    instrument.bells = bells;
    Ok(instrument)
}

fn parse_bells(list: Value, name: &str) -> Result<Vec<InstrumentBell>, TextError> {
    let line = list.line;
    let tables = list.list()?;
    if !(1..=MAX_BELLS).contains(&tables.len()) {
        let cause = format!("there are {} bells, and a file has 1 to {MAX_BELLS}", tables.len());
        return Err(TextError::at_line(line, cause));
    }
    tables.into_iter().map(|table| parse_bell(Fields::from_table(table)?, name)).collect()
}

fn parse_bell(mut fields: Fields, name: &str) -> Result<InstrumentBell, TextError> {
    fields.allow_only(&BELL_KEYS)?;
    let prime_hz = fields.require("prime_hz")?.number(HERTZ, FREQUENCY_RANGE_HZ)?;
    let list = fields.require("modes")?;
    let line = list.line;
    let sounding = list.list()?;
    let muted = fields.list("muted")?;
    let count = sounding.len() + muted.len();
    if sounding.is_empty() || count > MAX_MODES {
        let count = if sounding.is_empty() { 0 } else { count };
        let cause = format!("there are {count} modes, and a bell has 1 to {MAX_MODES}");
        return Err(TextError::at_line(line, cause));
    }
    let parse_all = |values: Vec<Value>| -> Result<Vec<Mode>, TextError> {
        values.into_iter().map(|value| parse_mode(value, prime_hz)).collect()
    };
    let mut bell =
        InstrumentBell::new(Model { name: name.into(), prime_hz, modes: parse_all(sounding)? });
    bell.muted_modes = parse_all(muted)?;
    if let Some(onset_ms) = fields.number("onset_ms", MILLISECONDS, ONSET_RANGE_MS)? {
        bell.onset_s = onset_ms / 1e3;
    }
    Ok(bell)
}

fn parse_mode(value: Value, prime_hz: f64) -> Result<Mode, TextError> {
    let (frequency, q, level, phase) = if value.is_list() {
        let [frequency, q, level, phase] = value.row(MODE_KEYS)?;
        (frequency, q, Some(level), Some(phase))
    } else {
        let mut fields = Fields::from_table(value)?;
        fields.allow_only(&MODE_KEYS)?;
        let frequency = fields.require("frequency_hz")?;
        (frequency, fields.require("q")?, fields.take("level_db"), fields.take("phase_degrees"))
    };
    let frequency_hz = frequency.number(HERTZ, FREQUENCY_RANGE_HZ)?;
    if !(1.0 / MAX_RATIO..=MAX_RATIO).contains(&(frequency_hz / prime_hz)) {
        return Err(frequency.error(format!(
            "{frequency_hz} Hz is over {MAX_RATIO} times higher or lower than prime_hz"
        )));
    }
    Ok(Mode {
        frequency_hz,
        q: q.number(UNITLESS, Q_RANGE)?,
        level_db: level.map_or(Ok(0.0), |level| level.number(DECIBELS, LEVEL_RANGE_DB))?,
        phase_degrees: phase.map_or(Ok(0.0), |phase| phase.number(DEGREES, PHASE_RANGE_DEGREES))?,
    })
}

/// The text of a file of format 1, which holds one measured bell.
pub fn to_text(model: &Model) -> String {
    let name = quoted(&model.name);
    let prime_hz = model.prime_hz;
    let modes = mode_list("modes", &model.modes, mode_as_table);
    format!("{HEADING}\nformat = 1\nname = {name}\nprime_hz = {prime_hz:.4}\n{modes}")
}

/// The text of a model file. With several bells, the modes are rows, which keeps it small.
pub fn instrument_to_text(instrument: &Instrument) -> String {
    let mut text = format!("{HEADING}\nformat = {FORMAT}\nname = {}\n", quoted(&instrument.name));
    if !instrument.credit.is_empty() {
        text += &format!("credit = {}\n", quoted(&instrument.credit));
    }
    if let Some((name, _)) = VOICINGS.iter().find(|(_, voicing)| *voicing == instrument.voicing) {
        text += &format!("voicing = \"{name}\"\n");
    }
    let has_several = instrument.bells.len() > 1;
    let write_mode = if has_several { mode_as_row } else { mode_as_table };
    for bell in &instrument.bells {
        if has_several {
            text += "\n[[bells]]\n";
        }
        text += &format!("prime_hz = {:.4}\n", bell.model.prime_hz);
        if instrument.voicing == Voicing::Recorded {
            text += &format!("onset_ms = {:.2}\n", 1e3 * bell.onset_s);
        }
        text += &mode_list("modes", &bell.model.modes, write_mode);
        if !bell.muted_modes.is_empty() {
            text += &mode_list("muted", &bell.muted_modes, write_mode);
        }
    }
    text
}

fn mode_list(key: &str, modes: &[Mode], write_mode: fn(&Mode) -> String) -> String {
    let lines: String = modes.iter().map(|mode| format!("  {},\n", write_mode(mode))).collect();
    format!("{key} = [\n{lines}]\n")
}

/// The numbers are padded, so that the modes line up as a table.
fn mode_as_table(mode: &Mode) -> String {
    let Mode { frequency_hz, q, level_db, phase_degrees } = mode;
    format!(
        "{{ frequency_hz = {frequency_hz:10.4}, q = {q:8.1}, level_db = {level_db:6.2}, \
         phase_degrees = {phase_degrees:6.1} }}"
    )
}

fn mode_as_row(mode: &Mode) -> String {
    let Mode { frequency_hz, q, level_db, phase_degrees } = mode;
    format!("[{frequency_hz:10.4}, {q:8.1}, {level_db:7.2}, {phase_degrees:6.1}]")
}
