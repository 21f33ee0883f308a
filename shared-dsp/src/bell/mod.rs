//! Bell: modal bells as consolidated wave digital ports ([`crate::wdf`]), struck by a hammer.
//!
//! A [`Model`] lists a bell's modes. A [`ModeTable`] is a model made ready to play, and [`Bell`] plays
//! castings from a keyboard; [`fit()`] makes a model from a recording.
//!
//! While the hammer touches it, a bell runs as a wave port, oversampled.
//! After that it is a bank of decaying phasors, computed 64 frames at a time.
//!
//! ```
//! use tierce_dsp::Block;
//! use tierce_dsp::bell::{Bell, Builtin, ModeTable, Note, Settings};
//! use tierce_dsp::spectrum::transform;
//!
//! let (mut bell, belfort) = (Bell::new(48_000.0, &Settings::default()), Builtin::Belfort.model());
//! let a4 = Note { id: None, channel: Some(0), key: Some(69) };
//! bell.strike(a4, 0.8, 440.0, &ModeTable::new(&belfort));
//! let (mut left, mut right) = (vec![0.0_f32; 48_000], vec![0.0_f32; 48_000]);
//! bell.process(Block::new(&mut [&mut left, &mut right]));
//! let level = |hz: f64| transform(&left, hz / 48_000.0).norm();
//! assert!(level(440.0) > 10.0 * level(330.0), "its prime is the note's pitch");
//! ```

mod fit;
mod foundry;
mod hammer;
mod keyboard;
mod mode_table;
mod model;
mod modes;
mod seating;
#[cfg(test)]
mod tests;
mod voice;

use fearless_simd::{Level, dispatch};

use crate::control::{CHUNK, Smoother};
use crate::{Block, simd};
pub use fit::{Fit, NoBell, fit, fit_unless};
pub use foundry::{BELFORT_MODES, Builtin};
pub use hammer::StrikeSettings;
use keyboard::{Controllers, Key};
pub use keyboard::{Note, key_hz};
pub use mode_table::{ModeTable, PartialInfo};
pub use model::{Mode, Model};
use modes::Modes;
use voice::{Seeds, Voice};

pub use crate::deprecated::bell::*;

/// The most bells that ring at once.
pub const MAX_VOICES: usize = 64;

/// Everything that can be set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The factor on every mode's decay time.
    pub decay: f64,
    /// From 0, where every key rings equally long, to 1, where each mode keeps its Q.
    pub decay_tracking: f64,
    /// From 0 to 1: extra loss that grows with the square of a mode's frequency.
    pub treble_damping: f64,
    /// From 0 to 1: how fast a released key stops its bell.
    pub damper: f64,
    /// The factor on the distance between the modes of a pair.
    pub beating: f64,
    /// Moves the tierce; 100 makes a minor third major.
    pub third_cents: f64,
    /// Moves the whole bell.
    pub tune_cents: f64,
    /// From 0 to 1: how far alternate modes sit to the left and right.
    pub width: f64,
    /// The hammer, and where it strikes.
    pub blow: StrikeSettings,
    /// The reach of the pitch wheel.
    pub bend_semitones: f64,
    /// Treats channel 1 as the master of an MPE zone, whose other channels bend by 48 semitones.
    pub mpe: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            decay: 1.0,
            decay_tracking: 0.5,
            treble_damping: 0.0,
            damper: 0.3,
            beating: 1.0,
            third_cents: 0.0,
            tune_cents: 0.0,
            width: 0.25,
            blow: StrikeSettings::default(),
            bend_semitones: 2.0,
            mpe: false,
        }
    }
}

/// One mode of a ringing bell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ModeState {
    /// Its frequency relative to the prime.
    pub ratio: f64,
    /// Its amplitude and phase at the output.
    pub phasor: crate::Complex,
}

