use std::f64::consts::PI;

use super::*;
use crate::bell::{Builtin, Instrument, InstrumentBell, Mode, Model, Voicing};
use crate::gain_to_db;
use crate::testing::{impulse, noise, peak, rms, sine, transform, with_block};

const RATE_HZ: f64 = 48_000.0;

fn one_mode(q: f64) -> InstrumentTable {
    let mode = Mode { frequency_hz: 440.0, q, level_db: 0.0, phase_degrees: 0.0 };
    let model = Model { name: String::new(), prime_hz: 440.0, modes: vec![mode] };
    InstrumentTable::new(&Instrument::new(InstrumentBell::new(model), Voicing::Measured))
}

fn play(instrument: &InstrumentTable, pitches_hz: &[f64], input: Vec<f32>) -> Vec<f32> {
    let mut resonator = Resonator::new(RATE_HZ, &Settings::default());
    resonator.set_pitches((0..).zip(pitches_hz).map(|(key, &hz)| Pitch::new(Some(key), hz)));
    let mut channels = [input];
    with_block(&mut channels, |block| resonator.process(block, instrument));
    let [output] = channels;
    output
}

#[test]
fn a_click_rings_at_the_pitch_and_decays_as_the_mode_does() {
    let output = play(&one_mode(1000.0), &[440.0], impulse(4 * 48_000));
    let level = |start: usize, hz: f64| transform(&output[start..][..24_000], hz / RATE_HZ).norm();
    assert!(level(96_000, 440.0) > level(96_000, 439.5).max(level(96_000, 440.5)));
    // exp(−π·f·t/Q) over one second, with the exciter's 0.05 nepers.
    let expected_db = gain_to_db((PI * 440.0 / 1000.0 + 0.05).exp());
    let fall_db = gain_to_db(level(96_000, 440.0) / level(144_000, 440.0));
    assert!((fall_db - expected_db).abs() < 0.1, "{fall_db} dB for {expected_db}");
}

#[test]
fn a_tone_on_a_mode_stays_within_twice_its_peak_and_settles_at_its_level() {
    for q in [30.0, 1000.0, 1e9] {
        // A tone beside the mode comes first, which leaves the gain at its highest.
        let input = [sine(48_000, 300.0 / RATE_HZ), sine(4 * 48_000, 440.0 / RATE_HZ)].concat();
        let output = play(&one_mode(q), &[440.0], input.clone());
        assert!(peak(&output) <= 2.0, "Q {q}");
        let error_db = gain_to_db(rms(&output[192_000..]) / rms(&input));
        assert!(error_db < 1.0 && (q > 1e6 || error_db > -1.0), "Q {q}: {error_db} dB");
    }
}

#[test]
fn noise_keeps_its_level_on_one_pitch_and_on_a_chord() {
    let church = InstrumentBell::new(Builtin::Church.model());
    let instrument = InstrumentTable::new(&Instrument::new(church, Voicing::Designed));
    for pitches_hz in [&[880.0][..], &[440.0, 554.0, 659.0, 880.0]] {
        let input = noise(4 * 48_000, 1);
        let output = play(&instrument, pitches_hz, input.clone());
        let error_db = gain_to_db(rms(&output[96_000..]) / rms(&input));
        assert!(error_db.abs() < 2.0, "{pitches_hz:?}: {error_db} dB");
    }
}

#[test]
fn it_falls_to_exact_silence_within_its_tail() {
    let instrument = one_mode(100.0);
    let mut resonator = Resonator::new(RATE_HZ, &Settings::default());
    resonator.set_pitches([Pitch::new(None, 440.0)]);
    with_block(&mut [noise(5000, 2)], |block| resonator.process(block, &instrument));
    let mut tail = [vec![0.0; resonator.tail_frames()]];
    with_block(&mut tail, |block| resonator.process(block, &instrument));
    assert!(peak(&tail[0]) > 0.1);
    assert_eq!(resonator.tail_frames(), 0);
}
