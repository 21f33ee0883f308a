//! White noise before the filter; a band limit and a set level after it.
//!
//! ```text
//! generate:  uniform white noise ─► the band's upper edge ─► fade-in ─► (the filter)
//! finish:    (the filter) ─► the band's lower edge ─► soft clip ─► Noise Level
//! ```

use std::f64::consts::{PI, TAU};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::coefficients::Gains;
use super::prototype::Prototype;
use super::settings::{Band, Settings};
use crate::control::{CHUNK_FRAMES, Smoother};
use crate::filters::{BandEdge, BandEdgeState, warped_frequency_squared};
use crate::math::saturate;
use crate::{Block, db_to_gain};

// The level is defined over the audible band.
const LEVEL_LOWEST_HZ: f64 = 20.0;
const LEVEL_HIGHEST_HZ: f64 = 20_000.0;

/// Fine enough to integrate the sharpest resonance to 0.02 dB.
const GRID_POINTS: usize = 256;

/// An upper edge above this fraction of the sample rate is left out, since Nyquist ends the band
/// there. It lies a little under the highest corner that a section can have, 0.49.
const MAX_EDGE_CYCLES_PER_SAMPLE: f64 = 0.48;

/// Peaks are rounded off from this multiple of the RMS level, 17 dB, which steady noise passes
/// about once a year. The clipper is there to protect amplifiers and speakers.
const CLIP_KNEE: f64 = 7.08;
/// No peak reaches this multiple, 19.1 dB. So noise at the default −20 dBFS stays under full scale.
const CLIP_CEILING: f64 = 9.0;

/// The fade-in is 99 % complete in 42 ms. An empirical choice between a click and a slow start.
const FADE_IN_TIME_CONSTANT_S: f64 = 0.005;
/// The fade-in ends at −140 dB from full level, as other gains do.
const FADE_IN_TOLERANCE: f64 = 1e-7;

struct Channel {
    rng: Xoshiro256PlusPlus,
    upper_edge: BandEdgeState,
    lower_edge: BandEdgeState,
}

/// One term of the integral that gives the power of the filtered noise.
struct GridPoint {
    /// The squared frequency at which the analog prototype has the digital filter's gain here.
    warped_hz_squared: f64,
    /// The power that band-limited white noise has in this step of the grid.
    noise_power: f64,
}

/// The edges of one [`Band`], and the spectrum of white noise between them.
struct BandLimits {
    /// Absent where Nyquist already ends the band.
    upper_edge: Option<BandEdge>,
    lower_edge: BandEdge,
    /// Evenly spaced in the logarithm of the frequency.
    grid: Vec<GridPoint>,
}

impl BandLimits {
    fn new(band: Band, sample_rate_hz: f64) -> Self {
        let nyquist_hz = 0.5 * sample_rate_hz;
        let lower_hz = band.lower_edge_hz().min(nyquist_hz);
        let upper_hz = band.upper_edge_hz().min(nyquist_hz);
        let has_upper_edge = upper_hz < MAX_EDGE_CYCLES_PER_SAMPLE * sample_rate_hz;
        let upper_edge = has_upper_edge.then(|| BandEdge::low_pass(upper_hz, sample_rate_hz));
        let lower_edge = BandEdge::high_pass(lower_hz, sample_rate_hz);

        // White noise of variance 1 has the power dω/π in a step, and here dω = ω·log_step.
        let log_step =
            (LEVEL_HIGHEST_HZ.min(nyquist_hz) / LEVEL_LOWEST_HZ).ln() / GRID_POINTS as f64;
        let grid_point = |n: usize| {
            let over_lowest = ((n as f64 + 0.5) * log_step).exp();
            let omega = TAU * LEVEL_LOWEST_HZ * over_lowest / sample_rate_hz;
            let upper_power = upper_edge.as_ref().map_or(1.0, |edge| edge.power(omega));
            let edges_power = lower_edge.power(omega) * upper_power;
            GridPoint {
                warped_hz_squared: warped_frequency_squared(omega) * (sample_rate_hz / TAU).powi(2),
                noise_power: edges_power * omega * log_step / PI,
            }
        };
        let grid = (0..GRID_POINTS).map(grid_point).collect();
        Self { upper_edge, lower_edge, grid }
    }
}

/// The limits of every band, made beforehand so that choosing one does not allocate.
struct AllBandLimits {
    full: BandLimits,
    calibration: BandLimits,
}

impl AllBandLimits {
    #[inline]
    fn of(&self, band: Band) -> &BandLimits {
        match band {
            Band::Full => &self.full,
            Band::Calibration => &self.calibration,
        }
    }
}

pub struct Noise {
    sample_rate_hz: f64,
    limits: AllBandLimits,
    band: Band,
    channels: Vec<Channel>,
    seed: u64,
    linked: bool,
    fade_in: Smoother,
    gain: Smoother,
}

