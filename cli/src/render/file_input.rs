//! A sound file at a plugin's inputs.

use std::collections::VecDeque;

use anyhow::Result;

use super::player::{BLOCK_FRAMES, Input};
use crate::conversion::Converter;
use crate::progress::Progress;

pub struct FileInput {
    converter: Converter,
    /// For each of the file's channels, what is converted but not yet played.
    buffered: Vec<VecDeque<f32>>,
    /// Whether a mono file feeds both sides of a stereo input, as a mono track in a DAW does.
    mono_to_stereo: bool,
}

impl FileInput {
    /// A file of so many `channels`, for a plugin with so many `inputs`.
    pub fn new(converter: Converter, channels: usize, inputs: usize) -> Self {
        let buffered = vec![VecDeque::new(); channels];
        Self { converter, buffered, mono_to_stereo: channels == 1 && inputs > 1 }
    }
}

impl Input for FileInput {
    fn read(&mut self, channels: &mut [Vec<f32>], progress: &Progress) -> Result<usize> {
        while self.buffered[0].len() < BLOCK_FRAMES
            && let Some(converted) = self.converter.read()?
        {
            for (buffer, samples) in self.buffered.iter_mut().zip(converted) {
                buffer.extend(samples);
            }
        }
        let frames = self.buffered[0].len().min(BLOCK_FRAMES);
        for (channel, buffer) in channels.iter_mut().zip(&mut self.buffered) {
            for (sample, buffered) in channel.iter_mut().zip(buffer.drain(..frames)) {
                *sample = buffered;
            }
        }
        if self.mono_to_stereo
            && let [left, right, ..] = channels
        {
            right.copy_from_slice(left);
        }
        if frames < BLOCK_FRAMES {
            progress.warn(self.converter.warning());
        }
        Ok(frames)
    }
}
