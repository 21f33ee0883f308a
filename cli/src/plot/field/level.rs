//! The level of pink noise in a band, at any point of the hall.

use std::f64::consts::TAU;

use tierce_dsp::wfs::{Array, Point, direction};
use tierce_dsp::{Complex, gain_to_db};

use crate::free_field::{FreeField, Responses};

pub struct Band {
    low_hz: f64,
    high_hz: f64,
    /// So many stand for it, which leaves about a decibel of speckle.
    frequencies: u8,
}

/// The bands for which Field's level is stated.
pub const BASS: Band = Band { low_hz: 150.0, high_hz: 400.0, frequencies: 20 };
pub const TREBLE: Band = Band { low_hz: 1000.0, high_hz: 8000.0, frequencies: 40 };

/// The seats for which it is stated, as a ring about the reference.
const SEAT_RADIUS_M: f64 = 0.35;
const SEATS: u8 = 15;

pub struct BandLevel<'a> {
    array: &'a Array,
    band_hz: [f64; 2],
    tones: Vec<Tone<'a>>,
}

struct Tone<'a> {
    free_field: FreeField<'a>,
    channel_gains: Vec<Complex>,
}

impl<'a> BandLevel<'a> {
    pub fn new(array: &'a Array, responses: &Responses, band: Band, sample_rate_hz: f64) -> Self {
        let high_hz = band.high_hz.min(0.5 * sample_rate_hz);
        let tone = |index: u8| {
            let fraction = (f64::from(index) + 0.5) / f64::from(band.frequencies);
            let frequency_hz = band.low_hz * (high_hz / band.low_hz).powf(fraction);
            let free_field = FreeField { array, frequency_hz };
            Tone { free_field, channel_gains: responses.gains(frequency_hz) }
        };
        let tones = (0..band.frequencies).map(tone).collect();
        Self { array, band_hz: [band.low_hz, high_hz], tones }
    }

    pub fn title(&self) -> String {
        format!("The level from {} to {} Hz", self.band_hz[0], self.band_hz[1])
    }

    pub fn db_at(&self, point_m: Point) -> f64 {
        let power = |tone: &Tone| tone.free_field.pressure(&tone.channel_gains, point_m).norm_sqr();
        let mean_power = self.tones.iter().map(power).sum::<f64>() / self.tones.len() as f64;
        gain_to_db(mean_power.sqrt())
    }

    pub fn median_seat_db(&self) -> f64 {
        let seat_db = |seat: u8| {
            let bearing = direction(TAU * f64::from(seat) / f64::from(SEATS));
            self.db_at(self.array.reference_m() + SEAT_RADIUS_M * bearing)
        };
        let mut levels_db: Vec<f64> = (0..SEATS).map(seat_db).collect();
        levels_db.sort_by(f64::total_cmp);
        levels_db[levels_db.len() / 2]
    }
}
