//! The equation of a voice's delay, and its terms.

use super::settings::{LfoShape, MAX_DELAY_S, MAX_VOICES, Settings};
use crate::delay::{Interpolator, Phase};

impl Settings {
    /// The delay of a voice of the left (0) or right (1) `side`, at the phases of the two oscillators.
    ///
    /// For voice v of N, with the main oscillator at φ cycles and the shimmer at θ:
    ///
    /// ```text
    /// delay = centre + spread·oᵥ + depth·lfo(φ + ψᵥ) + shimmer·sin 2π(θ + ψᵥ)
    ///
    /// oᵥ = (2v + 1)/N − 1                 the voice's place in the spread, within ±1
    /// ψᵥ = (v + side·stereo_phase)/N      its phase offset, in cycles
    /// ```
    ///
    /// - `centre` is `delay_s`, and `lfo` is `wave`, within ±1.
    /// - `depth` and `shimmer` are `depth_s` and `shimmer_depth_s`. If their sum exceeds `centre`,
    ///   both shrink in proportion until it does not, so that no delay is negative.
    /// - `spread` is the setting of that name times what they leave: `centre − depth − shimmer`.
    ///
    /// The engine computes the same for a chunk of frames at a time, in `ensemble.rs`.
    pub fn voice_delay_s(&self, side: usize, voice: usize, phases: [Phase; 2]) -> f64 {
        let [main_phase, shimmer_phase] = phases;
        let config = VoiceConfig::new(self);
        let DelayRanges { centre, depth, shimmer, spread } = DelayRanges::in_seconds(self);
        let phase_offset = config.phase_offset(voice, side as f64 * self.stereo_phase);

        let voice_centre = centre + spread * config.spread_offset(voice);
        let main_sweep = depth * config.lfo(voice, main_phase + phase_offset);
        let shimmer_sweep = shimmer * (shimmer_phase + phase_offset).sine();
        voice_centre + (main_sweep + shimmer_sweep)
    }

    /// The shortest and the longest delay that any voice reaches.
    pub fn delay_range_s(&self) -> [f64; 2] {
        let DelayRanges { centre, depth, shimmer, spread } = DelayRanges::in_seconds(self);
        let outermost_offset = VoiceConfig::new(self).spread_offset(0).abs();
        let excursion = depth + shimmer + spread * outermost_offset;
        [centre - excursion, centre + excursion]
    }
}

/// The longest delay of any voice: it can swing as far above the centre as below.
pub const MAX_VOICE_DELAY_S: f64 = 2.0 * MAX_DELAY_S;

/// The four lengths in the equation, all in seconds or all in frames.
#[derive(Clone, Copy, Debug)]
pub struct DelayRanges {
    pub centre: f64,
    pub depth: f64,
    pub shimmer: f64,
    pub spread: f64,
}

impl DelayRanges {
    /// The lengths that `settings` ask for, limited so that no delay is negative.
    pub fn in_seconds(settings: &Settings) -> Self {
        let centre = settings.delay_s.clamp(0.0, MAX_DELAY_S);
        let requested_sweep = settings.depth_s + settings.shimmer_depth_s;
        let scale = if requested_sweep > centre { centre / requested_sweep } else { 1.0 };
        Self {
            centre,
            depth: scale * settings.depth_s,
            shimmer: scale * settings.shimmer_depth_s,
            spread: settings.spread * (centre - scale * requested_sweep),
        }
    }
}

/// The settings that cannot be smoothed. When one changes, the voices crossfade.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VoiceConfig {
    pub voices: usize,
    pub lfo_shape: LfoShape,
    pub interpolator: Interpolator,
    pub brigade_stages: Option<usize>,
}

impl VoiceConfig {
    /// That of clean voices.
    pub fn new(settings: &Settings) -> Self {
        Self {
            voices: settings.voices.clamp(1, MAX_VOICES),
            lfo_shape: settings.wave,
            interpolator: settings.interpolator,
            brigade_stages: None,
        }
    }

    /// oᵥ: the range −1 to 1 is cut into N equal intervals, and each voice is in the middle of one.
    #[inline(always)]
    pub fn spread_offset(&self, voice: usize) -> f64 {
        (2 * voice + 1) as f64 / self.voices as f64 - 1.0
    }

    /// ψᵥ: how far the voice is ahead of the oscillator. `stereo_phase` counts in gaps between
    /// voices, so that the right channel's voices fall between the left's however many there are.
    #[inline(always)]
    pub fn phase_offset(&self, voice: usize, stereo_phase: f64) -> Phase {
        Phase::from_cycles((voice as f64 + stereo_phase) / self.voices as f64)
    }

    /// The main oscillator's value, within ±1. Only the random shape depends on the voice.
    #[inline(always)]
    pub fn lfo(&self, voice: usize, phase: Phase) -> f64 {
        self.lfo_shape.at(phase, voice as u64)
    }
}
