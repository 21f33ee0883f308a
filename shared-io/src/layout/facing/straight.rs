//! Speakers that stand in a straight run, such as along a wall.

use tierce_dsp::wfs::Point;

use super::{SAME_PLACE_M, left_of};

/// How many of a speaker's nearest neighbours are searched for a straight run. Four give a speaker
/// in a corner two along each wall.
const NEIGHBOURS: usize = 4;

/// Two directions are in line if the sine of the angle between them is below this, which is 1 mm in
/// 1 m. It is an empirical choice: a larger one would take an arc of a wide circle for straight.
const IN_LINE_SINE: f64 = 1e-3;

/// Two runs whose normals nearly cancel give no direction.
const MIN_NORMAL_SUM: f64 = 1e-6;

/// The facing square to the run in which a speaker stands, on the side of `rough_facing`. In a
/// corner it lies between the two runs. `None` if the speaker is in no run.
pub fn square_facing(position_m: Point, rough_facing: Point, all_m: &[Point]) -> Option<Point> {
    let directions = directions_to_neighbours(position_m, all_m);
    let mut normal_sum = Point::zeros();
    for (index, &along) in directions.iter().enumerate() {
        // Two neighbours that are in line with the speaker make a run.
        let is_in_line = |other: &Point| along.perp(other).abs() < IN_LINE_SINE;
        if directions[index + 1..].iter().any(is_in_line) {
            let normal = left_of(along);
            normal_sum += normal * normal.dot(&rough_facing).signum();
        }
    }
    normal_sum.try_normalize(MIN_NORMAL_SUM)
}

/// Unit vectors from a speaker to the nearest others, the nearest first.
fn directions_to_neighbours(from_m: Point, positions_m: &[Point]) -> Vec<Point> {
    let mut offsets_m: Vec<Point> = positions_m.iter().map(|to_m| to_m - from_m).collect();
    offsets_m.retain(|offset_m| offset_m.norm() > SAME_PLACE_M);
    offsets_m.sort_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
    offsets_m.iter().take(NEIGHBOURS).map(Point::normalize).collect()
}
