//! Sound files, streamed.
//!
//! [`Reader`] tells the format by a file's first bytes, and gets a decoder from its module:
//!
//! ```text
//! RIFF, RIFX, RF64, BW64 ─▶ wav  ─┐
//! riff (Wave64)          ─▶ wav  ─┤
//! FORM                   ─▶ aiff ─┼─▶ pcm
//! caff                   ─▶ caf  ─┘   (or compressed, for another encoding in CAF)
//! OggS, beyond stereo    ─▶ vorbis
//! anything else          ─▶ compressed, with opus, and mp4 and trim for the true ends
//! ```
//!
//! Symphonia, which `compressed` uses, refuses a speaker array's many channels, RF64, big-endian WAV
//! and files that were cut short. That is why WAV, AIFF and CAF are read here.
//!
//! [`Writer`] writes WAV and FLAC.

mod aiff;
mod caf;
mod chunk;
mod compressed;
mod decoder;
mod flac;
mod g711;
mod mp4;
mod opus;
mod pcm;
mod quantiser;
mod reader;
mod refusal;
mod trim;
mod vorbis;
mod wav;
mod writer;

pub use decoder::Header;
pub use reader::Reader;
pub use writer::{Depth, FileFormat, Writer};

/// The extensions of the sound files that are read. It is the content that decides how.
pub const EXTENSIONS: &[&str] = &[
    "wav", "bwf", "rf64", "w64", "amb", "aif", "aiff", "aifc", "caf", "flac", "ogg", "oga", "opus",
    "mp3", "m4a", "mp4", "mov", "aac",
];
