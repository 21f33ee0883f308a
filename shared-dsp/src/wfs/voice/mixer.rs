//! Adding a voice to each speaker's bus, eight frames at a time.
//!
//! ```text
//! bus[n] += envelope[n] · gain[n] · x(n − delay[n])
//! ```
//!
//! x is read between its samples from a [`FarrowDelayLine`]. In a tick, the gain and the delay go
//! linearly from one [`Tap`] to the next.

use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::farrow_line::FarrowDelayLine;
use crate::control::CHUNK_FRAMES;
use crate::delay::split_in_bits;
use crate::simd::load;
use crate::wfs::bus::SpeakerBus;

/// The groups of eight frames in a chunk, which are as many as the lanes of a vector.
const GROUPS: usize = CHUNK_FRAMES / 8;

/// One speaker's delay and gain, with its trims.
#[derive(Clone, Copy, Debug)]
pub struct Tap {
    /// The delay's two parts, because a long one in an `f32` is itself noise.
    whole_frames: u32,
    fraction: f32,
    pub gain: f32,
}

impl Tap {
    /// A negative delay counts as 0.
    #[inline(always)]
    pub fn new(delay_frames: f64, gain: f64) -> Self {
        let (whole_frames, fraction) =
            split_in_bits(if delay_frames > 0.0 { delay_frames } else { 0.0 });
        Self { whole_frames, fraction, gain: gain as f32 }
    }
}

/// A tap that stands still, and sounds.
pub struct FixedTap {
    pub bus: usize,
    pub tap: Tap,
}

/// Where the newest frames of the line go.
pub struct Output<'a> {
    pub buses: &'a mut [SpeakerBus],
    /// The envelope from the start of `span`, and zeros after its end.
    pub gains: &'a [f32; CHUNK_FRAMES],
    pub span: Range<usize>,
}

/// For a voice at rest.
#[simd]
#[inline(never)]
pub fn add_fixed<S: Simd>(simd: S, line: &FarrowDelayLine, taps: &[FixedTap], output: Output) {
    let Output { buses, gains, span } = output;
    let frames = span.len().min(CHUNK_FRAMES);
    let line = line.reader();
    for FixedTap { bus, tap } in taps {
        // The taps may be for more buses than are in use now.
        let Some(bus) = buses.get_mut(*bus) else { break };
        let window = line.window(frames - 1 + tap.whole_frames as usize);
        let sums = &mut bus.signal[span.start..span.start + CHUNK_FRAMES];
        let offset = f32x8::splat(simd, tap.fraction - 0.5);
        let gain = f32x8::splat(simd, tap.gain);
        for first in (0..CHUNK_FRAMES).step_by(8).take(frames.div_ceil(8)) {
            let samples = window.read(simd, first, offset);
            let sum = samples.mul_add(gain * load(simd, gains, first), load(simd, sums, first));
            sum.store_slice(&mut sums[first..first + 8]);
        }
    }
}

/// For a voice in a tick. `progress` says how far each frame is from the first taps to the second.
///
/// The eight frames of a group are read at one whole delay. A group in which the delay crosses a
/// whole frame is therefore read once for each side, and each time keeps only its own frames.
#[simd]
#[inline(never)]
pub fn add_moving<S: Simd>(
    simd: S,
    line: &FarrowDelayLine,
    [from_taps, to_taps]: [&[Tap]; 2],
    progress: &[f32; CHUNK_FRAMES],
    output: Output,
) {
    let Output { buses, gains, span } = output;
    let frames = span.len().min(CHUNK_FRAMES);
    let groups_in_use = (1 << frames.div_ceil(8)) - 1;
    // In these two, and in what is computed from them, a lane is a group and not a frame.
    let first_progress: [f32; GROUPS] = std::array::from_fn(|group| progress[8 * group]);
    let last_progress: [f32; GROUPS] = std::array::from_fn(|group| progress[8 * group + 7]);
    let silence = f32x8::splat(simd, 0.0);
    let line = line.reader();

    for (bus, (from, to)) in buses.iter_mut().zip(from_taps.iter().zip(to_taps)) {
        if from.gain == 0.0 && to.gain == 0.0 {
            continue;
        }
        let ramp = TapRamp::new(from, to);
        let base_age = frames - 1 + ramp.base_frames;
        let sums = &mut bus.signal[span.start..span.start + CHUNK_FRAMES];
        if ramp.crossings == 0 {
            let window = line.window(base_age);
            for first in (0..CHUNK_FRAMES).step_by(8).take(frames.div_ceil(8)) {
                let progress = load(simd, progress, first);
                let samples = window.read(simd, first, ramp.offsets(progress, 0.0));
                let gains = ramp.gains(progress) * load(simd, gains, first);
                let sum = samples.mul_add(gains, load(simd, sums, first));
                sum.store_slice(&mut sums[first..first + 8]);
            }
            continue;
        }

        let first_wholes = ramp.wholes(load(simd, &first_progress, 0));
        let last_wholes = ramp.wholes(load(simd, &last_progress, 0));
        for whole in 0..ramp.crossings + 1 {
            let window = line.window(base_age + whole as usize);
            let whole = whole as f32;
            let has_whole = first_wholes.min(last_wholes).simd_le(whole)
                & first_wholes.max(last_wholes).simd_ge(whole);
            let mut due_groups = has_whole.to_bitmask() & groups_in_use;
            while due_groups != 0 {
                let first = due_groups.trailing_zeros() as usize % GROUPS * 8;
                due_groups &= due_groups - 1;
                let progress = load(simd, progress, first);
                let samples = window.read(simd, first, ramp.offsets(progress, whole));
                let gains = ramp.gains(progress) * load(simd, gains, first);
                let own_gains = ramp.wholes(progress).simd_eq(whole).select(gains, silence);
                let sum = samples.mul_add(own_gains, load(simd, sums, first));
                sum.store_slice(&mut sums[first..first + 8]);
            }
        }
    }
}

