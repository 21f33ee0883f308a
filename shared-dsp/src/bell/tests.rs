use std::f64::consts::{PI, TAU};

use super::*;
use crate::testing::{difference_db, peak, rms, transform, with_block};
use crate::{Complex, db_to_gain, gain_to_db};

/// A mono engine and everything that it has played.
struct Rig {
    bell: Bell,
    rate_hz: f64,
    output: Vec<f32>,
}

impl Rig {
    fn new(rate_hz: f64, settings: Settings) -> Self {
        Self { bell: Bell::new(rate_hz, &settings), rate_hz, output: Vec::new() }
    }

    fn strike(&mut self, model: Builtin, channel: u8, key: u8, velocity: f64) -> &mut Self {
        let frequency_hz = key_hz(key);
        self.bell.strike(note(channel, key), velocity, frequency_hz, model.casting());
        self
    }

    fn play(&mut self, seconds: f64) -> &[f32] {
        let (start, mut channels) =
            (self.output.len(), [vec![0.0; (seconds * self.rate_hz) as usize]]);
        with_block(&mut channels, |block| self.bell.process(block));
        self.output.extend(&channels[0]);
        &self.output[start..]
    }
}

fn note(channel: u8, key: u8) -> Note {
    Note { channel: Some(channel), key: Some(key), id: None }
}

/// The amplitude of a steady tone in `signal`, under a Hann window.
fn amplitude(signal: &[f32], cycles_per_sample: f64) -> f64 {
    let window = |n: usize| 1.0 - (TAU * n as f64 / signal.len() as f64).cos();
    let windowed: Vec<f64> =
        signal.iter().enumerate().map(|(n, &x)| f64::from(x) * window(n)).collect();
    2.0 * transform(&windowed, cycles_per_sample).norm() / signal.len() as f64
}

#[test]
fn an_ordinary_blow_gives_the_models_levels_at_every_rate() {
    for (rate_hz, key) in [(22_050.0, 57), (48_000.0, 69), (192_000.0, 33), (44_100.0, 88)] {
        let mut rig = Rig::new(rate_hz, Settings { decay: 4000.0, ..Settings::default() });
        rig.strike(Builtin::Belfort, 0, key, 0.8).play(0.02);
        let levels = rig.bell.mode_states().zip(Builtin::Belfort.model().modes);
        let offsets_db: Vec<f64> = levels
            .map(|(ringing, mode)| gain_to_db(ringing.phasor.norm()) - mode.level_db)
            .collect();
        assert!(
            offsets_db.iter().all(|offset_db| (offset_db - offsets_db[0]).abs() < 0.3),
            "{offsets_db:?}"
        );
    }
}

#[test]
fn a_hard_blow_is_brighter_than_a_soft_one() {
    for model in Builtin::ALL {
        let centroid = |velocity| {
            let mut rig = Rig::new(48_000.0, Settings::default());
            rig.strike(model, 0, 69, velocity).play(0.1);
            let weigh = |power| {
                rig.bell
                    .mode_states()
                    .map(|mode| mode.phasor.norm_sqr() * mode.ratio.powi(power))
                    .sum::<f64>()
            };
            weigh(1) / weigh(0)
        };
        assert!(
            centroid(1.0) > 1.1 * centroid(0.3),
            "{model:?}: {}",
            centroid(1.0) / centroid(0.3)
        );
    }
}

#[test]
fn loudness_is_even_across_keys_and_models_with_room_for_chords() {
    for model in Builtin::ALL {
        for key in [21, 36, 60, 84, 108] {
            let level_db = gain_to_db(rms(Rig::new(48_000.0, Settings::default())
                .strike(model, 0, key, 0.8)
                .play(0.5)));
            assert!((level_db + 32.0).abs() < 2.5, "{model:?} {key}: {level_db}");
        }
        let mut rig = Rig::new(48_000.0, Settings::default());
        for key in [48, 55, 60, 64, 67] {
            rig.strike(model, 0, key, 1.0);
        }
        assert!(peak(rig.play(0.5)) < 1.0, "{model:?}");
    }
}

