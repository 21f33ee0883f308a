//! Speaker layouts: tables from a spreadsheet, and other programs' files.
//!
//! The start of a file tells its format:
//!
//! ```text
//! <              ─▶ asdf, spatgris or wonder ─┐
//! {              ─▶ iem                      ─┼─▶ heights ─▶ Layout ─▶ stored: the table that a project keeps
//! speakers:      ─▶ ebu                      ─┤
//! anything else  ─▶ table                    ─┘
//! ```
//!
//! Every reader converts to Tierce's axes: metres, seen from above, with +x to the right, +y to the
//! front, and azimuths positive to the left. Channels count from 1 in files, and from 0 here.

mod asdf;
mod ebu;
mod facing;
mod heights;
mod iem;
mod notes;
mod spatgris;
mod speakers;
mod stored;
mod table;
#[cfg(test)]
mod tests;
mod wonder;
mod xml;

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
            Some('<') => parse_xml(text)?,
            Some('{') => iem::parse(text)?,
            _ if ebu::is_speakers_file(text) => ebu::parse(text)?,
            _ => {
                let relative = text.starts_with(stored::RELATIVE_COMMENT);
                let table = table::parse(text)?;
                Self { relative: relative || table.relative, ..table }
            }
        };
        layout.finish().map_err(TextError::new)
    }
}

fn parse_xml(text: &str) -> Result<Layout, TextError> {
    let text = xml::prepare(text);
    let document = xml::parse(&text)?;
    let find = |name| xml::descendant(&document, name);
    if let Some(setup) = find("reproduction_setup") {
        asdf::parse(setup)
    } else if let Some(setup) = find("SPEAKER_SETUP").or_else(|| find("SpeakerSetup")) {
        spatgris::parse(setup)
    } else if let Some(array) = find("speakerarray") {
        wonder::parse(array)
    } else if find("scene_setup").is_some() {
        Err(TextError::new(
            "it is a scene of sound sources, not a speaker layout; \
             load the file with a <reproduction_setup> instead",
        ))
    } else {
        Err(TextError::new(
            "it is not a speaker layout: it has no <reproduction_setup> (ASDF), \
             <SPEAKER_SETUP> (SpatGRIS) or <speakerarray> (WONDER)",
        ))
    }
}

/// The extensions that layouts usually have. It is the content that decides how one is read.
pub const EXTENSIONS: &[&str] = &["asd", "xml", "json", "yaml", "yml", "csv", "tsv", "txt"];
