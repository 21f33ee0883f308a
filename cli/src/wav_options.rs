//! The WAV file that a command writes.

use std::path::PathBuf;

use anyhow::Result;
use tierce_io::audio::{Depth, Writer};

use crate::parse;

/// The options of a command that writes sound.
#[derive(clap::Args)]
pub struct WavOptions {
    /// The WAV file to write.
    #[arg(short, long, value_name = "FILE", value_parser = parse::wav_path())]
    pub output: PathBuf,
    /// Whole numbers of so many bits, with dither; or 32-bit floating point.
    #[arg(long, default_value = "float", value_parser = ["16", "24", "32", "float"])]
    bits: String,
    /// Rounds to --bits without dither, so that a sound that already fits is copied exactly.
    #[arg(long, requires = "bits")]
    no_dither: bool,
}

impl WavOptions {
    pub fn create_writer(&self, sample_rate_hz: u32, channels: usize) -> Result<Writer> {
        let depth = match self.bits.parse() {
            Ok(bits) => Depth::Integer { bits, dithered: !self.no_dither },
            // "float" is the only value that is no number.
            Err(_) => Depth::Float,
        };
        Ok(Writer::create(&self.output, sample_rate_hz, channels as u16, depth)?)
    }
}
