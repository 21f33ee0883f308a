//! Readers and writers for the files and the text that Tierce takes and makes.

pub mod adm;
pub mod audio;
pub mod bell;
pub mod correction;
mod deprecated;
mod fields;
#[cfg(test)]
mod fuzz;
pub mod layout;
mod lenient;
pub mod output;
pub mod preset;
pub mod scene;
pub mod sofa;
pub mod text;

use std::io::Read;
use std::path::{Path, PathBuf};

pub use deprecated::root::*;

/// A value, and the line that it stands on.
pub type WithLine<T> = (usize, T);

/// Text that cannot be used, and why.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct TextError(String);

/// A cause with the number of its line.
impl<T: Into<String>> From<(usize, T)> for TextError {
    fn from((line, cause): (usize, T)) -> Self {
        Self(format!("line {line}: {}", cause.into()))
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

/// Text from a file, made fit for one line of a message: short, and with no codes for a terminal.
fn printable(text: &str) -> String {
    const KEPT_BYTES: usize = 400;
    let (head, tail) = (
        text.floor_char_boundary(KEPT_BYTES),
        text.floor_char_boundary(text.len().saturating_sub(KEPT_BYTES)),
    );
    let text =
        if head < tail { format!("{}…{}", &text[..head], &text[tail..]) } else { text.into() };
    text.replace(char::is_control, " ")
}

/// All of a file that is no larger than its `kind` may be.
fn read_at_most(path: &Path, max_bytes: u64, kind: &str) -> Result<Vec<u8>, FileError> {
    let too_large = || {
        FileError::new(
            path,
            format!("it is larger than the {} MB that {kind} may be", max_bytes >> 20),
        )
    };
    if path.metadata().is_ok_and(|metadata| metadata.len() > max_bytes) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(max_bytes + 1).read_to_end(&mut bytes))
        .map_err(|error| FileError::new(path, error))?;
    if bytes.len() as u64 > max_bytes { Err(too_large()) } else { Ok(bytes) }
}

/// The file that another in `folder` names, with either kind of slash.
fn beside(folder: &Path, name: &str) -> PathBuf {
    folder.join(name.replace('\\', "/"))
}

/// A path as text that still finds its file from another working folder.
pub fn absolute_path_string(path: &Path) -> Result<String, FileError> {
    let whole = std::path::absolute(path).map_err(|error| FileError::new(path, error))?;
    let text = whole.into_os_string().into_string();
    text.map_err(|_| FileError::new(path, "its path is not Unicode, so a project cannot keep it"))
}

/// A repeatable run of `cases` property tests.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}
