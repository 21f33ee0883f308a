//! Where each voice reads the line.

use std::sync::LazyLock;

use super::controls::{Control, Controls};
use super::{MAX_VOICES, Settings, Wave};
use crate::control::CHUNK;
use crate::delay::{Interpolator, Phase, Wavetable};

pub static SOFT_TRIANGLE: LazyLock<Wavetable> = LazyLock::new(|| Wavetable::triangle(5));

/// Each voice's delay in samples, frame by frame.
pub type Delays = [[f64; CHUNK]; MAX_VOICES];

/// The centre delay and the three distances from it, all in one unit.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub delay: f64,
    pub depth: f64,
    pub shimmer: f64,
    pub spread: f64,
}

/// The settings that cannot glide. When one changes, a new ensemble fades in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cast {
    pub voices: usize,
    pub interpolator: Interpolator,
    wave: Wave,
    jumps: u32,
}

impl Cast {
    pub fn new(settings: &Settings, jumps: u32) -> Self {
        Self {
            voices: settings.voices.clamp(1, MAX_VOICES),
            interpolator: settings.interpolator,
            wave: settings.wave,
            jumps,
        }
    }

    /// A voice's place in the spread, within ±1.
    #[inline(always)]
    pub fn seat(&self, voice: usize) -> f64 {
        (2 * voice + 1) as f64 / self.voices as f64 - 1.0
    }

    /// A voice's phase ahead of the oscillator. `stereo_phase` counts in gaps between voices, so
    /// that the right channel's voices fall between the left's however many there are.
    #[inline(always)]
    pub fn lead(&self, voice: usize, stereo_phase: f64) -> Phase {
        Phase::from_cycles((voice as f64 + stereo_phase) / self.voices as f64)
    }

    pub fn wave(&self, voice: usize, phase: Phase) -> f64 {
        match self.wave {
            Wave::Sine => phase.sine(),
            Wave::Triangle => phase.triangle(),
            Wave::SoftTriangle => SOFT_TRIANGLE.at(phase),
            Wave::Random => phase.wander(voice as u64),
        }
    }

    /// The T of the shelf (1 + √N·sT)/(1 + sT), which gives the mean of N voices the loudness of one.
    ///
    /// Voices add in amplitude in the bass, where their delays differ by less than a period, and
    /// in power above. So neither 1/N nor 1/√N is right everywhere. For delays spread evenly over
    /// ±D the sum's power is N + N(N − 1)·sinc²(ωD), which T = D/√N undoes on average.
    #[inline(always)]
    pub fn shelf_time(&self, motion: &Motion) -> f64 {
        let variance_factor = match self.wave {
            Wave::Sine => 1.5,
            Wave::Triangle | Wave::SoftTriangle | Wave::Random => 1.0,
        };
        let sweep = variance_factor * motion.depth.powi(2) + 1.5 * motion.shimmer.powi(2);
        ((sweep + motion.spread.powi(2)) / self.voices as f64).sqrt()
    }
}

/// A cast and the phase of its oscillator.
#[derive(Clone, Copy, Debug)]
pub struct Ensemble {
    pub cast: Cast,
    pub phase: Phase,
}

impl Ensemble {
    pub fn new(cast: Cast, phase: Phase) -> Self {
        Self { cast, phase }
    }

    #[inline(always)]
    pub fn write_delays(
        &self,
        side: usize,
        controls: &Controls,
        frames: usize,
        delays: &mut Delays,
    ) {
        let frames = frames.min(CHUNK);
        let [centre, depth, shimmer, spread] = controls.motion();
        for (voice, delays) in delays[..self.cast.voices].iter_mut().enumerate() {
            let mut leads =
                [self.cast.lead(voice, side as f64 * controls.exact(Control::StereoPhase)[0]);
                    CHUNK];
            if side > 0 && controls.moves(Control::StereoPhase) {
                let stereo_phases = controls.exact(Control::StereoPhase);
                leads[..frames]
                    .iter_mut()
                    .zip(stereo_phases)
                    .for_each(|(lead, phase)| *lead = self.cast.lead(voice, *phase));
            }
            let phases =
                controls.turns().iter().zip(leads).map(|(&turn, lead)| self.phase + turn + lead);
            let slots = delays[..frames].iter_mut().zip(phases);
            match self.cast.wave {
                Wave::Sine => slots.for_each(|(slot, phase)| *slot = phase.sine()),
                _ => slots.for_each(|(slot, phase)| *slot = self.cast.wave(voice, phase)),
            }
            let seat = self.cast.seat(voice);
            for n in 0..frames {
                delays[n] = (centre[n] + spread[n] * seat + depth[n] * delays[n]).max(0.0);
            }
            if !controls.rests_at(Control::Shimmer, 0.0) {
                for (n, &phase) in controls.shimmer_phases()[..frames].iter().enumerate() {
                    delays[n] = (delays[n] + shimmer[n] * (phase + leads[n]).sine()).max(0.0);
                }
            }
        }
    }
}
