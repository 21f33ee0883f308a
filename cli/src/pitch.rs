//! The names of pitches, in which A4 is MIDI key 69 and 440 Hz.

use tierce_io::text::{key_of_note, note_name};

pub const A4_KEY: u8 = 69;
const A4_HZ: f64 = 440.0;

/// MIDI has the keys from 0 to 127.
const KEY_COUNT: u8 = 128;

/// The nearest note of equal temperament and the distance from it, such as "C4 -38 cents".
pub fn describe_pitch(frequency_hz: f64) -> String {
    let cents_above_a4 = 1200.0 * (frequency_hz / A4_HZ).log2();
    let cents_above_key_0 = (100.0 * f64::from(A4_KEY) + cents_above_a4).round() as i32;
    let nearest_key = (cents_above_key_0 + 50).div_euclid(100);
    let offset_cents = cents_above_key_0 - 100 * nearest_key;
    format!("{} {offset_cents:+} cents", note_name(nearest_key))
}

/// The MIDI key of a name such as `C#4`, or of a number.
pub fn parse_key(text: &str) -> Option<u8> {
    let key = text.parse::<i32>().ok().or_else(|| key_of_note(text))?;
    u8::try_from(key).ok().filter(|&key| key < KEY_COUNT)
}

#[cfg(test)]
mod tests {
    #[test]
    fn frequencies_give_names() {
        assert_eq!([440.0, 256.0].map(super::describe_pitch), ["A4 +0 cents", "C4 -38 cents"]);
    }

    #[test]
    fn names_give_midi_keys() {
        let keys = ["A4", "c4", "F#3", "bb2", "C-1", "69", "G#9", "H2", ""].map(super::parse_key);
        assert_eq!(
            keys,
            [Some(69), Some(60), Some(54), Some(46), Some(0), Some(69), None, None, None]
        );
    }
}
