//! `tierce convert`.

use std::path::PathBuf;

use anyhow::Result;
use tierce_dsp::db_to_gain;
use tierce_dsp::delay::Resampler;
use tierce_io::audio::{Reader, Writer};

use crate::stream::{BLOCK_FRAMES, Progress, check_input};

/// The level that Salvador recommends for the sounds of a scene.
const NORMAL_PEAK_DB: f64 = -3.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// The sound to convert: WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3.
    input: PathBuf,
    /// The WAV file to write.
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The new sample rate in hertz. [default: the input's]
    #[arg(long, value_name = "HZ", value_parser = clap::value_parser!(u32).range(1000..=768_000))]
    rate: Option<u32>,
    /// Brings the highest sample to -3 dBFS.
    #[arg(long)]
    normalize: bool,
    /// Subtracts each channel's mean.
    #[arg(long)]
    remove_dc: bool,
}

/// The options that need to know the whole sound each read it once more, so memory stays constant.
pub fn run(arguments: &Arguments) -> Result<()> {
    let header = Reader::open(&arguments.input)?.header();
    check_input(&arguments.input, header, &arguments.output)?;
    let rate_hz = arguments.rate.unwrap_or(header.sample_rate_hz);
    let mut progress = Progress::new(header.frames, &arguments.output)?;
    let mut writer = Writer::create(&arguments.output, rate_hz, header.channels as u16)?;
    let (mut offsets, mut gain) = (vec![0.0; header.channels], 1.0);
    if arguments.remove_dc {
        let mut sums = vec![0.0; header.channels];
        let frames =
            pass(arguments, header.sample_rate_hz, &offsets, 1.0, &mut progress, |channels| {
                sums.iter_mut().zip(channels).for_each(|(sum, channel)| {
                    *sum += channel.iter().map(|&sample| f64::from(sample)).sum::<f64>()
                });
                Ok(())
            })?;
        offsets = sums.iter().map(|sum| (sum / frames.max(1) as f64) as f32).collect();
    }
    if arguments.normalize {
        let mut peak = 0.0_f32;
        pass(arguments, rate_hz, &offsets, 1.0, &mut progress, |channels| {
            peak = channels.iter().flatten().fold(peak, |peak, sample| peak.max(sample.abs()));
            Ok(())
        })?;
        gain = if peak.is_normal() { db_to_gain(NORMAL_PEAK_DB) as f32 / peak } else { 1.0 };
    }
    let frames = pass(arguments, rate_hz, &offsets, gain, &mut progress, |channels| {
        Ok(writer.write(channels, 0..channels[0].len())?)
    })?;
    progress.warn_if_cut_short(header.frames, frames);
    Ok(writer.finish()?)
}

/// Streams the whole input to `sink` at a rate, and returns how many frames it read.
fn pass(
    arguments: &Arguments,
    rate_hz: u32,
    offsets: &[f32],
    gain: f32,
    progress: &mut Progress,
    mut sink: impl FnMut(&[Vec<f32>]) -> Result<()>,
) -> Result<usize> {
    let mut reader = Reader::open(&arguments.input)?;
    let mut resamplers =
        vec![Resampler::new(reader.header().sample_rate_hz, rate_hz); offsets.len()];
    let (mut inputs, mut outputs, mut done) =
        (vec![vec![0.0; BLOCK_FRAMES]; offsets.len()], vec![Vec::new(); offsets.len()], 0);
    while let frames @ 1.. = reader.read(&mut inputs, BLOCK_FRAMES)? {
        for (((input, output), resampler), offset) in
            inputs.iter_mut().zip(&mut outputs).zip(&mut resamplers).zip(offsets)
        {
            input.iter_mut().for_each(|sample| {
                *sample = if sample.is_finite() { (*sample - offset) * gain } else { 0.0 }
            });
            resampler.push(&input[..frames], output);
        }
        sink(&outputs)?;
        outputs.iter_mut().for_each(Vec::clear);
        done += frames;
        progress.reach(done, None)?;
    }
    resamplers
        .into_iter()
        .zip(&mut outputs)
        .for_each(|(resampler, output)| resampler.finish(output));
    sink(&outputs)?;
    Ok(done)
}
