//! A delay line that any number of speakers read between its samples, by Farrow's structure.
//!
//! ```text
//! x(n − whole − ½ − d) ≈ Σ dᵐ·cₘ[n − whole],  for |d| ≤ ½
//! ```
//!
//! Each *branch* cₘ is the input through a fixed FIR filter, and all of them lag by a further
//! `TAPS`/2 − 1 frames. The filters run once, where the signal is written. A speaker's own delay
//! then costs only the polynomial, eight frames at a time.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use fearless_simd::{f32x8, prelude::*};

use crate::control::CHUNK_FRAMES;
use crate::delay::Farrow;
use crate::simd::load;

/// With so many taps and branches, the delay is within 0.2 % of the ideal over [`BAND_RADIANS`].
pub const TAPS: usize = 16;
const BRANCHES: usize = 6;

/// A third of the sample rate: 16 kHz at 48 kHz.
const BAND_RADIANS: f64 = TAU / 3.0;

/// How many frames more than a chunk one [`Window`] can hold, for a delay that moves.
pub const MARGIN: usize = 16;

/// So many frames from the start of each ring buffer are repeated after its end, so that a window
/// is always one slice.
const GUARD: usize = CHUNK_FRAMES + MARGIN;

/// The older half of each branch's taps, indexed by `[m % 2][tap][m / 2]` for the power m.
///
/// In powers of the distance from the middle of a sample, an even branch's filter is symmetric and
/// an odd one's antisymmetric, which halves the multiplications.
type SymmetricCoefficients = [[[f32; BRANCHES / 2]; TAPS / 2]; 2];

static COEFFICIENTS: LazyLock<SymmetricCoefficients> = LazyLock::new(|| {
    let farrow = Farrow::least_squares(TAPS, BRANCHES - 1, BAND_RADIANS);
    let coefficient = |power: usize, tap: usize| {
        let polynomial = std::array::from_fn(|power| farrow.filters()[power][tap].into());
        shift_by_half(polynomial)[power] as f32
    };
    [0, 1].map(|parity| {
        std::array::from_fn(|tap| [0, 2, 4].map(|even_power| coefficient(even_power + parity, tap)))
    })
});

/// The terms of p(d + ½) from those of p(d), lowest first: Taylor's shift, by Horner's rule.
fn shift_by_half(mut terms: [f64; BRANCHES]) -> [f64; BRANCHES] {
    for lowest in 0..BRANCHES - 1 {
        for power in (lowest..BRANCHES - 1).rev() {
            terms[power] += 0.5 * terms[power + 1];
        }
    }
    terms
}

/// The recent output of each branch.
pub struct FarrowDelayLine {
    coefficients: &'static SymmetricCoefficients,
    /// The last [`TAPS`] input frames, and then the present chunk.
    input: [f32; TAPS + CHUNK_FRAMES],
    /// A ring buffer for each branch, end to end, each of `capacity` + [`GUARD`] frames.
    rings: Vec<f32>,
    /// A power of two.
    capacity: usize,
    frames_written: usize,
}

impl FarrowDelayLine {
    pub fn new(longest_delay_frames: usize) -> Self {
        let capacity = (longest_delay_frames + 2 * CHUNK_FRAMES).next_power_of_two();
        Self {
            coefficients: &COEFFICIENTS,
            input: [0.0; TAPS + CHUNK_FRAMES],
            rings: vec![0.0; BRANCHES * (capacity + GUARD)],
            capacity,
            frames_written: 0,
        }
    }

    /// Forgets the past. It touches only the memory that was used.
    pub fn clear(&mut self) {
        self.input = [0.0; TAPS + CHUNK_FRAMES];
        if self.frames_written == 0 {
            return;
        }
        let used_frames = self.capacity.min(self.frames_written + CHUNK_FRAMES);
        for ring in self.rings.chunks_mut(self.capacity + GUARD) {
            ring[..used_frames].fill(0.0);
            ring[self.capacity..].fill(0.0);
        }
        self.frames_written = 0;
    }

