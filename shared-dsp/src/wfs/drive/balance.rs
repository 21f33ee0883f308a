//! What a source's driving function needs to know of the whole array.

use super::functions::PLANE_FADE_M;
use super::placement::{Surroundings, zone_m};
use super::{VirtualSource, Wavefront};
use crate::wfs::array::Array;

/// A source within so many zones of a row could enter the zone before its balance is next solved.
const MIN_CLEAR_ZONES: f64 = 1.25;

/// What the seats hear of a focus changes over this distance: a quarter of a wavelength at 400 Hz,
/// the top of the band in which its level is set.
const FOCUS_CLEARANCE_M: f64 = 0.2;

/// A parabola through values within this ratio of each other does not stray far from them.
const NEAR_RATIO: f64 = 1.5;

/// The level may bend by so much of itself over two steps. A speaker's onset bends it by up to 1 %,
/// and more means that it has features which fall between the three.
const MAX_LEVEL_BEND: f64 = 0.02;

/// The results of all sums over the speakers.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::wfs) struct Balance {
    pub(super) surroundings: Surroundings,
    /// The factor that brings the full-range speakers to a level of 1.
    pub(super) full_range_scale: f64,
    pub(super) prefilter_hz: [f64; 2],
}

impl Balance {
    #[inline]
    pub fn weighted_sum(balances: [&Self; 3], weights: [f64; 3]) -> Self {
        let mut sum = Self::default();
        for (balance, weight) in balances.into_iter().zip(weights) {
            let Self { surroundings, full_range_scale, prefilter_hz } = balance;
            for (sum_m, depth_m) in sum.surroundings.depths_m.iter_mut().zip(surroundings.depths_m)
            {
                *sum_m += weight * depth_m;
            }
            sum.surroundings.array_distance_m += weight * surroundings.array_distance_m;
            sum.full_range_scale += weight * full_range_scale;
            for (sum_hz, corner_hz) in sum.prefilter_hz.iter_mut().zip(prefilter_hz) {
                *sum_hz += weight * corner_hz;
            }
        }
        sum
    }

    /// About how far the `source` whose balance this is must move to change it much. That is 0 close
    /// to the speakers, and for a plane wave that is losing its direction.
    pub fn clearance_m(&self, array: &Array, source: &VirtualSource) -> f64 {
        if source.wavefront == Wavefront::Plane {
            return source.position_m.norm() - PLANE_FADE_M;
        }
        let depths_m = &self.surroundings.depths_m[..array.row_spacings_m.len()];
        let mut clearance_m = f64::INFINITY;
        for (row, &depth_m) in depths_m.iter().enumerate() {
            if depth_m.abs() < MIN_CLEAR_ZONES * zone_m(array, row) {
                return 0.0;
            }
            let row_m = if depth_m > 0.0 { depth_m } else { FOCUS_CLEARANCE_M.min(-depth_m) };
            clearance_m = clearance_m.min(row_m);
        }
        clearance_m
    }

    /// Whether a parabola through it, and those a step before and after, stands for what is between.
    pub fn is_smooth_between(&self, before: &Self, after: &Self) -> bool {
        let is_near = |a: f64, b: f64| a.max(b) < NEAR_RATIO * a.min(b);
        let is_like = |other: &Self| {
            is_near(self.full_range_scale, other.full_range_scale)
                && is_near(self.prefilter_hz[0], other.prefilter_hz[0])
                && is_near(self.prefilter_hz[1], other.prefilter_hz[1])
        };
        let bend = (before.full_range_scale + after.full_range_scale) / self.full_range_scale - 2.0;
        is_like(before) && is_like(after) && bend.abs() < MAX_LEVEL_BEND
    }
}
