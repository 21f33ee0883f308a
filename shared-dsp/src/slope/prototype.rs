//! From order, cutoff and resonance to an analog filter.

use std::f64::consts::TAU;

use super::settings::{MAX_ORDER, Shape, TILT_CEILING_DB, Topology};
use crate::db_to_gain;
use crate::math::smooth_max;

/// The peaks that sharpen a corner.
///
/// They are the minimax fit to (1 + min(x, 1/x)²)^k, which is what separates an order-k corner from
/// its asymptotes. They are within 0.005 dB of it for k up to 4, wherever the asymptote is 3 dB or
/// more from the corner.
const KNEE: [KneePeak; 3] = [
    KneePeak { mean: 0.09446, spread: 0.00569, curvature: -0.00028 },
    KneePeak { mean: 0.76746, spread: 0.10348, curvature: 0.0089 },
    KneePeak { mean: 3.03998, spread: 0.39572, curvature: 0.0044 },
];

/// The index of the resonance among the peaks; the knee's come before it.
pub const RESONANCE_PEAK: usize = KNEE.len();
pub const PEAKS: usize = KNEE.len() + 1;

/// The height of the peak at full resonance: the range that the manual gives.
const MAX_RESONANCE_DB: f64 = 30.0;

/// The squared damping of a double real pole: x² + 2x + 1 = (x + 1)².
const CRITICAL_DAMPING_SQUARED: f64 = 4.0;

// A gentle tilt would meet its ceiling far outside the audible band, further than the bank's poles
// reach. These limits are choices that keep its corner an octave or more outside that band.
const HIGHEST_TILT_CORNER_HZ: f64 = 45_000.0;
const LOWEST_TILT_CORNER_HZ: f64 = 2.0;
/// The lowest corner falls further with a very low cutoff, so as to stay an octave below it.
const MIN_CUTOFF_OVER_TILT_CORNER: f64 = 2.0;

/// Keeps the division by a tilt's order finite. The corner is at its limit long before this.
const MIN_TILT_ORDER: f64 = 0.01;

/// How far a falling slope may go on rising below the band of noise. An empirical choice: less
/// would bend the spectrum at the band's edge, and more would store more energy outside the band.
const NOISE_RISE_BELOW_BAND_DB: f64 = 6.0;
/// Lower orders take this order's corner, which is four octaves below the band.
const MIN_NOISE_CORNER_ORDER: f64 = 0.25;
/// The lowest resonance of noise, relative to the band's lower edge. An empirical margin: the level
/// is steady only while the peak is inside the band.
const MIN_NOISE_RESONANCE_OVER_EDGE: f64 = 1.1;

/// An exponential falls by 120 dB in ln 10⁶ = 13.8 time constants.
const TAIL_TIME_CONSTANTS: f64 = 14.0;
/// A pole of order α decays as t^(α − 1)·e⁻ᵗ, which takes longer. This covers that up to order 4.
const TAIL_TIME_CONSTANTS_PER_ORDER: f64 = 3.0;
/// A fractional high-pass decays as a power of time, whatever its cutoff, and so has no tail of a
/// natural length. An empirical choice between a complete decay and a short render.
const POWER_LAW_TAIL_S: f64 = 1.0;
/// An empirical margin for high corners, whose digital response outlasts the analog one.
const MIN_TAIL_S: f64 = 0.005;

/// The analog peak (x² + dₙ·x + 1)/(x² + dₚ·x + 1), where x is s over the centre frequency.
///
/// With u = (f/centre − centre/f)², its power gain is (u + dₙ²)/(u + dₚ²).
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub centre_hz: f64,
    /// dₙ².
    pub numerator_damping_squared: f64,
    /// dₚ².
    pub denominator_damping_squared: f64,
}

impl Peak {
    /// The resonance, from 0 to 1. Its numerator cancels a double pole of the corner, so what
    /// remains is a true resonant pair.
    #[inline]
    fn resonance(centre_hz: f64, resonance: f64) -> Self {
        let height_db = MAX_RESONANCE_DB * resonance;
        let inverse_power_gain = if height_db > 0.0 { db_to_gain(-2.0 * height_db) } else { 1.0 };
        Self {
            centre_hz,
            numerator_damping_squared: CRITICAL_DAMPING_SQUARED,
            denominator_damping_squared: CRITICAL_DAMPING_SQUARED * inverse_power_gain,
        }
    }

    /// The time in which its ringing falls by 120 dB. The envelope's time constant is 2/(ω·dₚ).
    fn tail_s(&self) -> f64 {
        let is_flat = self.numerator_damping_squared == self.denominator_damping_squared;
        if is_flat {
            return 0.0;
        }
        2.0 * TAIL_TIME_CONSTANTS / (TAU * self.centre_hz * self.denominator_damping_squared.sqrt())
    }
}

/// One peak of [`KNEE`]. For a corner of order k, its squared dampings are
/// mean + curvature·k² ± spread·k.
#[derive(Clone, Copy)]
struct KneePeak {
    mean: f64,
    spread: f64,
    curvature: f64,
}

impl KneePeak {
    #[inline]
    fn at(self, corner_hz: f64, knee_order: f64) -> Peak {
        let middle = self.mean + self.curvature * knee_order * knee_order;
        Peak {
            centre_hz: corner_hz,
            numerator_damping_squared: middle + knee_order * self.spread,
            denominator_damping_squared: middle - knee_order * self.spread,
        }
    }
}

/// Where the slope meets the flat part of the response.
struct Corner {
    frequency_hz: f64,
    /// How much of the corner the knee sharpens: from 0, none, to the filter's order, all.
    knee_order: f64,
    /// The gain of the flat part.
    gain: f64,
}

