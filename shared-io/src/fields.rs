//! The values of a TOML file, by keys in any letter case, each with its line kept for messages.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use toml::de::{DeTable, DeValue};

use crate::lenient::strict_toml;
use crate::text::{Marks, Units, find, folded, quantity, same_name};
use crate::{TextError, WithLine};

const MAX_KEYS: usize = 1000;

/// Each takes hundreds of bytes to parse, so they are counted first.
const MAX_PARTS: usize = 500_000;

/// The named values of a file, or of one table in it. Each is taken out as it is read.
#[derive(Debug)]
pub(crate) struct Fields {
    line: usize,
    values: Vec<Value>,
}

#[derive(Debug)]
pub(crate) struct Value {
    /// Its key as typed; an element of a list has the list's.
    pub key: Rc<str>,
    pub line: usize,
    content: Content,
    marks: Marks,
}

#[derive(Debug)]
enum Content {
    /// Numbers and switches are text too, until someone asks for one.
    Text(String),
    List(Vec<Value>),
    Table(Vec<Value>),
}

impl Fields {
    pub fn parse(text: &str) -> Result<Self, TextError> {
        let parts = text.bytes().filter(|byte| b"\n,;=[{".contains(byte)).count();
        if parts > MAX_PARTS {
            return Err(TextError(format!("it has more than {MAX_PARTS} lines, values and lists")));
        }
        let text = strict_toml(text);
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let mut source = Source { line_ends, marks: Marks::default() };
        let table = DeTable::parse(&text).map_err(|error| {
            (error.span().map_or(1, |span| source.line_at(span.start)), error.message().to_owned())
        })?;
        table.get_ref().values().for_each(|value| source.learn(value.get_ref()));
        Ok(Self { line: 1, values: source.entries(table.get_ref())? })
    }

    /// Refuses any key but `keys`, because a misspelt one would be ignored in silence.
    pub fn allow(&self, keys: &[&str]) -> Result<(), TextError> {
        self.values.iter().try_for_each(|value| {
            find("key", &value.key, keys, |key| key).map(drop).map_err(|cause| value.error(cause))
        })
    }

    /// Refuses a file from a later Tierce. One that does not say its format is the first.
    pub fn check_format(&mut self, newest: u32) -> Result<(), TextError> {
        match self.take("format") {
            Some(value) if value.number(&[], 1.0..=1e9)? > newest.into() => {
                Err(value.error("its format is that of a later version of Tierce"))
            }
            _ => Ok(()),
        }
    }

    pub fn has(&self, key: &str) -> bool {
        self.values.iter().any(|value| same_name(&value.key, key))
    }

    pub fn take(&mut self, key: &str) -> Option<Value> {
        let index = self.values.iter().position(|value| same_name(&value.key, key))?;
        Some(self.values.remove(index))
    }

    pub fn need(&mut self, key: &str) -> Result<Value, TextError> {
        self.take(key).ok_or_else(|| (self.line, format!("{key} is missing")).into())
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

    /// The switch under `key`, which is off unless it is given.
    pub fn switch(&mut self, key: &str) -> Result<bool, TextError> {
        self.take(key).map_or(Ok(false), |value| value.switch())
    }

    /// The values of the table under `key`, if there is one.
    pub fn entries(&mut self, key: &str) -> Result<Vec<Value>, TextError> {
        self.take(key).map_or(Ok(Vec::new()), |value| Ok(value.table()?.values))
    }

    /// The keys and texts of that table.
    pub fn texts(&mut self, key: &str) -> Result<Vec<WithLine<(String, String)>>, TextError> {
        let text =
            |value: &Value| Ok((value.line, (value.key.to_string(), value.text()?.to_owned())));
        self.entries(key)?.iter().map(text).collect()
    }
}

impl Value {
    pub fn error(&self, cause: impl ToString) -> TextError {
        (self.line, cause.to_string()).into()
    }

    pub fn text(&self) -> Result<&str, TextError> {
        match &self.content {
            Content::Text(text) => Ok(text),
            _ => Err(self.error(format!("{} must be a single value", self.key))),
        }
    }

