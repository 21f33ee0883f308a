//! The oscillators' phases and the main one's rate, from the audio thread to the editor.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use tierce_dsp::delay::Phase;

#[derive(Default)]
pub struct LfoReadout {
    rate_hz: AtomicF64,
    main_cycles: AtomicF64,
    shimmer_cycles: AtomicF64,
}

impl LfoReadout {
    pub fn publish(&self, rate_hz: f64, [main, shimmer]: [Phase; 2]) {
        self.rate_hz.store(rate_hz, Relaxed);
        self.main_cycles.store(main.cycles(), Relaxed);
        self.shimmer_cycles.store(shimmer.cycles(), Relaxed);
    }

    /// None until the plugin has played.
    pub fn rate_hz(&self) -> Option<f64> {
        Some(self.rate_hz.load(Relaxed)).filter(|&hz| hz > 0.0)
    }

    /// The main oscillator's phase and the shimmer's.
    pub fn phases(&self) -> [Phase; 2] {
        let main = Phase::from_cycles(self.main_cycles.load(Relaxed));
        let shimmer = Phase::from_cycles(self.shimmer_cycles.load(Relaxed));
        [main, shimmer]
    }
}