/// The straight line from one tap to the next. Its delays count from `base_frames`.
struct TapRamp {
    base_frames: usize,
    /// How many whole frames the delay passes.
    crossings: i32,
    start_delay: f32,
    delay_change: f32,
    start_gain: f32,
    gain_change: f32,
}

impl TapRamp {
    #[inline(always)]
    fn new(from: &Tap, to: &Tap) -> Self {
        let wholes_change = to.whole_frames as i32 - from.whole_frames as i32;
        Self {
            base_frames: from.whole_frames.min(to.whole_frames) as usize,
            crossings: wholes_change.abs(),
            start_delay: (-wholes_change).max(0) as f32 + from.fraction,
            delay_change: wholes_change as f32 + (to.fraction - from.fraction),
            start_gain: from.gain,
            gain_change: to.gain - from.gain,
        }
    }

    #[inline(always)]
    fn gains<S: Simd>(&self, progress: f32x8<S>) -> f32x8<S> {
        progress.mul_add(self.gain_change, self.start_gain)
    }

    /// The delays' whole frames. Rounding may take a delay just beyond the first or the last.
    #[inline(always)]
    fn wholes<S: Simd>(&self, progress: f32x8<S>) -> f32x8<S> {
        let delays = progress.mul_add(self.delay_change, self.start_delay);
        delays.max(0.0).min(self.crossings as f32).floor()
    }

    /// The delays, from the middle of a `whole` frame.
    #[inline(always)]
    fn offsets<S: Simd>(&self, progress: f32x8<S>, whole: f32) -> f32x8<S> {
        progress.mul_add(self.delay_change, self.start_delay - (whole + 0.5))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::farrow_line::TAPS;
    use super::*;
    use crate::geometry::Point;
    use crate::simd::dispatch;
    use crate::testing::seeded;
    use crate::wfs::Speaker;

    const WRITTEN_FRAMES: usize = 8 * CHUNK_FRAMES;

    /// The signal, which is known between its samples too.
    fn tone(frame: f64) -> f64 {
        (0.7 * frame).sin()
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn both_kernels_follow_the_equation_frame_by_frame(
            from_delay in 0.0..300.0_f64,
            change in prop_oneof![Just(0.0), -2.0..2.0, -90.0..90.0],
            start in 0..32_usize,
            frames in 1..=32_usize,
        ) {
            let is_fixed = change == 0.0;
            let to_delay = (from_delay + change).max(0.0);
            let from = Tap::new(from_delay, 0.5);
            let to = Tap::new(to_delay, if is_fixed { 0.5 } else { 1.0 });
            let progress = std::array::from_fn(|n| ((start + n + 1) as f32 / 64.0).min(1.0));
            let gains = std::array::from_fn(|n| if n < frames { 1.0 - 0.01 * n as f32 } else { 0.0 });
            let mut buses = [SpeakerBus::new(48_000.0, 0, &Speaker::new(0, Point::y(), Point::y()))];
            let mut line = FarrowDelayLine::new(WRITTEN_FRAMES);
            dispatch!(crate::simd::level(), simd => {
                for first in (0..WRITTEN_FRAMES).step_by(CHUNK_FRAMES) {
                    let chunk = std::array::from_fn(|n| tone((first + n) as f64) as f32);
                    line.write(simd, &chunk, CHUNK_FRAMES);
                }
                let output = Output { buses: &mut buses, gains: &gains, span: start..start + frames };
                if is_fixed {
                    add_fixed(simd, &line, &[FixedTap { bus: 0, tap: to }], output);
                } else {
                    add_moving(simd, &line, [&[from], &[to]], &progress, output);
                }
            });
            for n in 0..CHUNK_FRAMES {
                let between = |from: f64, to: f64| from + f64::from(progress[n]) * (to - from);
                let delay = between(from_delay, to_delay) + (TAPS / 2 - 1) as f64;
                let gain = between(from.gain.into(), to.gain.into()) * f64::from(gains[n]);
                let expected = gain * tone((WRITTEN_FRAMES - frames + n) as f64 - delay);
                prop_assert!((f64::from(buses[0].signal[start + n]) - expected).abs() < 2e-3);
            }
        }
    }
}
