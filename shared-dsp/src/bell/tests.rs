use std::f64::consts::{PI, TAU};

use super::*;
use crate::testing::{difference_db, peak, rms, transform, with_block};
use crate::{Complex, db_to_gain, gain_to_db};

/// A mono engine and everything that it has played.
struct Player {
    bell: Bell,
    rate_hz: f64,
    output: Vec<f32>,
}

impl Player {
    fn new(rate_hz: f64, settings: Settings) -> Self {
        Self { bell: Bell::new(rate_hz, &settings), rate_hz, output: Vec::new() }
    }

    fn strike(&mut self, model: Builtin, channel: u8, key: u8, velocity: f64) -> &mut Self {
        let frequency_hz = key_hz(key);
        self.bell.strike(note(channel, key), velocity, frequency_hz, model.mode_table());
        self
    }

    fn play(&mut self, seconds: f64) -> &[f32] {
        let start = self.output.len();
        let mut channels = [vec![0.0; (seconds * self.rate_hz) as usize]];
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
fn the_reference_blow_gives_the_models_levels_at_every_rate() {
    for (rate_hz, key) in [(22_050.0, 57), (48_000.0, 69), (192_000.0, 33), (44_100.0, 88)] {
        let mut player = Player::new(rate_hz, Settings { decay: 4000.0, ..Settings::default() });
        player.strike(Builtin::Belfort, 0, key, 0.8).play(0.02);
        let levels = player.bell.mode_states().zip(Builtin::Belfort.model().modes);
        let offsets_db: Vec<f64> =
            levels.map(|(state, mode)| gain_to_db(state.phasor.norm()) - mode.level_db).collect();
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
            let mut player = Player::new(48_000.0, Settings::default());
            player.strike(model, 0, 69, velocity).play(0.1);
            let moment = |order| {
                player
                    .bell
                    .mode_states()
                    .map(|mode| mode.phasor.norm_sqr() * mode.ratio.powi(order))
                    .sum::<f64>()
            };
            moment(1) / moment(0)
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
            let mut player = Player::new(48_000.0, Settings::default());
            let output = player.strike(model, 0, key, 0.8).play(0.5);
            let level_db = gain_to_db(rms(output));
            assert!((level_db + 32.0).abs() < 2.5, "{model:?} {key}: {level_db}");
        }
        let mut player = Player::new(48_000.0, Settings::default());
        for key in [48, 55, 60, 64, 67] {
            player.strike(model, 0, key, 1.0);
        }
        assert!(peak(player.play(0.5)) < 1.0, "{model:?}");
    }
}

#[test]
fn a_bend_ends_on_the_right_pitch_and_leaves_the_level_alone() {
    let model = Model {
        name: String::new(),
        prime_hz: 500.0,
        modes: vec![Mode { frequency_hz: 500.0, q: 1e4, level_db: 0.0, phase_degrees: 0.0 }],
    };
    let mut player = Player::new(48_000.0, Settings { decay_tracking: 0.0, ..Settings::default() });
    player.bell.strike(note(0, 60), 0.8, 500.0, &ModeTable::from_measured(&model));
    player.play(0.0113);
    let before = amplitude(player.play(0.2), 500.0 / 48_000.0);
    player.bell.bend(0, 1.0);
    player.play(0.2);
    let after = amplitude(player.play(0.2), 500.0 * (1.0 / 6.0_f64).exp2() / 48_000.0);
    assert!((after / before / (-PI * 0.05 * 0.4).exp() - 1.0).abs() < 1e-4);
    let fourth_difference = player.output[1000..]
        .windows(5)
        .map(|x| x[0] - 4.0 * x[1] + 6.0 * x[2] - 4.0 * x[3] + x[4]);
    assert!(peak(&fourth_difference.collect::<Vec<_>>()) < 1e-4 * before, "a pop");
}

#[test]
fn modes_beyond_nyquist_are_silent() {
    let modes = [1000.0, 30_000.0].map(|frequency_hz| Mode {
        frequency_hz,
        q: 1e5,
        level_db: 0.0,
        phase_degrees: 0.0,
    });
    let mut player = Player::new(48_000.0, Settings::default());
    player.bell.strike(
        note(0, 60),
        0.8,
        1000.0,
        &ModeTable::from_measured(&Model {
            name: String::new(),
            prime_hz: 1000.0,
            modes: modes.to_vec(),
        }),
    );
    player.play(0.01);
    let pole = (Complex::new(-0.5e-5, 1.0) * TAU / 48.0).exp();
    let output = player.play(0.1);
    // Two zeros on the audible pole leave only what else sounds.
    let residue = output
        .windows(3)
        .map(|x| x[2] - (2.0 * pole.re) as f32 * x[1] + pole.norm_sqr() as f32 * x[0]);
    assert!(peak(&residue.collect::<Vec<_>>()) < 1e-6 * peak(output));
}

#[test]
fn striking_a_ringing_bell_strikes_that_bell_and_one_release_stops_it() {
    let mut player = Player::new(48_000.0, Settings { damper: 1.0, ..Settings::default() });
    for _ in 0..5 {
        player.strike(Builtin::Church, 0, 60, 0.7).play(0.05);
    }
    assert_eq!(player.bell.notes.len(), 1);
    player.bell.release(note(0, 60));
    player.play(0.4);
    assert_eq!((peak(player.play(0.1)), player.bell.tail_frames()), (0.0, 0));
}

#[test]
fn the_masters_pedal_holds_notes_under_mpe_and_mode_messages_end_them() {
    const MASTER: u8 = 0;
    const MEMBER: u8 = 3;
    let level_after = |act: fn(&mut Bell)| {
        let settings = Settings { damper: 1.0, mpe: true, ..Settings::default() };
        let mut player = Player::new(48_000.0, settings);
        player.strike(Builtin::Bowl, MEMBER, 60, 0.8).play(0.05);
        act(&mut player.bell);
        player.play(0.3);
        peak(player.play(0.1))
    };
    let held = level_after(|_| {});
    assert!(held > 0.01);

    let sustained = level_after(|bell| {
        bell.set_sustain(MASTER, true);
        bell.release_all(MASTER);
    });
    assert_eq!(sustained, held);
    assert_eq!(level_after(|bell| bell.release_all(MEMBER + 2)), held);
    assert_eq!(level_after(|bell| bell.release_all(MASTER)), 0.0);

    let pedal_lifted = level_after(|bell| {
        bell.set_sustain(MASTER, true);
        bell.release_all(MEMBER);
        bell.set_sustain(MASTER, false);
    });
    assert_eq!(pedal_lifted, 0.0);

    let choked = level_after(|bell| {
        bell.set_sustain(MASTER, true);
        bell.choke_all(MASTER);
    });
    assert_eq!(choked, 0.0);
}

#[test]
fn under_mpe_a_wheel_bends_its_own_held_note_only() {
    let mut player = Player::new(
        48_000.0,
        Settings { mpe: true, damper: 0.0, beating: 0.0, ..Settings::default() },
    );
    player.strike(Builtin::Bowl, 1, 69, 0.8).strike(Builtin::Bowl, 2, 60, 0.8).play(0.02);
    player.bell.release(note(1, 69));
    player.bell.bend(1, 0.1);
    player.bell.bend(2, 0.25);
    player.play(0.1);
    let output = player.play(0.5);
    let [kept, bent, old] = [440.0, 523.251, 261.626].map(|hz| amplitude(output, hz / 48_000.0));
    assert!(kept > 0.02 && bent > 0.02 && old < 1e-4);
}

#[test]
fn the_quietest_released_bell_is_stolen_before_any_held_one() {
    let mut player = Player::new(48_000.0, Settings { damper: 0.0, ..Settings::default() });
    for key in 30..30 + MAX_VOICES as u8 {
        let velocity = match key {
            31 => 0.05,
            40 => 0.4,
            _ => 0.9,
        };
        player.strike(Builtin::Church, 0, key, velocity);
    }
    player.play(0.1);
    player.bell.release(note(0, 40));
    player.bell.release(note(0, 50));
    for (key, stolen) in [(100, 40), (101, 50), (102, 31)] {
        player.strike(Builtin::Church, 0, key, 0.9).play(0.2);
        assert!(
            player.bell.notes.len() == MAX_VOICES
                && !player.bell.notes.iter().any(|active| active.matches(note(0, stolen)))
        );
    }
}

#[test]
fn a_low_bell_dies_away_to_exact_silence() {
    let mut player =
        Player::new(22_050.0, Settings { decay_tracking: 1.0, decay: 0.05, ..Settings::default() });
    player.strike(Builtin::Belfort, 0, 21, 1.0).play(0.1);
    let tail_s = player.bell.tail_frames() as f64 / 22_050.0;
    player.play(tail_s - 1.0);
    assert!((1e-8..db_to_gain(-130.0)).contains(&peak(player.play(1.001))));
    assert_eq!(peak(player.play(1.0)), 0.0);
}

#[test]
fn the_sound_is_the_same_at_twice_the_rate() {
    let render = |rate_hz| {
        Player::new(rate_hz, Settings::default())
            .strike(Builtin::Church, 0, 72, 0.5)
            .play(0.3)
            .to_vec()
    };
    let slow = render(48_000.0);
    let fast = render(96_000.0);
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
        let mut player = Player::new(48_000.0, Settings::default());
        player.strike(Builtin::Belfort, 0, 70, 0.9).play(0.1);
        player.bell.bend(0, 0.3);
        player.strike(Builtin::Tubular, 0, 50, 0.5).play(0.2);
        player.output
    };
    crate::simd::assert_same_on_every_level(render);
    assert_eq!(difference_db(&render(), &render()), f64::NEG_INFINITY);
}

