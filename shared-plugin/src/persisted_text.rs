//! Text that a plugin keeps in its state.

use std::sync::atomic::Ordering::Release;
use std::sync::{Arc, Mutex};

use crate::changes::Changes;
use crate::lock;

/// A part of the set-up that is not a number, such as a speaker layout. It is saved whole, so that a
/// project opens without the file that it came from. The audio thread never reads it.
pub struct PersistedText {
    pub(crate) key: &'static str,
    pub(crate) text: Mutex<String>,
    pub(crate) changes: Arc<Changes>,
}

impl PersistedText {
    /// Its text; empty until one is set.
    pub fn text(&self) -> String {
        lock(&self.text).clone()
    }

    /// Replaces its text, and has the engine built anew if that differs.
    pub fn set(&self, text: &str) {
        let mut held = lock(&self.text);
        if *held == text {
            return;
        }
        text.clone_into(&mut held);
        self.changes.revision.fetch_add(1, Release);
        drop(held);
        self.changes.wake();
        self.changes.dirty.mark();
    }
}
