//! The gain that makes every key of every model equally loud.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::mode_table::ModeTable;
use super::modulation::Modulation;
use super::tuned_modes::{TunedModes, nyquist_fade};
use crate::Complex;
use crate::wdf::{MAX_MODES, Phasors};

/// The RMS level of the reference blow, −32 dBFS, which leaves room for chords of hard blows.
const TARGET_RMS: f64 = 0.025;

/// Loudness is the mean power under the window w·exp(−w·t), with this w. An empirical choice: a
/// faster window would weigh the strike, and a slower one the hum.
pub const WINDOW_RATE_PER_S: f64 = 3.0;

/// Modes that cancel are taken to keep this fraction of their separate powers, so that they raise
/// the gain by 17 dB at most. An empirical guard.
const MIN_COHERENT_FRACTION: f64 = 0.02;

/// Limits the gain to 5 dB for a bell with hardly a mode below Nyquist. An empirical guard.
const MIN_POWER: f64 = 2e-4;

/// A mode at the output: Re(`amplitude`·exp(`pole`·t)).
#[derive(Clone, Copy, Default)]
struct OutputMode {
    pole: Complex,
    amplitude: Complex,
}

/// The gain that brings the reference blow on this key to [`TARGET_RMS`].
#[simd]
#[inline(never)]
pub fn loudness_gain<S: Simd>(
    _: S,
    table: &ModeTable,
    key_hz: f64,
    modulation: &Modulation,
    sample_rate_hz: f64,
) -> f64 {
    TARGET_RMS / mean_power(table, key_hz, modulation, sample_rate_hz).max(MIN_POWER).sqrt()
}

/// The power under the window of a table's amplitudes on this key.
#[inline(always)]
pub fn mean_power(
    table: &ModeTable,
    key_hz: f64,
    modulation: &Modulation,
    sample_rate_hz: f64,
) -> f64 {
    // A shorter decay should sound shorter, not louder, so the gain does not make up for it.
    let undamped =
        Modulation { decay: modulation.decay.max(1.0), treble_damping: 0.0, ..*modulation };
    let tuned = TunedModes::new(table, key_hz, undamped);

    let mode_count = table.mode_count.min(MAX_MODES);
    let [poles, amplitudes] = &mut [const { Phasors::ZERO }; 2];
    poles.map_in_place(mode_count, |mode, _| tuned.pole(mode));
    let period_s = 1.0 / sample_rate_hz;
    amplitudes.map_in_place(mode_count, |mode, _| {
        table.phases.get(mode) * (table.amplitudes[mode] * nyquist_fade(poles.im[mode] * period_s))
    });
    let output =
        |mode: usize| OutputMode { pole: poles.get(mode), amplitude: amplitudes.get(mode) };
    let mut squares = [0.0; MAX_MODES];
    for (mode, square) in squares[..mode_count].iter_mut().enumerate() {
        *square = mean_square(output(mode));
    }
    let separate_power: f64 = squares[..mode_count].iter().sum();

    // Only the modes of one partial are close enough in frequency to interfere.
    let ratio_of = |mode: u8| table.partial_ratios[usize::from(mode)];
    let mut power = 0.0;
    let mut distinct = [OutputMode::default(); MAX_MODES];
    for partial in table.ascending_modes[..mode_count].chunk_by(|&a, &b| ratio_of(a) == ratio_of(b))
    {
        // The two sides' copies of a mode count as one, which leaves a quarter of the pairs.
        let mut count = 0;
        for mode in partial.iter().map(|&mode| output(mode.into())) {
            if count > 0 && distinct[count - 1].pole == mode.pole {
                distinct[count - 1].amplitude += mode.amplitude;
            } else {
                distinct[count] = mode;
                count += 1;
            }
        }
        for (rank, &upper) in distinct[..count].iter().enumerate() {
            power += mean_square(upper);
            for &lower in &distinct[..rank] {
                power += 2.0 * mean_product(upper, lower);
            }
        }
    }
    power.max(MIN_COHERENT_FRACTION * separate_power)
}

/// The mean of two modes' product under the window: ½·Re(a·b̄·w/(w − s_a − s̄_b)).
#[inline(always)]
fn mean_product(a: OutputMode, b: OutputMode) -> f64 {
    let rate = WINDOW_RATE_PER_S - a.pole - b.pole.conj();
    0.5 * WINDOW_RATE_PER_S * (a.amplitude * (b.amplitude * rate).conj()).re / rate.norm_sqr()
}

/// The same for a mode with itself.
#[inline(always)]
fn mean_square(mode: OutputMode) -> f64 {
    0.5 * WINDOW_RATE_PER_S * mode.amplitude.norm_sqr() / (WINDOW_RATE_PER_S - 2.0 * mode.pole.re)
}
