//! The reference bell, and the measurements that Bell's tests share.

use std::f64::consts::PI;
use std::ops::Range;

use tierce_tests::host::Action;
use tierce_tests::signal::{db, spectrum, transform, windowed};

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub frequency_hz: f64,
    pub q: f64,
}

const fn mode(frequency_hz: f64, q: f64) -> Mode {
    Mode { frequency_hz, q }
}

/// Karjalainen's Table III: the lower and the upper mode of each partial.
pub const BELFORT_MODES: [[Mode; 2]; 10] = [
    [mode(850.8, 880.0), mode(851.3, 4007.0)],
    [mode(1702.3, 4968.0), mode(1703.1, 4507.0)],
    [mode(2026.7, 4521.0), mode(2032.8, 612.0)],
    [mode(2787.2, 2294.0), mode(2792.5, 1387.0)],
    [mode(3404.7, 5375.0), mode(3407.0, 2107.0)],
    [mode(4552.1, 793.0), mode(4559.6, 3163.0)],
    [mode(4889.6, 4565.0), mode(5050.5, 8205.0)],
    [mode(6881.5, 6421.0), mode(6889.2, 2184.0)],
    [mode(8549.8, 8232.0), mode(8631.9, 1257.0)],
    [mode(8695.0, 5939.0), mode(8842.0, 8509.0)],
];

/// The upper mode of the hum, which is the lowest partial.
pub const BELFORT_HUM: Mode = BELFORT_MODES[0][1];

/// The mode that is tuned to the key.
pub const BELFORT_PRIME_HZ: f64 = BELFORT_MODES[1][0].frequency_hz;

/// A note on the first frame.
pub fn strike(key: u8, velocity: u8) -> (usize, Action) {
    (0, Action::note_on(key, velocity))
}

/// A MIDI key's pitch in equal temperament.
pub fn key_hz(key: u8) -> f64 {
    440.0 * ((f64::from(key) - 69.0) / 12.0).exp2()
}

pub fn cents(frequency_hz: f64, reference_hz: f64) -> f64 {
    1200.0 * (frequency_hz / reference_hz).log2()
}

/// About the amplitude of a steady tone in `signal`.
pub fn amplitude(signal: &[f32], cycles_per_sample: f64) -> f64 {
    /// 2 for the negative frequency, over the window's mean, which is 3/8 · √(128/35).
    const SCALE: f64 = 2.8;
    SCALE * transform(&windowed(signal), cycles_per_sample).norm() / signal.len() as f64
}

#[derive(Clone, Copy)]
pub struct Peak {
    pub frequency_hz: f64,
    pub level_db: f64,
}

/// The spectrum of a struck sound, under a window that opens in 20 ms and falls as half of Hann's.
pub struct Spectrum {
    levels_db: Vec<f64>,
    bin_hz: f64,
}

impl Spectrum {
    /// Padded to this, a bin is under 0.05 Hz wide at 48 kHz.
    const LENGTH: usize = 1 << 20;
    const OPENING_S: f64 = 0.02;

    pub fn new(signal: &[f32], rate_hz: f64) -> Self {
        let window = |n: f64| {
            let falling = (0.5 * PI * n / signal.len() as f64).cos().powi(2);
            let opening = (0.5 * PI * (n / (Self::OPENING_S * rate_hz)).min(1.0)).sin().powi(2);
            falling * opening
        };
        let signal: Vec<f32> =
            signal.iter().enumerate().map(|(n, x)| x * window(n as f64) as f32).collect();
        let levels_db = spectrum(&signal, Self::LENGTH).iter().map(|bin| db(bin.norm())).collect();
        Self { levels_db, bin_hz: rate_hz / Self::LENGTH as f64 }
    }

    fn bins(&self, band_hz: Range<f64>) -> Range<usize> {
        (band_hz.start / self.bin_hz) as usize..(band_hz.end / self.bin_hz) as usize
    }

    /// The highest point in a band. Its frequency is the top of a parabola through three bins.
    pub fn peak(&self, band_hz: Range<f64>) -> Peak {
        let by_level = |&a: &usize, &b: &usize| self.levels_db[a].total_cmp(&self.levels_db[b]);
        let bin = self.bins(band_hz).max_by(by_level).unwrap();
        let [below, top, above] = [bin - 1, bin, bin + 1].map(|bin| self.levels_db[bin]);
        let offset = (0.5 * (below - above) / (below - 2.0 * top + above)).clamp(-0.5, 0.5);
        Peak { frequency_hz: (bin as f64 + offset) * self.bin_hz, level_db: top }
    }

    fn median_db(&self, band_hz: Range<f64>) -> f64 {
        let mut levels_db = self.levels_db[self.bins(band_hz)].to_vec();
        let middle = levels_db.len() / 2;
        let (_, median_db, _) = levels_db.select_nth_unstable_by(middle, f64::total_cmp);
        *median_db
    }

    /// Whether a peak is the highest within a quarter tone, and well above the median on each side.
    fn stands_out(&self, Peak { frequency_hz: hz, level_db }: Peak) -> bool {
        const QUARTER_TONE: f64 = 1.03;
        const PROMINENCE_DB: f64 = 12.0;
        if self.peak(hz / QUARTER_TONE..hz * QUARTER_TONE).level_db != level_db {
            return false;
        }
        // A quarter tone too, but in the bass wider than the peak's own skirt.
        let side_hz = (0.03 * hz).max(60.0);
        let floor_db = self.median_db(hz - side_hz..hz).max(self.median_db(hz..hz + side_hz));
        level_db > PROMINENCE_DB + floor_db
    }

    /// Up to `count` partials as `docs/accuracy.md` defines them, strongest first.
    pub fn partials(&self, count: usize) -> Vec<Peak> {
        const LOWEST_HZ: f64 = 130.0;
        const HIGHEST_HZ: f64 = 20_000.0;
        const RANGE_DB: f64 = 50.0;
        /// Under a quarter tone, so a band holds one partial at most.
        const BAND_RATIO: f64 = 1.02;
        let mut peaks = Vec::new();
        let mut low_hz = LOWEST_HZ;
        while low_hz * BAND_RATIO < HIGHEST_HZ {
            peaks.push(self.peak(low_hz..low_hz * BAND_RATIO));
            low_hz *= BAND_RATIO;
        }
        let strongest_db = peaks.iter().map(|peak| peak.level_db).fold(f64::MIN, f64::max);
        peaks.retain(|&peak| peak.level_db > strongest_db - RANGE_DB && self.stands_out(peak));
        peaks.sort_by(|a, b| b.level_db.total_cmp(&a.level_db));
        peaks.truncate(count);
        peaks
    }
}
