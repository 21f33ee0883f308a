//! Reading a line at delays that move, for far less than a table of taps costs.
//!
//! The Farrow branches of `branch_filters.rs` do not depend on the delay. So they are filtered once,
//! a block at a time, when the first reader comes to that part of the line. After that, each reader
//! pays only for a polynomial, eight frames at a time.
//!
//! At a whole delay the interpolator gives the sample itself. So a straight line between two samples
//! stands for two of the polynomial's eight terms, and six branches correct it:
//!
//! ```text
//! x(p − ½ − d) = x[p] + (½ + d)·(x[p − 1] − x[p]) + (d² − ¼)·Σₘ dᵐ·cₘ[p]
//! ```

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use fearless_simd::{f32x8, prelude::*, u32x8};
use fearless_simd_macros::simd;
use nalgebra::DMatrix;

use super::branch_filters::{BranchFilters, STEP_FRAMES};
use super::interpolator::Interpolator;
use super::kernel::KERNEL_TAPS;
use super::kernel_design::full_least_squares_taps;
use super::line::DelayLine;
use super::reader::{FractionalReader, ramp};
use super::split_delays::SplitDelays;
use crate::control::CHUNK_FRAMES;
use crate::math::least_squares;
use crate::simd::{Aligned, AlignedSamples, load};

const BLOCK_FRAMES: usize = 64;

/// The start of a ring is repeated after its end, so that eight frames are always one slice.
const GUARD_FRAMES: usize = STEP_FRAMES;

/// At a shorter delay, the block at the end of eight frames would need samples of the present
/// chunk, which a feedback loop has yet to compute. Those are read from the table.
const MIN_DELAY_SAMPLES: u32 = (8 + BLOCK_FRAMES + KERNEL_TAPS / 2 + CHUNK_FRAMES) as u32;

/// The tag of a slot that holds nothing.
const NO_BLOCK: usize = usize::MAX;

/// Six branches make polynomials of degree 7, which are within −125 dB of the taps.
type Filters = BranchFilters<{ KERNEL_TAPS / 2 }, 2>;
const BRANCHES: usize = Filters::BRANCHES;

/// They are fitted at Chebyshev's nodes, to what the straight line leaves of the taps.
static FILTERS: LazyLock<Filters> = LazyLock::new(|| {
    const NODES: usize = 8 * BRANCHES;
    let offset = |node: usize| -0.5 * (PI * node as f64 / (NODES - 1) as f64).cos();
    let fractions = Vec::from_iter((0..NODES).map(|node| 0.5 + offset(node)));
    let mut rest = full_least_squares_taps(&fractions).transpose();
    for (node, fraction) in fractions.iter().enumerate() {
        rest[(node, KERNEL_TAPS / 2 - 1)] -= fraction;
        rest[(node, KERNEL_TAPS / 2)] -= 1.0 - fraction;
    }
    let term = |node: usize, m: usize| (offset(node).powi(2) - 0.25) * offset(node).powi(m as i32);
    let taps = least_squares(DMatrix::from_fn(NODES, BRANCHES, term), rest, 0.0);
    Filters::new(|m, pair| taps[(m, pair)])
});

/// The branches of the parts of one line that were read last.
///
/// Each block has one of the `SLOTS`, by its place in the line. Readers whose delays lie within so
/// many blocks share them, and any that are farther apart filter their own. Fewer slots are faster,
/// because they stay in the processor's cache.
pub(crate) struct BranchCache<const SLOTS: usize> {
    reader: FractionalReader,
    filters: &'static Filters,
    /// A ring for each branch, end to end.
    rings: AlignedSamples,
    /// The block in each slot, counted from the line's first sample.
    blocks: [usize; SLOTS],
    /// The delays of the chunk that is being read, and what they give.
    split: SplitDelays,
    samples: Aligned<[f32; CHUNK_FRAMES]>,
}

impl<const SLOTS: usize> BranchCache<SLOTS> {
    const RING_FRAMES: usize = SLOTS * BLOCK_FRAMES;
    const STRIDE: usize = Self::RING_FRAMES + GUARD_FRAMES;

