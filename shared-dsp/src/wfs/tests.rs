//! The whole engine against theory, and against faults that other renderers have had.

use std::f64::consts::TAU;
use std::ops::Range;

use proptest::prelude::*;

use super::simulation::{MIDDLE_BAND_HZ, Simulation, median, seats_m};
use super::*;
use crate::math::log_spaced;
use crate::testing::{difference_db, impulse, noise, seeded, transform, with_block};
use crate::{Complex, gain_to_db};

const ARRAY_SHAPES: [ArrayShape; 5] = [
    ArrayShape::Circle,
    ArrayShape::Line,
    ArrayShape::ConcaveArc,
    ArrayShape::ConvexArc,
    ArrayShape::Square,
];

fn array(shape: ArrayShape, count: usize) -> Array {
    Array::new(shape.speakers(count, 1.5, 1.0), SPEED_OF_SOUND)
}

/// One point source, with no rolloff and no Doppler delay.
fn source_at(x_m: f64, y_m: f64) -> Settings {
    let mut settings = Settings { rolloff_db: 0.0, doppler: false, ..Settings::default() };
    settings.sources[0].position_m = Point::new(x_m, y_m);
    settings
}

/// Plays `input` with the settings `from`, and from its middle on with `to`.
fn render(
    rate_hz: f64,
    array: &Array,
    channels: Range<usize>,
    [from, to]: [&Settings; 2],
    input: Vec<f32>,
) -> Vec<Vec<f32>> {
    let setup = Setup { channels: channels.clone(), ..Setup::new(array.clone()) };
    let mut field = Field::new(rate_hz, setup, from);
    let mut channels = vec![input; channels.len()];
    with_block(&mut channels, |mut block| {
        field.process(block.take(block.frames() / 2));
        field.set(to);
        field.process(block);
    });
    channels
}

fn impulse_responses(rate_hz: f64, array: &Array, settings: &Settings) -> Vec<Vec<f32>> {
    render(rate_hz, array, 0..array.channels(), [settings; 2], impulse((0.15 * rate_hz) as usize))
}

/// The mean level over a band, at the median seat.
fn seat_level_db(
    rate_hz: f64,
    array: &Array,
    settings: &Settings,
    [low_hz, high_hz]: [f64; 2],
) -> f64 {
    const FREQUENCIES: usize = 8;
    let outputs = impulse_responses(rate_hz, array, settings);
    let gains_at = |hz: f64| {
        (hz, Vec::from_iter(outputs.iter().map(|output| transform(output, hz / rate_hz))))
    };
    let tones = Vec::from_iter(log_spaced(low_hz, high_hz, FREQUENCIES).map(gains_at));
    let level_db = |seat_m: Point| {
        let mut power = 0.0;
        for (hz, gains) in &tones {
            let waves = array.speakers().iter().map(|speaker| {
                let (distance_m, attenuation) = array.distance_and_attenuation(speaker, seat_m);
                gains[speaker.channel]
                    * Complex::from_polar(attenuation, -TAU * hz * distance_m / SPEED_OF_SOUND)
            });
            power += waves.sum::<Complex>().norm_sqr();
        }
        0.5 * gain_to_db(power / FREQUENCIES as f64)
    };
    median(seats_m(array).map(level_db))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn no_source_vanishes_or_booms_on_any_array(
        shape in 0..5_usize,
        root_distance in 0.0..3.0_f64,
        azimuth in 0.0..TAU,
        plane: bool,
    ) {
        // Squaring puts more of the cases near the origin and the speakers.
        let position_m = root_distance * root_distance * direction(azimuth);
        let mut settings = source_at(position_m.x, position_m.y);
        settings.sources[0].wavefront = if plane { Wavefront::Plane } else { Wavefront::Point };
        let array = array(ARRAY_SHAPES[shape], 24);
        let level_db = seat_level_db(22_050.0, &array, &settings, [150.0, 400.0]);
        prop_assert!(level_db.abs() < 2.0, "{level_db} dB");
    }

    #[test]
    fn the_drive_is_continuous_everywhere(shape in 0..5_usize, x_m in -5.0..5.0, y_m in -5.0..5.0) {
        let array = array(ARRAY_SHAPES[shape], 24);
        let mut previous = Drive::new(&array);
        let mut current = Drive::new(&array);
        for step in 0..200 {
            std::mem::swap(&mut previous, &mut current);
            let position_m = Point::new(x_m, y_m + 0.001 * f64::from(step));
            current.aim(&array, Wavefront::Point, position_m, 6.0);
            let feeds = previous.feeds.iter().zip(&current.feeds);
            let jump = feeds.map(|(a, b)| (a.gain - b.gain).abs()).fold(0.0, f64::max);
            prop_assert!(step == 0 || jump < 0.05, "{jump}");
        }
    }
}

