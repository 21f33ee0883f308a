//! Numbers as people type them.

use super::ascii::{char_to_ascii, to_ascii};

/// `infinity` comes before `inf`, which it starts with.
const INFINITY_NAMES: [&str; 3] = ["infinity", "inf", "∞"];

/// Splits `text` into its leading number and the trimmed text after it.
///
/// It takes a decimal point or comma, a typographic minus, full-width digits, and `inf` or `∞`. One
/// comma before exactly three digits, as in `1,000`, groups thousands if `allow_thousands` is set or
/// a decimal point follows.
pub fn leading_number(text: &str, allow_thousands: bool) -> Option<(f64, &str)> {
    let ascii = to_ascii(text);
    let (number, ascii_suffix) = leading_ascii_number(ascii.trim(), allow_thousands)?;
    // The suffix is cut from `text`, which has as many characters as `ascii`, but not as many bytes.
    let chars_read = ascii.trim_end().chars().count() - ascii_suffix.chars().count();
    let suffix = match text.char_indices().nth(chars_read) {
        Some((offset, _)) => &text[offset..],
        None => "",
    };
    Some((number, suffix.trim_end_matches(|c| char_to_ascii(c).is_whitespace())))
}

pub(crate) fn starts_with_number(text: &str) -> bool {
    leading_number(text, false).is_some()
}

fn leading_ascii_number(text: &str, allow_thousands: bool) -> Option<(f64, &str)> {
    if let Some(unsigned) = text.strip_prefix('-') {
        let (magnitude, suffix) = leading_magnitude(unsigned.trim_start(), allow_thousands)?;
        return Some((-magnitude, suffix));
    }
    leading_magnitude(text.strip_prefix('+').unwrap_or(text), allow_thousands)
}

/// Splits `text` into a leading number that has no sign, and the trimmed text after it.
fn leading_magnitude(text: &str, allow_thousands: bool) -> Option<(f64, &str)> {
    for name in INFINITY_NAMES {
        if text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name)) {
            return Some((f64::INFINITY, text[name.len()..].trim()));
        }
    }
    if !text.starts_with(|c: char| c.is_ascii_digit() || ".,".contains(c)) {
        return None;
    }
    let is_numeric = |c: char| c.is_ascii_digit() || ".,eE+-".contains(c);
    let numeric_end = text.find(|c| !is_numeric(c)).unwrap_or(text.len());
    // An `e` or a sign with no digit after it is no exponent, and belongs to the suffix.
    let numeral = text[..numeric_end].trim_end_matches(['e', 'E', '+', '-']);
    let comma_replacement = if comma_groups_thousands(numeral, allow_thousands) { "" } else { "." };
    let magnitude = numeral.replace(',', comma_replacement).parse().ok()?;
    Some((magnitude, text[numeral.len()..].trim()))
}

fn comma_groups_thousands(numeral: &str, allow_thousands: bool) -> bool {
    let Some((before_comma, after_comma)) = numeral.split_once(',') else { return false };
    match after_comma.split_once('.') {
        // A decimal point leaves the comma no other meaning.
        Some((group, _)) => could_group_thousands(before_comma, group),
        None => allow_thousands && could_group_thousands(before_comma, after_comma),
    }
}

/// Whether a separator between these digits could group thousands: in `1,250` it could, but not in
/// `0,250`, `1,25` or `1000,250`.
pub(super) fn could_group_thousands(digits_before: &str, digits_after: &str) -> bool {
    const GROUP_DIGITS: usize = 3;
    (1..=GROUP_DIGITS).contains(&digits_before.len())
        && !digits_before.starts_with('0')
        && digits_after.len() == GROUP_DIGITS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_type_them() {
        let cases = [
            ("0,5", 0.5, ""),
            (" −6 dB", -6.0, "dB"),
            ("1,000 Hz", 1000.0, "Hz"),
            ("0,125", 0.125, ""),
            ("1e3", 1000.0, ""),
            ("－１２．５\u{3000}é\u{a0}", -12.5, "é"),
            ("5e−1", 0.5, ""),
            (".5k", 0.5, "k"),
            ("-INF", f64::NEG_INFINITY, ""),
        ];
        for (text, value, suffix) in cases {
            assert_eq!(leading_number(text, true), Some((value, suffix)), "{text}");
        }
        assert_eq!(leading_number("1,250", false), Some((1.25, "")));
        for text in ["", "-", "NaN", "1.2.3", "é", "--1"] {
            assert_eq!(leading_number(text, true), None, "{text}");
        }
    }
}
