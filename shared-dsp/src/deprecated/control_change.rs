//! The released `Bell::control`, which is the only place where this crate reads MIDI bytes.

use crate::bell::{Bell, MpeZone};

/// The registered parameter that each channel has selected.
#[derive(Default)]
pub struct ControlChangeState {
    selected: [ParameterNumber; 16],
}

#[derive(Clone, Copy, Default, PartialEq)]
struct ParameterNumber {
    msb: Option<u8>,
    lsb: Option<u8>,
}

// From MIDI 1.0 and MPE.
const DATA_ENTRY: u8 = 6;
const SUSTAIN: u8 = 64;
const NRPN_LSB: u8 = 98;
const NRPN_MSB: u8 = 99;
const RPN_LSB: u8 = 100;
const RPN_MSB: u8 = 101;
const ALL_SOUND_OFF: u8 = 120;
const RESET_ALL_CONTROLLERS: u8 = 121;
const ALL_NOTES_OFF: u8 = 123;
const POLY_MODE_ON: u8 = 127;
const MIN_ON_VALUE: u8 = 64;
const BEND_RANGE: ParameterNumber = ParameterNumber { msb: Some(0), lsb: Some(0) };
const MPE_CONFIGURATION: ParameterNumber = ParameterNumber { msb: Some(0), lsb: Some(6) };

impl Bell {
    #[deprecated = "parse MIDI yourself, and use `set_sustain`, `set_bend_range`, `set_mpe_zone`, \
                    `reset_controllers`, `release_all` and `choke_all`"]
    pub fn control(&mut self, channel: u8, controller: u8, value: u8) {
        let selected = &mut self.control_change_state.selected[usize::from(channel % 16)];
        match controller {
            SUSTAIN => self.set_sustain(channel, value >= MIN_ON_VALUE),
            NRPN_LSB | NRPN_MSB => *selected = ParameterNumber::default(),
            RPN_LSB => selected.lsb = Some(value),
            RPN_MSB => selected.msb = Some(value),
            DATA_ENTRY if *selected == BEND_RANGE => self.set_bend_range(channel, value.into()),
            DATA_ENTRY if *selected == MPE_CONFIGURATION => match channel {
                0 => self.set_mpe_zone((value > 0).then_some(MpeZone::Lower)),
                15 => self.set_mpe_zone((value > 0).then_some(MpeZone::Upper)),
                _ => {}
            },
            ALL_SOUND_OFF => self.choke_all(channel),
            RESET_ALL_CONTROLLERS => {
                *selected = ParameterNumber::default();
                self.reset_controllers(channel);
            }
            ALL_NOTES_OFF..=POLY_MODE_ON => self.release_all(channel),
            _ => {}
        }
        // Even an ignored message brings the smoothers up to this frame, as in the release.
        self.retarget_voices();
    }
}

#[cfg(test)]
#[allow(deprecated)]
mod tests {
    use super::*;
    use crate::bell::{Builtin, Note, Settings};
    use crate::testing::with_block;

    /// A bent note on channel 3, and a released one that channel 2's pedal holds, after `act`.
    fn render(act: impl Fn(&mut Bell)) -> Vec<f32> {
        let mut bell = Bell::new(48_000.0, &Settings::default());
        let note = |channel, key| Note { channel: Some(channel), key: Some(key), id: None };
        bell.strike(note(3, 69), 0.8, 440.0, Builtin::Bowl.mode_table());
        bell.strike(note(2, 57), 0.8, 220.0, Builtin::Bowl.mode_table());
        bell.set_sustain(2, true);
        bell.release(note(2, 57));
        bell.bend(3, 0.25);
        bell.bend(15, 0.5);
        act(&mut bell);
        let mut channels = [vec![0.0; 2000]];
        with_block(&mut channels, |block| bell.process(block));
        channels.concat()
    }

    fn render_messages(messages: &[[u8; 3]]) -> Vec<f32> {
        render(|bell| {
            for &[channel, controller, value] in messages {
                bell.control(channel, controller, value);
            }
        })
    }

    #[test]
    fn control_changes_do_what_the_typed_operations_do() {
        let check = |messages: &[[u8; 3]], act: fn(&mut Bell)| {
            assert!(render_messages(messages) == render(act), "{messages:?}");
            assert!(render(act) != render(|_| {}), "{messages:?} must be heard");
        };
        check(&[[2, 64, 63]], |bell| bell.set_sustain(2, false));
        check(&[[3, 120, 0]], |bell| bell.choke_all(3));
        check(&[[3, 121, 0]], |bell| bell.bend(3, 0.0));
        check(&[[2, 121, 0]], |bell| bell.set_sustain(2, false));
        check(&[[2, 64, 0], [3, 123, 0]], |bell| {
            bell.set_sustain(2, false);
            bell.release_all(3);
        });
        check(&[[3, 101, 0], [3, 100, 0], [3, 6, 12]], |bell| bell.set_bend_range(3, 12.0));
        check(&[[0, 101, 0], [0, 100, 6], [0, 6, 15]], |bell| {
            bell.set_mpe_zone(Some(MpeZone::Lower))
        });
        check(&[[15, 101, 0], [15, 100, 6], [15, 6, 1]], |bell| {
            bell.set_mpe_zone(Some(MpeZone::Upper))
        });
    }

    #[test]
    fn data_entry_needs_a_registered_parameter_on_its_own_channel() {
        let untouched = render(|_| {});
        assert!(render_messages(&[[3, 6, 12]]) == untouched);
        assert!(render_messages(&[[2, 101, 0], [2, 100, 0], [3, 6, 12]]) == untouched);
        assert!(render_messages(&[[3, 101, 0], [3, 100, 0], [3, 99, 1], [3, 6, 12]]) == untouched);
    }
}