    pub fn new() -> Self {
        Self {
            reader: FractionalReader::new(),
            filters: &FILTERS,
            rings: AlignedSamples::zeros(BRANCHES * Self::STRIDE),
            blocks: [NO_BLOCK; SLOTS],
            split: SplitDelays::EMPTY,
            samples: Aligned([0.0; CHUNK_FRAMES]),
        }
    }

    /// Forgets its line. That is needed whenever the line is cleared.
    pub fn clear(&mut self) {
        self.blocks = [NO_BLOCK; SLOTS];
    }

    /// As [`FractionalReader::read_ramp`].
    #[inline(always)]
    pub fn read_ramp<S: Simd>(
        &mut self,
        simd: S,
        line: &DelayLine,
        lag_frames: usize,
        delays: [f64; 2],
        progress: &[f32],
        output: &mut [f32; CHUNK_FRAMES],
    ) {
        if delays[0] == delays[1] {
            return self.reader.read_ramp(simd, line, lag_frames, delays, progress, output);
        }
        *output = [0.0; CHUNK_FRAMES];
        let frames = progress.len();
        self.add(simd, line, lag_frames, &ramp(delays, progress)[..frames], &mut output[..frames]);
    }

    /// [`FractionalReader::add`] by least squares, for up to a chunk.
    #[simd]
    #[inline(never)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        line: &DelayLine,
        lag_frames: usize,
        delays: &[f64],
        output: &mut [f32],
    ) {
        let frames = delays.len();
        let first_time = line.written().wrapping_sub(lag_frames + frames);
        self.split.set(simd, delays);
        let mut start = 0;
        // Each frame's own delay decides how it is read, so that the cut into chunks changes nothing.
        while start < frames {
            let mut end = self.split.end_of_run(start);
            if self.split.whole(start) >= MIN_DELAY_SAMPLES {
                self.read_run(simd, line, first_time, start..end);
            } else {
                while end < frames && self.split.whole(end) < MIN_DELAY_SAMPLES {
                    end = self.split.end_of_run(end);
                }
                let lag_frames = lag_frames + frames - end;
                let samples = &mut self.samples[start..end];
                samples.fill(0.0);
                let interpolator = Interpolator::LeastSquares;
                self.reader.add(interpolator, line, lag_frames, &delays[start..end], samples);
            }
            start = end;
        }
        add_to(&mut output[..frames], &self.samples);
    }

    /// Writes a `run` of frames that have one whole delay, and on to the end of its last vector.
    #[inline(always)]
    fn read_run<S: Simd>(
        &mut self,
        simd: S,
        line: &DelayLine,
        first_time: usize,
        run: Range<usize>,
    ) {
        let first_position = first_time.wrapping_sub(self.split.whole(run.start) as usize);
        self.cover(simd, line, first_position.wrapping_add(run.start));
        self.cover(simd, line, first_position.wrapping_add(run.end - 1));

        let inputs = line.window(line.written().wrapping_sub(first_position), CHUNK_FRAMES + 1);
        let rings = &self.rings[..BRANCHES * Self::STRIDE];
        let samples = &mut self.samples.0;
        let first_frame = run.start % CHUNK_FRAMES / 8 * 8;
        let earlier = load(simd, samples, first_frame);
        for vector in first_frame / 8..run.end.min(CHUNK_FRAMES).div_ceil(8) {
            let frame = 8 * vector;
            let fractions = load(simd, self.split.fractions(), frame);
            let older = load(simd, inputs, frame);
            let newer = load(simd, inputs, frame + 1);
            let straight = (older - newer).mul_add(fractions, newer);
            let position = first_position.wrapping_add(frame);
            let sum = Self::add_branches(simd, rings, position, fractions - 0.5, straight);
            sum.store_slice(&mut samples[frame..frame + 8]);
        }
        let lanes = u32x8::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7]);
        let is_earlier = lanes.simd_lt((run.start % 8) as u32);
        let first = is_earlier.select(earlier, load(simd, samples, first_frame));
        first.store_slice(&mut samples[first_frame..first_frame + 8]);
    }

    /// Makes sure of the block that holds `position`.
    #[inline(always)]
    fn cover<S: Simd>(&mut self, simd: S, line: &DelayLine, position: usize) {
        let block = position / BLOCK_FRAMES;
        if self.blocks[block % SLOTS] != block {
            std::hint::cold_path();
            self.blocks[block % SLOTS] = block;
            self.filter_block(simd, line, block * BLOCK_FRAMES);
        }
    }

    #[simd]
    #[inline(never)]
    fn filter_block<S: Simd>(&mut self, simd: S, line: &DelayLine, start: usize) {
        let oldest_delay = line.written().wrapping_sub(start) - 1 + KERNEL_TAPS / 2;
        let window = line.window(oldest_delay, BLOCK_FRAMES + KERNEL_TAPS - 1);
        let ring_start = start / BLOCK_FRAMES % SLOTS * BLOCK_FRAMES;
        let rings = &mut self.rings[..BRANCHES * Self::STRIDE];
        for step in 0..BLOCK_FRAMES / STEP_FRAMES {
            let first = STEP_FRAMES * step;
            self.filters.run(
                simd,
                &window[first..],
                &mut rings[ring_start + first..],
                Self::STRIDE,
            );
        }
        if ring_start == 0 {
            for ring in rings.chunks_exact_mut(Self::STRIDE) {
                ring.copy_within(..GUARD_FRAMES, Self::RING_FRAMES);
            }
        }
    }

    /// `straight` + (d² − ¼)·Σ dᵐ·cₘ for eight frames from `position`, with the even and the odd
    /// powers apart.
    #[inline(always)]
    fn add_branches<S: Simd>(
        simd: S,
        rings: &[f32],
        position: usize,
        d: f32x8<S>,
        straight: f32x8<S>,
    ) -> f32x8<S> {
        let start = position % Self::RING_FRAMES;
        let square = d * d;
        let mut even = load(simd, rings, (BRANCHES - 2) * Self::STRIDE + start);
        let mut odd = load(simd, rings, (BRANCHES - 1) * Self::STRIDE + start);
        for power in [2, 0] {
            even = even.mul_add(square, load(simd, rings, power * Self::STRIDE + start));
            odd = odd.mul_add(square, load(simd, rings, (power + 1) * Self::STRIDE + start));
        }
        odd.mul_add(d, even).mul_add(square - 0.25, straight)
    }
}

