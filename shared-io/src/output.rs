//! Writing a file so that a failure loses nothing.
//!
//! The bytes go to a hidden file in the target's folder, which is flushed to the disk and then
//! renamed over the target in one step.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::FileError;

const IN_USE: &str = "it is open in another program; close it there, or choose another name";

/// Whether Windows will refuse to replace the file, as it does while a player or a DAW has it open.
fn is_in_use(path: &Path) -> bool {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    let is_refusal = |error: std::io::Error| error.raw_os_error() == Some(ERROR_SHARING_VIOLATION);
    cfg!(windows) && File::options().write(true).open(path).is_err_and(is_refusal)
}

/// A file that is written beside its target, and replaces the target only when it is complete.
/// Dropping it unfinished removes it.
#[derive(Debug)]
pub struct PendingFile {
    temporary: NamedTempFile,
    /// The target as it was given, for messages.
    target: PathBuf,
    /// The target with links followed, so that a link stays and the file behind it is replaced.
    resolved_target: PathBuf,
}

impl PendingFile {
    /// Starts the file that will become `target`.
    pub fn create(target: &Path) -> Result<Self, FileError> {
        let resolved_target = target.canonicalize().unwrap_or_else(|_| target.to_owned());
        let folder = match resolved_target.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };
        let existing = resolved_target.metadata().ok();
        let refuse = |cause| Err(FileError::new(target, cause));
        match &existing {
            Some(old) if !old.is_file() => return refuse("it exists and is not an ordinary file"),
            Some(old) if old.permissions().readonly() => return refuse("it is read-only"),
            Some(_) if is_in_use(&resolved_target) => return refuse(IN_USE),
            None if !folder.is_dir() => return refuse("its folder does not exist"),
            _ => {}
        }
        // A plain temporary file is private. `File::create_new` gives the user's usual permissions.
        let temporary = tempfile::Builder::new()
            .prefix(".tierce-")
            .make_in(folder, |path| File::create_new(path))
            .map_err(|error| FileError::new(target, error))?;
        if let Some(old) = existing {
            // This may fail, since some file systems have no permissions.
            let _ = temporary.as_file().set_permissions(old.permissions());
        }
        Ok(Self { temporary, target: target.to_owned(), resolved_target })
    }

    /// Starts the file that will become `target`, and writes all its `bytes`.
    pub fn with_contents(target: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        let pending = Self::create(target)?;
        pending.temporary.as_file().write_all(bytes).map_err(|error| pending.error(error))?;
        Ok(pending)
    }

    /// A handle to write through.
    pub fn file(&self) -> Result<File, FileError> {
        self.temporary.as_file().try_clone().map_err(|error| self.error(error))
    }

    /// An error that names the target.
    pub fn error(&self, cause: impl ToString) -> FileError {
        FileError::new(&self.target, cause)
    }

    /// Moves the file to its target, and replaces any file that is there.
    pub fn finish(self) -> Result<(), FileError> {
        self.flush_to_disk()?;
        match self.temporary.persist(&self.resolved_target) {
            Ok(_) => Ok(()),
            Err(_) if is_in_use(&self.resolved_target) => Err(FileError::new(&self.target, IN_USE)),
            Err(failure) => Err(FileError::new(&self.target, failure.error)),
        }
    }

    /// Moves the file to its target, and fails if a file is there.
    pub fn finish_without_replacing(self) -> Result<(), FileError> {
        self.flush_to_disk()?;
        match self.temporary.persist_noclobber(&self.resolved_target) {
            Ok(_) => Ok(()),
            Err(failure) => Err(FileError::new(&self.target, failure.error)),
        }
    }

    fn flush_to_disk(&self) -> Result<(), FileError> {
        self.temporary.as_file().sync_all().map_err(|error| self.error(error))
    }
}
