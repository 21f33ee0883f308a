//! The system-exclusive messages of the MIDI Tuning Standard.
//!
//! ```text
//! F0  7E or 7F  device  08  kind  …  F7         7F also retunes the notes that sound
//! ```
//!
//! | Kind | Then | Holds |
//! |---|---|---|
//! | 1, 4 | (bank,) program, name | a pitch for each of the 128 keys |
//! | 2, 7 | (bank,) program, count | so many keys, each with a pitch |
//! | 5, 6 | bank, program, name | an offset of one or two bytes for each note of the octave |
//! | 8, 9 | three bytes of channels | the same |
//!
//! Bell has one tuning, so it takes a message for any device, program and channel.

const START: u8 = 0xf0;
const END: u8 = 0xf7;
const NON_REAL_TIME: u8 = 0x7e;
const REAL_TIME: u8 = 0x7f;
const TUNING_STANDARD: u8 = 0x08;

const NAME_BYTES: usize = 16;
const KEY_COUNT: u8 = 128;
const KEYS_PER_OCTAVE: u8 = 12;

/// In place of a pitch.
const NO_CHANGE: [u8; 3] = [0x7f; 3];

/// The values of two data bytes.
const TWO_BYTE_STEPS: f64 = 16_384.0;

/// An offset of one byte counts cents from here.
const ONE_BYTE_CENTRE: f64 = 64.0;

/// A new pitch for one key.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct KeyTuning {
    /// The MIDI key.
    pub key: u8,
    /// Its distance from its pitch in equal temperament.
    pub semitones: f64,
    /// Whether notes that already sound move too.
    pub is_immediate: bool,
}

impl KeyTuning {
    /// One with these fields.
    pub fn new(key: u8, semitones: f64, is_immediate: bool) -> Self {
        Self { key, semitones, is_immediate }
    }
}

/// Calls `take` for each key that `message` tunes. Any other message has none, and one that is cut
/// short has those that are whole. It does not allocate.
pub fn read(message: &[u8], mut take: impl FnMut(KeyTuning)) {
    // Some hosts leave out the first and the last byte.
    let message = message.strip_prefix(&[START]).unwrap_or(message);
    let message = message.strip_suffix(&[END]).unwrap_or(message);
    let [urgency @ (NON_REAL_TIME | REAL_TIME), _device, TUNING_STANDARD, kind, body @ ..] =
        message
    else {
        return;
    };
    if !body.is_ascii() {
        return;
    }
    let after = |header_bytes: usize| body.get(header_bytes..).unwrap_or_default();
    let tune = &mut |key, semitones| take(KeyTuning::new(key, semitones, *urgency == REAL_TIME));
    match kind {
        1 => read_all_keys(after(1 + NAME_BYTES), tune),
        4 => read_all_keys(after(2 + NAME_BYTES), tune),
        2 => read_some_keys(after(1), tune),
        7 => read_some_keys(after(2), tune),
        5 => read_octave(after(2 + NAME_BYTES), one_byte_offset, tune),
        6 => read_octave(after(2 + NAME_BYTES), two_byte_offset, tune),
        8 => read_octave(after(3), one_byte_offset, tune),
        9 => read_octave(after(3), two_byte_offset, tune),
        _ => {}
    }
}

fn read_all_keys(bytes: &[u8], tune: &mut impl FnMut(u8, f64)) {
    let (pitches, _checksum) = bytes.as_chunks();
    for (key, &pitch) in (0..KEY_COUNT).zip(pitches) {
        tune_to_pitch(key, pitch, tune);
    }
}

fn read_some_keys(bytes: &[u8], tune: &mut impl FnMut(u8, f64)) {
    let Some((&count, changes)) = bytes.split_first() else { return };
    let (changes, _) = changes.as_chunks::<4>();
    for &[key, pitch @ ..] in changes.iter().take(count.into()) {
        tune_to_pitch(key, pitch, tune);
    }
}

