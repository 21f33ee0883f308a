//! Where the oscillators are, for the editor.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use tierce_dsp::delay::Phase;
use tierce_plugin::Transport;

pub struct Motion {
    tempo_bpm: AtomicF64,
    cycles: [AtomicF64; 2],
}

impl Default for Motion {
    fn default() -> Self {
        Self { tempo_bpm: Transport::STOPPED.tempo_bpm.into(), cycles: Default::default() }
    }
}

impl Motion {
    pub fn set(&self, tempo_bpm: f64, phases: [Phase; 2]) {
        self.tempo_bpm.store(tempo_bpm, Relaxed);
        self.cycles
            .iter()
            .zip(phases)
            .for_each(|(cycles, phase)| cycles.store(phase.cycles(), Relaxed));
    }

    pub fn get(&self) -> (f64, [Phase; 2]) {
        (
            self.tempo_bpm.load(Relaxed),
            self.cycles.each_ref().map(|cycles| Phase::from_cycles(cycles.load(Relaxed))),
        )
    }
}
