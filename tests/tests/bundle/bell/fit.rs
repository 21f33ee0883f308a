//! Bells from recordings.

use std::f64::consts::{PI, TAU};
use std::fs::{read_to_string, write};
use std::path::Path;

use tempfile::{TempDir, tempdir};
use tierce_tests::provided;
use tierce_tests::signal::noise;

use super::{BELFORT_MODES, Spectrum, cents};
use crate::command_line::{render, tierce};

const RATE_HZ: f64 = 44_100.0;

/// Peaks of `perc_bell`, over 45 dB down, that the fit does not match: a rattle that stops after
/// 0.12 s, and twice the frequency of its loudest partial.
const UNMATCHED_HZ: [f64; 2] = [9443.0, 13_487.0];

fn save(path: &Path, channels: u16, samples: impl Iterator<Item = f32>) {
    let format = hound::WavSpec {
        channels,
        sample_rate: RATE_HZ as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = hound::WavWriter::create(path, format).unwrap();
    samples.for_each(|sample| wav.write_sample(sample).unwrap());
    wav.finalize().unwrap();
}

/// Fits `bell.toml`, and returns the printed rows and the file's prime.
fn fit(folder: &TempDir, arguments: &str) -> (Vec<Vec<f64>>, f64) {
    let outcome = tierce(folder.path(), &format!("fit|{arguments}|-o|bell.toml"));
    let table = String::from_utf8(outcome.stdout).unwrap();
    let rows = table
        .strip_prefix("frequency_hz,q,level_db\n")
        .unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&outcome.stderr)));
    let model = read_to_string(folder.path().join("bell.toml")).unwrap();
    let prime_hz =
        model.lines().find_map(|line| line.strip_prefix("prime_hz = ")?.parse().ok()).unwrap();
    (
        rows.lines()
            .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect())
            .collect(),
        prime_hz,
    )
}

#[test]
fn table_3_is_recovered_through_silence_noise_hum_and_an_offset() {
    let (folder, modes) = (tempdir().unwrap(), BELFORT_MODES.as_flattened());
    let bell = |t: f64| {
        let one = |(n, &(hz, q)): (usize, &(f64, f64))| {
            0.05 * (-PI * hz / q * t).exp() * (TAU * hz * t + (n * n) as f64).sin()
        };
        if t < 0.0 { 0.0 } else { modes.iter().enumerate().map(one).sum() }
    };
    let hum = |t: f64| 0.01 * (TAU * 60.0 * t).sin() + 0.004 * (TAU * 180.0 * t).sin();
    // The amplitudes add up to 1, and the noise has an RMS level of −60 dB.
    let samples = noise(6 * 44_100, 5).into_iter().enumerate().map(|(n, noise)| {
        let t = n as f64 / RATE_HZ;
        (bell(t - 0.37) + hum(t) + 0.02) as f32 + 3.464e-3 * noise
    });
    // The channels cancel, as those of a miswired microphone do.
    save(&folder.path().join("in.wav"), 2, samples.flat_map(|sample| [sample, -sample]));
    let (rows, prime_hz) = fit(&folder, "in.wav");
    assert_eq!(rows.len(), modes.len(), "{rows:?}");
    let (mut worst_hz, mut worst_q) = (0.0_f64, 0.0_f64);
    for (row, (hz, q)) in rows.iter().zip(modes) {
        (worst_hz, worst_q) =
            (worst_hz.max((row[0] - hz).abs()), worst_q.max((row[1] / q - 1.0).abs()));
    }
    println!("Table III: within {worst_hz:.3} Hz and {:.1} % of Q", 100.0 * worst_q);
    assert!(worst_hz < 0.1 && worst_q < 0.1 && (prime_hz - 1702.3).abs() < 0.1);
    assert!((fit(&folder, "in.wav|--prime|G#5").1 - 851.3).abs() < 0.1);
}

#[test]
fn silence_noise_and_speech_are_no_bell_and_leave_the_old_model() {
    let folder = tempdir().unwrap();
    save(&folder.path().join("silence.wav"), 1, std::iter::repeat_n(0.0, 50_000));
    save(&folder.path().join("noise.wav"), 1, noise(100_000, 1).into_iter());
    write(folder.path().join("bell.toml"), "old").unwrap();
    let speech =
        provided("TIERCE_TEST_DATA").map(|data| data.join("audio/speech-5703-47212-0000.ogg"));
    for input in ["silence.wav".into(), "noise.wav".into()].into_iter().chain(speech) {
        let outcome = tierce(folder.path(), &format!("fit|{}|-o|bell.toml", input.display()));
        assert!(!outcome.status.success() && outcome.stdout.is_empty());
        assert!(String::from_utf8_lossy(&outcome.stderr).contains("no bell was found"));
        assert_eq!(read_to_string(folder.path().join("bell.toml")).unwrap(), "old");
    }
}

#[test]
fn a_fitted_bell_plays_the_ten_strongest_partials_of_its_recording() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    let paths = data.join("bells").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let recordings: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|kind| kind == "flac")).collect();
    let mut misses = Vec::new();
    for path in &recordings {
        let (folder, name) = (tempdir().unwrap(), path.file_name().unwrap().display());
        let (_, prime_hz) = fit(&folder, &path.display().to_string());
        write(folder.path().join("own.kbm"), format!("0\n0\n127\n60\n60\n{prime_hz}\n0")).unwrap();
        tierce(folder.path(), &format!("convert|{}|-o|in.wav|--rate|44100", path.display()));
        let wav = hound::WavReader::open(folder.path().join("in.wav")).unwrap();
        let recorded: Vec<f32> = wav.into_samples().map(Result::unwrap).take(2 * 44_100).collect();
        let played = render(
            &folder,
            "bell|--model|bell.toml|--tuning|own.kbm|--note|60|--rate|44100|--seconds|2",
        );
        let (recorded, frames) = (Spectrum::new(&recorded, RATE_HZ), recorded.len());
        let mut partials = recorded.partials(10);
        partials.retain(|(hz, _)| {
            !path.ends_with("perc_bell.flac")
                || UNMATCHED_HZ.iter().all(|other| (hz - other).abs() > 5.0)
        });
        for channel in &played {
            let played = Spectrum::new(&channel[..frames], RATE_HZ);
            let heard = |hz: f64| played.peak(hz / 1.005..hz * 1.005);
            let gain_db = partials[0].1 - heard(partials[0].0).1;
            let errors = partials.iter().map(|&(hz, level_db)| {
                (hz, cents(heard(hz).0, hz).abs(), (heard(hz).1 + gain_db - level_db).abs())
            });
            let (cents, db) = errors.clone().fold((0.0_f64, 0.0_f64), |worst, error| {
                (worst.0.max(error.1), worst.1.max(error.2))
            });
            println!("{name}: {} partials within {cents:.2} cents and {db:.1} dB", partials.len());
            misses.extend(
                errors
                    .filter(|error| error.1 > 1.0 || error.2 > 3.0)
                    .map(|error| format!("{name}: {error:.1?}")),
            );
        }
    }
    assert!(!recordings.is_empty() && misses.is_empty(), "{misses:#?}");
}
