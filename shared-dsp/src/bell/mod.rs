//! Bell: modal bells as consolidated wave digital ports ([`crate::wdf`]), struck by a hammer.
//!
//! ```text
//! recording ─ fit ─► Model ─► ModeTable ─┐                       (off the audio thread)
//!                                        ▼
//! notes, wheels, pedal, Settings ─► one Voice for each ringing bell:
//!
//!             force                                     ┌─ even modes ─┐
//!   Hammer ◄─────────► ModalPort ─► velocity × gain ─► Σ               ├─► width ─► left, right
//!            velocity  (a phasor for each mode)         └─ odd modes ──┘
//!                          ▲
//!                        poles ◄─ TunedModes ◄─ smoothed Modulation (pitch, damper, decay, …)
//! ```
//!
//! A [`Model`] lists a bell's modes, and [`fit()`] makes one from a recording. A [`ModeTable`] is a
//! model made ready to play. [`Bell`] plays mode tables from a keyboard.
//!
//! # What happens when a ringing bell is struck
//!
//! The bell is not restarted, and no second bell is added: a new hammer meets the moving wall.
//!
//! 1. [`Bell::strike`] looks for a voice that still rings with the same key, table and unbent pitch
//!    (`Bell::find_ringing`), unless that is choked, or held on another channel. Only if there is
//!    none does it take a voice (`Bell::allocate_voice`) and zero its phasors (`Voice::init`).
//! 2. `Voice::strike` keeps the phasors. A voice renders up to 64 frames ahead, so it first turns
//!    them back to the present frame (`SteadyKernel::rewind`). The key is held again, so the damper
//!    lifts, and all modulation jumps to its target.
//! 3. `Voice::begin_contact` chooses an oversampled rate that resolves the contact, gives the port
//!    its poles at that rate, and launches a `Hammer`.
//! 4. In each step, `Hammer::step` finds the force from how fast hammer and wall close. The port
//!    adds that force to every phasor: s ← p·s + drive·force. So a mode grows or shrinks according
//!    to its phase at that moment, and no two blows on a ringing bell sound quite alike.
//! 5. When the hammer has rebounded, `Voice::enter_steady_state` lets the phasors decay freely,
//!    64 frames at a time (`SteadyKernel::render_chunk`). The voice is freed at −140 dBFS.
//!
//! ```
//! use tierce_dsp::Block;
//! use tierce_dsp::bell::{Bell, Builtin, ModeTable, Note, Settings};
//! use tierce_dsp::spectrum::transform;
//!
//! let mut bell = Bell::new(48_000.0, &Settings::default());
//! let belfort = ModeTable::from_measured(&Builtin::Belfort.model());
//! let a4 = Note { id: None, channel: Some(0), key: Some(69) };
//! bell.strike(a4, 0.8, 440.0, &belfort);
//! let mut left = vec![0.0_f32; 48_000];
//! let mut right = vec![0.0_f32; 48_000];
//! bell.process(Block::new(&mut [&mut left, &mut right]));
//! let level = |hz: f64| transform(&left, hz / 48_000.0).norm();
//! assert!(level(440.0) > 10.0 * level(330.0), "its prime is the note's pitch");
//! ```
//!
//! # Terms
//!
//! | Term | Meaning |
//! |---|---|
//! | Mode | One decaying sinusoid. |
//! | Partial | Modes so close that they are heard as one beating tone. |
//! | Prime | The partial that a key tunes. The *hum* is an octave below it, the *tierce* a third above, and the *nominal* an octave above. |
//! | Loss | A rate of decay in nepers per second: the amplitude falls as exp(−loss·t). |
//! | Mobility | The reciprocal of a mode's mass at the point of contact. |
//! | Reference blow | The default hammer at a velocity of 0.8. A model's levels are those after it. |

mod builtin;
mod controllers;
mod fit;
mod hammer;
mod keyboard;
mod loudness;
mod mode_table;
mod model;
mod modulation;
mod partials;
mod settings;
mod steady;
mod stereo_slots;
#[cfg(test)]
mod tests;
mod tuned_modes;
mod voice;

use std::f32::consts::FRAC_1_SQRT_2;

use fearless_simd::{Level, Simd, dispatch};

use crate::control::{CHUNK_FRAMES, Smoother};
use crate::deprecated::ControlChangeState;
use crate::{Block, simd};
pub use builtin::{BELFORT_MODES, Builtin};
use controllers::Controllers;
pub use controllers::MpeZone;
pub use fit::{Fit, NoBell, fit, fit_unless};
pub use hammer::StrikeSettings;
use keyboard::ActiveNote;
pub use keyboard::{Note, key_hz};
pub use mode_table::{ModeTable, PartialInfo};
pub use model::{Mode, Model};
pub use settings::Settings;
use steady::{PhasorScratch, SILENCE_AMPLITUDE, Sides};
use tuned_modes::{MAX_PRIME_HZ, MIN_PRIME_HZ, TunedModes};
pub use voice::ModeState;
use voice::Voice;

