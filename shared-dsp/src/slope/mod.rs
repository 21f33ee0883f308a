//! Slope: a filter of any order from 0 to 4, and noise of any colour.
//!
//! ```text
//! input ─┬─► branch 0 ─┐
//!        ├─► branch 1 ─┴─► crossfade ─► mix ─► output
//!        └───────────────────────────────┘
//!
//! a branch    Source::Input   input ─────────────────────► filter ─►
//!             Source::Noise   white noise ─► upper edge ─► filter ─► lower edge ─► clip ─► level ─►
//!
//! its filter  ─► gain ─► knee ─► resonance ─┬─► 20 one-poles, weighted ─┬─► correction biquad ─►
//!                                           └─► direct term ────────────┘
//! ```
//!
//! One branch plays. The other runs only while it fades out, after a change of shape, source or
//! noise band.
//!
//! The one-poles are Hélie's bank ([`crate::fractional`]), and one bank serves every order and
//! shape: the cutoff sets the poles, and the order sets the weights. Their integrator and the
//! correction biquad keep the analog magnitude up to 20 kHz at 44.1 kHz. The knee is three peaking
//! filters that sharpen the corner at which a tilt turns flat.
//!
//! | File | Its job |
//! |---|---|
//! | `settings.rs` | What can be set |
//! | `prototype.rs` | From settings to an analog filter |
//! | `coefficients.rs` | From that analog filter to digital coefficients |
//! | `filter.rs` | Smoothing the settings, and designing coefficients at the control rate |
//! | `kernel/` | The inner loops, their equations, and the proof that they are stable |
//! | `noise.rs` | The noise, its band and its level |
//! | `branch.rs` | A filter with its noise |
//! | `response.rs` | The frequency response, for editors and plots |

mod branch;
mod coefficients;
mod filter;
mod kernel;
mod noise;
mod prototype;
mod response;
mod settings;
#[cfg(test)]
mod tests;

use crate::Block;
use crate::control::{CHUNK_FRAMES, Crossfader, SilenceCounter, Smoother};
use crate::math::is_silent;
use branch::Branch;
pub use response::Response;
use settings::Topology;
pub use settings::{Band, MAX_ORDER, Settings, Shape, Source, TILT_CEILING_DB};

/// An output below this, −160 dBFS, counts as silence. It is under the last bit of 24-bit audio.
const SILENCE_THRESHOLD: f32 = 1e-8;

/// The engine.
pub struct Slope {
    sample_rate_hz: f64,
    settings: Settings,
    branches: [Branch; 2],
    crossfader: Crossfader<Topology>,
    mix: Smoother,
    /// For each channel, a copy of the input.
    dry: Vec<[f32; CHUNK_FRAMES]>,
    /// For each channel, the output of the branch that fades out.
    fading_out: Vec<[f32; CHUNK_FRAMES]>,
    input_silence: SilenceCounter,
    /// Whether the current filter's states are all zero.
    is_cleared: bool,
}

impl Slope {
    /// An engine for up to `channels` channels.
    pub fn new(sample_rate_hz: f64, channels: usize, settings: &Settings) -> Self {
        let mut slope = Self {
            sample_rate_hz,
            settings: *settings,
            branches: std::array::from_fn(|_| Branch::new(sample_rate_hz, channels)),
            crossfader: Crossfader::new(sample_rate_hz, settings.topology()),
            mix: Smoother::for_gain(sample_rate_hz),
            dry: vec![[0.0; CHUNK_FRAMES]; channels],
            fading_out: vec![[0.0; CHUNK_FRAMES]; channels],
            input_silence: SilenceCounter::FOREVER,
            is_cleared: true,
        };
        slope.reset(settings);
        slope
    }

    /// Clears every state, and takes `settings` without smoothing.
    pub fn reset(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.crossfader.snap(settings.topology());
        self.branches[self.crossfader.slot()].restart(settings);
        self.mix.snap(settings.mix);
        self.input_silence = SilenceCounter::FOREVER;
        self.is_cleared = true;
    }

