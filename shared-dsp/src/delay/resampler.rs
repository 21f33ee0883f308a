//! Conversion between any two sample rates (section 5.6.6).
//!
//! ```text
//! y[m] = Σₙ x[n]·h(n − m·from/to)
//! ```
//!
//! h is the low-pass of `sinc_table.rs`, and from/to the ratio of the rates.

use fearless_simd::{Level, f32x8, prelude::*};

use super::sinc_table::{SincTable, TAP_GROUP};
use crate::simd::{self, dispatch, load};

/// How many periods are produced together, to share the loading of their taps.
const BATCH_PERIODS: usize = 4;

/// Converts one channel, as a stream. A clone shares the table of taps.
///
/// Output sample m is the input at the time of m exactly: there is no delay. Positions are counted
/// in whole numbers, so they never drift. Equal rates copy the samples.
#[derive(Clone, Debug)]
pub struct Resampler {
    simd_level: Level,
    /// The rates in lowest terms: each period of `from` input samples gives `to` output samples.
    from: u64,
    to: u64,
    table: SincTable,
    /// The input that is still needed. It begins with silence, which centres the first window on
    /// the first sample.
    input: Vec<f32>,
    /// How many samples have been dropped from the start of `input`.
    dropped_samples: u64,
    received_samples: u64,
    produced_samples: u64,
}

/// Where an output sample lies in the input.
struct Position {
    /// The start of its window in [`Resampler::input`].
    window_start: usize,
    /// The fraction of an input sample after that, times [`Resampler::to`].
    remainder: u64,
}

impl Resampler {
    /// A converter between two rates, each at least 1 Hz.
    pub fn new(from_hz: u32, to_hz: u32) -> Self {
        let from_hz = u64::from(from_hz.max(1));
        let to_hz = u64::from(to_hz.max(1));
        let divisor = greatest_common_divisor(from_hz, to_hz);
        let from = from_hz / divisor;
        let to = to_hz / divisor;
        let table = SincTable::new(from, to);
        Self {
            simd_level: simd::level(),
            from,
            to,
            input: vec![0.0; table.row_taps / 2 - 1],
            table,
            dropped_samples: 0,
            received_samples: 0,
            produced_samples: 0,
        }
    }

    /// Takes more input, and appends to `output` all that it now determines.
    pub fn push(&mut self, input: &[f32], output: &mut Vec<f32>) {
        if self.from == self.to {
            output.extend(input);
            return;
        }
        self.input.extend(input);
        self.received_samples += input.len() as u64;
        self.produce(output);
    }

    /// Ends the input, and appends the rest. The whole output has the input's duration, to the
    /// nearest sample.
    pub fn finish(mut self, output: &mut Vec<f32>) {
        self.input.resize(self.input.len() + self.table.row_taps, 0.0);
        self.produce(output);
    }

    fn produce(&mut self, output: &mut Vec<f32>) {
        // The duration of the input so far, to the nearest output sample.
        let due_samples = (self.received_samples * self.to + self.from / 2) / self.from;
        dispatch!(self.simd_level, simd => {
            self.produce_batches(simd, due_samples, output);
            self.produce_singly(simd, due_samples, output);
        });
        let spent_samples = self.next_position().window_start.min(self.input.len());
        self.input.drain(..spent_samples);
        self.dropped_samples += spent_samples as u64;
    }

    #[inline(always)]
    fn next_position(&self) -> Position {
        let scaled_time = self.produced_samples * self.from;
        Position {
            window_start: (scaled_time / self.to - self.dropped_samples) as usize,
            remainder: scaled_time % self.to,
        }
    }

    /// Produces samples one at a time, as far as the input reaches. One that falls between two rows
    /// of the table is interpolated linearly between their outputs.
    #[inline(always)]
    fn produce_singly<S: Simd>(&mut self, simd: S, due_samples: u64, output: &mut Vec<f32>) {
        while self.produced_samples < due_samples {
            let Position { window_start, remainder } = self.next_position();
            let window_end = window_start + self.table.row_taps;
            let Some(window) = self.input.get(window_start..window_end) else {
                return;
            };
            let scaled_row = remainder * self.table.rows;
            let row = (scaled_row / self.to) as usize;
            let row_remainder = scaled_row % self.to;

            let [mut sample] = dot_products(simd, [window], self.table.row(row));
            if row_remainder > 0 {
                let [next] = dot_products(simd, [window], self.table.row(row + 1));
                sample += (next - sample) * (row_remainder as f32 / self.to as f32);
            }
            output.push(sample);
            self.produced_samples += 1;
        }
    }

