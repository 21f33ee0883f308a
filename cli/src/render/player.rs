//! One instance of a plugin, playing on its own thread.

use std::collections::VecDeque;

use anyhow::Result;
use nice_plug::midi::NoteEvent;
use tierce_dsp::Block;
use tierce_io::audio::Reader;
use tierce_plugin::{AudioConfig, PluginWrapper, Processor};

use crate::automation::Envelope;
use crate::stream::{BLOCK_FRAMES, Progress};

const AUTOMATION_FRAMES: usize = 32;

/// What a player's inputs hear.
pub trait Input: Send {
    /// Writes the next block into silent `channels`, and returns its frames: fewer at the end.
    fn read(&mut self, channels: &mut [Vec<f32>], progress: &Progress) -> Result<usize>;
}

pub struct FileInput {
    pub reader: Reader,
    /// Whether a mono file feeds both sides of a stereo input, as a mono track does.
    pub doubled: bool,
}

impl Input for FileInput {
    fn read(&mut self, channels: &mut [Vec<f32>], progress: &Progress) -> Result<usize> {
        let frames = self.reader.read(channels, BLOCK_FRAMES)?;
        if let (true, [left, right, ..]) = (self.doubled, channels) {
            right.copy_from_slice(left);
        }
        if frames < BLOCK_FRAMES {
            progress.warn(self.reader.warning());
        }
        Ok(frames)
    }
}

/// A block of output.
pub struct Piece {
    pub channels: Vec<Vec<f32>>,
    /// Once the input is over: the frame at which it ended, and how long the tail is.
    pub ending: Option<[usize; 2]>,
}

pub struct Player<P: Processor> {
    /// It has been started.
    pub shell: PluginWrapper<P>,
    pub format: AudioConfig,
    pub envelopes: Vec<Envelope>,
    /// The events still to come, each with its frame.
    pub events: VecDeque<(usize, NoteEvent<()>)>,
    pub input: Option<Box<dyn Input>>,
}

impl<P: Processor> Player<P> {
    /// Its output, which never ends.
    pub fn pieces(mut self, progress: Progress) -> impl Iterator<Item = Result<Piece>> {
        let mut input_end = self.events.back().map_or(0, |event| event.0 + 1);
        (0..).step_by(BLOCK_FRAMES).map(move |start| {
            let mut channels = vec![vec![0.0; BLOCK_FRAMES]; self.format.outputs];
            if let Some(input) = &mut self.input {
                let frames = input.read(&mut channels, &progress)?;
                input_end = start + frames;
                self.input.take_if(|_| frames < BLOCK_FRAMES);
            }
            self.play(&mut channels, start);
            let is_over = self.input.is_none() && start + BLOCK_FRAMES >= input_end;
            let ending = is_over.then(|| [input_end, self.shell.tail_frames().unwrap_or(0)]);
            Ok(Piece { channels, ending })
        })
    }

    /// Runs one block, which begins at frame `start`.
    fn play(&mut self, channels: &mut [Vec<f32>], mut start: usize) {
        let mut slices: Vec<&mut [f32]> = channels.iter_mut().map(Vec::as_mut_slice).collect();
        let mut block = Block::new(&mut slices);
        while block.frames() > 0 {
            let piece = block.take(if self.envelopes.is_empty() {
                BLOCK_FRAMES
            } else {
                AUTOMATION_FRAMES
            });
            let (end, time_s) = (start + piece.frames(), start as f64 / self.format.sample_rate_hz);
            self.envelopes.iter().for_each(|envelope| envelope.apply(time_s));
            let due = self.events.partition_point(|event| event.0 < end);
            let events = self.events.drain(..due).map(|(frame, mut event)| {
                event.subtract_timing(u32::MAX - (frame - start) as u32);
                event
            });
            self.shell.run(piece, events);
            start = end;
        }
    }
}
