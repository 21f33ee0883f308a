//! Writing a file so that a failure loses nothing.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::FileError;

/// A file that is written beside its target, and takes the target's place only when it is whole.
/// Dropping it unfinished removes it.
#[derive(Debug)]
pub struct PendingFile {
    temporary: NamedTempFile,
    target: PathBuf,
    /// The target, with links followed.
    place: PathBuf,
}

impl PendingFile {
    /// Starts the file that will become `target`.
    pub fn create(target: &Path) -> Result<Self, FileError> {
        // A link stays a link, and what it leads to is replaced.
        let place = target.canonicalize().unwrap_or_else(|_| target.to_owned());
        let folder = place
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let (old, refuse) = (place.metadata().ok(), |cause| Err(FileError::new(target, cause)));
        match &old {
            Some(old) if !old.is_file() => return refuse("it exists and is not an ordinary file"),
            Some(old) if old.permissions().readonly() => return refuse("it is read-only"),
            None if !folder.is_dir() => return refuse("its folder does not exist"),
            _ => {}
        }
        // Unlike a plain temporary file, this one gets the user's usual permissions, or the old one's.
        let temporary = tempfile::Builder::new()
            .prefix(".tierce-")
            .make_in(folder, |path| File::create_new(path))
            .map_err(|error| FileError::new(target, error))?;
        // Some file systems have none.
        drop(old.map(|old| temporary.as_file().set_permissions(old.permissions())));
        Ok(Self { temporary, target: target.to_owned(), place })
    }

    /// The same, with all its `bytes` written.
    pub fn with_contents(target: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        let file = Self::create(target)?;
        file.temporary.as_file().write_all(bytes).map_err(|error| file.error(error))?;
        Ok(file)
    }

    /// A handle to write through.
    pub fn file(&self) -> Result<File, FileError> {
        self.temporary.as_file().try_clone().map_err(|error| self.error(error))
    }

    /// An error that names the target.
    pub fn error(&self, cause: impl ToString) -> FileError {
        FileError::new(&self.target, cause)
    }

    /// Puts the file where its target should be, unless something is there.
    pub(crate) fn finish_new(self) -> Result<(), FileError> {
        self.temporary.as_file().sync_all().map_err(|error| self.error(error))?;
        let persisted = self.temporary.persist_noclobber(&self.place);
        persisted.map(drop).map_err(|error| FileError::new(&self.target, error.error))
    }

    /// Puts the file in its target's place.
    pub fn finish(self) -> Result<(), FileError> {
        self.temporary.as_file().sync_all().map_err(|error| self.error(error))?;
        self.temporary
            .persist(&self.place)
            .map(drop)
            .map_err(|error| FileError::new(&self.target, error.error))
    }
}
