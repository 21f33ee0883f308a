//! A scale: the pitch of each degree.

use super::ableton::{self, ReferencePitch};
use super::lines::{Lines, MAX_ENTRIES};
use crate::error::TextError;
use crate::text::{leading_number, to_ascii};

const CENTS_PER_OCTAVE: f64 = 1200.0;

/// A list of pitches that repeats at its last. The default is twelve equal semitones.
#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    /// Degrees 1 and up, in octaves above degree 0. There is at least one.
    octaves: Vec<f64>,
    pub(super) reference: Option<ReferencePitch>,
}

impl Default for Scale {
    fn default() -> Self {
        Self { octaves: (1..=12).map(|degree| f64::from(degree) / 12.0).collect(), reference: None }
    }
}

impl Scale {
    /// The scale that `text` describes.
    pub fn parse(text: &str) -> Result<Self, TextError> {
        let text = to_ascii(text);
        let mut lines = Lines::new(&text);
        lines.skip_description();
        let count = lines.integer("the number of pitches", 1..=MAX_ENTRIES)?;
        let expected = "a pitch such as 701.955 (in cents) or 3/2";
        let octaves = lines.list(count, "pitches", expected, parse_pitch)?;
        // A project may hold a scale whose bad reference was once taken for a comment.
        Ok(Self { octaves, reference: ableton::reference_pitch(&text).unwrap_or_default() })
    }

    /// Whether it says at what frequency it lies, as an Ableton tuning does. A keyboard map overrules that.
    pub fn has_reference_pitch(&self) -> bool {
        self.reference.is_some()
    }

    /// How many pitches it has.
    pub fn degrees(&self) -> usize {
        self.octaves.len()
    }

    /// The pitch of any degree, in octaves above degree 0.
    pub(super) fn pitch_octaves(&self, degree: i32) -> f64 {
        let count = self.degrees() as i32;
        let period_octaves = self.octaves[self.degrees() - 1];
        let periods = degree.div_euclid(count);
        let within_period_octaves = match degree.rem_euclid(count) as usize {
            0 => 0.0,
            step => self.octaves[step - 1],
        };
        f64::from(periods) * period_octaves + within_period_octaves
    }
}

/// A pitch in octaves. With a decimal separator it is in cents, and otherwise it is a ratio.
fn parse_pitch(text: &str) -> Option<f64> {
    let (number, suffix) = leading_number(text, false)?;
    let numeral = &text[..text.len() - suffix.len()];
    let octaves = if numeral.contains(['.', ',']) {
        // `1.5/1` is neither cents nor a ratio.
        if suffix.starts_with('/') {
            return None;
        }
        number / CENTS_PER_OCTAVE
    } else {
        if number <= 0.0 {
            return None;
        }
        f64::log2(number / parse_denominator(suffix)?)
    };
    octaves.is_finite().then_some(octaves)
}

/// The denominator in the text after a numerator: `/2` or `:2`, or else 1.
fn parse_denominator(text: &str) -> Option<f64> {
    let Some(after_slash) = text.strip_prefix(['/', ':']) else { return Some(1.0) };
    let (denominator, _) = leading_number(after_slash, false)?;
    Some(denominator)
}
