//! Bell against Karjalainen's Table III, and the measurements that its other tests share.

mod files;
mod fit;
mod playing;

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use tierce_tests::host::{Action, Plugin};
use tierce_tests::signal::{Complex, db, peak, spectrum, transform, windowed};

/// Frequency in hertz and Q, for the two modes of each partial.
const BELFORT_MODES: [[(f64, f64); 2]; 10] = [
    [(850.8, 880.0), (851.3, 4007.0)],
    [(1702.3, 4968.0), (1703.1, 4507.0)],
    [(2026.7, 4521.0), (2032.8, 612.0)],
    [(2787.2, 2294.0), (2792.5, 1387.0)],
    [(3404.7, 5375.0), (3407.0, 2107.0)],
    [(4552.1, 793.0), (4559.6, 3163.0)],
    [(4889.6, 4565.0), (5050.5, 8205.0)],
    [(6881.5, 6421.0), (6889.2, 2184.0)],
    [(8549.8, 8232.0), (8631.9, 1257.0)],
    [(8695.0, 5939.0), (8842.0, 8509.0)],
];

fn strike(key: u8, velocity: u8) -> (usize, Action) {
    (0, Action::Midi([0x90, key, velocity]))
}

fn key_hz(key: u8) -> f64 {
    440.0 * ((f64::from(key) - 69.0) / 12.0).exp2()
}

fn cents(frequency_hz: f64, reference_hz: f64) -> f64 {
    1200.0 * (frequency_hz / reference_hz).log2()
}

/// About the amplitude of a steady tone in `signal`.
fn amplitude(signal: &[f32], cycles_per_sample: f64) -> f64 {
    2.8 * transform(&windowed(signal), cycles_per_sample).norm() / signal.len() as f64
}

/// The spectrum of a struck sound, under a window that opens in 20 ms and falls as half of Hann's.
struct Spectrum {
    levels_db: Vec<f64>,
    bin_hz: f64,
}

impl Spectrum {
    const LENGTH: usize = 1 << 20;

    fn new(signal: &[f32], rate_hz: f64) -> Self {
        let window = |n: f64| {
            (0.5 * PI * n / signal.len() as f64).cos().powi(2)
                * (0.5 * PI * (n / (0.02 * rate_hz)).min(1.0)).sin().powi(2)
        };
        let signal: Vec<f32> =
            signal.iter().enumerate().map(|(n, x)| x * window(n as f64) as f32).collect();
        let levels_db = spectrum(&signal, Self::LENGTH).iter().map(|bin| db(bin.norm())).collect();
        Self { levels_db, bin_hz: rate_hz / Self::LENGTH as f64 }
    }

    fn bins(&self, band_hz: Range<f64>) -> Range<usize> {
        (band_hz.start / self.bin_hz) as usize..(band_hz.end / self.bin_hz) as usize
    }

    /// The frequency and level of the highest point in a band.
    fn peak(&self, band_hz: Range<f64>) -> (f64, f64) {
        let bin = self
            .bins(band_hz)
            .max_by(|&a, &b| self.levels_db[a].total_cmp(&self.levels_db[b]))
            .unwrap();
        let [below, top, above] = [bin - 1, bin, bin + 1].map(|bin| self.levels_db[bin]);
        let offset = (0.5 * (below - above) / (below - 2.0 * top + above)).clamp(-0.5, 0.5);
        ((bin as f64 + offset) * self.bin_hz, top)
    }

    /// Up to `count` partials, strongest first: the peaks from 130 Hz to 20 kHz that are the highest
    /// within a quarter tone, 12 dB above the median on each side, and within 50 dB of the strongest.
    fn partials(&self, count: usize) -> Vec<(f64, f64)> {
        let median = |band_hz: Range<f64>| {
            let mut levels_db = self.levels_db[self.bins(band_hz)].to_vec();
            let middle = levels_db.len() / 2;
            *levels_db.select_nth_unstable_by(middle, f64::total_cmp).1
        };
        let bands = std::iter::successors(Some(130.0), |hz| Some(hz * 1.02))
            .take_while(|&hz| hz * 1.02 < 20_000.0);
        let mut peaks: Vec<_> = bands.map(|hz| self.peak(hz..hz * 1.02)).collect();
        let strongest_db = peaks.iter().map(|peak| peak.1).fold(f64::MIN, f64::max);
        peaks.retain(|&(hz, level_db)| {
            let reach_hz = (0.03 * hz).max(60.0);
            level_db > strongest_db - 50.0
                && self.peak(hz / 1.03..hz * 1.03).1 == level_db
                && level_db > 12.0 + median(hz - reach_hz..hz).max(median(hz..hz + reach_hz))
        });
        peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
        peaks.truncate(count);
        peaks
    }
}