    /// Produces [`BATCH_PERIODS`] periods at a time, if every fraction has its own row of the table.
    /// Outputs that are a period apart then have the same taps.
    #[inline(always)]
    fn produce_batches<S: Simd>(&mut self, simd: S, due_samples: u64, output: &mut Vec<f32>) {
        if self.table.rows != self.to {
            return;
        }
        let from = self.from as usize;
        let to = self.to as usize;
        let row_taps = self.table.row_taps;
        // From one output to the next is from/to input samples.
        let whole_step = from / to;
        let row_step = from % to;
        let batch_samples = BATCH_PERIODS * to;

        while self.produced_samples + batch_samples as u64 <= due_samples {
            let position = self.next_position();
            let mut window_start = position.window_start;
            let mut row = position.remainder as usize;
            if window_start + BATCH_PERIODS * from + row_taps > self.input.len() {
                return;
            }
            let batch_start = output.len();
            output.resize(batch_start + batch_samples, 0.0);
            for phase in 0..to {
                let window =
                    |period: usize| &self.input[window_start + period * from..][..row_taps];
                let windows: [_; BATCH_PERIODS] = [window(0), window(1), window(2), window(3)];
                let samples = dot_products(simd, windows, self.table.row(row));
                for (period, sample) in samples.into_iter().enumerate() {
                    output[batch_start + period * to + phase] = sample;
                }
                window_start += whole_step;
                row += row_step;
                if row >= to {
                    row -= to;
                    window_start += 1;
                }
            }
            self.produced_samples += batch_samples as u64;
        }
    }
}

/// Σₖ `taps[k]`·`window[k]` for each of `windows`, whose length is a multiple of [`TAP_GROUP`].
#[inline(always)]
fn dot_products<S: Simd, const N: usize>(simd: S, windows: [&[f32]; N], taps: &[f32]) -> [f32; N] {
    let groups = windows[0].len() / TAP_GROUP;
    let windows = windows.map(|window| tap_groups(window, groups));
    let taps = tap_groups(taps, groups);

    // Each window has a sum for either half of a group, so that the two need not wait on each other.
    let mut sums = [[f32x8::splat(simd, 0.0); 2]; N];
    for group in 0..groups {
        for (sums, window) in sums.iter_mut().zip(windows) {
            for (half, sum) in sums.iter_mut().enumerate() {
                let samples = load(simd, &window[group], 8 * half);
                *sum = samples.mul_add(load(simd, &taps[group], 8 * half), *sum);
            }
        }
    }
    let mut totals = [0.0; N];
    for (total, [first_half, second_half]) in totals.iter_mut().zip(sums) {
        let lanes = first_half + second_half;
        *total = lanes.reduce_sum();
    }
    totals
}

/// The first `count` groups of `values`. Slices of one known length need no checks in the loop.
#[inline(always)]
fn tap_groups(values: &[f32], count: usize) -> &[[f32; TAP_GROUP]] {
    let (groups, _) = values.as_chunks();
    &groups[..count]
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::gain_to_db;
    use crate::testing::{difference_db, noise, peak, seeded, sine};

    fn convert(from_hz: u32, to_hz: u32, input: &[f32], block_frames: usize) -> Vec<f32> {
        let mut resampler = Resampler::new(from_hz, to_hz);
        let mut output = Vec::new();
        for block in input.chunks(block_frames) {
            resampler.push(block, &mut output);
        }
        resampler.finish(&mut output);
        output
    }

    #[test]
    fn tones_to_20_khz_keep_their_time_and_higher_ones_leave_no_alias() {
        let convert_tone = |hz: f64| convert(48_000, 44_100, &sine(4800, hz / 48_000.0), 1000);
        for hz in [20.0, 1000.0, 15_000.0, 20_000.0] {
            let ideal = sine(4410, hz / 44_100.0);
            let error_db = difference_db(&ideal[200..4200], &convert_tone(hz)[200..4200]);
            assert!(error_db < -120.0, "{hz} Hz");
        }
        for hz in [22_050.0, 23_000.0, 23_900.0] {
            let alias_db = gain_to_db(peak(&convert_tone(hz)[200..4200]));
            assert!(alias_db < -120.0, "{hz} Hz");
        }
        assert_eq!(convert(48_000, 48_000, &noise(999, 1), 100), noise(999, 1));
    }

    proptest! {
        #![proptest_config(seeded(25))]

        #[test]
        fn any_ratio_is_exact_in_time_and_length(
            from_hz in 8000..100_000_u32,
            to_hz in 8000..100_000_u32,
            cycles_per_slower_sample in 0.01..0.45,
            block_frames in 1..700_usize,
        ) {
            let hz = cycles_per_slower_sample * f64::from(from_hz.min(to_hz));
            let input = sine(from_hz as usize / 10, hz / f64::from(from_hz));
            let output = convert(from_hz, to_hz, &input, block_frames);

            let exact_length = input.len() as f64 * f64::from(to_hz) / f64::from(from_hz);
            prop_assert_eq!(output.len() as f64, exact_length.round());
            let ideal = sine(output.len(), hz / f64::from(to_hz));
            let middle = output.len() / 4..output.len() * 3 / 4;
            prop_assert!(difference_db(&ideal[middle.clone()], &output[middle]) < -115.0);
        }
    }
}
