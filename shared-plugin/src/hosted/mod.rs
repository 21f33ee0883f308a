//! A plugin inside a host, in the terms that CLAP and VST3 share.
//!
//! Whatever both formats need is here, so that each of them only translates calls.

mod buffers;
mod editor;
mod host_params;
mod instance;
mod link;
mod notes;
mod state;

use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use buffers::HostBuffers;
pub use editor::{Editor, EditorHost, MenuHost, Size};
pub use host_params::{Edit, Gesture, HostParam, HostParams};
pub use instance::{Automation, Bus, Instance, LONGEST_TAIL_FRAMES};
pub use link::{HostLink, TrackLabel};
pub use notes::{Expression, MAX_NOTE_EVENTS, NoteAddress, NoteQueue};
pub use state::MAX_STATE_BYTES;

/// Runs a call from the host. If it panics, the host gets `fallback` instead of an abort.
pub fn guard<T>(fallback: T, call: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(fallback)
}

/// A value that the host frees, so that a panic in its destructor must be caught too.
pub struct GuardedDrop<T>(ManuallyDrop<T>);

impl<T> GuardedDrop<T> {
    pub fn new(value: T) -> Self {
        Self(ManuallyDrop::new(value))
    }
}

impl<T> Deref for GuardedDrop<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> Drop for GuardedDrop<T> {
    fn drop(&mut self) {
        // SAFETY: this is the only place that drops it, and nothing uses it afterwards.
        guard((), || unsafe { ManuallyDrop::drop(&mut self.0) });
    }
}
