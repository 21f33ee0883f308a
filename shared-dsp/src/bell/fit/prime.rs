//! Which pitch a bell has.
//!
//! A church bell has its prime an octave below its nominal. A tubular bell has the same upper
//! partials and no mode there, but that is the note that is heard. So each loud partial is tried as
//! the nominal. A body that fits neither pattern has its lowest clear tone as its prime. A clear tone
//! has a tall peak in the spectrum: a short, broad mode may have as much energy, but gives no pitch.

use std::ops::Range;

use super::sinusoid::{DampedSinusoid, joint_energy};
use crate::Complex;

// Where a bell's partials lie, as ratios to half its nominal. A measured bell has them at 0.497, 1,
// 1.194, 1.992, 2.986 and 4.129 times its prime. Wider ranges admit worse-tuned bells, and more
// chance matches.
const HUM: Range<f64> = 0.45..0.56;
const PRIME: Range<f64> = 0.89..1.08;
const TIERCE: Range<f64> = 1.14..1.29;
const NOMINAL: Range<f64> = 1.99..2.01;
const TWELFTH: Range<f64> = 2.88..3.06;
const DOUBLE_OCTAVE: Range<f64> = 3.9..4.25;

/// A tube's double octave is sharp of a harmonic. A thin bar has it and the next partial
/// at 4.17 and 5.56, and a stiff one a little below.
const TUBE_DOUBLE_OCTAVE: Range<f64> = 4.03..4.25;
const TUBE_SEVENTH_MODE: Range<f64> = 5.2..5.6;

// A carillon's smallest bells have a hum far above all else, and hardly a nominal within hearing.
// They are known by a prime and a tierce at these ratios to the hum.
const MIN_SMALL_HUM_HZ: f64 = 1000.0;
const PRIME_OVER_HUM: Range<f64> = 1.95..2.05;
const TIERCE_OVER_HUM: Range<f64> = 2.33..2.46;

/// Both must have peaks within 35 dB of the hum's.
const MIN_PEAK_OVER_HUM: f64 = 3e-4;

/// The hum's loss is at most this, which tells it from a wooden bar's lowest tone.
const MAX_HUM_LOSS: f64 = 10.0;

/// With a tierce within 20 dB of it, the lowest clear tone is itself a prime.
const MIN_TIERCE_OVER_PRIME: f64 = 0.01;

/// A tone is clear if its peak is within 20 dB of the tallest.
const MIN_CLEAR_PEAK: f64 = 0.01;

/// A tone with one 12 dB taller less than an octave above it is another note of the instrument,
/// which rings in sympathy.
const MAX_SYMPATHETIC_RATIO: f64 = 1.9;
const MAX_SYMPATHETIC_PEAK: f64 = 0.06;

/// Partials within this ratio, a tone, are heard as one at the pitch of the tallest.
const MERGING_RATIO: f64 = 1.12;

/// The pitch is judged on this much of the sound. In a longer time the hum would outweigh all else.
const LISTENING_S: f64 = 2.0;

/// Loudness grows as about the fourth root of energy.
const LOUDNESS_EXPONENT: f64 = 0.25;

/// Rumble and high partials give little pitch, so energy is weighted by a band-pass with these
/// corners and slopes of 12 dB an octave.
const PITCH_LOW_CORNER_HZ: f64 = 120.0;
const PITCH_HIGH_CORNER_HZ: f64 = 4000.0;

// Loudnesses, relative to the loudest partial. Lower limits recognise a bell whose partials are
// weak in the recording, but find the pattern by chance in other bodies.

/// A partial below this, 49 dB down, is ignored.
const MIN_AUDIBLE_LOUDNESS: f64 = 0.06;

/// A partial above this, 24 dB down, is strong.
const MIN_STRONG_LOUDNESS: f64 = 0.25;

/// What a church bell's prime and its tierce must have.
const MIN_PRIME_LOUDNESS: f64 = 0.15;
const MIN_TIERCE_LOUDNESS: f64 = 0.25;

/// What each of a tubular bell's nominal, twelfth and double octave must have.
const MIN_TUBE_LOUDNESS: f64 = 0.2;

/// What the six named partials must have together.
const MIN_PATTERN_LOUDNESS: f64 = 1.5;

/// A reading counts this much less for each unit by which its prime misses half its nominal, so
/// that of two which fit, the better tuned one wins.
const MISTUNING_PENALTY: f64 = 3.0;

