//! The values that change a bell while it rings, and their smoothing.

use super::settings::Settings;
use crate::control::Smoother;

pub const CENTS_PER_OCTAVE: f64 = 1200.0;

/// The same as that of [`Smoother::for_gain`]: 99 % of a step in 25 ms.
const TIME_CONSTANT_S: f64 = 0.003;

/// For each value, a distance from its target that is too small to hear. Within it the smoother
/// snaps, and the voice returns to its cheap steady kernel. They are empirical choices.
const TOLERANCES: Modulation = Modulation {
    pitch_octaves: 1e-6,
    damper_loss: 0.3,
    decay: 1e-4,
    decay_tracking: 1e-4,
    treble_damping: 1e-4,
    beating: 1e-4,
    third_octaves: 1e-6,
};

const VALUE_COUNT: usize = 7;

/// Everything that moves the poles of a ringing bell. A field with no comment is the setting of
/// the same name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modulation {
    /// The sum of the wheels and all tuning.
    pub pitch_octaves: f64,
    /// What the damper adds to the loss at the prime.
    pub damper_loss: f64,
    pub decay: f64,
    pub decay_tracking: f64,
    pub treble_damping: f64,
    pub beating: f64,
    /// How far the tierce is moved.
    pub third_octaves: f64,
}

impl Modulation {
    /// What `settings` call for, on a bell that is bent by so many `octaves` and so damped.
    pub fn of(settings: &Settings, octaves: f64, damper_loss: f64) -> Self {
        Self {
            pitch_octaves: octaves + settings.tune_cents / CENTS_PER_OCTAVE,
            damper_loss,
            decay: settings.decay,
            decay_tracking: settings.decay_tracking,
            treble_damping: settings.treble_damping,
            beating: settings.beating,
            third_octaves: settings.third_cents / CENTS_PER_OCTAVE,
        }
    }

    #[inline]
    fn to_array(self) -> [f64; VALUE_COUNT] {
        [
            self.pitch_octaves,
            self.damper_loss,
            self.decay,
            self.decay_tracking,
            self.treble_damping,
            self.beating,
            self.third_octaves,
        ]
    }

    #[inline]
    fn from_array(values: [f64; VALUE_COUNT]) -> Self {
        let [
            pitch_octaves,
            damper_loss,
            decay,
            decay_tracking,
            treble_damping,
            beating,
            third_octaves,
        ] = values;
        Self {
            pitch_octaves,
            damper_loss,
            decay,
            decay_tracking,
            treble_damping,
            beating,
            third_octaves,
        }
    }
}

/// A smoother for each value of a [`Modulation`].
#[derive(Clone)]
pub struct SmoothedModulation {
    smoothers: [Smoother; VALUE_COUNT],
}

impl SmoothedModulation {
    pub fn new(sample_rate_hz: f64) -> Self {
        let smoother = |tolerance| Smoother::new(sample_rate_hz, TIME_CONSTANT_S, tolerance);
        Self { smoothers: TOLERANCES.to_array().map(smoother) }
    }

    /// Goes to `modulation` at once.
    #[inline(always)]
    pub fn snap(&mut self, modulation: &Modulation) {
        for (smoother, value) in self.smoothers.iter_mut().zip(modulation.to_array()) {
            smoother.snap(value);
        }
    }

    /// Heads for `modulation`, and returns whether any target has changed.
    #[inline(always)]
    pub fn set(&mut self, modulation: &Modulation) -> bool {
        let mut has_changed = false;
        for (smoother, target) in self.smoothers.iter_mut().zip(modulation.to_array()) {
            if target != smoother.target() {
                smoother.set(target);
                has_changed = true;
            }
        }
        has_changed
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        for smoother in &mut self.smoothers {
            smoother.advance(frames);
        }
    }

    #[inline(always)]
    pub fn is_smoothing(&self) -> bool {
        self.smoothers.iter().any(Smoother::is_smoothing)
    }

    /// Where it will be in `frames`, if the targets stay.
    #[inline(always)]
    pub fn peek(&self, frames: usize) -> Modulation {
        let mut values = [0.0; VALUE_COUNT];
        for (value, smoother) in values.iter_mut().zip(&self.smoothers) {
            *value = if smoother.is_smoothing() { smoother.peek(frames) } else { smoother.value() };
        }
        Modulation::from_array(values)
    }
}
