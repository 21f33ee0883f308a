//! The choice of instruction set, made when the program runs.
//!
//! A kernel is a generic `#[inline(always)]` function that `fearless_simd::dispatch!` compiles once
//! for each set, so one binary loads on any processor and still uses AVX2 or NEON.

use fearless_simd::{Level, f32x4, f32x8, prelude::*};

#[cfg(test)]
thread_local! {
    /// The instruction set that a test makes engines use in place of the best.
    static FORCED_LEVEL: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// The best instruction set of this processor.
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = FORCED_LEVEL.get() {
        return level;
    }
    Level::new()
}

/// Asserts that `render` gives the same signal on scalar code, the baseline set and the best one.
#[cfg(test)]
pub(crate) fn assert_same_on_every_level(render: impl Fn() -> Vec<f32>) {
    let best = render();
    for level in [Level::fallback(), Level::baseline()] {
        FORCED_LEVEL.set(Some(level));
        let other = render();
        FORCED_LEVEL.set(None);
        let difference_db = crate::testing::difference_db(&best, &other);
        assert!(difference_db < -100.0, "{level:?} differs by {difference_db} dB");
    }
}

/// Eight samples of `slice` from `start`.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, slice: &[f32], start: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &slice[start..start + 8])
}

/// The sum of each of four vectors: far cheaper than four separate sums.
#[inline(always)]
pub(crate) fn sum_each<S: Simd>(vectors: [f32x8<S>; 4]) -> f32x4<S> {
    let [a, b, c, d] = vectors;
    let a = add_halves(a);
    let b = add_halves(b);
    let c = add_halves(c);
    let d = add_halves(d);
    // The lanes are a₀ + a₂, c₀ + c₂, a₁ + a₃, c₁ + c₃; and likewise of b and d.
    let ac = a.zip_low(c) + a.zip_high(c);
    let bd = b.zip_low(d) + b.zip_high(d);
    ac.zip_low(bd) + ac.zip_high(bd)
}

#[inline(always)]
fn add_halves<S: Simd>(vector: f32x8<S>) -> f32x4<S> {
    let (low, high) = vector.split();
    low + high
}
