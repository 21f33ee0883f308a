//! A speaker's equaliser, as `tierce correct` writes it.
//!
//! ```toml
//! format = 1
//! pivot = "500 Hz"
//! numerator = [0.9, -0.2]
//! denominator = [1, 0.7]
//! ```
//!
//! The lists hold the coefficients of 1, D, D² and so on, where D is the first-order all-pass that
//! turns the phase by 90° at the pivot. A filter that could harm a speaker is refused.

use std::ops::RangeInclusive;
use std::path::Path;

use tierce_dsp::gain_to_db;
use tierce_dsp::warped::{Filter, MAX_LENGTH};

use crate::error::{FileError, TextError};
use crate::fields::{Fields, Value};
use crate::text::units::{HERTZ, UNITLESS};

const FORMAT: u32 = 1;

/// The most that a correction may boost any frequency.
pub const MAX_BOOST_DB: f64 = 24.0;

/// Lets a filter that was designed for exactly [`MAX_BOOST_DB`] pass in spite of rounding.
const BOOST_TOLERANCE_DB: f64 = 1e-6;

const PIVOT_RANGE_HZ: RangeInclusive<f64> = 20.0..=200_000.0;
const COEFFICIENT_RANGE: RangeInclusive<f64> = -1e9..=1e9;

/// Reads a file.
pub fn read(path: &Path) -> Result<Filter, FileError> {
    let text = crate::text::read(path)?;
    parse(&text).map_err(|error| FileError::new(path, error))
}

pub(crate) fn parse(text: &str) -> Result<Filter, TextError> {
    let mut fields = Fields::parse(text)?;
    fields.take_format(FORMAT)?;
    fields.allow_only(&["pivot", "numerator", "denominator"])?;
    let pivot_hz = fields.require("pivot")?.number(HERTZ, PIVOT_RANGE_HZ)?;
    let numerator = fields.require("numerator")?;
    let denominator = fields.require("denominator")?;
    // To TOML `[1, 0,25]` is three numbers. Where that is no safe filter, it is 1 and 0.25.
    filter_of(pivot_hz, numerator.clone(), denominator.clone()).or_else(|error| {
        filter_of(pivot_hz, numerator.with_decimal_commas(), denominator.with_decimal_commas())
            .or(Err(error))
    })
}

fn filter_of(pivot_hz: f64, numerator: Value, denominator: Value) -> Result<Filter, TextError> {
    let too_loud = numerator.error(format!("the filter boosts by more than {MAX_BOOST_DB} dB"));
    let unstable = denominator.error("the filter is unstable");

    let numerator = parse_coefficients(numerator)?;
    let denominator = parse_coefficients(denominator)?;
    let filter = Filter::new(pivot_hz, numerator, denominator).ok_or(unstable)?;
    if gain_to_db(filter.peak_gain()) > MAX_BOOST_DB + BOOST_TOLERANCE_DB {
        return Err(too_loud);
    }
    Ok(filter)
}

fn parse_coefficients(list: Value) -> Result<Vec<f64>, TextError> {
    let wrong_length = list.error(format!("{} must have 1 to {MAX_LENGTH} coefficients", list.key));
    let elements = list.list()?;
    if !(1..=MAX_LENGTH).contains(&elements.len()) {
        return Err(wrong_length);
    }
    elements.iter().map(|element| element.number(UNITLESS, COEFFICIENT_RANGE)).collect()
}

/// The text of a file.
pub fn to_text(filter: &Filter) -> String {
    let [numerator, denominator] = filter.coefficients().map(coefficient_lines);
    let pivot_hz = filter.pivot_hz();
    format!(
        "# A speaker correction for Tierce Field: a filter on a warped frequency scale.\n\
         format = {FORMAT}\n\
         pivot = \"{pivot_hz} Hz\"\n\
         numerator = [\n{numerator}]\n\
         denominator = [\n{denominator}]\n"
    )
}

fn coefficient_lines(coefficients: &[f64]) -> String {
    coefficients.iter().map(|coefficient| format!("    {coefficient:e},\n")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filter_reads_back_exactly() {
        let filter = Filter::new(500.0, vec![1.0 / 3.0, -2e-9], vec![1.0, 0.7]).unwrap();
        assert_eq!(parse(&to_text(&filter)).unwrap(), filter);
    }

    #[test]
    fn a_filter_that_could_harm_a_speaker_is_refused() {
        let error = |numerator: &str, denominator: &str| {
            let text =
                format!("pivot = 1k\nnumerator = [{numerator}]\ndenominator = [{denominator}]");
            parse(&text).unwrap_err().to_string()
        };
        assert_eq!(error("1", "1, 1.01"), "line 3: the filter is unstable");
        assert_eq!(error("1", "1, 0.99"), "line 2: the filter boosts by more than 24 dB");
        assert_eq!(error("", "1"), "line 2: numerator must have 1 to 128 coefficients");
    }
}
