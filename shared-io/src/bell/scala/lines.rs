//! Reading a Scala file's values, line by line.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use crate::error::TextError;
use crate::text::leading_number;

/// The most pitches in a scale, and the most keys in a map's pattern.
pub(super) const MAX_ENTRIES: i32 = 10_000;

const COMMENT_START: char = '!';

/// How much of a bad line a message quotes.
const QUOTED_CHARS: usize = 60;

#[derive(Clone, Copy)]
struct Line<'a> {
    /// In the whole file, from 1.
    number: usize,
    /// Trimmed, and perhaps empty.
    text: &'a str,
}

/// The lines of a file that are not comments.
pub(super) struct Lines<'a> {
    unread: VecDeque<Line<'a>>,
    /// The number of the last line that was read.
    current_number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut unread = VecDeque::new();
        for (index, line) in text.lines().enumerate() {
            let text = line.trim();
            if !text.starts_with(COMMENT_START) {
                unread.push_back(Line { number: index + 1, text });
            }
        }
        Self { unread, current_number: 1 }
    }

    /// An error on the last line that was read.
    pub fn error(&self, cause: impl Into<String>) -> TextError {
        TextError::at_line(self.current_number, cause)
    }

    /// Passes a scale's description, which may be empty or come after empty lines.
    pub fn skip_description(&mut self) {
        let Some(index) = self.unread.iter().position(|line| !line.text.is_empty()) else { return };
        // If the number of pitches follows an empty line, then that was the description.
        let is_description_empty = index > 0 && is_bare_count(self.unread[index].text);
        if !is_description_empty {
            self.next_filled();
        }
    }

    /// Reads the next line that is not empty.
    fn next_filled(&mut self) -> Option<&'a str> {
        while let Some(line) = self.unread.pop_front() {
            if !line.text.is_empty() {
                self.current_number = line.number;
                return Some(line.text);
            }
        }
        None
    }

    /// Reads the next value. Messages say that it should be `expected`.
    pub fn value<T>(
        &mut self,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, TextError> {
        let Some(text) = self.next_filled() else {
            return Err(self.error(format!("the file ends before {expected}")));
        };
        parse(text)
            .ok_or_else(|| self.error(format!("\"{text:.QUOTED_CHARS$}\" is not {expected}")))
    }

    /// Reads the next value, which messages call `name`, as an integer within `range`.
    pub fn integer(&mut self, name: &str, range: RangeInclusive<i32>) -> Result<i32, TextError> {
        let expected = format!("{name}, a whole number from {} to {}", range.start(), range.end());
        self.value(&expected, |text| parse_integer(text, &range))
    }

    /// Reads `count` values. Messages call them `plural_name`, and each of them `expected`.
    pub fn list<T>(
        &mut self,
        count: i32,
        plural_name: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<T>, TextError> {
        let listed = self.values_left();
        if listed < count as usize {
            let cause = format!("the file declares {count} {plural_name}, but lists {listed}");
            return Err(TextError::at_line(self.line_of_missing_value(), cause));
        }
        (0..count).map(|_| self.value(expected, &parse)).collect()
    }

    pub fn values_left(&self) -> usize {
        self.unread.iter().filter(|line| !line.text.is_empty()).count()
    }

    /// Whether an empty line stands between two of the values that are left.
    pub fn has_gap(&self) -> bool {
        let from_first = self.unread.iter().skip_while(|line| line.text.is_empty());
        from_first.skip_while(|line| !line.text.is_empty()).any(|line| !line.text.is_empty())
    }

    /// Where a value is most likely missing: on an empty line before a value, or else at the end.
    fn line_of_missing_value(&self) -> usize {
        for (line, next_line) in self.unread.iter().zip(self.unread.iter().skip(1)) {
            if line.text.is_empty() && !next_line.text.is_empty() {
                return line.number;
            }
        }
        self.unread.back().map_or(self.current_number, |line| line.number)
    }
}

/// Whether `text` is a count, with nothing after it but perhaps a comment.
fn is_bare_count(text: &str) -> bool {
    let before_comment = text.split(COMMENT_START).next().unwrap_or_default();
    before_comment.trim().parse::<u32>().is_ok()
}

/// The integer that `text` starts with, if it is in `range` and is not the numerator of a ratio.
pub(super) fn parse_integer(text: &str, range: &RangeInclusive<i32>) -> Option<i32> {
    let (number, suffix) = leading_number(text, false)?;
    let integer = number as i32;
    let is_integer = f64::from(integer) == number && !suffix.starts_with('/');
    if is_integer && range.contains(&integer) { Some(integer) } else { None }
}
