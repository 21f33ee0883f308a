//! The structural model of C. P. Brown and R. O. Duda (1998): a sphere, and echoes from the pinna.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

use super::{STEP_HZ, Way};
use crate::Complex;
use crate::wfs::SPEED_OF_SOUND;

const HEAD_RADIUS_M: f64 = 0.0875;
const PINNA_RADIUS_M: f64 = 0.025;

/// Each echo's gain ρ, and its A, B and D. It comes A·cos(θ/2)·sin(D·90°) + B samples late at
/// 44.1 kHz, for an azimuth θ.
const ECHOES: [[f64; 4]; 5] = [
    [0.5, 1.0, 2.0, 1.0],
    [-1.0, 5.0, 4.0, 0.5],
    [0.5, 5.0, 7.0, 0.5],
    [-0.25, 5.0, 11.0, 0.5],
    [0.25, 5.0, 13.0, 0.5],
];

/// Another person's notches at full depth are heard as colour more than as direction.
const ECHO_DEPTH: f64 = 0.35;

/// The way to the left ear from an azimuth in radians.
pub fn left_ear(azimuth: f64) -> Way {
    let angle_from = |axis: f64| (azimuth - axis).cos().acos();
    let angle = angle_from(FRAC_PI_2);
    let detour = if angle < FRAC_PI_2 { -angle.cos() } else { angle - FRAC_PI_2 };
    // Each echo as a phasor that turns from one frequency of the table to the next.
    let mut echoes = ECHOES.map(|[gain, a, b, d]| {
        let delay_s = (a * (0.5 * angle_from(0.0)).cos() * (d * FRAC_PI_2).sin() + b) / 44_100.0;
        (Complex::from(ECHO_DEPTH * gain), Complex::cis(-TAU * STEP_HZ * delay_s))
    });
    let head = shadow(HEAD_RADIUS_M, angle);
    // The echoes were fitted to the front only. The flap of the ear, which opens forwards, is a
    // second small sphere here, and dulls what comes from behind.
    let flap = shadow(PINNA_RADIUS_M, angle_from(0.5 * FRAC_PI_4));
    Way {
        delay_s: detour * HEAD_RADIUS_M / SPEED_OF_SOUND,
        gains: std::array::from_fn(|bin| {
            let pinna = 1.0 + echoes.iter().map(|echo| echo.0).sum::<Complex>();
            echoes.iter_mut().for_each(|(echo, turn)| *echo *= *turn);
            let frequency_hz = bin as f64 * STEP_HZ;
            head(frequency_hz) * flap(frequency_hz).sqrt() * pinna.norm_sqr().sqrt()
        }),
    }
}

/// The gain on a sphere, at an angle from the wave: a shelf from +6 dB down to −20 dB at 150°.
fn shadow(radius_m: f64, angle: f64) -> impl Fn(f64) -> f64 {
    let treble = 1.05 + 0.95 * (1.2 * angle).cos();
    move |frequency_hz| {
        let x = 0.5 * TAU * frequency_hz * radius_m / SPEED_OF_SOUND;
        ((1.0 + (treble * x).powi(2)) / (1.0 + x * x)).sqrt()
    }
}
