//! Panning at constant power between the speakers of ITU-R BS.2051's layouts.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::Weights;
use crate::wfs::drive::spread::{concentration, diffuse_share};

/// Each speaker's output and its azimuth in degrees, counter-clockwise from the front.
pub struct Layout<const N: usize>([(usize, f64); N]);

pub const FIVE: Layout<5> = Layout([(2, 0.0), (0, 30.0), (4, 110.0), (5, 250.0), (1, 330.0)]);
pub const SEVEN: Layout<7> =
    Layout([(2, 0.0), (0, 30.0), (6, 90.0), (4, 135.0), (5, 225.0), (7, 270.0), (1, 330.0)]);

/// With this share of the centre, 1/√3, the stereo mix follows the tangent law between its speakers.
const CENTRE_SHARE: f32 = 0.577_350_3;
const SURROUND_SHARE: f32 = FRAC_1_SQRT_2 as f32;

impl<const N: usize> Layout<N> {
    /// A source spreads as it does on an array: see `drive/spread.rs`.
    pub fn gains(&self, azimuth_radians: f64, spread: f64) -> Weights {
        let mut gains = self.pair_gains(azimuth_radians);
        if spread == 0.0 {
            return gains;
        }
        let mut diffuse = Weights::default();
        for (output, degrees) in self.0 {
            let cosine = (degrees.to_radians() - azimuth_radians).cos();
            diffuse[output] = (concentration(spread) * (cosine - 1.0)).exp() as f32;
        }
        for (gain, diffuse) in gains.iter_mut().zip(normalised(diffuse)) {
            *gain += diffuse_share(spread) as f32 * (diffuse - *gain);
        }
        normalised(gains)
    }

    /// Pulkki's vector base panning, between the speakers at θ₁ and θ₂ on either side of θ:
    ///
    /// g₁ : g₂ = sin(θ₂ − θ) : sin(θ − θ₁)
    fn pair_gains(&self, azimuth_radians: f64) -> Weights {
        let degrees = azimuth_radians.rem_euclid(TAU).to_degrees();
        let first = self.0.iter().rposition(|&(_, start)| start <= degrees).unwrap_or(0);
        let (first_output, first_degrees) = self.0[first];
        let (second_output, second_degrees) = self.0[(first + 1) % N];
        let mut gains = Weights::default();
        gains[first_output] = (second_degrees - degrees).to_radians().sin() as f32;
        gains[second_output] = (degrees - first_degrees).to_radians().sin() as f32;
        normalised(gains)
    }
}

/// The mix of five speakers to two in ITU-R BS.2127, without its loss of 3 dB towards the rear.
pub fn stereo(azimuth_radians: f64, spread: f64) -> Weights {
    let [left, right, centre, _lfe, left_surround, right_surround, ..] =
        FIVE.gains(azimuth_radians, spread);
    let mut gains = Weights::default();
    gains[0] = left + CENTRE_SHARE * centre + SURROUND_SHARE * left_surround;
    gains[1] = right + CENTRE_SHARE * centre + SURROUND_SHARE * right_surround;
    normalised(gains)
}

fn normalised(gains: Weights) -> Weights {
    let norm = gains.iter().map(|gain| gain * gain).sum::<f32>().sqrt();
    gains.map(|gain| gain / norm)
}
