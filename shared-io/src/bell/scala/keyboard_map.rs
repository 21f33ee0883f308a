//! A keyboard map: the degree of each key, and the frequency of one.

use std::ops::RangeInclusive;

use tierce_dsp::bell::key_hz;

use super::ableton::ReferencePitch;
use super::lines::{Lines, MAX_ENTRIES, parse_integer};
use super::scale::Scale;
use crate::error::TextError;
use crate::text::units::{HERTZ, quantity};
use crate::text::{leading_number, to_ascii};

const MIDI_KEYS: RangeInclusive<i32> = 0..=127;
const MIDDLE_C: u8 = 60;

/// A map may refer to keys beyond MIDI's, up to this far on either side of 0.
const MAX_KEY: i32 = 256;

const REFERENCE_RANGE_HZ: RangeInclusive<f64> = 1e-3..=1e5;

/// The frequency of each MIDI key; none for one that is silent.
pub type Keys = [Option<f64>; 128];

/// Which degree each key plays. The default has degree 0 on middle C, at its usual pitch, unless
/// the scale has a reference pitch of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyboardMap {
    retuned_keys: RangeInclusive<i32>,
    /// The key on which the pattern starts.
    middle_key: i32,
    /// The key that sounds at `reference_hz`.
    reference_key: i32,
    reference_hz: f64,
    /// The degree by which each repeat of the pattern is higher; 0 for the scale's last.
    octave_degree: i32,
    /// Each key's degree, or none if it is silent. With no pattern, each key has the next degree.
    pattern: Vec<Option<i32>>,
}

/// A key that is not silent, near the reference key.
struct SoundingKey {
    keys_from_reference: f64,
    pitch_octaves: f64,
}

impl Default for KeyboardMap {
    fn default() -> Self {
        Self {
            retuned_keys: MIDI_KEYS,
            middle_key: MIDDLE_C.into(),
            reference_key: MIDDLE_C.into(),
            reference_hz: key_hz(MIDDLE_C),
            octave_degree: 0,
            pattern: Vec::new(),
        }
    }
}

impl KeyboardMap {
    /// The map that `text` describes.
    pub fn parse(text: &str) -> Result<Self, TextError> {
        let text = to_ascii(text);
        let mut lines = Lines::new(&text);
        let size = lines.integer("the size of the map", 0..=MAX_ENTRIES)?;
        let first_key = lines.integer("the first key", MIDI_KEYS)?;
        let last_key = lines.integer("the last key", first_key..=MAX_KEY)?;
        let middle_key = lines.integer("the middle key", -MAX_KEY..=MAX_KEY)?;
        let reference_key = lines.integer("the reference key", -MAX_KEY..=MAX_KEY)?;
        let reference_hz =
            lines.value("the reference frequency, from 0.001 Hz to 100 kHz", parse_reference_hz)?;
        let octave_degree = lines.integer("the degree of the formal octave", 0..=MAX_ENTRIES)?;
        // Silent keys at the end may be left out. But after a gap, a key would take another's degree.
        let listed = if lines.has_gap() { size } else { size.min(lines.values_left() as i32) };
        let expected = "a degree, or x for a silent key";
        let mut pattern = lines.list(listed, "keys", expected, parse_pattern_entry)?;
        pattern.resize(size as usize, None);
        if size > 0 && pattern.iter().all(Option::is_none) {
            return Err(lines.error("every key is marked x or left out, so none would sound"));
        }
        let retuned_keys = first_key..=last_key;
        Ok(Self { retuned_keys, middle_key, reference_key, reference_hz, octave_degree, pattern })
    }

    /// The keys' frequencies with `scale`. Those outside the map's range keep equal temperament.
    pub fn keys(&self, scale: &Scale) -> Keys {
        match scale.reference {
            Some(reference) if *self == Self::default() => {
                Self::around(reference, scale).mapped_keys(scale)
            }
            _ => self.mapped_keys(scale),
        }
    }

