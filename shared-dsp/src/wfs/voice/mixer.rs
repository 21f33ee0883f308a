//! Adding a voice to each speaker's bus, eight frames at a time.
//!
//! ```text
//! bus[n] += envelope[n] · gain[n] · x(n − delay[n])
//! ```
//!
//! x is read between its samples from a [`FarrowDelayLine`]. In a tick, the gain and the delay go
//! linearly from one [`Tap`] to the next.

use std::ops::Range;

use fearless_simd::{f32x8, i32x8, prelude::*};

use super::farrow_line::{FarrowDelayLine, MARGIN};
use crate::control::CHUNK_FRAMES;
use crate::simd::load;
use crate::wfs::bus::SpeakerBus;

/// The groups of eight frames in a chunk, which are as many as the lanes of a vector.
const GROUPS: usize = CHUNK_FRAMES / 8;

/// One speaker's delay and gain, with its trims.
#[derive(Clone, Copy, Debug)]
pub struct Tap {
    pub delay_frames: f64,
    pub gain: f32,
}

/// A tap that stands still, with its delay split as the Farrow structure takes it.
pub struct FixedTap {
    bus: usize,
    whole_frames: usize,
    /// From the middle of that frame: within ±½.
    offset_frames: f32,
    gain: f32,
}

impl FixedTap {
    #[inline]
    pub fn new(bus: usize, Tap { delay_frames, gain }: Tap) -> Self {
        // By way of i32, which converts faster.
        let whole_frames = delay_frames as i32;
        let offset_frames = (delay_frames - f64::from(whole_frames) - 0.5) as f32;
        Self { bus, whole_frames: whole_frames as usize, offset_frames, gain }
    }
}

/// Where the newest frames of the line go.
pub struct Output<'a> {
    pub buses: &'a mut [SpeakerBus],
    /// The envelope from the start of `span`, and zeros after its end.
    pub gains: &'a [f32; CHUNK_FRAMES],
    pub span: Range<usize>,
}

/// For a voice at rest.
#[inline(always)]
pub fn add_fixed<S: Simd>(simd: S, line: &FarrowDelayLine, taps: &[FixedTap], output: Output) {
    let Output { buses, gains, span } = output;
    let frames = span.len().min(CHUNK_FRAMES);
    for tap in taps {
        // The taps may be for more buses than are in use now.
        let Some(bus) = buses.get_mut(tap.bus) else { break };
        let window = line.window::<CHUNK_FRAMES>(frames - 1 + tap.whole_frames);
        let sums = &mut bus.signal[span.start..span.start + CHUNK_FRAMES];
        let offset = f32x8::splat(simd, tap.offset_frames);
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
#[inline(always)]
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

    for (bus, (from, to)) in buses.iter_mut().zip(from_taps.iter().zip(to_taps)) {
        if from.gain == 0.0 && to.gain == 0.0 {
            continue;
        }
        // Whole frames are taken out first, because a long delay in an f32 is itself noise.
        let is_rising = from.delay_frames < to.delay_frames;
        let base_frames = if is_rising { from.delay_frames } else { to.delay_frames } as i32;
        let start_delay = (from.delay_frames - f64::from(base_frames)) as f32;
        let delay_change = (to.delay_frames - from.delay_frames) as f32;
        let base_age = frames - 1 + base_frames as usize;
        let window = line.window::<{ CHUNK_FRAMES + MARGIN }>(base_age + MARGIN);
        let sums = &mut bus.signal[span.start..span.start + CHUNK_FRAMES];

        let first_delays = load(simd, &first_progress, 0).mul_add(delay_change, start_delay);
        let last_delays = load(simd, &last_progress, 0).mul_add(delay_change, start_delay);
        let mut wholes = first_delays.min(last_delays).max(0.0).floor();
        let highest_wholes = first_delays.max(last_delays).max(0.0).floor();
        while let mut due_groups @ 1.. = wholes.simd_le(highest_wholes).to_bitmask() & groups_in_use
        {
            let whole_counts = wholes.to_int::<i32x8<S>>();
            while due_groups != 0 {
                let group = due_groups.trailing_zeros() as usize % GROUPS;
                due_groups &= due_groups - 1;
                let first = 8 * group;
                let whole = wholes.as_slice()[group];
                let whole_count = whole_counts.as_slice()[group] as usize;

                let group_progress = load(simd, progress, first);
                let delays = group_progress.mul_add(delay_change, start_delay).max(0.0);
                let offsets = delays - (whole + 0.5);
                let samples = match MARGIN.checked_sub(whole_count) {
                    Some(spare) => window.read(simd, first + spare, offsets),
                    None => line.window::<8>(base_age - first + whole_count).read(simd, 0, offsets),
                };
                let tap_gains = group_progress.mul_add(to.gain - from.gain, from.gain);
                let is_own = delays.floor().simd_eq(whole);
                let own_gains = is_own.select(tap_gains * load(simd, gains, first), silence);
                let sum = samples.mul_add(own_gains, load(simd, sums, first));
                sum.store_slice(&mut sums[first..first + 8]);
            }
            wholes += 1.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;
    use proptest::prelude::*;

    use super::super::farrow_line::TAPS;
    use super::*;
    use crate::geometry::Point;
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
            let from = Tap { delay_frames: from_delay, gain: 0.5 };
            let is_fixed = change == 0.0;
            let to = Tap { delay_frames: (from_delay + change).max(0.0), gain: if is_fixed { 0.5 } else { 1.0 } };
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
                    add_fixed(simd, &line, &[FixedTap::new(0, to)], output);
                } else {
                    add_moving(simd, &line, [&[from], &[to]], &progress, output);
                }
            });
            for n in 0..CHUNK_FRAMES {
                let between = |from: f64, to: f64| from + f64::from(progress[n]) * (to - from);
                let delay = between(from.delay_frames, to.delay_frames) + (TAPS / 2 - 1) as f64;
                let gain = between(from.gain.into(), to.gain.into()) * f64::from(gains[n]);
                let expected = gain * tone((WRITTEN_FRAMES - frames + n) as f64 - delay);
                prop_assert!((f64::from(buses[0].signal[start + n]) - expected).abs() < 2e-3);
            }
        }
    }
}