#[test]
fn the_level_holds_at_any_density_and_rate_and_in_the_bass() {
    for (count, rate_hz) in
        [(16, 22_050.0), (24, 44_100.0), (80, 96_000.0), (240, 22_050.0), (24, 384_000.0)]
    {
        for settings in
            [source_at(0.0, 3.0), source_at(0.0, 0.0), source_at(0.0, 1.5), source_at(0.3, 0.5)]
        {
            for (band, bound_db) in [([30.0, 60.0], 2.0), (MIDDLE_BAND_HZ, 1.0)] {
                let level_db =
                    seat_level_db(rate_hz, &array(ArrayShape::Circle, count), &settings, band);
                assert!(level_db.abs() < bound_db, "{count} at {rate_hz}, {band:?}: {level_db} dB");
            }
        }
    }
}

#[test]
fn a_concave_array_plays_only_from_the_sources_side() {
    let array = Array::new(ArrayShape::ConcaveArc.speakers(24, 1.5, 2.0), SPEED_OF_SOUND);
    let outputs = impulse_responses(48_000.0, &array, &source_at(-6.0, 0.0));
    for speaker in array.speakers() {
        let is_on_the_left = speaker.position_m.x < 0.0;
        assert!(is_on_the_left || outputs[speaker.channel].iter().all(|&x| x == 0.0));
    }
}

#[test]
fn open_ends_taper_alike_for_few_and_many_and_closed_arrays_do_not() {
    for (count, faded) in [(8, 2), (80, 12)] {
        let line = array(ArrayShape::Line, count);
        let tapers: Vec<f64> = (0..count).map(|n| line.weight_m(n) * count as f64 / 3.0).collect();
        assert!(tapers[0] < 0.5);
        assert!(tapers[..=faded].is_sorted());
        assert!((tapers[faded] - 1.0).abs() < 1e-9);
        assert!((tapers[0] - tapers[count - 1]).abs() < 1e-9);
    }
    let square = array(ArrayShape::Square, 24);
    assert!((0..24).all(|n| square.weight_m(n) == square.length_m(n)));
}

#[test]
fn slices_add_up_to_the_whole_while_a_source_moves() {
    let array = array(ArrayShape::Square, 100);
    let play = |channels| {
        render(
            48_000.0,
            &array,
            channels,
            [&source_at(0.2, 1.9), &source_at(-0.3, 1.2)],
            noise(16_000, 1),
        )
    };
    assert!(play(0..100) == [play(0..48), play(48..72), play(72..100)].concat());
}

