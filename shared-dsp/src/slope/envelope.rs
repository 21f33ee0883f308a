//! The envelope follower. With x the largest magnitude among the channels:
//!
//! ```text
//! peak  ← max(x, peak·e^(−T/release))
//! level ← peak + (level − peak)·e^(−T/attack)
//! ```
//!
//! Unlike one pole with two time constants, this reaches a tone's true peak whatever they are.

use super::modulation::Modulation;
use crate::control::CHUNK_FRAMES;
use crate::filters::{Svf, SvfState};
use crate::{Block, gain_to_db};

/// The envelope goes from 0 to 1 in so many decibels above the threshold: from soft playing to hard.
const RANGE_DB: f64 = 24.0;

pub struct Follower {
    sample_rate_hz: f64,
    attack_per_frame: f64,
    release_per_frame: f64,
    threshold_db: f64,
    low_cut: Option<Svf>,
    low_cut_states: Vec<SvfState>,
    peak: f64,
    level: f64,
}

impl Follower {
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        Self {
            sample_rate_hz,
            attack_per_frame: 0.0,
            release_per_frame: 0.0,
            threshold_db: 0.0,
            low_cut: None,
            low_cut_states: vec![SvfState::AT_REST; channels],
            peak: 0.0,
            level: 0.0,
        }
    }

    pub fn clear(&mut self) {
        self.low_cut_states.fill(SvfState::AT_REST);
        self.peak = 0.0;
        self.level = 0.0;
    }

    pub fn set(&mut self, modulation: &Modulation) {
        let per_frame =
            |time_constant_s: f64| (-1.0 / (time_constant_s * self.sample_rate_hz)).exp();
        self.attack_per_frame = per_frame(modulation.attack_s);
        self.release_per_frame = per_frame(modulation.release_s);
        self.threshold_db = modulation.threshold_db;
        self.low_cut =
            modulation.low_cut_hz.map(|hz| Svf::high_pass(Svf::prewarp(hz, self.sample_rate_hz)));
    }

    /// From 0, at the threshold or below, to 1.
    pub fn amount(&self) -> f64 {
        ((gain_to_db(self.level) - self.threshold_db) / RANGE_DB).clamp(0.0, 1.0)
    }

    pub fn listen(&mut self, mut input: Block) {
        while input.frames() > 0 {
            let mut chunk = input.take(CHUNK_FRAMES);
            let magnitudes = &mut [0.0_f64; CHUNK_FRAMES][..chunk.frames()];
            for (state, samples) in self.low_cut_states.iter_mut().zip(chunk.iter_mut()) {
                for (magnitude, &sample) in magnitudes.iter_mut().zip(&*samples) {
                    let sample = f64::from(sample);
                    let heard = self.low_cut.map_or(sample, |filter| filter.process(state, sample));
                    *magnitude = magnitude.max(heard.abs());
                }
            }
            for &mut magnitude in magnitudes {
                self.peak = magnitude.max(self.peak * self.release_per_frame);
                self.level = self.peak + (self.level - self.peak) * self.attack_per_frame;
            }
        }
    }

    /// The same for n `frames` of silence, at once. With a and r the two factors:
    ///
    /// level ← aⁿ·level + (1 − a)·r·peak·(rⁿ − aⁿ)/(r − a)
    pub fn skip(&mut self, frames: usize) {
        /// Below this difference, the quotient is taken as its limit.
        const SAME_FACTOR: f64 = 1e-12;
        let n = frames as f64;
        let [a, r] = [self.attack_per_frame, self.release_per_frame];
        if self.level == 0.0 {
            return;
        }
        let quotient = if (r - a).abs() < SAME_FACTOR {
            n * a.powf(n - 1.0)
        } else {
            (r.powf(n) - a.powf(n)) / (r - a)
        };
        self.level = a.powf(n) * self.level + (1.0 - a) * r * self.peak * quotient;
        self.peak *= r.powf(n);
        self.low_cut_states.fill(SvfState::AT_REST);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_block;

    #[test]
    fn it_rises_and_falls_with_its_time_constants_and_skips_silence_exactly() {
        for attack_s in [0.01, 0.15] {
            let new = || {
                let mut follower = Follower::new(1000.0, 1);
                follower.set(&Modulation { attack_s, ..Modulation::default() });
                with_block(&mut [vec![-0.5; 30]], |block| follower.listen(block));
                follower
            };
            let mut listening = new();
            assert!((listening.level - 0.5 * (1.0 - (-0.03 / attack_s).exp())).abs() < 1e-12);
            with_block(&mut [vec![0.0; 150]], |block| listening.listen(block));
            assert!((listening.peak - 0.5 * (-1.0_f64).exp()).abs() < 1e-12);
            let mut skipping = new();
            skipping.skip(150);
            assert!((skipping.level - listening.level).abs() < 1e-12);
        }
    }
}