/// A pitch is a key of equal temperament, and a fraction of the semitone above it.
fn tune_to_pitch(key: u8, pitch: [u8; 3], tune: &mut impl FnMut(u8, f64)) {
    let [key_below, fraction @ ..] = pitch;
    if pitch != NO_CHANGE {
        tune(key, f64::from(key_below) + to_fraction(fraction) - f64::from(key));
    }
}

fn read_octave<const BYTES: usize>(
    bytes: &[u8],
    to_semitones: fn([u8; BYTES]) -> f64,
    tune: &mut impl FnMut(u8, f64),
) {
    let (offsets, _checksum) = bytes.as_chunks();
    for key in 0..KEY_COUNT {
        if let Some(&offset) = offsets.get(usize::from(key % KEYS_PER_OCTAVE)) {
            tune(key, to_semitones(offset));
        }
    }
}

fn one_byte_offset([cents]: [u8; 1]) -> f64 {
    (f64::from(cents) - ONE_BYTE_CENTRE) / 100.0
}

/// Within ±1 semitone.
fn two_byte_offset(bytes: [u8; 2]) -> f64 {
    2.0 * to_fraction(bytes) - 1.0
}

fn to_fraction([high, low]: [u8; 2]) -> f64 {
    (128.0 * f64::from(high) + f64::from(low)) / TWO_BYTE_STEPS
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::test_support::seeded;

    fn tunings(parts: &[&[u8]]) -> Vec<KeyTuning> {
        let mut tunings = Vec::new();
        read(&parts.concat(), |tuning| tunings.push(tuning));
        tunings
    }

    #[test]
    fn each_kind_of_message_tunes_a4_a_quarter_tone_up() {
        let pitches = Vec::from_iter((0..128).flat_map(|key| [key, 0x40, 0]));
        let messages: [&[&[u8]]; 8] = [
            &[&[0xf0, 0x7e, 0, 8, 1, 0], &[b' '; 16], &pitches, &[0, 0xf7]],
            &[&[0xf0, 0x7e, 0, 8, 4, 0, 0], &[b' '; 16], &pitches, &[0, 0xf7]],
            &[&[0xf0, 0x7f, 0x7f, 8, 2, 0, 2, 60, 0x7f, 0x7f, 0x7f, 69, 69, 0x40, 0, 0xf7]],
            &[&[0x7e, 0, 8, 7, 0, 0, 1, 69, 69, 0x40, 0]],
            &[&[0xf0, 0x7e, 0, 8, 5, 0, 0], &[b' '; 16], &[114; 12], &[0, 0xf7]],
            &[&[0xf0, 0x7e, 0, 8, 6, 0, 0], &[b' '; 16], &[0x60, 0].repeat(12), &[0, 0xf7]],
            &[&[0xf0, 0x7f, 0, 8, 8, 3, 0x7f, 0x7f], &[64; 9], &[114, 64, 64, 0xf7]],
            &[&[0xf0, 0x7f, 0, 8, 9, 3, 0x7f, 0x7f], &[0x60, 0].repeat(12), &[0xf7]],
        ];
        for message in messages {
            let all = tunings(message);
            let a4 = all.iter().find(|tuning| tuning.key == 69).unwrap();
            assert_eq!(a4.semitones, 0.5, "{:?}", message[0]);
            assert_eq!(a4.is_immediate, message[0][1] == 0x7f);
            assert!([1, 128].contains(&all.len()));
        }
        assert!(tunings(&[&[0xf0, 0x7e, 0x7f, 9, 1, 0xf7]]).is_empty(), "General MIDI On");
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_message_gives_only_real_keys(kind in 0..11_u8, body in prop::collection::vec(0..130_u8, 0..40)) {
            for tuning in tunings(&[&[0xf0, 0x7f, 0, 8, kind], &body]) {
                prop_assert!(tuning.key < 128 && tuning.semitones.abs() < 128.0);
            }
        }
    }
}
