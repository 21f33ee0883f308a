//! A note to play: `--note`.

use anyhow::{Context, Result};
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};

use crate::setup::seconds;

#[derive(Clone, Copy, Debug)]
pub struct Strike {
    key: u8,
    pub time_s: f64,
}

impl Strike {
    /// Reads a name such as `C#4` or a MIDI number, with an optional `@TIME`.
    pub fn parse(text: &str) -> Result<Self> {
        let (name, time) = text.split_once('@').unwrap_or((text, "0"));
        let key = key(name.trim()).with_context(|| {
            format!("\"{name}\" is not a note from C-1 to G9, such as A4, F#3, Bb2 or 69")
        })?;
        Ok(Self { key, time_s: seconds(time)? })
    }

    /// The key goes down, `timing` frames into a block, and stays down.
    pub fn event(self, timing: u32, velocity: u8) -> NoteEvent<()> {
        NoteEvent::NoteOn {
            timing,
            voice_id: VoiceID::Wildcard,
            channel: Channel::Number(0),
            key: Key::Number(self.key),
            velocity: f32::from(velocity) / 127.0,
        }
    }
}

fn key(name: &str) -> Option<u8> {
    let number = name.parse::<i32>().ok().or_else(|| {
        let mut letters = name.chars();
        let step = "C D EF G A B"
            .find(letters.next().filter(char::is_ascii_alphabetic)?.to_ascii_uppercase())?
            as i32;
        let rest = letters.as_str();
        let (shift, octave) = [(1, ['#', '♯']), (-1, ['b', '♭'])]
            .iter()
            .find_map(|(shift, signs)| Some((*shift, rest.strip_prefix(*signs)?)))
            .unwrap_or((0, rest));
        Some(12 * (i32::from(octave.parse::<i8>().ok()?) + 1) + step + shift)
    })?;
    u8::try_from(number).ok().filter(|&key| key < 128)
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_give_midi_keys() {
        let keys = ["A4", "c4", "F#3", "bb2", "C-1", "69", "G#9", "H2", ""].map(super::key);
        assert_eq!(
            keys,
            [Some(69), Some(60), Some(54), Some(46), Some(0), Some(69), None, None, None]
        );
    }
}
