//! Field's room, and its speakers' corrections.

use std::f64::consts::TAU;

use tierce_tests::host::Plugin;
use tierce_tests::signal::{
    Complex, RATE_HZ, SINE_AMPLITUDE, db, difference_db, energy, impulse, peak, power_db, sine,
    transform, treble_peak,
};
use tierce_tests::wav::write_wav;

use crate::support::bounds::{CLICK_DB, SAME_SOUND_DB, SOUND_M_PER_S};
use crate::support::command::{folder_with_input, render, tierce, write_in};
use crate::support::process::{stderr_of, stdout_of};

/// `a` less `b`, which counts as silent after its end.
fn minus(a: &[Vec<f32>], b: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let mut difference = a.to_vec();
    for (channel, subtracted) in difference.iter_mut().zip(b) {
        for (sample, subtracted) in channel.iter_mut().zip(subtracted) {
            *sample -= subtracted;
        }
    }
    difference
}

/// What the room adds to each speaker's impulse response.
fn wet(settings: &str, frames: usize) -> Vec<Vec<f32>> {
    let play = |more| {
        Plugin::playing("field", &format!("{settings}{more}"), RATE_HZ)
            .render(&impulse(frames), &[])
    };
    minus(&play(""), &play(";Room=0"))
}

#[test]
fn the_room_comes_from_all_around_as_loud_as_the_source_and_lasts_a_second_and_a_half() {
    let speakers = wet("Room=100;Room Damping=0", 96_000);
    let mean = energy(&speakers.concat()) / 24.0;
    assert!(speakers.iter().all(|speaker| power_db(energy(speaker) / mean).abs() < 1.5));
    let centre: Vec<f32> =
        (0..96_000).map(|n| speakers.iter().map(|speaker| speaker[n]).sum()).collect();
    assert!(power_db(energy(&centre)).abs() < 2.5, "{}", energy(&centre));
    for (speakers, tolerance) in [(speakers, 0.03), (wet("Room=100", 96_000), 0.1)] {
        let fall_db = power_db(energy(&speakers[5][12_000..]) / energy(&speakers[5][36_000..]));
        // The time to fall by 60 dB, from the fall in half a second.
        let decay_s = 30.0 / fall_db;
        assert!((decay_s / 1.5 - 1.0).abs() < tolerance, "{fall_db} dB in half a second");
    }
}

#[test]
fn each_source_has_its_own_send() {
    let with_sends = |first: u8, second: u8| {
        let sends = format!("Source 1 Send={first};Source 2 Send={second}");
        wet(&format!("Room=80;Input=Separate;Sources=2;{sends}"), 12_000)
    };
    assert_eq!(peak(&with_sends(0, 0).concat()), 0.0);
    assert!(difference_db(&with_sends(100, 0), &with_sends(25, 75)) < -80.0);
}

#[test]
fn the_room_never_answers_before_a_far_source_arrives() {
    let speakers = wet("Room=100;Source 1 Y=10;Scale=5", 12_000);
    let flight_frames = (50.0 / SOUND_M_PER_S * RATE_HZ) as usize;
    for speaker in &speakers {
        assert_eq!(peak(&speaker[..flight_frames]), 0.0);
        assert!(peak(speaker) > 1e-4);
    }
}

#[test]
fn the_rooms_controls_do_not_click_in_a_ringing_room() {
    for (name, from, to) in [
        ("Room Size", "5", "50"),
        ("Room Decay", "20", "0.3"),
        ("Room Damping", "0", "100"),
        ("Source 1 Send", "100", "0"),
    ] {
        let mut plugin = Plugin::playing("field", &format!("Room=100;{name}={from}"), RATE_HZ);
        let actions = [(24_011, plugin.typed(name, to)), (36_100, plugin.typed(name, from))];
        let fade = |n: usize| (0.25 * TAU * (n as f64 / 4800.0).min(1.0)).sin().powi(4) as f32;
        let tone: Vec<f32> =
            sine(48_000, 200.0 / RATE_HZ).iter().enumerate().map(|(n, x)| x * fade(n)).collect();
        let speakers = plugin.render(&tone, &actions);
        let treble =
            speakers.iter().step_by(5).map(|speaker| treble_peak(speaker)).fold(0.0, f64::max);
        let click_db = db(treble / SINE_AMPLITUDE);
        assert!(click_db < CLICK_DB, "{name}: {click_db} dB");
    }
}

