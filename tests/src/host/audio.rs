//! The audio thread's side of a plugin.

use std::time::{Duration, Instant};

use super::log::as_audio_thread;
use crate::{allocations, midi};

/// The longest block that the host promises.
pub const MAX_BLOCK_FRAMES: usize = 8192;

/// The widths of a plugin's main buses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChannelCounts {
    /// 0 if it has no input bus.
    pub inputs: usize,
    /// The channels of its output bus.
    pub outputs: usize,
}

impl ChannelCounts {
    /// So many inputs and outputs.
    pub const fn new(inputs: usize, outputs: usize) -> Self {
        Self { inputs, outputs }
    }
}

/// Something that happens on a frame.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// A parameter jumps to a value.
    Set(u32, f64),
    /// A parameter arrives at a value. In VST3 it comes in a straight line from its last point.
    Reach(u32, f64),
    /// CLAP's modulation of a parameter.
    Modulate(u32, f64),
    /// A MIDI message.
    Midi([u8; 3]),
    /// The tuning of a key on channel 1, in semitones.
    Tune(u16, f64),
    /// Its volume, as a gain.
    Volume(u16, f64),
    /// Its pan, from 0, left, to 1, right.
    Pan(u16, f64),
    /// A system-exclusive message.
    SysEx(&'static [u8]),
}

impl Action {
    /// Presses a key on channel 1.
    pub const fn note_on(key: u8, velocity: u8) -> Self {
        Self::Midi([midi::NOTE_ON, key, velocity])
    }

    /// Releases a key on channel 1.
    pub const fn note_off(key: u8) -> Self {
        Self::Midi([midi::NOTE_OFF, key, 0])
    }
}

/// Where a playing host is.
#[derive(Clone, Copy)]
pub struct Transport {
    /// Quarter notes per minute.
    pub tempo_bpm: f64,
    /// Quarter notes since the start.
    pub beats: f64,
    /// The time signature.
    pub metre: [u16; 2],
}

impl Transport {
    /// One in 4/4.
    pub fn new(tempo_bpm: f64, beats: f64) -> Self {
        Self { tempo_bpm, beats, metre: [4, 4] }
    }

    /// Where it is so much later.
    fn after(self, elapsed_s: f64) -> Self {
        Self { beats: self.beats + elapsed_s * self.tempo_bpm / 60.0, ..self }
    }
}

/// A bus in one call.
#[derive(Clone, Copy)]
pub enum Bus<'a> {
    /// The call has no such bus.
    Absent,
    /// It has so many channels, and a null in place of their list.
    Inactive(usize),
    /// Each channel, or a null.
    Channels(&'a [*mut f32]),
}

impl Bus<'_> {
    /// The list of channels, and its length.
    pub(super) fn to_raw(self) -> Option<(*mut *mut f32, usize)> {
        match self {
            Self::Absent => None,
            Self::Inactive(count) => Some((std::ptr::null_mut(), count)),
            Self::Channels(channels) => Some((channels.as_ptr().cast_mut(), channels.len())),
        }
    }
}

/// One call to `process()`.
pub struct Block<'a> {
    /// The main input.
    pub input: Bus<'a>,
    /// The main output.
    pub output: Bus<'a>,
    /// The length of each channel.
    pub frames: usize,
    /// Each with its frame in the block.
    pub actions: &'a [(usize, Action)],
    /// `None` for no transport.
    pub transport: Option<Transport>,
}

/// What one call to the plugin took.
pub struct Cost {
    /// The time.
    pub busy: Duration,
    /// The calls to the allocator.
    pub allocations: usize,
}

/// Runs the call to the plugin itself, without the host's work around it.
pub(super) fn measure(process: impl FnOnce()) -> Cost {
    let allocations_before = allocations::calls();
    let start = Instant::now();
    as_audio_thread(process);
    Cost { busy: start.elapsed(), allocations: allocations::calls() - allocations_before }
}

/// The calls that a host makes on its audio thread. Dropping it stops the processing.
pub trait AudioThread: Send {
    /// Resets the plugin.
    fn reset(&mut self);

    /// Processes a block.
    ///
    /// # Safety
    /// Each of the block's channels is null, or holds its frames.
    unsafe fn process(&mut self, block: &Block) -> Cost;
}

/// The audio thread's side of a [`Plugin`](super::Plugin).
pub struct Audio<'a> {
    /// For single calls.
    pub thread: &'a mut dyn AudioThread,
    pub(super) busy: &'a mut Duration,
    pub(super) block_frames: usize,
    pub(super) fed_inputs: usize,
    pub(super) transport: Option<Transport>,
    pub(super) sample_rate_hz: f64,
    pub(super) channels: ChannelCounts,
}

impl Audio<'_> {
    /// Plays `input` with `actions`, and calls `after` each block. No input makes one empty block.
    ///
    /// Every call to `process()` in every test is checked for allocation here.
    pub fn render(
        &mut self,
        input: &[f32],
        mut actions: &[(usize, Action)],
        mut after: impl FnMut(),
    ) -> Vec<Vec<f32>> {
        let mut inputs = vec![vec![0.0; input.len()]; self.channels.inputs];
        for channel in inputs.iter_mut().take(self.fed_inputs) {
            channel.copy_from_slice(input);
        }
        // A sample that the plugin does not write stays NaN, which the measurements refuse.
        let mut outputs = vec![vec![f32::NAN; input.len()]; self.channels.outputs];
        for start in (0..input.len().max(1)).step_by(self.block_frames) {
            let frames = self.block_frames.min(input.len() - start);
            let end = start + frames.max(1);
            let due_count = actions.iter().take_while(|&&(frame, _)| frame < end).count();
            let (due, later) = actions.split_at(due_count);
            actions = later;
            let due = Vec::from_iter(due.iter().map(|&(frame, action)| (frame - start, action)));
            let pointers = |channels: &mut [Vec<f32>]| {
                Vec::from_iter(channels.iter_mut().map(|samples| samples[start..].as_mut_ptr()))
            };
            let input_pointers = pointers(&mut inputs);
            let output_pointers = pointers(&mut outputs);
            let elapsed_s = start as f64 / self.sample_rate_hz;
            let block = Block {
                input: if inputs.is_empty() { Bus::Absent } else { Bus::Channels(&input_pointers) },
                output: Bus::Channels(&output_pointers),
                frames,
                actions: &due,
                transport: self.transport.map(|transport| transport.after(elapsed_s)),
            };
            // SAFETY: every channel is as long as the input.
            let cost = unsafe { self.thread.process(&block) };
            assert_eq!(cost.allocations, 0, "process() used the allocator");
            *self.busy += cost.busy;
            after();
        }
        outputs
    }
}
