//! Where each voice reads the line.

use std::sync::LazyLock;

use super::controls::{Control, Controls};
use super::{LfoShape, MAX_VOICES, Settings};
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
    wave: LfoShape,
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

    #[inline(always)]
    pub fn wave(&self, voice: usize, phase: Phase) -> f64 {
        match self.wave {
            LfoShape::Sine => phase.sine(),
            LfoShape::Triangle => phase.triangle(),
            LfoShape::SoftTriangle => SOFT_TRIANGLE.at(phase),
            LfoShape::Random => phase.smooth_noise(voice as u64),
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
            LfoShape::Sine => 1.5,
            LfoShape::Triangle | LfoShape::SoftTriangle | LfoShape::Random => 1.0,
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
            let stereo_phases = controls.exact(Control::StereoPhase);
            let (first, swings) = (
                self.cast.lead(voice, side as f64 * stereo_phases[0]),
                side > 0 && controls.moves(Control::StereoPhase),
            );
            let lead =
                |n: usize| if swings { self.cast.lead(voice, stereo_phases[n]) } else { first };
            let seat = self.cast.seat(voice);
            let is_still = ![Control::Delay, Control::Depth, Control::Spread]
                .iter()
                .any(|&control| controls.moves(control));
            if self.cast.wave == LfoShape::Sine && !swings && is_still {
                // The sine of a sum: the voices share the sines and cosines of the turns.
                let (start, [sines, cosines]) = (self.phase + first, controls.turn_parts());
                let (middle, [sine, cosine]) = (
                    centre[0] + spread[0] * seat,
                    [start.sine(), start.cosine()].map(|part| depth[0] * part),
                );
                for ((delay, sines), cosines) in delays
                    .as_chunks_mut::<8>()
                    .0
                    .iter_mut()
                    .zip(sines.as_chunks::<8>().0)
                    .zip(cosines.as_chunks::<8>().0)
                    .take(frames.div_ceil(8))
                {
                    *delay = std::array::from_fn(|n| {
                        not_negative(middle + sine * cosines[n] + cosine * sines[n])
                    });
                }
            } else {
                let slots = delays[..frames].iter_mut().zip(controls.turns());
                if self.cast.wave == LfoShape::Sine && !swings {
                    slots.for_each(|(delay, &turn)| *delay = (self.phase + turn + first).sine());
                } else {
                    slots.enumerate().for_each(|(n, (delay, &turn))| {
                        *delay = self.cast.wave(voice, self.phase + turn + lead(n))
                    });
                }
                for n in 0..frames {
                    delays[n] = not_negative(centre[n] + spread[n] * seat + depth[n] * delays[n]);
                }
            }
            if !controls.is_settled_at(Control::Shimmer, 0.0) {
                for (n, &phase) in controls.shimmer_phases()[..frames].iter().enumerate() {
                    delays[n] = not_negative(delays[n] + shimmer[n] * (phase + lead(n)).sine());
                }
            }
        }
    }
}

/// One instruction, where `max` takes three for the sake of NaN.
#[inline(always)]
fn not_negative(delay: f64) -> f64 {
    if delay > 0.0 { delay } else { 0.0 }
}
