//! Bells from recordings.

use std::f64::consts::{PI, TAU};
use std::fs::read_to_string;
use std::path::Path;

use tempfile::{TempDir, tempdir};
use tierce_tests::provided;
use tierce_tests::signal::noise;
use tierce_tests::wav::write_wav;

use super::measure::{BELFORT_HUM, BELFORT_MODES, BELFORT_PRIME_HZ, Mode, Peak, Spectrum, cents};
use crate::support::command::{read_in, render, tierce, write_in};
use crate::support::process::{stderr_of, stdout_of};

const RECORDING_RATE_HZ: f64 = 44_100.0;

/// Peaks of `perc_bell`, over 45 dB down, that the fit does not match: a rattle that stops after
/// 0.12 s, and twice the frequency of its loudest partial.
const UNMATCHED_HZ: [f64; 2] = [9443.0, 13_487.0];

fn write_recording(folder: &TempDir, name: &str, channels: &[Vec<f32>]) {
    write_wav(&folder.path().join(name), RECORDING_RATE_HZ as u32, channels);
}

struct Fit {
    /// As the command prints them.
    modes: Vec<Mode>,
    /// As the model file has it.
    prime_hz: f64,
}

/// Runs `tierce fit`, which writes `bell.toml`.
fn fit(folder: &TempDir, arguments: &str) -> Fit {
    let outcome = tierce(folder.path(), &format!("fit|{arguments}|-o|bell.toml"));
    let table = stdout_of(&outcome);
    let Some(rows) = table.strip_prefix("frequency_hz,q,level_db\n") else {
        panic!("{}", stderr_of(&outcome));
    };
    let mut modes = Vec::new();
    for row in rows.lines() {
        let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        modes.push(Mode { frequency_hz: cells[0], q: cells[1] });
    }
    let model = read_to_string(folder.path().join("bell.toml")).unwrap();
    let prime = model.lines().find_map(|line| line.strip_prefix("prime_hz = ")).unwrap();
    Fit { modes, prime_hz: prime.parse().unwrap() }
}

/// Table III at a time after its strike. The amplitudes add up to 1, and the phases are scattered.
fn belfort_sample(time_s: f64) -> f64 {
    if time_s < 0.0 {
        return 0.0;
    }
    let mut sum = 0.0;
    for (n, &Mode { frequency_hz: hz, q }) in BELFORT_MODES.as_flattened().iter().enumerate() {
        let phase = (n * n) as f64;
        sum += 0.05 * (-PI * hz / q * time_s).exp() * (TAU * hz * time_s + phase).sin();
    }
    sum
}

#[test]
fn table_3_is_recovered_through_silence_noise_hum_and_an_offset() {
    const STRIKE_S: f64 = 0.37;
    const OFFSET: f64 = 0.02;
    /// √12 / 1000, which gives uniform noise within ±0.5 an RMS level of −60 dB.
    const NOISE_GAIN: f32 = 3.464e-3;
    let mut left = Vec::new();
    for (frame, hiss) in noise(6 * 44_100, 5).into_iter().enumerate() {
        let time_s = frame as f64 / RECORDING_RATE_HZ;
        let mains_hum = 0.01 * (TAU * 60.0 * time_s).sin() + 0.004 * (TAU * 180.0 * time_s).sin();
        let clean = belfort_sample(time_s - STRIKE_S) + mains_hum + OFFSET;
        left.push(clean as f32 + NOISE_GAIN * hiss);
    }
    // The channels cancel, as those of a miswired microphone do.
    let right = left.iter().map(|sample| -sample).collect();
    let folder = tempdir().unwrap();
    write_recording(&folder, "in.wav", &[left, right]);

    let found = fit(&folder, "in.wav");
    let expected = BELFORT_MODES.as_flattened();
    assert_eq!(found.modes.len(), expected.len(), "{:?}", found.modes);
    let mut worst_hz = 0.0_f64;
    let mut worst_q = 0.0_f64;
    for (found, expected) in found.modes.iter().zip(expected) {
        worst_hz = worst_hz.max((found.frequency_hz - expected.frequency_hz).abs());
        worst_q = worst_q.max((found.q / expected.q - 1.0).abs());
    }
    println!("Table III: within {worst_hz:.3} Hz and {:.1} % of Q", 100.0 * worst_q);
    assert!(worst_hz < 0.1);
    assert!(worst_q < 0.1);
    assert!((found.prime_hz - BELFORT_PRIME_HZ).abs() < 0.1);
    let with_hum_as_prime = fit(&folder, "in.wav|--prime|G#5");
    assert!((with_hum_as_prime.prime_hz - BELFORT_HUM.frequency_hz).abs() < 0.1);
}

