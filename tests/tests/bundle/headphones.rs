//! Field on headphones, with the built-in head and with a measured one.

use std::f64::consts::TAU;

use tierce_tests::host::{Action, Plugin};
use tierce_tests::signal::{
    Complex, RATE_HZ, SINE_AMPLITUDE, db, difference_db, excerpt, impulse, noise, peak, sine,
    transform, treble_peak,
};

use crate::support::bounds::{CLICK_DB, SAME_SOUND_DB, SOUND_M_PER_S};
use crate::support::command::{folder_with_input, render, tierce, write_in};
use crate::support::hall::{MIDDLE_HZ, TREBLE_HZ, source_at};
use crate::support::heads::{band_db, heads, kemar};
use crate::support::process::stderr_of;
use crate::support::state::{set_state_text, state_text};

fn on_headphones(head: &str, settings: &str, sample_rate_hz: f64) -> Plugin {
    let mut plugin = Plugin::new("field", &format!("Output=Headphones;Doppler=Off;{settings}"));
    set_state_text(&mut plugin, "head", head);
    plugin.activate(sample_rate_hz)
}

/// The impulse responses of the left and the right ear.
fn ears(head: &str, settings: &str) -> Vec<Vec<f32>> {
    on_headphones(head, settings, RATE_HZ).render(&impulse(6000), &[])[..2].to_vec()
}

#[test]
fn a_source_on_the_left_is_earlier_and_brighter_there_at_every_rate() {
    for head in heads() {
        for rate_hz in [22_050.0, 48_000.0, 192_000.0] {
            let mut plugin = on_headphones(head, "Source 1 X=-3;Source 1 Y=0", rate_hz);
            let output = plugin.render(&impulse(rate_hz as usize / 8), &[]);
            let ratio =
                transform(&output[0], 300.0 / rate_hz) / transform(&output[1], 300.0 / rate_hz);
            let lead_ms = 1e3 * ratio.arg() / (TAU * 300.0);
            assert!((0.4..1.0).contains(&lead_ms), "{head} {rate_hz}: {lead_ms} ms");
            let [left_db, right_db] =
                [0, 1].map(|ear| band_db(&output[ear..=ear], [3000.0, 10_000.0], rate_hz));
            assert!(left_db > right_db + 8.0, "{head} {rate_hz}: {left_db} and {right_db} dB");
            assert_eq!(peak(&output[2..].concat()), 0.0);
        }
    }
}

#[test]
fn loudness_stays_even_as_a_source_circles_and_the_back_is_duller() {
    const WHOLE_BAND_HZ: [f64; 2] = [100.0, 12_000.0];
    const HIGH_BAND_HZ: [f64; 2] = [3000.0, 12_000.0];
    for head in heads() {
        let mut plugin = on_headphones(head, "Rolloff=0", RATE_HZ);
        let mut level_db = |degrees: i32, band_hz| {
            let turn = plugin.typed("Rotation", &degrees.to_string());
            plugin.reset();
            let output = plugin.render(&impulse(6000), &[(0, turn)]);
            band_db(&output[..2], band_hz, RATE_HZ)
        };
        let around: Vec<f64> =
            (-180..180).step_by(11).map(|degrees| level_db(degrees, WHOLE_BAND_HZ)).collect();
        assert!(around.iter().all(|level_db| level_db.abs() < 2.0), "{head}: {around:.1?}");
        assert!(level_db(0, HIGH_BAND_HZ) > level_db(180, HIGH_BAND_HZ) + 0.5, "{head}");
    }
}

