//! The choice of instruction set, made when the program runs.
//!
//! The inner loops are generic over the instruction set, and [`dispatch!`] compiles them
//! once for each, so one binary loads on any processor and still uses AVX2 or NEON.
//!
//! A helper is `#[inline(always)]`, and so takes its caller's instructions. A *kernel*, which does a
//! chunk's worth of work, is `#[simd]` and `#[inline(never)]`. Inlined, it would be compiled again for
//! each call, and would have to share its registers with all that is around it.

use std::ops::{Deref, DerefMut};

use fearless_simd::{Level, f32x4, f32x8, prelude::*};

/// Runs an expression with the best instruction set of a `Level`, which it is given as `$simd`.
///
/// On x86 that is AVX2 or SSE2. The crate's own macro adds SSE4.2 and AVX-512, which doubles the
/// compile time and makes these kernels no faster.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    (@with $token:expr, $simd:pat => $body:expr) => {{
        let token = $token;
        let $simd = token;
        fearless_simd::Simd::vectorize(token, #[inline(always)] || $body)
    }};
    ($level:expr, $simd:pat => $body:expr) => {{
        let level: fearless_simd::Level = $level;
        match (level.as_avx2(), level.as_sse2()) {
            (Some(avx2), _) => $crate::simd::dispatch!(@with avx2, $simd => $body),
            (None, Some(sse2)) => $crate::simd::dispatch!(@with sse2, $simd => $body),
            #[cfg(test)]
            (None, None) => $crate::simd::dispatch!(@with fearless_simd::Fallback::new(), $simd => $body),
            #[cfg(not(test))]
            (None, None) => unreachable!("every x86-64 has SSE2"),
        }
    }};
}
#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) use fearless_simd::dispatch;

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

/// An array that starts on a cache line. A vector that straddles two lines is slower to load or
/// store, and one that straddles two pages far slower.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Aligned<T>(pub T);

impl<T> Deref for Aligned<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// The samples in a cache line.
pub(crate) const LINE_SAMPLES: usize = align_of::<Aligned<f32>>() / size_of::<f32>();

/// Samples on the heap that start on a cache line.
#[derive(Debug)]
pub(crate) struct AlignedSamples {
    storage: Box<[f32]>,
    start: usize,
}

impl AlignedSamples {
    /// At least so many.
    pub fn zeros(length: usize) -> Self {
        let storage = vec![0.0; length + LINE_SAMPLES].into_boxed_slice();
        let start = storage.as_ptr().addr().wrapping_neg() / size_of::<f32>() % LINE_SAMPLES;
        Self { storage, start }
    }
}

impl Deref for AlignedSamples {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.storage[self.start..]
    }
}

impl DerefMut for AlignedSamples {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.storage[self.start..]
    }
}

/// Eight samples of `slice` from `start`.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, slice: &[f32], start: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &slice[start..start + 8])
}

/// Has the cache line at `index` fetched, since it will soon be used. Only x86 takes the hint.
#[inline(always)]
pub(crate) fn prefetch(samples: &[f32], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch never faults, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(samples.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (samples, index);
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
