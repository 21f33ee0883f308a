use std::f64::consts::PI;

use proptest::prelude::*;

use super::filter::warping_coefficient;
use super::*;
use crate::filters::{Svf, SvfState};
use crate::spectrum::transform;
use crate::testing::{impulse, seeded};
use crate::{Complex, db_to_gain, gain_to_db};

fn run(filter: &Filter, sample_rate_hz: f64, signal: Vec<f32>) -> Vec<f32> {
    let mut bank = Bank::new(&[None, Some(filter)], sample_rate_hz);
    let mut signals = [signal.clone(), signal.clone()];
    crate::simd::dispatch!(crate::simd::level(), simd => bank.process(simd, &mut signals, |signal| signal));
    assert_eq!(signals[0], signal, "a lane with no filter passes its signal");
    signals[1].clone()
}

/// The impulse response of a speaker that ends at 45 Hz, with resonances in the bass and a dip in
/// the treble.
fn speaker() -> Vec<f32> {
    let peak = |hz, q: f64, level_db| {
        Svf::new(Svf::prewarp(hz, 48_000.0), 1.0 / q, [1.0, db_to_gain(level_db) / q, 1.0])
    };
    let filters = [
        Svf::high_pass(Svf::prewarp(45.0, 48_000.0)),
        peak(85.0, 5.0, 8.0),
        peak(150.0, 4.0, -5.0),
        peak(260.0, 6.0, 7.0),
        peak(3000.0, 1.0, -4.0),
    ];
    let mut states = [SvfState::AT_REST; 5];
    let mut signal = impulse(1 << 15);
    for sample in &mut signal {
        let mut filtered = f64::from(*sample);
        for (filter, state) in filters.iter().zip(&mut states) {
            filtered = filter.process(state, filtered);
        }
        *sample = filtered as f32;
    }
    signal
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_running_filter_has_the_transfer_function_of_section_5_4_4(
        pivot_hz in 200.0..9000.0,
        numerator in prop::collection::vec(-1.0..1.0, 1..9),
        feedback in prop::collection::vec(-0.2..0.2, 0..5),
        hz in 20.0..20_000.0,
    ) {
        let filter = Filter::new(pivot_hz, numerator, [vec![1.0], feedback].concat()).unwrap();
        let lambda = warping_coefficient(pivot_hz, 48_000.0);
        let delay = Complex::cis(-2.0 * PI * hz / 48_000.0);
        let expected = filter.at((delay - lambda) / (1.0 - lambda * delay));
        let measured = transform(&run(&filter, 48_000.0, impulse(1 << 15)), hz / 48_000.0);
        prop_assert!((measured - expected).norm() < 1e-4);
        prop_assert!((filter.response(hz, 48_000.0) - expected).norm() < 1e-9);
    }
}

#[test]
fn a_pole_outside_the_unit_circle_is_refused() {
    // The roots are 0.5 and 0.9, and then 0.5 and 1.1.
    assert!(Filter::new(1000.0, vec![1.0], vec![1.0, -1.4, 0.45]).is_some());
    assert!(Filter::new(1000.0, vec![1.0], vec![1.0, -1.6, 0.55]).is_none());
    assert!(Filter::new(1000.0, vec![1.0], vec![0.0]).is_none());
}

#[test]
fn every_warped_form_beats_a_plain_fir_below_500_hz_within_its_boost() {
    let response = Response::new(&speaker(), 48_000.0).unwrap();
    let target = Target { response: &response, band_hz: response.band_hz(), boost_db: 6.0 };
    let bass_error_db = |form| {
        let filter = target.design(form, 32);
        assert!(gain_to_db(filter.peak_gain()) < 6.001);
        let corrected = Response::new(&run(&filter, 48_000.0, speaker()), 48_000.0).unwrap();
        corrected.error_db(None, 50.0..=500.0)
    };
    let plain_db = bass_error_db(Form::Plain);
    for form in [Form::Fir, Form::Laguerre, Form::Iir] {
        let warped_db = bass_error_db(form);
        assert!(warped_db < 0.25 * plain_db, "{form:?}: {warped_db} against {plain_db}");
    }
}

#[test]
fn a_correction_holds_at_another_rate_and_spares_what_the_speaker_cannot_play() {
    let response = Response::new(&speaker(), 48_000.0).unwrap();
    let target = Target { response: &response, band_hz: response.band_hz(), boost_db: 6.0 };
    let filter = target.design(Form::Iir, 32);
    let gain_db = |hz, rate_hz| gain_to_db(filter.response(hz, rate_hz).norm());
    for hz in [85.0, 260.0, 3000.0] {
        assert!((gain_db(hz, 48_000.0) - gain_db(hz, 192_000.0)).abs() < 0.1);
    }
    assert!(gain_db(10.0, 48_000.0) < 1.0);
    assert!(Response::new(&[0.0; 100], 48_000.0).is_none());
}
