//! A processor with the gain and bypass around it.

use std::panic::resume_unwind;

use arrayvec::ArrayVec;
use tierce_dsp::Block;

use crate::gain_bypass::GainBypass;
use crate::{AudioConfig, MAX_CHANNELS, ParamStore, Processor, Track};

/// The frames that an engine plays at once while it fades out.
const SCRATCH_FRAMES: usize = 64;

/// Beyond its latency, how long a new engine listens before it is heard: the time that sound takes
/// to travel 10 m, which is the range of a source's position.
const WARM_UP_S: f64 = 0.03;

/// As much as a main thread has on Linux and macOS. Only the pages that are used take memory.
const BUILD_STACK_BYTES: usize = 8 << 20;

pub struct Engine<P> {
    pub processor: P,
    pub gain_bypass: GainBypass,
    /// The revision of the set-up that it was built for.
    pub revision: u64,
    /// Whether it takes its settings at once, instead of smoothing. That lasts until its next block,
    /// so that the settings which arrive with that block count too.
    pub needs_reset: bool,
    config: AudioConfig,
    /// Where it plays while it fades out.
    scratch: Vec<[f32; SCRATCH_FRAMES]>,
}

impl<P: Processor> Engine<P> {
    /// Builds it on a thread of its own, and waits for that. The caller's stack may be too small:
    /// Ardour activates a plugin on an audio thread.
    pub fn new(store: &ParamStore<P::Params>, config: AudioConfig) -> Box<Self> {
        let build = || Self::build(store, config);
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(BUILD_STACK_BYTES);
            match builder.name("Tierce build".into()).spawn_scoped(scope, build) {
                Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
                Err(_) => build(),
            }
        })
    }

    /// Inlined, its large frame would be on the caller's stack after all.
    #[inline(never)]
    fn build(store: &ParamStore<P::Params>, config: AudioConfig) -> Box<Self> {
        let revision = store.revision();
        let processor = P::activate(&store.own, config);
        // There may be new faults to show.
        store.wake();
        Box::new(Self {
            gain_bypass: GainBypass::new(config, processor.latency_frames(), P::BYPASSED_CHANNELS),
            processor,
            revision,
            needs_reset: true,
            config,
            scratch: vec![[0.0; SCRATCH_FRAMES]; config.channels().min(MAX_CHANNELS)],
        })
    }

    pub fn take_settings(&mut self, store: &ParamStore<P::Params>, track: Track) {
        self.gain_bypass.set(store.gain.value(), store.bypass.is_on());
        self.processor.set_track(&store.own, track);
        if self.needs_reset {
            self.gain_bypass.reset();
            self.processor.reset(&store.own);
        } else {
            self.processor.update(&store.own);
        }
    }

    /// How long it must hear the input before its output can take over with no gap.
    pub fn warm_up_frames(&self) -> usize {
        if self.config.inputs == 0 {
            return 0;
        }
        self.processor.latency_frames() + (WARM_UP_S * self.config.sample_rate_hz) as usize
    }

    /// Processes `block`, and adds what the `previous` engine makes of the same input.
    #[inline]
    pub fn process(&mut self, mut block: Block, previous: Option<&mut Self>) {
        let Some(old) = previous else {
            return Self::run(&mut self.processor, &mut self.gain_bypass, block);
        };
        while block.frames() > 0 {
            let mut sub_block = block.take(SCRATCH_FRAMES);
            let mut copies = ArrayVec::<&mut [f32], MAX_CHANNELS>::new();
            for (scratch, samples) in old.scratch.iter_mut().zip(sub_block.iter_mut()) {
                let copy = &mut scratch[..samples.len()];
                copy.copy_from_slice(samples);
                copies.push(copy);
            }
            Self::run(&mut old.processor, &mut old.gain_bypass, Block::new(&mut copies));
            Self::run(&mut self.processor, &mut self.gain_bypass, sub_block.reborrow());
            for (sums, samples) in sub_block.iter_mut().zip(copies) {
                for (sum, sample) in sums.iter_mut().zip(samples) {
                    *sum += *sample;
                }
            }
        }
    }

    #[inline]
    fn run(processor: &mut P, gain_bypass: &mut GainBypass, mut block: Block) {
        gain_bypass.process(block.reborrow(), |sub_block| processor.process(sub_block));
        processor.finish(block);
    }
}
