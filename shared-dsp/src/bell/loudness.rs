//! The gain that makes every key of every model equally loud.

use arrayvec::ArrayVec;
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
#[derive(Clone, Copy)]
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
    let period_s = 1.0 / sample_rate_hz;
    let mut poles = Phasors::ZERO;
    poles.map_in_place(mode_count, |mode, _| tuned.pole(mode));

    // Each mode's gain below Nyquist, and then its power if its amplitude were 1.
    let mut fades = [0.0; MAX_MODES];
    let mut unit_powers = [0.0; MAX_MODES];
    for mode in 0..mode_count {
        fades[mode] = nyquist_fade(poles.im[mode] * period_s);
        let amplitude = fades[mode].into();
        unit_powers[mode] = mean_square(OutputMode { pole: poles.get(mode), amplitude });
    }
    let output = |tone: &Tone| {
        let mode = usize::from(tone.mode) % MAX_MODES;
        OutputMode { pole: poles.get(mode), amplitude: tone.amplitude * fades[mode] }
    };

    let mut separate_power = 0.0;
    let mut own_power = 0.0;
    let mut cross_power = 0.0;
    for (rank, tone) in table.tones.iter().enumerate() {
        let unit_power = unit_powers[usize::from(tone.mode) % MAX_MODES];
        separate_power += tone.separate_power * unit_power;
        own_power += tone.amplitude.norm_sqr() * unit_power;
        // Only the modes of one partial are close enough in frequency to interfere.
        for lower in &table.tones[rank - usize::from(tone.rank_in_partial)..rank] {
            cross_power += 2.0 * mean_product(output(tone), output(lower));
        }
    }
    (own_power + cross_power).max(MIN_COHERENT_FRACTION * separate_power)
}

/// A mode, or the two sides' copies of one, as heard in their sum.
#[derive(Clone, Copy, Debug)]
pub struct Tone {
    /// The slot that has its pole.
    mode: u8,
    /// How many tones of its partial lie below it.
    rank_in_partial: u8,
    amplitude: Complex,
    /// The sum of its copies' squared amplitudes.
    separate_power: f64,
}

/// The tones of `table`, from the lowest up.
pub fn tones_of(table: &ModeTable) -> ArrayVec<Tone, MAX_MODES> {
    let ratio = |mode: &u8| table.partial_ratios[usize::from(*mode)];
    let pole = |mode: &u8| [table.detunings, table.losses].map(|values| values[usize::from(*mode)]);
    let amplitude =
        |mode: &u8| table.phases.get(usize::from(*mode)) * table.amplitudes[usize::from(*mode)];
    let mut tones = ArrayVec::new();
    for partial in table.ascending_modes[..table.mode_count].chunk_by(|a, b| ratio(a) == ratio(b)) {
        for (rank_in_partial, copies) in (0..).zip(partial.chunk_by(|a, b| pole(a) == pole(b))) {
            tones.push(Tone {
                mode: copies[0],
                rank_in_partial,
                amplitude: copies.iter().map(amplitude).sum(),
                separate_power: copies.iter().map(|mode| amplitude(mode).norm_sqr()).sum(),
            });
        }
    }
    tones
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
