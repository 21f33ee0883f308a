//! From order, cutoff and resonance to coefficients.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::{Band, MAX_ORDER, Shape, TILT_CEILING_DB};
use crate::db_to_gain;
use crate::filters::{FirstOrder, peak};
use crate::fractional::OrderTable;
use crate::math::{log_spaced, soft_max};

/// Five vectors of four.
pub const POLES: usize = 20;

/// The weights of every order, shared by all instances and all sample rates.
///
/// Four poles close to 1 stand in for the repeated pole of orders above 1. The band reaches from
/// far below the cutoff to 20 kHz over the lowest corner, 0.5 Hz.
pub static TABLE: LazyLock<OrderTable> = LazyLock::new(|| {
    let along_cut = log_spaced(0.4, 2e5, POLES - 4).map(|xi| 1.0 + xi);
    let poles: Vec<f64> = [1.0, 0.97, 1.03, 1.015].into_iter().chain(along_cut).collect();
    OrderTable::new(MAX_ORDER as usize, &poles, 1e-2..=4.5e4)
});

/// The peaks that sharpen a corner, each (mean, spread, curve).
///
/// With u = (x − 1/x)², a peak of strength k has the power gain (u + m + k·spread)/(u + m − k·spread),
/// m = mean + curve·k². These three are the minimax fit to (1 + min(x, 1/x)²)^k, which is what
/// separates an order-k corner from its asymptotes. They are within 0.005 dB of it for k up to 4,
/// wherever the asymptote is 3 dB or more from the corner.
const KNEE: [[f64; 3]; 3] =
    [[0.09446, 0.00569, -0.00028], [0.76746, 0.10348, 0.0089], [3.03998, 0.39572, 0.0044]];

const MAX_RESONANCE_DB: f64 = 30.0;
const HIGHEST_CORNER_HZ: f64 = 45_000.0;

/// The index of the resonance among the peaks; the knee's come before it.
pub const RESONANCE: usize = KNEE.len();
pub const PEAKS: usize = KNEE.len() + 1;

/// An analog peak, as in [`peak`].
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub centre_hz: f64,
    pub top: f64,
    pub bottom: f64,
}

/// The analog filter that a setting asks for: a low-pass or high-pass, peaks and a gain.
#[derive(Clone, Copy, Debug)]
pub struct Prototype {
    pub order: f64,
    pub corner_hz: f64,
    pub high_pass: bool,
    pub gain: f64,
    pub peaks: [Peak; PEAKS],
}

impl Prototype {
    #[inline]
    pub fn new(
        shape: Shape,
        noise: Option<Band>,
        order: f64,
        cutoff_hz: f64,
        resonance: f64,
    ) -> Self {
        let order = order.clamp(0.0, MAX_ORDER);
        // A tilt is a sharp corner where its line meets the ceiling, if that is anywhere near.
        let to_ceiling = || db_to_gain(-TILT_CEILING_DB / order.max(0.01));
        let (mut corner_hz, mut knee) = match shape {
            Shape::LowPass | Shape::HighPass => (cutoff_hz, 0.0),
            Shape::TiltDown => {
                (soft_max(cutoff_hz * to_ceiling(), cutoff_hz / (2.0 + 0.5 * cutoff_hz)), order)
            }
            Shape::TiltUp => {
                (1.0 / soft_max(to_ceiling() / cutoff_hz, 1.0 / HIGHEST_CORNER_HZ), order)
            }
        };
        let gain = match shape {
            Shape::LowPass | Shape::HighPass => 1.0,
            Shape::TiltDown => (cutoff_hz / corner_hz).powf(order),
            Shape::TiltUp => (corner_hz / cutoff_hz).powf(order),
        };
        let (mut resonance_hz, resonance_db) = (cutoff_hz, MAX_RESONANCE_DB * resonance);
        if let Some([low_hz, _]) = noise.map(Band::edges_hz) {
            // Poles far below the band would hold 100 dB more than the band does, and release it
            // when anything moved. A sharp corner just below the band gives the same spectrum.
            if !shape.rises() {
                let raised_hz = soft_max(corner_hz, low_hz * db_to_gain(-6.0 / order.max(0.25)));
                knee = knee.max(order * (1.0 - (corner_hz / raised_hz).powi(2)));
                corner_hz = raised_hz;
            }
            resonance_hz = soft_max(cutoff_hz, 1.1 * low_hz);
        }
        let knee_peak = |[mean, spread, curve]: [f64; 3]| {
            let middle = mean + curve * knee * knee;
            Peak {
                centre_hz: corner_hz,
                top: middle + knee * spread,
                bottom: middle - knee * spread,
            }
        };
        // The numerator is the corner's own double pole, so what remains is a true resonant pair.
        let bottom = if resonance_db > 0.0 { 4.0 * db_to_gain(-2.0 * resonance_db) } else { 4.0 };
        let [a, b, c] = KNEE.map(knee_peak);
        let peaks = [a, b, c, Peak { centre_hz: resonance_hz, top: 4.0, bottom }];
        Self { order, corner_hz, high_pass: shape.rises(), gain, peaks }
    }

