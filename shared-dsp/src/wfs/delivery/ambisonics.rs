//! Ambisonics in the horizontal plane: encoding a source, and decoding a room's response.

use std::f64::consts::{PI, SQRT_2, TAU};

use super::{Weights, arc_mean};

pub const MAX_ORDER: u8 = 3;
pub const MAX_CHANNELS: usize = 16;

/// A spherical harmonic at an elevation of 0: weight · cos(m·θ), and weight · sin(m·θ).
#[derive(Clone, Copy)]
struct Harmonic {
    m: u8,
    cosine_channel: usize,
    /// The same channel, where m is 0.
    sine_channel: usize,
    weight: f64,
}

const fn harmonic(m: u8, [cosine_channel, sine_channel]: [usize; 2], weight: f64) -> Harmonic {
    Harmonic { m, cosine_channel, sine_channel, weight }
}

/// In ACN order with SN3D weights: 1, 1, √3/2 and √(5/8). These alone say where a sound is.
const SECTORAL: [Harmonic; 4] = [
    harmonic(0, [0, 0], 1.0),
    harmonic(1, [3, 1], 1.0),
    harmonic(2, [8, 4], 0.866_025_403_784_438_6),
    harmonic(3, [15, 9], 0.790_569_415_042_094_9),
];

/// The others that are not 0 there: −1/2 and −√(3/8).
const OTHERS: [Harmonic; 2] =
    [harmonic(0, [6, 6], -0.5), harmonic(1, [13, 11], -0.612_372_435_695_794_5)];

/// The first `channels` of AmbiX, for a source that fills an even arc of `spread` turns.
pub fn encode(azimuth_radians: f64, spread: f64, channels: usize) -> Weights {
    let mut gains = Weights::default();
    for Harmonic { m, cosine_channel, sine_channel, weight } in SECTORAL.into_iter().chain(OTHERS) {
        let (sine, cosine) = (f64::from(m) * azimuth_radians).sin_cos();
        let gain = weight * arc_mean(m, spread);
        gains[sine_channel] = (gain * sine) as f32;
        gains[cosine_channel] = (gain * cosine) as f32;
    }
    gains[channels..].fill(0.0);
    gains
}

/// The order and the weights of an ambisonic file's channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BFormat {
    /// ACN and SN3D.
    Ambix,
    /// Furse and Malham's, as in an `.amb` file.
    Fuma,
}

impl BFormat {
    /// Plane waves, evenly spaced counter-clockwise from the front; `None` if this format never has so
    /// many `channels`. At order M there are 2M + 2, with the weights that keep each sound narrowest:
    ///
    /// p(θ) = W + 2·Σ cos(mπ/(2M + 2))·(Cₘ·cos mθ + Sₘ·sin mθ)
    pub fn decode(self, channels: &[Vec<f32>]) -> Option<Vec<Vec<f32>>> {
        let harmonics = self.sectoral_harmonics(channels.len())?;
        let directions = 2 * harmonics.len();
        let mut waves = vec![vec![0.0; channels[0].len()]; directions];
        for (direction, wave) in waves.iter_mut().enumerate() {
            for &Harmonic { m, cosine_channel, sine_channel, weight } in &harmonics {
                let m = f64::from(m);
                let taper = if m == 0.0 { 1.0 } else { 2.0 * (m * PI / directions as f64).cos() };
                let (sine, cosine) = (m * TAU * direction as f64 / directions as f64).sin_cos();
                for (channel, share) in [(cosine_channel, cosine), (sine_channel, sine)] {
                    let gain = (taper * share / weight) as f32;
                    for (sum, sample) in wave.iter_mut().zip(&channels[channel]) {
                        *sum += gain * sample;
                    }
                }
            }
        }
        Some(waves)
    }

    fn sectoral_harmonics(self, channels: usize) -> Option<Vec<Harmonic>> {
        if self == Self::Ambix {
            let order = [4, 9, 16].iter().position(|&count| count == channels)? + 1;
            return Some(SECTORAL[..=order].to_vec());
        }
        // Where X, U and P are. Y, V and Q follow them.
        let cosine_channels: &[usize] = match channels {
            3 | 4 => &[1],
            5 => &[1, 3],
            6 => &[1, 4],
            7 => &[1, 3, 5],
            8 => &[1, 4, 6],
            9 => &[1, 7],
            11 => &[1, 7, 9],
            16 => &[1, 7, 14],
            _ => return None,
        };
        let mut harmonics = vec![harmonic(0, [0, 0], 1.0 / SQRT_2)];
        for (m, &channel) in (1..).zip(cosine_channels) {
            harmonics.push(harmonic(m, [channel, channel + 1], 1.0));
        }
        Some(harmonics)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Complex;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        /// Gerzon's energy vector of such a decoder is cos(π/(2M + 2)) long.
        #[test]
        fn a_decoded_wave_comes_from_its_own_direction(azimuth in -PI..PI, order in 1..=3_usize) {
            let count = (order + 1).pow(2);
            let ambix = encode(azimuth, 0.0, count)[..count].to_vec();
            let mut fuma = vec![0.0; count];
            fuma[0] = 0.5_f32.sqrt();
            for (m, channel) in (1..).zip([1, 7, 14]).take(order) {
                let radians = m as f32 * azimuth as f32;
                fuma[channel] = radians.cos();
                fuma[channel + 1] = radians.sin();
            }
            for (format, gains) in [(BFormat::Ambix, ambix), (BFormat::Fuma, fuma)] {
                let waves = format.decode(&Vec::from_iter(gains.iter().map(|&gain| vec![gain]))).unwrap();
                let powers = Vec::from_iter(waves.iter().map(|wave| f64::from(wave[0]).powi(2)));
                let pull = |k: usize| powers[k] * Complex::cis(TAU * k as f64 / waves.len() as f64);
                let vector = (0..waves.len()).map(pull).sum::<Complex>() / powers.iter().sum::<f64>();
                let expected = Complex::from_polar((PI / (2 * order + 2) as f64).cos(), azimuth);
                prop_assert!((vector - expected).norm() < 1e-5);
            }
        }
    }
}
