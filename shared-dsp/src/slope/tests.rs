use proptest::prelude::*;

use super::*;
use crate::gain_to_db;
use crate::math::log_spaced;
use crate::testing::{difference_db, impulse, noise, peak, seeded, transform, with_block};

const SHAPES: [Shape; 4] = [Shape::LowPass, Shape::HighPass, Shape::TiltDown, Shape::TiltUp];
const SAMPLE_RATES_HZ: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];

/// The cutoff's range, from 1 Hz to 20 kHz.
const CUTOFF_DECADES: f64 = 4.301;

/// Runs `signal` through the engine, with the settings of a new step every `step_frames`.
fn render_steps(
    sample_rate_hz: f64,
    signal: Vec<f32>,
    step_frames: usize,
    mut settings_at: impl FnMut(usize) -> Settings,
) -> Vec<f32> {
    let mut slope = Slope::new(sample_rate_hz, 1, &settings_at(0));
    let mut channels = [signal];
    with_block(&mut channels, |mut block| {
        for step in 1..=block.frames().div_ceil(step_frames) {
            slope.process(block.take(step_frames));
            slope.set(&settings_at(step));
        }
    });
    channels.concat()
}

fn render(sample_rate_hz: f64, signal: Vec<f32>, settings: Settings) -> Vec<f32> {
    render_steps(sample_rate_hz, signal, usize::MAX, |_| settings)
}

