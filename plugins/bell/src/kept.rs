//! A file that the state keeps.

use std::sync::{Arc, Mutex, PoisonError};

use tierce_io::TextError;
use tierce_plugin::PersistedText;

/// What a text means: nothing if it is empty, or why it cannot be read.
type Meaning<T> = Option<Result<T, String>>;

/// A document with its meaning, which an editor asks for in every frame.
pub struct Kept<T> {
    pub document: Arc<PersistedText>,
    parse: fn(&str) -> Result<T, TextError>,
    parsed: Mutex<(String, Meaning<T>)>,
}

impl<T: Clone> Kept<T> {
    pub fn new(document: Arc<PersistedText>, parse: fn(&str) -> Result<T, TextError>) -> Self {
        Self { document, parse, parsed: Mutex::new((String::new(), None)) }
    }

    pub fn meaning(&self) -> Meaning<T> {
        let text = self.document.text();
        let mut parsed = self.parsed.lock().unwrap_or_else(PoisonError::into_inner);
        if parsed.0 != text {
            let meaning =
                (!text.is_empty()).then(|| (self.parse)(&text).map_err(|error| error.to_string()));
            *parsed = (text, meaning);
        }
        parsed.1.clone()
    }

    pub fn get(&self) -> Option<T> {
        self.meaning()?.ok()
    }

    /// Why the text cannot be read. A later version of Tierce may have saved it.
    pub fn fault(&self, what: &str) -> Option<String> {
        Some(format!("The saved {what} cannot be read ({}).", self.meaning()?.err()?))
    }
}
