//! One value of a TOML file, and reading it as the type that a format wants.

use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::error::TextError;
use crate::text::units::{Units, quantity};
use crate::text::{self, DecimalSeparators, THOUSANDS_FACTOR};

#[derive(Debug)]
pub(crate) struct Value {
    /// Its key as typed; an element of a list has the list's.
    pub key: Rc<str>,
    pub line: usize,
    pub(super) content: Content,
    /// Those of the whole file.
    pub(super) separators: DecimalSeparators,
}

#[derive(Debug)]
pub(super) enum Content {
    /// Any single value, numbers and switches included.
    Text(String),
    List(Vec<Value>),
    Table(Vec<Value>),
}

impl Value {
    /// An error on this value's line.
    pub fn error(&self, cause: impl ToString) -> TextError {
        TextError::at_line(self.line, cause.to_string())
    }

    pub fn text(&self) -> Result<&str, TextError> {
        match &self.content {
            Content::Text(text) => Ok(text),
            _ => Err(self.error(format!("{} must be a single value", self.key))),
        }
    }

    /// A number within `range`. Both are in the base unit of `units`.
    pub fn number(&self, units: Units, range: RangeInclusive<f64>) -> Result<f64, TextError> {
        let text = self.text()?;
        // TOML lets underscores group digits.
        let number = match quantity(&text.replace('_', ""), units) {
            Some(number) if range.contains(&number) => number,
            _ => return Err(self.range_error(text, units, &range)),
        };
        // `1,250` is in doubt only if 1250 is in range too.
        if range.contains(&(THOUSANDS_FACTOR * number)) {
            self.separators.refuse_ambiguous(&self.key, text).map_err(|cause| self.error(cause))?;
        }
        Ok(number)
    }

    fn range_error(&self, text: &str, units: Units, range: &RangeInclusive<f64>) -> TextError {
        let base_unit = units.first().map_or("", |unit| unit.name);
        let cause = format!(
            "{} is \"{text}\", but must be a number from {} to {} {base_unit}",
            self.key,
            range.start(),
            range.end()
        );
        self.error(cause.trim_end())
    }

    pub fn switch(&self) -> Result<bool, TextError> {
        let text = self.text()?;
        text::switch(text).ok_or_else(|| {
            self.error(format!("{} is \"{text}\", but must be true or false", self.key))
        })
    }

    pub fn is_list(&self) -> bool {
        matches!(self.content, Content::List(_))
    }

    /// The elements of a list. A lone table counts as a list of one.
    pub fn list(self) -> Result<Vec<Self>, TextError> {
        match self.content {
            Content::List(elements) => Ok(elements),
            Content::Table(_) => Ok(vec![self]),
            Content::Text(_) => Err(self.error(format!("{} must be a list in [ ]", self.key))),
        }
    }

    /// The texts of a list of single values.
    pub fn text_list(self) -> Result<Vec<String>, TextError> {
        self.list()?.iter().map(|element| element.text().map(String::from)).collect()
    }

    /// The elements of a list that has one for each of `keys`, which name them in messages.
    pub fn row<const N: usize>(self, keys: [&str; N]) -> Result<[Self; N], TextError> {
        let wrong_form = self.error(format!("{} needs the form [{}]", self.key, keys.join(", ")));
        let Content::List(mut elements) = self.content else { return Err(wrong_form) };
        if elements.len() < N {
            // `[1,2, 3]` looks like 1.2 and 3, but where three are wanted its commas all separate.
            elements = elements.into_iter().flat_map(Self::split_at_commas).collect();
        }
        for (element, key) in elements.iter_mut().zip(keys) {
            element.key = key.into();
        }
        elements.try_into().map_err(|_| wrong_form)
    }

    fn split_at_commas(self) -> Vec<Self> {
        let Content::Text(text) = &self.content else { return vec![self] };
        let with_text = |text: &str| Self {
            key: self.key.clone(),
            content: Content::Text(text.into()),
            ..self
        };
        text.split(',').map(with_text).collect()
    }

    /// The values of a table, in the order of their lines.
    pub(super) fn entries(self) -> Result<Vec<Self>, TextError> {
        match self.content {
            Content::Table(entries) => Ok(entries),
            _ => Err(self.error(format!("{} must be a table", self.key))),
        }
    }
}
