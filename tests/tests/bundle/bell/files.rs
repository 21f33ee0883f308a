//! Models, tunings and MIDI files.

use tempfile::tempdir;
use tierce_tests::host::{Api, Plugin};
use tierce_tests::signal::{RATE_HZ, difference_db, peak};
use tierce_tests::{in_source, provided};

use super::measure::{Spectrum, cents, key_hz, strike};
use crate::support::bounds::SAME_SOUND_DB;
use crate::support::command::{render, tierce, write_in};
use crate::support::process::stderr_of;
use crate::support::state::with_header;

const MODEL: &str = "prime_hz = 1000\nmodes = [\n{ frequency_hz = 1000, q = 3000 },\n{ frequency_hz = 2700, q = 5000, level_db = -9 },\n]";
const SCALE: &str = "Harmonics\n3\n5/4\n7/4\n2/1\n";
/// A linear keyboard map that gives key 60 the scale's first degree, at 200 Hz.
const MAP: &str = "0\n0\n127\n60\n60\n200\n0\n";
/// Key 62 is two degrees up: 7/4 of 200 Hz.
const KEY_62_HZ: f64 = 350.0;

fn strongest_hz(signal: &[f32]) -> f64 {
    Spectrum::new(&signal[..24_000], RATE_HZ).peak(10.0..20_000.0).frequency_hz
}

/// A state that plays the Custom `model` in the tuning above. `parameters` is more JSON.
fn state(model: &str, parameters: &str) -> Vec<u8> {
    let fields = format!(
        r#""plugin":"bell","format":"1","model":{model:?},"scale":{SCALE:?},"keyboard_map":{MAP:?}"#
    );
    let json = format!(
        r#"{{"version":"0.1.0","params":{{"model":{{"i32":6}}{parameters}}},"fields":{{{fields}}}}}"#
    );
    with_header(Api::Clap, &json)
}

/// Key 62, after the state has been loaded, saved and loaded again.
///
/// 102 is the velocity at which the command line plays a note.
fn played(state: &[u8]) -> Vec<Vec<f32>> {
    let mut first = Plugin::new("bell", "");
    let mut second = Plugin::new("bell", "");
    assert!(first.load(state));
    assert!(second.load(&first.save()));
    second.activate(RATE_HZ).render(&[0.0; 24_000], &[strike(62, 102)])
}

#[test]
fn a_state_keeps_the_model_and_the_tuning_and_plays_as_the_files_do() {
    let folder = tempdir().unwrap();
    let output = played(&state(MODEL, ""));
    assert!(cents(strongest_hz(&output[0]), KEY_62_HZ).abs() < 0.1);
    for (name, text) in [("a.toml", MODEL), ("a.scl", SCALE), ("a.kbm", MAP)] {
        write_in(&folder, name, text);
    }
    let rendered = render(
        &folder,
        "bell|--model|a.toml|--tuning|a.kbm|--tuning|a.scl|--note|62|--seconds|0.5",
    );
    assert!(difference_db(&output, &rendered) < SAME_SOUND_DB);
}

#[test]
fn the_example_model_plays_in_tune() {
    let model = in_source("examples/steel-bar.toml").display().to_string();
    let output =
        render(&tempdir().unwrap(), &format!("bell|--model|{model}|--note|A4|--seconds|0.5"));
    assert!(cents(strongest_hz(&output[0]), 440.0).abs() < 0.1);
}

