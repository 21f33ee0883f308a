//! Writing a sound file, block by block.

use std::fs::File;
use std::io::{Seek, Write};
use std::ops::Range;
use std::path::Path;

use super::flac::{self, FlacEncoder};
use super::quantiser::Quantiser;
use super::wav::WavFormat;
use crate::error::FileError;
use crate::output::PendingFile;

/// How samples are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// As they are, in 32 bits.
    Float,
    /// As whole numbers, clipped at full scale.
    Integer {
        /// 16, 24 or 32.
        bits: u8,
        /// Whether noise is added first, so that rounding does not distort.
        dithered: bool,
    },
}

/// What kind of file is written. By default it is WAV.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileFormat {
    /// Whether it is FLAC.
    pub is_flac: bool,
    /// Whether six or eight channels are 5.1 or 7.1. Otherwise they get no positions beyond stereo.
    pub is_surround: bool,
}

/// Writes WAV, RF64 past 4 GB, or FLAC, through a [`PendingFile`].
pub struct Writer {
    file: File,
    flac: Option<Box<FlacEncoder>>,
    pending: PendingFile,
    format: WavFormat,
    /// None for floating point.
    quantiser: Option<Quantiser>,
    data_bytes: u64,
    overload: Overload,
}

impl Writer {
    /// Starts a WAV file.
    pub fn create(
        path: &Path,
        sample_rate_hz: u32,
        channels: u16,
        depth: Depth,
    ) -> Result<Self, FileError> {
        Self::create_as(FileFormat::default(), path, sample_rate_hz, channels, depth)
    }

    /// Starts a file of any kind.
    pub fn create_as(
        FileFormat { is_flac, is_surround }: FileFormat,
        path: &Path,
        sample_rate_hz: u32,
        channels: u16,
        depth: Depth,
    ) -> Result<Self, FileError> {
        if channels == 0 {
            return Err(FileError::new(path, "a sound needs at least one channel"));
        }
        if let Depth::Integer { bits, .. } = depth
            && ![8, 16, 24, 32].contains(&bits)
        {
            return Err(FileError::new(path, format!("a WAV sample cannot have {bits} bits")));
        }
        let sample_bytes = match depth {
            Depth::Float => size_of::<f32>(),
            Depth::Integer { bits, .. } => usize::from(bits / 8),
        };
        let quantiser = match depth {
            Depth::Float => None,
            Depth::Integer { bits, dithered } => Some(Quantiser::new(bits, dithered)),
        };
        let is_float = depth == Depth::Float;
        let pending = PendingFile::create(path)?;
        let mut writer = Self {
            file: pending.file()?,
            flac: None,
            pending,
            format: WavFormat { sample_rate_hz, channels, sample_bytes, is_float, is_surround },
            quantiser,
            data_bytes: 0,
            overload: Overload::default(),
        };
        if is_flac {
            let encoder = flac::encoder(writer.pending.file()?, &writer.format);
            writer.flac = Some(Box::new(encoder.map_err(|cause| writer.pending.error(cause))?));
        } else {
            writer.write_header()?;
        }
        Ok(writer)
    }

    /// Appends the `frames` of `channels`. A channel that does not have them all is silent.
    pub fn write(&mut self, channels: &[Vec<f32>], frames: Range<usize>) -> Result<(), FileError> {
        // Each sample is held as the bytes that a floating-point file stores.
        let mut interleaved = vec![[0; size_of::<f32>()]; frames.len() * channels.len()];
        for (index, channel) in channels.iter().enumerate() {
            let samples = channel.get(frames.clone()).unwrap_or_default();
            for (frame, sample) in interleaved.chunks_exact_mut(channels.len()).zip(samples) {
                frame[index] = sample.to_le_bytes();
            }
            self.overload.observe(samples);
        }
        let bytes = match &mut self.quantiser {
            None => interleaved.into_flattened(),
            Some(quantiser) => {
                let integers =
                    interleaved.iter().map(|bytes| quantiser.round(f32::from_le_bytes(*bytes)));
                if let Some(flac) = &mut self.flac {
                    return flac
                        .write(&Vec::from_iter(integers))
                        .map_err(|error| self.pending.error(error));
                }
                let sample_bytes = self.format.sample_bytes;
                integers
                    .flat_map(|integer| integer.to_le_bytes().into_iter().take(sample_bytes))
                    .collect()
            }
        };
        self.data_bytes += bytes.len() as u64;
        self.write_bytes(&bytes)
    }

    /// Completes the file and puts it in place. Returns a warning if the sound passed full scale.
    pub fn finish(mut self) -> Result<Option<String>, FileError> {
        if let Some(flac) = self.flac.take() {
            flac.finalize().map_err(|error| self.pending.error(error))?;
        } else {
            // A chunk is padded to an even size.
            if !self.data_bytes.is_multiple_of(2) {
                self.write_bytes(&[0])?;
            }
            self.write_header()?;
        }
        drop(self.file);
        self.pending.finish()?;
        Ok(self.overload.warning(self.format.is_float))
    }

    fn write_header(&mut self) -> Result<(), FileError> {
        let header = self.format.header(self.data_bytes);
        self.file.rewind().map_err(|error| self.pending.error(error))?;
        self.write_bytes(&header)
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), FileError> {
        self.file.write_all(bytes).map_err(|error| self.pending.error(error))
    }
}

/// The samples that were beyond full scale.
#[derive(Default)]
struct Overload {
    count: usize,
    peak: f32,
}

impl Overload {
    fn observe(&mut self, samples: &[f32]) {
        let count = samples.iter().filter(|sample| sample.abs() > 1.0).count();
        if count > 0 {
            self.count += count;
            self.peak = samples.iter().fold(self.peak, |peak, sample| peak.max(sample.abs()));
        }
    }

    fn warning(&self, is_float: bool) -> Option<String> {
        if self.count == 0 {
            return None;
        }
        let peak_db = 20.0 * self.peak.log10();
        let consequence = if is_float {
            "will clip when played".to_owned()
        } else {
            format!("{} samples are clipped", self.count)
        };
        Some(format!("the output peaks at {peak_db:+.1} dBFS, and {consequence}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::{Header, Reader};

    #[test]
    fn an_impossible_format_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let cause = |channels, depth| {
            Writer::create(&folder.path().join("a.wav"), 44_100, channels, depth)
                .err()
                .unwrap()
                .cause
        };
        assert!(cause(0, Depth::Float).contains("channel"));
        assert!(cause(2, Depth::Integer { bits: 4, dithered: false }).contains("4 bits"));
    }

    #[test]
    fn many_channels_read_back_and_a_large_file_keeps_its_length() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.wav");
        let sound: Vec<_> = (0..24_u8).map(|channel| vec![f32::from(channel), -0.5]).collect();
        for frames in [2, 1 << 30] {
            let mut writer = Writer::create(&path, 44_100, 24, Depth::Float).unwrap();
            writer.write(&sound, 0..2).unwrap();
            // This gives the header of a large file without its 96 GB of samples.
            writer.data_bytes = frames * 4 * 24;
            writer.finish().unwrap();

            let mut reader = Reader::open(&path).unwrap();
            assert_eq!(
                reader.header(),
                Header { sample_rate_hz: 44_100, channels: 24, frames: Some(frames) }
            );
            let mut read_back = vec![vec![0.0; 2]; 24];
            assert_eq!(reader.read(&mut read_back, 2).unwrap(), 2);
            assert_eq!(read_back, sound);
        }
    }
}
