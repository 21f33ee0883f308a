//! The header of Sony's Wave64, which is WAV with wider chunks.
//!
//! An ID is a GUID of 16 bytes that starts with WAV's four letters. A size has 8 bytes, and counts the
//! ID and itself. Chunks start at multiples of 8 bytes.

use std::fs::File;
use std::io::BufReader;

use super::read::{parse_format, stream_of};
use super::spec::{DATA_CHUNK, FORMAT_CHUNK};
use crate::audio::chunk::ByteOrder::LittleEndian;
use crate::audio::chunk::{BODY_START_BYTES, ChunkId, read_array, read_body, skip_body};
use crate::audio::decoder::{DecodeError, ENDS_IN_HEADER, Stream};

pub const MAGIC: ChunkId = *b"riff";

const GUID_BYTES: usize = 16;
const CHUNK_HEADER_BYTES: usize = GUID_BYTES + 8;
const ALIGNMENT_BYTES: u64 = 8;

/// A program that writes to a pipe leaves a size that is at least this.
const SIZE_NOT_GIVEN: u64 = 1 << 62;

pub fn open(mut file: BufReader<File>) -> Result<Stream, DecodeError> {
    // The whole file's chunk, and the GUID of its form.
    skip_body(&mut file, (CHUNK_HEADER_BYTES + GUID_BYTES) as u64)?;
    let mut format_body = [0; BODY_START_BYTES];
    let data_bytes = loop {
        let header: [u8; CHUNK_HEADER_BYTES] = read_array(&mut file)?;
        let body_bytes =
            LittleEndian.unsigned(&header[GUID_BYTES..]).checked_sub(CHUNK_HEADER_BYTES as u64);
        if header.starts_with(&DATA_CHUNK) {
            // A recorder that crashed leaves no size. All that follows is then read.
            break body_bytes.filter(|bytes| (1..SIZE_NOT_GIVEN).contains(bytes));
        }
        let padded_bytes =
            body_bytes.and_then(|bytes| bytes.checked_next_multiple_of(ALIGNMENT_BYTES));
        let body = read_body(&mut file, padded_bytes.ok_or(ENDS_IN_HEADER)?)?;
        if header.starts_with(&FORMAT_CHUNK) {
            format_body = body;
        }
    };
    stream_of(file, parse_format(&format_body, LittleEndian)?, &format_body, data_bytes)
}