/// How many of the loudest partials are tried as the nominal.
const NOMINAL_CANDIDATES: usize = 12;

/// Modes that are heard as one tone.
#[derive(Clone, Copy, Debug)]
pub struct Partial {
    /// That of the mode with the tallest peak.
    pub frequency_hz: f64,
    pub energy: f64,
    /// In proportion to the power at its peak in the spectrum.
    peak_power: f64,
}

#[derive(Clone, Copy)]
struct HeardPartial {
    frequency_hz: f64,
    loudness: f64,
    /// As in [`Partial`], but weighted for pitch.
    peak_power: f64,
}

/// A reading of the partials as those of a church bell or a tubular bell.
struct PatternMatch {
    prime_hz: f64,
    /// The loudness of the partials that it explains, less the penalty for mistuning.
    score: f64,
}

/// The partials of `ascending` sinusoids, with their energies at the start of `duration_s`.
pub fn partials(ascending: &[DampedSinusoid], duration_s: f64) -> Vec<Partial> {
    let heard_s = duration_s.min(LISTENING_S);
    let partial = |modes: &[DampedSinusoid]| {
        let tallest =
            modes.iter().max_by(|a, b| a.peak_power(heard_s).total_cmp(&b.peak_power(heard_s)))?;
        let peak_power = modes
            .iter()
            .map(|mode| transform_at(mode, tallest, heard_s))
            .sum::<Complex>()
            .norm_sqr();
        Some(Partial {
            frequency_hz: tallest.frequency_hz(),
            energy: joint_energy(modes, heard_s),
            peak_power,
        })
    };
    ascending.chunk_by(DampedSinusoid::same_partial).filter_map(partial).collect()
}

/// A mode's transform over `duration_s`, at the frequency of `other`: a·(exp(r·T) − 1)/r, where
/// r = s − jω.
fn transform_at(mode: &DampedSinusoid, other: &DampedSinusoid, duration_s: f64) -> Complex {
    let rate = mode.pole - Complex::new(0.0, other.pole.im);
    mode.amplitude * ((rate * duration_s).exp() - 1.0) / rate
}

/// The prime of a bell with `partials`, of which there is at least one.
pub fn find(partials: &[Partial]) -> f64 {
    let mut heard = loudest_first(partials);
    let clear_hz = lowest_clear_tone_hz(&heard);
    if let Some(prime_hz) = prime_of_small_bell(partials, clear_hz) {
        return prime_hz;
    }
    let mut lowest_strong_hz = heard[0].frequency_hz;
    heard.retain(|partial| partial.loudness > MIN_AUDIBLE_LOUDNESS);
    for partial in &heard {
        if partial.loudness > MIN_STRONG_LOUDNESS {
            lowest_strong_hz = lowest_strong_hz.min(partial.frequency_hz);
        }
    }

    let nominals = heard.iter().take(NOMINAL_CANDIDATES);
    let matches = nominals
        .filter_map(|nominal| match_pattern(&heard, nominal.frequency_hz, lowest_strong_hz));
    match matches.max_by(|a, b| a.score.total_cmp(&b.score)) {
        Some(best) => best.prime_hz,
        None => clear_hz,
    }
}

/// The tallest of `heard` whose frequency is within `range_hz`.
fn tallest_in(heard: &[HeardPartial], range_hz: Range<f64>) -> Option<&HeardPartial> {
    let within = heard.iter().filter(|partial| range_hz.contains(&partial.frequency_hz));
    within.max_by(|a, b| a.peak_power.total_cmp(&b.peak_power))
}

fn lowest_clear_tone_hz(heard: &[HeardPartial]) -> f64 {
    let tallest = heard.iter().map(|partial| partial.peak_power).fold(0.0, f64::max);
    let is_sympathetic = |partial: &HeardPartial| {
        let above_hz = partial.frequency_hz..MAX_SYMPATHETIC_RATIO * partial.frequency_hz;
        tallest_in(heard, above_hz)
            .is_some_and(|above| partial.peak_power < MAX_SYMPATHETIC_PEAK * above.peak_power)
    };
    let clear = heard.iter().filter(|partial| {
        partial.peak_power >= MIN_CLEAR_PEAK * tallest && !is_sympathetic(partial)
    });
    let lowest_hz = clear.map(|partial| partial.frequency_hz).fold(f64::MAX, f64::min);
    tallest_in(heard, lowest_hz..MERGING_RATIO * lowest_hz).unwrap_or(&heard[0]).frequency_hz
}

