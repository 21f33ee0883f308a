//! A source at one place, on its way to every speaker.
//!
//! The delay that all speakers share is read once, and prefiltered once. Each speaker then reads
//! its own delay from a [`FarrowDelayLine`].

use std::ops::Range;

use fearless_simd::{f32x8, i32x8, prelude::*};

use super::array::Array;
use super::bus::{PaddedChunk, SpeakerBus};
use super::drive::{Drive, Wavefront};
use super::farrow_line::{FarrowDelayLine, MARGIN, TAPS};
use super::path::{Path, Pose};
use super::prefilter;
use super::target::SourceTarget;
use crate::control::CHUNK_FRAMES;
use crate::delay::{DelayLine, FractionalReader};
use crate::geometry::Point;
use crate::simd::load;

/// The time in which the lowest prefilter falls by 120 dB.
const PREFILTER_TAIL_S: f64 = 0.1;

const COUNTING: [f32; CHUNK_FRAMES] = {
    let (mut numbers, mut n) = ([0.0; CHUNK_FRAMES], 0);
    while n < CHUNK_FRAMES {
        numbers[n] = n as f32;
        n += 1;
    }
    numbers
};

/// What the voice does at one end of a tick.
struct Knot {
    pose: Pose,
    /// Each bus's delay and gain. Empty until it is needed, as is all that follows.
    feeds: Vec<(f64, f32)>,
    /// The buses that sound: each one's index, whole delay, offset and gain.
    sounding: Vec<(usize, usize, f32, f32)>,
    prefilter: prefilter::Coefficients,
    shared_delay: f64,
}

/// The part of a chunk that a voice plays.
pub struct Piece<'a> {
    /// The source's past, and the age there of the last frame. With none the voice only moves.
    pub line: Option<(&'a DelayLine, usize)>,
    /// The gain in each frame of the chunk.
    pub envelope: &'a PaddedChunk,
    pub span: Range<usize>,
}

pub struct Voice {
    sample_rate_hz: f64,
    frames_per_m: f64,
    /// The delay of a speaker with no lag, in `streams`.
    lead_frames: usize,
    span_frames: usize,
    wavefront: Wavefront,
    doppler: bool,
    path: Path,
    knots: [Knot; 2],
    drive: Drive,
    reader: FractionalReader,
    prefilter_state: prefilter::State,
    streams: FarrowDelayLine,
}

impl Voice {
    /// A voice that awaits [`Self::start`].
    pub fn new(sample_rate_hz: f64, array: &Array) -> Self {
        let frames_per_m = sample_rate_hz / array.speed_m_per_s;
        // A focus on the array is a radius from the origin and up to two from a speaker.
        let lead_frames = (3.0 * array.max_radius_m * frames_per_m).ceil() as usize;
        let trim_s = array.speakers().iter().map(|speaker| speaker.delay_s).fold(0.0, f64::max);
        let span_frames = 2 * (lead_frames + FractionalReader::LOOKAHEAD_SAMPLES + TAPS)
            + (trim_s * sample_rate_hz) as usize;
        let knot = |_| Knot {
            pose: Pose::zeros(),
            feeds: Vec::with_capacity(array.speakers().len()),
            sounding: Vec::with_capacity(array.speakers().len()),
            // The first design fits the weights, which must not happen on the audio thread.
            prefilter: prefilter::design([1.0; 2], sample_rate_hz),
            shared_delay: 0.0,
        };
        Self {
            sample_rate_hz,
            frames_per_m,
            lead_frames,
            span_frames,
            wavefront: Wavefront::Point,
            doppler: false,
            path: Path::new(sample_rate_hz),
            knots: [0, 1].map(knot),
            drive: Drive::new(array),
            reader: FractionalReader::new(),
            prefilter_state: Default::default(),
            streams: FarrowDelayLine::new(span_frames),
        }
    }

    pub fn latency_frames(&self) -> usize {
        FractionalReader::LOOKAHEAD_SAMPLES + TAPS / 2 - 1 + self.lead_frames
    }

    /// How long its prefilter and the speakers' own delays last.
    pub fn tail_frames(&self) -> usize {
        (PREFILTER_TAIL_S * self.sample_rate_hz) as usize + self.span_frames
    }

    /// Forgets the past, and rests at `target`.
    pub fn start(&mut self, target: SourceTarget) {
        self.wavefront = target.wavefront;
        self.doppler = target.doppler;
        self.prefilter_state = Default::default();
        self.streams.clear();
        self.path.rest_at(pose(target));
        self.add_knot(pose(target));
    }

    pub fn fly_to(&mut self, target: SourceTarget) {
        self.path.fly_to(pose(target));
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.path.is_moving()
    }

    fn add_knot(&mut self, pose: Pose) {
        self.knots.swap(0, 1);
        self.knots[1].pose = pose;
        self.knots[1].feeds.clear();
    }

