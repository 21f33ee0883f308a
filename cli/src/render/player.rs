//! One instance of a plugin, fed with its input, its notes and its automation.

use std::collections::VecDeque;

use anyhow::Result;
use tierce_dsp::Block;
use tierce_plugin::{AudioConfig, PluginWrapper, Processor};

use super::automation::Envelope;
use crate::notes::ScheduledEvent;
use crate::progress::Progress;

/// The frames in a block of input or output: an empirical balance of overhead against memory.
pub const BLOCK_FRAMES: usize = 4096;

/// Envelopes are sampled once in so many frames (0.67 ms at 48 kHz), and the plugin smooths the
/// steps. An empirical choice: fewer would follow them more closely, and cost more.
const AUTOMATION_STEP_FRAMES: usize = 32;

/// The sound at a player's inputs.
pub trait Input: Send {
    /// Writes the next block into silent `channels`, and returns its frames: fewer than
    /// [`BLOCK_FRAMES`] at the end.
    fn read(&mut self, channels: &mut [Vec<f32>], progress: &Progress) -> Result<usize>;
}

/// [`BLOCK_FRAMES`] of a player's output.
pub struct OutputBlock {
    pub channels: Vec<Vec<f32>>,
    /// Known once the input and the notes are over.
    pub ending: Option<Ending>,
}

/// When a player's sound ends.
#[derive(Clone, Copy)]
pub struct Ending {
    /// The frame after the last of the input, or after the last event.
    pub input_end: usize,
    /// How long the plugin rings on from there.
    pub tail_frames: usize,
}

pub struct Player<P: Processor> {
    /// The plugin, which has been started with `config`.
    pub wrapper: PluginWrapper<P>,
    pub config: AudioConfig,
    pub envelopes: Vec<Envelope>,
    /// The events still to come, in order.
    pub events: VecDeque<ScheduledEvent>,
    /// `None` if there is no input, or no more.
    pub input: Option<Box<dyn Input>>,
}

impl<P: Processor> Player<P> {
    /// The output, block by block. It never ends: the recorder decides when to stop.
    pub fn into_blocks(mut self, progress: Progress) -> impl Iterator<Item = Result<OutputBlock>> {
        let mut input_end = self.events.back().map_or(0, |event| event.frame + 1);
        let block_starts = (0..).step_by(BLOCK_FRAMES);
        block_starts.map(move |block_start| {
            let mut channels = vec![vec![0.0; BLOCK_FRAMES]; self.config.outputs];
            if let Some(input) = &mut self.input {
                let frames = input.read(&mut channels, &progress)?;
                input_end = block_start + frames;
                if frames < BLOCK_FRAMES {
                    self.input = None;
                }
            }
            self.process(&mut channels, block_start);

            let is_over = self.input.is_none() && block_start + BLOCK_FRAMES >= input_end;
            let ending = is_over.then(|| Ending {
                input_end,
                tail_frames: self.wrapper.tail_frames().unwrap_or(0),
            });
            Ok(OutputBlock { channels, ending })
        })
    }

    /// Runs the plugin on one block in place, in short steps if anything is automated.
    fn process(&mut self, channels: &mut [Vec<f32>], block_start: usize) {
        let step_frames =
            if self.envelopes.is_empty() { BLOCK_FRAMES } else { AUTOMATION_STEP_FRAMES };
        let mut slices: Vec<&mut [f32]> = channels.iter_mut().map(Vec::as_mut_slice).collect();
        let mut remaining = Block::new(&mut slices);
        let mut step_start = block_start;
        while remaining.frames() > 0 {
            let step = remaining.take(step_frames);
            let step_end = step_start + step.frames();
            let time_s = step_start as f64 / self.config.sample_rate_hz;
            for envelope in &self.envelopes {
                envelope.apply(time_s);
            }
            let due_count = self.events.partition_point(|event| event.frame < step_end);
            let due_events = self.events.drain(..due_count).map(|event| event.in_block(step_start));
            self.wrapper.run(step, due_events);
            step_start = step_end;
        }
    }
}
