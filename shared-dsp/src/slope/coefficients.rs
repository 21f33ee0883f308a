//! From an analog prototype to the numbers that the kernels use.

use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};
use std::sync::LazyLock;

use super::noise::Noise;
use super::prototype::{PEAKS, Prototype};
use super::settings::MAX_ORDER;
use crate::filters::{Biquad, INTEGRATOR_ZERO, MatchedPole, Svf, matched_peak};
use crate::fractional::OrderTable;
use crate::math::log_spaced;

/// The one-pole sections of the bank: five SIMD vectors of four.
pub const POLES: usize = 20;

/// Poles that stand in for the repeated pole at 1 of the orders above 1, one for each whole order.
/// Their spacing is an empirical choice: closer poles are more exact, but need larger weights of
/// opposite signs.
const CLUSTERED_POLES: [f64; 4] = [1.0, 0.97, 1.03, 1.015];

/// The other poles are at 1 + ξ, with ξ evenly spaced in its logarithm over this range. As in
/// Hélie's section V-B, they reach beyond the top of [`FIT_BAND`]; the exact ends are empirical.
const XI_RANGE: RangeInclusive<f64> = 0.4..=2e5;

/// The frequencies, relative to the corner, over which the weights are fitted: from far below the
/// corner to about 20 kHz over the lowest corner, which is a little under 0.5 Hz.
const FIT_BAND: RangeInclusive<f64> = 1e-2..=4.5e4;

/// The weights of every order, shared by all instances and all sample rates.
static ORDER_TABLE: LazyLock<OrderTable> = LazyLock::new(|| {
    let mut poles = CLUSTERED_POLES.to_vec();
    for xi in log_spaced(*XI_RANGE.start(), *XI_RANGE.end(), POLES - CLUSTERED_POLES.len()) {
        poles.push(1.0 + xi);
    }
    OrderTable::new(MAX_ORDER as usize, &poles, FIT_BAND)
});

/// Each one-pole's time constant relative to the corner's.
#[inline(always)]
pub fn relative_time_constants(high_pass: bool) -> &'static [f64; POLES] {
    static OF_LOW_AND_HIGH_PASS: LazyLock<[[f64; POLES]; 2]> = LazyLock::new(|| {
        let poles: [f64; POLES] = std::array::from_fn(|n| ORDER_TABLE.poles()[n]);
        [poles.map(f64::recip), poles]
    });
    &OF_LOW_AND_HIGH_PASS[usize::from(high_pass)]
}

/// Each analog peak becomes a main and a weak second-order section.
const SECTIONS_PER_PEAK: usize = 2;
pub const PEAK_SECTIONS: usize = SECTIONS_PER_PEAK * PEAKS;

/// The indices of the sections of some peaks.
#[inline(always)]
pub fn sections_of(peaks: &Range<usize>) -> Range<usize> {
    SECTIONS_PER_PEAK * peaks.start..SECTIONS_PER_PEAK * peaks.end
}

/// The gains before and after the filter.
#[derive(Clone, Copy)]
pub struct Gains {
    pub input: f64,
    pub output: f64,
}

/// What a design needs beside its prototype.
pub struct DesignContext<'a> {
    pub sample_rate_hz: f64,
    /// Only these are designed; the others must not be run.
    pub active_peaks: Range<usize>,
    /// The noise that is filtered, whose level is to be kept.
    pub noise: Option<&'a Noise>,
}

#[inline(always)]
pub fn corner_of(prototype: &Prototype, sample_rate_hz: f64) -> MatchedPole {
    MatchedPole::new(prototype.corner_hz * (TAU / sample_rate_hz))
}

/// The coefficients that belong to no single pole or peak.
#[derive(Clone, Copy, Debug, Default)]
pub struct Globals {
    /// The weight of the bank's input in its output.
    pub direct_weight: f64,
    /// The corner's time constant, τ.
    pub time_constant_frames: f64,
    pub input_gain: f64,
    pub correction: Biquad,
}

impl Globals {
    /// The length of [`Self::to_array`].
    pub const COEFFICIENTS: usize = 8;

    /// Where they are in that array.
    pub const DIRECT_WEIGHT: usize = 0;
    pub const TIME_CONSTANT: usize = 1;
    pub const INPUT_GAIN: usize = 2;
    pub const B0: usize = 3;
    pub const B1: usize = 4;
    pub const B2: usize = 5;
    pub const A1: usize = 6;
    pub const A2: usize = 7;

    /// The coefficients as plain numbers, to interpolate them.
    #[inline(always)]
    pub fn to_array(self) -> [f64; Self::COEFFICIENTS] {
        let Biquad { b0, b1, b2, a1, a2 } = self.correction;
        [self.direct_weight, self.time_constant_frames, self.input_gain, b0, b1, b2, a1, a2]
    }
}

/// Every number of the digital filter that depends on order, cutoff or resonance.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub struct Coefficients {
    /// The weight of each one-pole in the bank's output, with the output gain.
    pub weights: [f64; POLES],
    /// Each one-pole's gₙ = (1 + b)/(1 + τₙ).
    pub pole_gains: [f64; POLES],
    pub globals: Globals,
    /// The main and the weak section of each peak in turn.
    pub peak_sections: [Svf; PEAK_SECTIONS],
}

impl Coefficients {
    /// The digital form of `prototype`.
    pub fn new(prototype: &Prototype, context: &DesignContext) -> Self {
        let mut coefficients = Self::default();
        coefficients.design(prototype, &corner_of(prototype, context.sample_rate_hz), context);
        coefficients
    }

    /// Becomes the digital form of `prototype`, which has this `corner`.
    #[inline(always)]
    pub fn design(&mut self, prototype: &Prototype, corner: &MatchedPole, context: &DesignContext) {
        let gains = match context.noise {
            None => Gains { input: 1.0, output: prototype.gain },
            Some(noise) => noise.normalizing_gains(prototype),
        };

        let mut weights = [0.0; POLES];
        let mut direct_weight = ORDER_TABLE.write_row(prototype.order, &mut weights);
        let mut output_gain = gains.output;
        if prototype.high_pass {
            // Putting 1/s for s turns each section into 1 minus a low-pass. So the direct term
            // gains every weight, and the weights change their sign.
            direct_weight = -(weights.iter().sum::<f64>() + direct_weight);
            output_gain *= -corner.high_pass_gain().powf(prototype.order);
        }
        for (scaled, weight) in self.weights.iter_mut().zip(weights) {
            *scaled = weight * output_gain;
        }
        let relative_time_constants = *relative_time_constants(prototype.high_pass);
        for (gain, relative) in self.pole_gains.iter_mut().zip(&relative_time_constants) {
            *gain = (1.0 + INTEGRATOR_ZERO) / (1.0 + relative * corner.time_constant_frames);
        }
        self.globals = Globals {
            direct_weight: direct_weight * output_gain,
            time_constant_frames: corner.time_constant_frames,
            input_gain: gains.input,
            correction: corner.correction_biquad(prototype.order, prototype.high_pass),
        };

        for index in context.active_peaks.clone() {
            let peak = prototype.peaks[index];
            let sections = matched_peak(
                peak.centre_hz * (TAU / context.sample_rate_hz),
                peak.numerator_damping_squared,
                peak.denominator_damping_squared,
            );
            self.peak_sections[SECTIONS_PER_PEAK * index] = sections.main;
            self.peak_sections[SECTIONS_PER_PEAK * index + 1] = sections.weak;
        }
    }
}
