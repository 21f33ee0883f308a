//! Bringing a new voice up to date, a little at a time.
//!
//! After a jump, the speakers at once need the source's past as the new place would have filtered
//! it. A large array needs a long past. Working through all of it in one block would make that
//! block's cost grow with the hall, so it is done in bursts, and the crossfade waits for the last.

use super::motion::tick_frames;
use crate::control::CHUNK_FRAMES;

/// The first burst. It is all that the default array needs, so its jumps start on their own frame.
const FIRST_BURST_S: f64 = 0.03;

/// Each later burst, which comes a tick after the last, is so many ticks long. The wait is then a
/// third of the latency at most.
const BURST_TICKS: usize = 5;

/// Some of the past, to be taken in now.
pub struct Burst {
    pub frames: usize,
    /// How long ago it ends.
    pub age_frames: usize,
}

pub struct CatchUp {
    tick_frames: usize,
    first_burst_frames: usize,
    /// What the voice has yet to take in; 0 if it is up to date.
    behind_frames: usize,
    burst_frames: usize,
    frames_until_burst: usize,
}

impl CatchUp {
    pub fn new(sample_rate_hz: f64) -> Self {
        let first_burst_frames = (FIRST_BURST_S * sample_rate_hz) as usize;
        Self {
            tick_frames: tick_frames(sample_rate_hz),
            first_burst_frames: first_burst_frames.next_multiple_of(CHUNK_FRAMES),
            behind_frames: 0,
            burst_frames: 0,
            frames_until_burst: 0,
        }
    }

    pub fn start(&mut self, history_frames: usize) {
        self.behind_frames = history_frames;
        self.burst_frames = self.first_burst_frames;
        self.frames_until_burst = 0;
    }

    pub fn cancel(&mut self) {
        self.behind_frames = 0;
    }

    #[inline(always)]
    pub fn is_running(&self) -> bool {
        self.behind_frames > 0
    }

    /// The burst that is due on this frame, if one is.
    #[inline(always)]
    pub fn take_due(&mut self) -> Option<Burst> {
        if !self.is_running() || self.frames_until_burst > 0 {
            return None;
        }
        let frames = self.burst_frames.min(self.behind_frames);
        self.behind_frames -= frames;
        self.burst_frames = BURST_TICKS * self.tick_frames;
        self.frames_until_burst = self.tick_frames;
        Some(Burst { frames, age_frames: self.behind_frames })
    }

    /// Lets up to `frames` pass while it is running, as far as the next burst, and returns how many.
    #[inline(always)]
    pub fn wait(&mut self, frames: usize) -> usize {
        let frames = frames.min(self.frames_until_burst);
        self.frames_until_burst -= frames;
        self.behind_frames += frames;
        frames
    }
}
