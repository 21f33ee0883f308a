//! The errors of every reader and writer.

use std::path::{Path, PathBuf};

/// How much of each end of a long text a message keeps: enough for the place and for the cause.
const KEPT_BYTES: usize = 400;

/// Text that cannot be used, and why.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct TextError(String);

impl TextError {
    /// An error in the text as a whole.
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(cause.into())
    }

    /// An error on one `line`, counted from 1.
    pub(crate) fn at_line(line: usize, cause: impl Into<String>) -> Self {
        Self(format!("line {line}: {}", cause.into()))
    }
}

/// A cause with the number of its line.
impl<T: Into<String>> From<(usize, T)> for TextError {
    fn from((line, cause): (usize, T)) -> Self {
        Self::at_line(line, cause)
    }
}

/// A file that could not be read or written, and why.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", printable(&path.to_string_lossy()))]
pub struct FileError {
    /// The file.
    pub path: PathBuf,
    /// What went wrong, as a phrase.
    pub cause: String,
}

impl FileError {
    /// The error `cause` in the file at `path`.
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), cause: printable(&cause.to_string()) }
    }
}

/// Makes text from a file fit for one line of a message. A long text loses its middle, and control
/// characters, which a terminal would obey, become spaces.
pub(crate) fn printable(text: &str) -> String {
    let head_end = text.floor_char_boundary(KEPT_BYTES);
    let tail_start = text.floor_char_boundary(text.len().saturating_sub(KEPT_BYTES));
    let shortened = if head_end < tail_start {
        format!("{}…{}", &text[..head_end], &text[tail_start..])
    } else {
        text.to_owned()
    };
    shortened.replace(char::is_control, " ")
}