#[test]
fn the_treble_is_within_4_db_of_the_bass_for_a_source_anywhere_inside_the_array() {
    let mut tilts_db = Vec::new();
    for head in heads() {
        for distance_m in [0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.8, 1.5] {
            for degrees in [0.0_f64, 45.0, 90.0, 180.0] {
                let position_m = Complex::from_polar(distance_m, (90.0 + degrees).to_radians());
                let ears = ears(head, &source_at(position_m));
                let tilt_db =
                    band_db(&ears, TREBLE_HZ, RATE_HZ) - band_db(&ears, MIDDLE_HZ, RATE_HZ);
                // There the focus is on an ear, which is bright as a real source would be.
                let bound_db = if (distance_m, degrees) == (0.1, 90.0) { 6.0 } else { 4.0 };
                if tilt_db.abs() > bound_db {
                    tilts_db.push(format!("{distance_m} m, {degrees}°, {head}: {tilt_db:.1} dB"));
                }
            }
        }
    }
    assert!(tilts_db.is_empty(), "{tilts_db:#.1?}");
}

#[test]
fn nine_tenths_of_a_turn_of_the_head_are_heard_within_30_ms() {
    const TONE_HZ: f64 = 500.0;
    const TURN_FRAME: usize = 9600;
    /// Two periods.
    const WINDOW_FRAMES: usize = 192;
    let mut plugin = on_headphones("", "", RATE_HZ);
    let turn = plugin.typed("Listener Facing", "10");
    let output = plugin.render(&sine(24_000, TONE_HZ / RATE_HZ), &[(TURN_FRAME, turn)]);
    let phase_between_ears = |after_ms: usize| {
        let end = TURN_FRAME + 48 * after_ms;
        let [left, right] =
            [0, 1].map(|ear| transform(&output[ear][end - WINDOW_FRAMES..end], TONE_HZ / RATE_HZ));
        (left / right).arg()
    };
    assert!(phase_between_ears(0).abs() < 1e-3 && phase_between_ears(200).abs() > 0.1);
    assert!(phase_between_ears(30) / phase_between_ears(200) > 0.9);
}

#[test]
fn turning_the_listener_is_turning_the_sources_back() {
    let turned = ears("", "Listener Facing=45");
    assert!(difference_db(&turned, &ears("", "Rotation=-45")) < -80.0);
}

#[test]
fn a_listener_hears_a_speaker_by_its_distance() {
    // One speaker stands at (0, 1.5), and the listener steps back to twice as far.
    let [near, far] = ["0", "-1.5"].map(|y| ears("", &format!("Speakers=1;Listener Y={y}")));
    for hz in [200.0, 5000.0] {
        let ratio = transform(&far[0], hz / RATE_HZ) / transform(&near[0], hz / RATE_HZ);
        let expected = 0.5 * Complex::cis(-TAU * hz * 1.5 / SOUND_M_PER_S);
        assert!((ratio - expected).norm() < 1e-3);
    }
}

#[test]
fn headphones_play_the_whole_array_whatever_slice_is_wired() {
    let settings = "Speakers=48;Source 1 Y=-3";
    let mut plugin =
        Plugin::playing("field", &format!("Doppler=Off;{settings};First Speaker=40"), RATE_HZ);
    let switch = plugin.typed("Output", "Headphones");
    let input = noise(24_000, 1);
    let switched = plugin.render(&input, &[(4000, switch)]);
    let always = on_headphones("", settings, RATE_HZ).render(&input, &[]);
    let error_db = difference_db(&excerpt(&always, 16_000..), &excerpt(&switched, 16_000..));
    assert!(error_db < SAME_SOUND_DB);
}

