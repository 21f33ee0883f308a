use proptest::prelude::*;

use super::*;
use crate::gain_to_db;
use crate::math::log_spaced;
use crate::testing::{difference_db, impulse, noise, peak, seeded, transform, with_block};

const SHAPES: [Shape; 4] = [Shape::LowPass, Shape::HighPass, Shape::TiltDown, Shape::TiltUp];
const RATES_HZ: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];

/// Runs `signal` through the engine, asking `settings` for new ones every `period` frames.
fn render(
    rate_hz: f64,
    signal: Vec<f32>,
    period: usize,
    mut settings: impl FnMut(usize) -> Settings,
) -> Vec<f32> {
    let mut slope = Slope::new(rate_hz, 1, &settings(0));
    let mut channels = [signal];
    with_block(&mut channels, |mut block| {
        for step in 1..=block.frames().div_ceil(period) {
            slope.process(block.take(period));
            slope.set(&settings(step));
        }
    });
    channels.concat()
}

/// Settings from the corners of their ranges, chosen by the bits of a hash.
fn extreme(step: usize, base: Settings) -> Settings {
    let bits = (step as u64 + 1)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        .rotate_left(17)
        .wrapping_mul(0xD134_2543_DE82_EF95)
        >> 40;
    let pick = |shift: u32| (bits >> shift) as usize % 4;
    Settings {
        order: [0.0, 4.0, 4.0, 1.5][pick(0)],
        cutoff_hz: [1.0, 20_000.0, 1.0, 30.0][pick(2)],
        ..base
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_magnitude_is_the_analog_one(order in 0.0..=4.0, decades in 0.0..4.301_f64, high: bool, rate in 0..4_usize) {
        let settings = Settings { order, cutoff_hz: 10_f64.powf(decades), shape: SHAPES[usize::from(high)], ..Settings::default() };
        let response = Response::new(&settings, RATES_HZ[rate]);
        for frequency_hz in log_spaced(20.0, 20_000.0, 100) {
            let x = (frequency_hz / settings.cutoff_hz).powi(if high { -1 } else { 1 });
            let expected_db = -10.0 * order * (1.0 + x * x).log10();
            let error_db = gain_to_db(response.at(frequency_hz).norm()) - expected_db;
            prop_assert!(expected_db < -120.0 || error_db.abs() < 0.02 * order.max(1.0), "{error_db} dB at {frequency_hz} Hz");
        }
    }

    #[test]
    fn a_tilt_follows_its_line_to_within_3_db_of_the_ceiling(order in 0.0..=4.0, decades in 0.0..4.301_f64, up: bool, rate in 0..4_usize) {
        let settings = Settings { order, cutoff_hz: 10_f64.powf(decades), shape: SHAPES[2 + usize::from(up)], ..Settings::default() };
        let response = Response::new(&settings, RATES_HZ[rate]);
        for frequency_hz in log_spaced(20.0, 20_000.0, 200) {
            let line_db = order * gain_to_db(frequency_hz / settings.cutoff_hz) * if up { 1.0 } else { -1.0 };
            let level_db = gain_to_db(response.at(frequency_hz).norm());
            prop_assert!(level_db < 24.1);
            prop_assert!(!(-100.0..21.0).contains(&line_db) || (level_db - line_db).abs() < 0.1, "{level_db} for {line_db}");
        }
    }
}

#[test]
fn the_reported_response_is_the_measured_one() {
    for shape in SHAPES {
        let settings =
            Settings { shape, order: 2.3, resonance: 0.5, mix: 0.8, ..Settings::default() };
        let measured = render(48_000.0, impulse(1 << 16), usize::MAX, |_| settings);
        for frequency_hz in log_spaced(20.0, 20_000.0, 20) {
            let reported = Response::new(&settings, 48_000.0).at(frequency_hz);
            assert!(
                (transform(&measured, frequency_hz / 48_000.0) - reported).norm() < 1e-4,
                "{shape:?}"
            );
        }
    }
}

#[test]
fn resonance_makes_a_peak_at_the_cutoff_at_every_order() {
    for order in [0.0, 0.5, 1.0, 2.5, 4.0] {
        let response =
            Response::new(&Settings { order, resonance: 1.0, ..Settings::default() }, 44_100.0);
        let level_db = |frequency_hz| gain_to_db(response.at(frequency_hz).norm());
        assert!((level_db(1000.0) - (30.0 - 3.01 * order)).abs() < 0.1);
        assert!(
            level_db(1000.0) > level_db(950.0) + 3.0 && level_db(1000.0) > level_db(1050.0) + 3.0
        );
    }
}

#[test]
fn jumping_between_extremes_never_doubles_the_peak() {
    for period in [1, 3, 7, 64, 500, 4000] {
        let input = noise(100_000, 1);
        let plain =
            render(44_100.0, input.clone(), period, |step| extreme(step, Settings::default()));
        assert!(peak(&plain) < 2.0, "every {period}: {}", peak(&plain));
        let resonant = render(44_100.0, input, period, |step| {
            extreme(step, Settings { resonance: 1.0, ..Settings::default() })
        });
        assert!(peak(&resonant) < 32.0, "every {period}: {}", peak(&resonant));
    }
}

#[test]
fn noise_never_blasts_and_needs_its_guard_only_with_resonance() {
    for (period, resonance) in
        [(5, 0.0), (2000, 0.0), (2001, 0.0), (9000, 0.0), (30_000, 0.0), (9000, 1.0), (30_000, 1.0)]
    {
        for shapes in [&SHAPES[..1], &SHAPES[1..2], &SHAPES[2..3], &SHAPES[3..], &SHAPES] {
            let output = render(48_000.0, vec![0.0; 600_000], period, |step| {
                let shape = shapes[step / 3 % shapes.len()];
                let band = if period == 2001 { Band::Calibration } else { Band::Full };
                extreme(
                    step,
                    Settings {
                        source: Source::Noise,
                        band,
                        shape,
                        resonance,
                        ..Settings::default()
                    },
                )
            });
            let crest_db = gain_to_db(peak(&output)) + 20.0;
            assert!(
                crest_db < if resonance > 0.0 { 19.2 } else { 17.0 },
                "{shapes:?} every {period}, resonance {resonance}: {crest_db} dB"
            );
        }
    }
}

#[test]
fn order_zero_is_a_wire_in_every_shape() {
    for shape in SHAPES {
        let output = render(48_000.0, noise(5000, 2), usize::MAX, |_| Settings {
            order: 0.0,
            shape,
            ..Settings::default()
        });
        assert!(difference_db(&noise(5000, 2), &output) < -140.0, "{shape:?}");
    }
}

#[test]
fn every_instruction_set_agrees() {
    crate::simd::assert_same_on_every_level(|| {
        render(48_000.0, noise(30_000, 3), 10_000, |step| {
            extreme(step, Settings { resonance: 0.3, ..Settings::default() })
        })
    });
}
