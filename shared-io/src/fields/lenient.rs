//! From TOML as people type it to strict TOML, for a file that is not that already.
//!
//! Every key and every bare value gets quotes, so that the parser leaves it alone. Each line gives
//! one line, so that messages name the right one.
//!
//! ```text
//! Room Decay = −3,5 dB # soft      "Room Decay" = "−3,5 dB"
//! file = “wind 1.wav”              "file" = "wind 1.wav"
//! file = "C:\new\a.wav"            "file" = "C:\\new\\a.wav"
//! position = [1,5; 50 cm]          "position" = ["1,5","50 cm"]
//! [[Sound]]                        [[sound]]
//! ```
//!
//! What cannot be understood is passed on, for the parser to report.

use crate::text::{char_to_ascii, starts_with_number, to_ascii};

struct QuotePair {
    open: char,
    close: char,
}

/// TOML's quotes, and those of word processors in English and German.
const QUOTE_PAIRS: [QuotePair; 5] = [
    QuotePair { open: '"', close: '"' },
    QuotePair { open: '\'', close: '\'' },
    QuotePair { open: '“', close: '”' },
    QuotePair { open: '‘', close: '’' },
    QuotePair { open: '„', close: '“' },
];

/// `text` as a TOML string.
pub(crate) fn quoted(text: &str) -> String {
    let mut string = String::from('"');
    for c in text.chars() {
        if c == '\\' {
            string += r"\\";
        } else if c == '"' || c.is_ascii_control() {
            string += &format!("\\u{:04X}", u32::from(c));
        } else {
            string.push(c);
        }
    }
    string.push('"');
    string
}

pub(super) fn strict_toml(text: &str) -> String {
    // How many brackets and braces are open. A list may run over many lines.
    let mut depth = 0;
    let mut strict_lines = Vec::new();
    for line in text.lines() {
        let line = line.trim_matches(is_space);
        let strict =
            if depth > 0 { strict_list(line, &mut depth) } else { strict_line(line, &mut depth) };
        strict_lines.push(strict);
    }
    strict_lines.join("\n")
}

fn is_space(c: char) -> bool {
    char_to_ascii(c).is_whitespace()
}

/// Converts a line that starts outside any list.
fn strict_line(line: &str, depth: &mut usize) -> String {
    if let Some((key, value)) = line.split_once('=')
        && let Some(key) = strict_key(key)
    {
        let value = strict_value(value.trim_matches(is_space), depth);
        return format!("{key} = {value}");
    }
    // `[[Sound]]` and `[[sound]]` must add to the same list.
    let is_list_heading = line.starts_with("[[") && !line.contains(['"', '\'']);
    if is_list_heading { to_ascii(&line.to_lowercase()) } else { to_ascii(line) }
}

/// Converts the text before a line's first `=`, if it is a key.
fn strict_key(text: &str) -> Option<String> {
    if let Some(string) = leading_string(text) {
        return string.remainder.trim().is_empty().then_some(string.strict);
    }
    let is_bare_key = text.chars().all(|c| c.is_alphanumeric() || is_space(c) || "_-".contains(c));
    is_bare_key.then(|| quoted(text.trim_matches(is_space)))
}

/// Converts the text after a key's `=`.
fn strict_value(text: &str, depth: &mut usize) -> String {
    if let Some(string) = leading_string(text) {
        return string.strict + &to_ascii(string.remainder);
    }
    if text.starts_with(['[', '{']) {
        return strict_list(text, depth);
    }
    let is_unclosed_string = text.starts_with(['"', '\'']);
    if is_unclosed_string {
        return text.to_owned();
    }
    quoted(without_comment(text).trim_end())
}

/// In a bare value, `#` starts a comment only after a space, so that `F#3` is a value.
fn without_comment(bare_value: &str) -> &str {
    for (offset, _) in bare_value.match_indices('#') {
        let before = &bare_value[..offset];
        if before.ends_with(is_space) {
            return before;
        }
    }
    bare_value
}

/// The string that a text starts with.
struct LeadingString<'a> {
    /// The string in strict TOML, with its quotes.
    strict: String,
    /// The text after its closing quote.
    remainder: &'a str,
}

