//! The half-order prefilter, √((1 + s/ω₁)/(1 + s/ω₂)), on Hélie's weights.
//!
//! It is a shelf that rises by 3 dB an octave from ω₁ to ω₂, made of the input and eight
//! first-order high-passes in parallel, one to a SIMD lane.

use std::f64::consts::PI;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use fearless_simd::{f32x4, f32x8, prelude::*};
use fearless_simd_macros::simd;

use crate::control::CHUNK_FRAMES;
use crate::fractional::Approximation;
use crate::math::log_spaced;
use crate::simd::{Aligned, sum_each};

/// The lanes of one vector.
const SECTIONS: usize = 8;

/// The first pole is at 1, and the others at 1 + ξ, with ξ spaced logarithmically over this range.
/// It and the band of the fit are empirical; the test below holds the shelf to 1 %.
const MIN_XI: f64 = 0.1;
const MAX_XI: f64 = 600.0;
const FITTED_BAND: RangeInclusive<f64> = 1e-2..=1e2;

/// (1 + p)^−½ ≈ Σ wₙ/(1 + p/pₙ).
static HALF_ORDER: LazyLock<Approximation> = LazyLock::new(|| {
    let mut poles = vec![1.0];
    poles.extend(log_spaced(MIN_XI, MAX_XI, SECTIONS - 1).map(|xi| 1.0 + xi));
    Approximation::fit(0.5, &poles, FITTED_BAND)
});

/// Each high-pass's pole in the z plane, and its weight in the output.
#[derive(Default)]
pub struct Coefficients {
    poles: [f32; SECTIONS],
    weights: [f32; SECTIONS],
}

#[derive(Default)]
pub struct State {
    high_passes: [f32; SECTIONS],
    last_input: f32,
}

/// The shelf between two corners, with a gain of 1 at 0 Hz.
///
/// With 1 + p = (s + ω₂)/(s + ω₁), the shelf is √(ω₂/ω₁)·(1 + p)^−½. Each of Hélie's sections
/// 1/(1 + p/pₙ) is then (s + ω₁)/(s + ωₙ), with ωₙ = ω₁ + (ω₂ − ω₁)/pₙ: a constant, plus the
/// high-pass (1 − ω₁/ωₙ)·s/(s + ωₙ). The constants add up to the input.
#[inline(always)]
pub fn design([low_hz, high_hz]: [f64; 2], sample_rate_hz: f64) -> Coefficients {
    let treble_gain = (high_hz / low_hz).sqrt();
    let poles = &HALF_ORDER.poles[..SECTIONS];
    let weights = &HALF_ORDER.weights[..SECTIONS];
    let mut coefficients = Coefficients::default();
    for section in 0..SECTIONS {
        let corner_hz = low_hz + (high_hz - low_hz) / poles[section];
        // The bilinear transform of s/(s + ωₙ) is k·(1 − z⁻¹)/(1 − (2k − 1)·z⁻¹).
        let k = sample_rate_hz / (sample_rate_hz + PI * corner_hz);
        let weight = k * treble_gain * weights[section] * (1.0 - low_hz / corner_hz);
        coefficients.poles[section] = (2.0 * k - 1.0) as f32;
        coefficients.weights[section] = weight as f32;
    }
    coefficients
}

/// Filters one frame of `signal` for each element of `progress`, which says how far the
/// coefficients then are from `from` to `to`.
///
/// ```text
/// hₖ[n] = poleₖ·hₖ[n − 1] + x[n] − x[n − 1]
/// y[n]  = x[n] + Σ weightₖ·hₖ[n]
/// ```
#[simd]
#[inline(never)]
pub fn run<S: Simd>(
    simd: S,
    state: &mut State,
    [from, to]: [&Coefficients; 2],
    progress: &[f32],
    signal: &mut [f32; CHUNK_FRAMES],
) {
    let poles = f32x8::from_slice(simd, &from.poles);
    let weights = f32x8::from_slice(simd, &from.weights);
    let pole_change = f32x8::from_slice(simd, &to.poles) - poles;
    let weight_change = f32x8::from_slice(simd, &to.weights) - weights;
    let mut high_passes = f32x8::from_slice(simd, &state.high_passes);

    let mut differences = Aligned([0.0; CHUNK_FRAMES]);
    differences[0] = signal[0] - state.last_input;
    for n in 1..CHUNK_FRAMES {
        differences[n] = signal[n] - signal[n - 1];
    }
    state.last_input = signal[progress.len() - 1];

    // Four frames at a time, because four sums across lanes cost little more than one.
    let (progress_x4, last_progress) = progress.as_chunks::<4>();
    let (signal_x4, _) = signal.as_chunks_mut::<4>();
    let (differences_x4, _) = differences.as_chunks::<4>();
    for ((samples, progress), differences) in
        signal_x4.iter_mut().zip(progress_x4).zip(differences_x4)
    {
        let mut weighted = [high_passes; 4];
        for n in 0..4 {
            let poles = pole_change.mul_add(progress[n], poles);
            high_passes = high_passes.mul_add(poles, differences[n]);
            weighted[n] = high_passes * weight_change.mul_add(progress[n], weights);
        }
        let outputs = sum_each(weighted) + f32x4::from_slice(simd, samples);
        outputs.store_slice(samples);
    }
    // The last frames are summed in the same order, so that the cut into blocks changes nothing.
    for (n, &progress) in (4 * progress_x4.len()..).zip(last_progress) {
        let poles = pole_change.mul_add(progress, poles);
        high_passes = high_passes.mul_add(poles, differences[n]);
        let weighted = high_passes * weight_change.mul_add(progress, weights);
        signal[n] += sum_each([weighted; 4]).as_slice()[0];
    }
    high_passes.store_slice(&mut state.high_passes);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::dispatch;
    use crate::testing::{impulse, transform};
    use crate::{Complex, simd};

    #[test]
    fn it_is_a_half_order_shelf() {
        let coefficients = design([60.0, 700.0], 48_000.0);
        let mut signal = impulse(1 << 14);
        let mut state = State::default();
        let (chunks, _) = signal.as_chunks_mut();
        for chunk in chunks {
            dispatch!(simd::level(), simd => {
                run(simd, &mut state, [&coefficients; 2], &[0.0; CHUNK_FRAMES], chunk)
            });
        }
        for hz in [20.0, 100.0, 400.0, 2000.0, 16_000.0] {
            let expected = (Complex::new(1.0, hz / 60.0) / Complex::new(1.0, hz / 700.0)).sqrt();
            let measured = transform(&signal, hz / 48_000.0);
            assert!((measured / expected - 1.0).norm() < 0.01, "{hz} Hz");
        }
    }
}
