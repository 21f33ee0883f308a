//! Chorus: voices that read one delay line at moving, fractional delays, inside a universal comb.
//!
//! # Signal flow
//!
//! ```text
//!         ┌─ × feedback ◄─ mean ◄──┐
//!         ▼                        │
//! x ─┬──► + ─┬─► delay line ─► N voices ─► loudness ─► × feedforward ─┐
//!    │       │                     ▲        shelf                     ▼
//!    │       │            each voice's delay                          + ─► low cut,
//!    │       │             (voice_delay.rs)                           ▲    high cut
//!    │       └─► [centre delay] ─► × blend ───────────────────────────┘       │
//!    │                                                                      width
//!    │                                                                        ▼ wet
//!    └─────────► [centre delay] ──────────────────────────────────── dry ──► mix ─► y
//! ```
//!
//! Each channel has all of this; only `width` joins the two. The delays in brackets are there with
//! `through_zero`. With `fixed_feedback` the loop reads the centre delay in place of the voices.
//!
//! **A voice's delay** has its equation in `voice_delay.rs`, as [`Settings::voice_delay_s`], which
//! the plots use. `Ensemble::compute_delays` runs the same equation for the sound, and a test holds
//! them equal.
//!
//! | File | Job |
//! |---|---|
//! | `settings.rs` | What can be set, with `treatment.rs` |
//! | `voice_delay.rs` | The equation of a voice's delay |
//! | `smoothed_params.rs` | The table of smoothed parameters; `smoothed.rs` is one of them |
//! | `lfo.rs` | The two oscillators' phases in each frame |
//! | `ensemble.rs` | Every voice's delay in each frame: the same equation, made fast |
//! | `comb.rs` | The delay line, the voices' reads and the feedback |
//! | `brigade/` | Voices that are bucket brigades |
//! | `loudness.rs` | The shelf that gives N voices the loudness of one |
//! | `channel.rs` | One channel, from its input to its output |
//! | `mix_law.rs`, `keep_bass.rs` | What follows the mix: its gain, and the crossover to the dry bass |
//! | `response.rs` | The frequency response and the tail, from the settings alone |
//!
//! # Adding a parameter
//!
//! 1. **The setting**, as a field of [`Treatment`] whose default is the released sound. [`Settings`]
//!    may never gain one, because programs build it with struct literals.
//! 2. **A row of the table** in `smoothed_params.rs`, which gives its precision, its smoothing and
//!    its target. A choice that cannot be smoothed is instead a field of `VoiceConfig` in
//!    `voice_delay.rs`, and then crossfades.
//! 3. **The stage that reads it**, and its factor in `response.rs` if it has one.
//! 4. **The host's parameter**, declared last in the plugin's `params.rs`.
//!
//! The table destructures the settings exhaustively, so a setting that it does not mention is a
//! compile error, and one that has no row is an unused variable. A row read in the wrong precision
//! is a type error, and a host's parameter that reaches no setting is dead code.
//!
//! # Example
//!
//! ```
//! use tierce_dsp::Block;
//! use tierce_dsp::chorus::{Chorus, Settings};
//!
//! let still = Settings { delay_s: 0.01, depth_s: 0.0, ..Settings::default() };
//! let mut signal = vec![0.0_f32; 1000];
//! signal[0] = 1.0;
//! Chorus::new(48_000.0, &still).process(Block::new(&mut [&mut signal]));
//! assert!((signal[480] - 1.0).abs() < 1e-5, "one voice that does not sweep is a delay");
//! ```

mod brigade;
mod channel;
mod comb;
mod ensemble;
mod keep_bass;
mod lfo;
mod loudness;
mod mix_law;
mod response;
mod settings;
mod smoothed;
mod smoothed_params;
#[cfg(test)]
mod tests;
mod treatment;
mod voice_delay;

use fearless_simd::{Level, Simd};

use crate::control::{CHUNK_FRAMES, Crossfader, SilenceCounter};
use crate::delay::{FractionalReader, Phase};
use crate::lfo::{SongOscillator, SongPosition};
use crate::math::is_silent;
use crate::simd::dispatch;
use crate::{Block, simd};
pub use brigade::MAX_STAGES;
use channel::Channel;
use ensemble::{ActiveEnsembles, Ensemble};
use lfo::Lfos;
pub use settings::{LfoShape, MAX_DELAY_S, MAX_VOICES, Settings};
use smoothed_params::SmoothedParams;
pub use treatment::{MixLaw, Treatment};
use voice_delay::{MAX_VOICE_DELAY_S, VoiceConfig};

pub use crate::deprecated::chorus::*;

/// What tells one ensemble from another. When it changes, a new ensemble fades in.
#[derive(Clone, Copy, PartialEq)]
struct EnsembleKey {
    config: VoiceConfig,
    /// How often an oscillator's phase has jumped to follow the host.
    phase_jumps: u32,
}

