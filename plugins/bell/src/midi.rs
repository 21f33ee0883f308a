//! From the host's events to the engine's operations.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use tierce_dsp::bell::{Bell, ModeTable, MpeZone, Note};
use tierce_io::bell::scala::Keys;

/// The greatest value of 7 bits.
pub const MAX_DATA_VALUE: f32 = 127.0;

/// The pitch wheel has 14 bits, so its centre is just past the middle of its range.
const MAX_WHEEL_VALUE: f64 = 16_383.0;
const WHEEL_CENTRE: f64 = 8192.0;

const CHANNELS: usize = 16;

// The controller numbers of MIDI 1.0.
const DATA_ENTRY: u8 = 6;
const SUSTAIN: u8 = 64;
const NRPN_LSB: u8 = 98;
const NRPN_MSB: u8 = 99;
const RPN_LSB: u8 = 100;
const RPN_MSB: u8 = 101;
const ALL_SOUND_OFF: u8 = 120;
const RESET_ALL_CONTROLLERS: u8 = 121;
const ALL_NOTES_OFF: u8 = 123;

/// The last of the mode messages that follow [`ALL_NOTES_OFF`], each of which ends all notes too.
const POLY_MODE_ON: u8 = 127;

/// A pedal is down from this value up.
const MIN_ON_VALUE: u8 = 64;

/// The registered parameter whose value is the wheel's range in semitones.
const BEND_RANGE: ParameterNumber = ParameterNumber { msb: Some(0), lsb: Some(0) };

/// The one whose value is the number of an MPE zone's members. It is sent on the zone's master.
const MPE_CONFIGURATION: ParameterNumber = ParameterNumber { msb: Some(0), lsb: Some(6) };
const LOWER_ZONE_MASTER: u8 = 0;
const UPPER_ZONE_MASTER: u8 = 15;

/// The number of a registered parameter, as far as it has been sent.
#[derive(Clone, Copy, Default, PartialEq)]
struct ParameterNumber {
    msb: Option<u8>,
    lsb: Option<u8>,
}

/// Reads events, and remembers what one message leaves for the next.
#[derive(Default)]
pub struct MidiInput {
    /// For each channel, the registered parameter that a data entry sets.
    selected: [ParameterNumber; CHANNELS],
}

impl MidiInput {
    /// Plays `event` on `bell`. A note-on strikes `table` at its key's pitch, if the key has one.
    pub fn play(
        &mut self,
        bell: &mut Bell,
        table: &ModeTable,
        keys_hz: &Keys,
        event: NoteEvent<()>,
    ) {
        match event {
            NoteEvent::NoteOn {
                voice_id,
                channel,
                key: key @ Key::Number(number),
                velocity,
                ..
            } => {
                if let Some(&Some(frequency_hz)) = keys_hz.get(usize::from(number)) {
                    bell.strike(note(voice_id, channel, key), velocity.into(), frequency_hz, table);
                }
            }
            NoteEvent::NoteOff { voice_id, channel, key, .. } => {
                bell.release(note(voice_id, channel, key));
            }
            NoteEvent::Choke { voice_id, channel, key, .. } => {
                bell.choke(note(voice_id, channel, key));
            }
            NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
                bell.retune(note(voice_id, channel, key), tuning.into());
            }
            NoteEvent::MidiPitchBend { channel, value, .. } => {
                let wheel_value = (f64::from(value) * MAX_WHEEL_VALUE).round();
                bell.bend(channel, (wheel_value - WHEEL_CENTRE) / WHEEL_CENTRE);
            }
            NoteEvent::MidiCC { channel, cc, value, .. } => {
                self.control_change(bell, channel, cc, (value * MAX_DATA_VALUE).round() as u8);
            }
            _ => {}
        }
    }

    fn control_change(&mut self, bell: &mut Bell, channel: u8, controller: u8, value: u8) {
        let selected = &mut self.selected[usize::from(channel) % CHANNELS];
        match controller {
            SUSTAIN => bell.set_sustain(channel, value >= MIN_ON_VALUE),
            // Bell has no unregistered parameters, but the next data entry is meant for one.
            NRPN_LSB | NRPN_MSB => *selected = ParameterNumber::default(),
            RPN_LSB => selected.lsb = Some(value),
            RPN_MSB => selected.msb = Some(value),
            DATA_ENTRY if *selected == BEND_RANGE => bell.set_bend_range(channel, value.into()),
            DATA_ENTRY if *selected == MPE_CONFIGURATION => configure_mpe(bell, channel, value),
            ALL_SOUND_OFF => bell.choke_all(channel),
            RESET_ALL_CONTROLLERS => {
                *selected = ParameterNumber::default();
                bell.reset_controllers(channel);
            }
            ALL_NOTES_OFF..=POLY_MODE_ON => bell.release_all(channel),
            _ => {}
        }
    }
}

