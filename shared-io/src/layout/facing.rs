//! Which way a speaker faces if its file does not say.

use tierce_dsp::wfs::{Point, Speaker};

/// How many of a speaker's nearest neighbours are searched for a straight run. Four give a speaker
/// in a corner two along each wall.
const NEIGHBOURS: usize = 4;

/// Two directions are in line if the sine of the angle between them is below this, which is 1 mm in
/// 1 m. It is an empirical choice: a larger one would take an arc of a wide circle for straight.
const IN_LINE_SINE: f64 = 1e-3;

// Vectors that are shorter than these have no direction to speak of.
const MIN_RADIUS_M: f64 = 1e-9;
const MIN_SPACING_M: f64 = 1e-6;
const MIN_NORMAL_SUM: f64 = 1e-6;

/// The direction from a position to the origin; the front, from the origin itself.
pub(super) fn towards_origin(position_m: Point) -> Point {
    (-position_m).try_normalize(MIN_RADIUS_M).unwrap_or(Point::y())
}

/// Turns each full-range speaker that stands in a straight run square to that run, on the side that
/// it already faces. One in a corner faces between its two runs. The others stay as they are.
pub(super) fn square_to_straight_runs(speakers: &mut [Speaker]) {
    let full_range = speakers.iter().filter(|speaker| !speaker.subwoofer);
    let positions_m: Vec<Point> = full_range.map(|speaker| speaker.position_m).collect();
    for speaker in speakers.iter_mut().filter(|speaker| !speaker.subwoofer) {
        let directions = directions_to_neighbours(speaker.position_m, &positions_m);
        let mut normal_sum = Point::zeros();
        for (index, along) in directions.iter().enumerate() {
            // Two neighbours that are in line with the speaker make a run.
            let is_in_line = |other: &Point| along.perp(other).abs() < IN_LINE_SINE;
            if directions[index + 1..].iter().any(is_in_line) {
                let normal = Point::new(-along.y, along.x);
                normal_sum += normal * normal.dot(&speaker.facing).signum();
            }
        }
        if let Some(facing) = normal_sum.try_normalize(MIN_NORMAL_SUM) {
            speaker.facing = facing;
        }
    }
}

/// Unit vectors from a speaker to the nearest others, the nearest first.
fn directions_to_neighbours(from_m: Point, positions_m: &[Point]) -> Vec<Point> {
    let mut offsets_m: Vec<Point> = positions_m.iter().map(|to_m| to_m - from_m).collect();
    offsets_m.retain(|offset_m| offset_m.norm() > MIN_SPACING_M);
    offsets_m.sort_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
    offsets_m.iter().take(NEIGHBOURS).map(Point::normalize).collect()
}