#[test]
fn a_glide_ends_on_the_right_pitch_and_leaves_the_level_alone() {
    let model = Model {
        name: String::new(),
        prime_hz: 500.0,
        modes: vec![Mode { frequency_hz: 500.0, q: 1e4, level_db: 0.0, phase_degrees: 0.0 }],
    };
    let mut rig = Rig::new(48_000.0, Settings { decay_tracking: 0.0, ..Settings::default() });
    rig.bell.strike(note(0, 60), 0.8, 500.0, &ModeTable::from_measured(&model));
    rig.play(0.0113);
    let before = amplitude(rig.play(0.2), 500.0 / 48_000.0);
    rig.bell.bend(0, 1.0);
    rig.play(0.2);
    let after = amplitude(rig.play(0.2), 500.0 * (1.0 / 6.0_f64).exp2() / 48_000.0);
    assert!((after / before / (-PI * 0.05 * 0.4).exp() - 1.0).abs() < 1e-4);
    let bend =
        rig.output[1000..].windows(5).map(|x| x[0] - 4.0 * x[1] + 6.0 * x[2] - 4.0 * x[3] + x[4]);
    assert!(peak(&bend.collect::<Vec<_>>()) < 1e-4 * before, "a pop");
}

#[test]
fn modes_beyond_nyquist_are_silent() {
    let modes = [1000.0, 30_000.0].map(|frequency_hz| Mode {
        frequency_hz,
        q: 1e5,
        level_db: 0.0,
        phase_degrees: 0.0,
    });
    let mut rig = Rig::new(48_000.0, Settings::default());
    rig.bell.strike(
        note(0, 60),
        0.8,
        1000.0,
        &ModeTable::from_measured(&Model {
            name: String::new(),
            prime_hz: 1000.0,
            modes: modes.to_vec(),
        }),
    );
    rig.play(0.01);
    let pole = (Complex::new(-0.5e-5, 1.0) * TAU / 48.0).exp();
    let output = rig.play(0.1);
    let residue = output
        .windows(3)
        .map(|x| x[2] - (2.0 * pole.re) as f32 * x[1] + pole.norm_sqr() as f32 * x[0]);
    assert!(peak(&residue.collect::<Vec<_>>()) < 1e-6 * peak(output));
}

#[test]
fn striking_a_ringing_bell_strikes_that_bell_and_one_release_stops_it() {
    let mut rig = Rig::new(48_000.0, Settings { damper: 1.0, ..Settings::default() });
    for _ in 0..5 {
        rig.strike(Builtin::Church, 0, 60, 0.7).play(0.05);
    }
    assert_eq!(rig.bell.keys.len(), 1);
    rig.bell.release(note(0, 60));
    rig.play(0.4);
    assert_eq!((peak(rig.play(0.1)), rig.bell.tail_frames()), (0.0, 0));
}

#[test]
fn the_masters_pedal_holds_notes_under_mpe_and_mode_messages_end_them() {
    let level_after = |messages: &[[u8; 3]]| {
        let mut rig =
            Rig::new(48_000.0, Settings { damper: 1.0, mpe: true, ..Settings::default() });
        rig.strike(Builtin::Bowl, 3, 60, 0.8).play(0.05);
        messages
            .iter()
            .for_each(|&[channel, controller, value]| rig.bell.control(channel, controller, value));
        rig.play(0.3);
        peak(rig.play(0.1))
    };
    let held = level_after(&[]);
    assert!(
        held > 0.01
            && level_after(&[[0, 64, 127], [0, 123, 0]]) == held
            && level_after(&[[5, 123, 0]]) == held
    );
    assert_eq!(level_after(&[[0, 123, 0]]), 0.0);
    assert_eq!(level_after(&[[0, 64, 127], [3, 123, 0], [0, 64, 0]]), 0.0);
    assert_eq!(level_after(&[[0, 64, 127], [0, 120, 0]]), 0.0);
}

