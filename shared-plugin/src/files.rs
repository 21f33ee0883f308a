//! The files that a plugin loads, from its editor or from the command line.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use tierce_io::FileError;

use crate::Param;

/// One kind of file that the plugin with parameters `P` loads.
pub struct FileKind<P> {
    /// What users call it, and its option on the command line.
    pub name: &'static str,
    /// What it is for, in one line.
    pub hint: &'static str,
    /// Reads a file into the set-up, or changes nothing. It may take seconds, and then keeps its
    /// [`Progress`].
    pub load: fn(&P, &Path, progress: &AtomicF32) -> Result<Loaded, FileError>,
    /// A few words for what is loaded, if anything is.
    pub loaded: fn(&P) -> Option<String>,
    /// Forgets what is loaded.
    pub unload: fn(&P),
}

/// What remains to be done once a file is loaded.
#[derive(Default)]
pub struct Loaded {
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
    /// The parameter that makes it heard, and its value. Only a host can set that.
    pub selects: Option<(Arc<Param>, f64)>,
}

/// How far a load is, from 0 to 1. Whoever waits for the load can cancel it through the same number.
#[derive(Clone, Copy)]
pub struct Progress<'a>(pub &'a AtomicF32);

impl Progress<'_> {
    /// More than any report, so that none overwrites it.
    const CANCELLED: f32 = f32::INFINITY;

    /// Says how much is done.
    pub fn report(self, done: f64) {
        self.0.fetch_max(done as f32, Relaxed);
    }

    /// Asks the load to give up.
    pub fn cancel(self) {
        self.0.store(Self::CANCELLED, Relaxed);
    }

    /// Whether it should.
    pub fn is_cancelled(self) -> bool {
        self.0.load(Relaxed) == Self::CANCELLED
    }
}
