//! What the editor and the engine tell each other, without a lock.

use std::sync::atomic::{AtomicU8, AtomicU16, AtomicUsize, Ordering::Relaxed};

use atomic_float::AtomicF64;
use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use tierce_dsp::Complex;
use tierce_dsp::bell::ModeState;
use tierce_dsp::wdf::MAX_MODES;

const NO_KEY: u8 = u8::MAX;

pub struct Stage {
    /// A key and its velocity, which is 0 once the engine has taken them.
    strike: AtomicU16,
    release: AtomicU8,
    /// The key that was struck last, by anyone.
    pub key: AtomicU8,
    /// For each partial of that key: its ratio, its amplitude, and what its modes would reach in phase.
    partials: [[AtomicF64; 3]; MAX_MODES],
    count: AtomicUsize,
}

impl Default for Stage {
    fn default() -> Self {
        Self {
            strike: 0.into(),
            release: NO_KEY.into(),
            key: 69.into(),
            partials: std::array::from_fn(|_| Default::default()),
            count: 0.into(),
        }
    }
}

impl Stage {
    pub fn strike(&self, key: u8, velocity: u8) {
        self.strike.store(u16::from_le_bytes([key, velocity]), Relaxed);
    }

    pub fn release(&self, key: u8) {
        self.release.store(key, Relaxed);
    }

    /// What the editor has played since the last call.
    pub fn take_events(&self) -> impl Iterator<Item = NoteEvent<()>> + use<> {
        let (released, [key, velocity]) =
            (self.release.swap(NO_KEY, Relaxed), self.strike.swap(0, Relaxed).to_le_bytes());
        let (timing, voice_id, channel) = (0, VoiceID::Wildcard, Channel::Number(0));
        let on = (velocity > 0).then(|| NoteEvent::NoteOn {
            timing,
            voice_id,
            channel,
            key: Key::Number(key),
            velocity: f32::from(velocity) / 127.0,
        });
        let off = (released != NO_KEY).then_some(NoteEvent::NoteOff {
            timing,
            voice_id,
            channel,
            key: Key::Number(released),
            velocity: 0.0,
        });
        on.into_iter().chain(off)
    }

    /// Sums the modes of each partial, here, where they are all of one moment.
    pub fn report(&self, modes: impl Iterator<Item = ModeState>) {
        let (mut sums, mut count) = ([(0.0, Complex::default(), 0.0); MAX_MODES], 0);
        for ModeState { ratio, phasor } in modes.take(MAX_MODES) {
            let index = sums[..count].iter().position(|sum| sum.0 == ratio).unwrap_or(count);
            sums[index] = (ratio, sums[index].1 + phasor, sums[index].2 + phasor.norm_sqr().sqrt());
            count = count.max(index + 1);
        }
        for (cells, (ratio, sum, most)) in self.partials.iter().zip(&sums[..count]) {
            cells
                .iter()
                .zip([*ratio, sum.norm_sqr().sqrt(), *most])
                .for_each(|(cell, value)| cell.store(value, Relaxed));
        }
        self.count.store(count, Relaxed);
    }

    /// The amplitude of the partial at a ratio, and what its modes would reach in phase.
    pub fn ringing(&self, ratio: f64) -> Option<[f64; 2]> {
        let mut partials = self.partials[..self.count.load(Relaxed)].iter();
        let [_, now, most] = partials.find(|cells| cells[0].load(Relaxed) == ratio)?;
        Some([now.load(Relaxed), most.load(Relaxed)])
    }
}
