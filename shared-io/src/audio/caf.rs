//! The header of CAF, after Apple's Core Audio Format Specification 1.0. Its numbers are big-endian,
//! and its sizes have 64 bits.
//!
//! ```text
//! "caff" version flags
//! "desc" size …          the rate, the encoding and the channels
//! "data" size …          a count of edits, and the samples, interleaved
//! ```
//!
//! Chunks are read in order up to `data`. A file in a compressed encoding, such as Apple Lossless,
//! is then handed to Symphonia.

use std::fs::File;
use std::io::BufReader;
use std::ops::Range;

use super::chunk::ByteOrder::{BigEndian, LittleEndian};
use super::chunk::{BODY_START_BYTES, BodyStart, ChunkHeader, ChunkId, read_body, skip_body};
use super::compressed;
use super::decoder::{DecodeError, Stream};
use super::pcm::{self, Encoding, PcmFormat};

pub(super) const MAGIC: ChunkId = *b"caff";
const DESCRIPTION_CHUNK: ChunkId = *b"desc";
const DATA_CHUNK: ChunkId = *b"data";

const FILE_HEADER_BYTES: u64 = 8;
const SIZE_BYTES: usize = 8;
const EDIT_COUNT_BYTES: u64 = 4;

/// A size of −1, which says that the samples run to the end of the file.
const SIZE_TO_END: u64 = u64::MAX;

// The fields of desc.
/// An `f64`.
const SAMPLE_RATE_HZ: Range<usize> = 0..8;
const FORMAT_ID: Range<usize> = 8..12;
const FORMAT_FLAGS: Range<usize> = 12..16;
/// The bytes in a packet, which without compression is one frame.
const FRAME_BYTES: Range<usize> = 16..20;
const CHANNELS: Range<usize> = 24..28;

// The bits of the format's flags.
const FLAG_FLOAT: u64 = 1;
const FLAG_LITTLE_ENDIAN: u64 = 2;

pub(super) fn open(mut file: BufReader<File>) -> Result<Stream, DecodeError> {
    skip_body(&mut file, FILE_HEADER_BYTES)?;
    let mut description = [0; BODY_START_BYTES];
    let data_bytes = loop {
        let chunk = ChunkHeader::read::<SIZE_BYTES>(&mut file, BigEndian)?;
        match chunk.id {
            DATA_CHUNK if chunk.body_bytes == SIZE_TO_END => break None,
            DATA_CHUNK => break Some(chunk.body_bytes.saturating_sub(EDIT_COUNT_BYTES)),
            DESCRIPTION_CHUNK => description = read_body(&mut file, chunk.body_bytes)?,
            _ => skip_body(&mut file, chunk.body_bytes)?,
        }
    };
    skip_body(&mut file, EDIT_COUNT_BYTES)?;
    match parse_format(&description) {
        Some(format) => pcm::open(file, format, data_bytes),
        None => compressed::open(file.into_inner()),
    }
}

/// The format of the samples, unless they are compressed.
fn parse_format(description: &BodyStart) -> Option<PcmFormat> {
    let flags = BigEndian.unsigned(&description[FORMAT_FLAGS]);
    let encoding = match &description[FORMAT_ID] {
        b"lpcm" if flags & FLAG_FLOAT != 0 => Encoding::Float,
        b"lpcm" => Encoding::Signed,
        b"alaw" => Encoding::ALaw,
        b"ulaw" => Encoding::MuLaw,
        _ => return None,
    };
    let channels = BigEndian.unsigned(&description[CHANNELS]) as usize;
    let frame_bytes = BigEndian.unsigned(&description[FRAME_BYTES]) as usize;
    let sample_rate_hz = f64::from_bits(BigEndian.unsigned(&description[SAMPLE_RATE_HZ]));
    Some(PcmFormat {
        encoding,
        byte_order: if flags & FLAG_LITTLE_ENDIAN != 0 { LittleEndian } else { BigEndian },
        sample_bytes: frame_bytes.checked_div(channels).unwrap_or(0),
        channels,
        sample_rate_hz: sample_rate_hz.round() as u32,
    })
}
