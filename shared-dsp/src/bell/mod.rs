//! Bell: modal bells as consolidated wave digital ports ([`crate::wdf`]), struck by a hammer.
//!
//! ```text
//! recording ─ fit ─► Model ─► ModeTable ─┐                       (off the audio thread)
//!                                        ▼
//! notes, wheels, pedals, Settings ─► one Voice and one VoiceMixer for each ringing bell:
//!
//!             force                                     ┌─ even modes ─┐
//!   Hammer ◄─────────► ModalPort ─► velocity × gain ─► Σ               ├─► mixer ─► left, right
//!            velocity  (a phasor for each mode)         └─ odd modes ──┘
//!                          ▲
//!                        poles ◄─ TunedModes ◄─ smoothed Modulation (pitch, damper, decay, …)
//! ```
//!
//! A [`Model`] lists a bell's modes, and [`fit()`] makes one from a recording. A [`ModeTable`] is a
//! model made ready to play. An [`Instrument`] has one model or several, and an [`InstrumentTable`]
//! their tables. [`Bell`] plays mode tables from a keyboard, and [`Resonator`] rings them with a sound.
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
//! A *recorded* bell has the sound of its own mallet in its modes, so no hammer is simulated for it.
//! The blow adds to each phasor at once (`Blow::recorded_gains`), and the mixer fades the voice in.
//! If the bell was ringing, a new voice takes over its phasors while the old one fades out.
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

mod blow;
mod builtin;
mod controllers;
mod expression;
mod fit;
mod hammer;
mod instrument;
mod instrument_table;
mod keyboard;
mod loudness;
mod mode_table;
mod model;
mod modulation;
mod partials;
mod playing;
#[cfg(test)]
mod playing_tests;
mod power_table;
mod ramp;
mod resonator;
mod settings;
mod steady;
mod stereo_slots;
mod strike_noise;
mod striking;
mod table_copies;
#[cfg(test)]
mod tests;
mod tuned_modes;
mod voice;
mod voice_mixer;
mod width;

use fearless_simd::{Level, Simd};

use crate::control::{CHUNK_FRAMES, Smoother};
use crate::deprecated::ControlChangeState;
use crate::simd::{Aligned, dispatch};
use crate::{Block, simd};
pub use builtin::{BELFORT_MODES, Builtin};
use controllers::Controllers;
pub use controllers::MpeZone;
pub use expression::Expression;
pub use fit::{Fit, NoBell, RecordedFit, fit, fit_recorded, fit_unless};
pub use hammer::StrikeSettings;
pub use instrument::{Instrument, InstrumentBell, PartialEdit, Voicing};
pub use instrument_table::InstrumentTable;
use keyboard::ActiveNote;
pub use keyboard::{Note, key_hz};
pub use mode_table::{ModeTable, PartialInfo};
pub use model::{Mode, Model};
pub use resonator::{MAX_PITCHES, Pitch, Resonator};
pub use settings::{PlaySettings, Settings};
use steady::{SILENCE_AMPLITUDE, Sides, SteadyScratch};
use table_copies::TableCopies;
use tuned_modes::TunedModes;
pub use voice::ModeState;
use voice::Voice;
use voice_mixer::VoiceMixer;
use width::mix_sides;

pub use crate::deprecated::bell::*;

/// The most bells that ring at once.
pub const MAX_VOICES: usize = 64;

/// Twice as many voices as may ring, so that every stolen bell has one in which to fade.
const VOICE_POOL: usize = 2 * MAX_VOICES;

const SILENT_SIDES: Aligned<Sides> = Aligned([[0.0; CHUNK_FRAMES]; 2]);

/// The engine.
pub struct Bell {
    simd_level: Level,
    sample_rate_hz: f64,
    settings: Settings,
    play: PlaySettings,
    controllers: Controllers,
    voices: Vec<Voice>,
    /// One for each voice.
    mixers: Vec<VoiceMixer>,
    /// Since the last reset.
    blow_count: u64,
    /// One for each voice that sounds, oldest first.
    notes: Vec<ActiveNote>,
    /// The indices of the other voices.
    free_voices: Vec<usize>,
    tables: TableCopies,
    scratch: Box<SteadyScratch>,
    width: Smoother,
    /// Only the deprecated `control` reads this.
    pub(crate) control_change_state: ControlChangeState,
}

