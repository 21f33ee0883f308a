//! A crossfade between two settings that cannot glide.

use crate::math::smooth_step;

const FADE_S: f64 = 0.02;

/// Crossfades between two slots, each of which plays one value of a discrete setting.
///
/// A request made during a fade waits for the fade to end, and only the newest one counts. So two
/// slots are always enough, and no sound is ever cut off.
#[derive(Clone, Debug)]
pub struct Switch<K> {
    wanted: K,
    playing: K,
    slot: usize,
    remaining_frames: usize,
    fade_frames: usize,
}

impl<K: Copy + PartialEq> Switch<K> {
    /// A switch that plays `key` in slot 0.
    pub fn new(sample_rate_hz: f64, key: K) -> Self {
        let fade_frames = (FADE_S * sample_rate_hz).ceil() as usize;
        Self { wanted: key, playing: key, slot: 0, remaining_frames: 0, fade_frames }
    }

    /// Plays `key` in slot 0 at once.
    pub fn snap(&mut self, key: K) {
        (self.wanted, self.playing, self.slot, self.remaining_frames) = (key, key, 0, 0);
    }

    /// Asks for `key`.
    pub fn request(&mut self, key: K) {
        self.wanted = key;
    }

    /// Starts the fade that is due, if one is, and returns the key that the caller must now
    /// prepare in [`Self::slot`].
    #[inline]
    pub fn start_due(&mut self) -> Option<K> {
        if self.is_fading() || !self.is_pending() {
            return None;
        }
        (self.playing, self.slot) = (self.wanted, 1 - self.slot);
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
        self.wanted != self.playing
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

    /// Moves on by one frame for each element of `shares`, and writes there the share of
    /// [`Self::slot`]. The other slot has the rest.
    pub fn fill(&mut self, shares: &mut [f32]) {
        let per_frame = 1.0 / self.fade_frames as f64;
        for share in shares {
            self.remaining_frames = self.remaining_frames.saturating_sub(1);
            *share = smooth_step(1.0 - self.remaining_frames as f64 * per_frame) as f32;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_request_waits_for_the_fade_to_end() {
        let mut switch = Switch::new(1000.0, 'a');
        switch.request('b');
        assert_eq!(switch.start_due(), Some('b'));
        switch.request('c');
        switch.request('d');
        assert_eq!(switch.start_due(), None);
        let mut shares = vec![0.0; switch.limit(100)];
        switch.fill(&mut shares);
        assert_eq!((shares.len(), shares[9], shares[19]), (20, 0.5, 1.0));
        assert_eq!((switch.start_due(), switch.slot()), (Some('d'), 0));
    }
}