pub use crate::deprecated::bell::*;

/// The most bells that ring at once.
pub const MAX_VOICES: usize = 64;

/// Twice as many voices as may ring, so that every stolen bell has one in which to fade.
const VOICE_POOL: usize = 2 * MAX_VOICES;

/// The engine.
pub struct Bell {
    simd_level: Level,
    sample_rate_hz: f64,
    settings: Settings,
    controllers: Controllers,
    voices: Vec<Voice>,
    /// One for each voice that sounds, oldest first.
    notes: Vec<ActiveNote>,
    /// The indices of the other voices.
    free_voices: Vec<usize>,
    scratch: PhasorScratch,
    width: Smoother,
    /// Only the deprecated `control` reads this.
    pub(crate) control_change_state: ControlChangeState,
}

impl Bell {
    /// A silent engine.
    pub fn new(sample_rate_hz: f64, settings: &Settings) -> Self {
        let mut bell = Self {
            simd_level: simd::level(),
            sample_rate_hz,
            settings: *settings,
            controllers: Controllers::default(),
            voices: vec![Voice::new(sample_rate_hz); VOICE_POOL],
            notes: Vec::with_capacity(VOICE_POOL),
            free_voices: (0..VOICE_POOL).rev().collect(),
            scratch: PhasorScratch::default(),
            width: Smoother::for_gain(sample_rate_hz),
            control_change_state: ControlChangeState::default(),
        };
        bell.reset(settings);
        bell
    }

    /// Stops every bell, lifts the pedal and takes `settings` at once.
    pub fn reset(&mut self, settings: &Settings) {
        for active in self.notes.drain(..) {
            self.free_voices.push(active.voice_index);
        }
        self.settings = *settings;
        self.controllers = Controllers::default();
        self.control_change_state = ControlChangeState::default();
        self.width.snap(settings.width);
    }