#[test]
fn each_channel_of_a_measured_room_is_a_plane_wave_with_no_added_latency() {
    let folder = folder_with_input();
    // Of four channels the second is on the left.
    write_wav(
        &folder.path().join("room.wav"),
        48_000,
        &[vec![0.0; 9000], impulse(9000), vec![0.0; 9000], vec![0.0; 9000]],
    );
    let play = |options: &str| {
        render(&folder, &format!("field|in.wav|--seconds|0.4|--set|Doppler=Off{options}"))
    };
    let wet = minus(&play("|--reverb|room.wav|--set|Room=100"), &play(""));
    assert!(
        difference_db(&play("|--set|Source 1 Type=Plane|--set|Rotation=90"), &wet) < SAME_SOUND_DB
    );

    write_wav(&folder.path().join("room.wav"), 48_000, &vec![impulse(10); 17]);
    let outcome = tierce(folder.path(), "render|field|in.wav|--reverb|room.wav|-o|out.wav");
    assert!(stderr_of(&outcome).contains("room.wav: it has 17 channels, and the limit is 16"));
}

#[test]
fn a_layout_names_a_correction_for_all_speakers_or_for_each() {
    let folder = folder_with_input();
    let write = |name: &str, text: &str| write_in(&folder, name, text);
    std::fs::create_dir(folder.path().join("hall")).unwrap();
    write("hall/all.toml", "pivot = 500\nnumerator = [0.5]\ndenominator = [1]");
    write("hall/own, odd.toml", "pivot = 500\nnumerator = [1, 0.5]\ndenominator = [1, -0.25]");
    write("hall/plain.csv", "x,y\n-1,2\n0,2\n1,2");
    write(
        "hall/named.csv",
        "Correction: all.toml,,\nx,y,correction\n-1,2\n0,2,\"own, odd.toml\"\n1,2,",
    );
    write("again.csv", &stdout_of(&tierce(folder.path(), "layout|hall/named.csv")));
    let play =
        |layout: &str| render(&folder, &format!("field|in.wav|--seconds|0.5|--layout|{layout}"));
    let plain = play("hall/plain.csv");
    let named = play("hall/named.csv");
    let gain = |speaker: usize| {
        transform(&named[speaker], 500.0 / RATE_HZ) / transform(&plain[speaker], 500.0 / RATE_HZ)
    };
    // At the pivot the all-pass is −j.
    let common = Complex::from(0.5);
    let individual = Complex::new(1.0, -0.5) / Complex::new(1.0, 0.25);
    for (speaker, expected) in [common, individual, common].into_iter().enumerate() {
        assert!((gain(speaker) / expected - 1.0).norm() < 0.03, "speaker {speaker}");
    }
    assert!(play("again.csv") == named);

    std::fs::remove_file(folder.path().join("hall/all.toml")).unwrap();
    let outcome = tierce(folder.path(), "render|field|in.wav|--layout|hall/named.csv|-o|out.wav");
    assert!(!outcome.status.success());
    assert!(stderr_of(&outcome).contains("all.toml"));
}

#[test]
fn the_command_designs_a_correction_that_flattens_a_speaker_in_the_plugin() {
    // A resonance of 7 dB at 120 Hz, in closed form.
    let ringing = |n: usize| {
        0.004 * (-0.0016 * n as f32).exp() * (TAU * 120.0 * n as f64 / RATE_HZ).cos() as f32
    };
    let speaker: Vec<f32> =
        impulse(12_000).iter().enumerate().map(|(n, click)| click + ringing(n)).collect();
    let folder = folder_with_input();
    write_wav(&folder.path().join("speaker.wav"), 48_000, &[[vec![0.0; 2000], speaker].concat()]);
    let outcome = tierce(folder.path(), "correct|speaker.wav|-o|eq.toml|--length|16|--plot|eq.png");
    let table = stdout_of(&outcome);
    // The bass's error in each row: uncorrected, with a plain FIR filter, and with the warped filters.
    let bass_db: Vec<f64> =
        table.lines().skip(1).map(|row| row.split(',').nth(1).unwrap().parse().unwrap()).collect();
    assert!(bass_db[2..].iter().all(|warped_db| *warped_db < 0.6 * bass_db[1]), "{table}");
    assert!(image::open(folder.path().join("eq.png")).is_ok());

    let spread_db = |option: &str| {
        let output =
            render(&folder, &format!("field|speaker.wav|--set|Speakers=1|--set|Rolloff=0{option}"));
        let levels_db = (40..500)
            .step_by(5)
            .map(|hz| db(transform(&output[0], f64::from(hz) / RATE_HZ).norm()));
        levels_db.clone().fold(f64::MIN, f64::max) - levels_db.fold(f64::MAX, f64::min)
    };
    assert!(spread_db("") > 6.0);
    assert!(spread_db("|--correction|eq.toml") < 0.5);
}
