//! Which way a speaker faces if its file does not say.
//!
//! ```text
//! parallel rows that play one way?  rows.rs ───┐
//!                                              ├─► aimed at the reference, if nearly so already
//! otherwise the array's outline     outline.rs ┘   ▼
//!                                                  squared to any straight run      straight.rs
//! ```
//!
//! The origin is consulted only where the positions leave two answers, as for a line.

mod outline;
mod rows;
mod straight;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use tierce_dsp::wfs::{Point, Speaker, default_reference_m};

/// Speakers that are closer stand in one place.
const SAME_PLACE_M: f64 = 1e-3;

/// A speaker that faces the reference within this angle, 15°, is taken to be aimed at it: an uneven
/// ring is more likely than so slight a turn.
const MIN_AIMING_RADIANS: f64 = 0.26;

/// A distinct position of full-range speakers.
struct Place {
    position_m: Point,
    /// The sum of the facings that the file gives there.
    given_facing: Point,
}

/// The unit vector along `vector`; the front if it has no length.
fn unit_or_front(vector: Point) -> Point {
    vector.try_normalize(SAME_PLACE_M).unwrap_or(Point::y())
}

fn left_of(along: Point) -> Point {
    Point::new(-along.y, along.x)
}

/// Sets the facings of the speakers on the `unfaced` channels.
pub(super) fn infer(speakers: &mut [Speaker], unfaced: &BTreeSet<usize>) {
    let is_unfaced = |speaker: &Speaker| unfaced.contains(&speaker.channel);
    let places = places_of(speakers, is_unfaced);
    let positions_m: Vec<Point> = places.iter().map(|place| place.position_m).collect();
    let row_facing = rows::common_facing(&places);
    let facings = row_facing.map_or_else(|| outline::facings(&places), |f| vec![f; places.len()]);
    for speaker in speakers.iter_mut().filter(|speaker| is_unfaced(speaker)) {
        if let Some(index) = place_index(&places, speaker.position_m) {
            speaker.facing = facings[index];
        }
    }

    let reference_m = default_reference_m(speakers);
    for speaker in speakers.iter_mut().filter(|speaker| is_unfaced(speaker)) {
        let to_reference = unit_or_front(reference_m - speaker.position_m);
        if speaker.subwoofer {
            speaker.facing = to_reference;
        } else if row_facing.is_none() {
            let square = straight::square_facing(speaker.position_m, speaker.facing, &positions_m);
            let limit_radians = aiming_limit_radians(speaker.position_m, reference_m, &positions_m);
            let is_aimed = speaker.facing.angle(&to_reference) < limit_radians;
            speaker.facing = square.unwrap_or(if is_aimed { to_reference } else { speaker.facing });
        }
    }
}

fn places_of(speakers: &[Speaker], is_unfaced: impl Fn(&Speaker) -> bool) -> Vec<Place> {
    let mut places: Vec<Place> = Vec::new();
    for speaker in speakers.iter().filter(|speaker| !speaker.subwoofer) {
        let given_facing = if is_unfaced(speaker) { Point::zeros() } else { speaker.facing };
        match place_index(&places, speaker.position_m) {
            Some(index) => places[index].given_facing += given_facing,
            None => places.push(Place { position_m: speaker.position_m, given_facing }),
        }
    }
    places
}

fn place_index(places: &[Place], position_m: Point) -> Option<usize> {
    places.iter().position(|place| (place.position_m - position_m).norm() <= SAME_PLACE_M)
}

/// The outline of a sparse array says little, so there a speaker counts as aimed at the reference
/// within the angle that separates it from its nearest neighbour, up to a right angle.
fn aiming_limit_radians(position_m: Point, reference_m: Point, all_m: &[Point]) -> f64 {
    let others_m = all_m.iter().filter(|&other_m| (other_m - position_m).norm() > SAME_PLACE_M);
    let angles = others_m.map(|other_m| (other_m - reference_m).angle(&(position_m - reference_m)));
    angles.fold(std::f64::consts::FRAC_PI_2, f64::min).max(MIN_AIMING_RADIANS)
}
