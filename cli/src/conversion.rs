//! A sound file, streamed at another rate and prepared as Salvador recommends (his section 4).
//!
//! ```text
//! file ─► silence NaN and huge samples ─► mix to mono ─► − DC offset ─► × gain ─► resample ─►
//!   ▲ starts again, if it is looped       (if asked)
//! ```

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tierce_dsp::db_to_gain;
use tierce_dsp::delay::Resampler;
use tierce_io::audio::Reader;

use crate::progress::Progress;

/// The peak of a normalized sound, which is Salvador's.
const NORMALIZED_PEAK_DB: f64 = -3.0;

/// The most frames that are read at once: an empirical balance of overhead against memory.
const MAX_READ_FRAMES: usize = 4096;

/// The most samples that one read should give, over all channels: 16 MiB of them.
const MAX_OUTPUT_SAMPLES: usize = 1 << 22;

/// Beyond this a sample counts as silence, like NaN, because a sum of such samples could overflow.
const LARGEST_SAMPLE: f32 = 1e30;

/// What is to be made of a file.
#[derive(Clone)]
pub struct Conversion {
    path: PathBuf,
    /// The sample rate of the result.
    rate_hz: u32,
    /// Whether the channels are mixed to one.
    mono: bool,
    /// What is subtracted from each channel. Empty for nothing.
    dc_offsets: Vec<f32>,
    gain: f32,
}

impl Conversion {
    /// The file at `path`, with all its channels, at `rate_hz`.
    pub fn new(path: &Path, rate_hz: u32) -> Self {
        Self { path: path.to_owned(), rate_hz, mono: false, dc_offsets: Vec::new(), gain: 1.0 }
    }

    /// The same, mixed to one channel.
    pub fn mono(path: &Path, rate_hz: u32) -> Self {
        Self { mono: true, ..Self::new(path, rate_hz) }
    }

    /// Has each channel's mean subtracted. It reads the file through, so that memory stays constant.
    pub fn remove_dc(&mut self, progress: &Progress) -> Result<()> {
        let file_rate_hz = Reader::open(&self.path)?.header().sample_rate_hz;
        let unresampled = Self { rate_hz: file_rate_hz, ..self.clone() };
        let mut sums = Vec::new();
        let summary = unresampled.stream(progress, |channels| {
            sums.resize(channels.len(), 0.0);
            for (sum, channel) in sums.iter_mut().zip(channels) {
                *sum += channel.iter().map(|&sample| f64::from(sample)).sum::<f64>();
            }
            Ok(())
        })?;
        let frames = summary.frames.max(1) as f64;
        self.dc_offsets = sums.iter().map(|sum| (sum / frames) as f32).collect();
        Ok(())
    }

    /// Brings the result's peak to [`NORMALIZED_PEAK_DB`]. It too reads the file through, and it
    /// must come after [`Self::remove_dc`], which moves the peak.
    pub fn normalize(&mut self, progress: &Progress) -> Result<()> {
        let mut peak = 0.0_f32;
        self.stream(progress, |channels| {
            for sample in channels.iter().flatten() {
                peak = peak.max(sample.abs());
            }
            Ok(())
        })?;
        self.gain =
            if peak.is_normal() { db_to_gain(NORMALIZED_PEAK_DB) as f32 / peak } else { 1.0 };
        Ok(())
    }

    /// Reads a file through for its true length at `rate_hz`, and warns if it was cut short. An
    /// empty file is an error.
    pub fn frames_at(path: &Path, rate_hz: u32, progress: &Progress) -> Result<usize> {
        let file_rate_hz = Reader::open(path)?.header().sample_rate_hz;
        let summary = Self::mono(path, file_rate_hz).stream(progress, |_| Ok(()))?;
        ensure!(summary.frames > 0, "{}: it is empty", path.display());
        progress.warn(summary.warning);
        Ok((summary.frames as f64 * f64::from(rate_hz) / f64::from(file_rate_hz)).round() as usize)
    }

    /// Hands the whole result to `sink`, block by block.
    pub fn stream(
        &self,
        progress: &Progress,
        mut sink: impl FnMut(&[Vec<f32>]) -> Result<()>,
    ) -> Result<FileSummary> {
        let mut converter = Converter::open(self.clone(), false)?;
        while let Some(channels) = converter.read()? {
            sink(channels)?;
            progress.update(converter.frames_read, None)?;
        }
        Ok(FileSummary { frames: converter.frames_read, warning: converter.warning() })
    }
}

/// What is known of a file once it has been read through.
pub struct FileSummary {
    /// Its length, at its own sample rate.
    pub frames: usize,
    /// What was wrong with it, such as being cut short.
    pub warning: Option<String>,
}

