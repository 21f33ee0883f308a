//! Warped filters as they run (figure 5.21), several side by side.
//!
//! A chain of all-passes takes the place of a delay line. With y₀ as its input, all-pass k is
//!
//! ```text
//! yₖ = sₖ − λ·yₖ₋₁
//! sₖ ← yₖ₋₁ + λ·yₖ
//! ```
//!
//! The output is Σ bₖ·yₖ, and the input x must equal Σ aₖ·yₖ. But every yₖ depends on y₀ at once,
//! so a warped IIR has a loop with no delay. Solved for y₀, it takes its feedback from the states:
//!
//! ```text
//! y₀ = (x − Σ cₖ·sₖ)/(a₀ − λ·c₁),  where cₖ = aₖ − λ·cₖ₊₁
//! ```

use fearless_simd::{f64x8, prelude::*};
use fearless_simd_macros::simd;

use super::filter::{Filter, warping_coefficient};

/// The filters in a bank: one in each lane of a SIMD vector.
pub const LANES: usize = 8;

type Lanes = [f64; LANES];

/// One all-pass of the chain.
#[derive(Clone, Default)]
struct AllPass {
    /// sₖ.
    state: Lanes,
    /// bₖ.
    output_weight: Lanes,
    /// cₖ.
    feedback_weight: Lanes,
}

pub struct Bank {
    /// λ.
    warping: Lanes,
    /// 1/(a₀ − λ·c₁).
    input_gain: Lanes,
    /// b₀.
    direct_weight: Lanes,
    chain: Vec<AllPass>,
    /// Σ cₖ·sₖ, for the next frame.
    feedback: Lanes,
}

impl Bank {
    /// Up to [`LANES`] filters. A lane with none passes its signal.
    pub fn new(filters: &[Option<&Filter>], sample_rate_hz: f64) -> Self {
        let polynomials = filters.iter().flatten().flat_map(|filter| filter.coefficients());
        let longest = polynomials.map(<[f64]>::len).max().unwrap_or(1);
        let mut bank = Self {
            warping: [0.0; LANES],
            input_gain: [1.0; LANES],
            direct_weight: [1.0; LANES],
            chain: vec![AllPass::default(); longest - 1],
            feedback: [0.0; LANES],
        };
        for (lane, filter) in filters.iter().enumerate() {
            if let Some(filter) = filter {
                bank.set_lane(lane, filter, sample_rate_hz);
            }
        }
        bank
    }

    fn set_lane(&mut self, lane: usize, filter: &Filter, sample_rate_hz: f64) {
        let [numerator, denominator] = filter.coefficients();
        let warping = warping_coefficient(filter.pivot_hz(), sample_rate_hz);
        let mut feedback_weight = 0.0;
        for (index, all_pass) in self.chain.iter_mut().enumerate().rev() {
            let k = index + 1;
            feedback_weight = denominator.get(k).unwrap_or(&0.0) - warping * feedback_weight;
            all_pass.feedback_weight[lane] = feedback_weight;
            all_pass.output_weight[lane] = *numerator.get(k).unwrap_or(&0.0);
        }
        self.warping[lane] = warping;
        self.direct_weight[lane] = numerator[0];
        self.input_gain[lane] = 1.0 / (denominator[0] - warping * feedback_weight);
    }

    pub fn clear(&mut self) {
        for all_pass in &mut self.chain {
            all_pass.state = [0.0; LANES];
        }
        self.feedback = [0.0; LANES];
    }

    /// Filters one channel in each lane, in place. `samples_of` gives a channel's samples.
    #[simd]
    #[inline(never)]
    pub fn process<S: Simd, T>(
        &mut self,
        simd: S,
        channels: &mut [T],
        samples_of: impl Fn(&mut T) -> &mut [f32],
    ) {
        let load = |lanes: &Lanes| f64x8::from_slice(simd, lanes);
        let warping = load(&self.warping);
        let mut feedback = load(&self.feedback);
        for frame in 0..samples_of(&mut channels[0]).len() {
            let mut inputs = [0.0; LANES];
            for (input, channel) in inputs.iter_mut().zip(&mut *channels) {
                *input = samples_of(channel)[frame].into();
            }

            let mut tap = (load(&inputs) - feedback) * load(&self.input_gain);
            let mut outputs = tap * load(&self.direct_weight);
            feedback = f64x8::splat(simd, 0.0);
            for all_pass in &mut self.chain {
                let next_tap = tap.mul_add(-warping, load(&all_pass.state));
                let state = next_tap.mul_add(warping, tap);
                state.store_slice(&mut all_pass.state);
                feedback = state.mul_add(load(&all_pass.feedback_weight), feedback);
                outputs = next_tap.mul_add(load(&all_pass.output_weight), outputs);
                tap = next_tap;
            }

            for (channel, output) in channels.iter_mut().zip(outputs.as_slice()) {
                samples_of(channel)[frame] = *output as f32;
            }
        }
        feedback.store_slice(&mut self.feedback);
    }
}