#[test]
fn silence_noise_and_speech_are_no_bell_and_leave_the_old_model() {
    let folder = tempdir().unwrap();
    write_recording(&folder, "silence.wav", &[vec![0.0; 50_000]]);
    write_recording(&folder, "noise.wav", &[noise(100_000, 1)]);
    write_in(&folder, "bell.toml", "old");
    let mut inputs = vec!["silence.wav".into(), "noise.wav".into()];
    if let Some(data) = provided("TIERCE_TEST_DATA") {
        inputs.push(data.join("audio/speech-5703-47212-0000.ogg"));
    }
    for input in inputs {
        let outcome = tierce(folder.path(), &format!("fit|{}|-o|bell.toml", input.display()));
        assert!(!outcome.status.success());
        assert!(outcome.stdout.is_empty());
        assert!(stderr_of(&outcome).contains("no bell was found"));
        assert_eq!(read_in(&folder, "bell.toml"), b"old");
    }
}

/// How far a played partial is from the recording's.
struct Deviation {
    frequency_hz: f64,
    cents: f64,
    level_db: f64,
}

/// That of each of the `recorded` partials, once the strongest has the same level in both.
fn deviations(recorded: &[Peak], played: &Spectrum) -> Vec<Deviation> {
    /// About 9 cents each way.
    const SEARCH_RATIO: f64 = 1.005;
    let heard = |peak: &Peak| {
        played.peak(peak.frequency_hz / SEARCH_RATIO..peak.frequency_hz * SEARCH_RATIO)
    };
    let gain_db = recorded[0].level_db - heard(&recorded[0]).level_db;
    let deviation = |partial: &Peak| {
        let heard = heard(partial);
        Deviation {
            frequency_hz: partial.frequency_hz,
            cents: cents(heard.frequency_hz, partial.frequency_hz).abs(),
            level_db: (heard.level_db + gain_db - partial.level_db).abs(),
        }
    };
    recorded.iter().map(deviation).collect()
}

/// Fits a recording, plays it at its own pitch, and describes each partial that is out of bounds.
fn missed_partials(path: &Path) -> Vec<String> {
    let folder = tempdir().unwrap();
    let name = path.file_name().unwrap().display();
    let prime_hz = fit(&folder, &path.display().to_string()).prime_hz;
    write_in(&folder, "own.kbm", format!("0\n0\n127\n60\n60\n{prime_hz}\n0"));
    let played = render(
        &folder,
        "bell|--model|bell.toml|--tuning|own.kbm|--note|60|--rate|44100|--seconds|2",
    );

    tierce(folder.path(), &format!("convert|{}|-o|in.wav|--rate|44100", path.display()));
    let wav = hound::WavReader::open(folder.path().join("in.wav")).unwrap();
    let recorded: Vec<f32> = wav.into_samples().map(Result::unwrap).take(2 * 44_100).collect();
    let mut partials = Spectrum::new(&recorded, RECORDING_RATE_HZ).partials(10);
    if path.ends_with("perc_bell.flac") {
        partials.retain(|peak| UNMATCHED_HZ.iter().all(|hz| (peak.frequency_hz - hz).abs() > 5.0));
    }

    let mut misses = Vec::new();
    for channel in &played {
        let played = Spectrum::new(&channel[..recorded.len()], RECORDING_RATE_HZ);
        let mut worst_cents = 0.0_f64;
        let mut worst_db = 0.0_f64;
        for Deviation { frequency_hz, cents, level_db } in deviations(&partials, &played) {
            worst_cents = worst_cents.max(cents);
            worst_db = worst_db.max(level_db);
            if cents > 1.0 || level_db > 3.5 {
                misses.push(format!(
                    "{name}, {frequency_hz:.1} Hz: {cents:.1} cents, {level_db:.1} dB"
                ));
            }
        }
        let count = partials.len();
        println!("{name}: {count} partials within {worst_cents:.2} cents and {worst_db:.1} dB");
    }
    misses
}

#[test]
fn a_fitted_bell_plays_the_ten_strongest_partials_of_its_recording() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let paths = data.join("bells").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let recordings: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|kind| kind == "flac")).collect();
    assert!(!recordings.is_empty());
    let misses = Vec::from_iter(recordings.iter().flat_map(|path| missed_partials(path)));
    assert!(misses.is_empty(), "{misses:#?}");
}
