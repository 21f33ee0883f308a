//! Choosing the measurements that make a horizontal ring round the head.
//!
//! The figures here are empirical choices. Looser ones accept sparser sets of measurements, at the
//! cost of a ring that is less level or has wider gaps.

/// The ring has at most one measurement in each sector of azimuth.
const SECTORS: usize = 72;
const SECTOR_DEGREES: f64 = 360.0 / SECTORS as f64;

/// A ring is refused if this many sectors in a row, which make 60°, are empty.
const REFUSED_GAP_SECTORS: usize = 12;

const MAX_ELEVATION_DEGREES: f64 = 20.0;

/// How much less level than the best one a measurement may be. This keeps a sector that the most
/// level ring skips from being filled by a ring above or below it.
const ELEVATION_SPREAD_DEGREES: f64 = 8.0;

/// So small that distance only decides between measurements at the same whole degree of elevation.
const DISTANCE_BONUS_DEGREES_PER_M: f64 = 1e-3;

/// Where the source of a measurement stood.
#[derive(Clone, Copy)]
pub(super) struct SourcePosition {
    /// Positive to the left of straight ahead.
    pub azimuth_degrees: f64,
    pub elevation_degrees: f64,
    pub distance_m: f64,
}

impl SourcePosition {
    /// In SOFA, +x is the front, +y the left and +z up.
    pub fn from_cartesian(x_m: f64, y_m: f64, z_m: f64) -> Self {
        let horizontal_m = x_m.hypot(y_m);
        // To a millionth, so that equal angles and distances stay equal through the trigonometry.
        let rounded = |value: f64| (1e6 * value).round() / 1e6;
        Self {
            azimuth_degrees: rounded(y_m.atan2(x_m).to_degrees()).rem_euclid(360.0),
            elevation_degrees: rounded(z_m.atan2(horizontal_m).to_degrees()),
            distance_m: rounded(horizontal_m.hypot(z_m)),
        }
    }

    /// Lowest for the position that is most level, and among those for the farthest.
    fn penalty_degrees(&self) -> f64 {
        self.elevation_degrees.abs().round() - DISTANCE_BONUS_DEGREES_PER_M * self.distance_m
    }

    fn sector(&self) -> usize {
        (self.azimuth_degrees.rem_euclid(360.0) / SECTOR_DEGREES).round() as usize % SECTORS
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    index: usize,
    penalty_degrees: f64,
}

/// The indices of the `positions` that make the ring, in order of azimuth.
pub(super) fn horizontal_ring(positions: &[SourcePosition]) -> Result<Vec<usize>, &'static str> {
    let candidates = best_in_each_sector(positions);
    let penalties = candidates.iter().flatten().map(|candidate| candidate.penalty_degrees);
    let penalty_limit = penalties.fold(f64::MAX, f64::min) + ELEVATION_SPREAD_DEGREES;
    let ring = candidates.map(|best| best.filter(|best| best.penalty_degrees < penalty_limit));

    let starts_gap = |first_sector: usize| {
        (0..REFUSED_GAP_SECTORS).all(|step| ring[(first_sector + step) % SECTORS].is_none())
    };
    if (0..SECTORS).any(starts_gap) {
        return Err("its measurements do not go all round the head, at most 60° apart");
    }
    Ok(ring.iter().flatten().map(|candidate| candidate.index).collect())
}

fn best_in_each_sector(positions: &[SourcePosition]) -> [Option<Candidate>; SECTORS] {
    let mut sectors = [None::<Candidate>; SECTORS];
    for (index, position) in positions.iter().enumerate() {
        let is_eligible = position.azimuth_degrees.is_finite()
            && position.elevation_degrees.abs() <= MAX_ELEVATION_DEGREES;
        let penalty_degrees = position.penalty_degrees();
        let best = &mut sectors[position.sector()];
        if is_eligible && best.is_none_or(|best| penalty_degrees < best.penalty_degrees) {
            *best = Some(Candidate { index, penalty_degrees });
        }
    }
    sectors
}

#[cfg(test)]
mod tests {
    use super::*;

    fn circle(step_degrees: usize, elevation_degrees: f64, distance_m: f64) -> Vec<SourcePosition> {
        let position = |azimuth_degrees: i32| SourcePosition {
            azimuth_degrees: azimuth_degrees.into(),
            elevation_degrees,
            distance_m,
        };
        (-180..180).step_by(step_degrees).map(position).collect()
    }

    #[test]
    fn the_ring_is_the_level_and_farthest_one_and_must_be_whole() {
        let raised = circle(5, 15.0, 2.0);
        let level_and_near = circle(10, 0.0, 0.5);
        let level_and_far = circle(10, 0.0, 2.0);
        let positions = [raised, level_and_near, level_and_far].concat();
        let mut ring = horizontal_ring(&positions).unwrap();
        ring.sort();
        assert_eq!(ring, Vec::from_iter(108..144));
        assert!(horizontal_ring(&positions[..40]).is_err());
    }
}
