//! The level of each channel in three bands, for sounds that are kept to a decibel.

use std::f64::consts::TAU;

use tierce_tests::signal::power_db;

/// Between the bands, in cycles per sample: 400 Hz and 2.4 kHz at 48 kHz.
const CROSSOVERS: [f64; 2] = [1.0 / 120.0, 1.0 / 20.0];

/// A level that is so far below the highest is not kept.
const RANGE_DB: f64 = 25.0;

pub struct Levels {
    latency_frames: usize,
    /// Each band of the first channel, then of the second, and so on.
    levels_db: Vec<f64>,
}

impl Levels {
    pub fn of(channels: &[Vec<f32>], latency_frames: usize) -> Self {
        let energies = channels.iter().flat_map(|channel| band_energies(channel));
        Self { latency_frames, levels_db: energies.map(power_db).collect() }
    }

    pub fn to_text(&self) -> String {
        let highest_db = self.levels_db.iter().copied().fold(f64::MIN, f64::max);
        let cell =
            |&db: &f64| if db > highest_db - RANGE_DB { format!(" {db:.2}") } else { " -".into() };
        format!("{}{}", self.latency_frames, String::from_iter(self.levels_db.iter().map(cell)))
    }

    /// The largest difference from the levels in `text`; infinite if the latency differs.
    pub fn difference_db(&self, text: &str) -> f64 {
        let cells: Vec<&str> = text.split(' ').collect();
        if cells[0].parse() != Ok(self.latency_frames) || cells.len() != 1 + self.levels_db.len() {
            return f64::INFINITY;
        }
        let pairs = cells[1..].iter().zip(&self.levels_db);
        let differences =
            pairs.filter_map(|(cell, db)| Some((cell.parse::<f64>().ok()? - db).abs()));
        differences.fold(0.0, f64::max)
    }
}

/// Each band is what is left above the last, through two one-pole low-pass filters.
fn band_energies(signal: &[f32]) -> [f64; 3] {
    let mut states = [[0.0; 2]; 2];
    let mut energies = [0.0; 3];
    for &sample in signal {
        let mut rest = f64::from(sample);
        for (band, [first, second]) in states.iter_mut().enumerate() {
            let step = 1.0 - (-TAU * CROSSOVERS[band]).exp();
            *first += step * (rest - *first);
            *second += step * (*first - *second);
            energies[band] += *second * *second;
            rest -= *first;
        }
        energies[2] += rest * rest;
    }
    energies
}
