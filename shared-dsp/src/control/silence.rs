//! Detecting that an engine's input and tail have ended, so that it can idle.

/// Counts how long an input has been silent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SilenceCounter {
    silent_frames: usize,
}

impl SilenceCounter {
    /// The count of an input that has never sounded.
    pub const FOREVER: Self = Self { silent_frames: usize::MAX };

    /// Whether the last `frames` were silent.
    #[inline]
    pub fn has_lasted(self, frames: usize) -> bool {
        self.silent_frames >= frames
    }

    /// Counts a chunk of `frames`, and returns whether the engine can skip it: whether the chunk
    /// and the `tail_frames` before it are all silent.
    #[inline]
    pub fn update_and_is_idle(
        &mut self,
        is_silent: bool,
        frames: usize,
        tail_frames: usize,
    ) -> bool {
        let is_idle = is_silent && self.has_lasted(tail_frames);
        self.silent_frames = if is_silent { self.silent_frames.saturating_add(frames) } else { 0 };
        is_idle
    }
}
