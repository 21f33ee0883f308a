//! Scala's scales (`.scl`) and keyboard maps (`.kbm`).
//!
//! Both have one value to a line. A line that starts with `!` is a comment, and text after a value
//! is ignored.
//!
//! ```text
//! A scale                                 A keyboard map
//!
//! Just pentatonic    a description        3      the size of the pattern
//! 5                  how many pitches     0      the first key to retune
//! 9/8                a ratio              127    the last
//! 386.3137           cents                60     the key on which the pattern starts
//! 3/2                                     69     the reference key
//! 5/3                                     440.0  its frequency
//! 2                  the period           5      the degree of the formal octave
//!                                         0      the pattern: a degree for each key,
//!                                         x      or x for one that is silent
//!                                         3
//! ```
//!
//! A scale's degree 0 is 1/1, and is not listed.

mod ableton;
mod keyboard_map;
mod lines;
mod scale;

use std::path::Path;

use super::stored_text;
use crate::error::FileError;
use crate::text::to_ascii;

pub use keyboard_map::{KeyboardMap, Keys};
pub use scale::Scale;

/// The text of a file that is known to parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum File {
    /// That of a [`Scale`].
    Scale(String),
    /// That of a [`KeyboardMap`].
    KeyboardMap(String),
}

impl File {
    /// Reads a file. Its extension tells its kind, or failing that its content.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let text = stored_text::read(path)?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_keyboard_map = match extension.to_str() {
            Some("kbm") => true,
            Some("scl" | "ascl") => false,
            _ => KeyboardMap::parse(&text).is_ok(),
        };
        if is_keyboard_map {
            KeyboardMap::parse(&text).map_err(|error| FileError::new(path, error))?;
            Ok(Self::KeyboardMap(text))
        } else {
            Scale::parse(&text).map_err(|error| FileError::new(path, error))?;
            ableton::reference_pitch(&to_ascii(&text))
                .map_err(|error| FileError::new(path, error))?;
            Ok(Self::Scale(text))
        }
    }
}
