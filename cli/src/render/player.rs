//! One instance of a plugin, fed with its input, its notes and its automation.

use anyhow::Result;
use nice_plug::midi::NoteEvent;
use tierce_dsp::Block;
use tierce_plugin::{AudioConfig, PluginWrapper, Processor};

use super::automation::Envelope;
use crate::notes::Score;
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

/// A plugin of any kind.
pub trait Plugin: Send {
    fn run(&mut self, block: Block, events: &mut dyn Iterator<Item = NoteEvent<()>>);

    /// `None` for a generator.
    fn tail_frames(&self) -> Option<usize>;
}

impl<P: Processor> Plugin for PluginWrapper<P> {
    fn run(&mut self, block: Block, events: &mut dyn Iterator<Item = NoteEvent<()>>) {
        self.run(block, events);
    }

    fn tail_frames(&self) -> Option<usize> {
        self.tail_frames()
    }
}

pub struct Player {
    /// It has been started with `config`.
    pub plugin: Box<dyn Plugin>,
    pub config: AudioConfig,
    pub envelopes: Vec<Envelope>,
    pub score: Score,
    /// The envelopes and the score repeat after so many frames.
    pub loop_frames: Option<usize>,
    /// `None` if there is no input, or no more.
    pub input: Option<Box<dyn Input>>,
}

impl Player {
    /// Runs the plugin in place on a `block` that begins at `first_frame`, in short steps if anything is
    /// automated. The `live_events` come first. It does not allocate.
    pub fn process(
        &mut self,
        mut block: Block,
        first_frame: usize,
        live_events: &mut Vec<NoteEvent<()>>,
    ) {
        let mut start = first_frame;
        while block.frames() > 0 {
            let frames_into_step = start % AUTOMATION_STEP_FRAMES;
            let step_frames = if self.envelopes.is_empty() {
                block.frames()
            } else {
                AUTOMATION_STEP_FRAMES - frames_into_step
            };
            if frames_into_step == 0 {
                let frame = self.loop_frames.map_or(start, |loop_frames| start % loop_frames);
                for envelope in &self.envelopes {
                    envelope.apply(frame as f64 / self.config.sample_rate_hz);
                }
            }
            let step = block.take(step_frames);
            let end = start + step.frames();
            let due = std::iter::from_fn(|| self.score.next_before(end, self.loop_frames));
            let mut events = live_events.drain(..).chain(due.map(|event| event.in_block(start)));
            self.plugin.run(step, &mut events);
            start = end;
        }
    }
}
