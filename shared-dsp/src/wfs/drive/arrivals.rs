//! The speakers' waves, as they arrive at the seats around the reference.
//!
//! A wave that passes through is the same at all those seats, so the reference stands for them. A
//! focus is not: its waves add in phase at one spot, and a hand's width away they do not. So as a
//! source comes through the array, its seats move out from the reference to where they really are.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use fearless_simd::Simd;

use super::{Feed, kernels};
use crate::geometry::{Point, direction};
use crate::math::smooth_step;
use crate::wfs::array::{Array, SpeakerGeometry};

/// The level is stated for the seats from 0.2 to 0.5 m from the reference. These distances are the
/// middles, by area, of the inner and the outer half of them.
const SEAT_RADII_M: [f64; 2] = [0.3, 0.44];

/// So many stand for them all, evenly round the reference, and at each distance in turn.
const SEATS: usize = 6;

static SEATS_M: LazyLock<[Point; SEATS]> = LazyLock::new(|| {
    std::array::from_fn(|seat| SEAT_RADII_M[seat % 2] * direction(TAU * seat as f64 / SEATS as f64))
});

/// Waves that arrive within this distance of each other count as half in phase from 1 to 8 kHz. It
/// is 1/k at 4.5 kHz, the middle of that band.
pub const COHERENCE_M: f64 = 0.012;

/// Up to so many speakers, it matters which of their waves happen to arrive together.
const MAX_PAIRED_SPEAKERS: usize = 48;

/// And up to this speed of a source. Pairs form twice for each speaker that a source passes, so
/// following them would make it flutter by 2 dB.
const MAX_PAIRED_M_PER_S: f64 = 1.0;

/// Otherwise those pairs add about this much to the waves' own power. Empirical.
const USUAL_PAIR_POWER: f64 = 0.5;

/// A floor of −60 dB for a seat's power, so that one seat in a null cannot decide the mean.
const MIN_POWER: f64 = 1e-6;

/// Keeps an array with no gain at all from dividing by zero.
const MIN_AMPLITUDE: f64 = 1e-30;

/// The waves of four sampled speakers at the reference, one to a SIMD lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct ArrivalsX4 {
    /// 0 in an empty lane.
    pub amplitude: [f64; 4],
    /// How late each is, as a distance.
    pub lag_m: [f64; 4],
    /// The unit vector towards each speaker.
    pub bearing_x: [f64; 4],
    pub bearing_y: [f64; 4],
}

#[derive(Clone, Debug)]
pub struct Arrivals {
    groups: Vec<ArrivalsX4>,
    count: usize,
    /// Σ amplitude², speaker by speaker.
    own_power: f64,
}

impl Arrivals {
    pub fn with_room_for(speakers: usize) -> Self {
        LazyLock::force(&SEATS_M);
        Self { groups: vec![ArrivalsX4::default(); speakers.div_ceil(4)], count: 0, own_power: 0.0 }
    }

    pub fn clear(&mut self) {
        self.count = 0;
        self.own_power = 0.0;
    }

    /// Adds a speaker that stands for `count`, unless it is silent.
    #[inline(always)]
    pub fn push(&mut self, speaker: &SpeakerGeometry, feed: Feed, count: f64) {
        let amplitude = feed.gain * speaker.attenuation;
        if amplitude * count <= 0.0 {
            return;
        }
        let lane = self.count % 4;
        let group = &mut self.groups[self.count / 4];
        if lane == 0 {
            *group = ArrivalsX4::default();
        }
        group.amplitude[lane] = amplitude * count;
        group.lag_m[lane] = feed.lag_m + speaker.radius_m;
        group.bearing_x[lane] = speaker.bearing.x;
        group.bearing_y[lane] = speaker.bearing.y;
        self.own_power += amplitude * amplitude * count;
        self.count += 1;
    }

    /// Scales the amplitudes to a sum of 1, and sums up what the seats hear of them.
    #[inline(always)]
    pub fn at_seats(
        &mut self,
        array: &Array,
        focus: f64,
        passing: f64,
        source_m_per_s: f64,
    ) -> Heard<'_> {
        let groups = &mut self.groups[..self.count.div_ceil(4)];
        let total = groups.iter().flat_map(|group| group.amplitude).sum::<f64>().max(MIN_AMPLITUDE);
        let mut mean_lag_m = 0.0;
        let mut mean_square_lag_m2 = 0.0;
        let mut mean_bearing = Point::zeros();
        for group in groups.iter_mut() {
            for lane in 0..4 {
                let amplitude = group.amplitude[lane] * total.recip();
                group.amplitude[lane] = amplitude;
                mean_lag_m += amplitude * group.lag_m[lane];
                mean_square_lag_m2 += amplitude * group.lag_m[lane].powi(2);
                mean_bearing +=
                    amplitude * Point::new(group.bearing_x[lane], group.bearing_y[lane]);
            }
        }
        Heard {
            groups,
            bass_amplitude: total,
            own_power: self.own_power / (total * total),
            pairing: if array.speakers().len() <= MAX_PAIRED_SPEAKERS {
                smooth_step(1.0 - source_m_per_s / MAX_PAIRED_M_PER_S)
            } else {
                0.0
            },
            spread_m: (mean_square_lag_m2 - mean_lag_m * mean_lag_m).max(0.0).sqrt(),
            surround: (1.0 - mean_bearing.norm_squared()).max(0.0),
            focus,
            passing,
            speed_m_per_s: array.speed_m_per_s,
        }
    }
}

