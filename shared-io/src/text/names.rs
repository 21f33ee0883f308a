//! Names and words as people type them.

use super::ascii::{char_to_ascii, to_ascii};

const WORDS_FOR_ON: [&str; 4] = ["on", "yes", "true", "1"];
const WORDS_FOR_OFF: [&str; 4] = ["off", "no", "false", "0"];

/// How many of the nearest names an [`UnknownName`] lists.
const SUGGESTED_NAMES: usize = 4;

/// Whether `text` says on or off.
pub fn switch(text: &str) -> Option<bool> {
    let ascii = to_ascii(text);
    let is_typed = |word: &&str| word.eq_ignore_ascii_case(ascii.trim());
    if WORDS_FOR_ON.iter().any(is_typed) {
        Some(true)
    } else if WORDS_FOR_OFF.iter().any(is_typed) {
        Some(false)
    } else {
        None
    }
}

/// Whether two names differ only in letter case, spaces and punctuation.
pub fn same_name(a: &str, b: &str) -> bool {
    normalized_name(a) == normalized_name(b)
}

/// The letters and digits of `name`, in lower case. A slash stays, so that `1/16` is not `11/6`.
pub(crate) fn normalized_name(name: &str) -> String {
    name.chars()
        .map(char_to_ascii)
        .filter(|c| c.is_alphanumeric() || *c == '/')
        .flat_map(char::to_lowercase)
        .collect()
}

/// The error of [`find`]: no item has the name.
#[derive(Debug, thiserror::Error)]
#[error("there is no {kind} named \"{name}\"; the nearest are: {}", nearest.join(", "))]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    nearest: Vec<String>,
}

/// The one of `items` that has `name`, or an error that lists the nearest names of that `kind`.
pub fn find<'a, T>(
    kind: &'static str,
    name: &str,
    items: &'a [T],
    name_of: impl Fn(&T) -> &str,
) -> Result<&'a T, UnknownName> {
    if let Some(item) = items.iter().find(|item| same_name(name_of(item), name)) {
        return Ok(item);
    }
    let mut candidates: Vec<&str> = items.iter().map(&name_of).collect();
    candidates.sort_by(|a, b| similarity(name, b).total_cmp(&similarity(name, a)));
    let nearest = candidates.into_iter().take(SUGGESTED_NAMES).map(String::from).collect();
    Err(UnknownName { kind, name: name.to_owned(), nearest })
}

/// The Jaro–Winkler similarity, from 0 to 1. A candidate that contains the typed name gets 1 more,
/// which ranks it above all that do not.
fn similarity(typed: &str, candidate: &str) -> f64 {
    let typed = normalized_name(typed);
    let candidate = normalized_name(candidate);
    let bonus = if candidate.contains(&typed) { 1.0 } else { 0.0 };
    strsim::jaro_winkler(&typed, &candidate) + bonus
}
