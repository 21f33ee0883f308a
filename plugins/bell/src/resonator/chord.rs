//! The keys that tune Resonator: those that are down, and those that the pedal holds.

use nice_plug::midi::{Key, NoteEvent};

use crate::shared::held_keys::HeldKeys;
use crate::shared::midi_numbers::{
    KEYS, MIDDLE_VALUE, RESET_ALL_CONTROLLERS, SUSTAIN, data_value, wheel_position,
};

#[derive(Clone, Copy)]
pub struct ChordNote {
    pub channel: Option<u8>,
    pub key: u8,
}

pub struct Chord {
    /// Of any channel, within ±1.
    pub wheel_position: f64,
    held_keys: HeldKeys,
    /// The newest first. It has room for every key.
    notes: Vec<ChordNote>,
    is_pedal_down: bool,
}

impl Default for Chord {
    fn default() -> Self {
        Self {
            wheel_position: 0.0,
            held_keys: HeldKeys::default(),
            notes: Vec::with_capacity(KEYS),
            is_pedal_down: false,
        }
    }
}

impl Chord {
    pub fn clear(&mut self) {
        self.wheel_position = 0.0;
        self.held_keys.clear();
        self.notes.clear();
        self.is_pedal_down = false;
    }

    /// The newest first.
    pub fn notes(&self) -> &[ChordNote] {
        &self.notes
    }

    pub fn follow(&mut self, event: &NoteEvent<()>) {
        self.held_keys.follow(event);
        match *event {
            NoteEvent::NoteOn { channel, key: Key::Number(key), velocity, .. }
                if velocity > 0.0 && usize::from(key) < KEYS =>
            {
                self.notes.retain(|note| note.key != key);
                self.notes.insert(0, ChordNote { channel: channel.number(), key });
            }
            NoteEvent::MidiPitchBend { value, .. } if !value.is_nan() => {
                self.wheel_position = wheel_position(value).clamp(-1.0, 1.0);
            }
            NoteEvent::MidiCC { cc: SUSTAIN, value, .. } => {
                self.is_pedal_down = data_value(value) >= MIDDLE_VALUE;
            }
            NoteEvent::MidiCC { cc: RESET_ALL_CONTROLLERS, .. } => {
                self.wheel_position = 0.0;
                self.is_pedal_down = false;
            }
            _ => {}
        }
        if !self.is_pedal_down {
            self.notes.retain(|note| self.held_keys.is_down(note.key));
        }
    }
}
