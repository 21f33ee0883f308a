//! WAV's IDs, offsets and codes.
//!
//! RIFF, RIFX and the `fmt ` chunk are from Microsoft and IBM's Multimedia Programming Interface and
//! Data Specifications 1.0, and the chunk's extension is Microsoft's `WAVEFORMATEXTENSIBLE`. RF64
//! and `ds64` are from EBU Tech 3306, and BW64 from ITU-R BS.2088.

use std::ops::Range;

use crate::audio::chunk::{ChunkId, ID_BYTES};

pub const RIFF: ChunkId = *b"RIFF";
pub const RIFX: ChunkId = *b"RIFX";
pub const RF64: ChunkId = *b"RF64";
pub const BW64: ChunkId = *b"BW64";

/// What a file may start with.
pub const MAGICS: [ChunkId; 4] = [RIFF, RIFX, RF64, BW64];

/// The form type, which follows the magic and the size of the whole.
pub const WAVE: ChunkId = *b"WAVE";

pub const DS64_CHUNK: ChunkId = *b"ds64";
pub const FORMAT_CHUNK: ChunkId = *b"fmt ";
pub const DATA_CHUNK: ChunkId = *b"data";
pub const JUNK_CHUNK: ChunkId = *b"JUNK";

pub const SIZE_BYTES: usize = 4;
pub const CHUNK_HEADER_BYTES: usize = ID_BYTES + SIZE_BYTES;

/// In place of a size: the true one is in `ds64`, or a streaming recorder never knew it.
pub const SIZE_NOT_GIVEN: u32 = u32::MAX;

/// The fields of `ds64`. They are followed by the length of a table of other chunks' sizes.
pub mod ds64 {
    use super::Range;

    pub const RIFF_BYTES: Range<usize> = 0..8;
    pub const DATA_BYTES: Range<usize> = 8..16;
    pub const FRAMES: Range<usize> = 16..24;

    /// The size of the body, with an empty table.
    pub const BODY_BYTES: usize = 28;
}

/// The fields of `fmt `.
pub mod fmt {
    use super::Range;

    pub const FORMAT_TAG: Range<usize> = 0..2;
    pub const CHANNELS: Range<usize> = 2..4;
    pub const SAMPLE_RATE_HZ: Range<usize> = 4..8;
    pub const BYTES_PER_SECOND: Range<usize> = 8..12;
    /// The specification's "block align".
    pub const FRAME_BYTES: Range<usize> = 12..14;
    pub const SAMPLE_BITS: Range<usize> = 14..16;
    pub const PLAIN_BODY_BYTES: usize = 16;

    // The extension, which is there if the tag is `TAG_EXTENSIBLE`.
    /// How many bytes follow this field.
    pub const EXTENSION_BYTES: Range<usize> = 16..18;
    pub const VALID_BITS: Range<usize> = 18..20;
    pub const CHANNEL_MASK: Range<usize> = 20..24;
    /// The encoding is named by a GUID, whose first field is the plain form's tag.
    pub const GUID_TAG: Range<usize> = 24..28;
    pub const GUID_TAIL: Range<usize> = 28..40;
    pub const EXTENSIBLE_BODY_BYTES: usize = 40;
}

pub const TAG_PCM: u64 = 1;
pub const TAG_FLOAT: u64 = 3;
pub const TAG_A_LAW: u64 = 6;
pub const TAG_MU_LAW: u64 = 7;
pub const TAG_EXTENSIBLE: u64 = 0xFFFE;

/// The common encodings that are not read.
pub const UNREAD_TAGS: [(u64, &str); 4] =
    [(2, "ADPCM"), (0x11, "IMA ADPCM"), (0x31, "GSM"), (0x55, "MP3 inside")];

/// What follows the tag in the GUID `xxxxxxxx-0000-0010-8000-00AA00389B71`, as it is stored.
pub const ENCODING_GUID_TAIL: [u8; 12] = [0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

/// The same in `xxxxxxxx-0721-11D3-8644-C8C1CA000000`, with which an `.amb` file names its encoding.
pub const B_FORMAT_GUID_TAIL: [u8; 12] =
    [0x21, 7, 0xD3, 0x11, 0x86, 0x44, 0xC8, 0xC1, 0xCA, 0, 0, 0];

// The bits of the channel mask.
pub const FRONT_LEFT: u64 = 1;
pub const FRONT_RIGHT: u64 = 2;
pub const FRONT_CENTRE: u64 = 4;
/// The front three, LFE and the back two; and those with the two sides.
pub const FIVE_POINT_ONE: u64 = 0x3F;
pub const SEVEN_POINT_ONE: u64 = 0x63F;
