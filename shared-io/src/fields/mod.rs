//! The values of a TOML file, by keys in any letter case, each with its line kept for messages.
//!
//! ```text
//! text as typed ─ lenient ─▶ strict TOML ─ parse ─▶ a tree of Values ─▶ Fields
//! ```
//!
//! Every single value stays text until a format's reader asks for it as a number or a switch,
//! because only that reader knows its units and its range.

mod lenient;
mod parse;
#[cfg(test)]
mod tests;
mod value;

use std::ops::RangeInclusive;

use crate::WithLine;
use crate::error::TextError;
use crate::text::units::{UNITLESS, Units};
use crate::text::{find, same_name};

pub(crate) use lenient::quoted;
pub(crate) use value::Value;

/// What passes for the number of a format at all.
const FORMAT_NUMBERS: RangeInclusive<f64> = 1.0..=1e9;

/// The named values of a file, or of one table in it. Each is taken out as it is read.
#[derive(Debug)]
pub(crate) struct Fields {
    /// Where the table starts, which is where a missing key is reported.
    line: usize,
    values: Vec<Value>,
}

impl Fields {
    /// The fields at the top of a file.
    pub fn parse(text: &str) -> Result<Self, TextError> {
        Ok(Self { line: 1, values: parse::top_level_values(text)? })
    }

    /// The fields of a value that must be a table.
    pub fn from_table(table: Value) -> Result<Self, TextError> {
        Ok(Self { line: table.line, values: table.entries()? })
    }

    /// Refuses any key but `keys`, because a misspelt one would be ignored in silence.
    pub fn allow_only(&self, keys: &[&str]) -> Result<(), TextError> {
        for value in &self.values {
            find("key", &value.key, keys, |key| key).map_err(|cause| value.error(cause))?;
        }
        Ok(())
    }

    /// Takes the key `format`, and refuses a file from a later Tierce. Without it, the format is 1.
    pub fn take_format(&mut self, newest_format: u32) -> Result<u32, TextError> {
        let Some(value) = self.take("format") else { return Ok(1) };
        let format = value.number(UNITLESS, FORMAT_NUMBERS)?;
        if format > f64::from(newest_format) {
            return Err(value.error("its format is that of a later version of Tierce"));
        }
        Ok(format as u32)
    }

    pub fn has(&self, key: &str) -> bool {
        self.values.iter().any(|value| same_name(&value.key, key))
    }

    pub fn take(&mut self, key: &str) -> Option<Value> {
        let index = self.values.iter().position(|value| same_name(&value.key, key))?;
        Some(self.values.remove(index))
    }

    /// Takes a value that must be there.
    pub fn require(&mut self, key: &str) -> Result<Value, TextError> {
        self.take(key).ok_or_else(|| TextError::at_line(self.line, format!("{key} is missing")))
    }

    /// The number under `key`, if there is one. See [`Value::number`].
    pub fn number(
        &mut self,
        key: &str,
        units: Units,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>, TextError> {
        self.take(key).map(|value| value.number(units, range)).transpose()
    }

    /// The text under `key`, if there is one.
    pub fn text(&mut self, key: &str) -> Result<Option<String>, TextError> {
        self.take(key).map(|value| value.text().map(String::from)).transpose()
    }

    /// The switch under `key`, which is off unless it is given.
    pub fn switch(&mut self, key: &str) -> Result<bool, TextError> {
        match self.take(key) {
            Some(value) => value.switch(),
            None => Ok(false),
        }
    }

    /// The elements of the list under `key`; none if it is not given.
    pub fn list(&mut self, key: &str) -> Result<Vec<Value>, TextError> {
        match self.take(key) {
            Some(value) => value.list(),
            None => Ok(Vec::new()),
        }
    }

    /// The values of the table under `key`; none if it is not given.
    pub fn entries(&mut self, key: &str) -> Result<Vec<Value>, TextError> {
        match self.take(key) {
            Some(value) => value.entries(),
            None => Ok(Vec::new()),
        }
    }

    /// The key and the text of each value in the table under `key`.
    pub fn text_entries(
        &mut self,
        key: &str,
    ) -> Result<Vec<WithLine<(String, String)>>, TextError> {
        let mut entries = Vec::new();
        for value in self.entries(key)? {
            entries.push((value.line, (value.key.to_string(), value.text()?.to_owned())));
        }
        Ok(entries)
    }
}
