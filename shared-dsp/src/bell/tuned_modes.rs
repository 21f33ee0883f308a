//! Where a table's poles lie on one key: in the plane of s, and from there in that of z.

use std::f64::consts::{PI, TAU};

use super::mode_table::ModeTable;
use super::modulation::Modulation;
use crate::Complex;
use crate::math::smooth_step;

/// The range of a prime, which is that of a model file's frequencies.
pub const MIN_PRIME_HZ: f64 = 1.0;
pub const MAX_PRIME_HZ: f64 = 1e5;

/// Full treble damping triples the loss of the prime, and multiplies that of the nominal by 9.
/// An empirical choice.
const TREBLE_DAMPING_DEPTH: f64 = 2.0;

/// A mode fades out between 90 % and 99 % of Nyquist. A wider fade would dull the top octave, and
/// a narrower one would be abrupt under a bend.
const FADE_END_OVER_NYQUIST: f64 = 0.99;
const FADE_WIDTH_OVER_NYQUIST: f64 = 0.09;

/// The limits of a pole's loss, in nepers per step. The least makes every mode end, and the most
/// keeps the pole's logarithm within the range of [`exp`].
const MIN_LOSS_PER_STEP: f64 = 1e-12;
const MAX_LOSS_PER_STEP: f64 = 0.5;

/// The limits of a pole's angle. The port divides by its sine, so it stays clear of 0 and π. The
/// upper one is past the end of the fade, so a mode that is held there is silent.
const MIN_RADIANS_PER_STEP: f64 = 1e-9;
const MAX_RADIANS_PER_STEP: f64 = 0.995 * PI;

/// A table's modes at one pitch and [`Modulation`].
pub struct TunedModes<'a> {
    table: &'a ModeTable,
    modulation: Modulation,
    pub prime_hz: f64,
    /// The factor on the table's losses: (prime / the table's prime)^tracking / decay.
    loss_scale: f64,
    /// The relative change in the tierce's frequency.
    tierce_shift: f64,
}

impl<'a> TunedModes<'a> {
    #[inline(always)]
    pub fn new(table: &'a ModeTable, key_hz: f64, modulation: Modulation) -> Self {
        let prime_hz = (key_hz * modulation.pitch_octaves.exp2()).clamp(MIN_PRIME_HZ, MAX_PRIME_HZ);
        let transposition = prime_hz / table.prime_hz;
        Self {
            table,
            modulation,
            prime_hz,
            loss_scale: transposition.powf(modulation.decay_tracking) / modulation.decay,
            tierce_shift: modulation.third_octaves.exp2() - 1.0,
        }
    }

    /// A mode's pole, s = −loss + j·2π·f. With r the ratio of its partial to the prime,
    ///
    /// f = prime · (r + beating·detuning), times 2^third in the tierce;
    ///
    /// loss = scale · the table's loss · (1 + 2·(treble damping·r)²) + damper loss·√r.
    #[inline(always)]
    pub fn pole(&self, mode: usize) -> Complex {
        let table = self.table;
        let modulation = &self.modulation;
        let partial_ratio = table.partial_ratios[mode];

        let detuned_ratio = partial_ratio + modulation.beating * table.detunings[mode];
        let ratio = detuned_ratio * (1.0 + self.tierce_shift * table.tierce_mask[mode]);

        let treble_factor =
            1.0 + TREBLE_DAMPING_DEPTH * (modulation.treble_damping * partial_ratio).powi(2);
        let free_loss = self.loss_scale * table.losses[mode] * treble_factor;
        let loss = free_loss + modulation.damper_loss * partial_ratio.sqrt();
        Complex::new(-loss, TAU * self.prime_hz * ratio)
    }

    /// The loss of the mode that rings longest.
    pub fn least_loss(&self) -> f64 {
        let losses = (0..self.table.mode_count).map(|mode| -self.pole(mode).re);
        losses.fold(f64::INFINITY, f64::min)
    }
}

/// The gain that fades a mode out before it can alias.
#[inline(always)]
pub fn nyquist_fade(radians_per_frame: f64) -> f64 {
    const PER_RADIAN: f64 = 1.0 / (FADE_WIDTH_OVER_NYQUIST * PI);
    smooth_step((FADE_END_OVER_NYQUIST * PI - radians_per_frame) * PER_RADIAN)
}

/// Keeps the logarithm of a pole in z stable, below Nyquist, and within the range of [`exp`].
#[inline(always)]
pub fn clamp_log_pole(log_pole: Complex) -> Complex {
    Complex::new(
        log_pole.re.clamp(-MAX_LOSS_PER_STEP, -MIN_LOSS_PER_STEP),
        log_pole.im.clamp(MIN_RADIANS_PER_STEP, MAX_RADIANS_PER_STEP),
    )
}

/// eᶻ for |z| up to about 3.5, to 10⁻¹² and without a branch, so that it vectorises.
///
/// eᶻ = (eˣ)¹⁶ with x = z/16, and eˣ ≈ 1 + x·(1 + x/2·(1 + x/3·(… (1 + x/9)))).
#[inline(always)]
pub fn exp(z: Complex) -> Complex {
    let x = z * (1.0 / 16.0);
    let horner = |inner: Complex, order: f64| 1.0 + x * inner * (1.0 / order);
    let mut series = 1.0 + x * (1.0 / 9.0);
    series = horner(series, 8.0);
    series = horner(series, 7.0);
    series = horner(series, 6.0);
    series = horner(series, 5.0);
    series = horner(series, 4.0);
    series = horner(series, 3.0);
    series = horner(series, 2.0);
    series = horner(series, 1.0);
    let power_2 = series * series;
    let power_4 = power_2 * power_2;
    let power_8 = power_4 * power_4;
    power_8 * power_8
}
