//! What keys, wheels and pedals do to the bells that ring.

use super::Bell;
use super::controllers::MpeZone;
use super::expression::Expression;
use super::keyboard::{ActiveNote, Note};

impl Bell {
    /// Lets go of the keys that `note` names.
    pub fn release(&mut self, note: Note) {
        self.change_notes(note, |active| active.is_held = false);
    }

    /// Fades out the bells that `note` names at once, whatever the damper and the pedal.
    pub fn choke(&mut self, note: Note) {
        self.change_notes(note, |active| active.is_choked = true);
    }

    /// Retunes the bells that `note` names.
    pub fn retune(&mut self, note: Note, semitones: f64) {
        if semitones.is_finite() {
            self.change_notes(note, |active| active.set_tuning(semitones));
        }
    }

    /// Moves each bell that rings to the pitch that its key has now, if `key_hz` gives one.
    pub fn retune_keys(&mut self, key_hz: impl Fn(Note) -> Option<f64>) {
        let mut has_changed = false;
        for active in &mut self.notes {
            if let Some(frequency_hz) = key_hz(active.note).filter(|hz| hz.is_normal() && *hz > 0.0)
            {
                let struck_hz = self.voices[active.voice_index].key_hz();
                has_changed |= active.set_key_shift(frequency_hz / struck_hz);
            }
        }
        if has_changed {
            self.retarget_voices();
        }
    }

    /// Changes the expression of the bells that `note` names.
    pub fn express(&mut self, note: Note, expression: Expression) {
        self.change_notes(note, |active| active.expression.set(expression));
    }

    /// Changes that of a channel, counted from 0. An MPE master's applies to every note.
    pub fn express_channel(&mut self, channel: u8, expression: Expression) {
        self.controllers.channel_mut(channel).expression.set(expression);
        self.retarget_voices();
    }

    /// Lets go of every key of a channel, counted from 0. An MPE master stands for all channels.
    pub fn release_all(&mut self, channel: u8) {
        self.release(self.all_notes_of(channel));
    }

    /// Chokes every bell of a channel. An MPE master stands for all channels.
    pub fn choke_all(&mut self, channel: u8) {
        self.choke(self.all_notes_of(channel));
    }

    fn all_notes_of(&self, channel: u8) -> Note {
        if self.controllers.is_master(channel, &self.settings) {
            Note::default()
        } else {
            Note { channel: Some(channel), ..Note::default() }
        }
    }

    /// Moves the pitch wheel of a channel, counted from 0, to a `position` within ±1.
    pub fn bend(&mut self, channel: u8, position: f64) {
        self.controllers.set_wheel(channel, position);
        self.retarget_voices();
    }

    /// Gives a channel's wheel a range of its own, until the setting for it changes or the engine
    /// is reset. The members of an MPE zone share one. A range that is not finite is ignored.
    pub fn set_bend_range(&mut self, channel: u8, semitones: f64) {
        if semitones.is_finite() {
            self.controllers.set_bend_range(channel, semitones, &self.settings);
            self.retarget_voices();
        }
    }

    /// Transposes a channel, until the next [`Self::reset`].
    pub fn tune_channel(&mut self, channel: u8, semitones: f64) {
        if semitones.is_finite() {
            self.controllers.channel_mut(channel).tuning_semitones = semitones;
            self.retarget_voices();
        }
    }

    /// Presses or lifts a channel's sustain pedal. Any channel's pedal holds every bell.
    pub fn set_sustain(&mut self, channel: u8, is_down: bool) {
        self.lift_dampers(channel, is_down.into());
    }

    /// Presses a channel's sustain pedal part of the way, from 0 to 1.
    pub fn lift_dampers(&mut self, channel: u8, lift: f64) {
        self.controllers.set_damper_lift(channel, lift);
        self.retarget_voices();
    }

    /// Presses or lifts a channel's sostenuto pedal, which holds the keys that are down when it
    /// is pressed, on any channel.
    pub fn set_sostenuto(&mut self, channel: u8, is_down: bool) {
        let was_down = self.controllers.is_sostenuto_down();
        self.controllers.channel_mut(channel).is_sostenuto_down = is_down;
        let is_down = self.controllers.is_sostenuto_down();
        if is_down != was_down {
            self.change_notes(Note::default(), |active| {
                active.is_latched = is_down && active.is_held;
            });
        }
    }

    /// Sets up an MPE zone. With `None`, [`super::Settings::mpe`] decides whether there is one.
    pub fn set_mpe_zone(&mut self, zone: Option<MpeZone>) {
        self.controllers.set_zone(zone);
        self.retarget_voices();
    }

    /// Centres a channel's wheels, lifts its pedals, and ends its pressure and its swell. Its bend
    /// range, volume and pan stay, as MIDI recommends.
    pub fn reset_controllers(&mut self, channel: u8) {
        self.controllers.set_wheel(channel, 0.0);
        self.controllers.set_damper_lift(channel, 0.0);
        for neutral in [Expression::Swell(1.0), Expression::Tremolo(0.0), Expression::Pressure(0.0)]
        {
            self.controllers.channel_mut(channel).expression.set(neutral);
        }
        self.set_sostenuto(channel, false);
        self.retarget_voices();
    }

    /// Applies `change` to each sounding note that `pattern` names.
    fn change_notes(&mut self, pattern: Note, change: impl Fn(&mut ActiveNote)) {
        for active in &mut self.notes {
            if active.matches(pattern) {
                change(active);
            }
        }
        self.retarget_voices();
    }

    /// Gives each voice what its note, the controllers and the settings call for.
    pub(crate) fn retarget_voices(&mut self) {
        for active in &mut self.notes {
            let modulation = active.update_modulation(&self.controllers, &self.settings);
            self.voices[active.voice_index].set(&modulation);
            let expression = active.total_expression(&self.controllers, &self.settings);
            self.mixers[active.voice_index].set(expression, self.play.tremolo_hz);
        }
    }
}
