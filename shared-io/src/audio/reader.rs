//! Reading a sound file of any format, block by block.

use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind};
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use super::decoder::{DecodeError, Decoder, ENDS_IN_HEADER, Header, Stream};
use super::refusal::{REMEDY, unread_format};
use super::{aiff, caf, compressed, vorbis, wav};
use crate::error::FileError;

const MAX_CHANNELS: usize = 1024;
const SAMPLE_RATES_HZ: RangeInclusive<u32> = 1000..=768_000;

/// The lowest rate of a file that is read whole.
const MIN_WHOLE_FILE_RATE_HZ: u32 = 8000;

/// How much of such a file is read at a time.
const BLOCK_FRAMES: usize = 4096;

/// Reads WAV, Wave64, AIFF, CAF, FLAC, Ogg Vorbis, Opus, MP3 or M4A, recognised by content.
pub struct Reader {
    path: PathBuf,
    header: Header,
    /// None once the file has ended.
    decoder: Option<Box<dyn Decoder>>,
    /// Interleaved samples that are decoded, but not yet handed out.
    buffer: Vec<f32>,
    frames_read: u64,
    /// Whether the file ended where the decoder needed more.
    ended_unexpectedly: bool,
    lost_packets: usize,
    is_b_format: bool,
}

impl Reader {
    /// Opens a file, and reads its header, which must be within the limits.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let file = File::open(path).map_err(|error| FileError::new(path, error))?;
        let stream = catch_panic(|| open_stream(BufReader::new(file))).map_err(|cause| {
            FileError::new(
                path,
                format!("not a sound file that Tierce can read ({cause}). {REMEDY}"),
            )
        })?;
        let Header { sample_rate_hz, channels, .. } = stream.header;
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            let cause = format!("its rate of {sample_rate_hz} Hz is outside 1 kHz to 768 kHz");
            return Err(FileError::new(path, cause));
        }
        if !(1..=MAX_CHANNELS).contains(&channels) {
            let cause = format!("it has {channels} channels, and the limit is {MAX_CHANNELS}");
            return Err(FileError::new(path, cause));
        }
        Ok(Self {
            path: path.to_owned(),
            header: stream.header,
            decoder: Some(stream.decoder),
            buffer: Vec::new(),
            frames_read: 0,
            ended_unexpectedly: false,
            lost_packets: 0,
            is_b_format: stream.is_b_format
                || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("amb")),
        })
    }

    /// What the header says.
    pub fn header(&self) -> Header {
        self.header
    }

    /// Whether its header or its name says that it holds Furse and Malham's B-format.
    pub fn is_b_format(&self) -> bool {
        self.is_b_format
    }

    /// Reads up to `frames` into the start of each of `channels`, and returns how many there were.
    pub fn read(&mut self, channels: &mut [Vec<f32>], frames: usize) -> Result<usize, FileError> {
        self.fill_buffer(frames)?;
        let frames = frames.min(self.buffered_frames());
        let channel_count = self.header.channels;
        for (index, channel) in channels.iter_mut().take(channel_count).enumerate() {
            let interleaved_frames = self.buffer.chunks_exact(channel_count);
            for (sample, frame) in channel[..frames].iter_mut().zip(interleaved_frames) {
                *sample = frame[index];
            }
        }
        self.buffer.drain(..frames * channel_count);
        self.frames_read += frames as u64;
        Ok(frames)
    }

    /// Decodes until the buffer holds `frames`, or the file ends.
    fn fill_buffer(&mut self, frames: usize) -> Result<(), FileError> {
        while self.buffer.len() < frames * self.header.channels {
            let Some(decoder) = &mut self.decoder else { break };
            let outcome = catch_panic(|| decoder.decode(&mut self.buffer));
            self.lost_packets = decoder.lost_packets();
            match outcome {
                Ok(true) => {}
                Ok(false) => self.decoder = None,
                Err(cause) if is_unexpected_end(&cause) => {
                    self.decoder = None;
                    self.ended_unexpectedly = true;
                }
                Err(cause) => {
                    let frame = self.frames_read + self.buffered_frames() as u64;
                    return Err(self.error(format!("frame {frame}: {cause}")));
                }
            }
        }
        Ok(())
    }

    fn buffered_frames(&self) -> usize {
        self.buffer.len() / self.header.channels
    }

    /// Once all is read: a sentence that says that the file was cut short or had parts that
    /// were left out, if so.
    pub fn warning(&self) -> Option<String> {
        let is_all_read = self.decoder.is_none() && self.buffered_frames() == 0;
        if !is_all_read {
            return None;
        }
        let ends_within_frame = !self.buffer.is_empty();
        let lacks_frames = self.header.frames.is_some_and(|declared| declared > self.frames_read);
        let is_cut_short = self.ended_unexpectedly || ends_within_frame || lacks_frames;
        let path = self.path.display();
        if self.lost_packets > 0 {
            let count = self.lost_packets;
            return Some(format!(
                "{path} has {count} packets that are damaged or of another format; they were left out."
            ));
        }
        is_cut_short.then(|| format!("{path} is cut short after {} frames.", self.frames_read))
    }

    /// All the channels of a short file. NaN and infinity become silence.
    pub fn read_whole(
        &mut self,
        max_channels: usize,
        longest_s: f64,
    ) -> Result<Vec<Vec<f32>>, FileError> {
        let Header { sample_rate_hz, channels: channel_count, .. } = self.header;
        if channel_count > max_channels {
            let cause = format!("it has {channel_count} channels, and the limit is {max_channels}");
            return Err(self.error(cause));
        }
        if sample_rate_hz < MIN_WHOLE_FILE_RATE_HZ {
            return Err(self.error(format!("its rate of {sample_rate_hz} Hz is below 8 kHz")));
        }
        let max_frames = (longest_s * f64::from(sample_rate_hz)) as u64;
        let declared_frames = self.credible_declared_frames().unwrap_or(0);
        let mut block = vec![vec![0.0; BLOCK_FRAMES]; channel_count];
        let mut channels = vec![Vec::new(); channel_count];
        loop {
            if declared_frames.max(self.frames_read) > max_frames {
                return Err(self.error(format!("it is longer than the limit of {longest_s} s")));
            }
            let frames = self.read(&mut block, BLOCK_FRAMES)?;
            if frames == 0 {
                return Ok(channels);
            }
            for (channel, samples) in channels.iter_mut().zip(&block) {
                channel.extend(samples[..frames].iter().copied().map(finite_or_silent));
            }
        }
    }

    /// The header's length, unless that is more frames than the file has bytes, as it is in a
    /// header that was never completed.
    fn credible_declared_frames(&self) -> Option<u64> {
        let file_bytes = self.path.metadata().map_or(0, |metadata| metadata.len());
        self.header.frames.filter(|&frames| frames <= file_bytes)
    }

    fn error(&self, cause: String) -> FileError {
        FileError::new(&self.path, cause)
    }
}

