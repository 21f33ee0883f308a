//! What a group shares.

use std::collections::HashSet;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};

use tierce_plugin::{ChangeStamp, Param, PersistedText};

use crate::params::Params;

const SHARED_PARAMS: usize = 19;
const SHARED_TEXTS: usize = 4;

/// `First Speaker` and `Channel Map` are not among them: they say how one track is wired.
pub fn shared_params(params: &Params) -> [&Param; SHARED_PARAMS] {
    let Params { rig, room, headphones, listener, .. } = params;
    [
        &rig.shape.control,
        &rig.speakers,
        &rig.radius,
        &rig.stretch,
        &rig.speed,
        &rig.crossover,
        &rig.reference_x,
        &rig.reference_y,
        &rig.timing.control,
        &room.level,
        &room.size,
        &room.decay,
        &room.damping,
        &params.reverb_format.control,
        &params.delivery.control,
        &headphones.control,
        &listener.x,
        &listener.y,
        &listener.facing,
    ]
}

fn shared_texts(Params { rig, .. }: &Params) -> [&PersistedText; SHARED_TEXTS] {
    [&rig.layout_text, &rig.head_path, &rig.reverb_path, &rig.correction_path]
}

/// A hash of an instance's shared set-up. What can be automated is left out, since that may move
/// while a project's tracks are being saved.
pub fn fingerprint(params: &Params) -> u64 {
    let mut hasher = DefaultHasher::new();
    for param in shared_params(params).into_iter().filter(|param| param.is_set_up()) {
        param.value().to_bits().hash(&mut hasher);
    }
    shared_texts(params).map(PersistedText::text).hash(&mut hasher);
    hasher.finish()
}

/// One group's hall.
pub struct Hall {
    pub number: u8,
    /// That which states save. Two versions of one project have the same.
    pub id: u64,
    /// No other hall has this.
    pub founded_at: ChangeStamp,
    pub used_at: ChangeStamp,
    /// The fingerprints with which it has been loaded or saved.
    pub known_set_ups: HashSet<u64>,
    /// The value of each shared parameter, and when it was given that.
    values: [(f64, ChangeStamp); SHARED_PARAMS],
    /// The values that the members were last given.
    given_values: [f64; SHARED_PARAMS],
    texts: [String; SHARED_TEXTS],
    /// Counts the changes of the texts, from 1.
    pub texts_version: u64,
}

impl Hall {
    /// The hall as its `founder` has it.
    pub fn new(founder: &Params, id: Option<u64>) -> Self {
        let now = ChangeStamp::now();
        let values = shared_params(founder).map(Param::value);
        Self {
            number: founder.group.number(),
            id: id.unwrap_or_else(|| RandomState::new().hash_one(now)),
            founded_at: now,
            used_at: now,
            known_set_ups: HashSet::from([fingerprint(founder)]),
            values: values.map(|value| (value, ChangeStamp::default())),
            given_values: values,
            texts: shared_texts(founder).map(PersistedText::text),
            texts_version: 1,
        }
    }

    /// Takes what a `member` has changed since it `joined_at`. Of two changes, the later counts.
    pub fn take_values(&mut self, member: &Params, joined_at: ChangeStamp) {
        for (index, param) in shared_params(member).into_iter().enumerate() {
            let (_, set_at) = self.values[index];
            let value = param.value();
            if value != self.given_values[index] && param.changed_at() > joined_at.max(set_at) {
                self.values[index] = (value, param.changed_at());
            }
        }
    }

    /// Takes the texts of a `member` that had the hall's.
    pub fn take_texts(&mut self, member: &Params) {
        let texts = shared_texts(member).map(PersistedText::text);
        if texts != self.texts {
            self.texts = texts;
            self.texts_version += 1;
        }
    }

    /// Ends the taking. The members are now to be given the values.
    pub fn settle(&mut self) {
        self.given_values = self.values.map(|(value, _)| value);
    }

    /// Returns whether any parameter changed, and whether one of the set-up did. What the member
    /// has changed after `taken_at` is left for the next round.
    pub fn give_values(&self, member: &Params, taken_at: ChangeStamp) -> [bool; 2] {
        let mut has_changed = false;
        let mut has_new_set_up = false;
        for (param, value) in shared_params(member).into_iter().zip(self.given_values) {
            if param.value() == value || param.changed_at() > taken_at {
                continue;
            }
            param.set_as_host(value);
            // OSC can set what a host cannot.
            if param.value() != value && !param.is_set_up() {
                param.set_override(Some(value));
            }
            has_changed = true;
            has_new_set_up |= param.is_set_up();
        }
        [has_changed, has_new_set_up]
    }

    pub fn give_texts(&self, member: &Params) {
        for (persisted, text) in shared_texts(member).into_iter().zip(&self.texts) {
            persisted.set(text);
        }
    }
}
