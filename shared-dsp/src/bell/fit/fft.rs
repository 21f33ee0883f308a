//! The Fourier transform of a real signal.

use realfft::RealFftPlanner;

use crate::Complex;

/// The bits that a length keeps below its highest. With 6 it loses less than 1/64 of itself, and
/// has no prime factor above 127.
const KEPT_BITS: u32 = 6;

/// A length at most 2 % below `frames`, whose halves too have only small factors.
pub fn fast_length(frames: usize) -> usize {
    let step = 1 << frames.ilog2().saturating_sub(KEPT_BITS);
    frames / step * step
}

/// The transform of `signal`, cut or padded to `length`.
pub fn transform(
    signal: impl Iterator<Item = f64>,
    length: usize,
    planner: &mut RealFftPlanner<f64>,
) -> Vec<Complex> {
    let plan = planner.plan_fft_forward(length);
    let mut input = plan.make_input_vec();
    for (slot, sample) in input.iter_mut().zip(signal) {
        *slot = sample;
    }
    let mut bins = plan.make_output_vec();
    plan.process(&mut input, &mut bins).expect("the plan made both buffers");
    bins
}

/// `scale` times the squared magnitude of each bin of [`transform`].
pub fn scaled_powers(
    signal: impl Iterator<Item = f64>,
    length: usize,
    scale: f64,
    planner: &mut RealFftPlanner<f64>,
) -> Vec<f64> {
    transform(signal, length, planner).iter().map(|bin| scale * bin.norm_sqr()).collect()
}
