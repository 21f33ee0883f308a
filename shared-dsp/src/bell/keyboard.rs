//! Keys, wheels and pedals.

use super::Settings;
use super::modes::Shape;

/// The loss, in nepers per second, of a bell that must stop: 60 dB in 20 ms.
const STOP_LOSS: f64 = 350.0;

/// The damper's loss at its strongest: 60 dB in 60 ms at the prime.
const FULL_DAMPER_LOSS: f64 = 120.0;

/// Names one note or, with parts left out, several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Note {
    /// The MIDI channel, from 0.
    pub channel: Option<u8>,
    /// The MIDI key; 69 is A4.
    pub key: Option<u8>,
    /// The host's own number for the note.
    pub id: Option<i32>,
}

/// The frequency of a MIDI key in equal temperament, with A4 at 440 Hz.
pub fn key_hz(key: u8) -> f64 {
    440.0 * ((f64::from(key) - 69.0) / 12.0).exp2()
}

#[derive(Clone, Copy, Debug, Default)]
struct Channel {
    wheel: f64,
    pedal: bool,
    /// The wheel's reach, if MIDI has set it.
    bend_semitones: Option<f64>,
    registered_parameter: [Option<u8>; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Controllers {
    channels: [Channel; 16],
    /// The master channel of the zone that an MPE configuration message has set up.
    master: Option<u8>,
    /// A carillon has one damper rail, so any channel's pedal holds every bell.
    pedal: bool,
}

impl Controllers {
    fn master(&self, settings: &Settings) -> Option<u8> {
        self.master.or(settings.mpe.then_some(0))
    }

    pub fn is_master(&self, channel: u8, settings: &Settings) -> bool {
        self.master(settings) == Some(channel)
    }

    fn is_member(&self, channel: Option<u8>, settings: &Settings) -> bool {
        self.master(settings).is_some_and(|master| Some(master) != channel)
    }

    pub fn bend(&mut self, channel: u8, position: f64) {
        self.channels[usize::from(channel % 16)].wheel =
            if position.is_nan() { 0.0 } else { position.clamp(-1.0, 1.0) };
    }

    pub fn control(&mut self, number: u8, controller: u8, value: u8) {
        let channel = &mut self.channels[usize::from(number % 16)];
        match (controller, channel.registered_parameter) {
            (64, _) => channel.pedal = value >= 64,
            (98 | 99, _) => channel.registered_parameter = [None; 2],
            (101, _) => channel.registered_parameter[0] = Some(value),
            (100, _) => channel.registered_parameter[1] = Some(value),
            (6, [Some(0), Some(0)]) => channel.bend_semitones = Some(value.into()),
            (6, [Some(0), Some(6)]) if number == 0 || number == 15 => {
                self.master = (value > 0).then_some(number)
            }
            (121, _) => {
                *channel = Channel { bend_semitones: channel.bend_semitones, ..Channel::default() }
            }
            _ => {}
        }
        self.pedal = self.channels.iter().any(|channel| channel.pedal);
    }

    fn semitones(&self, number: u8, settings: &Settings) -> f64 {
        let channel = &self.channels[usize::from(number % 16)];
        let usual =
            if self.is_member(Some(number), settings) { 48.0 } else { settings.bend_semitones };
        channel.wheel * channel.bend_semitones.unwrap_or(usual)
    }
}

/// What the player is doing to one sounding bell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Key {
    pub voice: usize,
    pub held: bool,
    /// Choked or stolen, and fading fast.
    pub stopped: bool,
    note: Note,
    tuning_semitones: f64,
    wheel_semitones: f64,
}

impl Key {
    pub fn new(note: Note, voice: usize) -> Self {
        Self {
            voice,
            held: true,
            stopped: false,
            note,
            tuning_semitones: 0.0,
            wheel_semitones: 0.0,
        }
    }

    pub fn is_named_by(&self, note: Note) -> bool {
        fn agree<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
            a.is_none() || b.is_none() || a == b
        }
        let by_place = note.key.is_some() || self.note.id.is_some() || note.id.is_none();
        agree(self.note.channel, note.channel)
            && agree(self.note.key, note.key)
            && agree(self.note.id, note.id)
            && by_place
    }

    /// A key is one bell on every channel, unless another finger still holds it and may bend it.
    pub fn is_struck_by(&self, note: Note) -> bool {
        !self.stopped
            && self.note.key == note.key
            && (!self.held || self.note.channel == note.channel)
    }

    pub fn detune(&mut self, note: Note, semitones: f64) {
        if self.is_named_by(note) {
            self.tuning_semitones = semitones.clamp(-120.0, 120.0);
        }
    }

    pub fn targets(&mut self, controllers: &Controllers, settings: &Settings) -> Shape {
        let is_member = controllers.is_member(self.note.channel, settings);
        // An MPE controller sets a channel's wheel just before its next note, so release ends it.
        if self.held || !is_member {
            self.wheel_semitones = controllers.semitones(self.note.channel.unwrap_or(0), settings);
        }
        let master = controllers.master(settings).filter(|_| is_member);
        let zone_semitones = master.map_or(0.0, |master| controllers.semitones(master, settings));
        Shape {
            octaves: (self.tuning_semitones + self.wheel_semitones + zone_semitones) / 12.0
                + settings.tune_cents / 1200.0,
            damper_loss: match (self.stopped, self.held || controllers.pedal) {
                (true, _) => STOP_LOSS,
                (false, true) => 0.0,
                (false, false) => {
                    FULL_DAMPER_LOSS * settings.damper * settings.damper * settings.damper.sqrt()
                }
            },
            decay: settings.decay,
            decay_tracking: settings.decay_tracking,
            treble_damping: settings.treble_damping,
            beating: settings.beating,
            third_octaves: settings.third_cents / 1200.0,
        }
    }
}
