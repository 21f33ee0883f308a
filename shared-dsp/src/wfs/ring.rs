//! Which speakers are neighbours, and where an array has open ends.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::speaker::Speaker;

/// A step of more than so many median spacings is an opening. Empirical: an even array that lacks
/// two neighbouring speakers has a step of 3, and stays closed.
const GAP_SPACINGS: f64 = 3.5;

/// A step of over half a turn about the origin is an opening too. The margin allows for rounding.
const GAP_RADIANS: f64 = PI + 1e-6;

/// The fraction of a run of speakers that is faded at each open end. Empirical: more weakens the
/// wave that the end radiates, and shortens the array that is in effect.
const TAPER_FRACTION: f64 = 0.15;

/// Floors that keep speakers at one position from dividing by zero or falling silent.
const MIN_SPACING_M: f64 = 0.01;
const MIN_LENGTH_M: f64 = 1e-3;

/// Stands in for the spacing of an array that has only subwoofers.
const FALLBACK_SPACING_M: f64 = 1.0;

/// The full-range speakers in order of azimuth. A *rank* is a position in that order.
pub struct Ring {
    /// For each rank, the speaker's index in the array.
    pub order: Vec<usize>,
    /// The median distance between neighbours.
    pub spacing_m: f64,
    /// For each rank, the distance to the next.
    steps_m: Vec<f64>,
    /// For each rank, whether the array is open between it and the next.
    gaps: Vec<bool>,
}

impl Ring {
    pub fn new(speakers: &[Speaker]) -> Self {
        let angle = |index: usize| speakers[index].position_m.y.atan2(speakers[index].position_m.x);
        let mut order: Vec<usize> =
            (0..speakers.len()).filter(|&index| !speakers[index].subwoofer).collect();
        order.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));

        let count = order.len();
        let next = |rank: usize| order[(rank + 1) % count];
        let steps_m: Vec<f64> = (0..count)
            .map(|rank| (speakers[next(rank)].position_m - speakers[order[rank]].position_m).norm())
            .collect();
        let spacing_m = median_spacing_m(&steps_m);
        let is_gap = |rank: usize| {
            let step_radians = (angle(next(rank)) - angle(order[rank])).rem_euclid(TAU);
            count == 1 || steps_m[rank] > GAP_SPACINGS * spacing_m || step_radians > GAP_RADIANS
        };
        let gaps = (0..count).map(is_gap).collect();
        Self { order, spacing_m, steps_m, gaps }
    }

    pub fn has_gap(&self) -> bool {
        self.gaps.contains(&true)
    }

    /// The length of array that a speaker stands for: half the way to each neighbour. An opening
    /// counts as one spacing.
    pub fn length_m(&self, rank: usize) -> f64 {
        let step_m =
            |rank: usize| if self.gaps[rank] { self.spacing_m } else { self.steps_m[rank] };
        let previous = (rank + self.order.len() - 1) % self.order.len();
        (0.5 * (step_m(previous) + step_m(rank))).max(MIN_LENGTH_M)
    }

    /// A Tukey window over each run of speakers between two openings, because an abrupt end
    /// radiates a wave of its own. It is 1 on a closed array.
    pub fn taper(&self, rank: usize) -> f64 {
        let count = self.order.len();
        let speakers_ahead = (0..count).position(|step| self.gaps[(rank + step) % count]);
        let speakers_behind = (1..=count).position(|step| self.gaps[(rank + count - step) % count]);
        let Some(ahead) = speakers_ahead else { return 1.0 };
        let Some(behind) = speakers_behind else { return 1.0 };
        let run_length = ahead + behind + 1;
        let fade_length = TAPER_FRACTION * run_length as f64 + 1.0;
        let rank_from_end = ahead.min(behind) + 1;
        let progress = (rank_from_end as f64 / fade_length).min(1.0);
        (FRAC_PI_2 * progress).sin().powi(2)
    }
}

fn median_spacing_m(steps_m: &[f64]) -> f64 {
    if steps_m.is_empty() {
        return FALLBACK_SPACING_M;
    }
    let mut sorted_m = steps_m.to_vec();
    sorted_m.sort_by(f64::total_cmp);
    sorted_m[(sorted_m.len() - 1) / 2].max(MIN_SPACING_M)
}