fn leading_string(text: &str) -> Option<LeadingString<'_>> {
    let quotes = QUOTE_PAIRS.iter().find(|quotes| text.starts_with(quotes.open))?;
    let (inside, remainder) = text.strip_prefix(quotes.open)?.split_once(quotes.close)?;
    // A string that is valid as it stands means what TOML says. In any other, as in most Windows paths,
    // a backslash is no escape.
    if quotes.open == '"'
        && inside.contains('\\')
        && let Some((strict, remainder)) =
            escaped_string_length(text).map(|length| text.split_at(length))
        && toml::de::DeValue::parse(strict).is_ok()
    {
        return Some(LeadingString { strict: strict.to_owned(), remainder });
    }
    Some(LeadingString { strict: quoted(inside), remainder })
}

/// The bytes of the strict string that `text` starts with, both quotes included, if it is closed.
fn escaped_string_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    for (offset, c) in text.char_indices().skip(1) {
        if is_escaped {
            is_escaped = false;
        } else if c == '\\' {
            is_escaped = true;
        } else if c == '"' {
            return Some(offset + 1);
        }
    }
    None
}

/// Converts a line, or the end of one, within brackets or braces.
///
/// The text alternates between runs of bare values and single tokens: strings, brackets and `=`.
fn strict_list(text: &str, depth: &mut usize) -> String {
    let starts_token =
        |c: char| "[]{}=#".contains(c) || QUOTE_PAIRS.iter().any(|quotes| quotes.open == c);
    let mut strict = String::new();
    let mut unread = text;
    let mut follows_key = false;
    loop {
        let run_end = unread.find(starts_token).unwrap_or(unread.len());
        let (run, from_token) = unread.split_at(run_end);
        let ends_in_key = from_token.starts_with('=');
        strict += &strict_run(&to_ascii(run), follows_key, ends_in_key);
        follows_key = ends_in_key;

        if let Some(string) = leading_string(from_token) {
            strict += &string.strict;
            unread = string.remainder;
            continue;
        }
        match from_token.chars().next() {
            Some('[' | '{') => *depth += 1,
            Some(']' | '}') => *depth = depth.saturating_sub(1),
            Some('=') => {}
            // A comment, a string that is not closed, or the end of the line.
            _ => return strict + from_token,
        }
        let (token, after_token) = from_token.split_at(1);
        strict += token;
        unread = after_token;
    }
}

/// Quotes each bare value in a `run` between two tokens, and puts commas between them.
///
/// Within braces, a run may follow a key's `=`, and may end in the next key.
fn strict_run(run: &str, follows_key: bool, ends_in_key: bool) -> String {
    let cells = split_run(run, follows_key);
    let mut strict_cells = Vec::new();
    for (index, cell) in cells.iter().enumerate() {
        let cell = cell.trim();
        // Quotes would make one key of `a.b`.
        let is_dotted_key = ends_in_key && index + 1 == cells.len() && cell.contains('.');
        let strict = if cell.is_empty() || is_dotted_key { cell.to_owned() } else { quoted(cell) };
        strict_cells.push(strict);
    }
    strict_cells.join(",")
}

/// Cuts a run into its values. A comma between two digits is a decimal comma if something else
/// sets the values apart: keys, semicolons, or spaces after the other commas.
pub(super) fn split_run(run: &str, follows_key: bool) -> Vec<&str> {
    let cells = split_keeping_decimal_commas(run);
    if follows_key || run.contains(';') {
        return cells;
    }
    let has_spaced_comma =
        run.split(',').skip(1).any(|after| after.starts_with(char::is_whitespace))
            || run.ends_with(',');
    // `1,5` is one value, but `1,2,3` cannot be.
    let is_one_value = |cell: &&str| !cell.contains(',') || starts_with_number(cell);
    if has_spaced_comma && !run.contains('.') && cells.iter().all(is_one_value) {
        return cells;
    }
    run.split(',').collect()
}

/// Cuts at each semicolon, and at each comma that is not between two digits.
fn split_keeping_decimal_commas(run: &str) -> Vec<&str> {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut cells = Vec::new();
    let mut cell_start = 0;
    for (offset, separator) in run.match_indices([',', ';']) {
        let is_decimal_comma = separator == ","
            && run[..offset].ends_with(is_digit)
            && run[offset + 1..].starts_with(is_digit);
        if !is_decimal_comma {
            cells.push(&run[cell_start..offset]);
            cell_start = offset + 1;
        }
    }
    cells.push(&run[cell_start..]);
    cells
}
