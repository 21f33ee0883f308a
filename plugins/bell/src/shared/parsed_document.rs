//! A text file that the plugin's state keeps a copy of.

use std::path::Path;
use std::sync::{Arc, Mutex};

use tierce_io::TextError;
use tierce_plugin::{PersistedText, lock};

/// `None` for an empty text; otherwise its value, or why it cannot be read.
type ParseResult<T> = Option<Result<T, String>>;

/// A document that is parsed only when its text changes, since an editor reads it in every frame.
pub struct ParsedDocument<T> {
    document: Arc<PersistedText>,
    parse: fn(&str) -> Result<T, TextError>,
    cache: Mutex<Cache<T>>,
}

struct Cache<T> {
    text: String,
    result: ParseResult<T>,
}

impl<T: Clone> ParsedDocument<T> {
    pub fn new(document: Arc<PersistedText>, parse: fn(&str) -> Result<T, TextError>) -> Self {
        Self { document, parse, cache: Mutex::new(Cache { text: String::new(), result: None }) }
    }

    pub fn set_text(&self, text: &str) {
        self.document.set(text);
    }

    pub fn set_from_file(&self, text: &str, path: &Path) {
        self.document.set_from_file(text, path);
    }

    pub fn file_name(&self) -> Option<String> {
        self.document.file_name()
    }

    pub fn clear(&self) {
        self.set_text("");
    }

    pub fn parsed(&self) -> ParseResult<T> {
        let text = self.document.text();
        let mut cache = lock(&self.cache);
        if cache.text != text {
            let result = if text.is_empty() {
                None
            } else {
                Some((self.parse)(&text).map_err(|error| error.to_string()))
            };
            *cache = Cache { text, result };
        }
        cache.result.clone()
    }

    /// Its value, if it has a text that can be read.
    pub fn value(&self) -> Option<T> {
        self.parsed()?.ok()
    }

    /// Why the text, which users call `noun`, cannot be read. A later Tierce may have saved it.
    pub fn error_message(&self, noun: &str) -> Option<String> {
        let cause = self.parsed()?.err()?;
        Some(format!("The saved {noun} cannot be read ({cause})."))
    }
}
