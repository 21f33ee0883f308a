//! The header of WAV, RF64, Wave64 and big-endian WAV.
//!
//! ```text
//! "RIFF" size "WAVE"     "RIFX" if all is big-endian; "RF64" or "BW64" if it may pass 4 GB
//! "ds64" size …          only in those two: the sizes that do not fit in 32 bits
//! "fmt " size …          the encoding, the channels and the rate
//! "data" size …          the samples, interleaved
//! ```
//!
//! Chunks are read in order up to `data`, and unknown ones are skipped. The size of the whole is
//! ignored, and that of `data` may be one that a recorder never came back to fill in.

mod read;
mod spec;
mod wave64;
mod write;

pub(super) use read::open;
pub(super) use spec::MAGICS;
pub(super) use wave64::{MAGIC as WAVE64_MAGIC, open as open_wave64};
pub(super) use write::WavFormat;
