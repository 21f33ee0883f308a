//! The filters of Farrow's structure, for a symmetric interpolator with K pairs of taps.
//!
//! ```text
//! x(p − ½ − d) = Σₘ dᵐ·cₘ[p],   for |d| ≤ ½
//! cₘ[p] = Σₖ hₘ[k]·(x[p − K + k] + (−1)ᵐ·x[p + K − 1 − k]),   for k below K
//! ```
//!
//! The farther a tap is from the middle, the more nearly it is a multiple of one function of d. So
//! the branches of each parity are built on each other:
//!
//! | Branch | Is computed from |
//! |---|---|
//! | m = 0, 1 | All K pairs |
//! | m = 2, 3 | Branch m − 2, and the inner half of the pairs |
//! | m ≥ 4 | Those two branches, and the two innermost pairs |
//!
//! For 32 taps and 6 branches that takes 58 multiply-adds in place of 96.

use fearless_simd::{f32x8, prelude::*};
use nalgebra::DMatrix;

use crate::math::least_squares;
use crate::simd::load;

/// The branches that have filters of their own.
const LOW: usize = 4;

/// The frames that are filtered at once: two vectors, whose eight sums keep the processor busy.
pub const STEP_FRAMES: usize = 8 * VECTORS;
const VECTORS: usize = 2;

/// The weights of pair k, in the outer half, and of pair k + K/2.
struct TwoPairs {
    outer: [f32; 2],
    inner: [f32; LOW],
}

/// With `PAIRS` for K, and `HIGH` branches beside the four low ones.
pub struct BranchFilters<const PAIRS: usize, const HIGH: usize> {
    /// With a length that it knew, the compiler would unroll their loop, and run out of registers.
    low: Vec<TwoPairs>,
    /// The weight of branch 0 in branch 2, and that of 1 in 3.
    shares: [f32; 2],
    /// For each high branch, the weights of the two low ones and of the two innermost pairs.
    high: [[f32; 4]; HIGH],
}

impl<const PAIRS: usize, const HIGH: usize> BranchFilters<PAIRS, HIGH> {
    pub const BRANCHES: usize = LOW + HIGH;
    const HALF: usize = PAIRS / 2;

    /// `tap(m, k)` is hₘ[k].
    pub fn new(tap: impl Fn(usize, usize) -> f64) -> Self {
        // The weights of some branches that come nearest to branch m, over so many outer pairs.
        let fit = |m: usize, branches: &[usize], pairs: usize| {
            let basis = DMatrix::from_fn(pairs, branches.len(), |pair, n| tap(branches[n], pair));
            least_squares(basis, DMatrix::from_fn(pairs, 1, |pair, _| tap(m, pair)), 0.0)
        };
        let shares = [0, 1].map(|parity| fit(parity + 2, &[parity], Self::HALF)[0]);
        let own_tap = |m: usize, pair: usize| {
            let shared = if m < 2 { 0.0 } else { shares[m - 2] * tap(m - 2, pair) };
            (tap(m, pair) - shared) as f32
        };
        let two_pairs = |pair: usize| TwoPairs {
            outer: std::array::from_fn(|m| own_tap(m, pair)),
            inner: std::array::from_fn(|m| own_tap(m, pair + Self::HALF)),
        };
        let high = std::array::from_fn(|index| {
            let m = LOW + index;
            let lower = [m % 2, m % 2 + 2];
            let weights = fit(m, &lower, PAIRS - 2);
            let rest = |pair| {
                tap(m, pair) - weights[0] * tap(lower[0], pair) - weights[1] * tap(lower[1], pair)
            };
            [weights[0], weights[1], rest(PAIRS - 2), rest(PAIRS - 1)].map(|weight| weight as f32)
        });
        Self {
            low: (0..Self::HALF).map(two_pairs).collect(),
            shares: shares.map(|share| share as f32),
            high,
        }
    }

    /// Writes [`STEP_FRAMES`] of each branch m, at `branches[m·stride]`. `inputs` starts at x[p − K].
    #[inline(always)]
    pub fn run<S: Simd>(&self, simd: S, inputs: &[f32], branches: &mut [f32], stride: usize) {
        let inputs = &inputs[..STEP_FRAMES + 2 * PAIRS - 1];
        let mut low = [[f32x8::splat(simd, 0.0); LOW]; VECTORS];
        let windows = inputs.windows(STEP_FRAMES + Self::HALF);
        for ((older, newer), taps) in windows.clone().zip(windows.rev()).zip(&self.low) {
            for (vector, sums) in low.iter_mut().enumerate() {
                let outer = sum_and_difference(simd, older, &newer[Self::HALF..], vector);
                let inner = sum_and_difference(simd, &older[Self::HALF..], newer, vector);
                for m in 0..LOW {
                    sums[m] = inner[m % 2].mul_add(taps.inner[m], sums[m]);
                }
                for m in 0..2 {
                    sums[m] = outer[m].mul_add(taps.outer[m], sums[m]);
                }
            }
        }
        for (vector, low) in low.iter_mut().enumerate() {
            for m in 0..2 {
                low[m + 2] = low[m].mul_add(self.shares[m], low[m + 2]);
            }
            for (m, sum) in low.iter().enumerate() {
                sum.store_slice(&mut branches[m * stride + 8 * vector..][..8]);
            }
            let inner =
                sum_and_difference(simd, &inputs[PAIRS - 2..], &inputs[PAIRS + 1..], vector);
            let innermost =
                sum_and_difference(simd, &inputs[PAIRS - 1..], &inputs[PAIRS..], vector);
            for (m, weights) in (LOW..).zip(&self.high) {
                let parity = m % 2;
                let from_pairs = inner[parity].mul_add(weights[2], innermost[parity] * weights[3]);
                let with_one_low = low[parity].mul_add(weights[0], from_pairs);
                let sum = low[parity + 2].mul_add(weights[1], with_one_low);
                sum.store_slice(&mut branches[m * stride + 8 * vector..][..8]);
            }
        }
    }
}

/// Of the older and the newer sample of a pair, in each frame of a `vector`.
#[inline(always)]
fn sum_and_difference<S: Simd>(
    simd: S,
    older: &[f32],
    newer: &[f32],
    vector: usize,
) -> [f32x8<S>; 2] {
    let older = load(simd, older, 8 * vector);
    let newer = load(simd, newer, 8 * vector);
    [older + newer, older - newer]
}
