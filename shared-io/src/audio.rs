//! Sound files, streamed.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use crate::FileError;
use crate::output::PendingFile;

/// Reads WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3, recognised by content.
pub struct Reader {
    path: PathBuf,
    format: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    sample_rate_hz: u32,
    channels: usize,
    frames: Option<u64>,
    packet: Vec<f32>,
    decoded: VecDeque<f32>,
}

impl Reader {
    /// Opens a file and reads its header.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let file = File::open(path).map_err(|error| FileError::new(path, error))?;
        let unreadable = |cause: &dyn ToString| {
            FileError::new(
                path,
                format!("not a sound file that Tierce can read ({})", cause.to_string()),
            )
        };
        let stream = MediaSourceStream::new(Box::new(file), Default::default());
        let format = symphonia::default::get_probe()
            .probe(&Default::default(), stream, Default::default(), Default::default())
            .map_err(|error| unreadable(&error))?;
        let track =
            format.default_track(TrackType::Audio).ok_or_else(|| unreadable(&"no audio track"))?;
        let codec = track
            .codec_params
            .as_ref()
            .and_then(|codec| codec.audio())
            .ok_or_else(|| unreadable(&"unknown encoding"))?;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(codec, &Default::default())
            .map_err(|error| unreadable(&error))?;
        let (Some(sample_rate_hz @ 1..), Some(channels @ 1..)) =
            (codec.sample_rate, codec.channels.as_ref().map(|channels| channels.count()))
        else {
            return Err(unreadable(&"no sample rate or no channels"));
        };
        let (track, frames) = (track.id, track.num_frames);
        Ok(Self {
            path: path.to_owned(),
            format,
            decoder,
            track,
            sample_rate_hz,
            channels,
            frames,
            packet: Vec::new(),
            decoded: VecDeque::new(),
        })
    }

    /// The sample rate.
    pub fn sample_rate_hz(&self) -> u32 {
        self.sample_rate_hz
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The length that the header promises, if it has one. A file that was cut short has fewer.
    pub fn frames(&self) -> Option<u64> {
        self.frames
    }

    /// Reads up to `frames` into the start of each of `channels`, and returns how many there were.
    pub fn read(&mut self, channels: &mut [Vec<f32>], frames: usize) -> Result<usize, FileError> {
        while self.decoded.len() < frames * self.channels {
            match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track => {
                    let audio = self
                        .decoder
                        .decode(&packet)
                        .map_err(|error| FileError::new(&self.path, error))?;
                    self.packet.resize(audio.samples_interleaved(), 0.0);
                    audio.copy_to_slice_interleaved(&mut self.packet);
                    self.decoded.extend(&self.packet);
                }
                Ok(Some(_)) => {}
                Ok(None) => break,
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
                Err(error) => return Err(FileError::new(&self.path, error)),
            }
        }
        let frames = frames.min(self.decoded.len() / self.channels);
        for (index, channel) in channels.iter_mut().take(self.channels).enumerate() {
            channel[..frames]
                .iter_mut()
                .zip(self.decoded.iter().skip(index).step_by(self.channels))
                .for_each(|(to, from)| *to = *from);
        }
        self.decoded.drain(..frames * self.channels);
        Ok(frames)
    }
}

/// Writes 32-bit float WAV through a [`PendingFile`].
pub struct Writer {
    wav: hound::WavWriter<BufWriter<File>>,
    pending: PendingFile,
}

impl Writer {
    /// The samples that fit within WAV's 32-bit sizes, with room for the header.
    const MAX_SAMPLES: usize = (u32::MAX as usize - 100) / 4;

    /// Starts a file.
    pub fn create(path: &Path, sample_rate_hz: u32, channels: u16) -> Result<Self, FileError> {
        let pending = PendingFile::create(path)?;
        let format = hound::WavSpec {
            channels,
            sample_rate: sample_rate_hz,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let wav = hound::WavWriter::new(BufWriter::new(pending.file()?), format)
            .map_err(|error| pending.error(error))?;
        Ok(Self { wav, pending })
    }

    /// Appends the `frames` of `channels`.
    pub fn write(
        &mut self,
        channels: &[Vec<f32>],
        frames: std::ops::Range<usize>,
    ) -> Result<(), FileError> {
        if self.wav.len() as usize + frames.len() * channels.len() > Self::MAX_SAMPLES {
            return Err(self
                .pending
                .error("the sound is longer than the 4 GB that a WAV file holds"));
        }
        let mut samples =
            frames.flat_map(|frame| channels.iter().map(move |channel| channel[frame]));
        samples
            .try_for_each(|sample| self.wav.write_sample(sample))
            .map_err(|error| self.pending.error(error))
    }

    /// Completes the file and puts it in place.
    pub fn finish(self) -> Result<(), FileError> {
        self.wav.finalize().map_err(|error| self.pending.error(error))?;
        self.pending.finish()
    }
}
