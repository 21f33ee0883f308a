//! The header of AIFF and AIFF-C, after Apple's Audio Interchange File Format 1.3 and its AIFF-C
//! extension. Its numbers are big-endian.
//!
//! ```text
//! "FORM" size "AIFF"     "AIFC" if COMM names an encoding
//! "COMM" size …          the channels, the length, the bits and the rate
//! "SSND" size …          an offset, a block size, and the samples, interleaved
//! ```
//!
//! The two chunks come in either order. So chunks are read until both have been seen, and then the
//! reader goes back to the samples.

use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom};
use std::ops::Range;

use super::chunk::ByteOrder::{BigEndian, LittleEndian};
use super::chunk::{BodyStart, ChunkHeader, ChunkId, read_array, read_body};
use super::decoder::{DecodeError, Stream};
use super::pcm::{self, Encoding, PcmFormat};

pub(super) const MAGIC: ChunkId = *b"FORM";
const AIFF_C_FORM_TYPE: ChunkId = *b"AIFC";
const COMMON_CHUNK: ChunkId = *b"COMM";
const SOUND_CHUNK: ChunkId = *b"SSND";
const SIZE_BYTES: usize = 4;

// The fields of COMM.
const CHANNELS: Range<usize> = 0..2;
const FRAMES: Range<usize> = 2..6;
const SAMPLE_BITS: Range<usize> = 6..8;
const RATE_EXPONENT: Range<usize> = 8..10;
const RATE_MANTISSA: Range<usize> = 10..18;
/// Only in AIFF-C.
const COMPRESSION_TYPE: Range<usize> = 18..22;

/// The first field of SSND: how many unused bytes lie between its fields and its samples.
const SAMPLES_OFFSET: Range<usize> = 0..4;
/// That field and the block size.
const SOUND_FIELDS_BYTES: u64 = 8;

// The rate is an IEEE 754 extended number of 80 bits: mantissa · 2^(exponent − 16383 − 63).
const EXPONENT_BIAS: i32 = 16_383;
const MANTISSA_FRACTION_BITS: i32 = 63;

/// Where SSND's samples are.
#[derive(Clone, Copy)]
struct SampleData {
    file_offset: u64,
    /// None if the chunk's size is too small to be true.
    bytes: Option<u64>,
}

pub(super) fn open(mut file: BufReader<File>) -> Result<Stream, DecodeError> {
    // The size of the whole is ignored.
    ChunkHeader::read::<SIZE_BYTES>(&mut file, BigEndian)?;
    let form_type: ChunkId = read_array(&mut file)?;
    let (common, sample_data) = find_chunks(&mut file)?;
    let format = parse_format(&common, form_type == AIFF_C_FORM_TYPE)?;

    // A writer that was streaming has left the number of frames at 0.
    let frames = BigEndian.unsigned(&common[FRAMES]);
    let frame_bytes = (format.channels * format.sample_bytes) as u64;
    let data_bytes = if frames > 0 { Some(frames * frame_bytes) } else { sample_data.bytes };
    file.seek(SeekFrom::Start(sample_data.file_offset))?;
    pcm::open(file, format, data_bytes)
}

/// Returns the body of COMM, and where the samples are.
fn find_chunks(file: &mut BufReader<File>) -> Result<(BodyStart, SampleData), DecodeError> {
    let mut common = None;
    let mut sample_data = None;
    loop {
        let chunk = ChunkHeader::read::<SIZE_BYTES>(file, BigEndian)?;
        let body_offset = file.stream_position()?;
        let body = read_body(file, chunk.padded_body_bytes())?;
        match chunk.id {
            COMMON_CHUNK => common = Some(body),
            SOUND_CHUNK => {
                let skipped_bytes = SOUND_FIELDS_BYTES + BigEndian.unsigned(&body[SAMPLES_OFFSET]);
                sample_data = Some(SampleData {
                    file_offset: body_offset + skipped_bytes,
                    bytes: chunk.body_bytes.checked_sub(skipped_bytes),
                });
            }
            _ => {}
        }
        if let Some(common) = common
            && let Some(sample_data) = sample_data
        {
            return Ok((common, sample_data));
        }
    }
}

fn parse_format(common: &BodyStart, is_aiff_c: bool) -> Result<PcmFormat, DecodeError> {
    let compression =
        if is_aiff_c { common[COMPRESSION_TYPE].to_ascii_lowercase() } else { b"none".to_vec() };
    let declared_bytes = BigEndian.unsigned(&common[SAMPLE_BITS]).div_ceil(8) as usize;
    // Most of these names are QuickTime's. One that is spelt backwards means little-endian.
    let (encoding, sample_bytes, byte_order) = match compression.as_slice() {
        b"none" | b"twos" => (Encoding::Signed, declared_bytes, BigEndian),
        b"sowt" => (Encoding::Signed, declared_bytes, LittleEndian),
        b"in24" => (Encoding::Signed, 3, BigEndian),
        b"42ni" | b"42n1" => (Encoding::Signed, 3, LittleEndian),
        b"in32" => (Encoding::Signed, 4, BigEndian),
        b"23ni" => (Encoding::Signed, 4, LittleEndian),
        b"raw " => (Encoding::Unsigned, 1, BigEndian),
        b"fl32" => (Encoding::Float, 4, BigEndian),
        b"fl64" => (Encoding::Float, 8, BigEndian),
        b"alaw" => (Encoding::ALaw, 1, BigEndian),
        b"ulaw" => (Encoding::MuLaw, 1, BigEndian),
        name => {
            return Err(format!("AIFF encoding {} is not supported", name.escape_ascii()).into());
        }
    };
    Ok(PcmFormat {
        encoding,
        byte_order,
        sample_bytes,
        channels: BigEndian.unsigned(&common[CHANNELS]) as usize,
        sample_rate_hz: sample_rate_hz(common).round() as u32,
    })
}

fn sample_rate_hz(common: &BodyStart) -> f64 {
    let exponent = BigEndian.unsigned(&common[RATE_EXPONENT]) as i32;
    let mantissa = BigEndian.unsigned(&common[RATE_MANTISSA]) as f64;
    mantissa * 2_f64.powi(exponent - EXPONENT_BIAS - MANTISSA_FRACTION_BITS)
}
