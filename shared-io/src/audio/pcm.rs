//! Uncompressed samples, in any container: frame after frame, each with a sample for every channel.

use std::fs::File;
use std::io::{BufReader, Read, Take};

use super::chunk::ByteOrder;
use super::decoder::{DecodeError, Decoder, Header, Stream};
use super::g711::{decode_a_law, decode_mu_law};

/// How many samples are decoded at a time: a trade of memory against calls to the system.
const BLOCK_SAMPLES: usize = 8192;

// The full scale of a signed integer of n bits is 2^(n − 1).
const FULL_SCALE_8: f32 = (1_u64 << 7) as f32;
const FULL_SCALE_16: f32 = (1_u64 << 15) as f32;
const FULL_SCALE_32: f32 = (1_u64 << 31) as f32;
const FULL_SCALE_64: f32 = (1_u64 << 63) as f32;

/// What a sample's bytes mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// An integer in two's complement.
    Signed,
    /// An integer in which half the range is silence.
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

/// How a file's samples are stored.
pub(super) struct PcmFormat {
    pub encoding: Encoding,
    pub byte_order: ByteOrder,
    pub sample_bytes: usize,
    pub channels: usize,
    pub sample_rate_hz: u32,
}

/// Gives the value of a sample whose bytes are at the top of a 64-bit word. There, signed integers
/// of every size have the same sign bit and the same full scale.
type WordToSample = fn(u64) -> f32;

struct PcmDecoder {
    data: Take<BufReader<File>>,
    format: PcmFormat,
    word_to_sample: WordToSample,
}

/// Decodes the samples that follow in `file`: `data_bytes` of them, or else all.
pub(super) fn open(
    file: BufReader<File>,
    format: PcmFormat,
    data_bytes: Option<u64>,
) -> Result<Stream, DecodeError> {
    let PcmFormat { encoding, sample_bytes, channels, sample_rate_hz, .. } = format;
    let word_to_sample: WordToSample = match (encoding, sample_bytes) {
        (Encoding::Unsigned, 1) => |word| f32::from(top_byte(word)) / FULL_SCALE_8 - 1.0,
        (Encoding::Signed, 1..=8) => |word| word as i64 as f32 / FULL_SCALE_64,
        (Encoding::Float, 4) => |word| f32::from_bits((word >> 32) as u32),
        (Encoding::Float, 8) => |word| f64::from_bits(word) as f32,
        (Encoding::ALaw, 1) => |word| decode_a_law(top_byte(word)),
        (Encoding::MuLaw, 1) => |word| decode_mu_law(top_byte(word)),
        _ => return Err(format!("its samples cannot have {sample_bytes} bytes").into()),
    };
    let frame_bytes = (sample_bytes * channels) as u64;
    let frames = data_bytes.and_then(|bytes| bytes.checked_div(frame_bytes));
    let data = file.take(data_bytes.unwrap_or(u64::MAX));
    Ok(Stream {
        is_b_format: false,
        header: Header { sample_rate_hz, channels, frames },
        decoder: Box::new(PcmDecoder { data, format, word_to_sample }),
    })
}

fn top_byte(word: u64) -> u8 {
    (word >> 56) as u8
}

impl Decoder for PcmDecoder {
    fn decode(&mut self, samples: &mut Vec<f32>) -> Result<bool, DecodeError> {
        let PcmFormat { encoding, byte_order, sample_bytes, .. } = self.format;
        let block_bytes = BLOCK_SAMPLES * sample_bytes;
        let mut bytes = Vec::with_capacity(block_bytes);
        self.data.by_ref().take(block_bytes as u64).read_to_end(&mut bytes)?;
        // The three usual formats have separate loops, which vectorise.
        match (encoding, sample_bytes, byte_order) {
            (Encoding::Signed, 2, ByteOrder::LittleEndian) => {
                append_samples(samples, &bytes, |sample| {
                    f32::from(i16::from_le_bytes(sample)) / FULL_SCALE_16
                });
            }
            (Encoding::Signed, 3, ByteOrder::LittleEndian) => {
                append_samples(samples, &bytes, |[low, middle, high]| {
                    i32::from_le_bytes([0, low, middle, high]) as f32 / FULL_SCALE_32
                });
            }
            (Encoding::Float, 4, ByteOrder::LittleEndian) => {
                append_samples(samples, &bytes, f32::from_le_bytes);
            }
            _ => {
                let shift_to_top = 64 - 8 * sample_bytes;
                let to_word = |sample: &[u8]| byte_order.unsigned(sample) << shift_to_top;
                let words = bytes.chunks_exact(sample_bytes).map(to_word);
                samples.extend(words.map(self.word_to_sample));
            }
        }
        Ok(!bytes.is_empty())
    }
}

/// Converts `bytes`, of which each sample has `N`.
fn append_samples<const N: usize>(
    samples: &mut Vec<f32>,
    bytes: &[u8],
    convert: impl Fn([u8; N]) -> f32,
) {
    let (stored_samples, _) = bytes.as_chunks();
    samples.extend(stored_samples.iter().map(|&sample| convert(sample)));
}
