//! Recorded bells, variation, noise and expression.

use std::f64::consts::{PI, TAU};

use super::*;
use crate::gain_to_db;
use crate::math::smooth_step;
use crate::testing::{difference_db, peak, rms, transform, with_block};

const RATE_HZ: f64 = 48_000.0;
const A4: Note = Note { channel: Some(0), key: Some(69), id: None };
const ONSET_S: f64 = 0.002;

fn recorded_model() -> Model {
    let mode = |frequency_hz, q, level_db, phase_degrees| Mode {
        frequency_hz,
        q,
        level_db,
        phase_degrees,
    };
    let modes = vec![
        mode(440.0, 900.0, 0.0, 20.0),
        mode(441.0, 700.0, -5.0, -130.0),
        mode(1210.0, 40.0, 3.0, 75.0),
        mode(9000.0, 300.0, -40.0, 170.0),
    ];
    Model { name: String::new(), prime_hz: 440.0, modes }
}

fn play(bell: &mut Bell, frames: usize) -> Vec<f32> {
    let mut channels = [vec![0.0; frames]];
    with_block(&mut channels, |block| bell.process(block));
    let [output] = channels;
    output
}

fn struck(table: &ModeTable, settings: Settings, play: PlaySettings, velocity: f64) -> Bell {
    let mut bell = Bell::new(RATE_HZ, &settings);
    bell.set_play(&play);
    bell.strike(A4, velocity, 440.0, table);
    bell
}

/// The model's cosines at a time after a strike, faded in.
fn recorded_sample(time_s: f64) -> f64 {
    let cosine = |mode: &Mode| {
        let envelope =
            crate::db_to_gain(mode.level_db) * (-PI * mode.frequency_hz / mode.q * time_s).exp();
        envelope * (TAU * mode.frequency_hz * time_s + mode.phase_degrees.to_radians()).cos()
    };
    let sum: f64 = recorded_model().modes.iter().map(cosine).sum();
    smooth_step(time_s / ONSET_S) * sum
}

#[test]
fn the_reference_blow_plays_a_recorded_bell_as_it_is_and_a_second_adds_to_it() {
    const SECOND_FRAME: usize = 3001;
    let table = ModeTable::from_recorded(&recorded_model(), ONSET_S);
    let mut bell = struck(&table, Settings::default(), PlaySettings::default(), 0.8);
    let mut output = play(&mut bell, SECOND_FRAME);
    bell.strike(A4, 0.8, 440.0, &table);
    output.extend(play(&mut bell, 5000));
    assert_eq!(bell.notes.len(), 1, "the first voice has ended");

    let since = |frame: usize, strike: usize| (frame + 1).saturating_sub(strike) as f64 / RATE_HZ;
    let sum =
        |frame| recorded_sample(since(frame, 0)) + recorded_sample(since(frame, SECOND_FRAME));
    let expected: Vec<f32> = (0..output.len()).map(|frame| sum(frame) as f32).collect();
    let gain = (rms(&output) / rms(&expected)) as f32;
    let expected: Vec<f32> = expected.iter().map(|sample| gain * sample).collect();
    assert!(difference_db(&expected, &output) < -100.0);
}

#[test]
fn a_recorded_bell_is_brighter_for_a_faster_or_a_harder_blow() {
    let table = ModeTable::from_recorded(&recorded_model(), ONSET_S);
    let brightness_db = |hardness, velocity| {
        let blow = StrikeSettings { hardness, ..StrikeSettings::default() };
        let settings = Settings { blow, ..Settings::default() };
        let bell = struck(&table, settings, PlaySettings::default(), velocity);
        let level = |ratio: f64| {
            let modes = bell.mode_states().filter(|mode| mode.ratio == ratio);
            modes.map(|mode| mode.phasor.norm()).sum::<f64>()
        };
        gain_to_db(level(9000.0 / 440.0) / level(1.0))
    };
    let reference_db = brightness_db(0.6, 0.8);
    assert!(brightness_db(0.6, 0.3) < reference_db - 6.0);
    assert!(brightness_db(0.2, 0.8) < reference_db - 8.0);
    assert!(brightness_db(0.9, 0.8) > reference_db + 6.0);
}

#[test]
fn with_variation_equal_notes_stay_within_3_db_and_differ() {
    for (variation, key) in
        [0.05, 1.0].into_iter().flat_map(|amount| (60..84).map(move |key| (amount, key)))
    {
        let mut bell = Bell::new(RATE_HZ, &Settings::default());
        bell.set_play(&PlaySettings { variation, ..PlaySettings::default() });
        let mut notes = Vec::new();
        for _ in 0..12 {
            bell.strike(A4, 0.7, key_hz(key), Builtin::Handbell.mode_table());
            notes.push(play(&mut bell, 12_000));
        }
        let levels_db = Vec::from_iter(notes.iter().map(|note| gain_to_db(rms(note))));
        let spread = |a: &f64| levels_db.iter().all(|b| a - b < 3.0);
        assert!(levels_db.iter().all(spread), "key {key}: {levels_db:.1?}");
        assert!(difference_db(&notes[4][500..], &notes[5][500..]) > -70.0);
    }
}

