//! Reading the files whose text a project keeps whole: models and tunings.

use std::path::Path;

use crate::error::FileError;
use crate::files::MEGABYTE;

/// Lower than for other text, to keep projects small. A carillon of 88 bells is under 600 kB.
const MAX_BYTES: u64 = MEGABYTE;

pub(super) fn read(path: &Path) -> Result<String, FileError> {
    crate::text::read_with_limit(path, MAX_BYTES, "a model or tuning")
}