#[test]
fn prime_shift_gives_the_key_to_another_partial() {
    // 2700 Hz is 17.2 semitones up.
    let output = played(&state(MODEL, r#","prime_shift":{"i32":17}"#));
    assert!(cents(strongest_hz(&output[0]), KEY_62_HZ / 2.7).abs() < 0.1);
    let [plain, shifted] = ["", "Prime Shift=12"].map(|settings| {
        Plugin::playing("bell", settings, RATE_HZ).render(&[0.0; 4800], &[strike(62, 102)])
    });
    assert!(plain == shifted, "a built-in bell stays in tune");
}

#[test]
fn without_a_readable_model_a_host_hears_belfort_and_the_command_line_refuses() {
    let future_model = "format = 7";
    let mut plugin = Plugin::new("bell", "");
    assert!(plugin.load(&state(future_model, "")));
    assert!(String::from_utf8_lossy(&plugin.save()).contains(future_model));
    assert!(peak(&played(&state(future_model, ""))[0]) > 0.02);
    let outcome =
        tierce(tempdir().unwrap().path(), "render|bell|--set|Model=Custom|--note|A4|-o|a.wav");
    assert!(!outcome.status.success());
    assert!(stderr_of(&outcome).contains("needs a recording"));
}

#[test]
fn a_midi_file_is_played_with_its_tempo_changes_and_pedal() {
    // Each event starts with the ticks since the one before, at 96 to the beat.
    let events: [&[u8]; 7] = [
        b"\0\xb0\x40\x7f",             // Beat 0: the pedal goes down,
        b"\0\x90\x45\x64",             // and A4 is struck.
        b"\x60\x45\0",                 // Beat 1, at 0.5 s: its release,
        b"\0\xff\x51\x03\x03\xd0\x90", // and a tempo of 240.
        b"\x81\x40\xb0\x40\0",         // Beat 3, at 1 s: the pedal goes up.
        b"\x83\0\x90\x48\x64",         // Beat 7, at 2 s: C5 is struck.
        b"\0\xff\x2f\0",               // The end of the track.
    ];
    let track = events.concat();
    let header = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0";
    let folder = tempdir().unwrap();
    write_in(&folder, "a.mid", [&header[..], &[track.len() as u8], &track].concat());
    let output =
        render(&folder, "bell|--midi|a.mid|--set|Model=Handbell|--set|Damper=100|--tail|1")
            .remove(0);
    assert!(peak(&output[46_000..48_000]) > 0.01);
    assert!(peak(&output[53_000..96_000]) < 1e-4);
    assert_eq!(output[90_000..].iter().position(|&sample| sample != 0.0), Some(6000));
    assert!(cents(strongest_hz(&output[96_000..]), key_hz(72)).abs() < 1.0);
}

#[test]
fn real_scala_files_load_in_tune_and_bad_ones_name_their_line() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let folder = tempdir().unwrap();
    let data = data.join("scala");
    write_in(&folder, "a.toml", MODEL);
    let mut count = 0;
    for path in data.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy();
        if name.ends_with(".scl") || name.ends_with(".kbm") {
            let arguments = "render|bell|--note|69|--seconds|0.01|-o|a.wav|--tuning";
            let outcome = tierce(folder.path(), &format!("{arguments}|{}", path.display()));
            let message = stderr_of(&outcome);
            // Scala lets a map leave out its last keys.
            let is_bad = name.starts_with("bad-") && name != "bad-missing-note.kbm";
            assert_eq!(outcome.status.success(), !is_bad, "{name}: {message}");
            assert_eq!(message.contains(&format!("{name}: line ")), is_bad, "{message}");
            count += 1;
        }
    }
    assert!(count > 0);
    // A scale, a keyboard map, a key, and the pitch that those two files give it.
    let cases = [
        ("31edo.scl", "31-edo.kbm", 52, 220.0),
        ("31edo.scl", "31edo_meantone.kbm", 81, 880.0),
        ("ED3-17.scl", "mapping-n60-250.kbm", 77, 750.0),
        ("12-intune.scl", "mapping-n60-fifths.kbm", 63, 500.0 * (7.0 / 12.0_f64).exp2()),
        ("exact4.scl", "threenote-c-100.kbm", 65, KEY_62_HZ),
    ];
    for (scale, map, key, hz) in cases {
        let [scale, map] = [scale, map].map(|name| data.join(name).display().to_string());
        let files = format!("--model|a.toml|--tuning|{scale}|--tuning|{map}");
        let output = render(&folder, &format!("bell|{files}|--note|{key}|--seconds|0.5"));
        assert!(cents(strongest_hz(&output[0]), hz).abs() < 0.1, "{map}");
    }
}
