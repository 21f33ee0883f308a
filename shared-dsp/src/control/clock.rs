//! The control-rate clock.

/// Counts the frames of a control tick, wherever the host's blocks end.
///
/// An event (a change of a setting) ends the tick early, so that the change starts on its own
/// sample. But a tick that an event began always runs to its end, so that an event on every sample
/// costs no more than steady motion. Little is lost by that wait: smoothers still get their targets
/// on the exact sample, and in their first tick they cover under 0.2 % of a step.
#[derive(Clone, Debug)]
pub(crate) struct ControlRateClock {
    period_frames: usize,
    /// What is left of the tick; 0 between ticks.
    remaining_frames: usize,
    /// What [`Self::take_elapsed`] will return.
    elapsed_frames: usize,
    event_pending: bool,
    began_at_event: bool,
}

impl ControlRateClock {
    /// A clock whose period is an even number of frames near `period_s`.
    pub fn new(sample_rate_hz: f64, period_s: f64) -> Self {
        let half_period_frames = (0.5 * period_s * sample_rate_hz).round().max(1.0) as usize;
        Self {
            period_frames: 2 * half_period_frames,
            remaining_frames: 0,
            elapsed_frames: 0,
            event_pending: false,
            began_at_event: false,
        }
    }

    #[inline]
    pub fn period_frames(&self) -> usize {
        self.period_frames
    }

    /// Whether a tick is under way.
    #[inline]
    pub fn is_running(&self) -> bool {
        self.remaining_frames > 0
    }

    /// Whether an event has come since the last tick began.
    #[inline]
    pub fn event_pending(&self) -> bool {
        self.event_pending
    }

    /// Notes an event, and ends the tick unless an event began it.
    #[inline]
    pub fn interrupt(&mut self) {
        self.event_pending = true;
        if !self.began_at_event {
            self.remaining_frames = 0;
        }
    }

    /// Ends the tick, and forgets any event and the elapsed frames.
    pub fn stop(&mut self) {
        self.remaining_frames = 0;
        self.elapsed_frames = 0;
        self.event_pending = false;
        self.began_at_event = false;
    }

    /// Begins a tick, which takes up any pending event.
    #[inline]
    pub fn start(&mut self) {
        self.remaining_frames = self.period_frames;
        self.began_at_event = std::mem::take(&mut self.event_pending);
    }

    /// `frames`, shortened so as not to pass the end of the tick.
    #[inline]
    pub fn limit(&self, frames: usize) -> usize {
        if self.is_running() { frames.min(self.remaining_frames) } else { frames }
    }

    /// Counts `frames` of the tick, at most what [`Self::limit`] allows.
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        if self.is_running() {
            self.remaining_frames -= frames;
            self.elapsed_frames += frames;
        }
    }

    /// The frames counted since the last call, by which the owner must advance its smoothers.
    #[inline]
    pub fn take_elapsed(&mut self) -> usize {
        std::mem::take(&mut self.elapsed_frames)
    }
}
