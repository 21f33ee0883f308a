//! Oscillators (section 5.7).

use std::f64::consts::TAU;

use crate::math::smooth_step;

/// The bits of a phase that hold the fraction of a cycle: as many as an `f64`'s mantissa has.
const FRACTION_BITS: u32 = 52;
const FRACTION_MASK: u64 = (1 << FRACTION_BITS) - 1;
const ONE_CYCLE: f64 = (1_u64 << FRACTION_BITS) as f64;
const QUARTER_CYCLE: Phase = Phase { bits: 1 << (FRACTION_BITS - 2) };

/// The other bits count whole cycles, up to 4096. The random wave repeats after so many.
pub(crate) const WRAP_CYCLES: u64 = 1 << (u64::BITS - FRACTION_BITS);

/// A position in a cycle, or a step of one, in fixed point.
///
/// Adding steps is exact, so an oscillator gathers no rounding error: after an hour at 48 kHz it is
/// within 10⁻⁷ of a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Phase {
    bits: u64,
}

impl std::ops::Add for Phase {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { bits: self.bits.wrapping_add(other.bits) }
    }
}

impl Phase {
    /// The phase after `cycles`.
    #[inline]
    pub fn from_cycles(cycles: f64) -> Self {
        let wrap = WRAP_CYCLES as f64;
        // The test spares the usual case a slow remainder.
        let wrapped = if (0.0..wrap).contains(&cycles) { cycles } else { cycles.rem_euclid(wrap) };
        Self { bits: (wrapped * ONE_CYCLE + 0.5) as u64 }
    }

    /// This step, `count` times.
    #[inline(always)]
    pub fn times(self, count: usize) -> Self {
        Self { bits: self.bits.wrapping_mul(count as u64) }
    }

    /// The cycles that have passed, as [`Self::from_cycles`] takes them.
    pub fn cycles(self) -> f64 {
        self.bits as f64 / ONE_CYCLE
    }

    /// The part of the current cycle that has passed, from 0 to 1.
    #[inline(always)]
    pub fn fraction(self) -> f64 {
        // The bits become the mantissa of a number from 1 to 2. Unlike a conversion, it vectorises.
        f64::from_bits(self.bits & FRACTION_MASK | 1_f64.to_bits()) - 1.0
    }

    /// A triangle within ±1 that starts at 0, rising.
    #[inline(always)]
    pub fn triangle(self) -> f64 {
        let from_trough = self + QUARTER_CYCLE;
        1.0 - (4.0 * from_trough.fraction() - 2.0).abs()
    }

    /// A sine, within 10⁻¹¹.
    #[inline(always)]
    pub fn sine(self) -> f64 {
        // The triangle folds the angle into ±π/2, where the sine has the same value.
        let x = 0.25 * TAU * self.triangle();
        // x·(1/1! − x²/3! + … − x¹⁴/15!) by Estrin's scheme, whose terms do not wait on each other.
        let x2 = x * x;
        let x4 = x2 * x2;
        let pair =
            |factorial: f64, next_factorial: f64| 1.0 / factorial - x2 * (1.0 / next_factorial);
        let low = pair(1.0, 6.0) + x4 * pair(120.0, 5040.0);
        let high = pair(362_880.0, 39_916_800.0) + x4 * pair(6_227_020_800.0, 1_307_674_368_000.0);
        x * (low + x4 * x4 * high)
    }

    /// A cosine, as exact.
    #[inline(always)]
    pub fn cosine(self) -> f64 {
        Self::sine(self + QUARTER_CYCLE)
    }

    /// A smooth random wave within ±1, which eases to a new random value every half cycle. Each
    /// `stream` is a different wave.
    #[inline]
    pub fn smooth_noise(self, stream: u64) -> f64 {
        let half_cycle = self.bits >> (FRACTION_BITS - 1);
        let from = random_value(stream, half_cycle);
        let to = random_value(stream, half_cycle + 1);
        let progress = self.times(2).fraction();
        from + (to - from) * smooth_step(progress)
    }
}

/// A value within ±1 that depends on its arguments alone, so that a position always sounds the same.
#[inline]
fn random_value(stream: u64, half_cycle: u64) -> f64 {
    // The increment and the first multiplier of the generator SplitMix64.
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    const MULTIPLIER: u64 = 0xBF58_476D_1CE4_E5B9;
    const HALF_CYCLES: u64 = 2 * WRAP_CYCLES;

    let counter = stream.wrapping_mul(HALF_CYCLES) + half_cycle % HALF_CYCLES + 1;
    let seed = counter.wrapping_mul(GOLDEN_RATIO);
    let mixed = (seed ^ (seed >> 29)).wrapping_mul(MULTIPLIER);
    let hash = (mixed ^ (mixed >> 32)) as i32;
    f64::from(hash) / -f64::from(i32::MIN)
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
