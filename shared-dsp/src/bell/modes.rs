//! Where a casting's modes lie on one key.

use std::f64::consts::{PI, TAU};

use super::ModeTable;
use crate::Complex;
use crate::wdf::MAX_MODES;

/// The RMS level of an ordinary blow, which leaves room for chords of hard ones.
const LOUDNESS: f64 = 0.025;

/// Loudness is the mean power under a window that falls at this rate, per second.
const LOUDNESS_WINDOW: f64 = 3.0;

/// Everything that bends a ringing bell.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub octaves: f64,
    /// Nepers per second at the prime.
    pub damper_loss: f64,
    pub decay: f64,
    pub decay_tracking: f64,
    pub treble_damping: f64,
    pub beating: f64,
    pub third_octaves: f64,
}

impl Shape {
    /// For each value of [`Self::to_array`], a change too small to hear.
    pub const TOLERANCES: [f64; 7] = [1e-6, 0.3, 1e-4, 1e-4, 1e-4, 1e-4, 1e-6];

    #[inline]
    pub fn to_array(self) -> [f64; 7] {
        [
            self.octaves,
            self.damper_loss,
            self.decay,
            self.decay_tracking,
            self.treble_damping,
            self.beating,
            self.third_octaves,
        ]
    }

    #[inline]
    pub fn from_array(
        [octaves, damper_loss, decay, decay_tracking, treble_damping, beating, third_octaves]: [f64; 7],
    ) -> Self {
        Self { octaves, damper_loss, decay, decay_tracking, treble_damping, beating, third_octaves }
    }
}

/// A casting at one pitch and [`Shape`].
pub struct Modes<'a> {
    casting: &'a ModeTable,
    shape: Shape,
    pub prime_hz: f64,
    loss_scale: f64,
    third: f64,
}

impl<'a> Modes<'a> {
    #[inline]
    pub fn new(casting: &'a ModeTable, key_hz: f64, shape: Shape) -> Self {
        let prime_hz = (key_hz * shape.octaves.exp2()).clamp(1.0, 1e5);
        let loss_scale = (prime_hz / casting.prime_hz).powf(shape.decay_tracking) / shape.decay;
        Self { casting, shape, prime_hz, loss_scale, third: shape.third_octaves.exp2() - 1.0 }
    }

    /// A mode's pole in the plane of s.
    #[inline(always)]
    pub fn pole(&self, mode: usize) -> Complex {
        let (casting, shape, partial) = (self.casting, &self.shape, self.casting.partials[mode]);
        let ratio = (partial + shape.beating * casting.detunings[mode])
            * (1.0 + self.third * casting.tierce[mode]);
        let treble = 1.0 + 2.0 * (shape.treble_damping * partial).powi(2);
        let loss =
            self.loss_scale * casting.losses[mode] * treble + shape.damper_loss * partial.sqrt();
        Complex::new(-loss, TAU * self.prime_hz * ratio)
    }

    /// The gain that brings an ordinary blow to the same loudness on every key of every model.
    pub fn leveller(&self, sample_rate_hz: f64) -> f64 {
        let (casting, order) = (self.casting, &self.casting.order[..self.casting.count]);
        let sound = |&seat: &u8| {
            let (seat, pole) = (usize::from(seat), self.pole(seat.into()));
            let level = casting.amplitudes[seat] * audibility(pole.im / sample_rate_hz);
            (pole, casting.phases.get(seat) * level)
        };
        let mut sounds = [(Complex::default(), Complex::default()); MAX_MODES];
        sounds.iter_mut().zip(order).for_each(|(to, seat)| *to = sound(seat));
        let shared = |a: usize, b: usize| {
            let overlap = LOUDNESS_WINDOW / (LOUDNESS_WINDOW - sounds[a].0 - sounds[b].0.conj());
            0.5 * (sounds[a].1 * sounds[b].1.conj() * overlap).re
        };
        let (mut alone, mut together) = (0.0, 0.0);
        for a in 0..order.len() {
            let partial = |n: usize| casting.partials[usize::from(order[n])];
            let mates = (0..a).rev().take_while(|&b| partial(b) == partial(a));
            alone += shared(a, a);
            together += mates.map(|b| 2.0 * shared(a, b)).sum::<f64>();
        }
        LOUDNESS / (alone + together).max(0.02 * alone).max(2e-4).sqrt()
    }
}

/// 1 up to 90 % of Nyquist and 0 from 99 %, so that a mode fades before it can alias.
#[inline(always)]
pub fn audibility(radians_per_sample: f64) -> f64 {
    crate::math::smooth_step((0.99 - radians_per_sample / PI) / 0.09)
}

/// eᶻ for |z| up to about 3.5, to 10⁻¹² and without a branch, so that it vectorises.
#[inline(always)]
pub fn exp(z: Complex) -> Complex {
    let x = z * (1.0 / 16.0);
    let step = |sum: Complex, divisor: f64| 1.0 + x * sum * (1.0 / divisor);
    let inner = step(step(step(step(1.0 + x * (1.0 / 9.0), 8.0), 7.0), 6.0), 5.0);
    let square = |y: Complex| y * y;
    square(square(square(square(step(step(step(step(inner, 4.0), 3.0), 2.0), 1.0)))))
}
