//! What the property tests share: a fixed seed, and ways to spoil a good file.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

/// Short runs of characters that mean something to a parser, and extreme numbers.
const INSERTIONS: &str =
    "[-0-9e.,;/x!#\n\t\"'\\\\<>{}()\\[\\]=é−１“” ]{0,4}|inf|nan|1e308|1e-320|9{20}";

/// A repeatable run of `cases` property tests.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// A few characters of a text, replaced by others.
#[derive(Clone, Debug)]
pub(crate) struct TextEdit {
    position: Index,
    removed_chars: usize,
    inserted: String,
}

/// One to three edits, each of which inserts a match of the regular expression `insertions`.
pub(crate) fn text_edits(
    max_removed_chars: usize,
    insertions: &'static str,
) -> impl Strategy<Value = Vec<TextEdit>> {
    let edit = (any::<Index>(), 0..max_removed_chars + 1, insertions).prop_map(
        |(position, removed_chars, inserted)| TextEdit { position, removed_chars, inserted },
    );
    prop::collection::vec(edit, 1..4)
}

pub(crate) fn apply_edits(text: &str, edits: &[TextEdit]) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for edit in edits {
        let start = edit.position.index(chars.len() - edit.removed_chars);
        chars.splice(start..start + edit.removed_chars, edit.inserted.chars());
    }
    String::from_iter(chars)
}

/// `text` with a few edits.
pub(crate) fn edited(text: &'static str) -> impl Strategy<Value = String> {
    text_edits(3, INSERTIONS).prop_map(move |edits| apply_edits(text, &edits))
}

/// `bytes` with a few changed among the first `editable_bytes`, and one time in four cut short.
pub(crate) fn damaged(bytes: Vec<u8>, editable_bytes: usize) -> impl Strategy<Value = Vec<u8>> {
    let offsets = 0..editable_bytes.min(bytes.len());
    let new_byte = prop_oneof![Just(0), Just(0xff), any::<u8>()];
    let edits = prop::collection::vec((offsets, new_byte), 0..5);
    let lengths = 0..4 * bytes.len();
    (edits, lengths).prop_map(move |(edits, length)| {
        let mut bytes = bytes.clone();
        for (offset, byte) in edits {
            bytes[offset] = byte;
        }
        bytes.truncate(length);
        bytes
    })
}
