//! Readers and writers for the files and the text that Tierce takes and makes.
//!
//! Each format's module opens with what the format looks like and how it is read. Those in text
//! stand on [`text`], which reads numbers, units and names as people type them, and those in TOML
//! on `fields`. Files are written through [`output`], so that a failure loses nothing.
//!
//! Any file may be damaged, so the readers have limits on sizes and counts. Unless its comment
//! says otherwise, a limit is a round figure, chosen to pass real files and to bound the time and
//! memory that a bad one can take.

pub mod adm;
pub mod audio;
pub mod bell;
pub mod correction;
mod deprecated;
mod error;
mod fields;
mod files;
#[cfg(test)]
mod fuzz;
pub mod layout;
pub mod output;
pub mod preset;
pub mod scene;
pub mod sofa;
#[cfg(test)]
mod test_support;
pub mod text;

pub use deprecated::root::*;
pub use error::{FileError, TextError};
pub use files::absolute_path_string;

/// The number of a line, counted from 1, and the value that stands on it.
pub type WithLine<T> = (usize, T);