#[test]
fn under_mpe_a_wheel_bends_its_own_held_note_only() {
    let mut rig = Rig::new(
        48_000.0,
        Settings { mpe: true, damper: 0.0, beating: 0.0, ..Settings::default() },
    );
    rig.strike(Builtin::Bowl, 1, 69, 0.8).strike(Builtin::Bowl, 2, 60, 0.8).play(0.02);
    rig.bell.release(note(1, 69));
    rig.bell.bend(1, 0.1);
    rig.bell.bend(2, 0.25);
    rig.play(0.1);
    let output = rig.play(0.5);
    let [kept, bent, old] = [440.0, 523.251, 261.626].map(|hz| amplitude(output, hz / 48_000.0));
    assert!(kept > 0.02 && bent > 0.02 && old < 1e-4);
}

#[test]
fn the_quietest_released_bell_is_stolen_before_any_held_one() {
    let mut rig = Rig::new(48_000.0, Settings { damper: 0.0, ..Settings::default() });
    for key in 30..30 + MAX_VOICES as u8 {
        rig.strike(
            Builtin::Church,
            0,
            key,
            [(31, 0.05), (40, 0.4)].iter().find(|soft| soft.0 == key).map_or(0.9, |soft| soft.1),
        );
    }
    rig.play(0.1);
    [40, 50].into_iter().for_each(|key| rig.bell.release(note(0, key)));
    for (key, stolen) in [(100, 40), (101, 50), (102, 31)] {
        rig.strike(Builtin::Church, 0, key, 0.9).play(0.2);
        assert!(
            rig.bell.keys.len() == MAX_VOICES
                && !rig.bell.keys.iter().any(|key| key.is_named_by(note(0, stolen)))
        );
    }
}

#[test]
fn a_low_bell_dies_away_to_exact_silence() {
    let mut rig =
        Rig::new(22_050.0, Settings { decay_tracking: 1.0, decay: 0.05, ..Settings::default() });
    rig.strike(Builtin::Belfort, 0, 21, 1.0).play(0.1);
    let tail_s = rig.bell.tail_frames() as f64 / 22_050.0;
    rig.play(tail_s - 1.0);
    assert!((1e-8..db_to_gain(-130.0)).contains(&peak(rig.play(1.001))));
    assert_eq!(peak(rig.play(1.0)), 0.0);
}

#[test]
fn the_sound_is_the_same_at_twice_the_rate() {
    let render = |rate_hz| {
        Rig::new(rate_hz, Settings::default())
            .strike(Builtin::Church, 0, 72, 0.5)
            .play(0.3)
            .to_vec()
    };
    let (slow, fast) = (render(48_000.0), render(96_000.0));
    for ratio in [0.497, 1.194, 2.986, 5.381] {
        let hz = 523.251 * ratio;
        assert!(
            gain_to_db(amplitude(&slow, hz / 48_000.0) / amplitude(&fast, hz / 96_000.0)).abs()
                < 0.15
        );
    }
}

#[test]
fn every_instruction_set_agrees() {
    let render = || {
        let mut rig = Rig::new(48_000.0, Settings::default());
        rig.strike(Builtin::Belfort, 0, 70, 0.9).play(0.1);
        rig.bell.bend(0, 0.3);
        rig.strike(Builtin::Tubular, 0, 50, 0.5).play(0.2);
        rig.output
    };
    crate::simd::assert_same_on_every_level(render);
    assert_eq!(difference_db(&render(), &render()), f64::NEG_INFINITY);
}

/// A bell whose every partial swells, because its two modes start against each other.
fn swelling(partials: u32) -> Model {
    let pair = |n: u32| {
        let (frequency_hz, level_db) = (400.0 * (1.0 + 0.43 * f64::from(n)), -0.4 * f64::from(n));
        let mode = |offset_hz, phase_degrees| Mode {
            frequency_hz: frequency_hz + offset_hz,
            q: 2.0 * frequency_hz,
            level_db,
            phase_degrees,
        };
        [mode(0.0, 20.0), mode(0.5, -150.0)]
    };
    Model { name: String::new(), prime_hz: 400.0, modes: (0..partials).flat_map(pair).collect() }
}

