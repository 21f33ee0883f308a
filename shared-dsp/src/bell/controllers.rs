//! The wheels and pedals of each channel, and the MPE zone that groups the channels.

use super::settings::Settings;

const CHANNELS: usize = 16;

/// The bend range of a member channel, which is MPE's default.
const MEMBER_BEND_SEMITONES: f64 = 48.0;

/// An MPE zone: one master channel, whose wheel bends every note, and the others as its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MpeZone {
    /// The first channel is the master.
    Lower,
    /// The sixteenth channel is the master.
    Upper,
}

impl MpeZone {
    fn master_channel(self) -> u8 {
        match self {
            Self::Lower => 0,
            Self::Upper => CHANNELS as u8 - 1,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct ChannelState {
    /// Within ±1.
    wheel_position: f64,
    is_pedal_down: bool,
    /// The wheel's range, if this channel has been given its own.
    bend_range_semitones: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Controllers {
    channels: [ChannelState; CHANNELS],
    /// A zone that the player's instrument has set up. It overrides [`Settings::mpe`].
    zone: Option<MpeZone>,
    is_any_pedal_down: bool,
}

impl Controllers {
    pub fn set_wheel(&mut self, channel: u8, position: f64) {
        let position = if position.is_nan() { 0.0 } else { position.clamp(-1.0, 1.0) };
        self.channels[channel_index(channel)].wheel_position = position;
    }

    pub fn set_bend_range(&mut self, channel: u8, semitones: f64) {
        self.channels[channel_index(channel)].bend_range_semitones = Some(semitones);
    }

    pub fn set_sustain(&mut self, channel: u8, is_down: bool) {
        self.channels[channel_index(channel)].is_pedal_down = is_down;
        self.is_any_pedal_down = self.channels.iter().any(|state| state.is_pedal_down);
    }

    pub fn set_zone(&mut self, zone: Option<MpeZone>) {
        self.zone = zone;
    }

    /// A carillon has one damper rail, so any channel's pedal holds every bell.
    pub fn is_sustained(&self) -> bool {
        self.is_any_pedal_down
    }

    fn master_channel(&self, settings: &Settings) -> Option<u8> {
        let default_zone = settings.mpe.then_some(MpeZone::Lower);
        self.zone.or(default_zone).map(MpeZone::master_channel)
    }

    pub fn is_master(&self, channel: u8, settings: &Settings) -> bool {
        self.master_channel(settings) == Some(channel)
    }

    /// The master of the zone in which `channel` is a member; none outside MPE and for the master.
    pub fn master_of(&self, channel: Option<u8>, settings: &Settings) -> Option<u8> {
        self.master_channel(settings).filter(|&master| Some(master) != channel)
    }

    /// How far the wheel of `channel` bends at present.
    pub fn bend_semitones(&self, channel: u8, settings: &Settings) -> f64 {
        let state = &self.channels[channel_index(channel)];
        let is_member = self.master_of(Some(channel), settings).is_some();
        let default_range = if is_member { MEMBER_BEND_SEMITONES } else { settings.bend_semitones };
        state.wheel_position * state.bend_range_semitones.unwrap_or(default_range)
    }
}

/// Channel numbers wrap, so that none is out of range.
fn channel_index(channel: u8) -> usize {
    usize::from(channel) % CHANNELS
}
