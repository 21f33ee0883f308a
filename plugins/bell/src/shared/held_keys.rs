//! Which keys are down.
//!
//! A sequencer often begins a repeated note just before it ends the last. If the two have no IDs to
//! tell them apart, the first note-off must not end the second note. So presses are counted.

use nice_plug::midi::{Channel, Key, NoteEvent};

use super::midi_numbers::{ALL_NOTES_OFF, ALL_SOUND_OFF, CHANNELS, KEYS, POLY_MODE_ON};

#[derive(Clone, Copy, Default)]
struct KeyState {
    press_count: u8,
    /// That of the last note-on.
    note_id: Option<i32>,
}

impl KeyState {
    fn is_another_note_than(self, note_id: Option<i32>) -> bool {
        self.note_id.zip(note_id).is_some_and(|(own, other)| own != other)
    }
}

pub struct HeldKeys {
    channels: Box<[[KeyState; KEYS]; CHANNELS]>,
}

impl Default for HeldKeys {
    fn default() -> Self {
        Self { channels: Box::new([[KeyState::default(); KEYS]; CHANNELS]) }
    }
}

impl HeldKeys {
    pub fn clear(&mut self) {
        self.lift(Channel::Wildcard, Key::Wildcard, None);
    }

    /// On any channel.
    pub fn is_down(&self, key: u8) -> bool {
        self.channels.iter().any(|keys| keys[usize::from(key) % KEYS].press_count > 0)
    }

    /// Follows `event`, and returns whether it should be played: all should but the note-off of a
    /// key that stays down.
    pub fn follow(&mut self, event: &NoteEvent<()>) -> bool {
        match *event {
            NoteEvent::NoteOn { voice_id, channel, key: Key::Number(key), velocity, .. }
                if velocity > 0.0 =>
            {
                let state = self.state_mut(channel.number().unwrap_or(0), key);
                let earlier =
                    if state.is_another_note_than(voice_id.id()) { 0 } else { state.press_count };
                *state =
                    KeyState { press_count: earlier.saturating_add(1), note_id: voice_id.id() };
            }
            NoteEvent::NoteOff {
                voice_id,
                channel: Channel::Number(channel),
                key: Key::Number(key),
                ..
            } => {
                let state = self.state_mut(channel, key);
                if !state.is_another_note_than(voice_id.id()) {
                    state.press_count = state.press_count.saturating_sub(1);
                    return state.press_count == 0;
                }
            }
            NoteEvent::NoteOff { voice_id, channel, key, .. }
            | NoteEvent::Choke { voice_id, channel, key, .. } => {
                self.lift(channel, key, voice_id.id())
            }
            NoteEvent::MidiCC { cc: ALL_SOUND_OFF | ALL_NOTES_OFF..=POLY_MODE_ON, .. } => {
                self.clear()
            }
            _ => {}
        }
        true
    }

    fn state_mut(&mut self, channel: u8, key: u8) -> &mut KeyState {
        &mut self.channels[usize::from(channel) % CHANNELS][usize::from(key) % KEYS]
    }

    /// Forgets every press of the keys that are named.
    fn lift(&mut self, channel: Channel, key: Key, note_id: Option<i32>) {
        let is_named = |wanted: Option<u8>, number: usize| {
            wanted.is_none_or(|wanted| usize::from(wanted) == number)
        };
        for (channel_number, keys) in self.channels.iter_mut().enumerate() {
            for (key_number, state) in keys.iter_mut().enumerate() {
                if is_named(channel.number(), channel_number)
                    && is_named(key.number(), key_number)
                    && !state.is_another_note_than(note_id)
                {
                    state.press_count = 0;
                }
            }
        }
    }
}
