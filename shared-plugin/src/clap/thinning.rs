//! How often the engine takes a dense stream of changes.
//!
//! A change acts on its own sample, and the whole plugin runs once for each. That is dear for a host
//! that sends a curve sample by sample. So once several changes have come close together, the engine
//! takes only the latest values, once in each *window*:
//!
//! ```text
//! changes  ╵           ╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵╵             ╵
//! taken    ↑           ↑↑↑↑↑       ↑       ↑       ↑       ↑
//! ```
//!
//! A switch or a choice never waits. When changes are taken depends on them alone, and not on where
//! the host's blocks cut them.

/// Slope's and Bell's control tick. The quickest smoother leaves 87 dB less of such stairs.
const WINDOW_S: f64 = 1.0 / 1500.0;

/// So many changes in a row may each come within a window of the last, and still not wait. That
/// covers a jump that falls among a host's regular updates.
const MAX_CLOSE_CHANGES: usize = 4;

/// Frames count from the start of the present block. By default nothing waits.
#[derive(Default)]
pub struct Thinning {
    window_frames: usize,
    /// That of the window which opened when changes were last taken.
    window_end: usize,
    close_changes: usize,
    /// The changes that have yet to be taken.
    waiting: Option<Waiting>,
}

#[derive(Clone, Copy)]
struct Waiting {
    /// Whether the first of them came within the window.
    is_close: bool,
    is_urgent: bool,
}

impl Thinning {
    pub fn new(sample_rate_hz: f64) -> Self {
        let window_frames = (WINDOW_S * sample_rate_hz).round() as usize;
        Self { window_frames, window_end: 0, close_changes: 0, waiting: None }
    }

    pub fn reset(&mut self) {
        self.window_end = 0;
        self.close_changes = 0;
        self.waiting = None;
    }

    /// Notes a change of a parameter at `frame`.
    pub fn note(&mut self, frame: usize, is_urgent: bool) {
        let first = Waiting { is_close: frame < self.window_end, is_urgent };
        self.waiting.get_or_insert(first).is_urgent |= is_urgent;
    }

    /// Comes to `frame`, where the engine takes what waits unless [`Self::is_holding`] afterwards.
    pub fn advance_to(&mut self, frame: usize) {
        let is_due = frame >= self.earliest_frame();
        if let Some(waiting) = self.waiting.take_if(|waiting| is_due || waiting.is_urgent) {
            self.close_changes =
                if waiting.is_close { self.close_changes.saturating_add(1) } else { 0 };
            self.window_end = frame + self.window_frames;
        }
    }

    pub fn is_holding(&self) -> bool {
        self.waiting.is_some()
    }

    /// The first at which a change that is not urgent can be taken.
    pub fn earliest_frame(&self) -> usize {
        if self.close_changes >= MAX_CLOSE_CHANGES { self.window_end } else { 0 }
    }

    pub fn end_block(&mut self, frames: usize) {
        self.window_end = self.window_end.saturating_sub(frames);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The frames at which `changes` are taken at 48 kHz, in blocks of `block_frames`.
    fn taken(changes: &[usize], urgent: usize, block_frames: usize) -> Vec<usize> {
        let mut thinning = Thinning::new(48_000.0);
        let mut taken = Vec::new();
        for time in 0..400 {
            let frame = time % block_frames;
            if changes.contains(&time) {
                thinning.note(frame, time == urgent);
            }
            let was_holding = thinning.is_holding();
            thinning.advance_to(frame);
            if was_holding && !thinning.is_holding() {
                taken.push(time);
            }
            if frame + 1 == block_frames {
                thinning.end_block(block_frames);
            }
        }
        taken
    }

    #[test]
    fn only_a_dense_stream_waits_and_blocks_change_nothing() {
        let stream = Vec::from_iter((100..200).chain([300, 301]));
        for block_frames in [1, 7, 32, 512] {
            let sparse = [0, 1, 2, 3, 4, 36, 68, 70];
            assert_eq!(taken(&sparse, usize::MAX, block_frames), sparse);
            let expected = [100, 101, 102, 103, 104, 136, 150, 182, 214, 300, 301];
            assert_eq!(taken(&stream, 150, block_frames), expected);
        }
    }
}
