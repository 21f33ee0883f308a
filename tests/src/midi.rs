//! The numbers of MIDI 1.0. A status byte is the kind of message plus the channel, from 0 to 15.

/// The status of a key's release.
pub const NOTE_OFF: u8 = 0x80;
/// The status of a key's press. With a velocity of 0 it is a release.
pub const NOTE_ON: u8 = 0x90;
/// The status of a controller's change.
pub const CONTROL_CHANGE: u8 = 0xb0;
/// The status of a choice of program.
pub const PROGRAM_CHANGE: u8 = 0xc0;
/// The status of the pressure on all keys.
pub const CHANNEL_PRESSURE: u8 = 0xd0;
/// The status of the pitch wheel, whose 14 bits follow with the low seven first.
pub const PITCH_BEND: u8 = 0xe0;
/// The controller number of the sustain pedal.
pub const SUSTAIN_PEDAL: u8 = 64;
