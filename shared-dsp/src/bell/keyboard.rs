//! Notes, and what the player does to the bell of each.

use super::controllers::Controllers;
use super::modulation::{CENTS_PER_OCTAVE, Modulation};
use super::settings::Settings;

/// The loss of a choked or stolen bell: 60 dB in 20 ms. More would click, and less would keep the
/// voice busy for longer.
const CHOKE_LOSS: f64 = 350.0;

/// The damper's loss at its strongest: 60 dB in 60 ms at the prime. An empirical choice.
const FULL_DAMPER_LOSS: f64 = 120.0;

/// The limit of a note's own tuning, which is the range of CLAP's tuning expression.
const MAX_TUNING_SEMITONES: f64 = 120.0;

const SEMITONES_PER_OCTAVE: f64 = 12.0;
const A4_KEY: f64 = 69.0;
const A4_HZ: f64 = 440.0;

/// Names one note or, with fields left out, several.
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
    A4_HZ * ((f64::from(key) - A4_KEY) / SEMITONES_PER_OCTAVE).exp2()
}

/// A note whose bell sounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct ActiveNote {
    pub voice_index: usize,
    pub is_held: bool,
    /// Choked or stolen, and fading fast.
    pub is_choked: bool,
    note: Note,
    tuning_semitones: f64,
    /// The bend of its own channel's wheel, as of the last time that it followed that wheel.
    wheel_semitones: f64,
}

impl ActiveNote {
    pub fn new(note: Note, voice_index: usize) -> Self {
        Self {
            voice_index,
            is_held: true,
            is_choked: false,
            note,
            tuning_semitones: 0.0,
            wheel_semitones: 0.0,
        }
    }

    /// Whether `pattern` names this note. A field that either leaves out matches anything.
    pub fn matches(&self, pattern: Note) -> bool {
        fn agree<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
            a.is_none() || b.is_none() || a == b
        }
        // A pattern with an ID and no key means one note, not all those that have no ID.
        let is_by_id_alone = pattern.id.is_some() && pattern.key.is_none();
        if is_by_id_alone && self.note.id.is_none() {
            return false;
        }
        agree(self.note.channel, pattern.channel)
            && agree(self.note.key, pattern.key)
            && agree(self.note.id, pattern.id)
    }

    /// Whether `note` strikes this bell again. A key is the same bell on every channel, except
    /// while it is held: under MPE, the finger on the other channel may still bend it.
    pub fn is_retriggered_by(&self, note: Note) -> bool {
        let is_held_on_another_channel = self.is_held && self.note.channel != note.channel;
        self.note.key == note.key && !self.is_choked && !is_held_on_another_channel
    }

    pub fn set_tuning(&mut self, semitones: f64) {
        self.tuning_semitones = semitones.clamp(-MAX_TUNING_SEMITONES, MAX_TUNING_SEMITONES);
    }

    /// Follows the wheels, and returns the modulation that its voice should move to.
    pub fn update_modulation(
        &mut self,
        controllers: &Controllers,
        settings: &Settings,
    ) -> Modulation {
        let master = controllers.master_of(self.note.channel, settings);
        // An MPE instrument moves a member's wheel just before that channel's next note, so a
        // released note must stop following it.
        if self.is_held || master.is_none() {
            let channel = self.note.channel.unwrap_or(0);
            self.wheel_semitones = controllers.bend_semitones(channel, settings);
        }
        let zone_semitones = match master {
            Some(master) => controllers.bend_semitones(master, settings),
            None => 0.0,
        };
        let semitones = self.tuning_semitones + self.wheel_semitones + zone_semitones;
        Modulation {
            pitch_octaves: semitones / SEMITONES_PER_OCTAVE
                + settings.tune_cents / CENTS_PER_OCTAVE,
            damper_loss: self.damper_loss(controllers, settings.damper),
            decay: settings.decay,
            decay_tracking: settings.decay_tracking,
            treble_damping: settings.treble_damping,
            beating: settings.beating,
            third_octaves: settings.third_cents / CENTS_PER_OCTAVE,
        }
    }

    fn damper_loss(&self, controllers: &Controllers, damper: f64) -> f64 {
        if self.is_choked {
            CHOKE_LOSS
        } else if self.is_held || controllers.is_sustained() {
            0.0
        } else {
            // The power 2.5 is an empirical taper, which gives long releases most of the range.
            FULL_DAMPER_LOSS * damper * damper * damper.sqrt()
        }
    }
}
