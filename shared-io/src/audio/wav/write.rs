//! Making a WAV file's header.
//!
//! Its length does not depend on the amount of sound, so that it can be written again over itself
//! once that is known. A small file keeps the room for RF64's `ds64` as `JUNK`, which readers skip.

use std::ops::Range;

use super::spec::{self, CHUNK_HEADER_BYTES, SIZE_NOT_GIVEN, ds64, fmt};
use crate::audio::chunk::ChunkId;

/// How the samples of a file that is being written are stored.
pub struct WavFormat {
    pub sample_rate_hz: u32,
    pub channels: u16,
    pub sample_bytes: usize,
    pub is_float: bool,
    pub is_surround: bool,
}

impl WavFormat {
    /// All that comes before `data_bytes` of samples.
    pub fn header(&self, data_bytes: u64) -> Vec<u8> {
        let format_body = self.format_body();
        // The size of the whole counts all that follows it: the form type and three chunks.
        let bytes_before_samples =
            spec::WAVE.len() + 3 * CHUNK_HEADER_BYTES + ds64::BODY_BYTES + format_body.len();
        let riff_bytes = bytes_before_samples as u64 + data_bytes.next_multiple_of(2);
        let is_rf64 = riff_bytes >= u64::from(SIZE_NOT_GIVEN);
        let size_field = |bytes: u64| if is_rf64 { SIZE_NOT_GIVEN } else { bytes as u32 };

        let mut ds64_body = [0; ds64::BODY_BYTES];
        set_field(&mut ds64_body, ds64::RIFF_BYTES, riff_bytes);
        set_field(&mut ds64_body, ds64::DATA_BYTES, data_bytes);
        set_field(&mut ds64_body, ds64::FRAMES, data_bytes / self.frame_bytes());

        let magic = if is_rf64 { spec::RF64 } else { spec::RIFF };
        let ds64_id = if is_rf64 { spec::DS64_CHUNK } else { spec::JUNK_CHUNK };
        let mut header = Vec::new();
        push_chunk_header(&mut header, magic, size_field(riff_bytes));
        header.extend(spec::WAVE);
        push_chunk_header(&mut header, ds64_id, ds64_body.len() as u32);
        header.extend(ds64_body);
        push_chunk_header(&mut header, spec::FORMAT_CHUNK, format_body.len() as u32);
        header.extend(format_body);
        push_chunk_header(&mut header, spec::DATA_CHUNK, size_field(data_bytes));
        header
    }

    fn format_body(&self) -> Vec<u8> {
        let sample_rate_hz = u64::from(self.sample_rate_hz);
        let sample_bits = 8 * self.sample_bytes as u64;
        let tag = if self.is_float { spec::TAG_FLOAT } else { spec::TAG_PCM };

        let mut body = vec![0; fmt::PLAIN_BODY_BYTES];
        set_field(&mut body, fmt::CHANNELS, self.channels.into());
        set_field(&mut body, fmt::SAMPLE_RATE_HZ, sample_rate_hz);
        set_field(&mut body, fmt::BYTES_PER_SECOND, sample_rate_hz * self.frame_bytes());
        set_field(&mut body, fmt::FRAME_BYTES, self.frame_bytes());
        set_field(&mut body, fmt::SAMPLE_BITS, sample_bits);

        // The oldest programs know only the plain form, and know it only for such files.
        if !self.is_float && self.channels <= 2 && sample_bits <= 24 {
            set_field(&mut body, fmt::FORMAT_TAG, tag);
            return body;
        }
        body.resize(fmt::EXTENSIBLE_BODY_BYTES, 0);
        let extension_bytes = fmt::EXTENSIBLE_BODY_BYTES - fmt::EXTENSION_BYTES.end;
        set_field(&mut body, fmt::FORMAT_TAG, spec::TAG_EXTENSIBLE);
        set_field(&mut body, fmt::EXTENSION_BYTES, extension_bytes as u64);
        set_field(&mut body, fmt::VALID_BITS, sample_bits);
        set_field(&mut body, fmt::CHANNEL_MASK, self.channel_mask());
        set_field(&mut body, fmt::GUID_TAG, tag);
        body[fmt::GUID_TAIL].copy_from_slice(&spec::ENCODING_GUID_TAIL);
        body
    }

    fn frame_bytes(&self) -> u64 {
        self.sample_bytes as u64 * u64::from(self.channels)
    }

    /// An array's channels get no positions, lest a player take speaker 4 for a subwoofer.
    pub fn channel_mask(&self) -> u64 {
        match self.channels {
            1 => spec::FRONT_CENTRE,
            2 => spec::FRONT_LEFT | spec::FRONT_RIGHT,
            6 if self.is_surround => spec::FIVE_POINT_ONE,
            8 if self.is_surround => spec::SEVEN_POINT_ONE,
            _ => 0,
        }
    }
}

fn push_chunk_header(header: &mut Vec<u8>, id: ChunkId, size: u32) {
    header.extend(id);
    header.extend(size.to_le_bytes());
}

/// Stores as many of the low bytes of `value` as the field has, little-endian.
fn set_field(body: &mut [u8], field: Range<usize>, value: u64) {
    let field_bytes = field.len();
    body[field].copy_from_slice(&value.to_le_bytes()[..field_bytes]);
}
