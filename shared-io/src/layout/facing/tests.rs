use std::f64::consts::TAU;

use proptest::prelude::*;
use tierce_dsp::wfs::{ArrayShape, Point, Speaker, direction};

use crate::layout::Layout;
use crate::test_support::seeded;

/// The layout that has only the positions of `speakers`.
fn from_positions(speakers: &[Speaker]) -> Layout {
    let row =
        |speaker: &Speaker| format!("{:.6},{:.6}\n", speaker.position_m.x, speaker.position_m.y);
    Layout::parse(&format!("x,y\n{}", String::from_iter(speakers.iter().map(row)))).unwrap()
}

fn worst_error_degrees(speakers: &[Speaker]) -> f64 {
    let inferred = from_positions(speakers).speakers(1.0);
    let angles = speakers.iter().zip(inferred).map(|(a, b)| a.facing.angle(&b.facing));
    angles.fold(0.0, f64::max).to_degrees()
}

/// Speakers `spacing_m` apart along a path of `corners`, each facing to the path's left.
fn along(corners: &[[i32; 2]], spacing_m: f64) -> Vec<Speaker> {
    let mut speakers = Vec::new();
    for [from, to] in corners.array_windows() {
        let [from_m, to_m] = [from, to].map(|corner| Point::from(corner.map(f64::from)));
        let count = ((to_m - from_m).norm() / spacing_m).round();
        let facing = super::left_of((to_m - from_m).normalize());
        for place in 0..count as usize {
            speakers.push(Speaker::new(
                0,
                from_m.lerp(&to_m, (place as f64 + 0.5) / count),
                facing,
            ));
        }
    }
    speakers
}

fn ring(azimuths_degrees: &[i32]) -> Vec<Speaker> {
    let outwards =
        azimuths_degrees.iter().map(|&degrees| direction(f64::from(degrees).to_radians()));
    outwards.map(|outward| Speaker::new(0, 2.0 * outward, -outward)).collect()
}

fn moved(speakers: &[Speaker], turn_radians: f64, shift_m: Point) -> Vec<Speaker> {
    let turn = |v: Point| turn_radians.cos() * v + turn_radians.sin() * super::left_of(v);
    let move_one = |speaker: &Speaker| {
        Speaker::new(0, turn(speaker.position_m) + shift_m, turn(speaker.facing))
    };
    speakers.iter().map(move_one).collect()
}

fn enclosing_arrays() -> Vec<Vec<Speaker>> {
    vec![
        along(&[[0, 0], [8, 0], [8, 6], [0, 6], [0, 0]], 1.0),
        along(&[[0, 0], [8, 0], [8, 4], [4, 4], [4, 8], [0, 8], [0, 0]], 0.8),
        along(&[[8, 0], [8, 6], [0, 6], [0, 0]], 0.5),
        ArrayShape::Circle.speakers(56, 1.5, 1.0),
        ArrayShape::ConcaveArc.speakers(12, 3.0, 1.5),
        ring(&[30, -30, 0, 110, -110]),
        ring(&[45, -45, 135, -135]),
        ring(&[0, 120, -120]),
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn speakers_face_inwards_wherever_the_origin_is_and_in_any_order(
        speakers in prop::sample::select(enclosing_arrays()).prop_shuffle(),
        turn_radians in 0.0..TAU,
        x_m in 6.0..20.0,
        y_m in -20.0..20.0,
    ) {
        let error_degrees = worst_error_degrees(&moved(&speakers, turn_radians, Point::new(x_m + 12.0, y_m)));
        prop_assert!(error_degrees < 0.1, "{error_degrees}°");
    }

    #[test]
    fn a_room_that_was_measured_to_a_few_centimetres_faces_inwards(
        errors_m in prop::collection::vec(prop::array::uniform2(-0.03..0.03), 28),
    ) {
        let mut speakers = enclosing_arrays().swap_remove(0);
        for (speaker, error_m) in speakers.iter_mut().zip(errors_m) {
            speaker.position_m += Point::from(error_m);
        }
        // The outline cuts each corner, which turns the speakers there by up to 27°.
        prop_assert!(worst_error_degrees(&speakers) < 50.0);
    }
}

#[test]
fn a_line_faces_the_origin_or_else_the_back_of_the_map_and_a_note_says_which() {
    for (corners, note) in [
        ([[4, 0], [-4, 0]], "face −y"),
        ([[8, 0], [0, 0]], "face −y"),
        ([[-4, -2], [4, -2]], "face +y"),
        ([[0, 4], [0, -4]], "face +x"),
        ([[4, 0], [0, 4]], "face an azimuth of 135°"),
    ] {
        let speakers = along(&corners, 1.0);
        assert!(worst_error_degrees(&speakers) < 0.01, "{corners:?}");
        let notes = from_positions(&speakers).notes().join(" ");
        assert!(notes.contains(note), "{notes}");
    }
    assert!(worst_error_degrees(&ArrayShape::ConvexArc.speakers(16, 4.0, 1.0)) < 15.0);
    assert!(worst_error_degrees(&ring(&[30, -30])) < 0.01);
}

#[test]
fn rows_face_one_way_from_the_stage_or_the_audience_and_each_other_from_between() {
    let mains = along(&[[6, 0], [-6, 0]], 4.0);
    let theatre = [mains.clone(), along(&[[6, -7], [-6, -7]], 2.0)].concat();
    for shift_m in [0.0, 12.0] {
        assert!(worst_error_degrees(&moved(&theatre, 0.0, Point::new(0.0, shift_m))) < 0.01);
    }
    let corridor = [along(&[[6, 0], [-6, 0]], 1.0), along(&[[-6, -4], [6, -4]], 1.0)].concat();
    for shift_m in [Point::new(0.0, 2.0), Point::new(6.0, 4.0)] {
        assert!(worst_error_degrees(&moved(&corridor, 0.0, shift_m)) < 0.01);
    }
}

#[test]
fn one_given_facing_turns_the_rest_of_a_line() {
    let layout = Layout::parse("x,y,facing\n-1,0,0\n0,0,\n1,0,\n").unwrap();
    assert!(layout.speakers(1.0).iter().all(|speaker| speaker.facing.y > 0.999));
}

#[test]
fn notes_tell_of_a_moved_reference_and_of_speakers_that_face_away_from_it() {
    let room = &enclosing_arrays()[0];
    let notes = |speakers: &[Speaker]| from_positions(speakers).notes().join(" ");
    assert!(notes(room).contains("x = 4 m, y = 3 m"), "{}", notes(room));
    assert_eq!(notes(&moved(room, 0.0, Point::new(-4.0, -3.0))), "");
    assert!(notes(&moved(room, 0.0, Point::new(9.0, 0.0))).contains("10 m from the origin"));
    let row = |n: i32| format!("{},2,{}\n", 30 * n, 30 * n - if n == 1 { 0 } else { 180 });
    let turned = format!("azimuth,distance,facing\n{}", String::from_iter((0..12).map(row)));
    let turned = Layout::parse(&turned).unwrap();
    assert_eq!(turned.notes(), ["These channels face away from the reference: 2."]);
}
