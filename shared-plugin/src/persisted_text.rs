//! Text that a plugin keeps in its state.

use std::path::Path;
use std::sync::atomic::Ordering::Release;
use std::sync::{Arc, Mutex};

use crate::changes::Changes;
use crate::lock;

/// A part of the set-up that is not a number, such as a speaker layout. It is saved whole, so that a
/// project opens without the file that it came from. The audio thread never reads it.
pub struct PersistedText {
    pub(crate) key: &'static str,
    pub(crate) contents: Mutex<TextContents>,
    pub(crate) changes: Arc<Changes>,
}

/// All that a [`PersistedText`] holds. It is cheap to copy.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextContents {
    pub(crate) text: Arc<str>,
    /// Empty if it came from no file, or has been changed since.
    pub(crate) file_name: String,
}

impl PersistedText {
    /// Its text; empty until one is set.
    pub fn text(&self) -> String {
        lock(&self.contents).text.to_string()
    }

    /// The name of the file that it is a copy of, if it is one.
    pub fn file_name(&self) -> Option<String> {
        Some(lock(&self.contents).file_name.clone()).filter(|name| !name.is_empty())
    }

    /// Replaces its text, and has the engine built anew if that differs.
    pub fn set(&self, text: &str) {
        if *lock(&self.contents).text != *text {
            self.restore(&TextContents { text: text.into(), file_name: String::new() });
        }
    }

    /// The same, for a text that was read from `path`.
    pub fn set_from_file(&self, text: &str, path: &Path) {
        let file_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.restore(&TextContents { text: text.into(), file_name });
    }

    /// What [`Self::restore`] needs to bring it back to how it is now.
    pub fn contents(&self) -> TextContents {
        lock(&self.contents).clone()
    }

    /// Takes back earlier contents.
    pub fn restore(&self, contents: &TextContents) {
        let mut held = lock(&self.contents);
        if *held == *contents {
            return;
        }
        let has_new_text = held.text != contents.text;
        held.clone_from(contents);
        if has_new_text {
            self.changes.revision.fetch_add(1, Release);
        }
        drop(held);
        self.changes.wake();
        self.changes.dirty.mark();
    }

    /// The field of the state that keeps its file's name.
    pub(crate) fn file_name_key(&self) -> String {
        format!("{}_file", self.key)
    }
}
