//! Which speakers are neighbours, and where an array has open ends.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::geometry::Point;

/// A step of more than so many median spacings is an opening. Empirical: an even array that lacks
/// two neighbouring speakers has a step of 3, and stays closed.
const GAP_SPACINGS: f64 = 3.5;

/// A step of over half a turn about the reference is an opening too. The margin allows for rounding.
const GAP_RADIANS: f64 = PI + 1e-6;

/// The fraction of a run of speakers that is faded at each open end. Empirical: more weakens the
/// wave that the end radiates, and shortens the array that is in effect.
const TAPER_FRACTION: f64 = 0.15;

/// Floors that keep speakers at one position from dividing by zero or falling silent.
const MIN_SPACING_M: f64 = 0.01;
const MIN_LENGTH_M: f64 = 1e-3;

/// Stands in for the spacing of an array that has only subwoofers.
const FALLBACK_SPACING_M: f64 = 1.0;

/// The speakers of one row in order of azimuth. A *rank* is a position in that order.
pub struct Ring {
    /// For each rank, the speaker's index in the array.
    pub order: Vec<usize>,
    /// The median distance between neighbours.
    pub spacing_m: f64,
    /// For each rank, the distance to the next.
    steps_m: Vec<f64>,
    /// For each rank, whether the array is open between it and the next.
    gaps: Vec<bool>,
    /// The rank after which over half a turn is empty, if there is one.
    last_of_front: Option<usize>,
}

impl Ring {
    /// The ring of the speakers whose indices are in `order`. `positions_m` are from the reference.
    pub fn new(positions_m: &[Point], mut order: Vec<usize>) -> Self {
        let angle = |index: usize| positions_m[index].y.atan2(positions_m[index].x);
        order.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));

        let count = order.len();
        let next = |rank: usize| order[(rank + 1) % count];
        let steps_m: Vec<f64> = (0..count)
            .map(|rank| (positions_m[next(rank)] - positions_m[order[rank]]).norm())
            .collect();
        let spacing_m = median_spacing_m(&steps_m);
        let is_half_turn =
            |rank: usize| (angle(next(rank)) - angle(order[rank])).rem_euclid(TAU) > GAP_RADIANS;
        let is_gap = |rank: usize| {
            count == 1 || steps_m[rank] > GAP_SPACINGS * spacing_m || is_half_turn(rank)
        };
        let gaps = (0..count).map(is_gap).collect();
        let last_of_front = (0..count).find(|&rank| is_half_turn(rank));
        Self { order, spacing_m, steps_m, gaps, last_of_front }
    }

    /// The indices of the speakers at its right and left ends, if it fills less than half a turn.
    pub fn frontal_ends(&self) -> Option<[usize; 2]> {
        let last = self.last_of_front?;
        Some([self.order[(last + 1) % self.order.len()], self.order[last]])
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

    /// How many speakers come after one and before it, up to the openings; `None` if there are none.
    fn speakers_to_openings(&self, rank: usize) -> Option<[usize; 2]> {
        let count = self.order.len();
        let ahead = (0..count).position(|step| self.gaps[(rank + step) % count])?;
        let behind = (1..=count).position(|step| self.gaps[(rank + count - step) % count])?;
        Some([ahead, behind])
    }

    /// The lesser of those.
    pub fn speakers_to_end(&self, rank: usize) -> Option<usize> {
        self.speakers_to_openings(rank).map(|[ahead, behind]| ahead.min(behind))
    }

    /// A Tukey window over each run of speakers between two openings, because an abrupt end
    /// radiates a wave of its own. It is 1 on a closed array.
    pub fn taper(&self, rank: usize) -> f64 {
        let Some([ahead, behind]) = self.speakers_to_openings(rank) else { return 1.0 };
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
