//! MIDI bytes as the events that a [`crate::Processor`] takes.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use tierce_io::bell::tuning_message::{self, KeyTuning};

const SYSTEM_EXCLUSIVE: u8 = 0xf0;

// An event has no room for a system-exclusive message. So each key that one tunes becomes the
// tuning of a note with one of these IDs, which no host's note has: those are never negative.
const IMMEDIATE_KEY_TUNING: VoiceID = VoiceID::ID(-2);
const DEFERRED_KEY_TUNING: VoiceID = VoiceID::ID(-3);

/// Calls `take` with each event in one MIDI `message`. It does not allocate.
pub fn read_midi(timing: u32, message: &[u8], mut take: impl FnMut(NoteEvent<()>)) {
    if message.first().is_some_and(|status| (0x80..SYSTEM_EXCLUSIVE).contains(status)) {
        if let Ok(event) = NoteEvent::from_midi(timing, message) {
            take(event);
        }
        return;
    }
    tuning_message::read(message, |KeyTuning { key, semitones, is_immediate, .. }| {
        take(NoteEvent::PolyTuning {
            timing,
            voice_id: if is_immediate { IMMEDIATE_KEY_TUNING } else { DEFERRED_KEY_TUNING },
            channel: Channel::Wildcard,
            key: Key::Number(key),
            tuning: semitones as f32,
        });
    });
}

/// The tuning of a key, if `event` came from a tuning message.
pub fn key_tuning_of(event: &NoteEvent<()>) -> Option<KeyTuning> {
    let NoteEvent::PolyTuning { voice_id, key: Key::Number(key), tuning, .. } = *event else {
        return None;
    };
    let is_immediate = voice_id == IMMEDIATE_KEY_TUNING;
    (is_immediate || voice_id == DEFERRED_KEY_TUNING)
        .then(|| KeyTuning::new(key, tuning.into(), is_immediate))
}
