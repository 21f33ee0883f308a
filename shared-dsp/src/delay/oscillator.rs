//! Oscillators (section 5.7).

use std::f64::consts::TAU;

use crate::math::smooth_step;

const FRACTION_BITS: u32 = 52;
const CYCLE: f64 = (1_u64 << FRACTION_BITS) as f64;

/// A position in a cycle, or a step of one, in fixed point.
///
/// Adding steps is exact, so an oscillator gathers no rounding error: after an hour at 48 kHz it is
/// within 10⁻⁷ of a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Phase(u64);

impl std::ops::Add for Phase {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Phase {
    /// The phase after `cycles`.
    #[inline]
    pub fn from_cycles(cycles: f64) -> Self {
        let wrapped =
            if (0.0..4096.0).contains(&cycles) { cycles } else { cycles.rem_euclid(4096.0) };
        Self((wrapped * CYCLE + 0.5) as u64)
    }

    /// This step, `count` times.
    #[inline(always)]
    pub fn times(self, count: usize) -> Self {
        Self(self.0.wrapping_mul(count as u64))
    }

    /// The cycles that have passed, as [`Self::from_cycles`] takes them.
    pub fn cycles(self) -> f64 {
        self.0 as f64 / CYCLE
    }

    /// The part of the current cycle that has passed, from 0 to 1.
    #[inline(always)]
    pub fn fraction(self) -> f64 {
        // The fraction's bits are those of a number between 1 and 2, which vectorises.
        f64::from_bits(self.0 & ((1 << FRACTION_BITS) - 1) | 1_f64.to_bits()) - 1.0
    }

    /// A triangle within ±1 that starts at 0, rising.
    #[inline(always)]
    pub fn triangle(self) -> f64 {
        1.0 - (4.0 * (self + Self(1 << (FRACTION_BITS - 2))).fraction() - 2.0).abs()
    }

    /// A sine, within 10⁻¹¹.
    #[inline(always)]
    pub fn sine(self) -> f64 {
        let x = 0.25 * TAU * self.triangle();
        // Taylor's series by Estrin's scheme, whose terms do not wait on each other.
        let (x2, x4) = (x * x, x * x * (x * x));
        let pair = |even: f64, odd: f64| 1.0 / even - x2 * (1.0 / odd);
        let low = pair(1.0, 6.0) + x4 * pair(120.0, 5040.0);
        let high = pair(362_880.0, 39_916_800.0) + x4 * pair(6_227_020_800.0, 1_307_674_368_000.0);
        x * (low + x4 * x4 * high)
    }

    /// A cosine, as exact.
    #[inline(always)]
    pub fn cosine(self) -> f64 {
        (self + Self(1 << (FRACTION_BITS - 2))).sine()
    }

    /// A smooth random wave within ±1, with two turning points a cycle; each `stream` is another.
    #[inline]
    pub fn smooth_noise(self, stream: u64) -> f64 {
        let point = |half_cycle: u64| {
            let seed =
                ((half_cycle & 0x1FFF) + (stream << 13) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let mixed = (seed ^ (seed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            (mixed ^ (mixed >> 32)) as i32 as f64 / 2_147_483_648.0
        };
        let half_cycle = self.0 >> (FRACTION_BITS - 1);
        let (from, to) = (point(half_cycle), point(half_cycle + 1));
        from + (to - from) * smooth_step(self.times(2).fraction())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sine_is_exact_and_does_not_drift_in_an_hour() {
        for cycles in (-500..500).map(|n| f64::from(n) * 0.00731) {
            assert!((Phase::from_cycles(cycles).sine() - (TAU * cycles).sin()).abs() < 1e-10);
        }
        let after_an_hour = Phase::from_cycles(0.513 / 48_000.0).times(3600 * 48_000);
        assert!((after_an_hour.fraction() - 0.8).abs() < 1e-7);
    }
}
