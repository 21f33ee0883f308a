//! How a change of a parameter or a document reaches the engine, the editor and the host.

use std::sync::atomic::{
    AtomicBool, AtomicU64,
    Ordering::{AcqRel, Acquire, Release},
};
use std::sync::{Arc, Mutex, OnceLock};

use crate::lock;

type Callback = Box<dyn Fn() + Send + Sync>;

/// What the parameters and persisted texts of one instance share.
#[derive(Default)]
pub(crate) struct Changes {
    /// Raised whenever any value changes.
    pub any: AtomicBool,
    /// Counts the changes of the set-up.
    pub revision: AtomicU64,
    /// Repaints the editor.
    pub wake: OnceLock<Callback>,
    pub dirty: Arc<DirtyFlag>,
}

impl Changes {
    pub fn wake(&self) {
        if let Some(wake) = self.wake.get() {
            wake();
        }
    }

    pub fn mark_changed(&self) {
        self.any.store(true, Release);
        self.wake();
    }
}

/// Says that the saved state has changed in a way that the host cannot see in the parameters.
#[derive(Default)]
pub struct DirtyFlag {
    is_dirty: AtomicBool,
    is_restoring: AtomicBool,
    on_mark: Mutex<Option<Callback>>,
}

impl DirtyFlag {
    /// Has the host mark its project as changed. It is not for the audio thread.
    pub fn mark(&self) {
        if self.is_restoring.load(Acquire) || self.is_dirty.swap(true, AcqRel) {
            return;
        }
        if let Some(on_mark) = &*lock(&self.on_mark) {
            on_mark();
        }
    }

    /// Runs `restore`, which loads the host's own state and so leaves nothing unsaved.
    pub(crate) fn clean_after(&self, restore: impl FnOnce()) {
        self.is_restoring.store(true, Release);
        restore();
        self.is_dirty.store(false, Release);
        self.is_restoring.store(false, Release);
    }

    pub(crate) fn is_marked(&self) -> bool {
        self.is_dirty.load(Acquire)
    }

    /// Whether it was marked since the last call.
    pub(crate) fn take(&self) -> bool {
        self.is_dirty.swap(false, AcqRel)
    }

    /// Replaces what is called, on the marking thread, when the flag rises.
    pub(crate) fn on_mark(&self, callback: Option<Callback>) {
        *lock(&self.on_mark) = callback;
    }
}