    /// Appends the first `frames` of `signal`.
    #[inline(always)]
    pub fn write<S: Simd>(&mut self, simd: S, signal: &[f32; CHUNK_FRAMES], frames: usize) {
        self.input[TAPS..].copy_from_slice(signal);
        let frames = frames.min(CHUNK_FRAMES);
        let ring_start = self.frames_written & (self.capacity - 1);
        if frames <= 8 {
            self.filter::<S, 1>(simd, 0, ring_start);
        } else {
            for first_frame in (0..frames).step_by(4 * 8) {
                self.filter::<S, 4>(simd, first_frame, ring_start);
            }
        }
        if ring_start < GUARD || ring_start + CHUNK_FRAMES > self.capacity {
            // Wrap round what ran past the end, and then repeat the start there.
            let overrun = self.capacity..(ring_start + frames).max(self.capacity);
            for ring in self.rings.chunks_mut(self.capacity + GUARD) {
                ring.copy_within(overrun.clone(), 0);
                ring.copy_within(..GUARD, self.capacity);
            }
        }
        let newest: [f32; TAPS] = std::array::from_fn(|n| self.input[frames + n]);
        self.input[..TAPS].copy_from_slice(&newest);
        self.frames_written += frames;
    }

    /// Runs every branch over `VECTORS` times eight frames, from `first_frame` of a chunk that
    /// begins at `ring_start`:
    ///
    /// `cₘ[n] = Σ hₘ[k]·(x[n − (TAPS − 1) + k] + (−1)ᵐ·x[n − k])`, for k below `TAPS`/2
    #[inline(always)]
    fn filter<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        first_frame: usize,
        ring_start: usize,
    ) {
        let input = &self.input[first_frame + 1..first_frame + TAPS + 8 * VECTORS];
        for parity in 0..2 {
            let mut sums = [[f32x8::splat(simd, 0.0); VECTORS]; BRANCHES / 2];
            for (tap, coefficients) in self.coefficients[parity].iter().enumerate() {
                for vector in 0..VECTORS {
                    let older = load(simd, input, 8 * vector + tap);
                    let newer = load(simd, input, 8 * vector + TAPS - 1 - tap);
                    let pair = if parity == 0 { older + newer } else { older - newer };
                    for (sums, &coefficient) in sums.iter_mut().zip(coefficients) {
                        sums[vector] = pair.mul_add(coefficient, sums[vector]);
                    }
                }
            }
            for (half_power, sums) in sums.iter().enumerate() {
                let power = 2 * half_power + parity;
                let start = power * (self.capacity + GUARD) + ring_start + first_frame;
                let output = &mut self.rings[start..][..8 * VECTORS];
                for (vector, sum) in sums.iter().enumerate() {
                    sum.store_slice(&mut output[8 * vector..8 * vector + 8]);
                }
            }
        }
    }

    /// `LENGTH` frames of each branch, of which the first is `age` frames before the newest.
    #[inline(always)]
    pub fn window<const LENGTH: usize>(&self, age: usize) -> Window<'_> {
        let start = self.frames_written.wrapping_sub(age + 1) & (self.capacity - 1);
        let mut branches = [&[][..]; BRANCHES];
        for (power, branch) in branches.iter_mut().enumerate() {
            *branch = &self.rings[power * (self.capacity + GUARD) + start..][..LENGTH];
        }
        Window { branches }
    }
}

/// The same frames of every branch.
pub struct Window<'a> {
    branches: [&'a [f32]; BRANCHES],
}

impl Window<'_> {
    /// Eight frames from `first`, each delayed by half a sample and its `offset`, within ±½:
    /// Σ offsetᵐ·cₘ, by Horner's rule.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, first: usize, offset: f32x8<S>) -> f32x8<S> {
        let mut sum = load(simd, self.branches[BRANCHES - 1], first);
        for power in (0..BRANCHES - 1).rev() {
            sum = sum.mul_add(offset, load(simd, self.branches[power], first));
        }
        sum
    }
}
