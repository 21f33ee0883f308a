//! Reading a delay line between its samples, with any interpolator.

use std::sync::LazyLock;

use fearless_simd::{Level, f32x4, f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::farrow::Farrow;
use super::interpolator::Interpolator;
use super::kernel::{InterpolationKernel, KERNEL_TAPS, TableIndex, whole_samples};
use super::kernel_design::{least_squares_kernel, windowed_sinc_kernel};
use super::line::DelayLine;
use super::{all_pass, polynomial};
use crate::control::CHUNK_FRAMES;
use crate::simd::{self, Aligned, dispatch, load, sum_each};

/// The design of [`Interpolator::FarrowLeastSquares`]. An empirical choice: eight taps can be
/// accurate over a narrow band or rough over a wide one, and this band is 10.7 kHz at 48 kHz.
const FARROW_DEGREE: usize = 4;
const FARROW_BAND_RADIANS: f64 = 1.4;

/// Just below 1. A fraction that was rounded up to 1 would wrap round to the sinc's taps of 0.
const MAX_SINC_FRACTION: f32 = 0.999_999_9;

/// The latency of the full-length least-squares kernel.
const FULL_LATENCY_SAMPLES: usize = Interpolator::LeastSquares.latency_samples();

impl Interpolator {
    /// The signal in `line`, `delay_samples` before its newest sample.
    ///
    /// The first call in a program builds the shared tables, which takes a few milliseconds.
    pub fn read(self, line: &DelayLine, delay_samples: f64) -> f32 {
        let mut output = [0.0];
        FractionalReader::new().add(self, line, 0, &[delay_samples.max(0.0)], &mut output);
        output[0]
    }
}

struct Tables {
    /// The kernels of 2, 4, 6, … taps, whose latencies are 0, 1, 2, …
    least_squares_by_latency: [InterpolationKernel; FULL_LATENCY_SAMPLES + 1],
    windowed_sinc: InterpolationKernel,
    farrow_lagrange: Farrow,
    farrow_least_squares: Farrow,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| Tables {
    least_squares_by_latency: std::array::from_fn(|latency| least_squares_kernel(2 * latency + 2)),
    windowed_sinc: windowed_sinc_kernel(Interpolator::WindowedSinc.length()),
    farrow_lagrange: Farrow::lagrange(Interpolator::Farrow.length() - 1),
    farrow_least_squares: Farrow::least_squares(
        Interpolator::FarrowLeastSquares.length(),
        FARROW_DEGREE,
        FARROW_BAND_RADIANS,
    ),
});

/// Reads runs of frames. Making one builds the tables, so that the audio thread never does.
///
/// Delays are in samples, and each counts back from its own frame's time. A method's `lag_frames`
/// is how far the time of its last frame lies before the line's newest sample: 0 if the line has
/// been written exactly up to that frame.
#[derive(Clone, Copy)]
pub(crate) struct FractionalReader {
    simd_level: Level,
    tables: &'static Tables,
}

impl FractionalReader {
    /// The most samples by which a reader looks ahead of the point that it reads.
    pub const LOOKAHEAD_SAMPLES: usize = KERNEL_TAPS / 2;

    pub fn new() -> Self {
        Self { simd_level: simd::level(), tables: &TABLES }
    }

    /// Adds `line`, read at each of `delays`, to `output`.
    pub fn add(
        self,
        interpolator: Interpolator,
        line: &DelayLine,
        lag_frames: usize,
        delays: &[f64],
        output: &mut [f32],
    ) {
        dispatch!(self.simd_level, simd => {
            if interpolator == Interpolator::LeastSquares {
                self.add_least_squares(simd, line, lag_frames, delays, output);
            } else {
                let newest_first = output.iter_mut().zip(delays).rev();
                for (n, (sample, &delay)) in newest_first.enumerate() {
                    *sample += self.read_frame(simd, interpolator, line, lag_frames + n, delay);
                }
            }
        });
    }

    /// Writes `line` to `output` by least squares, at a delay of at least
    /// [`Self::LOOKAHEAD_SAMPLES`] that goes from one value to another. `progress` says how far it
    /// is in each frame, from 0 to 1.
    #[inline(always)]
    pub fn read_ramp<S: Simd>(
        self,
        simd: S,
        line: &DelayLine,
        lag_frames: usize,
        [from_delay, to_delay]: [f64; 2],
        progress: &[f32],
        output: &mut [f32; CHUNK_FRAMES],
    ) {
        let frames = progress.len();
        if from_delay == to_delay {
            self.read_fixed(simd, line, lag_frames, to_delay, frames, output);
            return;
        }
        let delays = ramp([from_delay, to_delay], progress);
        *output = [0.0; CHUNK_FRAMES];
        let output = &mut output[..frames];
        self.add(Interpolator::LeastSquares, line, lag_frames, &delays[..frames], output);
    }

    /// The same for a delay that stands still, which is a plain FIR filter. What it leaves in
    /// `output` after `frames` means nothing.
    #[simd]
    #[inline(never)]
    fn read_fixed<S: Simd>(
        self,
        simd: S,
        line: &DelayLine,
        lag_frames: usize,
        delay: f64,
        frames: usize,
        output: &mut [f32; CHUNK_FRAMES],
    ) {
        let (whole, fraction) = split_delay(delay);
        let oldest_delay = lag_frames + frames - 1 + whole + Self::LOOKAHEAD_SAMPLES;
        let window = line.window(oldest_delay, CHUNK_FRAMES + KERNEL_TAPS - 1);
        let taps = self.tables.least_squares_by_latency[FULL_LATENCY_SAMPLES].taps(simd, fraction);
        if frames <= 8 {
            convolve::<S, 1>(simd, window, &taps, output);
        } else if frames <= 32 {
            convolve::<S, 4>(simd, window, &taps, output);
        } else {
            convolve::<S, 8>(simd, window, &taps, output);
        }
    }

    /// [`Self::add`] by least squares: four frames at a time where the full kernel fits.
    #[inline(always)]
    fn add_least_squares<S: Simd>(
        self,
        simd: S,
        line: &DelayLine,
        lag_frames: usize,
        delays: &[f64],
        output: &mut [f32],
    ) {
        // The lag of the last frame that is done. It starts at the one before the first.
        let mut lag_frames = lag_frames + output.len();
        for (output, delays) in output.chunks_mut(CHUNK_FRAMES).zip(delays.chunks(CHUNK_FRAMES)) {
            let mut positions = ReadPositions::ZERO;
            let shortest_delay = positions.locate(line, lag_frames - 1, delays);
            let grouped_frames =
                if shortest_delay >= Self::LOOKAHEAD_SAMPLES { output.len() / 4 * 4 } else { 0 };
            let (grouped, single) = output.split_at_mut(grouped_frames);

            self.add_in_fours(simd, line, &positions, grouped);
            lag_frames -= grouped_frames;
            for (sample, &delay) in single.iter_mut().zip(&delays[grouped_frames..]) {
                lag_frames -= 1;
                let partial_sums = self.least_squares_sums(simd, line, lag_frames, delay);
                // Summed in the same order as a group, so the output is the same at any block size.
                *sample += sum_each([partial_sums; 4]).as_slice()[0];
            }
        }
    }

    /// Adds the full kernel's reads at `positions` to `output`, whose length is a multiple of four.
    #[inline(always)]
    fn add_in_fours<S: Simd>(
        self,
        simd: S,
        line: &DelayLine,
        positions: &ReadPositions,
        output: &mut [f32],
    ) {
        let kernel = &self.tables.least_squares_by_latency[FULL_LATENCY_SAMPLES];
        let (output, _) = output.as_chunks_mut::<4>();
        let (segments, _) = positions.segments.as_chunks::<4>();
        let (fractions, _) = positions.segment_fractions.as_chunks::<4>();
        let (starts, _) = positions.window_starts.as_chunks::<4>();
        let groups = segments.iter().zip(fractions).zip(starts);
        for (samples, ((segments, fractions), starts)) in output.iter_mut().zip(groups) {
            let mut partial_sums = [f32x8::splat(simd, 0.0); 4];
            for n in 0..4 {
                let start = starts[n] as usize;
                let window = &line.buffer()[start..start + KERNEL_TAPS];
                let index = TableIndex { segments: segments[n], segment_fraction: fractions[n] };
                partial_sums[n] = kernel.apply(simd, window, index);
            }
            let sums = sum_each(partial_sums) + f32x4::from_slice(simd, samples);
            sums.store_slice(samples);
        }
    }

    /// Eight partial sums of one frame, by the longest least-squares kernel that fits.
    ///
    /// From one sample of delay up it leaves the newest sample alone, which a feedback loop has
    /// yet to compute.
    #[inline(always)]
    fn least_squares_sums<S: Simd>(
        self,
        simd: S,
        line: &DelayLine,
        lag_frames: usize,
        delay: f64,
    ) -> f32x8<S> {
        let index = TableIndex::new(delay);
        let whole = whole_samples(index.segments);
        let latency = whole.saturating_sub(1).min(FULL_LATENCY_SAMPLES);
        let window = line.window(lag_frames + whole - latency + KERNEL_TAPS - 1, KERNEL_TAPS);
        self.tables.least_squares_by_latency[latency].apply(simd, window, index)
    }

    /// One frame, by any interpolator.
    #[inline(always)]
    fn read_frame<S: Simd>(
        self,
        simd: S,
        interpolator: Interpolator,
        line: &DelayLine,
        lag_frames: usize,
        delay: f64,
    ) -> f32 {
        let (whole, fraction) = split_delay(delay);
        let latency = interpolator.latency_samples();
        if whole <= latency {
            return self.least_squares_sums(simd, line, lag_frames, delay).reduce_sum();
        }

        // Every window ends `latency` samples after the whole part of the delay.
        let window = |length: usize| line.window(lag_frames + whole - latency + length - 1, length);
        let length = interpolator.length();
        let delay_in_window = latency as f64 + f64::from(fraction);
        match interpolator {
            Interpolator::LeastSquares => {
                self.least_squares_sums(simd, line, lag_frames, delay).reduce_sum()
            }
            Interpolator::Linear => polynomial::linear(window(length), fraction),
            Interpolator::WindowedSinc => {
                let index = TableIndex::new(fraction.min(MAX_SINC_FRACTION).into());
                self.tables.windowed_sinc.apply(simd, window(KERNEL_TAPS), index).reduce_sum()
            }
            Interpolator::Lagrange => polynomial::lagrange(window(length), delay_in_window),
            Interpolator::BSpline => polynomial::b_spline(window(length), fraction),
            Interpolator::AllPass => all_pass::thiran::<1>(window(length), fraction.into()),
            Interpolator::Thiran => all_pass::thiran::<3>(window(length), fraction.into()),
            Interpolator::Farrow => {
                self.tables.farrow_lagrange.interpolate(window(length), fraction)
            }
            Interpolator::FarrowLeastSquares => {
                self.tables.farrow_least_squares.interpolate(window(length), fraction)
            }
            Interpolator::Newton => {
                const LENGTH: usize = Interpolator::Newton.length();
                polynomial::newton::<LENGTH>(window(length), delay_in_window)
            }
        }
    }
}

/// A delay in each frame, for as many as have a `progress` from the first to the second.
#[inline(always)]
pub(super) fn ramp(
    [from_delay, to_delay]: [f64; 2],
    progress: &[f32],
) -> Aligned<[f64; CHUNK_FRAMES]> {
    let mut delays = Aligned([0.0; CHUNK_FRAMES]);
    for (delay, &progress) in delays.iter_mut().zip(progress) {
        *delay = from_delay + f64::from(progress) * (to_delay - from_delay);
    }
    delays
}

/// Where each frame of a chunk reads the line and the full kernel. Each field is an array, so that
/// all frames are located at once, in vectors.
struct ReadPositions {
    /// The two halves of each frame's [`TableIndex`].
    segments: [u32; CHUNK_FRAMES],
    segment_fractions: [f32; CHUNK_FRAMES],
    /// Where each frame's window starts in [`DelayLine::buffer`].
    window_starts: [u32; CHUNK_FRAMES],
}

impl ReadPositions {
    const ZERO: Self = Self {
        segments: [0; CHUNK_FRAMES],
        segment_fractions: [0.0; CHUNK_FRAMES],
        window_starts: [0; CHUNK_FRAMES],
    };

    /// Locates `delays`, and returns the shortest of them in whole samples.
    #[inline(always)]
    fn locate(&mut self, line: &DelayLine, first_lag_frames: usize, delays: &[f64]) -> usize {
        let mut fewest_segments = u32::MAX;
        let indices = self.segments.iter_mut().zip(&mut self.segment_fractions);
        for ((segments, segment_fraction), &delay) in indices.zip(delays) {
            let index = TableIndex::new(delay);
            *segments = index.segments;
            *segment_fraction = index.segment_fraction;
            fewest_segments = fewest_segments.min(index.segments);
        }
        // A window starts half a kernel before the whole part of its delay. The loop has a fixed
        // length, and so may wrap in the frames after `delays`, which are never read.
        let first_offset = (first_lag_frames + KERNEL_TAPS / 2) as u32;
        for n in 0..CHUNK_FRAMES {
            let whole = whole_samples(self.segments[n]) as u32;
            let oldest_delay = first_offset.wrapping_sub(n as u32).wrapping_add(whole);
            self.window_starts[n] = line.index_of(oldest_delay);
        }
        whole_samples(fewest_segments)
    }
}

/// `output[n] = Σₖ taps[k]·window[n + k]`, for `GROUPS` groups of eight frames, which share the
/// loading of each tap.
#[inline(always)]
fn convolve<S: Simd, const GROUPS: usize>(
    simd: S,
    window: &[f32],
    taps: &[f32; KERNEL_TAPS],
    output: &mut [f32; CHUNK_FRAMES],
) {
    let mut sums = [f32x8::splat(simd, 0.0); GROUPS];
    for (window, &tap) in window.windows(8 * GROUPS).zip(taps) {
        for (group, sum) in sums.iter_mut().enumerate() {
            *sum = load(simd, window, 8 * group).mul_add(tap, *sum);
        }
    }
    for (group, sum) in sums.iter().enumerate() {
        sum.store_slice(&mut output[8 * group..8 * group + 8]);
    }
}

/// The whole samples and the fraction of a delay. An `f32` is exact enough for the fraction alone.
#[inline(always)]
fn split_delay(delay_samples: f64) -> (usize, f32) {
    const FRACTION_BITS: u32 = 32;
    const ONE_SAMPLE: u64 = 1 << FRACTION_BITS;
    let fixed_point = (delay_samples * ONE_SAMPLE as f64) as i64;
    let whole = (fixed_point >> FRACTION_BITS).max(0) as usize;
    let fraction = fixed_point as u32 as f32 * (1.0 / ONE_SAMPLE as f32);
    (whole, fraction)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::{Complex, gain_to_db};

    /// The interpolator's gain at `omega`, relative to an ideal delay's.
    fn relative_gain(interpolator: Interpolator, omega: f64, delay: f64) -> Complex {
        let [re, im] = [f64::cos, f64::sin].map(|wave| {
            let mut line = DelayLine::new(100);
            for n in -99..=0 {
                line.push(wave(omega * f64::from(n)) as f32);
            }
            f64::from(interpolator.read(&line, delay))
        });
        Complex::new(re, im) * Complex::cis(omega * delay)
    }

    /// The largest error at 48 kHz, over the frequencies up to `top_hz` and the delays from `whole`
    /// samples to just under one more.
    fn worst_error_db(interpolator: Interpolator, top_hz: f64, whole: f64) -> f64 {
        let mut worst = 0.0_f64;
        for frequency_step in 0..=30 {
            let omega = TAU * (f64::from(frequency_step) / 30.0) * top_hz / 48e3;
            for fraction_step in 0..=22 {
                let fraction = f64::from(fraction_step) / 22.0 * 0.999;
                let error = relative_gain(interpolator, omega, whole + fraction) - 1.0;
                worst = worst.max(error.norm());
            }
        }
        gain_to_db(worst)
    }

    #[test]
    fn least_squares_is_transparent() {
        assert!(worst_error_db(Interpolator::LeastSquares, 16_000.0, 40.0) < -103.0);
        assert!(worst_error_db(Interpolator::LeastSquares, 20_000.0, 40.0) < -61.0);
    }

    #[test]
    fn polynomials_err_as_theory_says() {
        // Halfway between samples, Lagrange's gain is the series of cos(ω/2)/√(1 − sin²(ω/2)),
        // cut short.
        let (sine, cosine) = (TAU * 10.0 / 96.0).sin_cos();
        // Each family has two more taps than the last, and one more term.
        let terms = [
            (Interpolator::Linear, 1.0),
            (Interpolator::Lagrange, 0.5 * sine.powi(2)),
            (Interpolator::Farrow, 0.375 * sine.powi(4)),
            (Interpolator::Newton, 0.3125 * sine.powi(6)),
        ];
        let mut series = 0.0;
        for (interpolator, term) in terms {
            series += term;
            let expected_db = gain_to_db(1.0 - cosine * series);
            let measured_db = worst_error_db(interpolator, 10_000.0, 40.0);
            assert!((measured_db - expected_db).abs() < 0.05, "{interpolator:?}");
        }
    }

    #[test]
    fn all_passes_keep_the_level_of_the_treble() {
        for interpolator in [Interpolator::AllPass, Interpolator::Thiran] {
            for delay in [40.1, 40.3, 40.7, 40.95] {
                assert!((relative_gain(interpolator, 2.6, delay).norm() - 1.0).abs() < 1e-3);
            }
        }
    }

    #[test]
    fn every_family_gives_the_same_delay_at_any_length_and_never_amplifies() {
        for interpolator in Interpolator::ALL {
            for whole in (0..18).map(f64::from) {
                assert!(
                    worst_error_db(interpolator, 200.0, whole) < -75.0,
                    "{interpolator:?} at {whole}"
                );
                let gains = (1..32)
                    .map(|n| relative_gain(interpolator, f64::from(n) / 10.0, whole + 0.37).norm());
                assert!(gains.fold(0.0, f64::max) < 1.005, "{interpolator:?} at {whole}");
            }
        }
    }
}
