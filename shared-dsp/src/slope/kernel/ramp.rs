//! Coefficients that follow a parabola through a control-rate tick.

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};

use super::vectors::{LANES, load};
use crate::filters::Svf;
use crate::slope::coefficients::{Coefficients, Globals, PEAK_SECTIONS, POLES};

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

    /// The value with this `index` after each of four numbers of frames.
    #[inline(always)]
    pub fn after_each<S: Simd>(&self, index: usize, k: f64x4<S>) -> f64x4<S> {
        let pairs = k * k.mul_add(0.5, -0.5);
        pairs.mul_add(self.delta2[index], k.mul_add(self.delta[index], self.value[index]))
    }

    /// The vector with this `index` among the values after `k` frames, with its `delta` and `delta2`.
    #[inline(always)]
    pub fn differences_after<S: Simd>(&self, simd: S, index: usize, k: f64) -> [f64x4<S>; 3] {
        let delta = load(simd, &self.delta, index);
        let delta2 = load(simd, &self.delta2, index);
        let linear = delta.mul_add(k, load(simd, &self.value, index));
        [delta2.mul_add(0.5 * k * (k - 1.0), linear), delta2.mul_add(k, delta), delta2]
    }
}

/// A parabola for each number in [`Coefficients`].
#[derive(Clone, Default)]
pub struct CoefficientRamp {
    pub weights: Parabola<POLES>,
    pub globals: Parabola<{ Globals::COEFFICIENTS }>,
    pub peak_sections: [Parabola<{ Svf::COEFFICIENTS }>; PEAK_SECTIONS],
}

impl CoefficientRamp {
    /// Makes `coefficients` the present ones.
    #[inline(always)]
    pub fn jump_to(&mut self, coefficients: &Coefficients, active_sections: Range<usize>) {
        self.weights.value = coefficients.weights;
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
        let step = 1.0 / frames as f64;
        self.weights.fit(&middle.weights, &end.weights, step);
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
        self.globals.advance(frames);
        for n in active_sections {
            self.peak_sections[n].advance(frames);
        }
    }
}
