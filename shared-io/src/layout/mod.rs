//! Speaker layouts: ASDF, IEM JSON, the SFS Toolbox's CSV, and tables from a spreadsheet.

mod asdf;
mod iem;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use tierce_dsp::wfs::{Array, MAX_SPEAKERS, Point, SPEED_OF_SOUND, Speaker};

use crate::{FileError, TextError};

const MAX_DISTANCE_M: f64 = 50.0;
const MAX_DELAY_MS: f64 = 100.0;
const MAX_NOTES: usize = 20;

/// The first line of a stored layout whose distances are in units of the array's radius.
const RELATIVE_MARK: &str = "# Distances are relative to Radius";

/// Speakers as a file describes them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    speakers: Vec<Speaker>,
    /// The correction file of each channel that names one.
    corrections: BTreeMap<usize, String>,
    relative: bool,
    notes: Vec<String>,
}

impl Layout {
    /// Reads a file in any of the formats, recognised by content.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let layout = Self::parse(&crate::text::read(path)?);
        let mut layout = layout.map_err(|error| FileError::new(path, error))?;
        for name in layout.corrections.values_mut() {
            *name =
                crate::absolute_path_string(&crate::beside(path.parent().unwrap_or(path), name))?;
        }
        Ok(layout)
    }

    /// Reads the text of such a file.
    pub fn parse(text: &str) -> Result<Self, TextError> {
        let mut layout = match text.trim_start().chars().next() {
            Some('<') => asdf::parse(text)?,
            Some('{') => iem::parse(text)?,
            _ => Self { relative: text.starts_with(RELATIVE_MARK), ..table::parse(text)? },
        };
        if layout.speakers.is_empty() {
            return Err(TextError("it lists no speaker".into()));
        }
        layout.speakers.sort_by_key(|speaker| speaker.channel);
        if let Some(pair) =
            layout.speakers.windows(2).find(|pair| pair[0].channel == pair[1].channel)
        {
            return Err(TextError(format!("channel {} has two speakers", pair[0].channel + 1)));
        }
        if layout.speakers.iter().all(|speaker| speaker.subwoofer) {
            return Err(TextError("it has no full-range speaker".into()));
        }
        Ok(layout)
    }

    /// Adds a note, unless it repeats one or there are more than anyone would read.
    fn note(&mut self, note: String) {
        let note = crate::printable(&note);
        if self.notes.len() < MAX_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Adds a speaker that is within the limits.
    fn add(&mut self, speaker: Speaker) -> Result<(), String> {
        let limits = [
            (
                speaker.channel < MAX_SPEAKERS && self.speakers.len() < MAX_SPEAKERS,
                format!("a layout has at most {MAX_SPEAKERS} channels"),
            ),
            (
                speaker.position_m.norm() <= MAX_DISTANCE_M,
                format!(
                    "a speaker must be within {MAX_DISTANCE_M} m of the origin; are the distances in metres?"
                ),
            ),
            (speaker.facing.norm().is_normal(), "a speaker must face some direction".into()),
            (speaker.gain_db <= 24.0, "a gain may be at most +24 dB".into()),
            (
                (0.0..=MAX_DELAY_MS).contains(&(1e3 * speaker.delay_s)),
                format!("a delay must be from 0 to {MAX_DELAY_MS} ms"),
            ),
            (
                speaker.length_m.is_none_or(|length_m| (1e-6..1e3).contains(&length_m)),
                "a length must be from 0.001 mm to 1 km".into(),
            ),
        ];
        limits.into_iter().try_for_each(|(kept, limit)| if kept { Ok(()) } else { Err(limit) })?;
        // A direction that was printed to six decimals must print the same again.
        let size = speaker.facing.norm();
        self.speakers.push(Speaker {
            facing: speaker.facing / if (size - 1.0).abs() < 1e-5 { 1.0 } else { size },
            ..speaker
        });
        Ok(())
    }

    /// The speakers in channel order. `radius_m` scales a layout that has no real distances.
    pub fn speakers(&self, radius_m: f64) -> Vec<Speaker> {
        let scale = if self.relative { radius_m } else { 1.0 };
        let scaled = |speaker: &Speaker| Speaker {
            position_m: scale * speaker.position_m,
            length_m: speaker.length_m.map(|length_m| scale * length_m),
            ..*speaker
        };
        self.speakers.iter().map(scaled).collect()
    }

    /// The correction file of each channel that names one.
    pub fn corrections(&self) -> &BTreeMap<usize, String> {
        &self.corrections
    }

    /// What the user should know about how the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The layout as text that [`Self::parse`] reads back.
    pub fn to_text(&self) -> String {
        let table = self.to_csv(1.0);
        if self.relative { format!("{RELATIVE_MARK}\n{table}") } else { table }
    }

    /// The speakers as a table, to a millionth of each unit. `radius_m` is as for [`Self::speakers`].
    pub fn to_csv(&self, radius_m: f64) -> String {
        let array = Array::new(self.speakers(radius_m), SPEED_OF_SOUND);
        let mut table =
            String::from("channel,x,y,facing_x,facing_y,kind,gain_db,delay_ms,length_m");
        table += if self.corrections.is_empty() { "\n" } else { ",correction\n" };
        for (index, speaker) in array.speakers().iter().enumerate() {
            let Speaker { position_m, facing, gain_db, delay_s, .. } = *speaker;
            let values = [
                position_m.x,
                position_m.y,
                facing.x,
                facing.y,
                gain_db,
                1e3 * delay_s,
                array.length_m(index),
            ];
            let [x, y, facing_x, facing_y, gain_db, delay_ms, length_m] =
                values.map(|value| (value * 1e6).round() / 1e6 + 0.0);
            let kind = if speaker.subwoofer { "subwoofer" } else { "speaker" };
            let correction = match self.corrections.get(&speaker.channel) {
                Some(name) => format!(",\"{}\"", name.replace('"', "\"\"")),
                None if self.corrections.is_empty() => String::new(),
                None => ",".to_owned(),
            };
            let _ = writeln!(
                table,
                "{},{x},{y},{facing_x},{facing_y},{kind},{gain_db},{delay_ms},{length_m}{correction}",
                speaker.channel + 1
            );
        }
        table
    }
}

/// The direction from a position to the origin; the front, from the origin itself.
fn inward(position_m: Point) -> Point {
    (-position_m).try_normalize(1e-9).unwrap_or(Point::y())
}
