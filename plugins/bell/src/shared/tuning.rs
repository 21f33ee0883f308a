//! The pitch of each key. It comes from the first of these that has one:
//!
//! 1. an MTS-ESP master;
//! 2. a MIDI tuning message;
//! 3. the Scala files, or else equal temperament.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use tierce_dsp::bell::key_hz;
use tierce_io::bell::scala::{KeyboardMap, Keys, Scale};
use tierce_io::bell::tuning_message::KeyTuning;
use tierce_plugin::{Param, ParamBuilder};

use super::midi_numbers::KEYS;
use super::mts_esp::Client;
use super::parsed_document::ParsedDocument;

pub struct TuningParams {
    mts_esp: Arc<Param>,
    pub scale: ParsedDocument<Scale>,
    pub keyboard_map: ParsedDocument<KeyboardMap>,
    /// What MIDI has tuned each key to, or NaN. It is here so that it outlasts a reset and a new
    /// engine, as it would in a keyboard.
    message_hz: [AtomicF64; KEYS],
}

impl TuningParams {
    pub fn new(builder: &mut ParamBuilder) -> Self {
        Self {
            mts_esp: builder.group("MIDI").exclude_from_presets().in_format_1(0.0).switch(
                "mts_esp",
                "MTS-ESP",
                true,
                "Follows the tuning of an MTS-ESP master, while there is one.",
            ),
            scale: ParsedDocument::new(builder.document("scale"), Scale::parse),
            keyboard_map: ParsedDocument::new(builder.document("keyboard_map"), KeyboardMap::parse),
            message_hz: std::array::from_fn(|_| f64::NAN.into()),
        }
    }

    /// The pitch of each key in the Scala files.
    pub fn scala_keys_hz(&self) -> Keys {
        let scale = self.scale.value().unwrap_or_default();
        let keyboard_map = self.keyboard_map.value().unwrap_or_default();
        keyboard_map.keys(&scale)
    }

    /// Takes a key's tuning from a MIDI message, and returns its pitch.
    pub fn take_message(&self, KeyTuning { key, semitones, .. }: KeyTuning) -> f64 {
        let frequency_hz = key_hz(key) * (semitones / 12.0).exp2();
        self.message_hz[usize::from(key) % KEYS].store(frequency_hz, Relaxed);
        frequency_hz
    }

    pub fn has_messages(&self) -> bool {
        self.message_hz.iter().any(|frequency_hz| !frequency_hz.load(Relaxed).is_nan())
    }

    pub fn forget_messages(&self) {
        for frequency_hz in &self.message_hz {
            frequency_hz.store(f64::NAN, Relaxed);
        }
    }
}

/// What an engine needs to find its keys' pitches.
pub struct Tuning {
    scala_keys_hz: Keys,
    client: Option<Client>,
    /// The pitch of the key that rings longest.
    pub lowest_key_hz: f64,
}

impl Tuning {
    pub fn new(params: &TuningParams) -> Self {
        let scala_keys_hz = params.scala_keys_hz();
        Self {
            lowest_key_hz: scala_keys_hz.iter().flatten().copied().fold(f64::INFINITY, f64::min),
            scala_keys_hz,
            client: Client::connect(),
        }
    }

    fn master(&self, params: &TuningParams) -> Option<&Client> {
        self.client.as_ref().filter(|client| params.mts_esp.is_on() && client.has_master())
    }

    /// Whether an MTS-ESP master is followed, which may retune a key at any time.
    pub fn has_master(&self, params: &TuningParams) -> bool {
        self.master(params).is_some()
    }

    /// `None` for a key that is silent.
    pub fn frequency_hz(&self, params: &TuningParams, channel: Option<u8>, key: u8) -> Option<f64> {
        if let Some(master) = self.master(params) {
            return master.frequency_hz(channel, key);
        }
        let message_hz = params.message_hz.get(usize::from(key))?.load(Relaxed);
        if message_hz.is_nan() { self.scala_keys_hz[usize::from(key)] } else { Some(message_hz) }
    }
}
