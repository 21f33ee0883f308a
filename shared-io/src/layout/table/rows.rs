//! Cutting the text of a table into rows and cells.

use csv::{ReaderBuilder, StringRecord, Trim};

use crate::error::TextError;
use crate::text::units::{DEGREES, METRES, quantity, unit_scale};
use crate::text::{char_to_ascii, starts_with_number};

/// In the order in which they are tried. The comma comes after the semicolon and the tab, because
/// tables with those may have decimal commas.
pub(super) const DELIMITERS: [u8; 4] = *b";\t,|";

/// Stands for any run of spaces. It is tried last, since names and units may hold spaces too.
pub(super) const SPACES: u8 = b' ';

pub(super) const MAX_ROWS: usize = 2000;

/// The most cells of a row that are searched for a header.
const MAX_COLUMNS: usize = 256;

/// A row that has at least one cell that is not empty.
pub(super) struct Row {
    line: usize,
    /// Trimmed, and without their quotes.
    pub cells: StringRecord,
}

pub(super) fn is_delimiter(c: char) -> bool {
    DELIMITERS.map(char::from).contains(&c)
}

/// The rows of `text`. It stops at one more than [`MAX_ROWS`], which shows that there are too many.
pub(super) fn split_rows(text: &str, delimiter: u8) -> Vec<Row> {
    if delimiter == SPACES {
        let row = |(index, line)| Row { line: index + 1, cells: split_at_spaces(line) };
        let rows = text.lines().enumerate().map(row);
        return rows.filter(|row| !row.cells.is_empty()).take(MAX_ROWS + 1).collect();
    }
    let reader = ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(text.as_bytes());
    let records = reader.into_records().filter_map(Result::ok);
    let filled = records.filter(|cells| cells.iter().any(|cell| !cell.is_empty()));
    filled.take(MAX_ROWS + 1).map(|cells| Row { line: line_of(&cells, text), cells }).collect()
}

/// A unit stays with its heading or its number, a comment's `#` with its first word, and the words
/// between two quotation marks with each other.
fn split_at_spaces(line: &str) -> StringRecord {
    let mut cells: Vec<String> = Vec::new();
    for word in line.split(|c| char_to_ascii(c).is_whitespace()).filter(|word| !word.is_empty()) {
        let is_unit = ["dB", "ms"].contains(&word)
            || [METRES, DEGREES].iter().any(|units| unit_scale(word, units).is_some());
        let continues = |last: &&mut String| {
            let is_in_quotes = last.matches('"').count() == 1 && last.starts_with('"');
            let is_heading = !last.starts_with(['(', '[']) && !starts_with_number(last);
            is_in_quotes
                || *last == "#"
                || (is_unit && starts_with_number(last))
                || (is_heading && word.starts_with(['(', '[']))
        };
        match cells.last_mut().filter(continues) {
            Some(last) => *last += &format!(" {word}"),
            None => cells.push(word.to_owned()),
        }
        if cells.len() > MAX_COLUMNS {
            break;
        }
    }
    cells.iter().map(|cell| cell.trim_matches('"')).collect()
}

/// The `csv` crate places a record at the first of any empty lines before it, so those are added.
fn line_of(record: &StringRecord, text: &str) -> usize {
    let line = record.position().map_or(1, |position| position.line() as usize);
    let offset = record.position().map_or(0, |position| position.byte() as usize);
    let empty_lines = text.as_bytes()[offset..].iter().take_while(|&&byte| byte == b'\n').count();
    line + empty_lines
}

impl Row {
    /// An error on this row's line.
    pub fn error(&self, cause: String) -> TextError {
        TextError::at_line(self.line, cause)
    }

    /// The cell at `index`, which is empty if the row is shorter.
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).unwrap_or_default()
    }

    /// The first [`MAX_COLUMNS`] cells.
    pub fn leading_cells(&self) -> Vec<&str> {
        self.cells.iter().take(MAX_COLUMNS).collect()
    }

    /// Those up to the last that is not empty.
    pub fn used_cells(&self) -> Vec<&str> {
        let mut cells = self.leading_cells();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    /// Whether each of its cells is a length, with or without a unit.
    pub fn has_only_lengths(&self) -> bool {
        self.used_cells().iter().all(|cell| quantity(cell, METRES).is_some())
    }

    /// A comment starts with `#`. So does a spreadsheet's error, such as `#N/A`, `#REF!` or `###`,
    /// but beside other cells that stands for a value, and must be reported.
    pub fn is_comment(&self) -> bool {
        let Some(after_hash) = self.cell(0).strip_prefix('#') else { return false };
        let is_spreadsheet_error = after_hash == "N/A"
            || after_hash.ends_with(['!', '?'])
            || after_hash.chars().all(|c| c == '#');
        !is_spreadsheet_error || self.is_empty_from(1)
    }

    /// Whether it starts with a name such as `#1`.
    pub fn has_numbered_name(&self) -> bool {
        let Some(after_hash) = self.cell(0).strip_prefix('#') else { return false };
        after_hash.starts_with(|c: char| c.is_ascii_digit())
    }

    /// Refuses a row that was not cut as a table of `width` columns means it to be.
    pub fn check_width(&self, width: usize) -> Result<(), String> {
        if !self.is_empty_from(width) {
            return Err("it has more cells than there are columns; \
                        with decimal commas, separate the cells by semicolons"
                .into());
        }
        // A quoted cell may hold several lines. If one of them is a whole row, it was swallowed.
        let is_whole_row = |line: &str| line.matches(is_delimiter).count() + 1 >= width;
        if self.cells.iter().any(|cell| cell.lines().skip(1).any(is_whole_row)) {
            return Err("a quotation mark is not closed".into());
        }
        Ok(())
    }

    fn is_empty_from(&self, index: usize) -> bool {
        self.cells.iter().skip(index).all(str::is_empty)
    }
}
