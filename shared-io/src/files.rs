//! Finding files, and reading them whole.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::FileError;

/// A megabyte, as messages count it.
pub(crate) const MEGABYTE: u64 = 1 << 20;

/// Reads a file of at most `max_bytes`. The error for a larger one names its `kind`, such as
/// "a MIDI file".
pub(crate) fn read_bytes(path: &Path, max_bytes: u64, kind: &str) -> Result<Vec<u8>, FileError> {
    let too_large = || {
        let max_megabytes = max_bytes / MEGABYTE;
        FileError::new(path, format!("it is larger than the {max_megabytes} MB that {kind} may be"))
    };
    if path.metadata().is_ok_and(|metadata| metadata.len() > max_bytes) {
        return Err(too_large());
    }
    // A pipe or a device reports no length, so the read has the limit too.
    let file = File::open(path).map_err(|error| FileError::new(path, error))?;
    let mut bytes = Vec::new();
    file.take(max_bytes + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| FileError::new(path, error))?;
    if bytes.len() as u64 > max_bytes {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Resolves a path that is written, with either kind of slash, in a file in `folder`.
pub(crate) fn resolve_path(folder: &Path, written_path: &str) -> PathBuf {
    folder.join(written_path.replace('\\', "/"))
}

/// A path as text that still finds its file from another working folder.
pub fn absolute_path_string(path: &Path) -> Result<String, FileError> {
    let absolute = std::path::absolute(path).map_err(|error| FileError::new(path, error))?;
    let text = absolute.into_os_string().into_string();
    text.map_err(|_| FileError::new(path, "its path is not Unicode, so a project cannot keep it"))
}
