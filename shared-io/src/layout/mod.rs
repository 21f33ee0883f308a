//! Speaker layouts: ASDF, IEM JSON, the SFS Toolbox's CSV, and tables from a spreadsheet.
//!
//! The first character of a file tells its format:
//!
//! ```text
//! <              ─▶ asdf  ─┐
//! {              ─▶ iem   ─┼─▶ Layout ─▶ stored: the table that a project keeps
//! anything else  ─▶ table ─┘
//! ```
//!
//! Every reader converts to Tierce's axes: metres, seen from above, with +x to the right, +y to the
//! front, and azimuths positive to the left. Channels count from 1 in files, and from 0 here.

mod asdf;
mod facing;
mod iem;
mod notes;
mod speakers;
mod stored;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::error::{FileError, TextError};
use crate::files::{absolute_path_string, resolve_path};

pub use speakers::Layout;

impl Layout {
    /// Reads a file in any of the formats, recognised by content.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let text = crate::text::read(path)?;
        let mut layout = Self::parse(&text).map_err(|error| FileError::new(path, error))?;
        // A project keeps the layout's text but not its folder, so these paths must stand alone.
        let folder = path.parent().unwrap_or(path);
        for correction_path in layout.corrections.values_mut() {
            *correction_path = absolute_path_string(&resolve_path(folder, correction_path))?;
        }
        Ok(layout)
    }

    /// Reads the text of such a file.
    pub fn parse(text: &str) -> Result<Self, TextError> {
        let layout = match text.trim_start().chars().next() {
            Some('<') => asdf::parse(text)?,
            Some('{') => iem::parse(text)?,
            _ => {
                let relative = text.starts_with(stored::RELATIVE_COMMENT);
                Self { relative, ..table::parse(text)? }
            }
        };
        layout.finish().map_err(TextError::new)
    }
}

/// The extensions that layouts usually have. It is the content that decides how one is read.
pub const EXTENSIONS: &[&str] = &["asd", "xml", "json", "csv", "tsv", "txt"];
