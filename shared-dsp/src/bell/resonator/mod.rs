//! Resonator: the same bells, rung by a sound.
//!
//! ```text
//!                 ┌─ one ResonatorVoice for each pitch ───────────────────────┐
//! input ─┬─ mean ─► force ─► Series(Resistor, ModalPort) ─► velocity × gain ─► Σ ─► width ─┐
//!        │        └───────────────────────────────────────────────────────────┘           │
//!        ├─ power ───────────────────────────────────────────────► Leveller ◄──────────────┘
//!        │                                                            │ wet
//!        └─ dry ─────────────────────────────────────────────────►   mix ─► output
//! ```
//!
//! A bell is *driven* while its pitch is wanted. After that it rings out under the damper. Voices
//! are given out and retuned once in a control tick.

mod leveller;
#[cfg(test)]
mod tests;
mod voice;

use fearless_simd::Level;

use super::instrument_table::InstrumentTable;
use super::keyboard::damper_loss;
use super::modulation::Modulation;
use super::settings::Settings;
use super::steady::{SILENCE_AMPLITUDE, SILENCE_POWER, Sides};
use super::tuned_modes::TunedModes;
use super::voice::{ModeState, TICK_S};
use super::width::mix_sides;
use crate::control::{CHUNK_FRAMES, ControlRateClock, Smoother};
use crate::math::{is_silent, saturate};
use crate::simd::dispatch;
use crate::{Block, Complex, simd};
use leveller::{Leveller, MAX_SQUARED_GAIN};
use voice::{ResonatorVoice, Role};

/// The most pitches at once. A bell that is driven costs about four times one that only rings.
pub const MAX_PITCHES: usize = 8;

/// So many bells may ring out. Beyond that the quietest is choked.
const MAX_RINGING_OUT: usize = 4;

/// Those two, and room for choked ones to fade in.
const VOICE_POOL: usize = MAX_PITCHES + 2 * MAX_RINGING_OUT;

/// The input that reaches the bells is bent from +6 dBFS towards +12 dBFS, so that one wild sample
/// cannot ring for minutes.
const INPUT_LIMITS: [f64; 2] = [2.0, 4.0];

/// A pitch that is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pitch {
    /// The key that asks for it, if one does. Each has a bell, which glides when its pitch changes.
    pub key: Option<u8>,
    /// That of the bell's prime.
    pub frequency_hz: f64,
}

impl Pitch {
    /// That of a `key`, or of none.
    pub fn new(key: Option<u8>, frequency_hz: f64) -> Self {
        Self { key, frequency_hz }
    }
}

/// The engine.
pub struct Resonator {
    simd_level: Level,
    sample_rate_hz: f64,
    /// The hammer and the wheel's range are not read.
    settings: Settings,
    pitches: [Option<Pitch>; MAX_PITCHES],
    voices: Vec<ResonatorVoice>,
    clock: ControlRateClock,
    leveller: Leveller,
    width: Smoother,
    dry_gain: Smoother,
    wet_gain: Smoother,
    /// Whether the input has had a sample other than 0 in the present tick.
    has_heard_input: bool,
    /// Whether nothing rings. It then only looks for the next sound.
    is_idle: bool,
}

impl Resonator {
    /// A silent engine with no pitch, whose output is all wet.
    pub fn new(sample_rate_hz: f64, settings: &Settings) -> Self {
        let smoother = Smoother::for_gain(sample_rate_hz);
        let mut resonator = Self {
            simd_level: simd::level(),
            sample_rate_hz,
            settings: *settings,
            pitches: [None; MAX_PITCHES],
            voices: vec![ResonatorVoice::new(sample_rate_hz); VOICE_POOL],
            clock: ControlRateClock::new(sample_rate_hz, TICK_S),
            leveller: Leveller::new(sample_rate_hz),
            width: smoother,
            dry_gain: smoother,
            wet_gain: smoother,
            has_heard_input: false,
            is_idle: true,
        };
        resonator.set(settings, 1.0);
        resonator
    }

    /// Stops every bell. The next sound finds the settings as they then are, with no smoothing.
    pub fn reset(&mut self) {
        for voice in &mut self.voices {
            voice.role = Role::Free;
        }
        self.is_idle = true;
    }

