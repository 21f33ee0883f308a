//! How far one struck sound is from another: the mean difference of their levels, in third octaves
//! from 125 Hz to 16 kHz, over the strike, the body and the ring.

use realfft::RealFftPlanner;
use tierce_tests::signal::{Complex, peak, power_db, spectrum};

/// The ends of the strike, the body and the ring.
const EDGES_S: [f64; 4] = [0.0, 0.03, 0.3, 2.0];

/// Levels further below the greatest are not compared.
const RANGE_DB: f64 = 60.0;

/// The mean of a fit's errors over the whole sound, and over its first 30 ms.
pub struct Distance {
    pub whole_db: f64,
    pub strike_db: f64,
}

/// A Butterworth band-pass of a third of an octave, from a low-pass of order 4.
fn band_response(hz: f64, centre_hz: f64) -> Complex {
    let relative_width = 2_f64.powf(1.0 / 6.0) - 2_f64.powf(-1.0 / 6.0);
    let ratio = (hz / centre_hz).max(1e-9);
    let s = Complex::new(0.0, (ratio - 1.0 / ratio) / relative_width);
    // The dampings are 2·cos(π/8) and 2·cos(3π/8).
    1.0 / ((s * s + 1.8478 * s + 1.0) * (s * s + 0.7654 * s + 1.0))
}

/// The power in each band and each stage, for a whole of unit energy.
fn levels_db(sound: &[f32], rate_hz: f64) -> Vec<[f64; 3]> {
    let threshold = 0.1 * peak(sound);
    let first_loud = sound.iter().position(|&sample| f64::from(sample.abs()) > threshold).unwrap();
    let onset = first_loud.saturating_sub((0.001 * rate_hz) as usize);
    let edges = EDGES_S.map(|time_s| onset + (time_s * rate_hz) as usize);
    // The padding takes the filters' ringing.
    let length = (edges[3] * 5 / 4).next_power_of_two();
    let bins = spectrum(&sound[..edges[3].min(sound.len())], length);
    let inverse = RealFftPlanner::<f64>::new().plan_fft_inverse(length);

    let mut energies = Vec::new();
    for band in -9..=12 {
        let centre_hz = 1000.0 * (f64::from(band) / 3.0).exp2();
        let filter = |(bin, value): (usize, &Complex)| {
            value * band_response(bin as f64 * rate_hz / length as f64, centre_hz)
        };
        let mut filtered = Vec::from_iter(bins.iter().enumerate().map(filter));
        filtered[0] = 0.0.into();
        filtered[length / 2] = 0.0.into();
        let mut signal = inverse.make_output_vec();
        inverse.process(&mut filtered, &mut signal).unwrap();
        energies.push([0, 1, 2].map(|stage| {
            signal[edges[stage]..edges[stage + 1]].iter().map(|x| x * x).sum::<f64>()
        }));
    }
    let total: f64 = energies.as_flattened().iter().sum();
    let to_levels = |energy: [f64; 3]| {
        [0, 1, 2]
            .map(|stage| power_db(energy[stage] / total / (EDGES_S[stage + 1] - EDGES_S[stage])))
    };
    energies.into_iter().map(to_levels).collect()
}

pub fn distance(first: &[f32], second: &[f32], rate_hz: f64) -> Distance {
    let [first, second] = [first, second].map(|sound| levels_db(sound, rate_hz));
    let all = first.iter().chain(&second).flatten();
    let floor_db = all.copied().fold(f64::MIN, f64::max) - RANGE_DB;
    let mean_error_db = |stages: &[usize]| {
        let mut errors_db = Vec::new();
        for (a, b) in first.iter().zip(&second) {
            for &stage in stages.iter().filter(|&&stage| a[stage].max(b[stage]) > floor_db) {
                errors_db.push((a[stage].max(floor_db) - b[stage].max(floor_db)).abs());
            }
        }
        errors_db.iter().sum::<f64>() / errors_db.len() as f64
    };
    Distance { whole_db: mean_error_db(&[0, 1, 2]), strike_db: mean_error_db(&[0]) }
}

#[test]
fn a_partial_that_is_6_db_louder_shows_in_its_share_of_the_bands() {
    let tone = |gain: f64| {
        let sample = |frame: usize| {
            let time_s = frame as f64 / 48_000.0;
            let partial = |hz: f64| (std::f64::consts::TAU * hz * time_s).sin() * (-time_s).exp();
            (partial(250.0) + gain * partial(8000.0)) as f32
        };
        Vec::from_iter((0..100_000).map(sample))
    };
    assert!(distance(&tone(0.1), &tone(0.1), 48_000.0).whole_db == 0.0);
    // The bands near 8 kHz differ by 6 dB, and those near 250 Hz hardly at all.
    assert!((1.0..4.0).contains(&distance(&tone(0.1), &tone(0.2), 48_000.0).whole_db));
}
