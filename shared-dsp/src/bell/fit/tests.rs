use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use super::*;
use crate::bell::Builtin;
use crate::testing::{noise, seeded};
use crate::{Complex, db_to_gain};

const RATE_HZ: f64 = 22_050.0;

fn mode(frequency_hz: f64, loss: f64, level_db: f64, phase_degrees: f64) -> Mode {
    Mode { frequency_hz, q: PI * frequency_hz / loss, level_db, phase_degrees }
}

fn signal(duration_s: f64, sample: impl Fn(f64) -> f64) -> Vec<f32> {
    (0..(duration_s * RATE_HZ) as usize).map(|n| sample(n as f64 / RATE_HZ) as f32).collect()
}

/// The bell `time_s` after its strike.
fn ringing(modes: &[Mode], time_s: f64) -> f64 {
    let mode_value = |mode: &Mode| {
        let pole = TAU * mode.frequency_hz * Complex::new(-0.5 / mode.q, 1.0);
        db_to_gain(mode.level_db)
            * (pole * time_s + Complex::I * mode.phase_degrees.to_radians()).exp().re
    };
    if time_s < 0.0 { 0.0 } else { modes.iter().map(mode_value).sum() }
}

/// Adds noise 60 dB below 1, hum, and an offset.
fn spoiled(clean: Vec<f32>, seed: u64) -> Vec<f32> {
    let hum = signal(clean.len() as f64 / RATE_HZ + 0.1, |t| {
        0.01 * (TAU * 50.0 * t).sin() + 0.003 * (TAU * 150.0 * t).cos()
    });
    // Uniform noise within ±1 has an RMS of 1/√3.
    const NOISE_GAIN: f32 = 1.732e-3;
    const OFFSET: f32 = 0.05;
    let hiss = noise(clean.len(), seed);
    (0..clean.len()).map(|n| clean[n] + NOISE_GAIN * hiss[n] + hum[n] + OFFSET).collect()
}

fn assert_recovers(samples: &[f32], modes: &[Mode]) -> Fit {
    let fit = fit(samples, RATE_HZ, |_| {}).unwrap();
    assert_eq!(fit.model.modes.len(), modes.len(), "{:#?}", fit.model.modes);
    for (found, mode) in fit.model.modes.iter().zip(modes) {
        assert!(
            (found.frequency_hz - mode.frequency_hz).abs() < 0.1
                && (found.q / mode.q - 1.0).abs() < 0.1
                && (found.level_db - mode.level_db).abs() < 1.0,
            "{found:?} for {mode:?}"
        );
    }
    fit
}

fn small_bell() -> [Mode; 3] {
    [mode(612.0, 1.5, -10.0, 0.0), mode(1710.0, 3.0, -14.0, 70.0), mode(3320.0, 7.0, -12.0, -90.0)]
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn every_mode_is_found_and_none_is_made_of_hum_or_noise(
        prime_hz in 200.0..1500.0_f64,
        silence_s in 0.0..0.7_f64,
        seed: u64,
        pairs in prop::array::uniform6((0.4..0.95, 0.5..1.5, -26.0..-16.0, -180.0..180.0)),
    ) {
        let ratios = [0.5_f64, 1.0, 1.19, 2.0, 3.0, 4.1];
        let mut modes = Vec::new();
        for (ratio, (split_hz, prime_loss, level_db, phase)) in ratios.into_iter().zip(pairs) {
            let frequency_hz = prime_hz * ratio;
            let loss = prime_loss * ratio.sqrt();
            modes.push(mode(frequency_hz, loss, level_db, 0.0));
            modes.push(mode(frequency_hz + split_hz, 1.3 * loss, level_db - 5.0, phase));
        }
        let clean = signal(4.0, |time_s| ringing(&modes, time_s - silence_s));
        let fit = assert_recovers(&spoiled(clean, seed), &modes);
        prop_assert!((fit.strike_s - silence_s).abs() < 0.002);
        prop_assert!((fit.model.prime_hz - prime_hz).abs() < 0.1);
    }

    #[test]
    fn no_input_is_fatal(
        bursts in prop::collection::vec((prop::num::f32::ANY, 0..900_usize, 0.0..3.0_f32), 0..8),
        rate_hz in 1000.0..9000.0,
    ) {
        let mut samples = Vec::new();
        for (amplitude, frames, radians_per_frame) in bursts {
            for n in 0..frames {
                let envelope = 0.995_f32.powi(n as i32);
                samples.push(amplitude * (radians_per_frame * n as f32).cos() * envelope);
            }
        }
        if let Ok(fit) = fit(&samples, rate_hz, |_| {}) {
            prop_assert!(!fit.model.modes.is_empty());
            prop_assert!(fit.model.modes.iter().all(|mode| (mode.q + mode.level_db).is_finite()));
        }
    }
}

