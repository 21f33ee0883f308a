//! The control-rate clock.

/// Counts the frames of a tick, whatever the blocks are.
///
/// An event ends the tick, so that its glide starts on its own sample. Only a tick that an event
/// began runs to its end regardless: an event on every sample then costs no more than steady
/// motion. Glides are still retargeted on the exact sample, and in one tick they cover less than a
/// thousandth of a step.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    period_frames: usize,
    remaining_frames: usize,
    unread_frames: usize,
    event_waits: bool,
    began_at_event: bool,
}

impl Clock {
    /// A clock whose period is an even number of frames near `period_s`.
    pub fn new(sample_rate_hz: f64, period_s: f64) -> Self {
        Self {
            period_frames: 2 * (0.5 * period_s * sample_rate_hz).round().max(1.0) as usize,
            remaining_frames: 0,
            unread_frames: 0,
            event_waits: false,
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

    /// Whether something was set that no tick has seen yet.
    #[inline]
    pub fn event_waits(&self) -> bool {
        self.event_waits
    }

    /// Notes an event, and ends the tick unless an event began it.
    #[inline]
    pub fn interrupt(&mut self) {
        self.event_waits = true;
        if !self.began_at_event {
            self.remaining_frames = 0;
        }
    }

    pub fn stop(&mut self) {
        (self.remaining_frames, self.unread_frames) = (0, 0);
        (self.event_waits, self.began_at_event) = (false, false);
    }

    #[inline]
    pub fn start(&mut self) {
        self.remaining_frames = self.period_frames;
        self.began_at_event = std::mem::take(&mut self.event_waits);
    }

    /// `frames`, shortened so as not to pass the end of the tick.
    #[inline]
    pub fn limit(&self, frames: usize) -> usize {
        if self.is_running() { frames.min(self.remaining_frames) } else { frames }
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        if self.is_running() {
            self.remaining_frames -= frames;
            self.unread_frames += frames;
        }
    }

    /// The frames of ticks since the last call, by which the owner's glides are behind.
    #[inline]
    pub fn take_elapsed(&mut self) -> usize {
        std::mem::take(&mut self.unread_frames)
    }
}