#[test]
fn a_measured_bell_has_its_levels_and_beats_on_both_sides_and_the_usual_loudness() {
    for partials in [1, 10, 45] {
        let (model, mut channels) = (swelling(partials), [vec![0.0; 24_000], vec![0.0; 24_000]]);
        let mut bell = Bell::new(48_000.0, &Settings { width: 1.0, ..Settings::default() });
        bell.strike(note(0, 60), 0.8, 400.0, &ModeTable::from_measured(&model));
        with_block(&mut channels, |block| bell.process(block));
        let ideal = |pair: &[Mode]| -> Vec<f32> {
            let one = |mode: &Mode, t: f64| {
                db_to_gain(mode.level_db)
                    * (-PI * mode.frequency_hz / mode.q * t).exp()
                    * (TAU * mode.frequency_hz * t + mode.phase_degrees.to_radians()).cos()
            };
            (0..24_000)
                .map(|n| {
                    pair.iter().map(|mode| one(mode, f64::from(n) / 48_000.0)).sum::<f64>() as f32
                })
                .collect()
        };
        let mut offsets_db = Vec::new();
        for pair in model.modes.chunks(2).take(10) {
            let (ideal, cycles) = (ideal(pair), pair[0].frequency_hz / 48_000.0);
            for (channel, span) in channels
                .iter()
                .flat_map(|channel| [(channel, 500..6000), (channel, 12_000..24_000)])
            {
                offsets_db.push(gain_to_db(
                    amplitude(&channel[span.clone()], cycles) / amplitude(&ideal[span], cycles),
                ));
            }
        }
        assert!(
            offsets_db.iter().all(|offset_db| (offset_db - offsets_db[0]).abs() < 0.5),
            "{offsets_db:?}"
        );
        assert!((gain_to_db(rms(&channels.concat())) + 32.0).abs() < 2.5);
        assert!(difference_db(&channels[0], &channels[1]) > -3.0);
    }
}

#[test]
fn all_128_modes_of_a_full_model_ring() {
    let mut rig = Rig::new(96_000.0, Settings::default());
    rig.bell.strike(note(0, 60), 0.8, 400.0, &ModeTable::from_measured(&swelling(64)));
    rig.play(0.01);
    assert_eq!(rig.bell.mode_states().filter(|mode| mode.phasor.norm() > 1e-4).count(), 128);
}

#[test]
fn stealing_makes_no_click() {
    let play = |steal: bool| {
        let mut rig = Rig::new(48_000.0, Settings::default());
        let tone = Mode { frequency_hz: 200.0, q: 1e4, level_db: 0.0, phase_degrees: 0.0 };
        let casting = ModeTable::from_measured(&Model {
            name: String::new(),
            prime_hz: 200.0,
            modes: vec![tone],
        });
        for key in 0..MAX_VOICES as u8 {
            rig.bell.strike(note(0, key), 0.8, 200.0 + f64::from(key), &casting);
        }
        rig.play(0.1003);
        if steal {
            // Above Nyquist, so that only the loss of the stolen bell is heard.
            rig.bell.strike(note(0, 100), 0.8, 30_000.0, &casting);
        }
        rig.play(0.1).to_vec()
    };
    let lost: Vec<f32> = play(false).iter().zip(play(true)).map(|(all, rest)| all - rest).collect();
    // The second difference of a 200 Hz tone is 7e-4 of it, and that of a step is all of it.
    let bends: Vec<f32> =
        [&[0.0; 2], &lost[..]].concat().windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]).collect();
    assert!(peak(&lost) > 0.01 && peak(&bends) < 2e-3 * peak(&lost));
}
