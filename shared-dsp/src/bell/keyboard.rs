//! Notes, and what the player does to the bell of each.

use super::controllers::Controllers;
use super::expression::ExpressionState;
use super::modulation::Modulation;
use super::settings::Settings;

/// The loss of a choked or stolen bell: 60 dB in 20 ms. More would click, and less would keep the
/// voice busy for longer.
pub(super) const CHOKE_LOSS: f64 = 350.0;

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

/// The loss that a `damper` from 0 to 1 adds at the prime.
pub(super) fn damper_loss(damper: f64) -> f64 {
    // The power 2.5 is an empirical taper, which gives long releases most of the range.
    FULL_DAMPER_LOSS * damper * damper * damper.sqrt()
}

/// A note whose bell sounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct ActiveNote {
    pub voice_index: usize,
    pub is_held: bool,
    /// Choked or stolen, and fading fast.
    pub is_choked: bool,
    /// Whether the sostenuto pedal holds it.
    pub is_latched: bool,
    pub note: Note,
    pub expression: ExpressionState,
    /// Its voice's power, if that was needed since the voice last played.
    pub known_power: Option<f64>,
    tuning_semitones: f64,
    /// How far its key has been retuned since the strike.
    key_shift_semitones: f64,
    /// The bend and the expression of its own channel, as of the last time that it followed that.
    wheel_semitones: f64,
    channel_expression: ExpressionState,
}

impl ActiveNote {
    pub fn new(note: Note, voice_index: usize) -> Self {
        Self {
            voice_index,
            is_held: true,
            is_choked: false,
            is_latched: false,
            note,
            expression: ExpressionState::default(),
            known_power: None,
            tuning_semitones: 0.0,
            key_shift_semitones: 0.0,
            wheel_semitones: 0.0,
            channel_expression: ExpressionState::default(),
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

    /// Takes its key's present pitch over that at the strike, and returns whether that is new.
    pub fn set_key_shift(&mut self, ratio: f64) -> bool {
        let semitones = SEMITONES_PER_OCTAVE * ratio.log2();
        std::mem::replace(&mut self.key_shift_semitones, semitones) != semitones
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
            self.channel_expression = controllers.channel(channel).expression;
        }
        let zone_semitones = match master {
            Some(master) => controllers.bend_semitones(master, settings),
            None => 0.0,
        };
        let semitones = self.tuning_semitones
            + self.wheel_semitones
            + zone_semitones
            + self.key_shift_semitones;
        let damper_loss = if self.is_choked {
            CHOKE_LOSS
        } else if self.is_held || self.is_latched {
            0.0
        } else {
            damper_loss(settings.damper * (1.0 - controllers.damper_lift()))
        };
        Modulation::of(settings, semitones / SEMITONES_PER_OCTAVE, damper_loss)
    }

    /// Its own, its channel's as of the last [`Self::update_modulation`], and its MPE master's.
    pub fn total_expression(
        &self,
        controllers: &Controllers,
        settings: &Settings,
    ) -> ExpressionState {
        let own = self.expression.with(self.channel_expression);
        match controllers.master_of(self.note.channel, settings) {
            Some(master) => own.with(controllers.channel(master).expression),
            None => own,
        }
    }
}