    /// A number within `range`, which is in the first of `units`.
    pub fn number(&self, units: Units, range: RangeInclusive<f64>) -> Result<f64, TextError> {
        let (text, unit) = (self.text()?, units.first().map_or("", |unit| unit.0));
        let number = quantity(&text.replace('_', ""), units, 1.0);
        let Some(number) = number.filter(|number| range.contains(number)) else {
            let (key, low, high) = (&self.key, range.start(), range.end());
            let cause =
                format!("{key} is \"{text}\", but must be a number from {low} to {high} {unit}");
            return Err(self.error(cause.trim_end()));
        };
        if range.contains(&(1e3 * number)) {
            self.marks.settle(&self.key, text).map_err(|cause| self.error(cause))?;
        }
        Ok(number)
    }

    pub fn switch(&self) -> Result<bool, TextError> {
        let text = self.text()?;
        crate::text::switch(text).ok_or_else(|| {
            self.error(format!("{} is \"{text}\", but must be true or false", self.key))
        })
    }

    /// The elements of a list. A lone table counts as a list of one.
    pub fn list(self) -> Result<Vec<Self>, TextError> {
        match self.content {
            Content::List(values) => Ok(values),
            Content::Table(_) => Ok(vec![self]),
            Content::Text(_) => Err(self.error(format!("{} must be a list in [ ]", self.key))),
        }
    }

    /// The elements of a list that has one for each of `keys`, which become their names.
    pub fn row<const N: usize>(self, keys: [&str; N]) -> Result<[Self; N], TextError> {
        let error = self.error(format!("{} needs the form [{}]", self.key, keys.join(", ")));
        let Content::List(mut values) = self.content else { return Err(error) };
        if values.len() < N {
            values = values.into_iter().flat_map(Self::split_at_commas).collect();
        }
        values.iter_mut().zip(keys).for_each(|(value, key)| value.key = key.into());
        values.try_into().map_err(|_| error)
    }

    /// The values that this one is if its commas are not decimal ones after all.
    fn split_at_commas(self) -> Vec<Self> {
        let Content::Text(text) = &self.content else { return vec![self] };
        let part = |text: &str| Self {
            key: self.key.clone(),
            content: Content::Text(text.into()),
            ..self
        };
        text.split(',').map(part).collect()
    }

    pub fn table(self) -> Result<Fields, TextError> {
        match self.content {
            Content::Table(values) => Ok(Fields { line: self.line, values }),
            _ => Err(self.error(format!("{} must be a table", self.key))),
        }
    }
}

/// What converting a value needs to know of its file.
struct Source {
    line_ends: Vec<usize>,
    marks: Marks,
}

impl Source {
    fn line_at(&self, offset: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < offset)
    }

    fn learn(&mut self, value: &DeValue) {
        match value {
            DeValue::Table(table) => table.values().for_each(|value| self.learn(value.get_ref())),
            DeValue::Array(list) => list.iter().for_each(|value| self.learn(value.get_ref())),
            _ => self.marks.learn(value.as_str().unwrap_or_default()),
        }
    }

    fn entries(&self, table: &DeTable) -> Result<Vec<Value>, TextError> {
        let mut values = (table.iter())
            .map(|(key, value)| self.convert(&Rc::from(key.get_ref().as_ref()), value))
            .collect::<Result<Vec<_>, _>>()?;
        values.sort_by_key(|value| value.line);
        if let Some(value) = values.get(MAX_KEYS) {
            return Err(value.error(format!("a table may have at most {MAX_KEYS} keys")));
        }
        let mut keys = HashSet::new();
        match values.iter().find(|value| !keys.insert(folded(&value.key))) {
            Some(value) => Err(value.error(format!("{} is given twice", value.key))),
            None => Ok(values),
        }
    }

