//! Coefficients that follow a parabola through a control-rate tick.

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};

use super::vectors::load;
use crate::filters::Svf;
use crate::slope::coefficients::{Coefficients, Globals, PEAK_SECTIONS, POLES};

/// A place on a [`Parabola`], some frames after its present value.
#[derive(Clone, Copy, Default)]
pub struct RampOffset {
    /// k, the number of frames: how often `delta` has been added.
    delta_count: f64,
    /// k·(k − 1)/2: how often `delta2` has been added.
    delta2_count: f64,
}

impl RampOffset {
    /// Moves on by `frames`, which is 1, or 0 for an offset that stays at the present value.
    #[inline(always)]
    pub fn step(&mut self, frames: f64) {
        self.delta2_count += self.delta_count;
        self.delta_count += frames;
    }
}

/// `N` parabolas in forward differences: each frame adds `delta` to `value`, and then `delta2` to
/// `delta`. After k frames that gives value + k·delta + k·(k − 1)/2·delta2.
#[derive(Clone, Copy)]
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

    /// The values at `offset`.
    #[inline(always)]
    pub fn at(&self, offset: RampOffset) -> [f64; N] {
        std::array::from_fn(|n| {
            let linear = self.value[n] + offset.delta_count * self.delta[n];
            linear + offset.delta2_count * self.delta2[n]
        })
    }

    /// The vector with this `index` among the values at `offset`.
    #[inline(always)]
    pub fn vector_at<S: Simd>(&self, simd: S, index: usize, offset: RampOffset) -> f64x4<S> {
        let value = load(simd, &self.value, index);
        let linear = load(simd, &self.delta, index).mul_add(offset.delta_count, value);
        load(simd, &self.delta2, index).mul_add(offset.delta2_count, linear)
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
    pub fn jump_to(&mut self, coefficients: &Coefficients) {
        self.weights.value = coefficients.weights;
        self.globals.value = coefficients.globals.to_array();
        self.jump_peaks_to(coefficients);
    }

    /// The same for the peaks alone.
    #[inline(always)]
    pub fn jump_peaks_to(&mut self, coefficients: &Coefficients) {
        for (parabola, section) in self.peak_sections.iter_mut().zip(&coefficients.peak_sections) {
            parabola.value = section.to_array();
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
