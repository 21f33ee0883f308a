//! `tierce convert`.

use std::path::PathBuf;

use anyhow::Result;
use tierce_io::audio::Reader;
use tierce_plugin::OutputKind;

use crate::conversion::Conversion;
use crate::overwrite::protect_input;
use crate::parse;
use crate::progress::Progress;
use crate::sound_options::SoundOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// The sound to convert: WAV, Wave64, AIFF, CAF, FLAC, Ogg Vorbis, Opus, MP3 or M4A.
    input: PathBuf,
    #[command(flatten)]
    file: SoundOptions,
    /// The new sample rate in hertz. [default: the input's]
    #[arg(long, value_name = "HZ", value_parser = parse::whole_hertz(1000..=768_000))]
    rate: Option<u32>,
    /// Brings the highest sample to -3 dBFS.
    #[arg(long)]
    normalize: bool,
    /// Subtracts each channel's mean.
    #[arg(long)]
    remove_dc: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let header = Reader::open(&arguments.input)?.header();
    protect_input(&arguments.input, &arguments.file.output)?;
    let rate_hz = arguments.rate.unwrap_or(header.sample_rate_hz);
    let progress = Progress::new(header.frames, &arguments.file.output)?;
    let mut writer = arguments.file.create_writer(rate_hz, header.channels, OutputKind::Plain)?;

    let mut conversion = Conversion::new(&arguments.input, rate_hz);
    if arguments.remove_dc {
        conversion.remove_dc(&progress)?;
    }
    if arguments.normalize {
        conversion.normalize(&progress)?;
    }
    let summary = conversion.stream(&progress, |channels| {
        writer.write(channels, 0..channels[0].len())?;
        Ok(())
    })?;
    progress.warn(summary.warning);
    progress.warn(writer.finish()?);
    Ok(())
}
