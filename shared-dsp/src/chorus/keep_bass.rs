//! The crossover that takes the bass from the input, and the rest from the chorus.
//!
//! ```text
//! y = high-pass²(chorus) + low-pass²(bass)
//! ```
//!
//! It is Linkwitz and Riley's: the two bands are in phase, and their gains add up to 1.

use super::smoothed_params::SmoothedParams;
use crate::Complex;
use crate::filters::{Svf, SvfState};

#[derive(Clone, Copy)]
pub struct Crossover {
    low_states: [SvfState; 2],
    high_states: [SvfState; 2],
}

impl Crossover {
    pub const AT_REST: Self =
        Self { low_states: [SvfState::AT_REST; 2], high_states: [SvfState::AT_REST; 2] };

    /// Replaces the low band of `chorus` by that of `bass`, as far as the stage is on.
    #[inline(always)]
    pub fn process(&mut self, chorus: &mut [f32], bass: &[f32], params: &SmoothedParams) {
        let on_gains = params.keep_bass_on.values();
        let log_g = params.crossover_log_g.values();
        let mut filters = design(log_g[0].exp());
        for (n, (sample, &bass)) in chorus.iter_mut().zip(bass).enumerate() {
            if params.crossover_log_g.is_moving() {
                filters = design(log_g[n].exp());
            }
            let [low_pass, high_pass] = &filters;
            let low = twice(low_pass, &mut self.low_states, bass);
            let high = twice(high_pass, &mut self.high_states, *sample);
            *sample += on_gains[n] * ((low + high) as f32 - *sample);
        }
    }
}

/// The gains of the low and the high band.
pub fn band_responses(
    crossover_hz: f64,
    radians_per_frame: f64,
    sample_rate_hz: f64,
) -> [Complex; 2] {
    let filters = design(Svf::prewarp(crossover_hz, sample_rate_hz));
    filters.map(|filter| filter.response(radians_per_frame).powi(2))
}

#[inline(always)]
fn design(g: f64) -> [Svf; 2] {
    [Svf::low_pass(g), Svf::high_pass(g)]
}

#[inline(always)]
fn twice(filter: &Svf, [first, second]: &mut [SvfState; 2], input: f32) -> f64 {
    filter.process(second, filter.process(first, input.into()))
}