    /// Works out the knots that are in use. That waits until they are heard, so a silent source
    /// moves for nothing.
    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, array: &Array, buses: &[SpeakerBus]) {
        let in_use = &mut self.knots[usize::from(!self.path.is_ticking())..];
        for knot in in_use.iter_mut().filter(|knot| knot.feeds.len() < buses.len()) {
            let (pose, wanted) = (knot.pose, buses.iter().map(|bus| bus.speaker));
            self.drive.aim_slice(simd, array, wanted.clone(), self.wavefront, pose.xy(), pose.z);
            let beam = Point::new(pose.w, pose.a);
            if self.wavefront == Wavefront::Point && beam != Point::zeros() {
                self.drive.direct(array, wanted, pose.xy(), beam);
            }
            knot.prefilter = prefilter::design(self.drive.prefilter_hz, self.sample_rate_hz);
            knot.feeds.clear();
            knot.sounding.clear();
            for (index, bus) in buses.iter().enumerate() {
                let feed = self.drive.feeds[bus.speaker];
                let delay =
                    (self.lead_frames as f64 + bus.delay_samples + feed.lag_m * self.frames_per_m)
                        .max(0.0);
                let (whole, gain) = (delay as i32, (bus.gain * feed.gain) as f32);
                knot.feeds.push((delay, gain));
                if gain != 0.0 {
                    knot.sounding.push((
                        index,
                        whole as usize,
                        (delay - f64::from(whole) - 0.5) as f32,
                        gain,
                    ));
                }
            }
            let travels = self.doppler && self.wavefront == Wavefront::Point;
            knot.shared_delay = FractionalReader::LOOKAHEAD_SAMPLES as f64
                + if travels { pose.xy().norm() * self.frames_per_m } else { 0.0 };
        }
    }

    /// Plays the recent past of `line`, up to `age` frames ago, as if the voice had always been here.
    #[inline(always)]
    pub fn catch_up<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        buses: &[SpeakerBus],
        line: &DelayLine,
        age: usize,
    ) {
        self.aim(simd, array, buses);
        for chunk in (0..self.span_frames.div_ceil(CHUNK_FRAMES)).rev() {
            let mut signal = [0.0; CHUNK_FRAMES];
            self.read(simd, line, age + chunk * CHUNK_FRAMES, &[0.0; CHUNK_FRAMES], &mut signal);
            self.fill_streams(simd, &mut signal, &[0.0; CHUNK_FRAMES]);
        }
    }

    /// Adds `piece` to `buses`, and to any `passing` as it will pass the origin, but with no rolloff.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        Piece { line, envelope, span }: Piece,
        buses: &mut [SpeakerBus],
        mut passing: Option<&mut PaddedChunk>,
    ) {
        let mut start = span.start;
        while start < span.end {
            self.path.tick(simd).into_iter().for_each(|pose| self.add_knot(pose));
            let frames = self.path.limit(span.end - start);
            if let Some((line, age)) = line {
                let (progress, mut signal) = (self.path.progress(), [0.0; CHUNK_FRAMES]);
                // What follows the last frame is multiplied by 0, so that whole vectors can be added.
                let (mut gains, count) = ([0.0; CHUNK_FRAMES], f32x8::splat(simd, frames as f32));
                for group in (0..frames).step_by(8) {
                    let is_real = load(simd, &COUNTING, group).simd_lt(count);
                    let real = is_real
                        .select(load(simd, envelope, start + group), f32x8::splat(simd, 0.0));
                    real.store_slice(&mut gains[group..group + 8]);
                }
                self.aim(simd, array, buses);
                self.read(
                    simd,
                    line,
                    age + span.end - start - frames,
                    &progress[..frames],
                    &mut signal,
                );
                if let Some(passing) = &mut passing {
                    (passing[start..start + CHUNK_FRAMES].iter_mut().zip(&signal).zip(&gains))
                        .for_each(|((sum, sample), gain)| *sum += gain * sample);
                }
                self.fill_streams(simd, &mut signal, &progress[..frames]);
                self.feed_speakers(simd, &progress, &gains, buses, start..start + frames);
            }
            self.path.advance(frames);
            start += frames;
        }
    }

    /// For a voice at rest: adds to `buses` some `frames` of a signal that is as late as `passing`.
    #[inline(always)]
    pub fn play<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        signal: &mut [f32; CHUNK_FRAMES],
        frames: usize,
        buses: &mut [SpeakerBus],
    ) {
        self.aim(simd, array, buses);
        self.fill_streams(simd, signal, &[0.0; CHUNK_FRAMES][..frames]);
        let gains = COUNTING.map(|n| f32::from(n < frames as f32));
        self.feed_speakers(simd, &[0.0; CHUNK_FRAMES], &gains, buses, 0..frames);
    }

    /// Reads the delay that all speakers share.
    #[inline(always)]
    fn read<S: Simd>(
        &self,
        simd: S,
        line: &DelayLine,
        age: usize,
        progress: &[f32],
        signal: &mut [f32; CHUNK_FRAMES],
    ) {
        let [from, to] = self.path.ends(&self.knots);
        self.reader.read_ramp(
            simd,
            line,
            age,
            [from.shared_delay, to.shared_delay],
            progress,
            signal,
        );
    }

    #[inline(always)]
    fn fill_streams<S: Simd>(
        &mut self,
        simd: S,
        signal: &mut [f32; CHUNK_FRAMES],
        progress: &[f32],
    ) {
        let [from, to] = self.path.ends(&self.knots);
        prefilter::run(
            simd,
            &mut self.prefilter_state,
            [&from.prefilter, &to.prefilter],
            progress,
            signal,
        );
        self.streams.write(simd, signal, progress.len());
    }

    #[inline(always)]
    fn feed_speakers<S: Simd>(
        &self,
        simd: S,
        progress: &[f32; CHUNK_FRAMES],
        envelope: &[f32; CHUNK_FRAMES],
        buses: &mut [SpeakerBus],
        span: Range<usize>,
    ) {
        let (frames, [from, to]) = (span.len().min(CHUNK_FRAMES), self.path.ends(&self.knots));
        if !self.path.is_ticking() {
            for &(index, whole, offset, gain) in &to.sounding {
                let Some(bus) = buses.get_mut(index) else { break };
                let (window, sums) = (
                    self.streams.window::<CHUNK_FRAMES>(frames - 1 + whole),
                    &mut bus.signal[span.start..span.start + CHUNK_FRAMES],
                );
                let (offset, gain) = (f32x8::splat(simd, offset), f32x8::splat(simd, gain));
                for group in (0..CHUNK_FRAMES).step_by(8).take(frames.div_ceil(8)) {
                    let sum = window
                        .read(simd, group, offset)
                        .mul_add(gain * load(simd, envelope, group), load(simd, sums, group));
                    sum.store_slice(&mut sums[group..group + 8]);
                }
            }
            return;
        }
        // How far the tick is at the first and at the last frame of each group of eight.
        let (mut ends, real_groups) = ([[0.0; 8]; 2], (1 << frames.div_ceil(8)) - 1);
        (0..8).for_each(|group| {
            (ends[0][group], ends[1][group]) = (progress[8 * group], progress[8 * group + 7])
        });
        for (bus, (from, to)) in buses.iter_mut().zip(from.feeds.iter().zip(&to.feeds)) {
            if from.1 == 0.0 && to.1 == 0.0 {
                continue;
            }
            // Whole samples are taken out first: a long delay in an f32 is itself noise.
            let base = (if from.0 < to.0 { from.0 } else { to.0 }) as i32;
            let (start, change) = ((from.0 - f64::from(base)) as f32, (to.0 - from.0) as f32);
            let (age, sums) = (
                frames - 1 + base as usize,
                &mut bus.signal[span.start..span.start + CHUNK_FRAMES],
            );
            let near = self.streams.window::<{ CHUNK_FRAMES + MARGIN }>(age + MARGIN);
            let first = load(simd, &ends[0], 0).mul_add(change, start).max(0.0).floor();
            let last = load(simd, &ends[1], 0).mul_add(change, start).max(0.0).floor();
            let (mut wholes, highest) = (first.min(last), first.max(last));
            // A group in which the delay crosses a whole sample is visited again for each side.
            while let mut groups @ 1.. = wholes.simd_le(highest).to_bitmask() & real_groups {
                let counts = wholes.to_int::<i32x8<S>>();
                while groups != 0 {
                    let index = groups.trailing_zeros() as usize % 8;
                    let (group, whole) = (8 * index, wholes.as_slice()[index]);
                    let part = load(simd, progress, group);
                    let delay = part.mul_add(change, start).max(0.0);
                    let (offset, count) =
                        (delay - (whole + 0.5), counts.as_slice()[index] as usize);
                    let sample = match MARGIN.checked_sub(count) {
                        Some(spare) => near.read(simd, group + spare, offset),
                        None => self.streams.window::<8>(age - group + count).read(simd, 0, offset),
                    };
                    let gain = part.mul_add(to.1 - from.1, from.1) * load(simd, envelope, group);
                    let gain = delay.floor().simd_eq(whole).select(gain, f32x8::splat(simd, 0.0));
                    sample
                        .mul_add(gain, load(simd, sums, group))
                        .store_slice(&mut sums[group..group + 8]);
                    groups &= groups - 1;
                }
                wholes += 1.0;
            }
        }
    }
}

fn pose(target: SourceTarget) -> Pose {
    Pose::new(
        target.position_m.x,
        target.position_m.y,
        target.rolloff_db,
        target.directivity_vector.x,
        target.directivity_vector.y,
    )
}
