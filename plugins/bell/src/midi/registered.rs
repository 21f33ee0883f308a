//! Registered parameters, which take several controller messages each.

use tierce_dsp::bell::{Bell, MpeZone};

use crate::shared::midi_numbers::{MIDDLE_VALUE, TWO_BYTE_CENTRE};

/// The wheel's range, in semitones and cents.
const BEND_RANGE: u8 = 0;

/// A channel's tuning: within a semitone in 14 bits, and in whole semitones.
const FINE_TUNING: u8 = 1;
const COARSE_TUNING: u8 = 2;

/// The number of an MPE zone's members. It is sent on the zone's master.
const MPE_CONFIGURATION: u8 = 6;
const LOWER_ZONE_MASTER: u8 = 0;
const UPPER_ZONE_MASTER: u8 = 15;

/// What one channel has been sent so far.
#[derive(Clone, Copy, Default)]
pub struct RegisteredParameters {
    pub number_msb: Option<u8>,
    pub number_lsb: Option<u8>,
    // A value's two bytes may come in either order, since VST3 sends them as two parameters.
    bend_range: [Option<u8>; 2],
    fine_tuning: [Option<u8>; 2],
    coarse_tuning: Option<u8>,
}

/// Which byte of a value a data entry gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Byte {
    High,
    Low,
}

impl RegisteredParameters {
    pub fn deselect(&mut self) {
        self.number_msb = None;
        self.number_lsb = None;
    }

    /// Takes one byte of the selected parameter's value. The tunings count only if it `may_tune`.
    pub fn enter(&mut self, bell: &mut Bell, channel: u8, byte: Byte, value: u8, may_tune: bool) {
        let (Some(0), Some(number)) = (self.number_msb, self.number_lsb) else { return };
        match (number, byte) {
            (BEND_RANGE, _) => {
                set_byte(&mut self.bend_range, byte, value);
                if let [Some(semitones), cents] = self.bend_range {
                    let cents = f64::from(cents.unwrap_or(0));
                    bell.set_bend_range(channel, f64::from(semitones) + cents / 100.0);
                }
            }
            (FINE_TUNING, _) if may_tune => {
                set_byte(&mut self.fine_tuning, byte, value);
                bell.tune_channel(channel, self.tuning_semitones());
            }
            (COARSE_TUNING, Byte::High) if may_tune => {
                self.coarse_tuning = Some(value);
                bell.tune_channel(channel, self.tuning_semitones());
            }
            (MPE_CONFIGURATION, Byte::High) => configure_mpe(bell, channel, value),
            _ => {}
        }
    }

    fn tuning_semitones(&self) -> f64 {
        let [high, low] = self.fine_tuning;
        let fine = 128.0 * f64::from(high.unwrap_or(MIDDLE_VALUE)) + f64::from(low.unwrap_or(0));
        let coarse =
            f64::from(self.coarse_tuning.unwrap_or(MIDDLE_VALUE)) - f64::from(MIDDLE_VALUE);
        coarse + fine / TWO_BYTE_CENTRE - 1.0
    }
}

/// A new high byte clears the low one, as MIDI says, unless that is the first that has come.
fn set_byte([high, low]: &mut [Option<u8>; 2], byte: Byte, value: u8) {
    if byte == Byte::Low {
        *low = Some(value);
    } else if high.replace(value).is_some() {
        *low = None;
    }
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
