//! From the text of a TOML file to a tree of [`Value`]s.

use std::collections::HashSet;
use std::rc::Rc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::lenient::strict_toml;
use super::value::{Content, Value};
use crate::error::TextError;
use crate::text::{DecimalSeparators, normalized_name};

const MAX_KEYS_IN_TABLE: usize = 1000;

/// The most lines, values and lists. Each takes hundreds of bytes to parse, so they are counted
/// first, by the [`ITEM_DELIMITERS`] that start or end one.
const MAX_ITEMS: usize = 500_000;
const ITEM_DELIMITERS: &[u8] = b"\n,;=[{";

pub(super) fn top_level_values(text: &str) -> Result<Vec<Value>, TextError> {
    let items = text.bytes().filter(|byte| ITEM_DELIMITERS.contains(byte)).count();
    if items > MAX_ITEMS {
        let cause = format!("it has more than {MAX_ITEMS} lines, values and lists");
        return Err(TextError::new(cause));
    }
    // Whatever strict TOML means comes first, and leniency is for what that refuses.
    parse_strict(text).or_else(|_| parse_strict(&strict_toml(text)))
}

fn parse_strict(text: &str) -> Result<Vec<Value>, TextError> {
    let mut converter = Converter::new(text);
    let root = DeTable::parse(text).map_err(|error| {
        let line = error.span().map_or(1, |span| converter.line_at(span.start));
        TextError::at_line(line, error.message())
    })?;
    converter.observe_table(root.get_ref());
    converter.convert_table(root.get_ref())
}

/// Converts the `toml` crate's values, and gives each what it must know of the whole file.
struct Converter<'a> {
    text: &'a str,
    /// The byte offset of each `\n`.
    line_ends: Vec<usize>,
    separators: DecimalSeparators,
}

impl<'a> Converter<'a> {
    fn new(text: &'a str) -> Self {
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
        Self { text, line_ends, separators: DecimalSeparators::default() }
    }

    fn line_at(&self, offset: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < offset)
    }

    /// Notes the decimal separators of all the values in `table`, however deep.
    fn observe_table(&mut self, table: &DeTable) {
        for value in table.values() {
            self.observe_value(value.get_ref());
        }
    }

    fn observe_value(&mut self, value: &DeValue) {
        match value {
            DeValue::Table(table) => self.observe_table(table),
            DeValue::Array(list) => {
                for element in list.iter() {
                    self.observe_value(element.get_ref());
                }
            }
            DeValue::String(text) => self.separators.observe(text),
            DeValue::Float(number) => self.separators.observe(number.as_str()),
            _ => {}
        }
    }

    fn convert_table(&self, table: &DeTable) -> Result<Vec<Value>, TextError> {
        let mut values = Vec::new();
        for (key, value) in table.iter() {
            let key = Rc::from(key.get_ref().as_ref());
            values.push(self.convert_value(&key, value)?);
        }
        values.sort_by_key(|value| value.line);
        if let Some(excess) = values.get(MAX_KEYS_IN_TABLE) {
            return Err(excess.error(format!("a table may have at most {MAX_KEYS_IN_TABLE} keys")));
        }
        // To TOML, `Gain` and `gain` are two keys. Here they are one.
        let mut seen_keys = HashSet::new();
        for value in &values {
            if !seen_keys.insert(normalized_name(&value.key)) {
                return Err(value.error(format!("{} is given twice", value.key)));
            }
        }
        Ok(values)
    }

    fn convert_value(&self, key: &Rc<str>, value: &Spanned<DeValue>) -> Result<Value, TextError> {
        let content = match value.get_ref() {
            DeValue::Table(table) => Content::Table(self.convert_table(table)?),
            DeValue::Array(list) => {
                let elements = list.iter().map(|element| self.convert_value(key, element));
                Content::List(elements.collect::<Result<_, _>>()?)
            }
            DeValue::String(text) => Content::Text(text.to_string()),
            DeValue::Integer(number) => {
                let decimal = i64::from_str_radix(number.as_str(), number.radix());
                Content::Text(decimal.map_or_else(|_| number.to_string(), |it| it.to_string()))
            }
            DeValue::Float(number) => Content::Text(number.to_string()),
            DeValue::Boolean(on) => Content::Text(on.to_string()),
            DeValue::Datetime(time) => Content::Text(time.to_string()),
        };
        let line = self.line_at(value.span().start);
        // A number that TOML itself has read is in no doubt.
        let is_float = matches!(value.get_ref(), DeValue::Float(_));
        let separators = if is_float { DecimalSeparators::default() } else { self.separators };
        let as_typed = self.other_reading(value).map(Box::from);
        Ok(Value { key: key.clone(), line, content, as_typed, separators })
    }

    /// The text of a value that a person may have meant otherwise than TOML does: a string with
    /// backslashes, without its quotes, or a list of numbers with no point, without its brackets.
    fn other_reading(&self, value: &Spanned<DeValue>) -> Option<&'a str> {
        let typed = self.text.get(value.span())?;
        let is_number = |element: &Spanned<DeValue>| {
            matches!(element.get_ref(), DeValue::Integer(_) | DeValue::Float(_))
        };
        match value.get_ref() {
            DeValue::String(_) if typed.contains('\\') => {
                typed.strip_prefix('"')?.strip_suffix('"')
            }
            DeValue::Array(list) if !typed.contains('.') && list.iter().all(is_number) => {
                typed.strip_prefix('[')?.strip_suffix(']')
            }
            _ => None,
        }
    }
}
