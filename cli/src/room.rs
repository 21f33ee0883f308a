//! A simulated room with no walls, at one frequency.

use std::f64::consts::TAU;

use tierce_dsp::spectrum::transform;
use tierce_dsp::wfs::{Array, Field, Point, Settings, Setup, Source, Wavefront};
use tierce_dsp::{Block, Complex};

/// The gain of each of `channels` at one frequency, for an impulse at inputs 1 and 2.
pub fn measure(
    channels: usize,
    sample_rate_hz: f64,
    frequency_hz: f64,
    play: impl FnOnce(Block),
) -> Vec<Complex> {
    let mut signals = vec![vec![0.0; sample_rate_hz as usize]; channels.max(2)];
    (signals[0][0], signals[1][0]) = (1.0, 1.0);
    play(Block::new(&mut signals.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>()));
    signals.iter().map(|signal| transform(signal, frequency_hz / sample_rate_hz)).collect()
}

/// A source with no directivity.
pub fn source(wavefront: Wavefront, position_m: Point) -> Source {
    Source { wavefront, position_m, ..Settings::default().sources[0] }
}

pub struct Room<'a> {
    pub array: &'a Array,
    pub frequency_hz: f64,
}

impl Room<'_> {
    /// The phase that a wave gathers over a distance.
    pub fn wave(&self, distance_m: f64) -> Complex {
        Complex::cis(-TAU * self.frequency_hz * distance_m / self.array.speed_m_per_s())
    }

    /// What Field's renderer sends to each channel for `source`.
    pub fn rendered(&self, source: Source, sample_rate_hz: f64) -> Vec<Complex> {
        let (channels, mut settings) = (self.array.channels(), Settings::default());
        settings.sources[0] = source;
        let mut field = Field::new(sample_rate_hz, Setup::new(self.array.clone()), &settings);
        measure(channels, sample_rate_hz, self.frequency_hz, |block| field.process(block))
    }

    /// The pressure at a point when the channels play `outputs`.
    pub fn pressure(&self, outputs: &[Complex], point_m: Point) -> Complex {
        let travels = self.array.speakers().iter().map(|speaker| {
            (outputs[speaker.channel], self.array.distance_and_attenuation(speaker, point_m))
        });
        travels
            .map(|(output, (distance_m, spreading))| output * spreading * self.wave(distance_m))
            .sum()
    }

    /// The pressure of the real source at a point, relative to that at the origin.
    pub fn ideal(&self, source: Source, point_m: Point) -> Complex {
        let (origin_m, path_m) =
            (source.position_m.norm().max(0.05), (point_m - source.position_m).norm().max(0.05));
        match source.wavefront {
            Wavefront::Point => origin_m / path_m * self.wave(path_m - origin_m),
            Wavefront::Plane => self.wave(-point_m.dot(&source.position_m) / origin_m),
        }
    }
}

/// |P₁ − P₂|/|P₁| in per cent, over all points. With `refit`, P₂ first gets its best complex gain.
pub fn error_percent(reference: &[Complex], other: &[Complex], refit: bool) -> f64 {
    let dot =
        |a: &[Complex], b: &[Complex]| a.iter().zip(b).map(|(a, b)| a * b.conj()).sum::<Complex>();
    let gain = if refit { dot(reference, other) / dot(other, other) } else { 1.0.into() };
    100.0
        * (reference.iter().zip(other).map(|(a, b)| (a - gain * b).norm_sqr()).sum::<f64>()
            / dot(reference, reference).re)
            .sqrt()
}

/// A square of 21 by 21 points about the origin, stretched to reach ±`reach_m`.
pub fn grid(reach_m: Point) -> Vec<Point> {
    (-10..=10)
        .flat_map(|x| {
            (-10..=10)
                .map(move |y| Point::new(f64::from(x), f64::from(y)).component_mul(&reach_m) / 10.0)
        })
        .collect()
}