#[test]
fn a_walk_through_the_speakers_and_jumps_neither_click_nor_depend_on_the_blocks() {
    for head in heads() {
        let play = |block_frames| {
            let mut plugin = on_headphones(head, "", RATE_HZ);
            let [y, facing] = ["Listener Y", "Listener Facing"].map(|name| plugin.id(name));
            // The values are normalized. The walk goes forward from the centre.
            let mut actions = Vec::new();
            for step in 0..90 {
                actions.push((5000 + 500 * step, Action::Set(y, 0.5 + 0.0015 * step as f64)));
            }
            let jumps = [(y, 0.0), (facing, 0.65), (facing, 0.0), (y, 0.52), (y, 0.565)];
            for (index, (id, value)) in jumps.into_iter().enumerate() {
                actions.push((55_001 + 4001 * index, Action::Set(id, value)));
            }
            plugin.block_frames = block_frames;
            plugin.render(&sine(84_000, 200.0 / RATE_HZ), &actions)
        };
        let output = play(512);
        let treble = treble_peak(&output[0][4000..]).max(treble_peak(&output[1][4000..]));
        let click_db = db(treble / SINE_AMPLITUDE);
        assert!(click_db < CLICK_DB, "{head}: {click_db}");
        assert!(difference_db(&output, &play(37)) < SAME_SOUND_DB, "{head}");
    }
}

#[test]
fn a_missing_file_leaves_the_default_playing_and_stays_in_the_state() {
    let settings = "Output=Headphones;Room=50";
    let input = noise(9000, 1);
    let expected = Plugin::playing("field", settings, RATE_HZ).render(&input, &[]);
    for key in ["head", "reverb", "correction"] {
        let mut plugin = Plugin::new("field", settings);
        set_state_text(&mut plugin, key, "/no such folder/é.dat");
        let mut plugin = plugin.activate(RATE_HZ);
        assert!(plugin.render(&input, &[]) == expected);
        assert_eq!(state_text(&mut plugin, key), "/no such folder/é.dat");
    }
}

#[test]
fn the_command_plays_a_sofa_file_and_refuses_a_damaged_one() {
    let Some(head) = kemar() else { return };
    /// The first trials cut the file short, and the others flip six of its bytes.
    const CUTS: usize = 4;
    /// The file's structure lies in these, and packed samples follow.
    const STRUCTURE_BYTES: f32 = 40_000.0;
    let folder = folder_with_input();
    let bytes = std::fs::read(head).unwrap();
    let [model, measured] = ["", &format!("|--head|{head}")]
        .map(|option| render(&folder, &format!("field|in.wav|--set|Output=Headphones{option}")));
    assert!(measured.len() == 2);
    assert!(difference_db(&model, &measured) > -20.0);
    for (trial, draws) in noise(60 * 6, 5).chunks(6).enumerate() {
        let is_cut = trial < CUTS;
        let mut damaged = bytes.clone();
        if is_cut {
            damaged.truncate(bytes.len() * trial / CUTS);
        } else {
            for draw in draws {
                damaged[((draw + 0.5) * STRUCTURE_BYTES) as usize] ^= 0xff;
            }
        }
        write_in(&folder, "bad.sofa", damaged);
        let outcome =
            tierce(folder.path(), "render|field|in.wav|--head|bad.sofa|--seconds|0|-o|out.wav");
        let refused =
            outcome.status.code() == Some(1) && stderr_of(&outcome).contains("bad.sofa: ");
        assert!(refused || (!is_cut && outcome.status.success()), "{trial}: {outcome:?}");
    }
}

/// Each holds a head whose near ear is about 11 dB louder than its far one.
#[test]
fn a_sofa_file_is_read_however_it_is_packed_and_wherever_its_listener_looks() {
    let Some(data) = tierce_tests::provided("TIERCE_TEST_DATA") else { return };
    let folder = folder_with_input();
    for name in ["72-chunks", "deflate-no-shuffle", "listener-view-y"] {
        let head = data.join(format!("faults/{name}.sofa"));
        let on_the_left = "--set|Output=Headphones|--set|Source 1 X=-3|--set|Source 1 Y=0";
        let ears =
            render(&folder, &format!("field|in.wav|{on_the_left}|--head|{}", head.display()));
        let [left, right] = [0, 1].map(|ear| ears[ear].iter().map(|x| x * x).sum::<f32>());
        let difference_db = 10.0 * (left / right).log10();
        assert!((difference_db - 10.8).abs() < 1.0, "{name}: {difference_db}");
    }
}