#[inline(always)]
fn add_to(sums: &mut [f32], samples: &[f32; CHUNK_FRAMES]) {
    if let Some(sums) = sums.as_mut_array::<CHUNK_FRAMES>() {
        // The usual case, whose fixed length the compiler unrolls.
        *sums = std::array::from_fn(|frame| sums[frame] + samples[frame]);
        return;
    }
    for (sum, sample) in sums.iter_mut().zip(samples) {
        *sum += sample;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::simd::dispatch;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn it_reads_what_the_table_does_at_any_delays_and_in_any_cut(
            sweeps in prop::collection::vec((100.0..2500.0_f64, -4.0..1.4_f64), 1..4),
            cuts in prop::collection::vec(1..=CHUNK_FRAMES, 80),
        ) {
            let mut line = DelayLine::new(3000);
            let mut cache = BranchCache::<8>::new();
            let mut time = 0.0;
            for frames in cuts {
                let times = Vec::from_iter((0..frames).map(|n| time + n as f64));
                // A chirp, which passes Nyquist.
                line.write(&Vec::from_iter(times.iter().map(|t| (1e-3 * t * t).sin() as f32)));
                time += frames as f64;
                for &(centre, log_slew) in &sweeps {
                    let delay_at = |t: &f64| centre * (1.0 + 0.15 * (10_f64.powf(log_slew) * t / (0.15 * centre)).sin());
                    let delays = Vec::from_iter(times.iter().map(delay_at));
                    let mut expected = vec![1.0; frames];
                    let mut actual = expected.clone();
                    FractionalReader::new().add(Interpolator::LeastSquares, &line, 0, &delays, &mut expected);
                    dispatch!(crate::simd::level(), simd => cache.add(simd, &line, 0, &delays, &mut actual));
                    for (actual, expected) in actual.iter().zip(expected) {
                        prop_assert!((actual - expected).abs() < 2e-5);
                    }
                }
            }
        }
    }
}
