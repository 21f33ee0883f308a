//! Released names that have better ones now. They stay, so that programs written with them compile.
#![allow(missing_docs, reason = "each note names the item that has the documentation")]

use std::path::Path;

use crate::FileError;
use crate::output::PendingFile;

pub mod root {
    #[deprecated = "use `WithLine`"]
    pub type Lined<T> = crate::WithLine<T>;
    #[deprecated = "use `absolute_path_string`"]
    pub use crate::absolute_path_string as lasting_path;
}

pub mod adm {
    #[deprecated = "use `OscTarget`"]
    pub use crate::adm::OscTarget as Stage;
}

impl PendingFile {
    #[deprecated = "use `with_contents`"]
    pub fn holding(target: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        Self::with_contents(target, bytes)
    }
}
