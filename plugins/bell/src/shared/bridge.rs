//! What the editor and the engine tell each other, without a lock.

use std::sync::atomic::{
    AtomicBool, AtomicU8, AtomicU16, AtomicU32, AtomicUsize, Ordering::Relaxed,
};

use atomic_float::AtomicF64;
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use tierce_dsp::Complex;
use tierce_dsp::bell::ModeState;
use tierce_dsp::wdf::MAX_MODES;

use super::midi_numbers::MAX_DATA_VALUE;

const NO_KEY: u8 = u8::MAX;

/// A key and a velocity of 0.
const NO_STRIKE: u16 = 0;

/// The key that the editor shows before any has been struck.
const A4_KEY: u8 = 69;

/// That of the reference blow, 0.8.
const USUAL_VELOCITY: u8 = 102;

/// The editor plays on the first channel.
const EDITOR_CHANNEL: Channel = Channel::Number(0);

pub struct EditorBridge {
    /// From the editor: a key and its velocity, in one atomic so that they arrive together.
    pending_strike: AtomicU16,
    pending_release: AtomicU8,
    /// How often the editor has changed the bell, and how many of those changes have been heard.
    edit_count: AtomicU32,
    auditioned_count: AtomicU32,
    /// From Resonator's engine: whether notes tune it at present.
    follows_notes: AtomicBool,
    /// From the engine: the key that was struck last, by anyone, and its partials.
    last_key: AtomicU8,
    partials: [SharedPartial; MAX_MODES],
    partial_count: AtomicUsize,
}

/// How loud a partial rings.
#[derive(Clone, Copy)]
pub struct PartialLevel {
    /// The amplitude of the sum of its modes, which beats.
    pub amplitude: f64,
    /// What its modes would reach in phase.
    pub in_phase_amplitude: f64,
}

/// A [`PartialLevel`], with the partial's ratio to the prime.
#[derive(Default)]
struct SharedPartial {
    ratio: AtomicF64,
    amplitude: AtomicF64,
    in_phase_amplitude: AtomicF64,
}

#[derive(Clone, Copy, Default)]
struct PartialSum {
    ratio: f64,
    phasor: Complex,
    in_phase_amplitude: f64,
}

impl Default for EditorBridge {
    fn default() -> Self {
        Self {
            pending_strike: NO_STRIKE.into(),
            pending_release: NO_KEY.into(),
            edit_count: 0.into(),
            auditioned_count: 0.into(),
            follows_notes: false.into(),
            last_key: A4_KEY.into(),
            partials: std::array::from_fn(|_| SharedPartial::default()),
            partial_count: 0.into(),
        }
    }
}

impl EditorBridge {
    /// Asks for a blow with a MIDI `velocity`.
    pub fn strike(&self, key: u8, velocity: u8) {
        self.pending_strike.store(u16::from_le_bytes([key, velocity]), Relaxed);
    }

    pub fn strike_last_key(&self) {
        self.strike(self.last_key(), USUAL_VELOCITY);
    }

    /// Notes that the bell is about to change, so that the engine which has the change strikes it.
    pub fn count_edit(&self) {
        self.edit_count.fetch_add(1, Relaxed);
    }

    pub fn edit_count(&self) -> u32 {
        self.edit_count.load(Relaxed)
    }

    /// Strikes the last key, if an engine that was built after so many edits is the first to have them.
    pub fn audition_if_due(&self, edit_count: u32) {
        if self.auditioned_count.fetch_max(edit_count, Relaxed) < edit_count {
            self.strike_last_key();
        }
    }

    pub fn set_follows_notes(&self, follows_notes: bool) {
        self.follows_notes.store(follows_notes, Relaxed);
    }

    pub fn follows_notes(&self) -> bool {
        self.follows_notes.load(Relaxed)
    }

    pub fn release(&self, key: u8) {
        self.pending_release.store(key, Relaxed);
    }

    /// What the editor has played since the last call: a note-on, a note-off, or both in that
    /// order.
    pub fn take_events(&self) -> impl Iterator<Item = NoteEvent<()>> + use<> {
        // The release is taken first, so that it never overtakes the strike that it ends.
        let released_key = self.pending_release.swap(NO_KEY, Relaxed);
        let [struck_key, velocity] = self.pending_strike.swap(NO_STRIKE, Relaxed).to_le_bytes();
        let note_on = (velocity > 0).then(|| NoteEvent::NoteOn {
            timing: 0,
            voice_id: VoiceID::Wildcard,
            channel: EDITOR_CHANNEL,
            key: Key::Number(struck_key),
            velocity: f32::from(velocity) / MAX_DATA_VALUE,
        });
        let note_off = (released_key != NO_KEY).then_some(NoteEvent::NoteOff {
            timing: 0,
            voice_id: VoiceID::Wildcard,
            channel: EDITOR_CHANNEL,
            key: Key::Number(released_key),
            velocity: 0.0,
        });
        [note_on, note_off].into_iter().flatten()
    }

    pub fn set_last_key(&self, key: u8) {
        self.last_key.store(key, Relaxed);
    }

    pub fn last_key(&self) -> u8 {
        self.last_key.load(Relaxed)
    }

    /// Sums `modes` into partials for the editor. The audio thread must do that, since the editor
    /// could read phasors of different moments, whose sum means nothing.
    pub fn publish_partials(&self, modes: impl Iterator<Item = ModeState>) {
        let mut sums = [PartialSum::default(); MAX_MODES];
        let mut count = 0;
        for ModeState { ratio, phasor } in modes.take(MAX_MODES) {
            let index = sums[..count].iter().position(|sum| sum.ratio == ratio).unwrap_or(count);
            if index == count {
                sums[index].ratio = ratio;
                count += 1;
            }
            sums[index].phasor += phasor;
            sums[index].in_phase_amplitude += magnitude(phasor);
        }
        for (shared, sum) in self.partials.iter().zip(&sums[..count]) {
            shared.ratio.store(sum.ratio, Relaxed);
            shared.amplitude.store(magnitude(sum.phasor), Relaxed);
            shared.in_phase_amplitude.store(sum.in_phase_amplitude, Relaxed);
        }
        self.partial_count.store(count, Relaxed);
    }

    /// The level of the partial at `ratio`, if the last bell has one there.
    pub fn partial_level(&self, ratio: f64) -> Option<PartialLevel> {
        let partials = &self.partials[..self.partial_count.load(Relaxed)];
        let partial = partials.iter().find(|partial| partial.ratio.load(Relaxed) == ratio)?;
        Some(PartialLevel {
            amplitude: partial.amplitude.load(Relaxed),
            in_phase_amplitude: partial.in_phase_amplitude.load(Relaxed),
        })
    }
}

/// Cheaper than `norm`, which guards against an overflow that cannot happen here.
fn magnitude(phasor: Complex) -> f64 {
    phasor.norm_sqr().sqrt()
}
