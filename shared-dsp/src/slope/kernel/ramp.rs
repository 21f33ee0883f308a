//! Coefficients that follow a parabola through a control-rate tick.

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};

use super::vectors::{LANES, load};
use crate::filters::Svf;
use crate::slope::coefficients::{Coefficients, Globals, PEAK_SECTIONS, POLES};

/// Where τ changes by less than this fraction in each half of a tick, parabolas through the gₙ stay
/// within 10⁻⁶ of the gₙ that τ's own parabola gives. That is a sweep of 17 octaves a second.
const GENTLE_CHANGE: f64 = 0.004;

/// `N` parabolas in forward differences: each frame adds `delta` to `value`, and then `delta2` to
/// `delta`. After k frames that gives value + k·delta + k·(k − 1)/2·delta2.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Parabola<const N: usize> {
    value: [f64; N],
    delta: [f64; N],
    delta2: [f64; N],
}

impl<const N: usize> Default for Parabola<N> {
    fn default() -> Self {
        Self { value: [0.0; N], delta: [0.0; N], delta2: [0.0; N] }
    }
}

impl<const N: usize> Parabola<N> {
    /// Takes the course value + (end − value − bend)·t + bend·t², which passes `middle` at t = ½
    /// and `end` at t = 1. Each frame adds `step` to t.
    #[inline(always)]
    fn fit(&mut self, middle: &[f64; N], end: &[f64; N], step: f64) {
        for n in 0..N {
            let bend = 2.0 * (end[n] - 2.0 * middle[n] + self.value[n]);
            self.delta[n] = (end[n] - self.value[n] - bend + bend * step) * step;
            self.delta2[n] = 2.0 * bend * step * step;
        }
    }

    #[inline(always)]
    fn advance(&mut self, frames: f64) {
        for n in 0..N {
            self.value[n] +=
                frames * self.delta[n] + 0.5 * frames * (frames - 1.0) * self.delta2[n];
            self.delta[n] += frames * self.delta2[n];
        }
    }

    /// The parabola of their sum.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S) -> Parabola<1> {
        let mut sums = [f64x4::splat(simd, 0.0); 3];
        for index in 0..N / LANES {
            for (sum, terms) in sums.iter_mut().zip([&self.value, &self.delta, &self.delta2]) {
                *sum += load(simd, terms, index);
            }
        }
        let [value, delta, delta2] = sums;
        Parabola {
            value: [value.reduce_sum()],
            delta: [delta.reduce_sum()],
            delta2: [delta2.reduce_sum()],
        }
    }

    /// The values after `k` frames.
    #[inline(always)]
    pub fn after(&self, k: f64) -> [f64; N] {
        let pairs = 0.5 * k * (k - 1.0);
        std::array::from_fn(|n| self.value[n] + k * self.delta[n] + pairs * self.delta2[n])
    }

    /// The value with this `index` in four frames from `position`. Each step is four frames.
    #[inline(always)]
    pub fn four_frames<S: Simd>(
        &self,
        simd: S,
        index: usize,
        position: Position,
    ) -> Differences<S> {
        let [value, delta, delta2] = [self.value[index], self.delta[index], self.delta2[index]];
        let k = f64x4::from_slice(simd, &[0.0, 1.0, 2.0, 3.0]).mul_add(position.step, position.k);
        let stride = LANES as f64 * position.step;
        Differences {
            value: k.mul_add((k - 1.0).mul_add(0.5 * delta2, delta), value),
            delta: (k + 0.5 * (stride - 1.0)).mul_add(stride * delta2, stride * delta),
            delta2: f64x4::splat(simd, stride * stride * delta2),
        }
    }

    /// The vector with this `index` among the values, at `position`. Each step is one frame.
    #[inline(always)]
    pub fn four_values<S: Simd>(
        &self,
        simd: S,
        index: usize,
        position: Position,
    ) -> Differences<S> {
        let Position { k, step } = position;
        let delta = load(simd, &self.delta, index);
        let delta2 = load(simd, &self.delta2, index);
        let linear = delta.mul_add(k, load(simd, &self.value, index));
        Differences {
            value: delta2.mul_add(0.5 * k * (k - 1.0), linear),
            delta: delta2.mul_add(k, delta) * step,
            delta2: delta2 * step,
        }
    }
}