#[test]
fn the_lowest_bell_dies_away_at_its_own_rate_to_exact_silence() {
    let (rate_hz, silence) = (192_000.0, vec![0.0; 192_000 * 5]);
    let mut plugin = Plugin::playing("bell", "Decay Tracking=100;Decay=10", rate_hz);
    plugin.block_frames = 8192;
    plugin.render(&silence, &[strike(21, 127)]);
    let mut peaks_db = vec![0.0];
    while peaks_db.len() < 40 && peaks_db[peaks_db.len() - 1] > f64::NEG_INFINITY {
        peaks_db.push(db(peak(&plugin.render(&silence, &[])[0])));
    }
    // The hum's upper mode is the last to go.
    let (hz, q) = BELFORT_MODES[0][1];
    let fall_db = db((PI * hz * key_hz(21) / 1702.3 / q * 10.0 * 5.0).exp());
    let [.., earlier, last, silent] = peaks_db[..] else { panic!("{peaks_db:?}") };
    assert!(
        (earlier - last - fall_db).abs() < 0.1 && last < -125.0 && silent == f64::NEG_INFINITY,
        "{peaks_db:?}"
    );
}

#[test]
fn every_mode_has_the_tables_frequency_and_q() {
    for (key, rate_hz) in
        [(21, 192_000.0), (69, 48_000.0), (105, 44_100.0), (108, 44_100.0), (127, 44_100.0)]
    {
        let scale = key_hz(key) / 1702.3;
        let (hop, length) = ((0.04 / scale * rate_hz) as usize, (0.12 / scale * rate_hz) as usize);
        let mut plugin = Plugin::playing("bell", "Decay Tracking=100;Width=100", rate_hz);
        let output = plugin.render(&vec![0.0; 2 * hop + length], &[strike(key, 127)]);
        // At full width the two modes of a partial are on different sides, and can be told apart.
        for (side, channel) in output.iter().enumerate() {
            let [early, late] =
                [hop, 2 * hop].map(|start| windowed(&channel[start..start + length]));
            let modes = BELFORT_MODES.map(|pair| (scale * pair[side].0, pair[side].1));
            for (hz, q) in modes.into_iter().filter(|mode| mode.0 < 0.49 * rate_hz) {
                let turn = transform(&late, hz / rate_hz) / transform(&early, hz / rate_hz)
                    * Complex::cis(-TAU * hz * hop as f64 / rate_hz);
                let pole = turn.ln() * rate_hz / hop as f64;
                let (cents, measured_q) =
                    (1200.0 * (1.0 + pole.im / TAU / hz).log2(), -PI * hz / pole.re);
                assert!(
                    cents.abs() < 0.05 && (measured_q / q - 1.0).abs() < 0.02,
                    "key {key}, {hz} Hz: {cents} cents, Q {measured_q} for {q}"
                );
            }
        }
    }
}

#[test]
fn notes_add_up_and_velocity_sets_the_level() {
    let render = |actions: &[_]| {
        Plugin::playing("bell", "", 48_000.0).render(&[0.0; 9000], actions).remove(0)
    };
    let (low, high, both) = (
        render(&[strike(60, 120)]),
        render(&[strike(67, 120)]),
        render(&[strike(60, 120), strike(67, 120)]),
    );
    assert!(peak(&(0..9000).map(|n| both[n] - low[n] - high[n]).collect::<Vec<_>>()) < 1e-6);
    assert!(db(peak(&low) / peak(&render(&[strike(60, 40)]))) > 15.0);
}

#[test]
fn the_damper_stops_a_released_key_unless_the_pedal_is_down() {
    let last_peak = |settings, pedal| {
        let actions = [
            strike(60, 100),
            (10, Action::Midi([0xB0, 64, pedal])),
            (4000, Action::Midi([0x80, 60, 0])),
        ];
        peak(
            &Plugin::playing("bell", settings, 48_000.0).render(&[0.0; 30_000], &actions)[0]
                [25_000..],
        )
    };
    assert_eq!(
        (last_peak("Damper=100", 0), last_peak("Damper=100", 127)),
        (0.0, last_peak("Damper=0", 0))
    );
    assert!(last_peak("Damper=0", 0) > 0.02);
}
