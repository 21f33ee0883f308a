//! The gain that makes every key of every model equally loud.

use super::mode_table::ModeTable;
use super::modulation::Modulation;
use super::tuned_modes::{TunedModes, nyquist_fade};
use crate::Complex;
use crate::wdf::MAX_MODES;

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
pub fn loudness_gain(
    table: &ModeTable,
    key_hz: f64,
    modulation: &Modulation,
    sample_rate_hz: f64,
) -> f64 {
    TARGET_RMS / mean_power(table, key_hz, modulation, sample_rate_hz).max(MIN_POWER).sqrt()
}

/// The power under the window of a table's amplitudes on this key.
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

    let ascending = &table.ascending_modes[..table.mode_count];
    let mut outputs = [OutputMode::default(); MAX_MODES];
    for (output, &mode) in outputs.iter_mut().zip(ascending) {
        let mode = usize::from(mode);
        let pole = tuned.pole(mode);
        let level = table.amplitudes[mode] * nyquist_fade(pole.im / sample_rate_hz);
        *output = OutputMode { pole, amplitude: table.phases.get(mode) * level };
    }

    // Only the modes of one partial are close enough in frequency to interfere.
    let partial_ratio = |rank: usize| table.partial_ratios[usize::from(ascending[rank])];
    let mut separate_power = 0.0;
    let mut interference_power = 0.0;
    for (rank, output) in outputs[..ascending.len()].iter().enumerate() {
        separate_power += mean_product(output, output);
        let same_partial =
            (0..rank).rev().take_while(|&lower| partial_ratio(lower) == partial_ratio(rank));
        let cross_terms = same_partial.map(|lower| 2.0 * mean_product(output, &outputs[lower]));
        interference_power += cross_terms.sum::<f64>();
    }
    let power = separate_power + interference_power;
    power.max(MIN_COHERENT_FRACTION * separate_power)
}

/// The mean of two modes' product under the window: ½·Re(a·b̄·w/(w − s_a − s̄_b)).
#[inline]
fn mean_product(a: &OutputMode, b: &OutputMode) -> f64 {
    let overlap = WINDOW_RATE_PER_S / (WINDOW_RATE_PER_S - a.pole - b.pole.conj());
    0.5 * (a.amplitude * b.amplitude.conj() * overlap).re
}
