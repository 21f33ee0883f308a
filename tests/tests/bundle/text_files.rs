//! Each text format, saved as people's programs save it, gives the clean file's sound.

use tierce_tests::fixture;

use crate::support::command::{folder_with_input, render, write_in};

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

/// `text` with `new` for each `old` that stands before a digit, and after a digit or not.
fn replace_in_numbers(text: &str, old: char, new: char, follows_digit: bool) -> String {
    let letters = Vec::from_iter(text.chars());
    let is_digit = |index: usize| letters.get(index).is_some_and(char::is_ascii_digit);
    let mut replaced = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let is_after_digit = index > 0 && is_digit(index - 1);
        let is_meant = letter == old && is_digit(index + 1) && is_after_digit == follows_digit;
        replaced.push(if is_meant { new } else { letter });
    }
    replaced
}

fn with_decimal_commas(text: &str) -> String {
    replace_in_numbers(text, '.', ',', true)
}

fn with_typographic_minus(text: &str) -> String {
    replace_in_numbers(text, '-', '−', false)
}

/// The ways in which the file `name` may have been saved.
fn variants(name: &str, text: &str) -> Vec<Vec<u8>> {
    let with_bom = format!("\u{feff}{text}");
    let mut texts = vec![
        with_bom.clone(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " \n\n"),
        text.trim_end().to_owned(),
    ];
    if name.ends_with("csv") {
        let semicolons = text.replace(',', ";");
        texts.push(text.replace(',', "\t"));
        texts.push(format!("Our hall;;\n;;\n{semicolons};;\n"));
        texts.push(with_decimal_commas(&semicolons));
        texts.push(with_typographic_minus(text));
    } else if !name.ends_with("json") {
        // XML's declaration keeps its point.
        texts.push(with_decimal_commas(text).replace("version=\"1,0", "version=\"1.0"));
        texts.push(with_typographic_minus(text));
    }
    let encoded = [
        utf16(&with_bom, u16::to_le_bytes),
        utf16(&with_bom, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        // What the fixtures hold has the same numbers in Windows-1252 as in Unicode.
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    texts.into_iter().map(String::into_bytes).chain(encoded).collect()
}

#[test]
fn encodings_line_ends_separators_and_signs_change_nothing() {
    let folder = folder_with_input();
    let field = "field|in.wav|--seconds|0.03";
    let bell = "bell|--note|63|--seconds|0.03";
    let files = [
        ("correction.toml", field, "--correction"),
        ("layout.csv", field, "--layout"),
        ("layout-sfs.csv", field, "--layout"),
        ("layout.asd", field, "--layout"),
        ("layout.json", field, "--layout"),
        ("scene.toml", "field", "--scene"),
        ("model.toml", bell, "--model"),
        ("tuning.scl", bell, "--tuning"),
        ("tuning.kbm", bell, "--tuning"),
        ("chorus.preset.toml", "chorus|in.wav|--seconds|0.1", "--preset"),
        ("bell.preset.toml", bell, "--preset"),
    ];
    for (name, command, option) in files {
        let play = |bytes: &[u8]| {
            write_in(&folder, name, bytes);
            render(&folder, &format!("{command}|{option}|{name}"))
        };
        let text = std::fs::read_to_string(fixture(name)).unwrap().replace('\r', "");
        let clean = play(text.as_bytes());
        for (index, variant) in variants(name, &text).iter().enumerate() {
            assert!(play(variant) == clean, "{name}, variant {index}");
        }
    }
}