#[test]
fn trims_skips_and_subwoofers_do_what_the_layout_says() {
    let mut speakers = ArrayShape::Circle.speakers(24, 1.5, 1.0);
    let plain = impulse_responses(
        48_000.0,
        &Array::new(speakers.clone(), SPEED_OF_SOUND),
        &source_at(1.0, 3.0),
    );
    speakers[0].gain_db = gain_to_db(0.5);
    speakers[0].delay_s = 0.002;
    speakers[0].channel = 25;
    let trimmed =
        impulse_responses(48_000.0, &Array::new(speakers, SPEED_OF_SOUND), &source_at(1.0, 3.0));
    let untrimmed: Vec<f32> = trimmed[25][96..5096].iter().map(|x| 2.0 * x).collect();
    assert!(difference_db(&plain[0][..5000], &untrimmed) < -100.0);
    assert!(trimmed[0].iter().chain(&trimmed[24]).all(|&x| x == 0.0));

    let mut speakers = ArrayShape::Circle.speakers(24, 1.5, 1.0);
    speakers.extend([(24, -1.5), (25, 1.5)].map(|(channel, x_m)| Speaker {
        subwoofer: true,
        ..Speaker::new(channel, Point::new(x_m, 0.0), Point::y())
    }));
    let array = Array::new(speakers, SPEED_OF_SOUND);
    let outputs = impulse_responses(48_000.0, &array, &source_at(-3.0, 0.0));
    let level = |channel: usize, hz: f64| transform(&outputs[channel], hz / 48_000.0).norm();
    assert!(level(24, 30.0) > 4.0 * level(25, 30.0), "the nearer subwoofer plays most");
    assert!(level(24, 800.0) < 1e-3, "a subwoofer is low-passed");
    assert!(level(6, 20.0) < 0.01 * level(6, 400.0), "the other speakers are high-passed");
    for band in [[25.0, 40.0], [70.0, 90.0], [150.0, 400.0]] {
        assert!(
            seat_level_db(48_000.0, &array, &source_at(-3.0, 0.0), band).abs() < 1.5,
            "{band:?}"
        );
    }
}

#[test]
fn a_cardioid_is_full_in_front_half_at_the_side_and_null_behind() {
    let level = |directivity, facing_degrees| {
        let mut settings = source_at(0.0, 4.0);
        settings.sources[0] = Source { directivity, facing_degrees, ..settings.sources[0] };
        transform(&impulse_responses(48_000.0, &array(ArrayShape::Circle, 24), &settings)[0], 0.02)
            .norm()
    };
    for (degrees, expected) in [(0.0, 1.0), (90.0, 0.5), (180.0, 0.0)] {
        assert!((level(1.0, degrees) / level(0.0, 0.0) - expected).abs() < 1e-3);
    }
}

#[test]
fn a_long_step_crossfades_to_the_sound_of_the_new_place() {
    let circle = array(ArrayShape::Circle, 24);
    let start = source_at(0.0, 3.0);
    let end = source_at(5.0, -2.0);
    let play = |from| render(48_000.0, &circle, 0..24, [from, &end], noise(20_000, 2));
    assert!(difference_db(&play(&end)[16][11_000..], &play(&start)[16][11_000..]) < -60.0);
}

#[test]
fn the_papers_tables_1_and_2_come_out_to_four_decimals() {
    // For each power: the gain, five zeros and five poles.
    let tables = [
        (
            0.5,
            [
                224.4994, 0.9854, 0.8630, 0.6078, 0.2704, -0.0253, 0.9406, 0.7510, 0.4430, 0.1077,
                -0.1125,
            ],
        ),
        (
            -0.5,
            [
                0.0045, 0.9430, 0.7624, 0.4616, 0.1199, -0.1104, 0.9860, 0.8691, 0.6243, 0.2872,
                -0.0185,
            ],
        ),
    ];
    for (power, table) in tables {
        let filter = ShanksFilter::new(power, 44_100.0);
        let ours = [vec![filter.gain()], filter.roots().concat()].concat();
        assert!(
            ours.iter().zip(table).all(|(ours, paper)| (ours - paper).abs() <= 5.1e-5),
            "{ours:?}"
        );
    }
}

