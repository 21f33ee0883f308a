//! The structural model of C. P. Brown and R. O. Duda (1998): a sphere, and echoes from the pinna.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_8, TAU};

use super::response::{BIN_HZ, BINS, EarPair, EarResponse, bin_frequency_hz};
use crate::Complex;
use crate::geometry::SPEED_OF_SOUND;

/// The model's average head.
const HEAD_RADIUS_M: f64 = 0.0875;
const LEFT_EAR_AZIMUTH_RADIANS: f64 = FRAC_PI_2;

/// The model's echoes were fitted to the front only. So the flap of the ear, which opens forwards,
/// is added as a second small sphere, at half the depth in decibels: it dulls what comes from
/// behind. Its size and direction are empirical, and not the paper's.
const FLAP_RADIUS_M: f64 = 0.025;
const LEFT_FLAP_AZIMUTH_RADIANS: f64 = FRAC_PI_8;

/// One echo from the pinna, in the paper's symbols. From an azimuth θ in the horizontal plane it
/// comes A·cos(θ/2)·sin(D·90°) + B samples late, with the gain ρ.
struct Echo {
    rho: f64,
    a: f64,
    b: f64,
    d: f64,
}

const ECHOES: [Echo; 5] = [
    Echo { rho: 0.5, a: 1.0, b: 2.0, d: 1.0 },
    Echo { rho: -1.0, a: 5.0, b: 4.0, d: 0.5 },
    Echo { rho: 0.5, a: 5.0, b: 7.0, d: 0.5 },
    Echo { rho: -0.25, a: 5.0, b: 11.0, d: 0.5 },
    Echo { rho: 0.25, a: 5.0, b: 13.0, d: 0.5 },
];

/// The rate at which the paper counts those samples.
const ECHO_SAMPLE_RATE_HZ: f64 = 44_100.0;

/// Scales the echoes. Empirical: another person's notches at full depth are heard as colour more
/// than as direction.
const ECHO_DEPTH: f64 = 0.35;

/// The head is symmetric, so the right ear is the left one's mirror image.
pub fn both_ears(azimuth_radians: f64) -> EarPair {
    [left_ear(azimuth_radians), left_ear(-azimuth_radians)]
}

fn left_ear(azimuth_radians: f64) -> EarResponse {
    let angle_from = |axis_radians: f64| (azimuth_radians - axis_radians).cos().acos();
    let incidence_radians = angle_from(LEFT_EAR_AZIMUTH_RADIANS);
    let head = sphere_shadow(HEAD_RADIUS_M, incidence_radians);
    let flap = sphere_shadow(FLAP_RADIUS_M, angle_from(LEFT_FLAP_AZIMUTH_RADIANS));
    let pinna = pinna_gains(angle_from(0.0));
    EarResponse {
        delay_s: sphere_delay_s(incidence_radians),
        gains: std::array::from_fn(|bin| {
            let frequency_hz = bin_frequency_hz(bin);
            head(frequency_hz) * flap(frequency_hz).sqrt() * pinna[bin]
        }),
    }
}

/// The delay after the centre of the head, for a wave at an angle θ from the ear's axis:
/// −(a/c)·cos θ where the ear is in view, and (a/c)·(θ − 90°) round the back.
fn sphere_delay_s(incidence_radians: f64) -> f64 {
    let path_radii = if incidence_radians < FRAC_PI_2 {
        -incidence_radians.cos()
    } else {
        incidence_radians - FRAC_PI_2
    };
    path_radii * HEAD_RADIUS_M / SPEED_OF_SOUND
}

/// The gain at each frequency in hertz, on a sphere of radius a, at an angle θ from the wave:
/// |1 + jαx|/|1 + jx|, with x = ωa/2c.
///
/// The model's α = 1.05 + 0.95·cos(θ·180°/150°) goes from +6 dB down to −20 dB at 150°.
fn sphere_shadow(radius_m: f64, incidence_radians: f64) -> impl Fn(f64) -> f64 {
    let alpha = 1.05 + 0.95 * (1.2 * incidence_radians).cos();
    move |frequency_hz| {
        let x = 0.5 * TAU * frequency_hz * radius_m / SPEED_OF_SOUND;
        ((1.0 + (alpha * x).powi(2)) / (1.0 + x * x)).sqrt()
    }
}

/// |1 + Σ ρ·e^(−jωτ)| in each bin, for a wave at an angle from the front.
fn pinna_gains(angle_radians: f64) -> [f64; BINS] {
    let mut sums = [Complex::default(); BINS];
    for Echo { rho, a, b, d } in ECHOES {
        let delay_samples = a * (0.5 * angle_radians).cos() * (d * FRAC_PI_2).sin() + b;
        let delay_s = delay_samples / ECHO_SAMPLE_RATE_HZ;
        let rotation_per_bin = Complex::cis(-TAU * BIN_HZ * delay_s);
        let mut phasor = Complex::from(ECHO_DEPTH * rho);
        for sum in &mut sums {
            *sum += phasor;
            phasor *= rotation_per_bin;
        }
    }
    sums.map(|echoes| (1.0 + echoes).norm_sqr().sqrt())
}
