//! The reference pitch of an Ableton tuning (`.ascl`), which is a scale with commands in its comments.
//!
//! ```text
//! ! @ABL REFERENCE_PITCH 3 9 432.0      an octave, a degree, and that degree's frequency
//! ```
//!
//! The octave only names the note. As in the keyboard maps that Live exports, the degree nearest to
//! middle C goes on key 60.

use super::keyboard_map::parse_reference_hz;
use super::lines::{MAX_ENTRIES, parse_integer};
use crate::error::TextError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ReferencePitch {
    pub degree: i32,
    pub frequency_hz: f64,
}

/// That of a scale's `text`, if it has one.
pub(super) fn reference_pitch(text: &str) -> Result<Option<ReferencePitch>, TextError> {
    for (index, line) in text.lines().enumerate() {
        let Some(comment) = line.trim_start().strip_prefix('!') else { continue };
        let words = Vec::from_iter(comment.split_whitespace());
        let ["@ABL", "REFERENCE_PITCH", arguments @ ..] = &words[..] else { continue };
        let cause = "REFERENCE_PITCH needs an octave, a degree and a frequency, as in 3 9 440.0";
        return parse_arguments(arguments).map(Some).ok_or(TextError::at_line(index + 1, cause));
    }
    Ok(None)
}

fn parse_arguments(arguments: &[&str]) -> Option<ReferencePitch> {
    let [octave, degree, frequency, ..] = arguments else { return None };
    parse_integer(octave, &(-MAX_ENTRIES..=MAX_ENTRIES))?;
    let degree = parse_integer(degree, &(0..=MAX_ENTRIES))?;
    Some(ReferencePitch { degree, frequency_hz: parse_reference_hz(frequency)? })
}
