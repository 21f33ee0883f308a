//! Arrays with a value for each mode, laid out so that loops over the modes vectorise.

use std::ops::Mul;

use fearless_simd::{f64x4, prelude::*};

use crate::Complex;

/// The most modes in a port.
pub const MAX_MODES: usize = 128;

/// Loops take the modes in groups of this many: one 256-bit vector of `f64`.
pub(crate) const MODE_LANES: usize = 4;

pub(crate) type PerMode = [f64; MAX_MODES];

/// A complex number for each mode, with the real and imaginary parts in arrays of their own.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct Phasors {
    pub re: PerMode,
    pub im: PerMode,
}

impl Phasors {
    pub const ZERO: Self = Self { re: [0.0; MAX_MODES], im: [0.0; MAX_MODES] };

    #[inline(always)]
    pub fn get(&self, mode: usize) -> Complex {
        Complex::new(self.re[mode], self.im[mode])
    }

    #[inline(always)]
    pub fn set(&mut self, mode: usize, value: Complex) {
        self.re[mode] = value.re;
        self.im[mode] = value.im;
    }

    #[inline(always)]
    pub fn group<S: Simd>(&self, simd: S, group: usize) -> ComplexX4<S> {
        ComplexX4 { re: load_group(simd, &self.re, group), im: load_group(simd, &self.im, group) }
    }

    #[inline(always)]
    pub fn set_group<S: Simd>(&mut self, group: usize, values: ComplexX4<S>) {
        store_group(values.re, &mut self.re, group);
        store_group(values.im, &mut self.im, group);
    }

    /// Replaces the first `count`, rounded up to a whole group, by `map(mode, old value)`.
    /// The arithmetic of `map` is vectorised if it has no branch.
    #[inline(always)]
    pub fn map_in_place(&mut self, count: usize, map: impl Fn(usize, Complex) -> Complex) {
        for first in (0..count.min(MAX_MODES)).step_by(MODE_LANES) {
            // The mask changes nothing, but proves to the compiler that the group is in bounds.
            let first = first & (MAX_MODES - MODE_LANES);
            let values: [Complex; MODE_LANES] = [
                map(first, self.get(first)),
                map(first + 1, self.get(first + 1)),
                map(first + 2, self.get(first + 2)),
                map(first + 3, self.get(first + 3)),
            ];
            self.set(first, values[0]);
            self.set(first + 1, values[1]);
            self.set(first + 2, values[2]);
            self.set(first + 3, values[3]);
        }
    }
}

#[inline(always)]
pub(crate) fn load_group<S: Simd>(simd: S, values: &PerMode, group: usize) -> f64x4<S> {
    f64x4::from_slice(simd, &values[MODE_LANES * group..][..MODE_LANES])
}

#[inline(always)]
pub(crate) fn store_group<S: Simd>(vector: f64x4<S>, values: &mut PerMode, group: usize) {
    vector.store_slice(&mut values[MODE_LANES * group..][..MODE_LANES]);
}

/// Four complex numbers, one to a lane.
#[derive(Clone, Copy)]
pub(crate) struct ComplexX4<S: Simd> {
    pub re: f64x4<S>,
    pub im: f64x4<S>,
}

impl<S: Simd> ComplexX4<S> {
    #[inline(always)]
    pub fn norm_sqr(self) -> f64x4<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }
}

impl<S: Simd> Mul for ComplexX4<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

/// Σ value·weight over the even modes, and the same over the odd ones. It takes the first `count`,
/// rounded up to a whole group.
#[inline(always)]
pub(crate) fn dot_even_odd(values: &PerMode, weights: &PerMode, count: usize) -> [f64; 2] {
    let (value_groups, _) = values.as_chunks::<MODE_LANES>();
    let (weight_groups, _) = weights.as_chunks::<MODE_LANES>();
    let mut sums = [0.0; MODE_LANES];
    for (values, weights) in value_groups.iter().zip(weight_groups).take(count.div_ceil(MODE_LANES))
    {
        for lane in 0..MODE_LANES {
            sums[lane] += values[lane] * weights[lane];
        }
    }
    [sums[0] + sums[2], sums[1] + sums[3]]
}
