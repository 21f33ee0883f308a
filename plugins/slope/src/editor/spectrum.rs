//! A live spectrum.

use std::f64::consts::PI;

use tierce_dsp::spectrum::{forward, smoothed_power};
use tierce_plugin::Scope;

/// The window's length, before it is rounded up to a power of two. An empirical choice between
/// detail in the bass, where the bins are under 7 Hz apart, and a quick picture.
const WINDOW_S: f64 = 0.15;
/// The most frames that are analysed at once: the window at 192 kHz.
pub const MAX_WINDOW_FRAMES: usize = 1 << 15;

/// The mean of the square of Hann's window: the fraction of the power that it keeps.
const HANN_POWER: f64 = 3.0 / 8.0;

// Averaging over time and over frequency. Empirical choices between a steady picture of noise and a
// faithful one of music.
const AVERAGING_TIME_CONSTANT_S: f64 = 0.25;
const SMOOTHING_OCTAVES: f64 = 1.0 / 8.0;

/// The steps across the plot. At the default size of the window, each is about three points wide.
const STEPS: usize = 300;

/// The power density that is drawn at 0 dB: that of white noise at −20 dBFS, a power of 0.01, from
/// 20 Hz to 20 kHz. Drawn as a density, white noise is flat, so the output's spectrum has the shape
/// of the response.
pub const REFERENCE_POWER_PER_HZ: f64 = 0.01 / (20_000.0 - 20.0);

/// −120 dB, far below the plot. It keeps the level of silence finite.
const DENSITY_FLOOR: f64 = 1e-12;

/// The plot's axis of frequency, in decades: the decimal logarithm of hertz.
#[derive(Clone, Copy)]
pub struct FrequencyAxis {
    pub low_decades: f64,
    pub high_decades: f64,
}

impl FrequencyAxis {
    pub fn new([low_hz, high_hz]: [f32; 2]) -> Self {
        Self { low_decades: f64::from(low_hz).log10(), high_decades: f64::from(high_hz).log10() }
    }

    pub fn width_decades(self) -> f64 {
        self.high_decades - self.low_decades
    }

    fn decades_at(self, step: usize) -> f64 {
        self.low_decades + self.width_decades() * step as f64 / STEPS as f64
    }
}

/// One point of a spectrum.
pub struct Level {
    pub decades: f64,
    pub level_db: f64,
}

/// The power density along the logarithm of the frequency, averaged over time.
#[derive(Default)]
pub struct Spectrum {
    /// At each step of the axis, relative to [`REFERENCE_POWER_PER_HZ`]. Empty until the first update.
    densities: Vec<f64>,
    /// How many frames the scope had been given at the last update.
    frames_seen: usize,
}

impl Spectrum {
    /// Averages in the spectrum of the newest frames in `scope`, if it has any new ones.
    pub fn update(&mut self, scope: &Scope, sample_rate_hz: f64, axis: FrequencyAxis) {
        let wanted_frames = (WINDOW_S * sample_rate_hz) as usize;
        let window_frames = wanted_frames.next_power_of_two().min(MAX_WINDOW_FRAMES);
        let (frames_written, sides) = scope.recent_sides(window_frames);
        let new_frames = frames_written.wrapping_sub(self.frames_seen);
        self.frames_seen = frames_written;
        if new_frames == 0 {
            return;
        }
        // The sides' powers are averaged. The mean of their samples would lose what is unrelated.
        let bins = sides.map(|samples| forward(&hann_windowed(&samples), window_frames));
        let [left, right] = bins.each_ref().map(|bins| smoothed_power(bins, SMOOTHING_OCTAVES));
        let power_at_bin = |bin: f64| 0.5 * (left(bin) + right(bin));
        // The 2 stands for the negative frequencies, which the bins leave out.
        let density_per_power =
            2.0 / (HANN_POWER * window_frames as f64 * sample_rate_hz * REFERENCE_POWER_PER_HZ);

        let elapsed_s = new_frames as f64 / sample_rate_hz;
        let is_first = self.densities.is_empty();
        let decay = if is_first { 0.0 } else { (-elapsed_s / AVERAGING_TIME_CONSTANT_S).exp() };
        self.densities.resize(STEPS + 1, 0.0);
        for (step, average) in self.densities.iter_mut().enumerate() {
            let hz = 10_f64.powf(axis.decades_at(step));
            let density = if hz < 0.5 * sample_rate_hz {
                density_per_power * power_at_bin(hz * window_frames as f64 / sample_rate_hz)
            } else {
                0.0
            };
            *average = density + decay * (*average - density);
        }
    }

    /// The level at each step of the axis.
    pub fn levels(&self, axis: FrequencyAxis) -> impl Iterator<Item = Level> {
        self.densities.iter().enumerate().map(move |(step, density)| Level {
            decades: axis.decades_at(step),
            level_db: 10.0 * density.max(DENSITY_FLOOR).log10(),
        })
    }
}

fn hann_windowed(samples: &[f32]) -> Vec<f64> {
    let window = |n: usize| (PI * n as f64 / samples.len() as f64).sin().powi(2);
    samples.iter().enumerate().map(|(n, &sample)| window(n) * f64::from(sample)).collect()
}
