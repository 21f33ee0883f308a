//! A mass on a nonlinear spring, joined to the bell's wave port.
//!
//! The hammer is scaled to a *bandwidth*: the frequency of the highest partial that it must excite.

use crate::wdf::{Port, Reactance};

/// The velocity of the reference blow, at which a model's levels hold: 102 in MIDI.
pub(super) const REFERENCE_VELOCITY: f64 = 0.8;

/// Softer blows are played at this velocity, which bounds the time of contact.
const MIN_VELOCITY: f64 = 0.005;

/// Speed is velocity to this power, which gives 34 dB from a velocity of 0.1 to one of 1.
const VELOCITY_EXPONENT: f64 = 1.7;

/// The default hammer's mass, relative to the bell's at the point of contact. An empirical choice:
/// a heavier one disturbs a ringing bell more, and rebounds less cleanly.
const DEFAULT_MASS_RATIO: f64 = 0.1;

/// The p of the contact's law, force = K·compressionᵖ. Felt has 2.3 to 3.6, and steel Hertz's 1.5.
const FELT_EXPONENT: f64 = 3.0;
const STEEL_EXPONENT: f64 = 1.5;

/// The reference blow's time of contact, in periods of the bandwidth. Its pulse is then 8 dB down
/// there, so that harder and softer blows both have room to be heard.
const REFERENCE_CONTACT_PERIODS: f64 = 1.05;

/// From felt to steel, the time of contact halves this many times. An empirical choice.
const HARDNESS_RANGE_OCTAVES: f64 = 4.0;

/// Contact lasts this many times the deepest compression over the speed. For exponents from 1.5 to
/// 3 that holds within 7 %.
const CONTACT_TIME_FACTOR: f64 = 2.8;

/// Enough for the scheme's second-order error to stay near 0.1 dB at the top of the spectrum.
const STEPS_PER_CONTACT: f64 = 32.0;

/// The least steps in a period of the highest mode, which keeps it at 80 % of Nyquist or below.
const MIN_STEPS_PER_PERIOD: f64 = 2.5;

/// A wall that swings away from a soft blow is waited for, but only for so many times of contact
/// plus so many periods of the bandwidth. Waiting longer keeps the voice oversampled for longer.
const TIMEOUT_CONTACTS: f64 = 4.0;
const TIMEOUT_PERIODS: f64 = 10.0;

/// The terms of [`StrikeSettings::mode_shape`], which is designed and not measured. Offset and
/// depth add up to 1 at the lip. At the shoulder the first node falls near 1.5 times the prime.
const SHAPE_OFFSET: f64 = 0.15;
const SHAPE_DEPTH: f64 = 0.85;
const SHAPE_RADIANS_PER_RATIO: f64 = 1.2;

/// The hammer, and where it strikes.
///
/// The hammer is scaled with the bell, so a blow sounds alike on every key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StrikeSettings {
    /// From 0, felt, to 1, steel.
    pub hardness: f64,
    /// Relative to the default hammer. The momentum stays the same, and so does the loudness.
    pub mass: f64,
    /// From 0, the lip, where every mode moves, to 1, the shoulder.
    pub position: f64,
}

impl Default for StrikeSettings {
    fn default() -> Self {
        Self { hardness: 0.6, mass: 1.0, position: 0.0 }
    }
}

impl StrikeSettings {
    /// The p of force = K·compressionᵖ.
    fn contact_exponent(self) -> f64 {
        FELT_EXPONENT - (FELT_EXPONENT - STEEL_EXPONENT) * self.hardness
    }

    /// The time of contact with a rigid body at the reference velocity. It grows with the hammer's
    /// size, the cube root of its mass.
    fn reference_contact_s(self, bandwidth_hz: f64) -> f64 {
        let softness_octaves = HARDNESS_RANGE_OCTAVES * (Self::default().hardness - self.hardness);
        REFERENCE_CONTACT_PERIODS / bandwidth_hz * softness_octaves.exp2() * self.mass.cbrt()
    }

    /// The time of contact with a rigid body, which goes as speed^((1 − p)/(1 + p)).
    pub(super) fn contact_s(self, velocity: f64, bandwidth_hz: f64) -> f64 {
        let p = self.contact_exponent();
        let speed_factor = relative_speed(velocity).powf((1.0 - p) / (1.0 + p));
        self.reference_contact_s(bandwidth_hz) * speed_factor
    }

