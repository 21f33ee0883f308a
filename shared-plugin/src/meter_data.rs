//! What the audio thread tells the editor, without a lock.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use atomic_float::{AtomicF32, AtomicF64};
use tierce_dsp::Block;

use crate::{MAX_CHANNELS, Scope};

/// What the audio thread tells the editor. With no editor open, it tells nothing.
pub struct MeterData {
    /// How many editors are open.
    pub editors: AtomicUsize,
    /// Whether the editor has stopped repainting, and must be woken by any sound.
    pub asleep: AtomicBool,
    /// The input and the output, once an editor has asked for them.
    pub scopes: OnceLock<[Scope; 2]>,
    pub(crate) sample_rate_hz: AtomicF64,
    pub(crate) channels: AtomicUsize,
    /// That of the engine that was built last, which may not be playing yet.
    pub(crate) newest_latency_frames: AtomicUsize,
    peaks: [AtomicF32; MAX_CHANNELS],
}

impl Default for MeterData {
    fn default() -> Self {
        Self {
            editors: 0.into(),
            asleep: false.into(),
            scopes: OnceLock::new(),
            sample_rate_hz: 48_000.0.into(),
            channels: 2.into(),
            newest_latency_frames: 0.into(),
            peaks: std::array::from_fn(|_| AtomicF32::default()),
        }
    }
}

impl MeterData {
    /// A peak below this, −80 dBFS, is not worth waking an editor for.
    pub const FLOOR: f32 = 1e-4;

    /// The sample rate, or a usual one until the first activation.
    pub fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz.load(Relaxed)
    }

    /// Each output's peak since the last call.
    pub fn take_peaks(&self) -> Vec<f32> {
        self.peaks
            .iter()
            .take(self.channels.load(Relaxed))
            .map(|peak| peak.swap(0.0, Relaxed))
            .collect()
    }

    /// Notes the output's peaks, and tells whether the editor must be woken for them.
    pub(crate) fn meter(&self, mut block: Block) -> bool {
        let mut has_signal = false;
        for (samples, held_peak) in
            block.iter_mut().zip(&self.peaks).take(self.channels.load(Relaxed))
        {
            let peak = samples.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
            held_peak.fetch_max(peak, Relaxed);
            has_signal |= peak > Self::FLOOR;
        }
        has_signal && self.asleep.swap(false, Relaxed)
    }
}
