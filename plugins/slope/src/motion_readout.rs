//! Where the modulation has the filter, from the audio thread to the editor.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use tierce_dsp::slope::Settings;

/// For the left and for the right. A cutoff of 0 means that nothing has played.
#[derive(Default)]
pub struct MotionReadout {
    orders: [AtomicF64; 2],
    cutoffs_hz: [AtomicF64; 2],
}

impl MotionReadout {
    pub fn publish(&self, sides: [Settings; 2]) {
        for (side, settings) in sides.iter().enumerate() {
            self.orders[side].store(settings.order, Relaxed);
            self.cutoffs_hz[side].store(settings.cutoff_hz, Relaxed);
        }
    }

    /// `settings` with the order and the cutoff of a `side`.
    pub fn moved(&self, settings: &Settings, side: usize) -> Option<Settings> {
        let cutoff_hz = self.cutoffs_hz[side].load(Relaxed);
        let order = self.orders[side].load(Relaxed);
        (cutoff_hz > 0.0).then_some(Settings { order, cutoff_hz, ..*settings })
    }
}
