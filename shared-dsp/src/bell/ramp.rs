//! The kernel for a bell whose poles move, while its modulation is being smoothed.
//!
//! Over a control tick, each pole's logarithm and each gain move in a straight line. So each frame
//! does this to each mode:
//!
//! ```text
//! p ← p·q,   s ← p·s,   gain ← gain + step,   y += gain·Re(s)
//! ```

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::steady::Sides;
use super::tuned_modes::exp;
use crate::Complex;
use crate::wdf::{MAX_MODES, MODE_LANES, ModalPort, PerMode, Phasors, load_group, store_group};

/// A whole tick at 48 kHz.
pub const PASS_FRAMES: usize = 32;

/// Up to this |x|, the terms of eˣ after x⁴/24 are below the resolution of an `f64`.
const SHORT_SERIES_LIMIT: f64 = 1e-3;

/// What each frame of the present control tick does to each mode.
#[derive(Clone)]
pub struct RampKernel {
    pub log_pole_steps: Phasors,
    /// q = exp(`log_pole_steps`), the factor on the pole.
    pole_factors: Phasors,
    pub gain_steps: PerMode,
}

impl RampKernel {
    pub const STILL: Self = Self {
        log_pole_steps: Phasors::ZERO,
        pole_factors: Phasors::ZERO,
        gain_steps: [0.0; MAX_MODES],
    };

    /// Takes in new [`Self::log_pole_steps`].
    #[inline(always)]
    pub fn update_factors<S: Simd>(&mut self, simd: S, mode_count: usize) {
        let steps = &self.log_pole_steps;
        let mut largest = f64x4::splat(simd, 0.0);
        for group in 0..mode_count.div_ceil(MODE_LANES) {
            largest = largest.max(steps.group(simd, group).norm_sqr());
        }
        if largest.reduce_max() < SHORT_SERIES_LIMIT * SHORT_SERIES_LIMIT {
            self.pole_factors.map_in_place(mode_count, |mode, _| exp_of_small(steps.get(mode)));
        } else {
            self.pole_factors.map_in_place(mode_count, |mode, _| exp(steps.get(mode)));
        }
    }

    /// Adds up to [`PASS_FRAMES`] of the tick to `sides`, and moves the `port` and the `gains` on.
    #[simd]
    #[inline(never)]
    pub fn play<S: Simd>(
        &self,
        simd: S,
        port: &mut ModalPort,
        gains: &mut PerMode,
        mode_count: usize,
        sides: &mut Sides,
        frames: Range<usize>,
    ) {
        let sums = &mut [f64x4::splat(simd, 0.0); PASS_FRAMES][..frames.len()];
        // Each frame of a group waits for the one before, so two groups run side by side.
        let groups = mode_count.div_ceil(MODE_LANES);
        for pair in 0..groups / 2 {
            self.add_groups(simd, [2 * pair, 2 * pair + 1], port, gains, sums);
        }
        if groups % 2 == 1 {
            self.add_groups(simd, [groups - 1], port, gains, sums);
        }
        let [even, odd] = sides;
        for ((even, odd), sum) in even[frames.clone()].iter_mut().zip(&mut odd[frames]).zip(sums) {
            let (low, high) = sum.split();
            let [even_sum, odd_sum] = (low + high).into();
            *even += even_sum as f32;
            *odd += odd_sum as f32;
        }
    }

    /// Adds some groups of modes to each frame's sum, lane by lane.
    #[inline(always)]
    fn add_groups<S: Simd, const N: usize>(
        &self,
        simd: S,
        groups: [usize; N],
        port: &mut ModalPort,
        all_gains: &mut PerMode,
        sums: &mut [f64x4<S>],
    ) {
        let mut poles = [port.poles.group(simd, 0); N];
        let mut factors = poles;
        let mut phasors = poles;
        let mut gains = [f64x4::splat(simd, 0.0); N];
        let mut gain_steps = gains;
        for (n, &group) in groups.iter().enumerate() {
            poles[n] = port.poles.group(simd, group);
            factors[n] = self.pole_factors.group(simd, group);
            phasors[n] = port.phasors.group(simd, group);
            gains[n] = load_group(simd, all_gains, group);
            gain_steps[n] = load_group(simd, &self.gain_steps, group);
        }
        for sum in sums {
            for n in 0..N {
                poles[n] = poles[n] * factors[n];
                phasors[n] = phasors[n] * poles[n];
                gains[n] += gain_steps[n];
                *sum = phasors[n].re.mul_add(gains[n], *sum);
            }
        }
        for (n, &group) in groups.iter().enumerate() {
            port.poles.set_group(group, poles[n]);
            port.phasors.set_group(group, phasors[n]);
            store_group(gains[n], all_gains, group);
        }
    }
}

/// eˣ ≈ 1 + x·(1 + x/2·(1 + x/3·(1 + x/4))), within [`SHORT_SERIES_LIMIT`].
#[inline(always)]
fn exp_of_small(x: Complex) -> Complex {
    1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0))))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::control::CHUNK_FRAMES;
    use crate::simd::dispatch;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn each_mode_is_a_chirp(mode_count in 1..=13_usize, log_step in -7.0..-1.5_f64) {
            let log_pole = |mode: usize| Complex::new(-1e-3, 0.2 * (mode + 1) as f64);
            let step = Complex::new(-0.1, 1.0) * 10_f64.powf(log_step);
            let mut port = ModalPort::default();
            let mut kernel = RampKernel::STILL;
            for mode in 0..mode_count {
                port.poles.set(mode, log_pole(mode).exp());
                port.phasors.set(mode, Complex::ONE);
                kernel.log_pole_steps.set(mode, step);
                kernel.gain_steps[mode] = 0.01;
            }
            let mut sides = [[0.0; CHUNK_FRAMES]; 2];
            dispatch!(crate::simd::level(), simd => {
                kernel.update_factors(simd, mode_count);
                kernel.play(simd, &mut port, &mut [1.0; MAX_MODES], mode_count, &mut sides, 5..37);
            });
            for (side, samples) in sides.iter().enumerate() {
                for (n, &sample) in (1..).map(f64::from).zip(&samples[5..37]) {
                    let chirp = |mode| (n * log_pole(mode) + 0.5 * n * (n + 1.0) * step).exp().re;
                    let sum: f64 = (side..mode_count).step_by(2).map(chirp).sum();
                    prop_assert!((f64::from(sample) - (1.0 + 0.01 * n) * sum).abs() < 1e-6);
                }
            }
        }
    }
}
