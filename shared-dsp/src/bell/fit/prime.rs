//! Which pitch a bell has.
//!
//! A church bell has its prime an octave below its nominal. A tubular bell has the same upper
//! partials and no mode there, but that is the note that is heard. So each loud partial is tried as
//! the nominal. A body that fits neither pattern has its lowest strong partial as its prime.

use std::ops::Range;

use super::sinusoid::{DampedSinusoid, joint_energy};

// Where a bell's partials lie, as ratios to half its nominal. A measured bell has them at 0.497, 1,
// 1.194, 1.992, 2.986 and 4.129 times its prime. Wider ranges admit worse-tuned bells, and more
// chance matches.
const HUM: Range<f64> = 0.45..0.56;
const PRIME: Range<f64> = 0.89..1.08;
const TIERCE: Range<f64> = 1.14..1.29;
const NOMINAL: Range<f64> = 1.99..2.01;
const TWELFTH: Range<f64> = 2.88..3.06;
const DOUBLE_OCTAVE: Range<f64> = 3.9..4.25;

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

/// What a church bell's prime must have.
const MIN_PRIME_LOUDNESS: f64 = 0.15;

/// What each of a tubular bell's nominal, twelfth and double octave must have.
const MIN_TUBE_LOUDNESS: f64 = 0.2;

/// What the six named partials must have together.
const MIN_PATTERN_LOUDNESS: f64 = 1.5;

/// How many of the loudest partials are tried as the nominal.
const NOMINAL_CANDIDATES: usize = 12;

/// Modes that are heard as one tone.
#[derive(Clone, Copy, Debug)]
pub struct Partial {
    /// That of the strongest mode.
    pub frequency_hz: f64,
    pub energy: f64,
}

#[derive(Clone, Copy)]
struct HeardPartial {
    frequency_hz: f64,
    loudness: f64,
}

/// A reading of the partials as those of a church bell or a tubular bell.
struct PatternMatch {
    prime_hz: f64,
    /// The sum over the named partials.
    loudness: f64,
}

/// The partials of `ascending` sinusoids, with their energies at the start of `duration_s`.
pub fn partials(ascending: &[DampedSinusoid], duration_s: f64) -> Vec<Partial> {
    let heard_s = duration_s.min(LISTENING_S);
    let partial = |modes: &[DampedSinusoid]| {
        let strongest =
            modes.iter().max_by(|a, b| a.energy(heard_s).total_cmp(&b.energy(heard_s)))?;
        Some(Partial {
            frequency_hz: strongest.frequency_hz(),
            energy: joint_energy(modes, heard_s),
        })
    };
    ascending.chunk_by(DampedSinusoid::same_partial).filter_map(partial).collect()
}

/// The prime of a bell with `partials`, of which there is at least one.
pub fn find(partials: &[Partial]) -> f64 {
    let mut heard = loudest_first(partials);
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
    match matches.max_by(|a, b| a.loudness.total_cmp(&b.loudness)) {
        Some(best) => best.prime_hz,
        None => lowest_strong_hz,
    }
}

/// The loudness of each of `partials`, relative to that of the loudest.
fn loudest_first(partials: &[Partial]) -> Vec<HeardPartial> {
    let hear = |&Partial { frequency_hz, energy }: &Partial| {
        let attenuation = 1.0
            + (PITCH_LOW_CORNER_HZ / frequency_hz).powi(4)
            + (frequency_hz / PITCH_HIGH_CORNER_HZ).powi(4);
        let loudness = (energy.max(0.0) / attenuation).powf(LOUDNESS_EXPONENT);
        HeardPartial { frequency_hz, loudness }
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

    let is_church = prime > MIN_PRIME_LOUDNESS && tierce > 0.0 && hum + twelfth > 0.0;
    let is_tube = tierce > 0.0 && nominal.min(twelfth).min(double_octave) > MIN_TUBE_LOUDNESS;
    let has_nothing_below_hum = lowest_strong_hz > HUM.start * strike_note_hz;
    let is_match =
        (is_church || is_tube) && has_nothing_below_hum && loudness > MIN_PATTERN_LOUDNESS;
    if !is_match {
        return None;
    }
    let prime_hz = if is_church { loudest_in(PRIME)?.frequency_hz } else { strike_note_hz };
    Some(PatternMatch { prime_hz, loudness })
}