/// The engine.
pub struct Chorus {
    simd_level: Level,
    sample_rate_hz: f64,
    params: SmoothedParams,
    lfos: Lfos,
    /// The next ensemble starts from their phases.
    main_oscillator: SongOscillator,
    shimmer_oscillator: SongOscillator,
    has_shimmer: bool,
    treatment: Treatment,
    /// The ensemble that was last asked for.
    key: EnsembleKey,
    crossfader: Crossfader<EnsembleKey>,
    /// One for each of the crossfader's slots.
    ensembles: [Ensemble; 2],
    /// The gain of the ensemble that fades in, in each frame of the chunk.
    fade_in_gains: [f32; CHUNK_FRAMES],
    /// Left and right.
    channels: [Channel; 2],
    reader: FractionalReader,
    input_silence: SilenceCounter,
    tail_frames: usize,
    /// Whether `process` has run since the last reset. Until then, smoothed settings and the phase
    /// apply at once.
    has_started: bool,
}

impl Chorus {
    /// An engine for one or two channels.
    pub fn new(sample_rate_hz: f64, settings: &Settings) -> Self {
        crate::lfo::build_tables();
        let key = EnsembleKey { config: VoiceConfig::new(settings), phase_jumps: 0 };
        let mut chorus = Self {
            simd_level: simd::level(),
            sample_rate_hz,
            params: SmoothedParams::new(sample_rate_hz),
            lfos: Lfos::new(sample_rate_hz),
            main_oscillator: SongOscillator::new(sample_rate_hz),
            shimmer_oscillator: SongOscillator::new(sample_rate_hz),
            has_shimmer: false,
            treatment: Treatment::default(),
            key,
            crossfader: Crossfader::new(sample_rate_hz, key),
            ensembles: std::array::from_fn(|_| Ensemble::new(key.config)),
            fade_in_gains: [1.0; CHUNK_FRAMES],
            channels: std::array::from_fn(|side| Channel::new(side, sample_rate_hz)),
            reader: FractionalReader::new(),
            input_silence: SilenceCounter::FOREVER,
            tail_frames: 0,
            has_started: false,
        };
        chorus.reset(settings);
        chorus
    }

    /// [`Self::reset_with`], keeping the treatment.
    pub fn reset(&mut self, settings: &Settings) {
        self.reset_with(settings, &{ self.treatment });
    }

    /// Clears the delay lines, restarts the oscillators, and applies all settings at once.
    pub fn reset_with(&mut self, settings: &Settings, treatment: &Treatment) {
        self.main_oscillator = SongOscillator::new(self.sample_rate_hz);
        self.shimmer_oscillator = SongOscillator::new(self.sample_rate_hz);
        self.key.phase_jumps = 0;
        self.input_silence = SilenceCounter::FOREVER;
        self.has_started = false;
        self.set_with(settings, treatment);
        self.crossfader.snap(self.key);
        let phases = self.phases();
        self.ensembles[self.crossfader.slot()].restart(self.key.config, phases);
        for channel in &mut self.channels {
            channel.clear();
        }
    }

    /// [`Self::set_with`], keeping the treatment.
    pub fn set(&mut self, settings: &Settings) {
        self.set_with(settings, &{ self.treatment });
    }

    /// Moves smoothly to `settings` and `treatment`.
    pub fn set_with(&mut self, settings: &Settings, treatment: &Treatment) {
        self.treatment = *treatment;
        self.params.set(settings, treatment, self.sample_rate_hz);
        if !self.has_started {
            self.params.snap();
        }
        self.main_oscillator.set_rate(settings.rate_hz);
        self.shimmer_oscillator.set_rate(settings.shimmer_rate_hz);
        self.has_shimmer = settings.shimmer_depth_s > 0.0;
        let brigade_stages = treatment.brigade_stages;
        self.key.config = VoiceConfig { brigade_stages, ..VoiceConfig::new(settings) };
        self.crossfader.request(self.key);
        let tail_s = treatment.tail_s(settings, self.sample_rate_hz);
        self.tail_frames =
            (tail_s * self.sample_rate_hz) as usize + FractionalReader::LOOKAHEAD_SAMPLES;
    }

    /// Tells the main oscillator how many `cycles` the host says that it should have made. If it is
    /// elsewhere, as after a loop or a change of tempo, the voices crossfade to that phase.
    pub fn sync_phase(&mut self, cycles: f64) {
        if self.main_oscillator.follow(SongPosition::Cycles(cycles)) {
            self.jump();
        }
    }

    /// The same for both oscillators: the main one's `position`, and for the shimmer the song's time.
    pub fn follow_song(&mut self, position: SongPosition, time_s: f64) {
        let has_main_jumped = self.main_oscillator.follow(position);
        // A shimmer that is not heard is corrected when it is.
        let has_shimmer_jumped = (self.has_shimmer || !self.has_started)
            && self.shimmer_oscillator.follow(SongPosition::Seconds(time_s));
        if has_main_jumped || has_shimmer_jumped {
            self.jump();
        }
    }

    /// Takes the voices to the oscillators' new phases.
    fn jump(&mut self) {
        if self.has_started {
            self.key.phase_jumps = self.key.phase_jumps.wrapping_add(1);
            self.crossfader.request(self.key);
        } else {
            let phases = self.phases();
            self.ensembles[self.crossfader.slot()].set_phases(phases);
        }
    }