impl Noise {
    /// Noise that must be restarted before it is used.
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        let new_channel = |_| Channel {
            rng: Xoshiro256PlusPlus::seed_from_u64(0),
            upper_edge: BandEdge::AT_REST,
            lower_edge: BandEdge::AT_REST,
        };
        Self {
            sample_rate_hz,
            limits: AllBandLimits {
                full: BandLimits::new(Band::Full, sample_rate_hz),
                calibration: BandLimits::new(Band::Calibration, sample_rate_hz),
            },
            band: Band::Full,
            channels: (0..channels).map(new_channel).collect(),
            seed: 0,
            linked: false,
            fade_in: Smoother::new(sample_rate_hz, FADE_IN_TIME_CONSTANT_S, FADE_IN_TOLERANCE),
            gain: Smoother::for_gain(sample_rate_hz),
        }
    }

    /// Starts again from the seed, and fades in.
    pub fn restart(&mut self, settings: &Settings) {
        self.band = settings.band;
        self.reseed(settings);
        for channel in &mut self.channels {
            channel.upper_edge = BandEdge::AT_REST;
            channel.lower_edge = BandEdge::AT_REST;
        }
        self.fade_in.snap(0.0);
        self.fade_in.set(1.0);
        self.gain.snap(db_to_gain(settings.noise_level_db));
    }

    pub fn set(&mut self, settings: &Settings) {
        // This needs no crossfade: the samples of white noise are unrelated anyway.
        if settings.seed != self.seed || settings.linked != self.linked {
            self.reseed(settings);
        }
        self.gain.set(db_to_gain(settings.noise_level_db));
    }

    fn reseed(&mut self, settings: &Settings) {
        self.seed = settings.seed;
        self.linked = settings.linked;
        // The seed takes the upper half of the bits and the channel the lower, so no two coincide.
        let seed_bits = self.seed.rotate_left(u64::BITS / 2);
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let stream = if self.linked { 0 } else { index as u64 };
            channel.rng = Xoshiro256PlusPlus::seed_from_u64(seed_bits ^ stream);
        }
    }

    /// The gains before and after `prototype` that give its noise an RMS of 1 within the band.
    ///
    /// The input gain holds the variance of the filter's states constant. A one-pole low-pass
    /// passes about π·corner/fs of the power of white noise, so the input goes as 1/√corner. The
    /// states then never hold a level that belongs to another setting, and the output gain may
    /// follow the order freely.
    pub fn normalizing_gains(&self, prototype: &Prototype) -> Gains {
        let mut filtered_power = 0.0;
        for point in &self.limits.of(self.band).grid {
            filtered_power += point.noise_power * prototype.power(point.warped_hz_squared);
        }
        let input_power = if prototype.high_pass {
            1.0
        } else {
            1.0 + self.sample_rate_hz / (PI * prototype.corner_hz)
        };
        Gains { input: input_power.sqrt(), output: (filtered_power * input_power).sqrt().recip() }
    }

    /// Fills `block` with white noise of variance 1, less what lies above the band.
    pub fn generate(&mut self, mut block: Block) {
        // This maps an i64 to ±√3, over which a uniform distribution has variance 1.
        let scale = 3_f64.sqrt() / 2_f64.powi(63);
        let upper_edge = &self.limits.of(self.band).upper_edge;
        while block.frames() > 0 {
            let mut chunk = block.take(CHUNK_FRAMES);
            let mut fade_in = [0.0; CHUNK_FRAMES];
            self.fade_in.fill(&mut fade_in[..chunk.frames()]);
            for (channel, samples) in self.channels.iter_mut().zip(chunk.iter_mut()) {
                for (sample, fade_in) in samples.iter_mut().zip(fade_in) {
                    let mut noise = channel.rng.next_u64() as i64 as f64 * scale;
                    if let Some(upper_edge) = upper_edge {
                        noise = upper_edge.process(&mut channel.upper_edge, noise);
                    }
                    *sample = fade_in * noise as f32;
                }
            }
        }
    }

    /// Removes what lies below the band from filtered noise, and brings it to its level.
    pub fn finish(&mut self, mut block: Block) {
        let lower_edge = &self.limits.of(self.band).lower_edge;
        while block.frames() > 0 {
            let mut chunk = block.take(CHUNK_FRAMES);
            let mut gains = [0.0; CHUNK_FRAMES];
            self.gain.fill(&mut gains[..chunk.frames()]);
            for (channel, samples) in self.channels.iter_mut().zip(chunk.iter_mut()) {
                for (sample, gain) in samples.iter_mut().zip(gains) {
                    let in_band = lower_edge.process(&mut channel.lower_edge, f64::from(*sample));
                    *sample = gain * saturate(in_band, [CLIP_KNEE, CLIP_CEILING]) as f32;
                }
            }
        }
    }
}