fn note(id: VoiceID, channel: Channel, key: Key) -> Note {
    Note { channel: channel.number(), key: key.number(), id: id.id() }
}

/// The engine has one zone, which takes every channel. So only whether there are members matters.
fn configure_mpe(bell: &mut Bell, channel: u8, member_count: u8) {
    let zone = match channel {
        LOWER_ZONE_MASTER => MpeZone::Lower,
        UPPER_ZONE_MASTER => MpeZone::Upper,
        _ => return,
    };
    bell.set_mpe_zone((member_count > 0).then_some(zone));
}

#[cfg(test)]
mod tests {
    use tierce_dsp::Block;
    use tierce_dsp::bell::{Builtin, Settings};

    use super::*;

    /// A bent note on channel 3 after `act`, with the last channel's wheel bent too.
    fn render(act: impl Fn(&mut Bell)) -> Vec<f32> {
        let mut bell = Bell::new(48_000.0, &Settings::default());
        let a4 = Note { channel: Some(3), key: Some(69), id: None };
        bell.strike(a4, 0.8, 440.0, Builtin::Bowl.mode_table());
        bell.bend(3, 0.25);
        bell.bend(15, 0.5);
        act(&mut bell);
        let mut output = vec![0.0; 2000];
        bell.process(Block::new(&mut [&mut output]));
        output
    }

    /// Checks that `messages`, each a channel, a controller and a value, sound like `act`.
    fn check(messages: &[[u8; 3]], act: fn(&mut Bell)) {
        let played = render(|bell| {
            let mut input = MidiInput::default();
            for &[channel, cc, value] in messages {
                let value = f32::from(value) / 127.0;
                let event = NoteEvent::MidiCC { timing: 0, channel, cc, value };
                input.play(bell, Builtin::Bowl.mode_table(), &[None; 128], event);
            }
        });
        assert!(played == render(act), "{messages:?}");
    }

    #[test]
    fn the_pedal_and_the_mode_messages_reach_the_engine() {
        check(&[[3, 123, 0]], |bell| bell.release_all(3));
        check(&[[3, 127, 0]], |bell| bell.release_all(3));
        check(&[[3, 120, 0]], |bell| bell.choke_all(3));
        check(&[[3, 121, 0]], |bell| bell.bend(3, 0.0));
        check(&[[0, 64, 64], [3, 123, 0]], |_| {});
        check(&[[0, 64, 63], [3, 123, 0]], |bell| bell.release_all(3));
    }

    #[test]
    fn a_data_entry_sets_the_registered_parameter_of_its_own_channel() {
        check(&[[3, 101, 0], [3, 100, 0], [3, 6, 12]], |bell| bell.set_bend_range(3, 12.0));
        check(&[[0, 101, 0], [0, 100, 6], [0, 6, 15]], |bell| {
            bell.set_mpe_zone(Some(MpeZone::Lower))
        });
        check(&[[15, 101, 0], [15, 100, 6], [15, 6, 1]], |bell| {
            bell.set_mpe_zone(Some(MpeZone::Upper))
        });
        check(&[[0, 101, 0], [0, 100, 6], [0, 6, 15], [0, 6, 0]], |_| {});
        check(&[[5, 101, 0], [5, 100, 6], [5, 6, 15]], |_| {});
        check(&[[2, 101, 0], [2, 100, 0], [3, 6, 12]], |_| {});
        check(&[[3, 101, 0], [3, 100, 0], [3, 99, 1], [3, 6, 12]], |_| {});
    }
}