    /// The phases of the main oscillator and the shimmer, as [`Settings::voice_delay_s`] takes them.
    pub fn phases(&self) -> [Phase; 2] {
        [self.main_oscillator.phase(), self.shimmer_oscillator.phase()]
    }

    /// How long the output lasts after the input stops.
    pub fn tail_frames(&self) -> usize {
        self.tail_frames
    }

    /// Processes the first two channels of `block` in place.
    pub fn process(&mut self, mut block: Block) {
        self.has_started = true;
        dispatch!(self.simd_level, simd => while block.frames() > 0 {
            if let Some(key) = self.crossfader.start_due() {
                self.start_ensemble(key.config);
            }
            let frames = self.next_chunk_frames(block.reborrow());
            self.process_chunk(simd, block.take(frames));
        });
    }

    fn start_ensemble(&mut self, config: VoiceConfig) {
        let slot = self.crossfader.slot();
        let phases = self.phases();
        self.ensembles[slot].restart(config, phases);
        for channel in &mut self.channels {
            channel.comb.brigades.restart(slot);
        }
    }

    /// A bucket brigade's clock starts with the first sound after idling, so a chunk ends before it.
    #[inline(always)]
    fn next_chunk_frames(&self, mut block: Block) -> usize {
        let frames = self.crossfader.limit(CHUNK_FRAMES);
        if self.key.config.brigade_stages.is_none()
            || !self.input_silence.has_lasted(self.idle_frames())
        {
            return frames;
        }
        match block.take(frames).leading_silence() {
            0 => frames,
            silent_frames => silent_frames,
        }
    }

    /// A longer delay may be set at any time, so the whole line must have emptied before idling.
    #[inline(always)]
    fn idle_frames(&self) -> usize {
        self.tail_frames + (MAX_VOICE_DELAY_S * self.sample_rate_hz) as usize
    }

    #[inline(always)]
    fn process_chunk<S: Simd>(&mut self, simd: S, mut chunk: Block) {
        let frames = chunk.frames();
        self.params.advance(frames);
        self.lfos.advance(&self.params, frames);
        // Asked before `fill`, which ends the fade in its last chunk.
        let is_fading = self.crossfader.is_fading();
        if is_fading {
            self.crossfader.fill(&mut self.fade_in_gains[..frames]);
        }

        let input_is_silent = chunk.iter_mut().all(|samples| is_silent(samples));
        if self.input_silence.update_and_is_idle(input_is_silent, frames, self.idle_frames()) {
            for channel in &mut self.channels {
                channel.comb.brigades.clear();
            }
        } else {
            self.process_channels(simd, chunk.reborrow(), is_fading);
            if chunk.channels() >= 2 {
                self.apply_width(frames);
            }
            for (channel, dry) in self.channels.iter_mut().zip(chunk.iter_mut()) {
                channel.mix(dry, self.reader, &self.params);
            }
        }

        let [main_advance, shimmer_advance] = self.lfos.advances_over(frames);
        self.main_oscillator.advance_by(main_advance, frames);
        self.shimmer_oscillator.advance_by(shimmer_advance, frames);
        let slot = self.crossfader.slot();
        self.ensembles[slot].advance([main_advance, shimmer_advance]);
        if is_fading {
            self.ensembles[1 - slot].advance([main_advance, shimmer_advance]);
        }
    }

    /// Leaves the dry signals in `chunk`, and the wet ones in the channels.
    #[inline(always)]
    fn process_channels<S: Simd>(&mut self, simd: S, mut chunk: Block, is_fading: bool) {
        let frames = chunk.frames();
        let slot = self.crossfader.slot();
        let sides = self.channels.iter_mut().zip(chunk.iter_mut());
        for (side, (channel, samples)) in sides.enumerate() {
            self.ensembles[slot].compute_delays(simd, side, &self.params, &self.lfos, frames);
            if is_fading {
                self.ensembles[1 - slot].compute_delays(
                    simd,
                    side,
                    &self.params,
                    &self.lfos,
                    frames,
                );
            }
            let ensembles = ActiveEnsembles {
                current: &self.ensembles[slot],
                current_slot: slot,
                outgoing: is_fading.then_some(&self.ensembles[1 - slot]),
                fade_in_gains: &self.fade_in_gains,
            };
            channel.process(simd, samples, self.reader, &self.params, &ensembles);
        }
    }

    /// Scales the wet channels' side signal, (left − right)/2, by `width`, and keeps their sum.
    #[inline(always)]
    fn apply_width(&mut self, frames: usize) {
        let Some(widths) = self.params.width.values_unless_settled_at(1.0) else {
            return;
        };
        let [left, right] = &mut self.channels;
        let pairs = left.wet[..frames.min(CHUNK_FRAMES)].iter_mut().zip(&mut right.wet.0);
        for ((left, right), width) in pairs.zip(widths) {
            let added_side = 0.5 * (width - 1.0) * (*left - *right);
            *left += added_side;
            *right -= added_side;
        }
    }
}
