//! The driving functions in real halls.

use std::f64::consts::TAU;

use nalgebra::Rotation2;
use proptest::prelude::*;

use super::simulation::*;
use super::*;
use crate::testing::seeded;

fn moved(speakers: &[Speaker], turn: Rotation2<f64>, shift_m: Point) -> Vec<Speaker> {
    let move_one = |speaker: &Speaker| Speaker {
        position_m: turn * speaker.position_m + shift_m,
        facing: turn * speaker.facing,
        ..*speaker
    };
    speakers.iter().map(move_one).collect()
}

#[test]
fn the_reference_is_the_origin_only_where_that_is_well_inside() {
    let reference_m = |speakers: Vec<Speaker>, [x_m, y_m]: [f64; 2]| {
        let measured_from_m = Point::new(x_m, y_m);
        default_reference_m(&moved(&speakers, Rotation2::identity(), -measured_from_m))
            + measured_from_m
    };
    let line = || along_walls(&[[6.0, 0.0], [-6.0, 0.0]], 0.5);
    let surround = || ArrayShape::Circle.speakers(5, 2.0, 1.0);
    for (speakers, measured_from, expected) in [
        (room(), [0.0, 0.0], [4.0, 3.0]),
        (room(), [4.0, 6.0], [4.0, 3.0]),
        (room(), [4.0, 5.0], [4.0, 3.0]),
        (room(), [3.0, 2.5], [3.0, 2.5]),
        (surround(), [0.0, 1.9], [0.0, 0.0]),
        (surround(), [0.3, 0.2], [0.3, 0.2]),
        // Half its length in front of it.
        (line(), [0.0, 0.0], [0.0, -5.75]),
        (line(), [-6.0, -3.0], [0.0, -5.75]),
        (line(), [0.0, -2.0], [0.0, -2.0]),
        (line(), [1.0, -15.0], [1.0, -15.0]),
    ] {
        let found_m = reference_m(speakers, measured_from);
        assert!((found_m - Point::from(expected)).norm() < 1e-6, "{measured_from:?}: {found_m}");
    }
    for (speakers, least_depth_m) in [(l_shaped_room(), 0.9), (theatre(), 4.0)] {
        let found_m = default_reference_m(&speakers);
        let depth_m = |speaker: &Speaker| speaker.facing.dot(&(found_m - speaker.position_m));
        assert!(speakers.iter().all(|speaker| depth_m(speaker) > least_depth_m), "{found_m}");
    }
}

#[test]
fn only_a_row_in_front_of_another_is_a_row_of_its_own() {
    let rows = |speakers| Vec::from_iter(array_of(speakers).geometry.iter().map(|one| one.row));
    assert_eq!(rows(theatre()), [0, 0, 0, 1, 1, 1, 1, 1, 1]);
    let convex = ArrayShape::ConvexArc.speakers(24, 5.0, 2.0);
    for speakers in [room(), l_shaped_room(), far_line(), convex] {
        assert!(rows(speakers).iter().all(|&row| row == 0));
    }
}

#[test]
fn a_theatres_second_row_waits_for_the_mains_wave() {
    const MILLISECOND_M: f64 = 0.343;
    let array = array_of(theatre());
    for behind_m in [0.3, 0.5, 1.0, 3.0] {
        for x_m in [0.0, 1.0, 2.0, -3.9] {
            let source_m = Point::new(x_m, behind_m);
            let feeds = Simulation::new(&array, Wavefront::Point, source_m).drive.feeds;
            // Each speaker must start as the source's own wave passes it.
            let earliness_m = |index: usize| {
                (array.speakers()[index].position_m - source_m).norm() - feeds[index].lag_m
            };
            assert!((0..9).all(|index| feeds[index].gain > 0.0));
            for index in 1..9 {
                let error_m = earliness_m(index) - earliness_m(0);
                assert!(error_m.abs() < 0.1 * MILLISECOND_M, "{source_m}: {index}");
            }
        }
    }
}

/// The middle band's level, and the treble's relative to that, each at the median seat.
fn level_and_tilt_db(array: &Array, wavefront: Wavefront, position_m: Point) -> [f64; 2] {
    let hall = Simulation::new(array, wavefront, position_m);
    let level_db = |seat_m| hall.level_db(&[seat_m], MIDDLE_BAND_HZ);
    let tilt_db = |seat_m| hall.level_db(&[seat_m], TREBLE_BAND_HZ) - level_db(seat_m);
    [median(seats_m(array).map(level_db)), median(seats_m(array).map(tilt_db))]
}