impl Bell {
    /// A silent engine.
    pub fn new(sample_rate_hz: f64, settings: &Settings) -> Self {
        let mut tables = TableCopies::new(VOICE_POOL);
        let silent_voice = Voice::new(sample_rate_hz, tables.share(&ModeTable::empty()));
        let mut bell = Self {
            simd_level: simd::level(),
            sample_rate_hz,
            settings: *settings,
            play: PlaySettings::default(),
            controllers: Controllers::default(),
            voices: vec![silent_voice; VOICE_POOL],
            mixers: vec![VoiceMixer::new(sample_rate_hz); VOICE_POOL],
            blow_count: 0,
            notes: Vec::with_capacity(VOICE_POOL),
            free_voices: (0..VOICE_POOL).rev().collect(),
            tables,
            scratch: Box::new(SteadyScratch::new()),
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
        self.blow_count = 0;
        self.controllers = Controllers::default();
        self.controllers.set_member_range(self.play.member_bend_semitones, settings);
        self.control_change_state = ControlChangeState::default();
        self.width.snap(settings.width);
    }

    /// Moves smoothly to `settings`, on the bells that ring too.
    pub fn set(&mut self, settings: &Settings) {
        if settings.bend_semitones != self.settings.bend_semitones {
            self.controllers.forget_bend_ranges();
        }
        self.settings = *settings;
        self.width.set(settings.width);
        self.retarget_voices();
    }

    /// Takes the rest of the settings, which a reset keeps.
    pub fn set_play(&mut self, play: &PlaySettings) {
        if play.member_bend_semitones != self.play.member_bend_semitones {
            self.controllers.set_member_range(play.member_bend_semitones, &self.settings);
        }
        if *play != self.play {
            self.play = *play;
            self.retarget_voices();
        }
    }

    /// How long the bells that ring now will last.
    pub fn tail_frames(&self) -> usize {
        let tail_frames = |active: &ActiveNote| {
            voice_tail_frames(&self.voices[active.voice_index], &self.mixers[active.voice_index])
        };
        self.notes.iter().map(tail_frames).max().unwrap_or(0)
    }

    /// The longest that a bell whose prime is `frequency_hz` rings on once its key is released.
    pub fn release_frames(&self, frequency_hz: f64, table: &ModeTable) -> usize {
        let mut released = ActiveNote::new(Note::default(), 0);
        released.is_held = false;
        let modulation = released.update_modulation(&Controllers::default(), &self.settings);
        let least_loss = TunedModes::new(table, frequency_hz, modulation).least_loss();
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

    /// Voices that bypass their mixers are summed first, and share one stage for the width.
    #[inline(always)]
    fn process_chunk<S: Simd>(&mut self, simd: S, mut chunk: Block) {
        let frames = chunk.frames();
        let is_mono = chunk.channels() < 2;
        let mut widths = [0.0_f32; CHUNK_FRAMES];
        self.width.fill(&mut widths[..frames]);
        if is_mono {
            widths.fill(0.0);
        }

        self.scratch.begin_chunk();
        let mut plain_sides = SILENT_SIDES;
        let mut mixed_outputs = SILENT_SIDES;
        for active in &mut self.notes {
            active.known_power = None;
            let mixer = &mut self.mixers[active.voice_index];
            let is_bypassed = mixer.begin_chunk();
            let mut own_sides;
            let sides = if is_bypassed {
                &mut plain_sides
            } else {
                own_sides = SILENT_SIDES;
                &mut own_sides
            };
            self.voices[active.voice_index].add_to(simd, sides, frames, &mut self.scratch);
            if !is_bypassed {
                mixer.mix(simd, sides, &widths[..frames], is_mono, &mut mixed_outputs);
            }
        }

        for (side, samples) in chunk.iter_mut().take(2).enumerate() {
            for (frame, sample) in samples.iter_mut().enumerate().take(CHUNK_FRAMES) {
                let near = plain_sides[side][frame];
                let far = plain_sides[1 - side][frame];
                *sample = mix_sides(near, far, widths[frame]) + mixed_outputs[side][frame];
            }
        }
    }

    fn free_silent_voices(&mut self) {
        self.notes.retain(|active| {
            let index = active.voice_index;
            let is_sounding = voice_tail_frames(&self.voices[index], &self.mixers[index]) > 0;
            if !is_sounding {
                self.free_voices.push(index);
            }
            is_sounding
        });
    }
}

fn voice_tail_frames(voice: &Voice, mixer: &VoiceMixer) -> usize {
    if mixer.has_faded_out() { 0 } else { voice.tail_frames().max(mixer.noise.remaining_frames()) }
}
