//! The choice of instruction set, made when the program runs.
//!
//! A kernel is a generic `#[inline(always)]` function that `fearless_simd::dispatch!` compiles once
//! for each set, so one binary loads on any processor and still uses AVX2 or NEON.

use fearless_simd::{Level, f32x4, f32x8, prelude::*};

#[cfg(test)]
thread_local! {
    static FORCED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// The best instruction set of this processor.
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = FORCED.get() {
        return level;
    }
    Level::new()
}

/// Asserts that `render` gives the same signal on scalar code, the baseline set and the best one.
#[cfg(test)]
pub(crate) fn assert_same_on_every_level(render: impl Fn() -> Vec<f32>) {
    let best = render();
    for level in [Level::fallback(), Level::baseline()] {
        FORCED.set(Some(level));
        let other = render();
        FORCED.set(None);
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
    let ((a0, a1), (b0, b1), (c0, c1), (d0, d1)) = (a.split(), b.split(), c.split(), d.split());
    let (a, b, c, d) = (a0 + a1, b0 + b1, c0 + c1, d0 + d1);
    let ac = a.zip_low(c) + a.zip_high(c);
    let bd = b.zip_low(d) + b.zip_high(d);
    ac.zip_low(bd) + ac.zip_high(bd)
}