#[test]
fn every_instruction_set_agrees() {
    let play = || {
        render(
            48_000.0,
            &array(ArrayShape::Circle, 24),
            0..24,
            [&source_at(0.0, 2.0), &source_at(0.3, 1.2)],
            noise(12_000, 3),
        )
    };
    crate::simd::assert_same_on_every_level(|| play().concat());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_subsampled_array_keeps_the_level_of_its_full_sum(
        shape in 0..5_usize,
        count in 97..=1024_usize,
        beyond in -1.0..1.5_f64,
        azimuth in -0.5..0.5,
    ) {
        let array = array(ARRAY_SHAPES[shape], count);
        // Cubing puts more of the cases near the speakers.
        let position_m = 1.5 * (1.0 + beyond.powi(3)) * direction(azimuth);
        let hall = Simulation::new(&array, Wavefront::Point, position_m);
        let level_db = median(seats_m(&array).map(|seat_m| hall.level_db(&[seat_m], MIDDLE_BAND_HZ)));
        let limit_db = if position_m.norm() < 0.6 { 2.5 } else { 1.0 };
        prop_assert!(level_db.abs() < limit_db, "{level_db} dB");
    }
}

#[test]
fn the_drawn_wave_is_what_the_rendered_speakers_make() {
    let array = array(ArrayShape::Circle, 24);
    let mut settings = source_at(1.0, 2.5);
    settings.sources[0].directivity = 0.8;
    settings.sources[0].facing_degrees = 40.0;
    let outputs = impulse_responses(48_000.0, &array, &settings);
    let wave = PressureField::new(&array, &settings.transformed_source(0), 400.0);
    let field = Field::new(48_000.0, Setup::new(array.clone()), &settings);
    let latency_s = field.latency_frames() as f64 / 48_000.0;
    for (step, drawn) in (0..).zip(wave.row(Point::new(-1.0, 0.3), 0.2, 11)) {
        let point_m = Point::new(0.2 * f64::from(step) - 1.0, 0.3);
        let heard = array.speakers().iter().zip(&outputs).map(|(speaker, output)| {
            let (distance_m, attenuation) = array.distance_and_attenuation(speaker, point_m);
            let phase = TAU * 400.0 * (latency_s - distance_m / SPEED_OF_SOUND);
            transform(output, 400.0 / 48_000.0) * Complex::from_polar(attenuation, phase)
        });
        assert!((heard.sum::<Complex>().re - f64::from(drawn)).abs() < 0.02);
    }
}

#[test]
fn headphones_and_the_room_are_the_same_on_every_instruction_set() {
    let from = Settings { headphones: true, room: 0.5, ..source_at(1.0, 2.0) };
    let to = Settings {
        listener: Listener { position_m: Point::new(0.3, 0.2), facing_degrees: 20.0 },
        ..from
    };
    let play =
        || render(48_000.0, &array(ArrayShape::Circle, 24), 0..2, [&from, &to], noise(12_000, 3));
    crate::simd::assert_same_on_every_level(|| play().concat());
}

#[test]
fn a_source_that_automation_moves_keeps_its_treble_as_it_passes_the_speakers() {
    const STEP_FRAMES: usize = 256;
    /// 5 m/s, on a circle of 3 m.
    const STEP_DEGREES: f64 = 0.5;
    let mut settings = source_at(0.0, 3.0);
    let mut field = Field::new(48_000.0, Setup::new(array(ArrayShape::Circle, 24)), &settings);
    let tone = Vec::from_iter((0..STEP_FRAMES).map(|n| (TAU * n as f64 / 8.0).sin() as f32));
    let mut levels_db = Vec::new();
    for _ in 0..120 {
        settings.rotation_degrees += STEP_DEGREES;
        field.set(&settings);
        let mut channels = vec![tone.clone(); 24];
        with_block(&mut channels, |block| field.process(block));
        let energy: f32 = channels.iter().flatten().map(|sample| sample * sample).sum();
        levels_db.push(10.0 * energy.log10());
    }
    // From here on it is at full speed, and passes two speakers.
    let (_, steady_db) = levels_db.split_at(60);
    let loudest_db = steady_db.iter().copied().fold(f32::MIN, f32::max);
    assert!(steady_db.iter().all(|level_db| loudest_db - level_db < 0.2), "{steady_db:?}");
}
