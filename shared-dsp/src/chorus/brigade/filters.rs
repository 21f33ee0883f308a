//! The analog low-passes before and after the buckets, and their kernels at a sample rate.

use std::f64::consts::{PI, TAU};

use crate::Complex;

/// The Juno-60's poles in radians per second, as Holters and Parker (2018) derive them from its
/// circuit. The filters have no zeros, and a gain of 1 at 0 Hz.
pub const INPUT_POLES: Poles = poles(-46_580.0, [-55_482.0, 25_082.0], [-26_292.0, 59_437.0]);
pub const OUTPUT_POLES: Poles = poles(-176_261.0, [-51_468.0, 21_437.0], [-26_276.0, 59_699.0]);

pub type Poles = [Complex; 5];

/// One real pole and two conjugate pairs.
const fn poles(real: f64, [a, b]: [f64; 2], [c, d]: [f64; 2]) -> Poles {
    [
        Complex::new(real, 0.0),
        Complex::new(a, b),
        Complex::new(a, -b),
        Complex::new(c, d),
        Complex::new(c, -d),
    ]
}

/// The slowest of those poles falls by 120 dB in this time.
pub const RING_S: f64 = 0.000_53;

/// Half the length of the windowed sinc that keeps a kernel below Nyquist, and so how late each
/// kernel is. It is flat to a third of the sample rate.
pub const KERNEL_DELAY_FRAMES: usize = 8;

/// A kernel is stored at so many places between two frames. Straight lines between them are within
/// −85 dB at 10 kHz and 48 kHz.
const PHASES: usize = 64;

/// A kernel's length is a multiple of this, which compiles to whole vectors.
pub const GROUP_TAPS: usize = 8;

/// H(jω) = Π −p/(jω − p)
pub fn response(poles: &Poles, radians_per_s: f64) -> Complex {
    poles.iter().map(|pole| -pole / (Complex::new(0.0, radians_per_s) - pole)).product()
}

/// A function of time, to be read in steps of a frame from any fraction of one.
pub struct Kernel {
    taps: usize,
    /// `PHASES + 1` rows of `taps` values.
    rows: Vec<f32>,
}

impl Kernel {
    /// The input filter's impulse response. A row runs backwards in time, as a delay line's window
    /// does: its last tap is h(fraction).
    pub fn for_input(sample_rate_hz: f64) -> Self {
        let taps = tap_count(sample_rate_hz);
        let impulse = impulse_response(&INPUT_POLES, taps, sample_rate_hz);
        Self::new(taps, |tap, phase| PHASES as f64 * impulse[(taps - 1 - tap) * PHASES + phase])
    }

    /// The output filter's step response, less the step itself. Its first tap is s(fraction) − 1.
    pub fn for_output(sample_rate_hz: f64) -> Self {
        let taps = tap_count(sample_rate_hz);
        let mut sum = -1.0;
        let mut shortfall = impulse_response(&OUTPUT_POLES, taps, sample_rate_hz);
        for value in &mut shortfall {
            // The trapezoidal rule.
            let area = *value;
            *value = sum + 0.5 * area;
            sum += area;
        }
        Self::new(taps, |tap, phase| shortfall[tap * PHASES + phase])
    }

    fn new(taps: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let rows = (0..(PHASES + 1) * taps).map(|index| value(index % taps, index / taps) as f32);
        Self { taps, rows: rows.collect() }
    }

    #[inline(always)]
    pub fn taps(&self) -> usize {
        self.taps
    }

    /// The taps at a `fraction` of a frame from 0 to 1, a group at a time.
    #[inline(always)]
    pub fn groups(&self, fraction: f64) -> impl Iterator<Item = [f32; GROUP_TAPS]> {
        let position = fraction * PHASES as f64;
        let phase = (position as usize).min(PHASES - 1);
        let weight = (position - phase as f64) as f32;
        let (before, after) = self.rows[phase * self.taps..][..2 * self.taps].split_at(self.taps);
        let pairs =
            before.as_chunks::<GROUP_TAPS>().0.iter().zip(after.as_chunks::<GROUP_TAPS>().0);
        pairs.map(move |(a, b)| std::array::from_fn(|tap| a[tap] + weight * (b[tap] - a[tap])))
    }
}

pub fn tap_count(sample_rate_hz: f64) -> usize {
    let ring_frames = (RING_S * sample_rate_hz) as usize;
    (2 * KERNEL_DELAY_FRAMES + ring_frames).next_multiple_of(GROUP_TAPS)
}

/// The filter's answer to a windowed sinc, at [`PHASES`] points in each of `taps` frames. The values
/// add up to 1. By partial fractions, H(s) = Σ r/(s − p), with r = −p·Π −q/(p − q) over the other poles q.
fn impulse_response(poles: &Poles, taps: usize, sample_rate_hz: f64) -> Vec<f64> {
    let step_s = 1.0 / (PHASES as f64 * sample_rate_hz);
    let sinc = Vec::from_iter(
        (0..=taps * PHASES).map(|point| windowed_sinc(point as f64 / PHASES as f64)),
    );
    let mut response = vec![0.0; sinc.len()];
    for pole in poles {
        let others = poles.iter().filter(|other| *other != pole);
        let residue = -pole * others.map(|other| -other / (pole - other)).product::<Complex>();
        let decay = (pole * step_s).exp();
        let mut state = Complex::ZERO;
        for (value, input) in response.iter_mut().zip(&sinc) {
            state = decay * state + input;
            *value += (residue * state).re;
        }
    }
    let total: f64 = response.iter().sum();
    response.iter().map(|value| value / total).collect()
}

/// A sinc under Blackman's window, which begins at the frame 0.
fn windowed_sinc(frames: f64) -> f64 {
    let half_frames = KERNEL_DELAY_FRAMES as f64;
    let x = frames - half_frames;
    if x.abs() >= half_frames {
        return 0.0;
    }
    let window = 0.42 + 0.5 * (PI * x / half_frames).cos() + 0.08 * (TAU * x / half_frames).cos();
    if x == 0.0 { window } else { window * (PI * x).sin() / (PI * x) }
}
