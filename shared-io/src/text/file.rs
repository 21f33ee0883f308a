//! Reading a text file in whichever encoding an editor or a spreadsheet saved it.
//!
//! A UTF-16 byte-order mark decides the encoding. Without one, the zero bytes show whether the file
//! is UTF-16, and in which byte order. Any other file is UTF-8, Windows-1252, or a mixture of them.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::FileError;
use crate::files::{MEGABYTE, read_bytes};

/// The largest text file: far above any real one.
const MAX_BYTES: u64 = 4 * MEGABYTE;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Control-Z, with which DOS programs end a text file.
const DOS_END_OF_FILE: char = '\u{1a}';

/// Reads a text file in UTF-8, UTF-16 or Windows-1252, and ends each of its lines with `\n`.
pub fn read(path: &Path) -> Result<String, FileError> {
    read_with_limit(path, MAX_BYTES, "a text file")
}

/// Like [`read`], for a `kind` of file that has another limit on its size.
pub(crate) fn read_with_limit(
    path: &Path,
    max_bytes: u64,
    kind: &str,
) -> Result<String, FileError> {
    let decoded = decode(&read_bytes(path, max_bytes, kind)?);
    let text = decoded.trim_start_matches(BYTE_ORDER_MARK);
    let text = text.trim_end_matches(['\0', DOS_END_OF_FILE]);
    if text.contains('\0') {
        return Err(FileError::new(path, "it is not text in UTF-8, UTF-16 or Windows-1252"));
    }
    // CR CR LF is what Windows makes of CR LF that is written in text mode.
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode(bytes: &[u8]) -> String {
    let Some(encoding) = detect_utf_16(bytes) else { return decode_8_bit(bytes) };
    let (text, ..) = encoding.decode(bytes);
    text.into_owned()
}

/// The kind of UTF-16 that `bytes` are in, if any.
fn detect_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes)
        && marked != UTF_8
    {
        return Some(marked);
    }
    // In UTF-16, the high byte of every digit and line end is 0. One more zero on either side
    // proves nothing, since an 8-bit file may end in zeros.
    let count_zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    let zeros_at_even = count_zeros(0);
    let zeros_at_odd = count_zeros(1);
    if zeros_at_odd > zeros_at_even + 1 {
        Some(UTF_16LE)
    } else if zeros_at_even > zeros_at_odd + 1 {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Decodes UTF-8, and any invalid bytes in it as Windows-1252. If most of the bytes beyond ASCII
/// are invalid, the others are taken to be valid by chance, and all are Windows-1252.
fn decode_8_bit(bytes: &[u8]) -> String {
    let invalid_bytes: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let non_ascii_bytes = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    if 2 * invalid_bytes > non_ascii_bytes {
        let unmarked = bytes.strip_prefix(BYTE_ORDER_MARK.as_bytes()).unwrap_or(bytes);
        return decode_windows_1252(unmarked);
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &decode_windows_1252(chunk.invalid());
    }
    text
}

fn decode_windows_1252(bytes: &[u8]) -> String {
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    text.into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stray_byte_leaves_the_rest_of_utf_8_alone() {
        assert_eq!(decode_8_bit(b"90\xc2\xb0 caf\xe9"), "90° café");
        assert_eq!(decode_8_bit(b"\xc3\xa9 \x96\xb0\xe9"), "Ã© –°é");
    }
}
