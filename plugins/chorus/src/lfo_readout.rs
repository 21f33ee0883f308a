//! The oscillators' phases and the host's tempo, from the audio thread to the editor.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use tierce_dsp::delay::Phase;
use tierce_plugin::Transport;

pub struct LfoReadout {
    tempo_bpm: AtomicF64,
    main_cycles: AtomicF64,
    shimmer_cycles: AtomicF64,
}

impl Default for LfoReadout {
    fn default() -> Self {
        Self {
            tempo_bpm: AtomicF64::new(Transport::STOPPED.tempo_bpm),
            main_cycles: AtomicF64::new(0.0),
            shimmer_cycles: AtomicF64::new(0.0),
        }
    }
}

impl LfoReadout {
    pub fn publish(&self, tempo_bpm: f64, [main, shimmer]: [Phase; 2]) {
        self.tempo_bpm.store(tempo_bpm, Relaxed);
        self.main_cycles.store(main.cycles(), Relaxed);
        self.shimmer_cycles.store(shimmer.cycles(), Relaxed);
    }

    pub fn tempo_bpm(&self) -> f64 {
        self.tempo_bpm.load(Relaxed)
    }

    /// The main oscillator's phase and the shimmer's.
    pub fn phases(&self) -> [Phase; 2] {
        let main = Phase::from_cycles(self.main_cycles.load(Relaxed));
        let shimmer = Phase::from_cycles(self.shimmer_cycles.load(Relaxed));
        [main, shimmer]
    }
}
