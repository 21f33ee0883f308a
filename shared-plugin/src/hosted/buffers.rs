//! From the host's channels to the engine's, and back.
//!
//! A host's buffers may be fewer or more than its bus has, null, longer than it promised, or shared
//! between any of the channels. So the engine always works on a copy.

use std::ops::Range;

use arrayvec::ArrayVec;
use tierce_dsp::Block;

use crate::{AudioConfig, MAX_CHANNELS};

/// The frames that are copied at once. 24 channels of them stay in a core's own cache.
pub const CHUNK_FRAMES: usize = 512;

/// From one channel to the next. A cache line more than a power of two keeps the channels from
/// competing for the same sets of the cache.
const STRIDE: usize = CHUNK_FRAMES + LINE_SAMPLES;
const LINE_SAMPLES: usize = 16;

/// The main input and output of one call.
pub struct HostBuffers<'a> {
    inputs: &'a [*mut f32],
    outputs: &'a [*mut f32],
    frames: usize,
}

impl<'a> HostBuffers<'a> {
    /// A call with no audio.
    pub const EMPTY: Self = Self { inputs: &[], outputs: &[], frames: 0 };

    /// # Safety
    /// Each channel is null, or holds `frames` samples that nothing else touches during `'a`.
    pub unsafe fn new(inputs: &'a [*mut f32], outputs: &'a [*mut f32], frames: usize) -> Self {
        Self { inputs, outputs, frames }
    }

    /// The channels of a bus.
    ///
    /// # Safety
    /// `channels` is null, or holds `count` pointers during `'a`.
    pub unsafe fn bus(channels: *const *mut f32, count: usize) -> &'a [*mut f32] {
        if channels.is_null() {
            return &[];
        }
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts(channels, count) }
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    /// How many outputs lead anywhere. Those that a host discards come last, and are null or share
    /// one buffer.
    pub fn carried_outputs(&self) -> usize {
        let present = self.outputs.iter().rposition(|channel| !channel.is_null());
        let Some(last) = present else { return 0 };
        let is_same = |channel: &&*mut f32| **channel == self.outputs[last];
        match self.outputs[..=last].iter().rev().take_while(is_same).count() {
            1 => last + 1,
            shared => last + 1 - shared,
        }
    }

    /// Silences the outputs.
    pub fn clear(&self) {
        for output in self.outputs.iter().filter(|output| !output.is_null()) {
            // SAFETY: it holds that many samples.
            unsafe { output.write_bytes(0, self.frames) };
        }
    }
}

/// The engine's copy of one chunk.
pub struct Scratch {
    samples: Vec<f32>,
    config: AudioConfig,
}

impl Scratch {
    pub fn new(config: AudioConfig) -> Self {
        Self { samples: vec![0.0; STRIDE * config.channels() + LINE_SAMPLES], config }
    }

    /// Has `process` turn the `frames` of the host's inputs into those of its outputs. Missing
    /// inputs are silent, missing outputs are dropped, and outputs beyond the bus are cleared.
    pub fn process(
        &mut self,
        host: &HostBuffers,
        frames: Range<usize>,
        process: impl FnOnce(Block),
    ) {
        assert!(frames.end <= host.frames && frames.len() <= CHUNK_FRAMES);
        let mut channels = ArrayVec::<&mut [f32], MAX_CHANNELS>::new();
        // Each channel starts on a cache line, so that no vector straddles two.
        let start = self.samples.as_ptr().addr().wrapping_neg() / size_of::<f32>() % LINE_SAMPLES;
        for (index, samples) in self.samples[start..].chunks_exact_mut(STRIDE).enumerate() {
            let samples = &mut samples[..frames.len()];
            match host.inputs.get(index) {
                Some(input) if !input.is_null() && index < self.config.inputs => {
                    // SAFETY: the input holds these frames, and is not the scratch.
                    unsafe {
                        input
                            .add(frames.start)
                            .copy_to_nonoverlapping(samples.as_mut_ptr(), frames.len());
                    }
                }
                _ => samples.fill(0.0),
            }
            channels.push(samples);
        }
        process(Block::new(&mut channels));
        // Backwards, so that where outputs share a buffer the first of them is heard.
        for (index, output) in host.outputs.iter().enumerate().rev() {
            if output.is_null() {
                continue;
            }
            // SAFETY: the output holds these frames, and no other reference to them is alive.
            let output =
                unsafe { std::slice::from_raw_parts_mut(output.add(frames.start), frames.len()) };
            if index < self.config.outputs {
                output.copy_from_slice(channels[index]);
            } else {
                output.fill(0.0);
            }
        }
    }
}