    /// The least rate at which the contact and the bell's highest mode are both resolved.
    pub(super) fn min_step_rate_hz(
        self,
        velocity: f64,
        bandwidth_hz: f64,
        highest_mode_hz: f64,
    ) -> f64 {
        let for_contact_hz = STEPS_PER_CONTACT / self.contact_s(velocity, bandwidth_hz);
        for_contact_hz.max(MIN_STEPS_PER_PERIOD * highest_mode_hz)
    }

    /// How far a partial moves where the hammer lands. Higher ones have more nodes up the wall.
    #[inline]
    pub(super) fn mode_shape(self, partial_ratio: f64) -> f64 {
        if self.position == 0.0 {
            return 1.0;
        }
        let radians = SHAPE_RADIANS_PER_RATIO * self.position * partial_ratio;
        SHAPE_OFFSET + SHAPE_DEPTH * radians.cos()
    }
}

/// The hammer's speed at `velocity`, relative to that of the reference blow.
pub(super) fn relative_speed(velocity: f64) -> f64 {
    (velocity.max(MIN_VELOCITY) / REFERENCE_VELOCITY).powf(VELOCITY_EXPONENT)
}

/// A hammer in flight or in contact.
///
/// The mass, the contact and the bell feel one force, so they are ports in parallel with the
/// contact at the root. The contact stores its energy as ψ²/2 and steps by ψ′ = ψ + g·Δx, with
/// force g·(ψ + ψ′)/2. Its energy then changes by exactly the work done on it, for any g. So g,
/// the slope of ψ, is taken from a prediction, and there is no iteration: a step has a fixed cost,
/// and cannot create energy.
#[derive(Clone, Debug)]
pub(super) struct Hammer {
    mass: Reactance,
    /// In units of the deepest compression at the reference velocity. Negative while in flight.
    compression: f64,
    /// What one step at unit speed adds to `compression`.
    compression_per_step: f64,
    /// g = `slope_scale`·compression^`slope_exponent`.
    slope_scale: f64,
    slope_exponent: f64,
    psi: f64,
    step_s: f64,
    remaining_steps: usize,
}

impl Hammer {
    pub fn new(blow: StrikeSettings, velocity: f64, bandwidth_hz: f64, step_rate_hz: f64) -> Self {
        let mass = DEFAULT_MASS_RATIO * blow.mass;
        // A heavier hammer is slower, so that its momentum is the same.
        let reference_speed = 1.0 / blow.mass;
        let step_s = 1.0 / step_rate_hz;
        let reference_depth =
            reference_speed * blow.reference_contact_s(bandwidth_hz) / CONTACT_TIME_FACTOR;
        // The energy goes as xᵖ⁺¹, so ψ goes as x^((p + 1)/2) and its slope as x^((p − 1)/2). At
        // the reference depth the contact holds all the hammer's energy, so ψ = √mass·speed there.
        let slope_exponent = 0.5 * (blow.contact_exponent() - 1.0);
        let slope_scale = (slope_exponent + 1.0) * mass.sqrt() * reference_speed / reference_depth;
        let timeout_s = TIMEOUT_CONTACTS * blow.contact_s(velocity, bandwidth_hz)
            + TIMEOUT_PERIODS / bandwidth_hz;
        Self {
            mass: Reactance::mass(mass, -reference_speed * relative_speed(velocity), step_rate_hz),
            compression: 0.0,
            compression_per_step: step_s / reference_depth,
            slope_scale,
            slope_exponent,
            psi: 0.0,
            step_s,
            remaining_steps: (timeout_s * step_rate_hz) as usize,
        }
    }

    /// Whether it has rebounded or timed out. It never strikes a second time.
    #[inline]
    pub fn contact_ended(&self) -> bool {
        self.remaining_steps == 0
    }