/// A bell whose every partial swells, because its two modes start against each other.
fn swelling(partials: u32) -> Model {
    let pair = |n: u32| {
        let frequency_hz = 400.0 * (1.0 + 0.43 * f64::from(n));
        let level_db = -0.4 * f64::from(n);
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

/// The sum of `modes`, straight from their definition.
fn render_ideal(modes: &[Mode], frames: u32, rate_hz: f64) -> Vec<f32> {
    let mode_at = |mode: &Mode, time_s: f64| {
        let envelope =
            db_to_gain(mode.level_db) * (-PI * mode.frequency_hz / mode.q * time_s).exp();
        envelope * (TAU * mode.frequency_hz * time_s + mode.phase_degrees.to_radians()).cos()
    };
    let sum_at = |time_s: f64| modes.iter().map(|mode| mode_at(mode, time_s)).sum::<f64>();
    (0..frames).map(|frame| sum_at(f64::from(frame) / rate_hz) as f32).collect()
}

#[test]
fn a_measured_bell_has_its_levels_and_beats_on_both_sides_and_the_usual_loudness() {
    for partials in [1, 10, 45] {
        let model = swelling(partials);
        let mut channels = [vec![0.0; 24_000], vec![0.0; 24_000]];
        let mut bell = Bell::new(48_000.0, &Settings { width: 1.0, ..Settings::default() });
        bell.strike(note(0, 60), 0.8, 400.0, &ModeTable::from_measured(&model));
        with_block(&mut channels, |block| bell.process(block));
        let mut offsets_db = Vec::new();
        for pair in model.modes.chunks(2).take(10) {
            let ideal = render_ideal(pair, 24_000, 48_000.0);
            let cycles = pair[0].frequency_hz / 48_000.0;
            for channel in &channels {
                for span in [500..6000, 12_000..24_000] {
                    let played = amplitude(&channel[span.clone()], cycles);
                    offsets_db.push(gain_to_db(played / amplitude(&ideal[span], cycles)));
                }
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
    let mut player = Player::new(96_000.0, Settings::default());
    player.bell.strike(note(0, 60), 0.8, 400.0, &ModeTable::from_measured(&swelling(64)));
    player.play(0.01);
    assert_eq!(player.bell.mode_states().filter(|mode| mode.phasor.norm() > 1e-4).count(), 128);
}

#[test]
fn stealing_makes_no_click() {
    let play = |steal: bool| {
        let mut player = Player::new(48_000.0, Settings::default());
        let tone = Mode { frequency_hz: 200.0, q: 1e4, level_db: 0.0, phase_degrees: 0.0 };
        let table = ModeTable::from_measured(&Model {
            name: String::new(),
            prime_hz: 200.0,
            modes: vec![tone],
        });
        for key in 0..MAX_VOICES as u8 {
            player.bell.strike(note(0, key), 0.8, 200.0 + f64::from(key), &table);
        }
        player.play(0.1003);
        if steal {
            // Above Nyquist, so that only the loss of the stolen bell is heard.
            player.bell.strike(note(0, 100), 0.8, 30_000.0, &table);
        }
        player.play(0.1).to_vec()
    };
    let lost: Vec<f32> =
        play(false).iter().zip(play(true)).map(|(all, remaining)| all - remaining).collect();
    // The second difference of a 200 Hz tone is 7e-4 of it, and that of a step is all of it.
    let second_difference: Vec<f32> =
        [&[0.0; 2], &lost[..]].concat().windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]).collect();
    assert!(peak(&lost) > 0.01 && peak(&second_difference) < 2e-3 * peak(&lost));
}
