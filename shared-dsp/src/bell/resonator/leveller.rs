//! The gain that keeps the bells about as loud as the sound that rings them.
//!
//! A bell passes noise at a known level. But a tone on a mode comes out 30 dB louder, and one
//! between modes as much softer. Three things hold the level, from the slowest to the fastest:
//!
//! | What | Holds | To |
//! |---|---|---|
//! | The match | The mean power, while there is input | What a bell with this decay would make of noise at the input's level |
//! | The cap | The power over 10 ms | Twice the input's greatest |
//! | The ceiling | The envelope, in each frame | Twice the input's peak |
//!
//! The match stands still once the input has stopped, and the other two fall more slowly than any
//! mode. So a tail decays as the bell does. The ceiling bends the envelope and not the wave, so it
//! gives a tone no harmonics.

use crate::Complex;
use crate::control::{PeakHold, Smoother};
use crate::filters::{Svf, SvfState};
use crate::math::saturate;

/// The match averages over this. Shorter would flatten the input's dynamics, and longer would lag
/// behind a melody.
const MATCH_S: f64 = 0.3;

/// The input counts as present for about this long after it stops, which spans a drum's attack.
const PRESENCE_S: f64 = 0.1;

const CAP_S: f64 = 0.01;
const CAP_POWER_RATIO: f64 = 2.0;

/// The knee and the top of the ceiling, over the input's peak. The cap keeps a steady tone below
/// the knee.
const CEILING_RATIOS: [f64; 2] = [1.5, 2.0];

/// The most that the match raises the bells: 18 dB. More would raise what leaks between the modes.
pub const MAX_SQUARED_GAIN: f64 = 64.0;

/// The gain follows within a few cycles of the lowest bell, with no corner.
const GAIN_TIME_CONSTANT_S: f64 = 0.002;

/// Below this, power adds little to loudness, so it is not counted.
const DETECTOR_HIGH_PASS_HZ: f64 = 60.0;

/// −300 dB, which keeps a ratio of two silences a number.
const MIN_POWER: f64 = 1e-30;

#[derive(Clone)]
pub struct Leveller {
    period_s: f64,
    high_pass: Svf,
    high_pass_states: [SvfState; 2],
    /// The rate at which the driven bells' power decays; none if no bell is driven.
    power_loss: Option<f64>,
    /// The factor in each frame on the input's greatest power.
    hold_per_frame: f64,
    /// The input's power over [`CAP_S`], over [`PRESENCE_S`], and over the bells' decay.
    fast_input_power: f64,
    present_input_power: f64,
    expected_power: f64,
    greatest_input_power: f64,
    input_peak: PeakHold,
    fast_bell_power: f64,
    /// Over [`MATCH_S`].
    mean_expected_power: f64,
    mean_bell_power: f64,
    gain: Smoother,
}

impl Leveller {
    pub fn new(sample_rate_hz: f64) -> Self {
        let mut gain = Smoother::new(sample_rate_hz, GAIN_TIME_CONSTANT_S, 0.0);
        gain.snap(1.0);
        Self {
            period_s: 1.0 / sample_rate_hz,
            high_pass: Svf::high_pass(Svf::prewarp(DETECTOR_HIGH_PASS_HZ, sample_rate_hz)),
            high_pass_states: [SvfState::AT_REST; 2],
            power_loss: None,
            hold_per_frame: 1.0,
            fast_input_power: 0.0,
            present_input_power: 0.0,
            expected_power: 0.0,
            greatest_input_power: 0.0,
            input_peak: PeakHold::new(sample_rate_hz),
            fast_bell_power: 0.0,
            mean_expected_power: MIN_POWER,
            mean_bell_power: MIN_POWER,
            gain,
        }
    }

    pub fn gain(&self) -> f64 {
        self.gain.value()
    }

    /// Takes the mean loss of the bells that are driven, if any is, and the least of all that ring.
    pub fn set_bell(&mut self, mean_loss: Option<f64>, least_loss: f64) {
        self.power_loss = mean_loss.map(|loss| 2.0 * loss);
        // Half the rate at which the slowest mode's power falls, and no faster than a bass note's
        // peaks come.
        self.hold_per_frame = (-least_loss.min(1.0 / PRESENCE_S) * self.period_s).exp();
    }

    /// One frame of the `bells` at their level, given the `input` that drives them. Their
    /// sound is the real part, and its envelope the magnitude.
    #[inline]
    pub fn step(&mut self, input: [f64; 2], bells: [Complex; 2]) -> [f64; 2] {
        let heard = [0, 1]
            .map(|side| self.high_pass.process(&mut self.high_pass_states[side], input[side]));
        let input_power = mean_square(heard);
        let bell_power = mean_square(bells.map(|bell| bell.re));
        approach(&mut self.fast_input_power, input_power, self.period_s / CAP_S);
        approach(&mut self.fast_bell_power, bell_power, self.period_s / CAP_S);
        self.greatest_input_power =
            self.fast_input_power.max(self.greatest_input_power * self.hold_per_frame);
        let magnitude = input[0].abs().max(input[1].abs());
        let input_peak = self.input_peak.step(magnitude, self.hold_per_frame.sqrt());

        if let Some(power_loss) = self.power_loss {
            self.follow_match(input_power, bell_power, power_loss);
        }
        let matched = (self.mean_expected_power + MIN_POWER) / (self.mean_bell_power + MIN_POWER);
        let capped = CAP_POWER_RATIO * (self.greatest_input_power + MIN_POWER)
            / (self.fast_bell_power + MIN_POWER);
        self.gain.set(matched.min(capped).min(MAX_SQUARED_GAIN).sqrt());

        let gain = self.gain.step();
        let ceiling = CEILING_RATIOS.map(|ratio| ratio * (input_peak + MIN_POWER));
        bells.map(|bell| {
            let envelope = (bell.norm_sqr() + MIN_POWER).sqrt();
            bell.re / envelope * saturate(gain * envelope, ceiling)
        })
    }

    #[inline]
    fn follow_match(&mut self, input_power: f64, bell_power: f64, power_loss: f64) {
        approach(&mut self.present_input_power, input_power, self.period_s / PRESENCE_S);
        approach(&mut self.expected_power, input_power, (power_loss * self.period_s).min(1.0));
        let presence = (self.present_input_power / (self.expected_power + MIN_POWER)).min(1.0);
        let fraction = presence * self.period_s / MATCH_S;
        approach(&mut self.mean_expected_power, self.expected_power, fraction);
        approach(&mut self.mean_bell_power, bell_power, fraction);
    }
}

#[inline]
fn mean_square([left, right]: [f64; 2]) -> f64 {
    0.5 * (left * left + right * right)
}

/// One step of a one-pole low-pass.
#[inline]
fn approach(state: &mut f64, input: f64, fraction: f64) {
    *state += fraction * (input - *state);
}