/// What the seats hear with no prefilter. Powers are relative to that at 0 Hz.
pub struct Heard<'a> {
    groups: &'a [ArrivalsX4],
    /// The pressure at 0 Hz, where all waves add in phase.
    pub bass_amplitude: f64,
    /// The power if no two waves did.
    pub own_power: f64,
    /// From 0, if the usual power of the pairs is taken, to 1, if their present one is.
    pairing: f64,
    /// The standard deviation of the waves' lags at the reference.
    pub spread_m: f64,
    /// From 0, if the waves come from one direction, to 1, if they come from all round.
    pub surround: f64,
    /// From 0, for a wave that passes the seats, to 1, for one that converges among them.
    pub focus: f64,
    /// From 0, for a source on the array or in front of it, to 1, for one clear behind it.
    pub passing: f64,
    pub speed_m_per_s: f64,
}

impl Heard<'_> {
    /// The standard deviation of the waves' lags over all seats.
    pub fn spread_at_seats_m(&self) -> f64 {
        let [inner_m, outer_m] = SEAT_RADII_M.map(|radius_m| (1.0 - self.passing) * radius_m);
        let mean_square_radius_m2 = 0.5 * (inner_m * inner_m + outer_m * outer_m);
        (self.spread_m.powi(2) + 0.5 * mean_square_radius_m2 * self.surround).sqrt()
    }

    /// The mean power at 3, 4, 5 and more times `step_hz`, each times its weight. Over the seats it
    /// is the geometric mean, which like the median is not
    /// led by a seat that lies in the focus.
    #[inline(always)]
    pub fn band_power<S: Simd, const N: usize>(
        &self,
        simd: S,
        step_hz: f64,
        weights: [f64; N],
    ) -> f64 {
        let cycles_per_m = step_hz / self.speed_m_per_s;
        if self.passing == 1.0 {
            return self.power_at(simd, Point::zeros(), cycles_per_m, weights);
        }
        let mut product = 1.0;
        for &seat_m in &*SEATS_M {
            product *= self.power_at(simd, (1.0 - self.passing) * seat_m, cycles_per_m, weights);
        }
        product.powf(1.0 / SEATS as f64)
    }

    #[inline(always)]
    fn power_at<S: Simd, const N: usize>(
        &self,
        simd: S,
        seat_m: Point,
        cycles_per_m: f64,
        weights: [f64; N],
    ) -> f64 {
        let powers: [f64; N] = kernels::powers(simd, self.groups, seat_m, cycles_per_m);
        let sum: f64 = powers.iter().zip(weights).map(|(power, weight)| power * weight).sum();
        (sum / N as f64).max(MIN_POWER)
    }

    /// What waves that reach the reference together add to [`Self::own_power`] there, in the treble.
    #[inline(always)]
    pub fn pair_power<S: Simd>(&self, simd: S) -> f64 {
        let usual = USUAL_PAIR_POWER * self.own_power;
        if self.pairing == 0.0 {
            return usual;
        }
        let present = kernels::treble_power(simd, self.groups) - self.own_power;
        self.pairing * present + (1.0 - self.pairing) * usual
    }
}

/// |Σ a·exp(j·2π·cycles_per_m·lag)|² at a seat, where a wave's lag is less by seat · bearing.
#[cfg(test)]
pub fn power(groups: &[ArrivalsX4], seat_m: Point, cycles_per_m: f64) -> f64 {
    let mut sum = crate::Complex::ZERO;
    for group in groups {
        for lane in 0..4 {
            let bearing = Point::new(group.bearing_x[lane], group.bearing_y[lane]);
            let lag_m = group.lag_m[lane] - seat_m.dot(&bearing);
            sum += crate::Complex::from_polar(group.amplitude[lane], TAU * cycles_per_m * lag_m);
        }
    }
    sum.norm_sqr()
}

/// ΣΣ aᵢ·aⱼ/(1 + ((lagᵢ − lagⱼ)/[`COHERENCE_M`])²)
#[cfg(test)]
pub fn treble_power(groups: &[ArrivalsX4]) -> f64 {
    let waves = || groups.iter().flat_map(|group| group.amplitude.into_iter().zip(group.lag_m));
    let mut sum = 0.0;
    for (amplitude, lag_m) in waves() {
        for (other_amplitude, other_lag_m) in waves() {
            sum +=
                amplitude * other_amplitude / (1.0 + ((lag_m - other_lag_m) / COHERENCE_M).powi(2));
        }
    }
    sum
}