fn prime_of_small_bell(partials: &[Partial], hum_hz: f64) -> Option<f64> {
    let hum = partials.iter().find(|partial| partial.frequency_hz == hum_hz)?;
    let tallest_at = |ratios: Range<f64>, min_over_hum: f64| {
        let within =
            partials.iter().filter(|partial| ratios.contains(&(partial.frequency_hz / hum_hz)));
        let tallest = within.max_by(|a, b| a.peak_power.total_cmp(&b.peak_power))?;
        (tallest.peak_power > min_over_hum * hum.peak_power).then_some(tallest.frequency_hz)
    };
    // A mode has an energy of a²/(4·loss), and a peak of a²/loss².
    let hum_loss = 4.0 * hum.energy / hum.peak_power;
    let is_small_bell = hum_hz > MIN_SMALL_HUM_HZ
        && hum_loss < MAX_HUM_LOSS
        && tallest_at(TIERCE, MIN_TIERCE_OVER_PRIME).is_none()
        && tallest_at(TIERCE_OVER_HUM, MIN_PEAK_OVER_HUM).is_some();
    tallest_at(PRIME_OVER_HUM, MIN_PEAK_OVER_HUM).filter(|_| is_small_bell)
}

/// The loudness of each of `partials`, relative to that of the loudest.
fn loudest_first(partials: &[Partial]) -> Vec<HeardPartial> {
    let hear = |&Partial { frequency_hz, energy, peak_power }: &Partial| {
        let attenuation = 1.0
            + (PITCH_LOW_CORNER_HZ / frequency_hz).powi(4)
            + (frequency_hz / PITCH_HIGH_CORNER_HZ).powi(4);
        let loudness = (energy.max(0.0) / attenuation).powf(LOUDNESS_EXPONENT);
        HeardPartial { frequency_hz, loudness, peak_power: peak_power / attenuation }
    };
    let mut heard: Vec<HeardPartial> = partials.iter().map(hear).collect();
    heard.sort_by(|a, b| b.loudness.total_cmp(&a.loudness));
    let loudest = heard[0].loudness;
    for partial in &mut heard {
        partial.loudness /= loudest;
    }
    heard
}

/// Reads `heard`, loudest first, as a bell whose nominal is `nominal_hz`.
fn match_pattern(
    heard: &[HeardPartial],
    nominal_hz: f64,
    lowest_strong_hz: f64,
) -> Option<PatternMatch> {
    let strike_note_hz = 0.5 * nominal_hz;
    let loudest_in = |ratios: Range<f64>| {
        heard.iter().find(|partial| ratios.contains(&(partial.frequency_hz / strike_note_hz)))
    };
    let loudness_in = |ratios| loudest_in(ratios).map_or(0.0, |partial| partial.loudness);
    let hum = loudness_in(HUM);
    let prime = loudness_in(PRIME);
    let tierce = loudness_in(TIERCE);
    let nominal = loudness_in(NOMINAL);
    let twelfth = loudness_in(TWELFTH);
    let double_octave = loudness_in(DOUBLE_OCTAVE);
    let loudness = hum + prime + tierce + nominal + twelfth + double_octave;

    let is_church =
        prime > MIN_PRIME_LOUDNESS && tierce > MIN_TIERCE_LOUDNESS && hum + twelfth > 0.0;
    let has_more_of_a_tube = tierce > 0.0 || loudness_in(TUBE_SEVENTH_MODE) > MIN_TUBE_LOUDNESS;
    let is_tube = has_more_of_a_tube
        && nominal.min(twelfth).min(loudness_in(TUBE_DOUBLE_OCTAVE)) > MIN_TUBE_LOUDNESS;
    let has_nothing_below_hum = lowest_strong_hz > HUM.start * strike_note_hz;
    let is_match =
        (is_church || is_tube) && has_nothing_below_hum && loudness > MIN_PATTERN_LOUDNESS;
    if !is_match {
        return None;
    }
    let primes_hz = PRIME.start * strike_note_hz..PRIME.end * strike_note_hz;
    let prime_hz =
        if is_church { tallest_in(heard, primes_hz)?.frequency_hz } else { strike_note_hz };
    let tuning = 1.0 - MISTUNING_PENALTY * (prime_hz / strike_note_hz - 1.0).abs();
    Some(PatternMatch { prime_hz, score: tuning * (loudness + loudness_in(TUBE_SEVENTH_MODE)) })
}