    /// Moves smoothly to `settings`, and to a `mix` from 0, the input, to 1, the bells.
    pub fn set(&mut self, settings: &Settings, mix: f64) {
        self.settings = *settings;
        self.width.set(settings.width);
        // The bells' sound hardly correlates with the input, so their powers add.
        self.dry_gain.set((1.0 - mix).sqrt());
        self.wet_gain.set(mix.sqrt());
        self.clock.interrupt();
    }

    /// Has the input drive a bell at each of the first [`MAX_PITCHES`] `pitches`, and no other.
    pub fn set_pitches(&mut self, pitches: impl IntoIterator<Item = Pitch>) {
        let is_usable = |pitch: &Pitch| pitch.frequency_hz.is_normal() && pitch.frequency_hz > 0.0;
        let mut usable = pitches.into_iter().filter(is_usable);
        let pitches = std::array::from_fn(|_| usable.next());
        if pitches != self.pitches {
            self.pitches = pitches;
            self.clock.interrupt();
        }
    }

    /// How long what rings now will last.
    pub fn tail_frames(&self) -> usize {
        let tail_s = |voice: &ResonatorVoice| {
            let power = MAX_SQUARED_GAIN * voice.power();
            (power / SILENCE_POWER).ln() / (2.0 * voice.least_loss)
        };
        let longest_s = self.sounding().map(tail_s).fold(0.0, f64::max);
        // It becomes idle at the end of the first tick that is silent throughout.
        let last_ticks = if self.is_idle { 0 } else { 2 * self.clock.period_frames() };
        (longest_s * self.sample_rate_hz) as usize + last_ticks
    }

    /// The longest that a bell of `instrument` at `frequency_hz` rings on, from full scale.
    pub fn ring_frames(&self, frequency_hz: f64, instrument: &InstrumentTable) -> usize {
        let modulation = Modulation::of(&self.settings, 0.0, 0.0);
        let modes = TunedModes::new(instrument.for_pitch(frequency_hz), frequency_hz, modulation);
        self.frames_to_silence(modes.least_loss())
    }

    /// The same for the bells that ring now.
    pub fn longest_ring_frames(&self) -> usize {
        self.sounding().map(|voice| self.frames_to_silence(voice.least_loss)).max().unwrap_or(0)
    }

    fn frames_to_silence(&self, loss: f64) -> usize {
        (-SILENCE_AMPLITUDE.ln() / loss * self.sample_rate_hz) as usize
    }

    /// The modes of the first bell that is driven.
    pub fn mode_states(&self) -> impl Iterator<Item = ModeState> {
        let driven = self.voices.iter().filter(|voice| voice.role == Role::Driven).take(1);
        driven.flat_map(|voice| voice.mode_states(self.leveller.gain()))
    }

    fn sounding(&self) -> impl Iterator<Item = &ResonatorVoice> {
        self.voices.iter().filter(|voice| voice.role != Role::Free)
    }

    /// Processes the first two channels of `block` in place, on the bells of `instrument`.
    pub fn process(&mut self, mut block: Block, instrument: &InstrumentTable) {
        while block.frames() > 0 {
            if self.is_idle {
                let silent_frames = block.leading_silence();
                block.take(silent_frames);
                if block.frames() == 0 {
                    return;
                }
                self.wake(instrument);
            } else if !self.clock.is_running() {
                self.tick(instrument);
                continue;
            }
            let chunk = block.take(self.clock.limit(CHUNK_FRAMES));
            self.clock.advance(chunk.frames());
            self.process_chunk(chunk);
        }
    }

    /// Starts from rest, with everything at its target.
    fn wake(&mut self, instrument: &InstrumentTable) {
        self.is_idle = false;
        self.has_heard_input = true;
        self.leveller = Leveller::new(self.sample_rate_hz);
        self.clock.stop();
        self.tick(instrument);
        for smoother in [&mut self.width, &mut self.dry_gain, &mut self.wet_gain] {
            smoother.snap(smoother.target());
        }
        for voice in &mut self.voices {
            voice.snap_drive();
        }
    }

