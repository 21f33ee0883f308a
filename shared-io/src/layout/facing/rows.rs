//! Parallel rows that all play one way, as in a theatre.
//!
//! Their positions are also those of opposite walls that play to each other, so the origin decides:
//!
//! | The origin | The rows face |
//! |---|---|
//! | Beyond them all | Towards it, since it is in the audience |
//! | On an outer row, near its middle | Away from it, since it is the stage's edge |
//! | Anywhere else | Each other |

use tierce_dsp::wfs::Point;

use super::{Place, left_of};

/// Speakers of one row differ in depth by less than this, and rows by more.
const ROW_DEPTH_M: f64 = 0.5;

/// A row has three speakers. Of just two rows, a stereo pair may be one if the other has four: with
/// fewer it is a surround set.
const MIN_ROW_SPEAKERS: usize = 3;
const MIN_SPEAKERS_BESIDE_PAIR: usize = 4;

/// A row's speakers are spread so many times as far along it as across it.
const MIN_ROW_SLENDERNESS: f64 = 20.0;

/// The middle of a row is this fraction of its width.
const MIDDLE_FRACTION: f64 = 0.5;

/// The way that all speakers face, if they stand in such rows.
pub fn common_facing(places: &[Place]) -> Option<Point> {
    // A row runs from the first speaker to one of its nearest neighbours, but any may be farther.
    let first_m = places.first()?.position_m;
    let mut offsets_m = Vec::from_iter(places[1..].iter().map(|place| place.position_m - first_m));
    offsets_m.sort_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
    let mut normals = offsets_m.iter().take(MIN_ROW_SPEAKERS).map(|o| left_of(o.normalize()));
    normals.find_map(|normal| facing_of(&rows_along(places, normal)?, normal, places))
}

/// A row's least and greatest coordinates along the normal, and across it.
struct Row {
    depth_m: [f64; 2],
    side_m: [f64; 2],
    speakers: usize,
}

/// The rows in order along `normal`, if the places are in two or more.
fn rows_along(places: &[Place], normal: Point) -> Option<Vec<Row>> {
    let mut positions_m = Vec::from_iter(places.iter().map(|place| place.position_m));
    positions_m.sort_by(|a, b| normal.dot(a).total_cmp(&normal.dot(b)));
    let span_m = |row: &[Point], axis: Point| {
        let coordinates_m = || row.iter().map(|position_m| axis.dot(position_m));
        [coordinates_m().fold(f64::MAX, f64::min), coordinates_m().fold(f64::MIN, f64::max)]
    };
    let rows: Vec<Row> = (positions_m.chunk_by(|a, b| normal.dot(&(b - a)) < ROW_DEPTH_M))
        .map(|row| Row {
            depth_m: span_m(row, normal),
            side_m: span_m(row, left_of(normal)),
            speakers: row.len(),
        })
        .collect();
    let is_straight = |row: &Row| length(row.side_m) > MIN_ROW_SLENDERNESS * length(row.depth_m);
    let has_enough = match &rows[..] {
        [] | [_] => false,
        [a, b] if a.speakers.max(b.speakers) >= MIN_SPEAKERS_BESIDE_PAIR => true,
        rows => rows.iter().all(|row| row.speakers >= MIN_ROW_SPEAKERS),
    };
    (has_enough && rows.iter().all(is_straight)).then_some(rows)
}

fn length([low, high]: [f64; 2]) -> f64 {
    high - low
}

fn facing_of(rows: &[Row], normal: Point, places: &[Place]) -> Option<Point> {
    // Facings that the file gives say more than the origin.
    if places.iter().any(|place| place.given_facing != Point::zeros()) {
        return None;
    }
    let is_origin_in_middle_of = |row: &Row| {
        let middle_m = 0.5 * (row.side_m[0] + row.side_m[1]);
        row.depth_m[0].abs() < ROW_DEPTH_M
            && middle_m.abs() < 0.5 * MIDDLE_FRACTION * length(row.side_m)
    };
    let (first, last) = (rows.first()?, rows.last()?);
    if is_origin_in_middle_of(first) || last.depth_m[1] <= -ROW_DEPTH_M {
        Some(normal)
    } else if is_origin_in_middle_of(last) || first.depth_m[0] >= ROW_DEPTH_M {
        Some(-normal)
    } else {
        None
    }
}