    fn convert(&self, key: &Rc<str>, value: &toml::Spanned<DeValue>) -> Result<Value, TextError> {
        let content = match value.get_ref() {
            DeValue::Table(table) => Content::Table(self.entries(table)?),
            DeValue::Array(list) => Content::List(
                list.iter().map(|value| self.convert(key, value)).collect::<Result<_, _>>()?,
            ),
            DeValue::String(text) => Content::Text(text.to_string()),
            DeValue::Integer(number) => Content::Text(number.to_string()),
            DeValue::Float(number) => Content::Text(number.to_string()),
            DeValue::Boolean(on) => Content::Text(on.to_string()),
            DeValue::Datetime(time) => Content::Text(time.to_string()),
        };
        let line = self.line_at(value.span().start);
        Ok(Value { key: key.clone(), line, content, marks: self.marks })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lenient::quoted;
    use crate::text::LENGTH;

    #[test]
    fn values_are_read_as_people_type_them() {
        let text = "Far Away = −1,5 km # no unit\nX = 25 cm\nfile = \"C:\\new\\a.wav\"\n\
            name = “Bell #2”\nloop = Yes\nrow = [−1, 2.5]";
        let mut fields = Fields::parse(text).unwrap();
        let mut need = |key| fields.need(key).unwrap();
        let error = need("far_away").number(LENGTH, -9.0..=9.0).unwrap_err().to_string();
        assert_eq!(error, "line 1: Far Away is \"−1,5 km\", but must be a number from -9 to 9 m");
        assert_eq!(need("x").number(LENGTH, 0.0..=1.0).unwrap(), 0.25);
        assert_eq!(need("file").text().unwrap(), r"C:\new\a.wav");
        assert_eq!(need("name").text().unwrap(), "Bell #2");
        assert!(need("loop").switch().unwrap());
        let row = need("row").row(["a", "b"]).unwrap();
        assert_eq!(row.map(|value| value.number(&[], -9.0..=9.0).unwrap()), [-1.0, 2.5]);
    }

    #[test]
    fn a_list_takes_units_decimal_commas_and_semicolons() {
        let rows = [
            "[-1.5, 2, 0.25]",
            "[-1.5,2,0.25,] # a, 1,5",
            "[−1,5, 2, 0,25]",
            "[-1,5;2;25 cm]",
            "[\n－１，５,\n2,\n0,25,\n]",
            "[“-1,5”, '2', \"0,25 m\"]",
        ];
        let row = |text: &str| {
            let row = Fields::parse(&format!("a = {text}")).unwrap().need("a").unwrap();
            row.row(["a"; 3]).unwrap().map(|value| value.number(LENGTH, -9.0..=9.0).unwrap())
        };
        rows.iter().for_each(|text| assert_eq!(row(text), [-1.5, 2.0, 0.25], "{text}"));
        assert_eq!([row("[1,2,3]"), row("[1, 2,3]"), row("[1,2, 3]")], [[1.0, 2.0, 3.0]; 3]);
    }

    #[test]
    fn a_mark_before_three_digits_is_read_only_if_the_file_or_the_range_explains_it() {
        let q = |text| Fields::parse(text)?.need("q")?.number(&[], 1.0..=5000.0);
        for text in ["q = 3,125", "q = 3,125\nr = 0.5", "q = 3.125\nr = 0,5"] {
            assert!(q(text).unwrap_err().to_string().contains("may group thousands"), "{text}");
        }
        let clear = ["q = 3.125", "q = 3,125\nr = 0,5", "q = 6,125", "q = 3,125.0", "q = 3_125"];
        assert_eq!(clear.map(|text| q(text).unwrap()), [3.125, 3.125, 6.125, 3125.0, 3125.0]);
    }

    #[test]
    fn mistakes_name_their_line() {
        let error = |text| {
            let mut fields = Fields::parse(text)?;
            fields.check_format(1)?;
            fields.allow(&["gain"])
        };
        let cases = [
            ("\ngian = 1", "line 2: there is no key named \"gian\"; the nearest are: gain"),
            ("gain = 1\n\nGain = 2", "line 3: Gain is given twice"),
            ("format = 2", "line 1: its format is that of a later version of Tierce"),
        ];
        for (text, message) in cases {
            assert_eq!(error(text).unwrap_err().to_string(), message);
        }
        assert!(error("\n\ngain = [1,").unwrap_err().to_string().starts_with("line 3: "));
    }

    #[test]
    fn any_name_survives_quoting() {
        for name in ["a \"b\" # c", "back\\slash", "two\nlines", "−é”", "\\u0041", "", "a = b"]
        {
            let mut fields = Fields::parse(&format!("name = {}", quoted(name))).unwrap();
            assert_eq!(fields.need("name").unwrap().text().unwrap(), name);
        }
    }
}
