//! A crossfade between two values of a setting that cannot be smoothed.

use crate::math::smooth_step;

/// An empirical choice: long enough not to click, and short enough to be heard as immediate.
const FADE_S: f64 = 0.02;

/// Crossfades between two slots, each of which plays one value of a discrete setting: its key.
///
/// A request made during a fade waits for the fade to end, and only the newest one counts. So two
/// slots are always enough, and no sound is ever cut off.
#[derive(Clone, Debug)]
pub struct Crossfader<K> {
    requested: K,
    /// The key in `slot`.
    playing: K,
    slot: usize,
    /// What is left of the fade; 0 if there is none.
    remaining_frames: usize,
    fade_frames: usize,
}

impl<K: Copy + PartialEq> Crossfader<K> {
    /// A crossfader that plays `key` in slot 0.
    pub fn new(sample_rate_hz: f64, key: K) -> Self {
        let fade_frames = (FADE_S * sample_rate_hz).ceil() as usize;
        Self { requested: key, playing: key, slot: 0, remaining_frames: 0, fade_frames }
    }

    /// Plays `key` in slot 0 at once.
    pub fn snap(&mut self, key: K) {
        self.requested = key;
        self.playing = key;
        self.slot = 0;
        self.remaining_frames = 0;
    }

    /// Asks for `key`. Its fade begins at the next [`Self::start_due`] that finds no other.
    pub fn request(&mut self, key: K) {
        self.requested = key;
    }

    /// Starts the fade that is due, if one is, and returns the key that the caller must now
    /// prepare in [`Self::slot`].
    #[inline]
    pub fn start_due(&mut self) -> Option<K> {
        if self.is_fading() || !self.is_pending() {
            return None;
        }
        self.playing = self.requested;
        self.slot = 1 - self.slot;
        self.remaining_frames = self.fade_frames;
        Some(self.playing)
    }

    /// The slot that plays, or fades in. The other one fades out.
    #[inline]
    pub fn slot(&self) -> usize {
        self.slot
    }

    /// Whether a request has yet to start its fade.
    #[inline]
    pub fn is_pending(&self) -> bool {
        self.requested != self.playing
    }

    /// Whether both slots sound.
    #[inline]
    pub fn is_fading(&self) -> bool {
        self.remaining_frames > 0
    }

    /// `frames`, shortened so as not to pass the end of a fade.
    #[inline]
    pub fn limit(&self, frames: usize) -> usize {
        if self.is_fading() { frames.min(self.remaining_frames) } else { frames }
    }

    /// Moves on by one frame for each element of `fade_gains`, and writes there the gain of
    /// [`Self::slot`]. The other slot's gain is one minus that.
    pub fn fill(&mut self, fade_gains: &mut [f32]) {
        let progress_per_frame = 1.0 / self.fade_frames as f64;
        for gain in fade_gains {
            self.remaining_frames = self.remaining_frames.saturating_sub(1);
            let progress = 1.0 - self.remaining_frames as f64 * progress_per_frame;
            *gain = smooth_step(progress) as f32;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_request_waits_for_the_fade_to_end() {
        let mut crossfader = Crossfader::new(1000.0, 'a');
        crossfader.request('b');
        assert_eq!(crossfader.start_due(), Some('b'));
        crossfader.request('c');
        crossfader.request('d');
        assert_eq!(crossfader.start_due(), None);
        let mut fade_gains = vec![0.0; crossfader.limit(100)];
        crossfader.fill(&mut fade_gains);
        assert_eq!(fade_gains.len(), 20);
        assert_eq!(fade_gains[9], 0.5);
        assert_eq!(fade_gains[19], 1.0);
        assert_eq!(crossfader.start_due(), Some('d'));
        assert_eq!(crossfader.slot(), 0);
    }
}
