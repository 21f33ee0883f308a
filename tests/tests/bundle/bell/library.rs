//! Fitted bells and the library's, beside recorded strikes.

use std::path::Path;

use tempfile::{TempDir, tempdir};
use tierce_tests::host::Plugin;
use tierce_tests::provided;
use tierce_tests::signal::{RATE_HZ, difference_db};

use super::measure::{cents, strike};
use super::strike_distance::{Distance, distance};
use crate::support::command::{read_in, render, tierce, write_in, written};
use crate::support::process::stderr_of;

/// Each recording, with the pitch that its source names. A carillon's bell is named by its hum,
/// which is an octave below its pitch.
const RECORDINGS: [(&str, Option<f64>); 12] = [
    ("strikes/tubular-E4-a", Some(329.6)),
    ("strikes/glass-D5-a", Some(587.0)),
    ("strikes/glass-D5-b", Some(587.0)),
    ("strikes/xylophone-G5-ff", Some(790.2)),
    ("strikes/meditation-bell", Some(2149.6)),
    ("bells/westerkerk-A0", Some(2.0 * 226.1)),
    ("bells/westerkerk-e1", Some(2.0 * 341.8)),
    ("bells/westerkerk-c2", Some(2.0 * 543.7)),
    ("bells/westerkerk-c3", Some(2.0 * 1087.4)),
    ("bells/tubular-C4", Some(261.6)),
    ("bells/perc_bell", None),
    ("bells/drum_cowbell", None),
];

/// From a recording to what Bell plays with these `arguments`, in mono.
fn distance_to(folder: &TempDir, recording: &Path, arguments: &str) -> Distance {
    let recorded = written(folder, &format!("convert|{}|--rate|48000", recording.display()));
    let played = render(folder, &format!("bell|{arguments}|--seconds|2.1"));
    let mono = Vec::from_iter(played[0].iter().zip(&played[1]).map(|(left, right)| left + right));
    distance(&recorded[0], &mono, RATE_HZ)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[test]
fn a_fit_sounds_like_its_recording_at_the_defaults_and_has_its_pitch() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let folder = tempdir().unwrap();
    let mut wholes_db = Vec::new();
    let mut strikes_db = Vec::new();
    for (name, pitch_hz) in RECORDINGS {
        let recording = data.join(format!("{name}.flac"));
        assert!(
            tierce(folder.path(), &format!("fit|{}|-o|bell.toml", recording.display()))
                .status
                .success()
        );
        let model = String::from_utf8(read_in(&folder, "bell.toml")).unwrap();
        let prime_hz: f64 = model
            .lines()
            .find_map(|line| line.strip_prefix("prime_hz = "))
            .unwrap()
            .parse()
            .unwrap();
        let error_cents = cents(prime_hz, pitch_hz.unwrap_or(prime_hz));
        write_in(&folder, "own.kbm", format!("0\n0\n127\n60\n60\n{prime_hz}\n0"));
        let Distance { whole_db, strike_db } =
            distance_to(&folder, &recording, "--model|bell.toml|--tuning|own.kbm|--note|60");
        println!("{name}: {whole_db:.1} dB, {strike_db:.1} in the strike, {error_cents:.0} cents");
        assert!(error_cents.abs() < 15.0 && whole_db < 4.0, "{name}");
        wholes_db.push(whole_db);
        strikes_db.push(strike_db);
    }
    assert!(median(wholes_db) < 2.0 && median(strikes_db) < 3.0);
}

#[test]
fn the_library_is_near_strikes_that_it_was_not_fitted_to() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let folder = tempdir().unwrap();
    let cases = [
        ("tubular-E4-b", "Tubular Bells|--note|E4"),
        ("glass-D5-a", "Glasses|--note|D5"),
        ("glass-D5-b", "Glasses|--note|D5"),
    ];
    for (name, instrument) in cases {
        let recording = data.join(format!("strikes/{name}.flac"));
        let error_db = distance_to(&folder, &recording, &format!("--model|{instrument}")).whole_db;
        println!("{name}: {error_db:.1} dB");
        assert!(error_db < 5.0, "{name}");
    }
}

#[test]
fn an_instrument_is_the_same_by_its_name_and_by_its_parameter() {
    let folder = tempdir().unwrap();
    let mut plugin = Plugin::playing("bell", "Model=Custom;Instrument=Hang", RATE_HZ);
    let played = plugin.render(&[0.0; 4800], &[strike(62, 102)]);
    for choice in [
        "--model|hang",
        "--set|Instrument=Hang",
        "--preset|Claves|--model|HANG|--set|Gain=0|--set|Variation=0",
    ] {
        let rendered = render(&folder, &format!("bell|{choice}|--note|62|--seconds|0.1"));
        assert!(difference_db(&played, &rendered) < -100.0, "{choice}");
    }
    let outcome = tierce(folder.path(), "render|bell|--model|Marimbo|--note|62|-o|out.wav");
    assert!(stderr_of(&outcome).contains("the nearest are: Marimba"));
}
