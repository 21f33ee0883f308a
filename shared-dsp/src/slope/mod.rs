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
//! | `modulation.rs` | The LFO and the envelope (`envelope.rs`), which move order and cutoff |
//! | `prototype.rs` | From settings to an analog filter |
//! | `coefficients.rs` | From that analog filter to digital coefficients |
//! | `filter.rs` | Smoothing the settings, and designing coefficients at the control rate |
//! | `kernel/` | The inner loops, their equations, and the proof that they are stable |
//! | `noise.rs` | The noise, its band and its level |
//! | `branch.rs` | A filter with its noise |
//! | `response.rs` | The frequency response, for editors and plots |

mod branch;
mod coefficients;
mod envelope;
mod filter;
mod kernel;
mod modulation;
mod noise;
mod prototype;
mod response;
mod settings;
mod smoothers;
#[cfg(test)]
mod tests;

use crate::Block;
use crate::control::{CHUNK_FRAMES, ControlRateClock, Crossfader, SilenceCounter, Smoother};
use crate::lfo::SongPosition;
use crate::math::is_silent;
use branch::Branch;
pub use modulation::Modulation;
use modulation::{Modulator, Targets};
use prototype::Prototype;
pub use response::Response;
use settings::Topology;
pub use settings::{Band, MAX_ORDER, Settings, Shape, Source, TILT_CEILING_DB};

/// An output below this, −160 dBFS, counts as silence. It is under the last bit of 24-bit audio.
const SILENCE_THRESHOLD: f32 = 1e-8;

/// How often the modulation gives the filter new targets: as often as the filter is designed.
const MODULATION_TICK_S: f64 = 1.0 / 1500.0;

/// The engine.
pub struct Slope {
    sample_rate_hz: f64,
    settings: Settings,
    modulator: Modulator,
    modulation_clock: ControlRateClock,
    /// The longest tail of any filter that the modulation can make, while it is on.
    modulated_tail_s: Option<f64>,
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
            modulator: Modulator::new(sample_rate_hz, channels),
            modulation_clock: ControlRateClock::new(sample_rate_hz, MODULATION_TICK_S),
            modulated_tail_s: None,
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
        self.modulator.reset(self.sample_rate_hz);
        self.store(settings);
        self.restart();
    }

    /// The same, with a new `modulation`.
    pub fn reset_with(&mut self, settings: &Settings, modulation: &Modulation) {
        self.modulator.set(modulation);
        self.reset(settings);
    }

    /// Moves smoothly to `settings`.
    pub fn set(&mut self, settings: &Settings) {
        self.store(settings);
        self.crossfader.request(settings.topology());
        self.mix.set(settings.mix);
        self.retarget();
    }

    /// The same, with a new `modulation`.
    pub fn set_with(&mut self, settings: &Settings, modulation: &Modulation) {
        self.modulator.set(modulation);
        self.set(settings);
    }

    /// Tells the LFO where the song is.
    pub fn follow_song(&mut self, position: SongPosition) {
        self.modulator.follow_song(position);
    }

    /// The settings as the modulation has them now, for the even and for the odd channels.
    pub fn modulated_settings(&self) -> [Settings; 2] {
        let Targets { even, odd } = self.modulator.targets(&self.settings, 0.0);
        [even, odd.unwrap_or(even)]
    }

    /// How long the output lasts after the input stops; `None` while it makes noise.
    pub fn tail_frames(&self) -> Option<usize> {
        if self.settings.source == Source::Noise {
            return None;
        }
        let tail_s = self.branches[self.crossfader.slot()].tail_s();
        Some((self.modulated_tail_s.unwrap_or(tail_s) * self.sample_rate_hz) as usize)
    }

    /// Filters `block` in place.
    pub fn process(&mut self, mut block: Block) {
        if !self.modulator.is_on() {
            self.modulator.advance(block.reborrow());
            return self.filter(block);
        }
        while block.frames() > 0 {
            if self.is_cleared && !self.wake(&mut block) {
                return;
            }
            if !self.modulation_clock.is_running() {
                self.modulation_clock.take_elapsed();
                self.modulation_clock.start();
                self.retarget();
            }
            // A fade starts from the modulation at its own frame, so never within a chunk.
            self.start_due_fade();
            let frames = self.crossfader.limit(self.modulation_clock.limit(CHUNK_FRAMES));
            let mut chunk = block.take(frames);
            self.modulation_clock.advance(chunk.frames());
            self.modulator.advance(chunk.reborrow());
            self.filter(chunk);
        }
    }

    fn store(&mut self, settings: &Settings) {
        self.settings = *settings;
        let tail_at = |[lfo, envelope]: [f64; 2]| {
            let moved = self.modulator.settings.applied(settings, lfo, envelope);
            Prototype::new(moved.topology(), moved.order, moved.cutoff_hz, moved.resonance).tail_s()
        };
        let extremes = [[-1.0, 0.0], [-1.0, 1.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];
        self.modulated_tail_s =
            self.modulator.is_on().then(|| extremes.map(tail_at).into_iter().fold(0.0, f64::max));
    }

    /// Starts the filter from rest, at its targets.
    fn restart(&mut self) {
        let targets = self.modulator.targets(&self.settings, 0.0);
        self.crossfader.snap(self.settings.topology());
        self.branches[self.crossfader.slot()].restart(&targets);
        self.mix.snap(self.settings.mix);
        self.modulation_clock.stop();
        self.input_silence = SilenceCounter::FOREVER;
        self.is_cleared = true;
    }

    /// A modulated filter that is at rest does not move. This skips what is silent of `block`, and
    /// if sound follows, starts the filter where the modulation then is. It returns whether it did.
    fn wake(&mut self, block: &mut Block) -> bool {
        if self.settings.source == Source::Input {
            let silent_frames = block.leading_silence();
            self.modulator.skip(silent_frames);
            block.take(silent_frames);
        }
        if block.frames() > 0 {
            self.restart();
        }
        block.frames() > 0
    }

    /// The LFO is read ahead by the lag of the filter's smoothing, so that a synced one is on the beat.
    fn targets(&self) -> Targets {
        self.modulator.targets(&self.settings, filter::smoothing_lag_s(self.settings.source))
    }

    fn retarget(&mut self) {
        // A branch that is about to fade out keeps its settings: the new ones may not suit its shape.
        if !self.crossfader.is_pending() {
            let targets = self.targets();
            self.branches[self.crossfader.slot()].set(&targets);
        }
    }

    fn start_due_fade(&mut self) {
        if self.crossfader.start_due().is_some() {
            let targets = self.targets();
            self.branches[self.crossfader.slot()].restart(&targets);
        }
    }

    fn filter(&mut self, mut block: Block) {
        while block.frames() > 0 {
            self.start_due_fade();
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
        // Modulation never stops by itself, but it cannot be heard in silence.
        let has_settled = if self.modulator.is_on() {
            !self.crossfader.is_fading()
        } else {
            !branch.is_smoothing()
        };
        let may_idle = tail_is_over && has_settled && !branch.makes_noise();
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
