//! The wheels and pedals of each channel, and the MPE zone that groups the channels.

use super::expression::ExpressionState;
use super::settings::Settings;

const CHANNELS: usize = 16;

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
pub struct ChannelState {
    pub expression: ExpressionState,
    pub tuning_semitones: f64,
    pub is_sostenuto_down: bool,
    /// Within ±1.
    wheel_position: f64,
    /// How far its sustain pedal is down, from 0 to 1.
    damper_lift: f64,
    /// The wheel's range, if this channel has been given its own.
    bend_range_semitones: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Controllers {
    channels: [ChannelState; CHANNELS],
    /// A zone that the player's instrument has set up. It overrides [`Settings::mpe`].
    zone: Option<MpeZone>,
    member_range_semitones: f64,
    greatest_damper_lift: f64,
}

impl Controllers {
    pub fn channel(&self, channel: u8) -> &ChannelState {
        &self.channels[channel_index(channel)]
    }

    pub fn channel_mut(&mut self, channel: u8) -> &mut ChannelState {
        &mut self.channels[channel_index(channel)]
    }

    pub fn set_wheel(&mut self, channel: u8, position: f64) {
        let position = if position.is_nan() { 0.0 } else { position.clamp(-1.0, 1.0) };
        self.channel_mut(channel).wheel_position = position;
    }

    pub fn set_bend_range(&mut self, channel: u8, semitones: f64, settings: &Settings) {
        if self.master_of(Some(channel), settings).is_some() {
            self.set_member_range(semitones, settings);
        } else {
            self.channel_mut(channel).bend_range_semitones = Some(semitones);
        }
    }

    /// Gives one range to every member of the zone.
    pub fn set_member_range(&mut self, semitones: f64, settings: &Settings) {
        self.member_range_semitones = semitones;
        for channel in 0..CHANNELS as u8 {
            if self.master_of(Some(channel), settings).is_some() {
                self.channel_mut(channel).bend_range_semitones = None;
            }
        }
    }

    pub fn forget_bend_ranges(&mut self) {
        for state in &mut self.channels {
            state.bend_range_semitones = None;
        }
    }

    pub fn set_damper_lift(&mut self, channel: u8, lift: f64) {
        self.channel_mut(channel).damper_lift =
            if lift.is_nan() { 0.0 } else { lift.clamp(0.0, 1.0) };
        let lifts = self.channels.iter().map(|state| state.damper_lift);
        self.greatest_damper_lift = lifts.fold(0.0, f64::max);
    }

    pub fn set_zone(&mut self, zone: Option<MpeZone>) {
        self.zone = zone;
    }

    /// A carillon has one damper rail, so any channel's pedal lifts it from every bell.
    pub fn damper_lift(&self) -> f64 {
        self.greatest_damper_lift
    }

    pub fn is_sostenuto_down(&self) -> bool {
        self.channels.iter().any(|state| state.is_sostenuto_down)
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

    /// How far the wheel and the tuning of `channel` bend at present.
    pub fn bend_semitones(&self, channel: u8, settings: &Settings) -> f64 {
        let state = self.channel(channel);
        let is_member = self.master_of(Some(channel), settings).is_some();
        let default_range =
            if is_member { self.member_range_semitones } else { settings.bend_semitones };
        state.wheel_position * state.bend_range_semitones.unwrap_or(default_range)
            + state.tuning_semitones
    }
}

/// Channel numbers wrap, so that none is out of range.
fn channel_index(channel: u8) -> usize {
    usize::from(channel) % CHANNELS
}