#[test]
fn of_several_strikes_the_one_that_rings_freely_is_used() {
    let bell = small_bell();
    let strikes = |time_s: f64| {
        let stopped_early = if time_s > 0.55 { 0.0 } else { ringing(&bell, time_s) };
        stopped_early + ringing(&bell, time_s - 0.6) + ringing(&bell, time_s - 2.9)
    };
    let fit = assert_recovers(&spoiled(signal(3.3, strikes), 1), &bell);
    assert!((fit.strike_s - 0.6).abs() < 0.002);
}

#[test]
fn a_bell_that_is_cut_off_keeps_its_decay() {
    let cut = signal(3.0, |t| if t < 1.0 { ringing(&small_bell(), t) } else { 0.0 });
    assert_recovers(&cut, &small_bell());
}

#[test]
fn progress_rises_to_one() {
    let mut reports = Vec::new();
    fit(&signal(1.0, |t| ringing(&small_bell(), t)), RATE_HZ, |done| reports.push(done)).unwrap();
    assert!(reports.len() > 2 && reports.is_sorted() && reports.last() == Some(&1.0));
}

#[test]
fn the_prime_of_each_kind_of_bell_is_found() {
    for bell in Builtin::ALL {
        let Model { prime_hz, modes, .. } = bell.model();
        let found = fit(&signal(2.0, |t| ringing(&modes, t)), RATE_HZ, |_| {}).unwrap().model;
        assert!((found.prime_hz - prime_hz).abs() < 0.1, "{bell:?}: {}", found.prime_hz);
    }
}

#[test]
fn silence_noise_tones_and_vowels_are_no_bell() {
    let hiss = noise(44_100, 3);
    let burst = hiss.iter().zip(signal(2.0, |t| (-6.0 * t).exp())).map(|(x, level)| x * level);
    let vowel = |t: f64| {
        (1..12).map(|n| (TAU * 190.0 * f64::from(n) * t).sin() / f64::from(n)).sum::<f64>()
            * (TAU * 2.0 * t).sin().max(0.0)
    };
    let sounds = [
        vec![],
        vec![0.0; 44_100],
        vec![0.3; 44_100],
        spoiled(vec![0.0; 44_100], 2),
        burst.collect(),
        hiss.clone(),
        signal(2.0, |t| (TAU * 440.0 * t).sin()),
        signal(2.0, vowel),
    ];
    for (index, sound) in sounds.iter().enumerate() {
        assert!(fit(sound, RATE_HZ, |_| {}).is_err(), "sound {index}");
    }
}

#[test]
fn a_cancelled_fit_ends_at_its_next_check() {
    let modes = [mode(440.0, 2.0, -6.0, 0.0), mode(1234.0, 5.0, -12.0, 40.0)];
    let samples = spoiled(signal(1.0, |time_s| ringing(&modes, time_s - 0.1)), 1);
    let fit_up_to = |last_check: usize| {
        let checks = std::cell::Cell::new(0);
        let is_cancelled = || checks.replace(checks.get() + 1) >= last_check;
        (fit_unless(&samples, RATE_HZ, |_| {}, is_cancelled).is_some(), checks.get())
    };
    let (has_finished, all_checks) = fit_up_to(usize::MAX);
    assert!(has_finished && all_checks > 20);
    for last_check in (0..all_checks).step_by(all_checks / 12).chain([all_checks - 1]) {
        assert_eq!(fit_up_to(last_check), (false, last_check + 1));
    }
}
