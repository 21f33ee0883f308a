//! From the host's events to the engine's keyboard.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use tierce_dsp::bell::{Bell, ModeTable, Note};
use tierce_io::bell::scala::Keys;

pub fn play(bell: &mut Bell, casting: &ModeTable, keys_hz: &Keys, event: NoteEvent<()>) {
    let note = |id: VoiceID, channel: Channel, key: Key| Note {
        channel: channel.number(),
        key: key.number(),
        id: id.id(),
    };
    match event {
        NoteEvent::NoteOn {
            voice_id, channel, key: key @ Key::Number(number), velocity, ..
        } => {
            if let Some(&Some(frequency_hz)) = keys_hz.get(usize::from(number)) {
                bell.strike(note(voice_id, channel, key), velocity.into(), frequency_hz, casting);
            }
        }
        NoteEvent::NoteOff { voice_id, channel, key, .. } => {
            bell.release(note(voice_id, channel, key))
        }
        NoteEvent::Choke { voice_id, channel, key, .. } => bell.choke(note(voice_id, channel, key)),
        NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
            bell.retune(note(voice_id, channel, key), tuning.into())
        }
        // MIDI's centre, 8192, is just past the middle of its range.
        NoteEvent::MidiPitchBend { channel, value, .. } => {
            bell.bend(channel, ((f64::from(value) * 16_383.0).round() - 8192.0) / 8192.0)
        }
        NoteEvent::MidiCC { channel, cc, value, .. } => {
            bell.control(channel, cc, (value * 127.0).round() as u8)
        }
        _ => {}
    }
}
