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
use fearless_simd_macros::simd;

use crate::control::CHUNK_FRAMES;
use crate::delay::{BranchFilters, Farrow, STEP_FRAMES};
use crate::simd::{Aligned, AlignedSamples, load, prefetch};

/// With so many taps and branches, the delay is within 0.2 % of the ideal over [`BAND_RADIANS`].
pub const TAPS: usize = 16;
type Filters = BranchFilters<{ TAPS / 2 }, 2>;
const BRANCHES: usize = Filters::BRANCHES;

/// A third of the sample rate: 16 kHz at 48 kHz.
const BAND_RADIANS: f64 = TAU / 3.0;

/// So many frames from the start of each ring buffer are repeated after its end, so that a window
/// is always one slice.
const GUARD: usize = CHUNK_FRAMES;

static FILTERS: LazyLock<Filters> = LazyLock::new(|| {
    let farrow = Farrow::least_squares(TAPS, BRANCHES - 1, BAND_RADIANS);
    Filters::new(|power, tap| {
        let polynomial = std::array::from_fn(|power| farrow.filters()[power][tap].into());
        shift_by_half(polynomial)[power]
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
    filters: &'static Filters,
    /// The last [`TAPS`] input frames, and then the present chunk.
    input: Aligned<[f32; TAPS + CHUNK_FRAMES]>,
    /// A ring buffer for each branch, end to end, each of `capacity` + [`GUARD`] frames.
    rings: AlignedSamples,
    /// A power of two.
    capacity: usize,
    frames_written: usize,
}

impl FarrowDelayLine {
    pub fn new(longest_delay_frames: usize) -> Self {
        let capacity = (longest_delay_frames + 2 * CHUNK_FRAMES).next_power_of_two();
        Self {
            filters: &FILTERS,
            input: Aligned([0.0; TAPS + CHUNK_FRAMES]),
            rings: AlignedSamples::zeros(BRANCHES * (capacity + GUARD)),
            capacity,
            frames_written: 0,
        }
    }

    /// Forgets the past. It touches only the memory that was used.
    pub fn clear(&mut self) {
        self.input.fill(0.0);
        if self.frames_written == 0 {
            return;
        }
        let used_frames = self.capacity.min(self.frames_written + CHUNK_FRAMES);
        for ring in self.rings.chunks_exact_mut(self.capacity + GUARD) {
            ring[..used_frames].fill(0.0);
            ring[self.capacity..].fill(0.0);
        }
        self.frames_written = 0;
    }

    /// Appends the first `frames` of `signal`.
    #[simd]
    #[inline(never)]
    pub fn write<S: Simd>(&mut self, simd: S, signal: &[f32; CHUNK_FRAMES], frames: usize) {
        self.input[TAPS..].copy_from_slice(signal);
        let frames = frames.min(CHUNK_FRAMES);
        let ring_start = self.frames_written & (self.capacity - 1);
        let stride = self.capacity + GUARD;
        let rings = &mut self.rings[ring_start..];
        for first in (0..frames).step_by(STEP_FRAMES) {
            self.filters.run(simd, &self.input[first + 1..], &mut rings[first..], stride);
            // Sixteen sources' rings outgrow the cache, and are more than the processor can foresee.
            for power in 0..BRANCHES {
                prefetch(rings, power * stride + first + CHUNK_FRAMES);
            }
        }
        if ring_start < GUARD || ring_start + CHUNK_FRAMES > self.capacity {
            // Wrap round what ran past the end, and then repeat the start there.
            let overrun = self.capacity..(ring_start + frames).max(self.capacity);
            for ring in self.rings.chunks_exact_mut(self.capacity + GUARD) {
                ring.copy_within(overrun.clone(), 0);
                ring.copy_within(..GUARD, self.capacity);
            }
        }
        let newest: [f32; TAPS] = std::array::from_fn(|n| self.input[frames + n]);
        self.input[..TAPS].copy_from_slice(&newest);
        self.frames_written += frames;
    }

    #[inline(always)]
    pub fn reader(&self) -> Reader<'_> {
        let length = self.capacity + GUARD;
        let mut rings = [&[][..]; BRANCHES];
        for (power, ring) in rings.iter_mut().enumerate() {
            *ring = &self.rings[power * length..][..length];
        }
        Reader { rings, newest: self.frames_written.wrapping_sub(1), mask: self.capacity - 1 }
    }
}

/// The line as it is now.
pub struct Reader<'a> {
    rings: [&'a [f32]; BRANCHES],
    newest: usize,
    mask: usize,
}

impl Reader<'_> {
    /// A chunk of each branch, of which the first frame is `age` frames before the newest.
    #[inline(always)]
    pub fn window(&self, age: usize) -> Window<'_> {
        let start = self.newest.wrapping_sub(age) & self.mask;
        let mut branches = self.rings;
        for branch in &mut branches {
            *branch = &branch[start..start + CHUNK_FRAMES];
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