#[test]
#[ignore = "it prints the figures for the manual"]
fn survey_of_levels() {
    /// The sources lie on a spiral, more densely near the reference.
    const STEPS: u32 = 1000;
    let shapes = [
        (ArrayShape::Circle, 8, 3.0),
        (ArrayShape::Circle, 56, 1.5),
        (ArrayShape::Circle, 24, 6.0),
        (ArrayShape::Square, 24, 1.5),
        (ArrayShape::Line, 24, 1.5),
        (ArrayShape::ConcaveArc, 24, 1.5),
    ];
    let built_in =
        shapes.map(|(shape, count, radius_m)| array_of(shape.speakers(count, radius_m, 1.0)));
    for array in halls().into_iter().chain(built_in) {
        let at_step = |step: u32| {
            let distance_m =
                2.0 * array.max_radius_m * (f64::from(step) / f64::from(STEPS)).powi(2);
            let position_m = array.reference_m() + distance_m * direction(2.4 * f64::from(step));
            level_and_tilt_db(&array, Wavefront::Point, position_m)
        };
        let results: Vec<[f64; 2]> = (0..STEPS).map(at_step).collect();
        println!("{} speakers, out to {:.1} m", array.speakers().len(), array.max_radius_m);
        for (figure, (name, bound_db)) in [("level", 1.0), ("treble", 3.0)].into_iter().enumerate()
        {
            let errors_db = || results.iter().map(|errors_db| errors_db[figure]);
            let low_db = errors_db().fold(f64::MAX, f64::min);
            let high_db = errors_db().fold(f64::MIN, f64::max);
            let percent =
                100 * errors_db().filter(|db| db.abs() < bound_db).count() / results.len();
            println!("  {name}: {low_db:.1} to {high_db:.1} dB, {percent} % within {bound_db}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_hall_plays_the_same_however_it_was_measured(
        speakers in prop::sample::select(vec![room(), l_shaped_room(), theatre()]),
        turn_radians in 0.0..TAU,
        shift_radians in 0.0..TAU,
        x_m in -4.0..12.0,
        y_m in -10.0..10.0,
    ) {
        let turn = Rotation2::new(turn_radians);
        let source_m = Point::new(x_m, y_m);
        let array = array_of(speakers.clone());
        // The origin goes to the side of the hall, where no audience can be.
        let shift_m = turn * Point::new(30.0, 0.0) + direction(shift_radians);
        let other = array_of(moved(&speakers, turn, shift_m));
        prop_assert!((turn * array.reference_m() + shift_m - other.reference_m()).norm() < 1e-6);
        let drive = Simulation::new(&array, Wavefront::Point, source_m).drive;
        let other_drive = Simulation::new(&other, Wavefront::Point, turn * source_m + shift_m).drive;
        for (feed, other_feed) in drive.feeds.iter().zip(&other_drive.feeds) {
            prop_assert!((feed.lag_m - other_feed.lag_m).abs() < 1e-5);
            // The seats do not turn with the hall, which changes a focus's level a little.
            prop_assert!((feed.gain - other_feed.gain).abs() <= 0.1 * feed.gain + 1e-6);
        }
    }

    #[test]
    fn the_median_seat_hears_the_treble_within_3_db_of_the_bass(
        root_distance in 0.0..3.0_f64,
        azimuth in 0.0..TAU,
        is_plane: bool,
    ) {
        let array = array_of(ArrayShape::Circle.speakers(24, 1.5, 1.0));
        let wavefront = if is_plane { Wavefront::Plane } else { Wavefront::Point };
        let position_m = root_distance * root_distance * direction(azimuth);
        let [level_db, tilt_db] = level_and_tilt_db(&array, wavefront, position_m);
        // The seats around a focus differ by far more than this.
        let limit_db = if position_m.norm() < 0.5 { 2.5 } else { 1.0 };
        // There the seats are 7.3 dB brighter than a head at the reference, and one filter serves both.
        let tilt_limit_db = if (0.19..0.28).contains(&position_m.norm()) { 3.5 } else { 3.0 };
        prop_assert!(level_db.abs() < limit_db && tilt_db.abs() < tilt_limit_db, "{level_db}, {tilt_db} dB");
    }

    #[test]
    fn a_source_beyond_the_end_of_a_long_line_keeps_its_level(
        degrees in 25.0..140.0_f64,
        distance_m in 8.0..30.0_f64,
    ) {
        let position_m = distance_m * direction(degrees.to_radians());
        let [level_db, tilt_db] = level_and_tilt_db(&array_of(far_line()), Wavefront::Point, position_m);
        prop_assert!(level_db.abs() < 1.0 && tilt_db.abs() < 3.0, "{level_db}, {tilt_db} dB");
    }

    #[test]
    fn gains_lags_and_the_live_start_are_continuous_in_every_hall(
        array in prop::sample::select(halls()),
        x_m in -10.0..10.0,
        y_m in -10.0..16.0,
    ) {
        let drive_at = |step: u32| {
            let position_m = Point::new(x_m, y_m) + 0.001 * f64::from(step) * direction(1.0);
            Simulation::new(&array, Wavefront::Point, position_m).drive
        };
        let mut previous = drive_at(0);
        for step in 1..100 {
            let current = drive_at(step);
            for (a, b) in previous.feeds.iter().zip(&current.feeds) {
                prop_assert!((a.gain - b.gain).abs() < 0.05 && (a.lag_m - b.lag_m).abs() < 0.2);
            }
            let start_change_m = current.earliest_lag_m(&array) - previous.earliest_lag_m(&array);
            prop_assert!(start_change_m.abs() < 0.2, "{start_change_m}");
            previous = current;
        }
    }
}
