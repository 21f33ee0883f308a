//! The short-time spectra of a sound, reduced to a picture's columns as the sound streams by.

use std::f64::consts::PI;
use std::ops::Range;

use tierce_dsp::spectrum::forward;

/// The length of the window. An empirical choice, between parting close partials and showing attacks.
const WINDOW_S: f64 = 0.085;

/// At least so many windows cover each frame, so that nothing falls between two of them.
const MIN_OVERLAP: usize = 3;

/// A transform is at least this much longer than the window, so that a sine between two bins
/// loses little.
const ZERO_PADDING: usize = 2;

/// The mean power of each bin in each column, over all channels and all of that column's windows.
pub struct Analyser {
    sample_rate_hz: f64,
    window: Vec<f32>,
    fft_length: usize,
    windows_per_column: usize,
    hop_frames: f64,
    /// The samples of each channel that later windows need.
    buffers: Vec<Vec<f32>>,
    /// The frame at which the buffers start, counted from half a window before the sound.
    buffer_start: usize,
    windows_done: usize,
    /// The powers, by column and then by bin.
    columns: Vec<Vec<f64>>,
}

impl Analyser {
    /// For a sound of so many `frames`, spread over `column_count` columns.
    pub fn new(sample_rate_hz: f64, frames: usize, column_count: usize) -> Self {
        let window_frames = (WINDOW_S * sample_rate_hz) as usize;
        let fft_length = (ZERO_PADDING * window_frames).next_power_of_two();
        let windows_per_column = (MIN_OVERLAP * frames).div_ceil(column_count * window_frames);
        Self {
            sample_rate_hz,
            window: squared_hann(window_frames),
            fft_length,
            windows_per_column,
            hop_frames: frames as f64 / (column_count * windows_per_column) as f64,
            buffers: Vec::new(),
            buffer_start: 0,
            windows_done: 0,
            columns: vec![vec![0.0; fft_length / 2 + 1]; column_count],
        }
    }

    /// Takes the next block of each channel, and analyses every window that is then complete.
    pub fn push(&mut self, channels: &[Vec<f32>]) {
        // The first call starts each buffer with silence, which centres the windows on their times.
        self.buffers.resize(channels.len(), vec![0.0; self.window.len() / 2]);
        for (buffer, channel) in self.buffers.iter_mut().zip(channels) {
            buffer.extend(channel);
        }
        let buffered_frames = self.buffers[0].len();

        let mut offset = 0;
        while self.windows_done < self.columns.len() * self.windows_per_column {
            let window_start = ((self.windows_done as f64 + 0.5) * self.hop_frames) as usize;
            offset = window_start - self.buffer_start;
            if offset + self.window.len() > buffered_frames {
                break;
            }
            self.analyse_window(offset);
        }

        let spent_frames = offset.min(buffered_frames);
        for buffer in &mut self.buffers {
            buffer.drain(..spent_frames);
        }
        self.buffer_start += spent_frames;
    }

    /// Completes the last windows with silence.
    pub fn finish(&mut self) {
        let silence = vec![vec![0.0; self.window.len()]; self.buffers.len()];
        self.push(&silence);
    }

    /// Adds the next window, which starts `offset` frames into the buffers, to its column.
    fn analyse_window(&mut self, offset: usize) {
        let weight = 1.0 / (self.buffers.len() * self.windows_per_column) as f64;
        let column = &mut self.columns[self.windows_done / self.windows_per_column];
        for buffer in &self.buffers {
            let samples = buffer[offset..].iter().zip(&self.window);
            let windowed: Vec<f32> = samples.map(|(sample, gain)| sample * gain).collect();
            for (power, bin) in column.iter_mut().zip(forward(&windowed, self.fft_length)) {
                *power += weight * bin.norm_sqr();
            }
        }
        self.windows_done += 1;
    }

    /// The highest power of any bin in any column.
    pub fn peak_power(&self) -> f64 {
        self.columns.iter().flatten().copied().fold(0.0, f64::max)
    }

    /// The highest power of the bins within a band, in one column.
    pub fn band_power(&self, column: usize, band_hz: &Range<f64>) -> f64 {
        let bin = |hz: f64| (hz / self.sample_rate_hz * self.fft_length as f64).round() as usize;
        let powers = &self.columns[column][bin(band_hz.start)..=bin(band_hz.end)];
        powers.iter().copied().fold(0.0, f64::max)
    }
}

/// w(n) = sin⁴(πn / N) · 16 / 3N.
///
/// The sum of sin⁴ is 3N/8, and half of a sine lies at its positive frequency. So with this scale
/// a full-scale sine reads 0 dB.
fn squared_hann(frames: usize) -> Vec<f32> {
    let gain =
        |n: usize| (PI * n as f64 / frames as f64).sin().powi(4) * 16.0 / (3 * frames) as f64;
    (0..frames).map(|n| gain(n) as f32).collect()
}
