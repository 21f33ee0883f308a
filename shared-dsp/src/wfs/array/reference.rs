//! Finding the middle of the audience from the speakers alone.
//!
//! It moves and turns with the layout, so a hall sounds the same wherever it was measured from.

use nalgebra::Matrix2;

use super::speaker::Speaker;
use crate::geometry::Point;

/// Speakers are aimed at one point if every axis passes it within about 3°.
const AIMED_SINE: f64 = 0.05;

/// Axes that meet farther away than so many times the array's size count as parallel.
const FARTHEST_AIM_SIZES: f64 = 3.0;

/// However small an array is, its audience sits this far from it.
const MIN_AUDIENCE_DEPTH_M: f64 = 1.0;

/// The steps of the search for the deepest point. Each takes off a good part of the error.
const DESCENT_STEPS: usize = 200;

/// An array is frontal, and not all round, if its mean facing is longer than this. Three walls of a
/// square have ⅓.
const FRONTAL_FACING: f64 = 0.25;

/// A point is well inside if it is less than half way from the middle to the speakers.
const WELL_INSIDE: f64 = 0.5;

/// So much of an array's length may fail that test, which forgives a few oddly turned speakers.
const FORGIVEN_FRACTION: f64 = 0.1;

/// A frontal array's audience is in the middle half of its width, and in a fan that widens by so
/// much on each side for each metre away from it.
const FRONTAL_HALF_WIDTH: f64 = 0.25;
const FRONTAL_FAN: f64 = 0.25;

/// A full-range speaker, with its share of the array's length.
struct Member {
    position_m: Point,
    facing: Point,
    share: f64,
}

impl Member {
    /// How far a point is in front of it.
    fn depth_m(&self, point_m: Point) -> f64 {
        self.facing.dot(&(point_m - self.position_m))
    }
}

/// The reference of a layout for which none is set: the origin if that is well inside the area that
/// the speakers play to, and otherwise the middle of that area.
pub fn default_reference_m(speakers: &[Speaker]) -> Point {
    let members = members_of(speakers);
    let size_m = size_m(&members);
    let (middle_m, has_origin_inside) = match common_aim_m(&members, size_m) {
        Some(aim_m) => (aim_m, is_origin_near_aim(&members, aim_m)),
        None => {
            let middle_m = deepest_point_m(&members, size_m);
            (middle_m, is_origin_well_inside(&members, middle_m))
        }
    };
    if has_origin_inside { Point::zeros() } else { middle_m }
}

/// Each speaker's share goes with the distance to its nearest neighbour, so that a wall with many
/// speakers counts for no more than one with few.
fn members_of(speakers: &[Speaker]) -> Vec<Member> {
    /// Speakers that are closer stand in one place.
    const SAME_PLACE_M: f64 = 1e-3;
    let full_range = || speakers.iter().filter(|speaker| !speaker.subwoofer);
    let member = |speaker: &Speaker| {
        let distances_m = full_range().map(|other| (other.position_m - speaker.position_m).norm());
        let nearest_m =
            distances_m.filter(|&distance_m| distance_m > SAME_PLACE_M).reduce(f64::min);
        let share = nearest_m.unwrap_or(1.0);
        Member { position_m: speaker.position_m, facing: speaker.facing, share }
    };
    let mut members: Vec<Member> = full_range().map(member).collect();
    let total: f64 = members.iter().map(|member| member.share).sum();
    for member in &mut members {
        member.share /= total;
    }
    members
}

/// The greatest distance between two speakers.
fn size_m(members: &[Member]) -> f64 {
    let mut size_m = 0.0_f64;
    for a in members {
        for b in members {
            size_m = size_m.max((a.position_m - b.position_m).norm());
        }
    }
    size_m
}

fn mean(members: &[Member], value: impl Fn(&Member) -> Point) -> Point {
    members.iter().map(|member| member.share * value(member)).sum()
}

/// The point at which all speakers are aimed, if there is one, as on a ring or in a surround set.
///
/// It is the p that minimises Σ |(I − n·nᵀ)(p − x)|², the squared distances from their axes.
fn common_aim_m(members: &[Member], size_m: f64) -> Option<Point> {
    let mut matrix = Matrix2::zeros();
    let mut right_side_m = Point::zeros();
    for member in members {
        let across_axis = Matrix2::identity() - member.facing * member.facing.transpose();
        matrix += across_axis;
        right_side_m += across_axis * member.position_m;
    }
    let aim_m = matrix.try_inverse()? * right_side_m;
    let is_aimed_there = |member: &Member| {
        let miss_m = member.facing.perp(&(aim_m - member.position_m)).abs();
        let depth_m = member.depth_m(aim_m);
        miss_m < AIMED_SINE * depth_m && depth_m < FARTHEST_AIM_SIZES * size_m
    };
    members.iter().all(is_aimed_there).then_some(aim_m)
}

fn is_origin_near_aim(members: &[Member], aim_m: Point) -> bool {
    let mean_depth_m: f64 = members.iter().map(|member| member.share * member.depth_m(aim_m)).sum();
    aim_m.norm() < WELL_INSIDE * mean_depth_m
}

/// The point that comes nearest to lying half the array's size, D, in front of every speaker.
///
/// It minimises Σ share · max(0, D − depth)², by steepest descent from the speakers' centroid. That
/// gives a room's centre, and a point in front of the middle of a line.
fn deepest_point_m(members: &[Member], size_m: f64) -> Point {
    let wanted_depth_m = (0.5 * size_m).max(MIN_AUDIENCE_DEPTH_M);
    let mut point_m = mean(members, |member| member.position_m);
    for _ in 0..DESCENT_STEPS {
        let shortfall_m = |member: &Member| (wanted_depth_m - member.depth_m(point_m)).max(0.0);
        point_m += mean(members, |member| shortfall_m(member) * member.facing);
    }
    point_m
}

fn is_origin_well_inside(members: &[Member], middle_m: Point) -> bool {
    let mean_facing = mean(members, |member| member.facing);
    let is_frontal = mean_facing.norm() > FRONTAL_FACING;
    // A frontal array has no far side, so its audience may sit at any distance.
    let enough_depth_m = if is_frontal { MIN_AUDIENCE_DEPTH_M } else { f64::INFINITY };
    let is_too_near = |member: &&Member| {
        let middle_depth_m = member.depth_m(middle_m);
        let needed_m = (WELL_INSIDE * middle_depth_m).min(enough_depth_m);
        middle_depth_m > 0.0 && member.depth_m(Point::zeros()) < needed_m
    };
    let too_near: f64 = members.iter().filter(is_too_near).map(|member| member.share).sum();

    let reach_m = |direction: Point| {
        let reaches_m = members.iter().map(|member| direction.dot(&(member.position_m - middle_m)));
        reaches_m.fold(0.0, f64::max)
    };
    let is_central = if is_frontal {
        let ahead = mean_facing.normalize();
        let sideways = Point::new(-ahead.y, ahead.x);
        let width_m = reach_m(sideways) + reach_m(-sideways);
        let distance_m = -ahead.dot(&mean(members, |member| member.position_m));
        sideways.dot(&middle_m).abs() <= FRONTAL_HALF_WIDTH * width_m + FRONTAL_FAN * distance_m
    } else {
        let to_origin = (-middle_m).try_normalize(0.0).unwrap_or_default();
        middle_m.norm() <= WELL_INSIDE * reach_m(to_origin)
    };
    is_central && too_near <= FORGIVEN_FRACTION
}
