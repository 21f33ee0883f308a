//! A signal's recent peak, which has no ripple under a steady tone. A gain that followed ripple
//! would distort.

/// The peak stands still for half a period of 20 Hz after each sample that is within 0.5 dB of it.
const HOLD_S: f64 = 0.025;
const SAME_PEAK_FRACTION: f64 = 0.95;

#[derive(Clone, Copy)]
pub struct PeakHold {
    hold_frames: usize,
    frames_since_peak: usize,
    peak: f64,
}

impl PeakHold {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { hold_frames: (HOLD_S * sample_rate_hz) as usize, frames_since_peak: 0, peak: 0.0 }
    }

    pub fn clear(&mut self) {
        self.peak = 0.0;
    }

    /// Takes one frame's `magnitude`, and returns the peak, which is never less. After the hold, that
    /// falls by `fall_per_frame`.
    #[inline]
    pub fn step(&mut self, magnitude: f64, fall_per_frame: f64) -> f64 {
        self.frames_since_peak = self.frames_since_peak.saturating_add(1);
        if magnitude >= SAME_PEAK_FRACTION * self.peak {
            self.frames_since_peak = 0;
        } else if self.frames_since_peak > self.hold_frames {
            self.peak *= fall_per_frame;
        }
        self.peak = self.peak.max(magnitude);
        self.peak
    }
}