/// The engine.
pub struct Bell {
    level: Level,
    sample_rate_hz: f64,
    settings: Settings,
    controllers: Controllers,
    /// Twice as many as may ring, so that every stolen bell has room to fade.
    voices: Vec<Voice>,
    /// The key of each sounding voice, and that voice's index, oldest first.
    keys: Vec<Key>,
    free: Vec<usize>,
    seeds: Seeds,
    width: Smoother,
}

impl Bell {
    /// A silent engine.
    pub fn new(sample_rate_hz: f64, settings: &Settings) -> Self {
        let mut bell = Self {
            level: simd::level(),
            sample_rate_hz,
            settings: *settings,
            controllers: Controllers::default(),
            voices: vec![Voice::new(sample_rate_hz); 2 * MAX_VOICES],
            keys: Vec::with_capacity(2 * MAX_VOICES),
            free: (0..2 * MAX_VOICES).rev().collect(),
            seeds: Seeds::default(),
            width: Smoother::for_gain(sample_rate_hz),
        };
        bell.reset(settings);
        bell
    }

    /// Stops every bell, lifts the pedal and takes `settings` at once.
    pub fn reset(&mut self, settings: &Settings) {
        self.free.extend(self.keys.drain(..).map(|key| key.voice));
        (self.settings, self.controllers) = (*settings, Controllers::default());
        self.width.snap(settings.width);
    }

