//! Reading a line at delays that move, for far less than a table of taps costs.
//!
//! The Farrow branches of `branch_filters.rs` do not depend on the delay. So they are filtered once,
//! a block at a time, when the first reader comes to that part of the line. After that, each reader
//! pays only for a polynomial, eight frames at a time.

use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;
use nalgebra::DMatrix;

use super::branch_filters::{BranchFilters, STEP_FRAMES};
use super::interpolator::Interpolator;
use super::kernel::{KERNEL_TAPS, split_each_in_bits, split_in_bits};
use super::kernel_design::full_least_squares_taps;
use super::line::DelayLine;
use super::reader::{FractionalReader, ramp};
use crate::control::CHUNK_FRAMES;
use crate::math::least_squares;
use crate::simd::{AlignedSamples, load};

const BLOCK_FRAMES: usize = 64;

/// The start of a ring is repeated after its end, so that eight frames are always one slice.
const GUARD_FRAMES: usize = STEP_FRAMES;

/// At a shorter delay, the block at the end of eight frames would need samples of the present
/// chunk, which a feedback loop has yet to compute. Those are read from the table.
const MIN_DELAY_SAMPLES: u32 = (8 + BLOCK_FRAMES + KERNEL_TAPS / 2 + CHUNK_FRAMES) as u32;

/// The tag of a slot that holds nothing.
const NO_BLOCK: usize = usize::MAX;

/// Polynomials of degree 7 are within −125 dB of the taps.
type Filters = BranchFilters<{ KERNEL_TAPS / 2 }, 4>;
const BRANCHES: usize = Filters::BRANCHES;

/// They are fitted at Chebyshev's nodes, which keeps the error at whole delays as small as elsewhere.
static FILTERS: LazyLock<Filters> = LazyLock::new(|| {
    const NODES: usize = 8 * BRANCHES;
    let offset = |node: usize| -0.5 * (PI * node as f64 / (NODES - 1) as f64).cos();
    let fractions = Vec::from_iter((0..NODES).map(|node| 0.5 + offset(node)));
    let powers = DMatrix::from_fn(NODES, BRANCHES, |node, m| offset(node).powi(m as i32));
    let taps = least_squares(powers, full_least_squares_taps(&fractions).transpose(), 0.0);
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
        let (delay_groups, last_delays) = delays.as_chunks::<8>();
        let (groups, last_sums) = output[..frames].as_chunks_mut::<8>();
        let mut done = 0;
        for (sums, delays) in groups.iter_mut().zip(delay_groups) {
            let Some(samples) = self.read(simd, line, first_time.wrapping_add(done), delays) else {
                break;
            };
            (samples + load(simd, sums, 0)).store_slice(sums);
            done += 8;
        }
        if done + last_delays.len() == frames
            && let Some(&last_delay) = last_delays.last()
        {
            let padded = std::array::from_fn(|n| last_delays.get(n).copied().unwrap_or(last_delay));
            if let Some(samples) = self.read(simd, line, first_time.wrapping_add(done), &padded) {
                for (sum, sample) in last_sums.iter_mut().zip(samples.as_slice()) {
                    *sum += sample;
                }
                done = frames;
            }
        }
        if done < frames {
            self.add_in_runs(simd, line, lag_frames, &delays[done..], &mut output[done..frames]);
        }
    }

    /// The same where some delays are short. Each frame's own delay decides how it is read, so that
    /// the cut into chunks changes nothing.
    fn add_in_runs<S: Simd>(
        &mut self,
        simd: S,
        line: &DelayLine,
        lag_frames: usize,
        delays: &[f64],
        output: &mut [f32],
    ) {
        let is_long = |&delay: &f64| split_in_bits(delay).0 >= MIN_DELAY_SAMPLES;
        let mut start = 0;
        for run in delays.chunk_by(|a, b| is_long(a) == is_long(b)) {
            let end = start + run.len();
            let lag_frames = lag_frames + delays.len() - end;
            let output = &mut output[start..end];
            if is_long(&run[0]) {
                self.add(simd, line, lag_frames, run, output);
            } else {
                self.reader.add(Interpolator::LeastSquares, line, lag_frames, run, output);
            }
            start = end;
        }
    }

    /// Eight frames from `time`, unless a delay is short. They are read once for each whole delay
    /// among them.
    #[inline(always)]
    fn read<S: Simd>(
        &mut self,
        simd: S,
        line: &DelayLine,
        time: usize,
        delays: &[f64; 8],
    ) -> Option<f32x8<S>> {
        let (wholes, fractions) = split_each_in_bits(simd, delays);
        let offsets = fractions - 0.5;
        let (first_whole, _) = split_in_bits(delays[0]);
        let mut samples = self.read_at(simd, line, time, first_whole, offsets)?;
        let mut unread_lanes = wholes.simd_ne(first_whole).to_bitmask();
        while unread_lanes != 0 {
            let (whole, _) = split_in_bits(delays[unread_lanes.trailing_zeros() as usize % 8]);
            let is_own = wholes.simd_eq(whole);
            samples = is_own.select(self.read_at(simd, line, time, whole, offsets)?, samples);
            unread_lanes &= !is_own.to_bitmask();
        }
        Some(samples)
    }

    /// The same at one `whole` delay.
    #[inline(always)]
    fn read_at<S: Simd>(
        &mut self,
        simd: S,
        line: &DelayLine,
        time: usize,
        whole: u32,
        offsets: f32x8<S>,
    ) -> Option<f32x8<S>> {
        if whole < MIN_DELAY_SAMPLES {
            return None;
        }
        let position = time.wrapping_sub(whole as usize);
        self.cover(simd, line, position);
        self.cover(simd, line, position.wrapping_add(7));
        Some(self.polynomial(simd, position, offsets))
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

    /// Σ dᵐ·cₘ for eight frames from `position`, with the even and the odd powers apart.
    #[inline(always)]
    fn polynomial<S: Simd>(&self, simd: S, position: usize, d: f32x8<S>) -> f32x8<S> {
        let rings = &self.rings[..BRANCHES * Self::STRIDE];
        let start = position % Self::RING_FRAMES;
        let square = d * d;
        let mut even = load(simd, rings, (BRANCHES - 2) * Self::STRIDE + start);
        let mut odd = load(simd, rings, (BRANCHES - 1) * Self::STRIDE + start);
        for power in [4, 2, 0] {
            even = even.mul_add(square, load(simd, rings, power * Self::STRIDE + start));
            odd = odd.mul_add(square, load(simd, rings, (power + 1) * Self::STRIDE + start));
        }
        odd.mul_add(d, even)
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
