//! White noise before the filter; a band limit and a set level after it.

use std::f64::consts::{PI, TAU};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::design::Prototype;
use super::{Band, Settings};
use crate::control::{CHUNK, Smoother};
use crate::filters::{BandEdge, SvfState, warped_frequency_squared};
use crate::{Block, db_to_gain};

/// Where the level is measured.
const BAND_HZ: [f64; 2] = [20.0, 20_000.0];

/// Fine enough to integrate the sharpest resonance to 0.02 dB.
const GRID_POINTS: usize = 256;

/// Peaks are rounded off between these multiples of the RMS level, 17 and 19.1 dB. Steady noise
/// passes the lower one about once a year; the guard is there for the amplifiers' sake.
const GUARD: [f64; 2] = [7.08, 9.0];

struct Channel {
    random: Xoshiro256PlusPlus,
    top: [SvfState; 6],
    bottom: [SvfState; 6],
}

struct Limits {
    /// Absent where Nyquist already ends the band.
    top: Option<BandEdge>,
    bottom: BandEdge,
    /// Squared warped frequencies, each with its share of the power of white noise.
    grid: Vec<(f64, f64)>,
}

impl Limits {
    fn new(band: Band, sample_rate_hz: f64) -> Self {
        let [low_hz, high_hz] = band.edges_hz().map(|edge_hz| edge_hz.min(0.5 * sample_rate_hz));
        let top =
            (high_hz < 0.48 * sample_rate_hz).then(|| BandEdge::low_pass(high_hz, sample_rate_hz));
        let bottom = BandEdge::high_pass(low_hz, sample_rate_hz);
        let step = (BAND_HZ[1].min(0.5 * sample_rate_hz) / BAND_HZ[0]).ln() / GRID_POINTS as f64;
        let grid = (0..GRID_POINTS)
            .map(|n| {
                let omega = TAU * BAND_HZ[0] * ((n as f64 + 0.5) * step).exp() / sample_rate_hz;
                let edges = bottom.power(omega) * top.as_ref().map_or(1.0, |top| top.power(omega));
                (
                    warped_frequency_squared(omega) * (sample_rate_hz / TAU).powi(2),
                    edges * omega * step / PI,
                )
            })
            .collect();
        Self { top, bottom, grid }
    }
}

pub struct Noise {
    sample_rate_hz: f64,
    /// One for each [`Band`].
    limits: [Limits; 2],
    band: Band,
    channels: Vec<Channel>,
    seed: u64,
    linked: bool,
    onset: Smoother,
    gain: Smoother,
}

impl Noise {
    /// Noise that awaits [`Self::restart`].
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        let channel = |_| Channel {
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            top: BandEdge::AT_REST,
            bottom: BandEdge::AT_REST,
        };
        Self {
            sample_rate_hz,
            limits: [Band::Full, Band::Calibration].map(|band| Limits::new(band, sample_rate_hz)),
            band: Band::Full,
            channels: (0..channels).map(channel).collect(),
            seed: 0,
            linked: false,
            onset: Smoother::new(sample_rate_hz, 0.005, 1e-7),
            gain: Smoother::for_gain(sample_rate_hz),
        }
    }

    pub fn restart(&mut self, settings: &Settings) {
        self.band = settings.band;
        self.reseed(settings);
        for channel in &mut self.channels {
            (channel.top, channel.bottom) = (BandEdge::AT_REST, BandEdge::AT_REST);
        }
        self.onset.snap(0.0);
        self.onset.set(1.0);
        self.gain.snap(db_to_gain(settings.noise_level_db));
    }

    pub fn set(&mut self, settings: &Settings) {
        // One stretch of white noise joins another without a seam.
        if (settings.seed, settings.linked) != (self.seed, self.linked) {
            self.reseed(settings);
        }
        self.gain.set(db_to_gain(settings.noise_level_db));
    }

    fn reseed(&mut self, settings: &Settings) {
        (self.seed, self.linked) = (settings.seed, settings.linked);
        for (index, channel) in (0..).zip(&mut self.channels) {
            let stream = if self.linked { 0 } else { index };
            channel.random = Xoshiro256PlusPlus::seed_from_u64(self.seed.rotate_left(32) ^ stream);
        }
    }

    /// The gains before and after `prototype` that give its noise an RMS of 1 within the band.
    ///
    /// The first holds the states' variance constant: moving a low-pass's corner only changes the
    /// pace of its noise, provided that the input goes as 1/√corner. So the states never hold a
    /// level that belongs to another setting, and the second gain may follow the order freely.
    pub fn gains(&self, prototype: &Prototype) -> [f64; 2] {
        let power: f64 = self.limits[self.band as usize]
            .grid
            .iter()
            .map(|&(hz_squared, share)| share * prototype.power(hz_squared))
            .sum();
        let input_power = if prototype.high_pass {
            1.0
        } else {
            1.0 + self.sample_rate_hz / (PI * prototype.corner_hz)
        };
        [input_power.sqrt(), (power * input_power).sqrt().recip()]
    }

    /// Fills `block` with white noise of variance 1, less what lies above the band.
    pub fn generate(&mut self, mut block: Block) {
        let scale = 3_f64.sqrt() / 2_f64.powi(63);
        while block.frames() > 0 {
            let mut piece = block.take(CHUNK);
            let mut onset = [0.0; CHUNK];
            self.onset.fill(&mut onset[..piece.frames()]);
            for (channel, samples) in self.channels.iter_mut().zip(piece.iter_mut()) {
                for (sample, onset) in samples.iter_mut().zip(onset) {
                    let white = channel.random.next_u64() as i64 as f64 * scale;
                    *sample = onset
                        * self.limits[self.band as usize]
                            .top
                            .as_ref()
                            .map_or(white, |top| top.process(&mut channel.top, white))
                            as f32;
                }
            }
        }
    }

    /// Removes what lies below the band from filtered noise, and brings it to its level.
    pub fn finish(&mut self, mut block: Block) {
        while block.frames() > 0 {
            let mut piece = block.take(CHUNK);
            let mut gains = [0.0; CHUNK];
            self.gain.fill(&mut gains[..piece.frames()]);
            for (channel, samples) in self.channels.iter_mut().zip(piece.iter_mut()) {
                for (sample, gain) in samples.iter_mut().zip(gains) {
                    let limited = self.limits[self.band as usize]
                        .bottom
                        .process(&mut channel.bottom, f64::from(*sample));
                    *sample = gain * crate::math::saturate(limited, GUARD) as f32;
                }
            }
        }
    }
}