/// A frame's place on the ramp.
#[derive(Clone, Copy)]
pub struct Position {
    /// How many frames it is after the present coefficients.
    pub k: f64,
    /// What each later frame adds to that: 1, or 0 if the coefficients stay.
    pub step: f64,
}

/// A vector of parabolas, as it is stepped.
#[derive(Clone, Copy)]
pub struct Differences<S: Simd> {
    value: f64x4<S>,
    delta: f64x4<S>,
    delta2: f64x4<S>,
}

impl<S: Simd> Differences<S> {
    /// Returns the value, and steps to the next.
    #[inline(always)]
    pub fn step(&mut self) -> f64x4<S> {
        let value = self.value;
        self.value += self.delta;
        self.delta += self.delta2;
        value
    }

    /// The parabolas of 1 minus each.
    #[inline(always)]
    pub fn complement(self) -> Self {
        Self { value: 1.0 - self.value, delta: -self.delta, delta2: -self.delta2 }
    }
}

/// A parabola for each number in [`Coefficients`].
#[derive(Clone, Default)]
pub struct CoefficientRamp {
    pub weights: Parabola<POLES>,
    pub pole_gains: Parabola<POLES>,
    /// Whether the cutoff moves so fast that each frame needs its gₙ computed from its τ.
    pub is_steep: bool,
    pub globals: Parabola<{ Globals::COEFFICIENTS }>,
    pub peak_sections: [Parabola<{ Svf::COEFFICIENTS }>; PEAK_SECTIONS],
}

impl CoefficientRamp {
    /// Makes `coefficients` the present ones.
    #[inline(always)]
    pub fn jump_to(&mut self, coefficients: &Coefficients, active_sections: Range<usize>) {
        self.is_steep = false;
        self.weights.value = coefficients.weights;
        self.pole_gains.value = coefficients.pole_gains;
        self.globals.value = coefficients.globals.to_array();
        self.jump_peaks_to(coefficients, active_sections);
    }

    /// The same for the peaks alone.
    #[inline(always)]
    pub fn jump_peaks_to(&mut self, coefficients: &Coefficients, active_sections: Range<usize>) {
        for n in active_sections {
            self.peak_sections[n].value = coefficients.peak_sections[n].to_array();
        }
    }

    /// Sets a course from the present coefficients through `middle` to `end`, in so many `frames`.
    #[inline(always)]
    pub fn fit(
        &mut self,
        middle: &Coefficients,
        end: &Coefficients,
        frames: usize,
        active_sections: Range<usize>,
    ) {
        let middle_frames = middle.globals.time_constant_frames;
        let ends = [self.globals.value[Globals::TIME_CONSTANT], end.globals.time_constant_frames];
        let is_far = |frames: f64| (frames - middle_frames).abs() > GENTLE_CHANGE * middle_frames;
        self.is_steep = ends.into_iter().any(is_far);

        let step = 1.0 / frames as f64;
        self.weights.fit(&middle.weights, &end.weights, step);
        self.pole_gains.fit(&middle.pole_gains, &end.pole_gains, step);
        self.globals.fit(&middle.globals.to_array(), &end.globals.to_array(), step);
        for n in active_sections {
            let section_middle = middle.peak_sections[n].to_array();
            let section_end = end.peak_sections[n].to_array();
            self.peak_sections[n].fit(&section_middle, &section_end, step);
        }
    }

    /// Moves the present coefficients on by so many `frames`.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize, active_sections: Range<usize>) {
        let frames = frames as f64;
        self.weights.advance(frames);
        self.pole_gains.advance(frames);
        self.globals.advance(frames);
        for n in active_sections {
            self.peak_sections[n].advance(frames);
        }
    }
}
