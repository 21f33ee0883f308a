//! The line through the speakers, and the side of it on which the audience is.

use tierce_dsp::wfs::Point;

use super::{Place, SAME_PLACE_M, left_of, unit_or_front};

/// The outline turns by at most 125° at a speaker, which a triangle of speakers needs. A sharper
/// turn doubles back on it.
const MIN_TURN_COSINE: f64 = -0.574;

/// An outline is closed unless the step back to its start is so many times its longest other step.
const OPEN_STEP_RATIO: f64 = 2.0;

/// An open outline that is less deep than this fraction of its width could play to either side.
/// An arc of 100° has this depth.
const SHALLOW_RATIO: f64 = 0.233;

/// The origin picks that side only from this far off the line between the ends.
const MIN_ORIGIN_DISTANCE_M: f64 = 0.3;

/// An outline that is less deep than this fraction of its width is straight, and has no inside.
const STRAIGHT_RATIO: f64 = 0.01;

/// For each place, the normal of the outline on the audience's side.
pub fn facings(places: &[Place]) -> Vec<Point> {
    let mut facings = vec![Point::zeros(); places.len()];
    let order = path_through(places);
    let path_m: Vec<Point> = order.iter().map(|&index| places[index].position_m).collect();
    if let [only_m] = path_m[..] {
        return vec![unit_or_front(-only_m)];
    }
    let is_closed = is_closed(&path_m);
    for (rank, &index) in order.iter().enumerate() {
        facings[index] = left_of(tangent(&path_m, rank, is_closed));
    }
    let agreement: f64 = places.iter().zip(&facings).map(|(at, f)| at.given_facing.dot(f)).sum();
    let faces_left = if agreement == 0.0 { is_audience_left(&path_m) } else { agreement > 0.0 };
    facings.iter().map(|&facing| if faces_left { facing } else { -facing }).collect()
}

/// The places in order along the outline. Pairs are linked from the nearest to the farthest, unless
/// that would fork the path, close it or turn it back; then again with any turn, to join what is left.
fn path_through(places: &[Place]) -> Vec<usize> {
    let step_m = |from: usize, to: usize| places[to].position_m - places[from].position_m;
    let mut pairs = Vec::from_iter((0..places.len()).flat_map(|b| (0..b).map(move |a| [a, b])));
    // Equal steps are taken in the file's order, whatever the rounding of a turned layout.
    pairs.sort_by_cached_key(|&[a, b]| (step_m(a, b).norm() / SAME_PLACE_M).round() as u64);

    let mut links: Vec<Vec<usize>> = vec![Vec::new(); places.len()];
    // For a place at one end of a piece of path, the place at the other end.
    let mut far_ends: Vec<usize> = (0..places.len()).collect();
    for min_cosine in [MIN_TURN_COSINE, f64::MIN] {
        for &[a, b] in &pairs {
            let can_go_on = |from: usize, to: usize| match links[from][..] {
                [] => true,
                [before] => step_m(before, from).angle(&step_m(from, to)).cos() > min_cosine,
                _ => false,
            };
            if far_ends[a] != b && can_go_on(a, b) && can_go_on(b, a) {
                links[a].push(b);
                links[b].push(a);
                let [a_end, b_end] = [far_ends[a], far_ends[b]];
                far_ends[a_end] = b_end;
                far_ends[b_end] = a_end;
            }
        }
    }

    let mut order = Vec::from_iter(links.iter().position(|links| links.len() < 2));
    while let Some(&last) = order.last() {
        let before = order.len().checked_sub(2).map(|rank| order[rank]);
        let Some(&next) = links[last].iter().find(|&&next| Some(next) != before) else { break };
        order.push(next);
    }
    order
}

fn is_closed(path_m: &[Point]) -> bool {
    let longest_m = path_m.array_windows().map(|[a, b]| (b - a).norm()).fold(0.0, f64::max);
    let closing_m = (path_m[path_m.len() - 1] - path_m[0]).norm();
    closing_m < OPEN_STEP_RATIO * longest_m && !is_shallow(path_m)
}

/// The direction at one place of the circle through it and two neighbours, which on a ring is exact
/// however uneven the steps. With a and b the vectors to those, it lies along b/|b|² − a/|a|².
fn tangent(path_m: &[Point], rank: usize, is_closed: bool) -> Point {
    let count = path_m.len();
    let inverse = |other: usize| {
        let offset_m = path_m[other % count] - path_m[rank];
        offset_m / offset_m.norm_squared()
    };
    let along = match rank {
        _ if count == 2 => path_m[1] - path_m[0],
        0 if !is_closed => inverse(1) - inverse(2),
        _ if rank == count - 1 && !is_closed => inverse(rank - 2) - inverse(rank - 1),
        _ => inverse(rank + 1) - inverse(rank + count - 1),
    };
    along.try_normalize(0.0).unwrap_or(Point::x())
}

/// How far the path strays from the line between its ends, as a fraction of that line's length.
fn depth_ratio(path_m: &[Point]) -> f64 {
    let chord_m = path_m[path_m.len() - 1] - path_m[0];
    let areas_m2 = path_m.iter().map(|position_m| chord_m.perp(&(position_m - path_m[0])).abs());
    areas_m2.fold(0.0, f64::max) / chord_m.norm_squared()
}

fn is_shallow(path_m: &[Point]) -> bool {
    depth_ratio(path_m) < SHALLOW_RATIO
}

/// The audience is inside the outline. For a shallow one, it is on the origin's side; and if a
/// straight one passes through the origin, towards −y, where a stage's audience is on the map.
fn is_audience_left(path_m: &[Point]) -> bool {
    let left = left_of((path_m[path_m.len() - 1] - path_m[0]).normalize());
    let depths_m = || path_m.iter().map(|position_m| left.dot(position_m));
    if is_shallow(path_m) {
        if depths_m().all(|depth_m| depth_m < -MIN_ORIGIN_DISTANCE_M) {
            return true;
        }
        if depths_m().all(|depth_m| depth_m > MIN_ORIGIN_DISTANCE_M) {
            return false;
        }
    }
    if depth_ratio(path_m) < STRAIGHT_RATIO {
        // A line along y faces +x.
        return left.dot(&Point::new(STRAIGHT_RATIO, -1.0)) > 0.0;
    }
    // The shoelace formula: an outline that runs counter-clockwise has a positive area.
    let from_start_m: Vec<Point> = path_m.iter().map(|position_m| position_m - path_m[0]).collect();
    from_start_m.array_windows().map(|[a, b]| a.perp(b)).sum::<f64>() > 0.0
}