    /// Glides to `settings`, on the bells that ring too.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.width.set(settings.width);
        self.update(|_| {});
    }

    /// Strikes the bell of `note`, whose prime is `frequency_hz`, with a `velocity` from 0 to 1.
    /// If that bell still rings, the hammer meets it in motion.
    pub fn strike(&mut self, note: Note, velocity: f64, frequency_hz: f64, casting: &ModeTable) {
        if !(velocity > 0.0 && (1.0..1e5).contains(&frequency_hz)) {
            return;
        }
        let ringing = self.keys.iter().position(|key| {
            key.is_struck_by(note) && self.voices[key.voice].is(casting, frequency_hz)
        });
        let index = match ringing {
            Some(position) => self.keys.remove(position).voice,
            None => self.take_voice(),
        };
        let mut key = Key::new(note, index);
        let targets = key.targets(&self.controllers, &self.settings);
        let voice = &mut self.voices[index];
        dispatch!(self.level, _ => {
            if ringing.is_none() {
                voice.cast(casting, frequency_hz, &targets);
            }
            voice.strike(&targets, self.settings.blow, velocity.min(1.0));
        });
        self.keys.push(key);
    }

    /// A voice for a new bell. With too many ringing, the quietest fades, a released one first.
    fn take_voice(&mut self) -> usize {
        let quietest = |keys: &[Key], voices: &[Voice], stopped: bool| {
            let candidates = keys.iter().enumerate().filter(|(_, key)| key.stopped == stopped);
            let ranked = candidates
                .map(|(position, key)| (position, (key.held, voices[key.voice].loudness())));
            ranked
                .min_by(|a, b| a.1.0.cmp(&b.1.0).then(a.1.1.total_cmp(&b.1.1)))
                .map(|(position, _)| position)
        };
        if self.keys.iter().filter(|key| !key.stopped).count() >= MAX_VOICES
            && let Some(position) = quietest(&self.keys, &self.voices, false)
        {
            let key = &mut self.keys[position];
            key.stopped = true;
            self.voices[key.voice].set(&key.targets(&self.controllers, &self.settings));
        }
        self.free.pop().unwrap_or_else(|| {
            self.keys.remove(quietest(&self.keys, &self.voices, true).unwrap_or(0)).voice
        })
    }

    /// Lets go of the keys that `note` names.
    pub fn release(&mut self, note: Note) {
        self.update(|key| key.held &= !key.is_named_by(note));
    }

    /// Fades out the bells that `note` names at once, whatever the damper and the pedal.
    pub fn choke(&mut self, note: Note) {
        self.update(|key| key.stopped |= key.is_named_by(note));
    }

    /// Retunes the bells that `note` names.
    pub fn retune(&mut self, note: Note, semitones: f64) {
        if semitones.is_finite() {
            self.update(|key| key.detune(note, semitones));
        }
    }

    /// Moves the pitch wheel of a channel, counted from 0, to a `position` within ±1.
    pub fn bend(&mut self, channel: u8, position: f64) {
        self.controllers.bend(channel, position);
        self.update(|_| {});
    }

    /// Takes a MIDI control change: the sustain pedal, the channel mode messages, and the
    /// registered parameters for the wheel's range and MPE.
    pub fn control(&mut self, channel: u8, controller: u8, value: u8) {
        self.controllers.control(channel, controller, value);
        let is_master = self.controllers.is_master(channel, &self.settings);
        let everything = Note { channel: (!is_master).then_some(channel), key: None, id: None };
        match controller {
            120 => self.choke(everything),
            123..=127 => self.release(everything),
            _ => self.update(|_| {}),
        }
    }

    fn update(&mut self, mut change: impl FnMut(&mut Key)) {
        for key in &mut self.keys {
            change(key);
            self.voices[key.voice].set(&key.targets(&self.controllers, &self.settings));
        }
    }

    /// How long the bells that ring now will last.
    pub fn tail_frames(&self) -> usize {
        self.keys.iter().map(|key| self.voices[key.voice].remaining_frames()).max().unwrap_or(0)
    }

    /// The longest that a bell whose prime is `frequency_hz` rings on once its key is released.
    pub fn release_frames(&self, frequency_hz: f64, casting: &ModeTable) -> usize {
        let mut key = Key::new(Note::default(), 0);
        key.held = false;
        let shape = key.targets(&Controllers::default(), &self.settings);
        let modes = Modes::new(casting, frequency_hz, shape);
        let least_loss =
            (0..casting.count).map(|mode| -modes.pole(mode).re).fold(f64::INFINITY, f64::min);
        // From full scale, exp(−loss·t) reaches the floor at t = ln(1/floor)/loss.
        (-voice::FLOOR.ln() / least_loss * self.sample_rate_hz) as usize
    }

    /// The modes of the most recently struck bell that still rings.
    pub fn mode_states(&self) -> impl Iterator<Item = ModeState> {
        self.keys.last().into_iter().flat_map(|key| self.voices[key.voice].ringing())
    }

    /// Overwrites the first two channels of `block` with the bells; a lone channel gets them all.
    pub fn process(&mut self, mut block: Block) {
        if self.keys.is_empty() {
            self.width.advance(block.frames());
            return block.clear();
        }
        dispatch!(self.level, simd => while block.frames() > 0 {
            let mut piece = block.take(CHUNK);
            let (frames, mut sides) = (piece.frames(), [[0.0; CHUNK]; 2]);
            for key in &self.keys {
                self.voices[key.voice].add_to(simd, &mut sides, frames, &mut self.seeds);
            }
            let mut widths = [0.0_f32; CHUNK];
            self.width.fill(&mut widths[..frames]);
            let spread = if piece.channels() > 1 { std::f32::consts::FRAC_1_SQRT_2 } else { 0.0 };
            for (side, samples) in piece.iter_mut().take(2).enumerate() {
                for (n, sample) in samples.iter_mut().enumerate().take(CHUNK) {
                    // Each mode keeps its power: the gains are middle ± difference.
                    let difference = spread * widths[n];
                    let (own, other) = (sides[side][n], sides[1 - side][n]);
                    *sample = (1.0 - difference * difference).sqrt() * (own + other) + difference * (own - other);
                }
            }
        });
        let (voices, free) = (&self.voices, &mut self.free);
        free.extend(
            self.keys
                .extract_if(.., |key| voices[key.voice].remaining_frames() == 0)
                .map(|key| key.voice),
        );
    }
}