    fn tick(&mut self, instrument: &InstrumentTable) {
        let elapsed_frames = self.clock.take_elapsed();
        let silent_power = SILENCE_POWER / MAX_SQUARED_GAIN;
        let has_heard_input = std::mem::take(&mut self.has_heard_input);
        if !has_heard_input && self.sounding().all(|voice| voice.power() < silent_power) {
            return self.reset();
        }
        for voice in self.voices.iter_mut().filter(|voice| voice.role != Role::Free) {
            voice.advance(elapsed_frames);
            if voice.role != Role::Driven && voice.is_undriven() && voice.power() < silent_power {
                voice.role = Role::Free;
            }
        }
        self.assign_voices(instrument);
        self.choke_excess();

        let driven_count = self.sounding().filter(|voice| voice.role == Role::Driven).count();
        // Bells at different pitches add in power.
        let share = 1.0 / (driven_count.max(1) as f64).sqrt();
        let released_loss = damper_loss(self.settings.damper);
        for voice in self.voices.iter_mut().filter(|voice| voice.role != Role::Free) {
            voice.retune(&self.settings, released_loss, share, self.clock.period_frames());
        }

        let least_loss = self.sounding().map(|voice| voice.least_loss).fold(f64::MAX, f64::min);
        let driven = self.sounding().find(|voice| voice.role == Role::Driven);
        self.leveller.set_bell(driven.map(|voice| voice.mean_loss), least_loss);
        self.clock.start();
    }

    /// Gives each pitch the voice that has its key and its bell, or else a free one. If none is
    /// free, the pitch waits for a later tick.
    fn assign_voices(&mut self, instrument: &InstrumentTable) {
        for voice in self.voices.iter_mut().filter(|voice| voice.role == Role::Driven) {
            voice.role = Role::RingingOut;
        }
        for &pitch in self.pitches.iter().flatten() {
            let table = instrument.for_pitch(pitch.frequency_hz);
            let ringing = self.voices.iter_mut().filter(|voice| voice.role == Role::RingingOut);
            let own = ringing.filter_map(|voice| Some((voice.glide_octaves(pitch, table)?, voice)));
            if let Some((_, voice)) = own.min_by(|(a, _), (b, _)| a.total_cmp(b)) {
                voice.drive_at(pitch);
            } else if let Some(voice) =
                self.voices.iter_mut().find(|voice| voice.role == Role::Free)
            {
                voice.init(table, pitch);
            }
        }
    }

    fn choke_excess(&mut self) {
        if self.sounding().filter(|voice| voice.role == Role::RingingOut).count() > MAX_RINGING_OUT
        {
            let ringing = self.voices.iter_mut().filter(|voice| voice.role == Role::RingingOut);
            if let Some(quietest) = ringing.min_by(|a, b| a.power().total_cmp(&b.power())) {
                quietest.role = Role::Choked;
            }
        }
    }

    fn process_chunk(&mut self, mut chunk: Block) {
        let frames = chunk.frames();
        let channel_count = chunk.channels().min(2);
        // A lone channel stands for both.
        let mut inputs: Sides = [[0.0; CHUNK_FRAMES]; 2];
        for (side, input) in inputs.iter_mut().enumerate() {
            input[..frames].copy_from_slice(chunk.channel(side.min(channel_count - 1)));
            self.has_heard_input |= !is_silent(&input[..frames]);
        }
        let limited =
            |frame: usize| [0, 1].map(|side| saturate(inputs[side][frame].into(), INPUT_LIMITS));

        let mut forces = [0.0; CHUNK_FRAMES];
        for (frame, force) in forces[..frames].iter_mut().enumerate() {
            let [left, right] = limited(frame);
            *force = 0.5 * (left + right);
        }
        let mut sides: Sides = [[0.0; CHUNK_FRAMES]; 2];
        let mut quadratures = sides;
        let forces = &forces[..frames];
        for voice in self.voices.iter_mut().filter(|voice| voice.role != Role::Free) {
            dispatch!(self.simd_level, _ => voice.add_to(&mut sides, &mut quadratures, forces));
        }

        let mut outputs: Sides = [[0.0; CHUNK_FRAMES]; 2];
        for frame in 0..frames {
            let width = if channel_count > 1 { self.width.step() as f32 } else { 0.0 };
            let mixed = |sides: &Sides, side: usize| {
                f64::from(mix_sides(sides[side][frame], sides[1 - side][frame], width))
            };
            let bells =
                [0, 1].map(|side| Complex::new(mixed(&sides, side), mixed(&quadratures, side)));
            let wet = self.leveller.step(limited(frame), bells);
            let dry_gain = self.dry_gain.step();
            let wet_gain = self.wet_gain.step();
            for side in 0..2 {
                let dry = f64::from(inputs[side][frame]);
                outputs[side][frame] = (dry_gain * dry + wet_gain * wet[side]) as f32;
            }
        }
        for (samples, output) in chunk.iter_mut().zip(&outputs) {
            samples.copy_from_slice(&output[..frames]);
        }
    }
}
