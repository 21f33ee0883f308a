//! Readers and writers for the files and the text that Tierce takes and makes.

pub mod audio;
pub mod layout;
pub mod output;
pub mod text;

use std::path::{Path, PathBuf};

/// A file that could not be read or written, and why.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    /// The file.
    pub path: PathBuf,
    /// What went wrong, as a phrase.
    pub cause: String,
}

impl FileError {
    /// The error `cause` in the file at `path`.
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), cause: cause.to_string() }
    }
}
