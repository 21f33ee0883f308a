//! The sound file that a command writes.

use std::path::PathBuf;

use anyhow::Result;
use tierce_io::audio::{Depth, FileFormat, Writer};
use tierce_plugin::OutputKind;

use crate::parse;

/// The options of a command that writes sound.
#[derive(clap::Args)]
pub struct SoundOptions {
    /// The file to write: WAV, or FLAC if its name ends in .flac.
    #[arg(short, long, value_name = "FILE", value_parser = parse::sound_path())]
    pub output: PathBuf,
    /// Whole numbers of so many bits, with dither; or 32-bit floating point. [default: float; 24 for FLAC]
    #[arg(long, value_parser = ["16", "24", "32", "float"])]
    bits: Option<String>,
    /// Rounds to --bits without dither, so that a sound that already fits is copied exactly.
    #[arg(long, requires = "bits")]
    no_dither: bool,
}

impl SoundOptions {
    pub fn create_writer(
        &self,
        sample_rate_hz: u32,
        channels: usize,
        kind: OutputKind,
    ) -> Result<Writer> {
        let mut format = FileFormat::default();
        format.is_flac =
            self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("flac"));
        format.is_surround = kind == OutputKind::Surround;
        let default_bits = if format.is_flac { "24" } else { "float" };
        let depth = match self.bits.as_deref().unwrap_or(default_bits).parse() {
            Ok(bits) => Depth::Integer { bits, dithered: !self.no_dither },
            // "float" is the only value that is no number.
            Err(_) => Depth::Float,
        };
        Ok(Writer::create_as(format, &self.output, sample_rate_hz, channels as u16, depth)?)
    }
}
