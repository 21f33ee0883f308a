//! Whether `1,250` is 1.25 or 1250, judged by the other numbers in its file.
//!
//! Such a number is always read as 1.25. This module tells when that would be a guess, so that the
//! file can be refused instead.

use super::ascii::to_ascii;
use super::number::could_group_thousands;

/// How many times larger a number is if its separator groups thousands, and is not decimal.
pub(crate) const THOUSANDS_FACTOR: f64 = 1e3;

/// The decimal separators that a file is seen to use beyond doubt.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DecimalSeparators {
    uses_comma: bool,
    uses_point: bool,
}

impl DecimalSeparators {
    /// Takes note of one of the file's values, which need not be a number.
    pub fn observe(&mut self, text: &str) {
        let Some(separator) = Separator::find(text) else { return };
        if separator.could_group_thousands {
            return;
        }
        if separator.is_comma {
            self.uses_comma = true;
        } else {
            self.uses_point = true;
        }
    }

    /// Refuses `text`, the value of `key`, if the file does not show what its separator means.
    pub fn refuse_ambiguous(self, key: &str, text: &str) -> Result<(), String> {
        let Some(separator) = Separator::find(text) else { return Ok(()) };
        // A comma is decimal only on evidence. A point is, unless all the evidence is for commas.
        let is_decimal_in_file =
            if separator.is_comma { self.uses_comma } else { self.uses_point || !self.uses_comma };
        if separator.could_group_thousands && !is_decimal_in_file {
            return Err(format!(
                "{key} is \"{text}\", where the mark may be decimal or may group thousands; \
                 leave it out, or add a decimal place"
            ));
        }
        Ok(())
    }
}

/// The comma or point in a number.
struct Separator {
    is_comma: bool,
    could_group_thousands: bool,
}

impl Separator {
    /// The separator in `text`, if that starts with a number that has exactly one.
    fn find(text: &str) -> Option<Self> {
        let is_not_digit = |c: char| !c.is_ascii_digit();
        let ascii = to_ascii(text);
        let unsigned = ascii.trim().trim_start_matches(['-', '+']);
        let (digits_before, from_separator) = unsigned.split_at(unsigned.find(is_not_digit)?);
        let after_separator = from_separator.strip_prefix(['.', ','])?;
        let digits_end = after_separator.find(is_not_digit).unwrap_or(after_separator.len());
        let (digits_after, suffix) = after_separator.split_at(digits_end);
        if digits_after.is_empty() || suffix.starts_with(['.', ',']) {
            return None;
        }
        Some(Self {
            is_comma: from_separator.starts_with(','),
            could_group_thousands: could_group_thousands(digits_before, digits_after),
        })
    }
}