#[test]
fn a_seed_repeats_its_blows_after_a_reset() {
    let table = Builtin::Church.mode_table();
    let varied =
        |seed| PlaySettings { variation: 1.0, strike_noise: 0.5, seed, ..Default::default() };
    let mut bell = struck(table, Settings::default(), varied(1), 0.8);
    let first = play(&mut bell, 4000);
    bell.reset(&Settings::default());
    bell.strike(A4, 0.8, 440.0, table);
    assert!(play(&mut bell, 4000) == first);
    let other = play(&mut struck(table, Settings::default(), varied(2), 0.8), 4000);
    assert!(difference_db(&first, &other) > -20.0);
}

#[test]
fn the_strikes_noise_is_a_short_burst_of_one_energy_at_any_rate() {
    for rate_hz in [48_000.0, 192_000.0] {
        let render = |strike_noise| {
            let mut bell = Bell::new(rate_hz, &Settings::default());
            bell.set_play(&PlaySettings { strike_noise, ..PlaySettings::default() });
            bell.strike(A4, 0.8, 220.0, Builtin::Church.mode_table());
            play(&mut bell, (0.2 * rate_hz) as usize)
        };
        let burst = Vec::from_iter(render(1.0).iter().zip(render(0.0)).map(|(a, b)| a - b));
        // ∫ (0.1·exp(−t/8 ms))² dt.
        let error_db = 10.0 * (rms(&burst).powi(2) * 0.2 / (0.01 * 0.004)).log10();
        assert!(error_db.abs() < 2.0, "{rate_hz} Hz: {error_db} dB");
        assert!(peak(&burst[burst.len() / 2..]) < 1e-5);
    }
}

#[test]
fn volume_and_pan_keep_their_laws_and_tremolo_has_its_sidebands() {
    let steady = Settings { decay: 1e4, beating: 0.0, width: 0.0, ..Settings::default() };
    let render = |expressions: &[Expression]| {
        let mut bell = struck(Builtin::Handbell.mode_table(), steady, PlaySettings::default(), 0.8);
        for &expression in expressions {
            bell.express(A4, expression);
        }
        let mut channels = [vec![0.0; 48_000], vec![0.0; 48_000]];
        with_block(&mut channels, |block| bell.process(block));
        channels
    };
    let [plain, _] = render(&[]);
    let [left, right] =
        render(&[Expression::Volume(0.5), Expression::Swell(0.5), Expression::Pan(0.5)]);
    assert!((peak(&left) / peak(&plain) - 0.25 * 0.5_f64.sqrt()).abs() < 1e-5);
    assert!((peak(&right) / peak(&plain) - 0.25 * 1.5_f64.sqrt()).abs() < 1e-5);

    // (1 + cos)/2 has a carrier of ½ and sidebands of ¼.
    let [trembling, _] = render(&[Expression::Pressure(1.0)]);
    let level = |signal: &[f32], hz: f64| transform(signal, hz / RATE_HZ).norm();
    for (hz, expected) in [(435.0, 0.25), (440.0, 0.5), (445.0, 0.25)] {
        assert!((level(&trembling, hz) / level(&plain, 440.0) - expected).abs() < 0.01, "{hz} Hz");
    }
}

/// A recorded bell with as many modes as a voice has, which `variant` detunes.
fn full_table(variant: u32) -> ModeTable {
    let mode = |n: u32| Mode {
        frequency_hz: 200.0 + 37.0 * f64::from(n) + 0.1 * f64::from(variant),
        q: 2000.0,
        level_db: -0.1 * f64::from(n),
        phase_degrees: 50.0 * f64::from(n),
    };
    let model = Model { name: String::new(), prime_hz: 440.0, modes: (0..128).map(mode).collect() };
    ModeTable::from_recorded(&model, 0.001)
}

fn key(key: u8) -> Note {
    Note { channel: Some(0), key: Some(key), id: None }
}

#[test]
fn a_large_chord_of_several_models_is_the_sum_of_its_notes() {
    const FRAMES: usize = 400;
    let tables = [0, 1, 2].map(full_table);
    let strike = |bell: &mut Bell, number: u8| {
        bell.strike(key(number), 0.8, key_hz(number), &tables[usize::from(number) % tables.len()]);
    };
    let mut bell = Bell::new(RATE_HZ, &Settings::default());
    let mut sum = vec![0.0; FRAMES];
    for number in 50..74 {
        strike(&mut bell, number);
        for (sum, sample) in sum.iter_mut().zip(play(&mut bell, FRAMES)) {
            *sum += sample;
        }
        bell.reset(&Settings::default());
    }
    for number in 50..74 {
        strike(&mut bell, number);
    }
    assert!(difference_db(&sum, &play(&mut bell, FRAMES)) < -120.0);
}

#[test]
fn a_ringing_bell_keeps_its_model_through_more_models_than_there_are_voices() {
    let render = |other_models: u32| {
        let mut bell = Bell::new(RATE_HZ, &Settings::default());
        bell.strike(key(60), 0.8, 440.0, &full_table(0));
        for variant in 1..=other_models {
            let mut model = recorded_model();
            model.prime_hz += f64::from(variant);
            // At −75 dB each, all the voices together stay 33 dB below the first.
            bell.strike(key(61), 1e-3, 440.0, &ModeTable::from_recorded(&model, 0.001));
            bell.release(key(61));
        }
        // A bend reads the table again.
        bell.set(&Settings { tune_cents: 50.0, ..Settings::default() });
        play(&mut bell, 500)
    };
    let difference_db = difference_db(&render(0), &render(2 * VOICE_POOL as u32));
    assert!(difference_db < -25.0, "{difference_db}");
}