/// Hands the file to the module for the format that its first four bytes name.
fn open_stream(mut file: BufReader<File>) -> Result<Stream, DecodeError> {
    let magic = *file.fill_buf()?.first_chunk().ok_or(ENDS_IN_HEADER)?;
    if let Some(format) = unread_format(file.buffer()) {
        Err(format!("it is {format}").into())
    } else if wav::MAGICS.contains(&magic) {
        wav::open(file)
    } else if magic == wav::WAVE64_MAGIC {
        wav::open_wave64(file)
    } else if magic == aiff::MAGIC {
        aiff::open(file)
    } else if magic == caf::MAGIC {
        caf::open(file)
    } else if magic == vorbis::OGG_MAGIC && vorbis::is_beyond_stereo(file.buffer()) {
        vorbis::open(file)
    } else {
        compressed::open(file.into_inner())
    }
}

/// Turns a decoder's panic into an error.
fn catch_panic<T>(decode: impl FnOnce() -> Result<T, DecodeError>) -> Result<T, DecodeError> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err("it is damaged".into()))
}

fn is_unexpected_end(cause: &DecodeError) -> bool {
    let io_error = cause.downcast_ref::<std::io::Error>();
    io_error.is_some_and(|error| error.kind() == ErrorKind::UnexpectedEof)
}

fn finite_or_silent(sample: f32) -> f32 {
    if sample.is_finite() { sample } else { 0.0 }
}
