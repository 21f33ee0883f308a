//! One value of a TOML file, and reading it as the type that a format wants.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::lenient::split_run;
use crate::error::TextError;
use crate::text::units::{Units, quantity};
use crate::text::{self, DecimalSeparators, THOUSANDS_FACTOR};

#[derive(Debug, Clone)]
pub(crate) struct Value {
    /// Its key as typed; an element of a list has the list's.
    pub key: Rc<str>,
    pub line: usize,
    pub(super) content: Content,
    /// How it was typed, if that may mean something else than `content`.
    pub(super) as_typed: Option<Box<str>>,
    /// Those of the whole file.
    pub(super) separators: DecimalSeparators,
}

#[derive(Debug, Clone)]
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

    /// A file's path. TOML finds a line break and a tab in `"C:\new\take.wav"`, and no path has those.
    pub fn path(&self) -> Result<&str, TextError> {
        let text = self.text()?;
        Ok(self.as_typed.as_deref().filter(|_| text.contains(char::is_control)).unwrap_or(text))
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
        // To TOML `[1,5, 2]` is three numbers, but where two are wanted it is 1.5 and 2.
        let is_long = matches!(&self.content, Content::List(elements) if elements.len() > N);
        let list = if is_long { self.with_decimal_commas() } else { self };
        let Content::List(mut elements) = list.content else { return Err(wrong_form) };
        if elements.len() < N {
            // `[1,2, 3]` looks like 1.2 and 3, but where three are wanted its commas all separate.
            elements = elements.into_iter().flat_map(Self::split_at_commas).collect();
        }
        for (element, key) in elements.iter_mut().zip(keys) {
            element.key = key.into();
        }
        elements.try_into().map_err(|_| wrong_form)
    }

    /// The same, but if it is a list that TOML has read, commas between digits may be decimal ones.
    pub fn with_decimal_commas(self) -> Self {
        let (Content::List(_), Some(typed)) = (&self.content, &self.as_typed) else { return self };
        let content = Content::List(self.pieces(split_run(typed, false)));
        Self { content, as_typed: None, ..self }
    }

    fn split_at_commas(self) -> Vec<Self> {
        let Content::Text(text) = &self.content else { return vec![self] };
        self.pieces(text.split(','))
    }

    /// A value on the same line for each of the `texts` that is not blank.
    fn pieces<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> Vec<Self> {
        let with_text = |text: &str| Self {
            key: self.key.clone(),
            content: Content::Text(text.into()),
            as_typed: None,
            ..*self
        };
        texts.into_iter().map(str::trim).filter(|text| !text.is_empty()).map(with_text).collect()
    }

    /// The values of a table, in the order of their lines.
    pub(super) fn entries(self) -> Result<Vec<Self>, TextError> {
        match self.content {
            Content::Table(entries) => Ok(entries),
            _ => Err(self.error(format!("{} must be a table", self.key))),
        }
    }
}
