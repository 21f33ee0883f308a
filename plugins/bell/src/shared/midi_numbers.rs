//! The numbers of MIDI 1.0.

pub const CHANNELS: usize = 16;
pub const KEYS: usize = 128;

/// The greatest value of 7 bits.
pub const MAX_DATA_VALUE: f32 = 127.0;

/// A switch is on from this value up, and a pan is in the centre at it.
pub const MIDDLE_VALUE: u8 = 64;

/// The middle of 14 bits, which is just past the middle of their range.
pub const TWO_BYTE_CENTRE: f64 = 8192.0;
const MAX_TWO_BYTE_VALUE: f64 = 16_383.0;

// The controllers.
pub const MODULATION_WHEEL: u8 = 1;
pub const DATA_ENTRY_MSB: u8 = 6;
pub const VOLUME: u8 = 7;
pub const PAN: u8 = 10;
pub const EXPRESSION: u8 = 11;
pub const DATA_ENTRY_LSB: u8 = 38;
pub const SUSTAIN: u8 = 64;
pub const SOSTENUTO: u8 = 66;
pub const NRPN_LSB: u8 = 98;
pub const NRPN_MSB: u8 = 99;
pub const RPN_LSB: u8 = 100;
pub const RPN_MSB: u8 = 101;
pub const ALL_SOUND_OFF: u8 = 120;
pub const RESET_ALL_CONTROLLERS: u8 = 121;
pub const ALL_NOTES_OFF: u8 = 123;

/// The last of the mode messages that follow [`ALL_NOTES_OFF`], each of which ends all notes too.
pub const POLY_MODE_ON: u8 = 127;

/// The byte for an event's value from 0 to 1.
pub fn data_value(normalized: f32) -> u8 {
    (normalized * MAX_DATA_VALUE).round() as u8
}

/// The pitch wheel's position within ±1, for an event's value from 0 to 1.
pub fn wheel_position(normalized: f32) -> f64 {
    ((f64::from(normalized) * MAX_TWO_BYTE_VALUE).round() - TWO_BYTE_CENTRE) / TWO_BYTE_CENTRE
}