impl Corner {
    /// A low-pass or a high-pass has a round corner at its cutoff. A tilt has a sharp one, where
    /// its line through 0 dB at the cutoff meets the ceiling.
    #[inline]
    fn new(shape: Shape, order: f64, cutoff_hz: f64) -> Self {
        match shape {
            Shape::LowPass | Shape::HighPass => {
                Self { frequency_hz: cutoff_hz, knee_order: 0.0, gain: 1.0 }
            }
            Shape::TiltDown => {
                let lowest_hz =
                    cutoff_hz / (MIN_CUTOFF_OVER_TILT_CORNER + cutoff_hz / LOWEST_TILT_CORNER_HZ);
                let frequency_hz = smooth_max(cutoff_hz * ratio_to_ceiling(order), lowest_hz);
                let gain = (cutoff_hz / frequency_hz).powf(order);
                Self { frequency_hz, knee_order: order, gain }
            }
            Shape::TiltUp => {
                let period_s =
                    smooth_max(ratio_to_ceiling(order) / cutoff_hz, 1.0 / HIGHEST_TILT_CORNER_HZ);
                let frequency_hz = 1.0 / period_s;
                let gain = (frequency_hz / cutoff_hz).powf(order);
                Self { frequency_hz, knee_order: order, gain }
            }
        }
    }

    /// Keeps the corner of a falling slope close to the band of noise.
    ///
    /// Poles far below the band would hold 100 dB more than the band does, and release it when
    /// anything moved. A sharp corner just below the band gives the same spectrum inside it.
    #[inline]
    fn raise_towards_band(&mut self, order: f64, lower_edge_hz: f64) {
        let ratio = db_to_gain(-NOISE_RISE_BELOW_BAND_DB / order.max(MIN_NOISE_CORNER_ORDER));
        let raised_hz = smooth_max(self.frequency_hz, lower_edge_hz * ratio);
        let sharpness = 1.0 - (self.frequency_hz / raised_hz).powi(2);
        self.knee_order = self.knee_order.max(order * sharpness);
        self.frequency_hz = raised_hz;
    }
}

/// The ratio of frequencies, below 1, over which a tilt of `order` changes by [`TILT_CEILING_DB`].
#[inline]
fn ratio_to_ceiling(order: f64) -> f64 {
    db_to_gain(-TILT_CEILING_DB / order.max(MIN_TILT_ORDER))
}

/// The analog filter that the settings ask for: gain · (1 + s/ωc)^−order · peaks, where ωc is the
/// corner. A high-pass has ωc/s in place of s/ωc.
#[derive(Clone, Copy, Debug)]
pub struct Prototype {
    pub order: f64,
    pub corner_hz: f64,
    pub high_pass: bool,
    pub gain: f64,
    pub peaks: [Peak; PEAKS],
}

impl Prototype {
    #[inline(always)]
    pub fn new(topology: Topology, order: f64, cutoff_hz: f64, resonance: f64) -> Self {
        let order = order.clamp(0.0, MAX_ORDER);
        let high_pass = topology.shape.rises();
        let mut corner = Corner::new(topology.shape, order, cutoff_hz);
        let mut resonance_hz = cutoff_hz;
        if let Some(band) = topology.noise_band {
            if !high_pass {
                corner.raise_towards_band(order, band.lower_edge_hz());
            }
            resonance_hz =
                smooth_max(cutoff_hz, MIN_NOISE_RESONANCE_OVER_EDGE * band.lower_edge_hz());
        }
        let [narrow, medium, wide] =
            KNEE.map(|peak| peak.at(corner.frequency_hz, corner.knee_order));
        Self {
            order,
            corner_hz: corner.frequency_hz,
            high_pass,
            gain: corner.gain,
            peaks: [narrow, medium, wide, Peak::resonance(resonance_hz, resonance)],
        }
    }

    /// The power gain, without `gain`, where the square of the frequency is `hz_squared`.
    #[inline]
    pub fn power(&self, hz_squared: f64) -> f64 {
        let over_corner_squared = hz_squared / (self.corner_hz * self.corner_hz);
        let x_squared =
            if self.high_pass { 1.0 / over_corner_squared } else { over_corner_squared };
        let mut numerator = (1.0 + x_squared).powf(-self.order);
        let mut denominator = 1.0;
        for peak in &self.peaks {
            // The peak's u is detuning/scale. Multiplying through by `scale` saves a division.
            let centre_squared = peak.centre_hz * peak.centre_hz;
            let detuning = (hz_squared - centre_squared).powi(2);
            let scale = hz_squared * centre_squared;
            numerator *= detuning + peak.numerator_damping_squared * scale;
            denominator *= detuning + peak.denominator_damping_squared * scale;
        }
        numerator / denominator
    }

    /// The time in which the impulse response falls by about 120 dB.
    #[inline]
    pub fn tail_s(&self) -> f64 {
        let ringing_s = self.peaks.iter().map(Peak::tail_s).fold(0.0, f64::max);
        if self.order == 0.0 {
            return ringing_s;
        }
        let time_constants = TAIL_TIME_CONSTANTS + TAIL_TIME_CONSTANTS_PER_ORDER * self.order;
        let corner_s = time_constants / (TAU * self.corner_hz);
        let is_power_law = self.high_pass && self.order.fract() != 0.0;
        let shortest_s = if is_power_law { POWER_LAW_TAIL_S } else { MIN_TAIL_S };
        ringing_s.max(corner_s).max(shortest_s)
    }
}
