//! Where a piece ends.

use std::f32::consts::FRAC_PI_2;

/// The fade of a tail that `--tail` cuts short. An empirical choice: long enough not to sound cut.
const TAIL_FADE_S: f64 = 0.5;

/// When a player's sound ends.
#[derive(Clone, Copy, Default)]
pub struct Ending {
    /// The frame after the last of the input, or after the last event.
    pub input_end: usize,
    /// How long the plugin rings on from there.
    pub tail_frames: usize,
}

impl Ending {
    /// That of two players together.
    pub fn with(self, other: Self) -> Self {
        Self {
            input_end: self.input_end.max(other.input_end),
            tail_frames: self.tail_frames.max(other.tail_frames),
        }
    }

    /// The end of the tail; or, if that is longer than `max_tail_s`, an earlier one with a fade.
    pub fn within(self, max_tail_s: f64, sample_rate_hz: u32) -> SoundEnd {
        let to_frames = |time_s: f64| (time_s * f64::from(sample_rate_hz)).round() as usize;
        let tail_frames = self.tail_frames.min(to_frames(max_tail_s));
        let is_cut = tail_frames < self.tail_frames;
        let fade_frames = if is_cut { tail_frames.min(to_frames(TAIL_FADE_S)) } else { 0 };
        SoundEnd { frame: self.input_end + tail_frames, fade_frames }
    }
}

/// How the output ends.
#[derive(Clone, Copy)]
pub struct SoundEnd {
    /// The first that is not heard.
    pub frame: usize,
    /// The length of its fade out, or 0 for none.
    pub fade_frames: usize,
}

impl SoundEnd {
    pub fn later_by(self, frames: usize) -> Self {
        Self { frame: self.frame + frames, ..self }
    }

    /// Fades `samples`, which begin at `first_frame`, and silences those beyond the end.
    ///
    /// gain = sin²(π/2 · n / `fade_frames`), where n counts the frames that follow before the end.
    pub fn fade(self, first_frame: usize, samples: &mut [f32]) {
        let unfaded_frames = (self.frame - self.fade_frames).saturating_sub(first_frame);
        for (frame, sample) in (first_frame..).zip(samples).skip(unfaded_frames) {
            let frames_left = self.frame.saturating_sub(frame + 1);
            let fraction_left = frames_left as f32 / self.fade_frames.max(1) as f32;
            *sample *= (FRAC_PI_2 * fraction_left).sin().powi(2);
        }
    }
}
