//! The resampler's low-pass: a sinc under Kaiser's window, tabulated for fractions of a sample.

use std::f64::consts::PI;
use std::sync::Arc;

/// The fraction of the lower Nyquist frequency that passes: 20 kHz of 22.05. The stop band starts at 1.
const PASSBAND: f64 = 0.907;

/// Aliases and ripple are to stay under −120 dB. This leaves a margin for Kaiser's formulas, which
/// are estimates, and for the table's own errors.
const ATTENUATION_DB: f64 = 135.0;

/// Straight lines between so many rows to a sample of the lower rate are within −130 dB.
const ROWS_PER_SLOWER_SAMPLE: u64 = 2048;

/// A row's length is a multiple of this: two vectors of eight.
pub const TAP_GROUP: usize = 16;

/// Row r holds the taps for a time of r/`rows` of an input sample. A clone shares the taps.
#[derive(Clone, Debug)]
pub struct SincTable {
    /// The steps in one input sample. There is one row more, for the fraction 1.
    pub rows: u64,
    /// The length of a row.
    pub row_taps: usize,
    taps: Arc<[f32]>,
}

impl SincTable {
    /// The table for rates in the ratio `from` : `to`, in lowest terms.
    pub fn new(from: u64, to: u64) -> Self {
        // Frequencies are in radians per input sample.
        let lower_nyquist = PI * (to as f64 / from as f64).min(1.0);
        let cutoff = 0.5 * (1.0 + PASSBAND) * lower_nyquist;

        // Kaiser's formulas for the window's length and its shape, β.
        let length = (ATTENUATION_DB - 8.0) / (2.285 * (1.0 - PASSBAND) * lower_nyquist);
        let beta = 0.1102 * (ATTENUATION_DB - 8.7);
        let row_taps = (length as usize).next_multiple_of(TAP_GROUP);

        // Only `to` different fractions ever occur, so that many rows are exact.
        let rows_to_interpolate = (ROWS_PER_SLOWER_SAMPLE * to.min(from)).div_ceil(from);
        let rows = to.min(rows_to_interpolate);

        // h(t) = I₀(β·√(1 − (2t/length)²))/I₀(β) · sin(cutoff·t)/(π·t)
        let scale = 1.0 / (PI * bessel_i0(beta));
        let tap = |row: u64, n: usize| {
            let time = n as f64 + 1.0 - (row_taps / 2) as f64 - row as f64 / rows as f64;
            let radicand = 1.0 - (2.0 * time / row_taps as f64).powi(2);
            let window = bessel_i0(beta * radicand.max(0.0).sqrt());
            let sinc = if time == 0.0 { cutoff } else { (cutoff * time).sin() / time };
            (scale * window * sinc) as f32
        };
        let taps = (0..=rows).flat_map(|row| (0..row_taps).map(move |n| tap(row, n))).collect();
        Self { rows, row_taps, taps }
    }

    /// The taps of one row, oldest sample first.
    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.taps[row * self.row_taps..][..self.row_taps]
    }
}

/// The modified Bessel function I₀(x) = Σₖ ((x/2)ᵏ/k!)², by Horner's rule.
fn bessel_i0(x: f64) -> f64 {
    // At the window's β, about 14, further terms are below the resolution of an `f64`.
    const TERMS: u32 = 32;
    let mut sum = 1.0;
    for k in (1..=TERMS).rev() {
        sum = 1.0 + sum * (0.5 * x / f64::from(k)).powi(2);
    }
    sum
}
