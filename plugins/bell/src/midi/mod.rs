//! From the host's events to the engine's operations, for all but a note's start and a key's tuning.

mod registered;

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use tierce_dsp::bell::{Bell, Expression, Note};

use crate::shared::midi_numbers::*;
use registered::{Byte, RegisteredParameters};

/// The sustain pedal lifts the dampers gradually between these values. Many pedals that sense their
/// position never quite reach 0 or 127.
const HALF_PEDAL_VALUES: [f64; 2] = [10.0, 110.0];

/// Reads events, and remembers what one message leaves for the next.
pub struct MidiInput {
    registered: [RegisteredParameters; CHANNELS],
    /// Without this it follows only notes, bends, the MPE zone and the sustain pedal as a switch.
    follows_all: bool,
}

impl MidiInput {
    pub fn new(follows_all: bool) -> Self {
        Self { registered: [RegisteredParameters::default(); CHANNELS], follows_all }
    }

    /// Starts or stops following the other controllers. On stopping it undoes them, since no message
    /// could any more.
    pub fn follow_all_controllers(&mut self, bell: &mut Bell, follows_all: bool) {
        if self.follows_all && !follows_all {
            for channel in 0..CHANNELS as u8 {
                for neutral in Expression::NEUTRAL {
                    bell.express_channel(channel, neutral);
                }
                bell.set_sostenuto(channel, false);
                bell.tune_channel(channel, 0.0);
            }
        }
        self.follows_all = follows_all;
    }

    pub fn play(&mut self, bell: &mut Bell, event: NoteEvent<()>) {
        match event {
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
                bell.bend(channel, wheel_position(value))
            }
            NoteEvent::MidiCC { channel, cc, value, .. } => {
                self.control_change(bell, channel, cc, data_value(value));
            }
            _ if self.follows_all => express(bell, event),
            _ => {}
        }
    }

    fn control_change(&mut self, bell: &mut Bell, channel: u8, controller: u8, value: u8) {
        let follows_all = self.follows_all;
        let registered = &mut self.registered[usize::from(channel) % CHANNELS];
        match controller {
            SUSTAIN if follows_all => {
                let [up, down] = HALF_PEDAL_VALUES;
                bell.lift_dampers(channel, (f64::from(value) - up) / (down - up));
            }
            SUSTAIN => bell.set_sustain(channel, value >= MIDDLE_VALUE),
            // Bell has no unregistered parameters, but the next data entry is meant for one.
            NRPN_LSB | NRPN_MSB => registered.deselect(),
            RPN_LSB => registered.number_lsb = Some(value),
            RPN_MSB => registered.number_msb = Some(value),
            DATA_ENTRY_MSB => registered.enter(bell, channel, Byte::High, value, follows_all),
            DATA_ENTRY_LSB => registered.enter(bell, channel, Byte::Low, value, follows_all),
            ALL_SOUND_OFF => bell.choke_all(channel),
            RESET_ALL_CONTROLLERS => {
                registered.deselect();
                bell.reset_controllers(channel);
            }
            ALL_NOTES_OFF..=POLY_MODE_ON => bell.release_all(channel),
            SOSTENUTO if follows_all => bell.set_sostenuto(channel, value >= MIDDLE_VALUE),
            _ if follows_all => {
                if let Some(expression) = expression_of(controller, value) {
                    bell.express_channel(channel, expression);
                }
            }
            _ => {}
        }
    }
}

pub fn note(id: VoiceID, channel: Channel, key: Key) -> Note {
    Note { channel: channel.number(), key: key.number(), id: id.id() }
}

/// The gain for a volume or an expression from 0 to 1. General MIDI makes it the square.
fn gain_of(fraction: f32) -> f64 {
    f64::from(fraction).powi(2)
}

fn expression_of(controller: u8, value: u8) -> Option<Expression> {
    let fraction = f32::from(value) / MAX_DATA_VALUE;
    match controller {
        MODULATION_WHEEL => Some(Expression::Tremolo(fraction.into())),
        VOLUME => Some(Expression::Volume(gain_of(fraction))),
        EXPRESSION => Some(Expression::Swell(gain_of(fraction))),
        PAN => {
            let centre = f64::from(MIDDLE_VALUE);
            Some(Expression::Pan(
                (f64::from(value) - centre) / (f64::from(MAX_DATA_VALUE) - centre),
            ))
        }
        _ => None,
    }
}

/// Plays a channel's pressure, or an expression of one note.
fn express(bell: &mut Bell, event: NoteEvent<()>) {
    let (voice_id, channel, key, expression) = match event {
        NoteEvent::MidiChannelPressure { channel, pressure, .. } => {
            return bell.express_channel(channel, Expression::Pressure(pressure.into()));
        }
        NoteEvent::PolyPressure { voice_id, channel, key, pressure, .. } => {
            (voice_id, channel, key, Expression::Pressure(pressure.into()))
        }
        NoteEvent::PolyVolume { voice_id, channel, key, gain, .. } => {
            (voice_id, channel, key, Expression::Volume(gain.into()))
        }
        NoteEvent::PolyExpression { voice_id, channel, key, expression, .. } => {
            (voice_id, channel, key, Expression::Swell(gain_of(expression)))
        }
        NoteEvent::PolyPan { voice_id, channel, key, pan, .. } => {
            (voice_id, channel, key, Expression::Pan(pan.into()))
        }
        NoteEvent::PolyVibrato { voice_id, channel, key, vibrato, .. } => {
            (voice_id, channel, key, Expression::Tremolo(vibrato.into()))
        }
        _ => return,
    };
    bell.express(note(voice_id, channel, key), expression);
}

#[cfg(test)]
mod tests {
    use tierce_dsp::Block;
    use tierce_dsp::bell::{Builtin, MpeZone, Settings};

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
            let mut input = MidiInput::new(true);
            for &[channel, cc, value] in messages {
                let value = f32::from(value) / 127.0;
                let event = NoteEvent::MidiCC { timing: 0, channel, cc, value };
                input.play(bell, event);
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
        check(&[[0, 64, 110], [3, 123, 0]], |_| {});
        check(&[[0, 64, 10], [3, 123, 0]], |bell| bell.release_all(3));
    }

    #[test]
    fn a_data_entry_sets_the_registered_parameter_of_its_own_channel() {
        check(&[[3, 101, 0], [3, 100, 0], [3, 6, 12]], |bell| bell.set_bend_range(3, 12.0));
        check(&[[3, 101, 0], [3, 100, 0], [3, 6, 2], [3, 38, 50]], |bell| {
            bell.set_bend_range(3, 2.5)
        });
        check(&[[3, 101, 0], [3, 100, 0], [3, 6, 2], [3, 38, 50], [3, 6, 3]], |bell| {
            bell.set_bend_range(3, 3.0)
        });
        check(&[[3, 101, 0], [3, 100, 1], [3, 6, 96], [3, 100, 2], [3, 6, 62]], |bell| {
            bell.tune_channel(3, -1.5)
        });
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
