//! When the next frame is drawn.

use std::time::{Duration, Instant};

/// The least time from one frame to the next: about 60 a second under the user's hand, and 30 for
/// meters and automation. Each is just under a whole number of the window's ticks.
const PERIOD_FOR_INPUT: Duration = Duration::from_millis(15);
const PERIOD_FOR_CHANGES: Duration = Duration::from_millis(30);

/// Where frames are slow, as with no graphics card, a pause is so many times as long as a frame, so
/// that meters take about an eighth of the time. But they still move ten times a second.
const PERIOD_PER_COST: u32 = 8;
const LONGEST_PERIOD: Duration = Duration::from_millis(90);

#[derive(Default)]
pub struct Pacer {
    last_start: Option<Instant>,
    last_cost: Duration,
    has_input: bool,
    /// When something that is shown changes, or has changed.
    change_at: Option<Instant>,
}

impl Pacer {
    pub fn note_input(&mut self) {
        self.has_input = true;
    }

    pub fn has_input(&self) -> bool {
        self.has_input
    }

    /// Of two changes, the earlier counts.
    pub fn note_change(&mut self, at: Instant) {
        self.change_at = Some(self.change_at.map_or(at, |other| other.min(at)));
    }

    pub fn begin_frame(&mut self, now: Instant) {
        self.last_start = Some(now);
        self.has_input = false;
        self.change_at = None;
    }

    pub fn end_frame(&mut self, now: Instant) {
        self.last_cost = self.last_start.map_or(Duration::ZERO, |start| now - start);
    }

    pub fn is_due(&self, now: Instant) -> bool {
        let elapsed = self.last_start.map_or(Duration::MAX, |start| now - start);
        let period = (PERIOD_PER_COST * self.last_cost).clamp(PERIOD_FOR_CHANGES, LONGEST_PERIOD);
        let has_changed = self.change_at.is_some_and(|at| at <= now);
        (self.has_input && elapsed >= PERIOD_FOR_INPUT) || (has_changed && elapsed >= period)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The frames in a second of a made-up clock that ticks as the window's does.
    fn frames_per_second(cost_ms: u64, note: impl Fn(&mut Pacer, Instant)) -> usize {
        let start = Instant::now();
        let mut pacer = Pacer::default();
        let mut frames = 0;
        for tick in 0..64 {
            let now = start + tick * Duration::from_micros(15_625);
            note(&mut pacer, now);
            if pacer.is_due(now) {
                pacer.begin_frame(now);
                pacer.end_frame(now + Duration::from_millis(cost_ms));
                frames += 1;
            }
        }
        frames
    }

    #[test]
    fn automation_is_drawn_at_half_the_rate_of_a_drag_and_less_where_frames_are_slow() {
        assert_eq!(frames_per_second(1, |_, _| {}), 0);
        assert_eq!(frames_per_second(1, |pacer, _| pacer.note_input()), 64);
        assert_eq!(frames_per_second(1, Pacer::note_change), 32);
        assert_eq!(frames_per_second(7, Pacer::note_change), 16);
        assert_eq!(frames_per_second(14, Pacer::note_change), 11);
    }
}
