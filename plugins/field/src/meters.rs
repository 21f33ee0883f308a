//! What the audio thread tells the editor, without a lock.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use atomic_float::{AtomicF32, AtomicF64};
use tierce_dsp::wfs::{MAX_SOURCES, MAX_SPEAKERS};

/// On a track of so many channels, Field plays for headphones unless `Delivery` says otherwise.
pub const STEREO_CHANNELS: usize = 2;

pub struct Meters {
    /// Each speaker's peak since the editor last took it.
    peaks: Box<[AtomicF32]>,
    track_channels: AtomicUsize,
    inputs: AtomicUsize,
    motion_cycles: [AtomicF64; MAX_SOURCES],
}

impl Meters {
    pub fn new() -> Self {
        Self {
            peaks: (0..MAX_SPEAKERS).map(|_| AtomicF32::default()).collect(),
            track_channels: AtomicUsize::new(0),
            inputs: AtomicUsize::new(MAX_SOURCES),
            motion_cycles: Default::default(),
        }
    }

    pub fn raise_peak(&self, speaker: usize, peak: f32) {
        self.peaks[speaker].fetch_max(peak, Relaxed);
    }

    /// Each speaker's peak in turn, which starts again from 0 as it is read.
    pub fn take_peaks(&self) -> impl Iterator<Item = f32> {
        self.peaks.iter().map(|peak| peak.swap(0.0, Relaxed))
    }

    pub fn set_motion_cycles(&self, cycles: impl Iterator<Item = f64>) {
        for (slot, cycles) in self.motion_cycles.iter().zip(cycles) {
            slot.store(cycles, Relaxed);
        }
    }

    /// How many periods of a source's motion have passed.
    pub fn motion_cycles(&self, source: usize) -> f64 {
        self.motion_cycles[source].load(Relaxed)
    }

    /// How many inputs the track feeds.
    pub fn inputs(&self) -> usize {
        self.inputs.load(Relaxed)
    }

    pub fn set_track(&self, inputs: usize, channels: usize) {
        self.inputs.store(inputs, Relaxed);
        self.track_channels.store(channels, Relaxed);
    }

    /// The channels of the host's track, or 0 until they are known.
    pub fn track_channels(&self) -> usize {
        self.track_channels.load(Relaxed)
    }
}
