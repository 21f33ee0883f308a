//! A product with the gain and bypass around it.

use arrayvec::ArrayVec;
use tierce_dsp::Block;

use crate::output::Stage;
use crate::{AudioConfig, MAX_CHANNELS, ParamStore, Processor, Track};

/// The frames that an engine plays at once while it fades out.
const SCRATCH_FRAMES: usize = 64;

/// Beyond its latency, how long a new engine listens before it is heard: the time that sound takes
/// to travel 10 m, which is the range of a source's position.
const WARM_UP_S: f64 = 0.03;

pub struct Engine<P> {
    pub product: P,
    pub stage: Stage,
    /// The revision of the set-up that it was built for.
    pub revision: u64,
    /// Whether it takes its settings at once, instead of gliding. That lasts until its next block,
    /// so that the settings which arrive with that block count too.
    pub needs_reset: bool,
    format: AudioConfig,
    /// Where it plays while it fades out.
    scratch: Vec<[f32; SCRATCH_FRAMES]>,
}

impl<P: Processor> Engine<P> {
    pub fn new(panel: &ParamStore<P::Params>, format: AudioConfig) -> Box<Self> {
        let revision = panel.revision();
        let product = P::activate(&panel.own, format);
        // There may be new faults to show.
        panel.wake();
        Box::new(Self {
            stage: Stage::new(format, product.latency_frames(), P::BYPASSED_CHANNELS),
            product,
            revision,
            needs_reset: true,
            format,
            scratch: vec![[0.0; SCRATCH_FRAMES]; format.channels().min(MAX_CHANNELS)],
        })
    }

    pub fn take_settings(&mut self, panel: &ParamStore<P::Params>, track: Track) {
        self.stage.set(panel.gain.value(), panel.bypass.is_on());
        self.product.set_track(&panel.own, track);
        if self.needs_reset {
            self.stage.reset();
            self.product.reset(&panel.own);
        } else {
            self.product.update(&panel.own);
        }
    }

    /// How long it must hear the input before its output can take over with no gap.
    pub fn warm_up_frames(&self) -> usize {
        if self.format.inputs == 0 {
            return 0;
        }
        self.product.latency_frames() + (WARM_UP_S * self.format.sample_rate_hz) as usize
    }

    /// Processes `block`, and adds what the `previous` engine makes of the same input.
    #[inline]
    pub fn process(&mut self, mut block: Block, previous: Option<&mut Self>) {
        let Self { product, stage, .. } = self;
        let Some(old) = previous else {
            return stage.process(block, |piece| product.process(piece));
        };
        while block.frames() > 0 {
            let mut piece = block.take(SCRATCH_FRAMES);
            let mut copies = ArrayVec::<&mut [f32], MAX_CHANNELS>::new();
            for (scratch, samples) in old.scratch.iter_mut().zip(piece.iter_mut()) {
                let copy = &mut scratch[..samples.len()];
                copy.copy_from_slice(samples);
                copies.push(copy);
            }
            old.stage.process(Block::new(&mut copies), |piece| old.product.process(piece));
            stage.process(piece.reborrow(), |piece| product.process(piece));
            for (sums, samples) in piece.iter_mut().zip(copies) {
                for (sum, sample) in sums.iter_mut().zip(samples) {
                    *sum += *sample;
                }
            }
        }
    }
}