    /// Moves smoothly to `settings`.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.crossfader.request(settings.topology());
        self.mix.set(settings.mix);
        // A branch that is about to fade out keeps its settings: the new ones may not suit its shape.
        if !self.crossfader.is_pending() {
            self.branches[self.crossfader.slot()].set(settings);
        }
    }

    /// How long the output lasts after the input stops; `None` while it makes noise.
    pub fn tail_frames(&self) -> Option<usize> {
        if self.settings.source == Source::Noise {
            return None;
        }
        let tail_s = self.branches[self.crossfader.slot()].tail_s();
        Some((tail_s * self.sample_rate_hz) as usize)
    }

    /// Filters `block` in place.
    pub fn process(&mut self, mut block: Block) {
        while block.frames() > 0 {
            if self.crossfader.start_due().is_some() {
                self.branches[self.crossfader.slot()].restart(&self.settings);
            }
            if self.crossfader.is_fading() || !self.mix.is_settled_at(1.0) {
                self.process_mixed(block.take(self.crossfader.limit(CHUNK_FRAMES)));
            } else {
                self.process_current_branch(block.take(block.frames()));
            }
        }
    }

    /// Runs the current branch, unless it would only turn silence into silence.
    fn process_current_branch(&mut self, mut block: Block) {
        let input_is_silent = block.iter_mut().all(|samples| is_silent(samples));
        let tail_frames = self.tail_frames().unwrap_or(0);
        let tail_is_over =
            self.input_silence.update_and_is_idle(input_is_silent, block.frames(), tail_frames);
        let branch = &mut self.branches[self.crossfader.slot()];
        let may_idle = tail_is_over && branch.may_idle();
        if may_idle && self.is_cleared {
            return;
        }
        branch.process(block.reborrow());
        // A fractional high-pass can decay for hours, so the output must show that it is over too.
        self.is_cleared = may_idle && block.iter_mut().all(|samples| is_inaudible(samples));
        if self.is_cleared {
            branch.clear_filter();
        }
    }

    /// Mixes the current branch with the one that fades out, and with the input. The block is at
    /// most [`CHUNK_FRAMES`] frames long.
    fn process_mixed(&mut self, mut block: Block) {
        let frames = block.frames();
        for (dry, samples) in self.dry.iter_mut().zip(block.iter_mut()) {
            dry[..frames].copy_from_slice(samples);
        }
        let mut fade_in = [1.0; CHUNK_FRAMES];
        if self.crossfader.is_fading() {
            self.process_fading_branch(block.reborrow());
            self.crossfader.fill(&mut fade_in[..frames]);
        }
        self.process_current_branch(block.reborrow());

        let mut mix = [0.0; CHUNK_FRAMES];
        self.mix.fill(&mut mix[..frames]);
        for ((samples, fading_out), dry) in block.iter_mut().zip(&self.fading_out).zip(&self.dry) {
            for (n, sample) in samples.iter_mut().enumerate().take(CHUNK_FRAMES) {
                let wet = fade_in[n] * *sample + (1.0 - fade_in[n]) * fading_out[n];
                *sample = mix[n] * wet + (1.0 - mix[n]) * dry[n];
            }
        }
    }

    /// Fills `fading_out`, and leaves the input in `block` again.
    fn process_fading_branch(&mut self, mut block: Block) {
        let frames = block.frames();
        self.branches[1 - self.crossfader.slot()].process(block.reborrow());
        for ((samples, fading_out), dry) in
            block.iter_mut().zip(&mut self.fading_out).zip(&self.dry)
        {
            fading_out[..frames].copy_from_slice(samples);
            samples.copy_from_slice(&dry[..frames]);
        }
    }
}

fn is_inaudible(samples: &[f32]) -> bool {
    samples.iter().all(|sample| sample.abs() < SILENCE_THRESHOLD)
}
