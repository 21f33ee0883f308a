//! Nested all-pass filters (Special Filters, section 5.3.1), which turn a click into a burst with
//! the same spectrum.

use crate::delay::DelayLine;

/// So many all-passes are in series, each with another inside its loop.
pub const STAGES: usize = 3;

/// Something that the outer and the inner all-pass of a stage each have.
#[derive(Clone, Copy, Default)]
pub struct Nested<T> {
    pub outer: T,
    pub inner: T,
}

impl<T> Nested<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Nested<U> {
        Nested { outer: convert(self.outer), inner: convert(self.inner) }
    }
}

/// The delays as fractions of the room's size. Empirical: each stage is a little over twice as long
/// as the last, and in no simple ratio to it, so that their echoes do not coincide.
pub const RELATIVE_DELAYS: [Nested<f64>; STAGES] = [
    Nested { outer: 0.0373, inner: 0.0131 },
    Nested { outer: 0.0887, inner: 0.0331 },
    Nested { outer: 0.1987, inner: 0.0719 },
];

/// The all-passes' g. Empirical: larger ones spread a click further, and ring for longer.
const GAINS: Nested<f32> = Nested { outer: 0.62, inner: -0.5 };

/// A delay and a gain at which a line is read.
#[derive(Clone, Copy, Default)]
pub struct Tap {
    pub delay_frames: usize,
    pub gain: f32,
}

/// Each all-pass's delay, and the room's decay over that time.
pub type DiffuserTaps = [Nested<Tap>; STAGES];

pub struct Diffuser {
    stages: [Nested<DelayLine>; STAGES],
}

impl Diffuser {
    pub fn new(max_size_frames: f64) -> Self {
        let line = |relative_delay| DelayLine::new((relative_delay * max_size_frames) as usize);
        Self { stages: RELATIVE_DELAYS.map(|delays| delays.map(line)) }
    }

    pub fn clear(&mut self) {
        for stage in &mut self.stages {
            stage.outer.clear();
            stage.inner.clear();
        }
    }

    /// One sample, at a `fade` from 0 to 1 between the `old` taps and the `new`.
    #[inline(always)]
    pub fn process(
        &mut self,
        mut sample: f32,
        old: &DiffuserTaps,
        new: &DiffuserTaps,
        fade: f32,
    ) -> f32 {
        for (stage, lines) in self.stages.iter_mut().enumerate() {
            let outer_delayed = read(&lines.outer, old[stage].outer, new[stage].outer, fade);
            let inner_delayed = read(&lines.inner, old[stage].inner, new[stage].inner, fade);
            let inner_output =
                all_pass(&mut lines.inner, GAINS.inner, outer_delayed, inner_delayed);
            sample = all_pass(&mut lines.outer, GAINS.outer, sample, inner_output);
        }
        sample
    }
}

/// Crossfades between two taps of a line to which the present sample has yet to be pushed.
#[inline(always)]
fn read(line: &DelayLine, old: Tap, new: Tap, fade: f32) -> f32 {
    let from = old.gain * line.tap(old.delay_frames - 1);
    let to = new.gain * line.tap(new.delay_frames - 1);
    from + fade * (to - from)
}

/// (g + A)/(1 + g·A), which is eq. 5.11 with any all-pass A in place of the delay:
///
/// ```text
/// w = input − g·A(w)
/// y = g·w + A(w)
/// ```
///
/// `line` records w, and the caller supplies A(w) as `loop_output`.
#[inline(always)]
fn all_pass(line: &mut DelayLine, g: f32, input: f32, loop_output: f32) -> f32 {
    let w = input - g * loop_output;
    line.push(w);
    g * w + loop_output
}