/// A [`Conversion`] under way.
pub struct Converter {
    conversion: Conversion,
    reader: Reader,
    looped: bool,
    /// One for each channel of the result; none once that has ended.
    resamplers: Vec<Resampler>,
    /// A buffer for each channel of the file.
    inputs: Vec<Vec<f32>>,
    /// A buffer for each channel of the result.
    outputs: Vec<Vec<f32>>,
    /// How much of the file has been read in this pass of the loop.
    frames_read: usize,
    /// A short loop stays in `inputs`, repeated to so many frames, and its file is read no more.
    cached_loop_frames: Option<usize>,
}

impl Converter {
    /// A `looped` file starts again before it is resampled, so the join is as clean as the file's.
    pub fn open(conversion: Conversion, looped: bool) -> Result<Self> {
        Ok(Self::of(Reader::open(&conversion.path)?, conversion, looped))
    }

    /// The same for a file that is open already. A pipe can be opened only once.
    pub fn of(reader: Reader, conversion: Conversion, looped: bool) -> Self {
        let header = reader.header();
        let channels = if conversion.mono { 1 } else { header.channels };
        // The further the rate rises, the less is read at once.
        let upsampling = conversion.rate_hz.div_ceil(header.sample_rate_hz) as usize;
        let buffer_frames =
            (MAX_OUTPUT_SAMPLES / (upsampling * channels)).clamp(1, MAX_READ_FRAMES);
        Self {
            resamplers: vec![Resampler::new(header.sample_rate_hz, conversion.rate_hz); channels],
            inputs: vec![vec![0.0; buffer_frames]; header.channels],
            outputs: vec![Vec::new(); channels],
            conversion,
            reader,
            looped,
            frames_read: 0,
            cached_loop_frames: None,
        }
    }

    /// After the end: what was wrong with the file, such as being cut short.
    pub fn warning(&self) -> Option<String> {
        self.reader.warning()
    }

    /// The next block of each channel, of any length, or `None` after the end.
    pub fn read(&mut self) -> Result<Option<&[Vec<f32>]>> {
        if self.resamplers.is_empty() {
            return Ok(None);
        }
        let mut frames = self.fill_inputs()?;
        if frames == 0 && self.looped && self.frames_read > 0 {
            self.reader = Reader::open(&self.conversion.path)?;
            self.frames_read = 0;
            frames = self.fill_inputs()?;
        }
        for (channel, resampler) in self.resamplers.iter_mut().enumerate() {
            let output = &mut self.outputs[channel];
            output.clear();
            resampler.push(&self.inputs[channel][..frames], output);
        }
        if frames == 0 {
            for (resampler, output) in self.resamplers.drain(..).zip(&mut self.outputs) {
                resampler.finish(output);
            }
        }
        Ok(Some(&self.outputs))
    }

    /// Puts the next frames into the inputs, ready to be resampled, and returns how many they are.
    fn fill_inputs(&mut self) -> Result<usize> {
        if let Some(frames) = self.cached_loop_frames {
            return Ok(frames);
        }
        let buffer_frames = self.inputs[0].len();
        let frames = self.reader.read(&mut self.inputs, buffer_frames)?;
        self.frames_read += frames;

        silence_unusable_samples(&mut self.inputs, frames);
        if self.conversion.mono {
            mix_into_first(&mut self.inputs, frames);
        }
        let used_inputs = &mut self.inputs[..self.resamplers.len()];
        for (channel, input) in used_inputs.iter_mut().enumerate() {
            let dc_offset = self.conversion.dc_offsets.get(channel).unwrap_or(&0.0);
            for sample in &mut input[..frames] {
                *sample = (*sample - dc_offset) * self.conversion.gain;
            }
        }

        let is_whole_file = (1..buffer_frames).contains(&frames) && self.frames_read == frames;
        if self.looped && is_whole_file {
            let repeats = buffer_frames / frames;
            for input in used_inputs {
                *input = input[..frames].repeat(repeats);
            }
            self.cached_loop_frames = Some(repeats * frames);
            return Ok(repeats * frames);
        }
        Ok(frames)
    }
}

/// Silences NaN, and whatever is beyond [`LARGEST_SAMPLE`].
fn silence_unusable_samples(channels: &mut [Vec<f32>], frames: usize) {
    for channel in channels {
        for sample in &mut channel[..frames] {
            *sample = if sample.abs() <= LARGEST_SAMPLE { *sample } else { 0.0 };
        }
    }
}

/// Replaces the first channel with the mean of all.
fn mix_into_first(channels: &mut [Vec<f32>], frames: usize) {
    let channel_count = channels.len() as f32;
    let [first, others @ ..] = channels else { return };
    for (frame, sample) in first[..frames].iter_mut().enumerate() {
        let sum = others.iter().fold(*sample, |sum, other| sum + other[frame]);
        *sample = sum / channel_count;
    }
}