    /// Moves smoothly to `settings`, on the bells that ring too.
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.width.set(settings.width);
        self.retarget_voices();
    }

    /// Strikes the bell of `note`, whose prime is `frequency_hz`, with a `velocity` from 0 to 1.
    /// If that bell still rings, the hammer meets it in motion.
    pub fn strike(&mut self, note: Note, velocity: f64, frequency_hz: f64, table: &ModeTable) {
        let is_playable = velocity > 0.0 && (MIN_PRIME_HZ..MAX_PRIME_HZ).contains(&frequency_hz);
        if !is_playable {
            return;
        }
        let ringing = self.find_ringing(note, frequency_hz, table);
        let voice_index = match ringing {
            Some(position) => self.notes.remove(position).voice_index,
            None => self.allocate_voice(),
        };
        let mut active = ActiveNote::new(note, voice_index);
        let modulation = active.update_modulation(&self.controllers, &self.settings);
        let voice = &mut self.voices[voice_index];
        dispatch!(self.simd_level, _ => {
            if ringing.is_none() {
                voice.init(table, frequency_hz, &modulation);
            }
            voice.strike(&modulation, self.settings.blow, velocity.min(1.0));
        });
        self.notes.push(active);
    }

    /// The position in `self.notes` of the ringing bell that `note` strikes again, if there is one.
    fn find_ringing(&self, note: Note, frequency_hz: f64, table: &ModeTable) -> Option<usize> {
        self.notes.iter().position(|active| {
            let voice = &self.voices[active.voice_index];
            active.is_retriggered_by(note) && voice.is_playing(table, frequency_hz)
        })
    }

    /// The index of a voice for a new bell. If too many ring, one of them starts to fade.
    fn allocate_voice(&mut self) -> usize {
        let ringing_count = self.notes.iter().filter(|active| !active.is_choked).count();
        if ringing_count >= MAX_VOICES
            && let Some(position) = self.note_to_steal(|active| !active.is_choked)
        {
            let stolen = &mut self.notes[position];
            stolen.is_choked = true;
            let modulation = stolen.update_modulation(&self.controllers, &self.settings);
            self.voices[stolen.voice_index].set(&modulation);
        }
        if let Some(voice_index) = self.free_voices.pop() {
            return voice_index;
        }
        // Every spare voice is still fading, so one fade is cut short.
        let position = self.note_to_steal(|active| active.is_choked).unwrap_or(0);
        self.notes.remove(position).voice_index
    }

    /// The position of the quietest eligible note. Any released one comes before any held one.
    fn note_to_steal(&self, is_eligible: impl Fn(&ActiveNote) -> bool) -> Option<usize> {
        struct Candidate {
            position: usize,
            is_held: bool,
            power: f64,
        }
        let eligible = self.notes.iter().enumerate().filter(|(_, active)| is_eligible(active));
        let candidates = eligible.map(|(position, active)| Candidate {
            position,
            is_held: active.is_held,
            power: self.voices[active.voice_index].power(),
        });
        let quietest = candidates
            .min_by(|a, b| a.is_held.cmp(&b.is_held).then(a.power.total_cmp(&b.power)))?;
        Some(quietest.position)
    }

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

    /// Gives a channel's wheel a range of its own, until the next [`Self::reset`].
    /// A range that is not finite is ignored.
    pub fn set_bend_range(&mut self, channel: u8, semitones: f64) {
        if semitones.is_finite() {
            self.controllers.set_bend_range(channel, semitones);
            self.retarget_voices();
        }
    }

    /// Presses or lifts a channel's sustain pedal. Any channel's pedal holds every bell.
    pub fn set_sustain(&mut self, channel: u8, is_down: bool) {
        self.controllers.set_sustain(channel, is_down);
        self.retarget_voices();
    }

    /// Sets up an MPE zone. With `None`, [`Settings::mpe`] decides whether there is one.
    pub fn set_mpe_zone(&mut self, zone: Option<MpeZone>) {
        self.controllers.set_zone(zone);
        self.retarget_voices();
    }

    /// Centres a channel's wheel and lifts its pedal. Its bend range stays.
    pub fn reset_controllers(&mut self, channel: u8) {
        self.controllers.set_wheel(channel, 0.0);
        self.controllers.set_sustain(channel, false);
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

    /// Gives each voice the modulation that its note, the controllers and the settings call for.
    pub(crate) fn retarget_voices(&mut self) {
        for active in &mut self.notes {
            let modulation = active.update_modulation(&self.controllers, &self.settings);
            self.voices[active.voice_index].set(&modulation);
        }
    }

    /// How long the bells that ring now will last.
    pub fn tail_frames(&self) -> usize {
        let voices = self.notes.iter().map(|active| &self.voices[active.voice_index]);
        voices.map(Voice::tail_frames).max().unwrap_or(0)
    }

    /// The longest that a bell whose prime is `frequency_hz` rings on once its key is released.
    pub fn release_frames(&self, frequency_hz: f64, table: &ModeTable) -> usize {
        let mut released = ActiveNote::new(Note::default(), 0);
        released.is_held = false;
        let modulation = released.update_modulation(&Controllers::default(), &self.settings);
        let modes = TunedModes::new(table, frequency_hz, modulation);
        let losses = (0..table.mode_count).map(|mode| -modes.pole(mode).re);
        let least_loss = losses.fold(f64::INFINITY, f64::min);
        // From full scale, exp(−loss·t) reaches the amplitude A at t = ln(1/A)/loss.
        (-SILENCE_AMPLITUDE.ln() / least_loss * self.sample_rate_hz) as usize
    }

    /// The modes of the most recently struck bell that still rings.
    pub fn mode_states(&self) -> impl Iterator<Item = ModeState> {
        let newest = self.notes.iter().rev().take(1);
        newest.flat_map(|active| self.voices[active.voice_index].mode_states())
    }

    /// Overwrites the first two channels of `block` with the bells; a lone channel gets them all.
    pub fn process(&mut self, mut block: Block) {
        if self.notes.is_empty() {
            self.width.advance(block.frames());
            block.clear();
            return;
        }
        let simd_level = self.simd_level;
        dispatch!(simd_level, simd => while block.frames() > 0 {
            self.process_chunk(simd, block.take(CHUNK_FRAMES));
        });
        self.free_silent_voices();
    }

    /// Sums the voices into two sides, and mixes those to the channels:
    ///
    /// out = √(1 − d²)·(near + far) + d·(near − far), with d = width/√2.
    ///
    /// A mode's two gains are √(1 − d²) ± d, whose squares add up to 2 at any width.
    #[inline(always)]
    fn process_chunk<S: Simd>(&mut self, simd: S, mut chunk: Block) {
        let frames = chunk.frames();
        let mut sides: Sides = [[0.0; CHUNK_FRAMES]; 2];
        for active in &self.notes {
            self.voices[active.voice_index].add_to(simd, &mut sides, frames, &mut self.scratch);
        }

        let mut widths = [0.0_f32; CHUNK_FRAMES];
        self.width.fill(&mut widths[..frames]);
        let full_difference_gain = if chunk.channels() > 1 { FRAC_1_SQRT_2 } else { 0.0 };
        for (side, samples) in chunk.iter_mut().take(2).enumerate() {
            for (frame, sample) in samples.iter_mut().enumerate().take(CHUNK_FRAMES) {
                let difference_gain = full_difference_gain * widths[frame];
                let sum_gain = (1.0 - difference_gain * difference_gain).sqrt();
                let near = sides[side][frame];
                let far = sides[1 - side][frame];
                *sample = sum_gain * (near + far) + difference_gain * (near - far);
            }
        }
    }

    fn free_silent_voices(&mut self) {
        self.notes.retain(|active| {
            let is_sounding = self.voices[active.voice_index].tail_frames() > 0;
            if !is_sounding {
                self.free_voices.push(active.voice_index);
            }
            is_sounding
        });
    }
}
