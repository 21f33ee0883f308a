//! Text files, numbers and names as people type them.

mod ascii;
mod file;
mod names;
mod note;
mod number;
mod separators;
pub(crate) mod units;

pub use file::read;
pub use names::{UnknownName, find, same_name, switch};
pub use note::{key_of_note, note_name};
pub use number::leading_number;

pub(crate) use ascii::{char_to_ascii, to_ascii};
pub(crate) use file::read_with_limit;
pub(crate) use names::normalized_name;
pub(crate) use number::starts_with_number;
pub(crate) use separators::{DecimalSeparators, THOUSANDS_FACTOR};