    /// The power gain, without `gain`, where the square of the frequency is `hz_squared`.
    #[inline]
    pub fn power(&self, hz_squared: f64) -> f64 {
        let x2 = hz_squared / (self.corner_hz * self.corner_hz);
        let corner = (1.0 + if self.high_pass { 1.0 / x2 } else { x2 }).powf(-self.order);
        let (mut top, mut bottom) = (corner, 1.0);
        for peak in &self.peaks {
            let centre_squared = peak.centre_hz * peak.centre_hz;
            let (distance, scale) =
                ((hz_squared - centre_squared).powi(2), hz_squared * centre_squared);
            top *= distance + peak.top * scale;
            bottom *= distance + peak.bottom * scale;
        }
        top / bottom
    }

    /// The time in which the response falls by about 120 dB.
    pub fn tail_s(&self) -> f64 {
        let peaks = self.peaks.iter().filter(|peak| peak.top != peak.bottom);
        let ringing_s = peaks
            .map(|peak| 28.0 / (TAU * peak.centre_hz * peak.bottom.sqrt()))
            .fold(0.0, f64::max);
        let corner_s = (14.0 + 3.0 * self.order) / (TAU * self.corner_hz);
        // A fractional high-pass decays as a power of time, whatever its cutoff.
        let power_law_s = if self.high_pass && self.order.fract() != 0.0 { 1.0 } else { 0.0 };
        if self.order == 0.0 {
            ringing_s
        } else {
            ringing_s.max(corner_s).max(power_law_s).max(0.005)
        }
    }
}

/// Every number that the kernel uses, in flat arrays so that all can be interpolated alike.
#[derive(Clone, Copy, Debug)]
pub struct Coefficients {
    /// The sections' weights, and then what the constants below name.
    pub bank: [f64; BANK],
    /// The main and weak section of each peak.
    pub peaks: [[f64; 6]; 2 * PEAKS],
}

pub const DIRECT: usize = POLES;
pub const TIME_CONSTANT: usize = POLES + 1;
pub const INPUT_GAIN: usize = POLES + 2;
/// The first of the five coefficients of [`FirstOrder::remainder`].
pub const REMAINDER: usize = POLES + 3;
pub const BANK: usize = POLES + 8;

impl Coefficients {
    pub const ZERO: Self = Self { bank: [0.0; BANK], peaks: [[0.0; 6]; 2 * PEAKS] };

    /// The digital form of `prototype`, with only `peaks` of its peaks, between two gains.
    #[inline(always)]
    pub fn new(
        prototype: &Prototype,
        sample_rate_hz: f64,
        peaks: std::ops::Range<usize>,
        [input_gain, output_gain]: [f64; 2],
    ) -> Self {
        let radians_per_hz = TAU / sample_rate_hz;
        let pole = FirstOrder::new(prototype.corner_hz * radians_per_hz);
        let mut this = Self::ZERO;
        let weights = &mut this.bank[..=DIRECT];
        TABLE.write(prototype.order, weights);
        let mut gain = output_gain;
        if prototype.high_pass {
            // Putting 1/s for s turns each section into 1 minus a low-pass.
            weights[DIRECT] = -weights.iter().sum::<f64>();
            gain *= -pole.high_pass_gain().powf(prototype.order);
        }
        weights.iter_mut().for_each(|weight| *weight *= gain);
        this.bank[TIME_CONSTANT] = pole.time_constant;
        this.bank[INPUT_GAIN] = input_gain;
        this.bank[REMAINDER..]
            .copy_from_slice(&pole.remainder(prototype.order, prototype.high_pass));
        for index in peaks {
            let Peak { centre_hz, top, bottom } = prototype.peaks[index];
            let [main, weak] = peak(centre_hz * radians_per_hz, top, bottom);
            (this.peaks[2 * index], this.peaks[2 * index + 1]) = (main.0, weak.0);
        }
        this
    }
}

/// Each section's time constant relative to the corner's.
pub fn relative_time_constants(high_pass: bool) -> [f64; POLES] {
    std::array::from_fn(|n| if high_pass { TABLE.poles()[n] } else { 1.0 / TABLE.poles()[n] })
}