/// `base` with an order and a cutoff from the ends of their ranges, chosen by a hash of `step`.
fn extreme_settings(step: usize, base: Settings) -> Settings {
    // Any large odd multipliers would scramble the bits.
    let hash = (step as u64 + 1)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        .rotate_left(17)
        .wrapping_mul(0xD134_2543_DE82_EF95)
        >> 40;
    let two_bits_at = |shift: u32| (hash >> shift) as usize % 4;
    Settings {
        order: [0.0, 4.0, 4.0, 1.5][two_bits_at(0)],
        cutoff_hz: [1.0, 20_000.0, 1.0, 30.0][two_bits_at(2)],
        ..base
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_magnitude_is_the_analog_one(
        order in 0.0..=4.0,
        cutoff_decades in 0.0..CUTOFF_DECADES,
        high_pass: bool,
        rate_index in 0..SAMPLE_RATES_HZ.len(),
    ) {
        let cutoff_hz = 10_f64.powf(cutoff_decades);
        let shape = if high_pass { Shape::HighPass } else { Shape::LowPass };
        let settings = Settings { order, cutoff_hz, shape, ..Settings::default() };
        let response = Response::new(&settings, SAMPLE_RATES_HZ[rate_index]);
        for frequency_hz in log_spaced(20.0, 20_000.0, 100) {
            let x = (frequency_hz / cutoff_hz).powi(if high_pass { -1 } else { 1 });
            let expected_db = -10.0 * order * (1.0 + x * x).log10();
            let error_db = gain_to_db(response.at(frequency_hz).norm()) - expected_db;
            prop_assert!(
                expected_db < -120.0 || error_db.abs() < 0.02 * order.max(1.0),
                "{error_db} dB at {frequency_hz} Hz"
            );
        }
    }

    #[test]
    fn a_tilt_follows_its_line_to_within_3_db_of_the_ceiling(
        order in 0.0..=4.0,
        cutoff_decades in 0.0..CUTOFF_DECADES,
        rises: bool,
        rate_index in 0..SAMPLE_RATES_HZ.len(),
    ) {
        let cutoff_hz = 10_f64.powf(cutoff_decades);
        let shape = if rises { Shape::TiltUp } else { Shape::TiltDown };
        let direction = if rises { 1.0 } else { -1.0 };
        let settings = Settings { order, cutoff_hz, shape, ..Settings::default() };
        let response = Response::new(&settings, SAMPLE_RATES_HZ[rate_index]);
        for frequency_hz in log_spaced(20.0, 20_000.0, 200) {
            let line_db = order * gain_to_db(frequency_hz / cutoff_hz) * direction;
            let level_db = gain_to_db(response.at(frequency_hz).norm());
            prop_assert!(level_db < 24.1);
            if (-100.0..21.0).contains(&line_db) {
                prop_assert!((level_db - line_db).abs() < 0.1, "{level_db} for {line_db}");
            }
        }
    }
}

#[test]
fn the_reported_response_is_the_measured_one() {
    for shape in SHAPES {
        let settings =
            Settings { shape, order: 2.3, resonance: 0.5, mix: 0.8, ..Settings::default() };
        let impulse_response = render(48_000.0, impulse(1 << 16), settings);
        for frequency_hz in log_spaced(20.0, 20_000.0, 20) {
            let reported = Response::new(&settings, 48_000.0).at(frequency_hz);
            let measured = transform(&impulse_response, frequency_hz / 48_000.0);
            assert!((measured - reported).norm() < 1e-4, "{shape:?}");
        }
    }
}

#[test]
fn resonance_makes_a_peak_at_the_cutoff_at_every_order() {
    for order in [0.0, 0.5, 1.0, 2.5, 4.0] {
        let settings = Settings { order, resonance: 1.0, ..Settings::default() };
        let response = Response::new(&settings, 44_100.0);
        let level_db = |frequency_hz| gain_to_db(response.at(frequency_hz).norm());
        assert!((level_db(1000.0) - (30.0 - 3.01 * order)).abs() < 0.1);
        assert!(level_db(1000.0) > level_db(950.0) + 3.0);
        assert!(level_db(1000.0) > level_db(1050.0) + 3.0);
    }
}

#[test]
fn jumping_between_extremes_never_doubles_the_peak() {
    for step_frames in [1, 3, 7, 64, 500, 4000] {
        let output_peak = |resonance| {
            let base = Settings { resonance, ..Settings::default() };
            let settings_at = |step| extreme_settings(step, base);
            peak(&render_steps(44_100.0, noise(100_000, 1), step_frames, settings_at))
        };
        let plain = output_peak(0.0);
        assert!(plain < 2.0, "every {step_frames}: {plain}");
        let resonant = output_peak(1.0);
        assert!(resonant < 32.0, "every {step_frames}: {resonant}");
    }
}

/// Asserts that noise stays under a crest factor while order and cutoff jump every `step_frames`:
/// in each shape, and while the shape changes too.
fn assert_crest_under(limit_db: f64, step_frames: usize, base: Settings) {
    for shapes in [&SHAPES[..1], &SHAPES[1..2], &SHAPES[2..3], &SHAPES[3..], &SHAPES] {
        let output = render_steps(48_000.0, vec![0.0; 600_000], step_frames, |step| {
            let shape = shapes[step / 3 % shapes.len()];
            extreme_settings(step, Settings { shape, ..base })
        });
        let crest_db = gain_to_db(peak(&output)) - base.noise_level_db;
        assert!(crest_db < limit_db, "{shapes:?} every {step_frames}, {base:?}: {crest_db} dB");
    }
}

#[test]
fn noise_never_blasts_and_needs_its_clipper_only_with_resonance() {
    let full_band = Settings { source: Source::Noise, ..Settings::default() };
    for step_frames in [5, 2000, 9000, 30_000] {
        assert_crest_under(17.0, step_frames, full_band);
    }
    assert_crest_under(17.0, 2001, Settings { band: Band::Calibration, ..full_band });
    for step_frames in [9000, 30_000] {
        assert_crest_under(19.2, step_frames, Settings { resonance: 1.0, ..full_band });
    }
}

#[test]
fn order_zero_is_a_wire_in_every_shape() {
    for shape in SHAPES {
        let settings = Settings { order: 0.0, shape, ..Settings::default() };
        let output = render(48_000.0, noise(5000, 2), settings);
        assert!(difference_db(&noise(5000, 2), &output) < -140.0, "{shape:?}");
    }
}

#[test]
fn every_instruction_set_agrees() {
    let base = Settings { resonance: 0.3, ..Settings::default() };
    crate::simd::assert_same_on_every_level(|| {
        render_steps(48_000.0, noise(30_000, 3), 10_000, |step| extreme_settings(step, base))
    });
}

#[test]
fn the_faintest_resonance_leaves_the_sound_as_it_was() {
    let flat = Settings { order: 2.0, ..Settings::default() };
    let expected = render(48_000.0, noise(4000, 1), flat);
    for resonance in [1e-9, 5e-7, 1e-6, 2e-6] {
        let settings_at = |step| if step == 0 { flat } else { Settings { resonance, ..flat } };
        let played = render_steps(48_000.0, noise(4000, 1), 1000, settings_at);
        assert!(difference_db(&expected, &played) < -80.0, "{resonance}");
    }
}