    /// The map that gives a degree its frequency, and puts the one nearest to middle C on that key.
    fn around(ReferencePitch { degree, frequency_hz }: ReferencePitch, scale: &Scale) -> Self {
        let miss_hz = |steps: &i32| {
            let interval_octaves =
                scale.pitch_octaves(degree + steps) - scale.pitch_octaves(degree);
            (frequency_hz * interval_octaves.exp2() - key_hz(MIDDLE_C)).abs()
        };
        let steps = (-MAX_KEY..=MAX_KEY).min_by(|a, b| miss_hz(a).total_cmp(&miss_hz(b)));
        let reference_key = i32::from(MIDDLE_C) - steps.unwrap_or(0);
        Self {
            middle_key: reference_key - degree,
            reference_key,
            reference_hz: frequency_hz,
            ..Self::default()
        }
    }

    fn mapped_keys(&self, scale: &Scale) -> Keys {
        let reference_octaves = self.reference_pitch_octaves(scale);
        std::array::from_fn(|key| {
            if !self.retuned_keys.contains(&(key as i32)) {
                return Some(key_hz(key as u8));
            }
            let interval_octaves = self.pitch_octaves(scale, key as i32)? - reference_octaves?;
            Some(self.reference_hz * interval_octaves.exp2())
        })
    }

    /// The pitch of the reference key. If that is silent, it lies in proportion between the nearest
    /// keys that sound.
    fn reference_pitch_octaves(&self, scale: &Scale) -> Option<f64> {
        let below = self.nearest_sounding_key(scale, -1)?;
        let above = self.nearest_sounding_key(scale, 1)?;
        let span_octaves = above.pitch_octaves - below.pitch_octaves;
        // If the reference key sounds, it is the nearest on both sides, and the span is empty.
        let span_keys = f64::max(below.keys_from_reference + above.keys_from_reference, 1.0);
        Some(below.pitch_octaves + span_octaves * below.keys_from_reference / span_keys)
    }

    /// Searches from the reference key itself, downwards or upwards by a `step` of −1 or 1.
    fn nearest_sounding_key(&self, scale: &Scale, step: i32) -> Option<SoundingKey> {
        (0..=MAX_ENTRIES).find_map(|distance| {
            let pitch_octaves = self.pitch_octaves(scale, self.reference_key + step * distance)?;
            Some(SoundingKey { keys_from_reference: distance.into(), pitch_octaves })
        })
    }

    /// The pitch of `key`, in octaves above degree 0; none if it is silent.
    fn pitch_octaves(&self, scale: &Scale, key: i32) -> Option<f64> {
        let keys_from_middle = key - self.middle_key;
        if self.pattern.is_empty() {
            return Some(scale.pitch_octaves(keys_from_middle));
        }
        let size = self.pattern.len() as i32;
        let repeats = keys_from_middle.div_euclid(size);
        let degree = self.pattern[keys_from_middle.rem_euclid(size) as usize]?;
        let octave_degree =
            if self.octave_degree == 0 { scale.degrees() as i32 } else { self.octave_degree };
        Some(f64::from(repeats) * scale.pitch_octaves(octave_degree) + scale.pitch_octaves(degree))
    }
}

/// A frequency, followed by a unit or by any other text.
pub(super) fn parse_reference_hz(text: &str) -> Option<f64> {
    let (bare_number, _) = leading_number(text, false)?;
    let frequency_hz = quantity(text, HERTZ).unwrap_or(bare_number);
    REFERENCE_RANGE_HZ.contains(&frequency_hz).then_some(frequency_hz)
}

/// An entry of the pattern, if `text` is one: a degree, or none for a silent key.
fn parse_pattern_entry(text: &str) -> Option<Option<i32>> {
    if text.starts_with(['x', 'X']) {
        return Some(None);
    }
    let degree = parse_integer(text, &(-MAX_ENTRIES..=MAX_ENTRIES))?;
    Some(Some(degree))
}
