//! The half-order prefilter, √((1 + s/ω₁)/(1 + s/ω₂)), on Hélie's weights.

use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::{f32x8, prelude::*};

use crate::fractional::Approximation;
use crate::math::log_spaced;

static HALF_ORDER: LazyLock<Approximation> = LazyLock::new(|| {
    let poles: Vec<f64> = log_spaced(0.1, 600.0, 7).map(|xi| 1.0 + xi).collect();
    Approximation::fit(0.5, &[&[1.0], poles.as_slice()].concat(), 1e-2..=1e2)
});

/// The output is the input plus eight weighted high-passes: each one's rate, then its weight.
pub type Coefficients = [[f32; 8]; 2];

/// With 1 + p = (s + ω₂)/(s + ω₁), the shelf is (1 + p)^−½ up to a gain, and each of Hélie's sections
/// 1/(1 + p/pₙ) is a first-order shelf with its pole at ω₁ + (ω₂ − ω₁)/pₙ.
pub fn design([low_hz, high_hz]: [f64; 2], sample_rate_hz: f64) -> Coefficients {
    let (mut coefficients, scale) = ([[0.0; 8]; 2], (high_hz / low_hz).sqrt());
    for (n, (pole, weight)) in HALF_ORDER.poles.iter().zip(&HALF_ORDER.weights).enumerate() {
        let corner_hz = low_hz + (high_hz - low_hz) / pole;
        let g = PI * corner_hz / sample_rate_hz;
        (coefficients[0][n], coefficients[1][n]) =
            ((g / (1.0 + g)) as f32, (scale * weight * (1.0 - low_hz / corner_hz)) as f32);
    }
    coefficients
}

/// Filters `signal` while the coefficients go from `from` to `to`; `progress` says how far they are.
#[inline(always)]
pub fn run<S: Simd>(
    simd: S,
    state: &mut [f32; 8],
    [from, to]: [&Coefficients; 2],
    progress: &[f32],
    signal: &mut [f32],
) {
    let (rate, weight) = (f32x8::from_slice(simd, &from[0]), f32x8::from_slice(simd, &from[1]));
    let (rate_step, weight_step) =
        (f32x8::from_slice(simd, &to[0]) - rate, f32x8::from_slice(simd, &to[1]) - weight);
    let mut low = f32x8::from_slice(simd, state);
    for (sample, &part) in signal.iter_mut().zip(progress) {
        let (rate, excess) = (rate_step.mul_add(part, rate), f32x8::splat(simd, *sample) - low);
        low = excess.mul_add(rate + rate, low);
        *sample += ((excess - excess * rate) * weight_step.mul_add(part, weight)).reduce_sum();
    }
    low.store_slice(state);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex;
    use crate::testing::{impulse, transform};

    #[test]
    fn it_is_a_half_order_shelf() {
        let (coefficients, mut signal) = (design([60.0, 700.0], 48_000.0), impulse(1 << 14));
        fearless_simd::dispatch!(crate::simd::level(), simd => run(simd, &mut [0.0; 8], [&coefficients; 2], &[0.0; 1 << 14], &mut signal));
        for hz in [20.0, 100.0, 400.0, 2000.0, 16_000.0] {
            let expected = (Complex::new(1.0, hz / 60.0) / Complex::new(1.0, hz / 700.0)).sqrt();
            assert!((transform(&signal, hz / 48_000.0) / expected - 1.0).norm() < 0.01, "{hz} Hz");
        }
    }
}