    /// Runs hammer and bell for one step of T seconds, and returns the force f between them.
    ///
    /// They close at v − Y·f, where v is their free closing speed and Y the sum of the ports'
    /// admittances. With Δx = T·(v − Y·f), the contact's f = g·(ψ + g·Δx/2) solves to
    ///
    /// f = (g·ψ + h·v)/(1 + h·Y), where h = g²·T/2.
    #[inline(always)]
    pub fn step(&mut self, bell: &mut impl Port) -> f64 {
        let from_mass = self.mass.reflected();
        let from_bell = bell.reflected();
        let free_speed = 2.0 * (from_mass / self.mass.resistance() + from_bell / bell.resistance());
        let admittance = 1.0 / self.mass.resistance() + 1.0 / bell.resistance();
        let midstep_compression = self.compression + 0.5 * self.compression_per_step * free_speed;

        let mut force = 0.0;
        if midstep_compression > 0.0 && !self.contact_ended() {
            let g = self.slope_scale * midstep_compression.powf(self.slope_exponent);
            let h = 0.5 * g * g * self.step_s;
            // The contact cannot pull. Letting go early only loses the little that it still holds.
            force = ((g * self.psi + h * free_speed) / (1.0 + h * admittance)).max(0.0);
            self.psi += g * self.step_s * (free_speed - admittance * force);
        }
        self.compression += self.compression_per_step * (free_speed - admittance * force);
        self.mass.incident(force - from_mass);
        bell.incident(force - from_bell);

        self.remaining_steps = self.remaining_steps.saturating_sub(1);
        if force == 0.0 {
            self.psi = 0.0;
            let is_moving_away = from_mass <= 0.0;
            if is_moving_away {
                self.remaining_steps = 0;
            }
        }
        force
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use proptest::prelude::*;

    use super::*;
    use crate::Complex;
    use crate::testing::seeded;
    use crate::wdf::{ModalPort, Resistor};

    /// Positive away from the bell.
    fn speed(hammer: &mut Hammer) -> f64 {
        -2.0 * hammer.mass.reflected() / hammer.mass.resistance()
    }

    #[test]
    fn steel_on_a_wall_follows_hertzs_law() {
        let contact_steps = |velocity| {
            let steel = StrikeSettings { hardness: 1.0, ..StrikeSettings::default() };
            let mut hammer = Hammer::new(steel, velocity, 1.0, 1e4);
            let mut wall = Resistor::new(1e12);
            let steps = (0..100_000).filter(|_| hammer.step(&mut wall) > 0.0).count();
            assert!((speed(&mut hammer) / relative_speed(velocity) - 1.0).abs() < 1e-4);
            steps as f64
        };
        let speed_ratio = relative_speed(0.9) / relative_speed(0.2);
        let time_ratio = contact_steps(0.9) / contact_steps(0.2);
        assert!((time_ratio / speed_ratio.powf(-0.2) - 1.0).abs() < 0.01);
    }

    const FREQUENCIES_HZ: [f64; 3] = [0.2, 0.5, 1.0];
    const MOBILITIES: [f64; 3] = [0.5, 0.3, 0.2];

    fn lossless_bell(rate_hz: f64) -> ModalPort {
        let mut bell = ModalPort::default();
        bell.set_modes((0..3).map(|mode| {
            let pole = Complex::cis(TAU * FREQUENCIES_HZ[mode] / rate_hz);
            (pole, MOBILITIES[mode] / rate_hz, 1.0)
        }));
        bell
    }

    /// A trapezoidal mode with the phasor s holds m·|s|²/2.
    fn total_energy(hammer: &mut Hammer, mass: f64, bell: &ModalPort) -> f64 {
        let speed = speed(hammer);
        let modes: f64 =
            (0..3).map(|mode| bell.phasors.get(mode).norm_sqr() / MOBILITIES[mode]).sum();
        0.5 * (DEFAULT_MASS_RATIO * mass * speed * speed + hammer.psi * hammer.psi + modes)
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn no_blow_creates_energy_at_any_step_rate(
            hardness in 0.0..=1.0,
            mass in 0.1..10.0,
            velocities in prop::array::uniform3(0.01..=1.0),
            log_rate in 1.0..7.0_f64,
        ) {
            let rate_hz = log_rate.exp();
            let blow = StrikeSettings { hardness, mass, position: 0.0 };
            let mut bell = lossless_bell(rate_hz);
            for velocity in velocities {
                let mut hammer = Hammer::new(blow, velocity, 1.0, rate_hz);
                let before = total_energy(&mut hammer, mass, &bell);
                while !hammer.contact_ended() {
                    hammer.step(&mut bell);
                    prop_assert!(total_energy(&mut hammer, mass, &bell) <= before * (1.0 + 1e-9));
                }
            }
        }
    }
}
