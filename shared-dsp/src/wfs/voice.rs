//! A source at one place, on its way to every speaker.
//!
//! The delay that all speakers share is read once, and prefiltered once. Farrow's filters then run
//! once too, so that a speaker's own fractional delay costs only a polynomial, eight frames at a time.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use fearless_simd::{f32x8, prelude::*};

use super::outlet::Tap;
use super::path::{Path, Pose, TICK_S};
use super::source::Place;
use super::{Array, Drive, Point, Wavefront, prefilter};
use crate::control::CHUNK;
use crate::delay::{DelayLine, Farrow, Interpolator, Reader};
use crate::simd::load;

const TAPS: usize = 16;
const POWERS: usize = 6;

/// Within 0.2 % of the ideal delay up to a third of the sample rate.
static FARROW: LazyLock<Farrow> =
    LazyLock::new(|| Farrow::least_squares(TAPS, POWERS - 1, TAU / 3.0));

/// What the voice does at one end of a tick.
#[derive(Clone)]
struct Knot {
    drive: Drive,
    prefilter: prefilter::Coefficients,
    shared_delay: f64,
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
    tick_frames: usize,
    /// The frames left in the tick; 0 at rest.
    left_frames: usize,
    reader: Reader,
    farrow: &'static Farrow,
    prefilter_state: [f32; 8],
    /// The prefilter's last outputs, and room for a chunk more.
    filtered: [f32; TAPS + CHUNK],
    streams: [DelayLine; POWERS],
}

impl Voice {
    /// A voice that awaits [`Self::start`].
    pub fn new(sample_rate_hz: f64, array: &Array, taps: &[Tap]) -> Self {
        let frames_per_m = sample_rate_hz / array.speed_m_per_s;
        // A focus on the array is a radius from the origin and up to two from a speaker.
        let lead_frames = (3.0 * array.reach_m * frames_per_m).ceil() as usize;
        let trim_s = array.speakers().iter().map(|speaker| speaker.delay_s).fold(0.0, f64::max);
        let span_frames =
            2 * (lead_frames + Reader::REACH + TAPS) + (trim_s * sample_rate_hz) as usize;
        let knot = Knot {
            drive: Drive::of_slice(array, taps.iter().map(|tap| tap.speaker).collect()),
            prefilter: [[0.0; 8]; 2],
            shared_delay: 0.0,
        };
        Self {
            sample_rate_hz,
            frames_per_m,
            lead_frames,
            span_frames,
            wavefront: Wavefront::Point,
            doppler: false,
            path: Path::at(Pose::zeros()),
            knots: [knot.clone(), knot],
            tick_frames: (TICK_S * sample_rate_hz).round() as usize,
            left_frames: 0,
            reader: Reader::new(),
            farrow: &FARROW,
            prefilter_state: [0.0; 8],
            filtered: [0.0; TAPS + CHUNK],
            streams: std::array::from_fn(|_| DelayLine::new(span_frames)),
        }
    }

    pub fn latency_frames(&self) -> usize {
        Reader::REACH + TAPS / 2 - 1 + self.lead_frames
    }

    /// More than any speaker's own delay.
    pub fn span_frames(&self) -> usize {
        self.span_frames
    }

    /// Forgets the past, and rests at `place`.
    pub fn start(&mut self, array: &Array, place: Place) {
        (self.wavefront, self.doppler, self.left_frames) = (place.wavefront, place.doppler, 0);
        (self.prefilter_state, self.filtered) = ([0.0; 8], [0.0; TAPS + CHUNK]);
        self.streams.iter_mut().for_each(DelayLine::clear);
        self.path = Path::at(pose(place));
        self.add_knot(array, pose(place));
    }

    pub fn fly_to(&mut self, place: Place) {
        self.path.set(pose(place), self.left_frames as f64 / self.tick_frames as f64);
    }

    fn add_knot(&mut self, array: &Array, pose: Pose) {
        self.knots.swap(0, 1);
        let knot = &mut self.knots[1];
        knot.drive.aim(array, self.wavefront, pose.xy(), pose.z);
        let beam = Point::new(pose.w, pose.a);
        if self.wavefront == Wavefront::Point && beam != Point::zeros() {
            knot.drive.direct(array, pose.xy(), beam);
        }
        knot.prefilter = prefilter::design(knot.drive.prefilter_hz, self.sample_rate_hz);
        let travels = self.doppler && self.wavefront == Wavefront::Point;
        knot.shared_delay =
            Reader::REACH as f64 + if travels { pose.xy().norm() * self.frames_per_m } else { 0.0 };
    }

    /// Plays the recent past of `line`, up to `age` frames ago, as if the voice had always been here.
    #[inline(always)]
    pub fn catch_up<S: Simd>(&mut self, simd: S, line: &DelayLine, age: usize) {
        for chunk in (0..self.span_frames().div_ceil(CHUNK)).rev() {
            self.fill_streams(simd, line, age + chunk * CHUNK, &[0.0; CHUNK]);
        }
    }

    /// Adds one frame to `taps`, from `offset` on, for each gain of `envelope`. The last of them
    /// lies the given age before the newest sample of `line`; with no line the voice only moves.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        line: Option<(&DelayLine, usize)>,
        envelope: &[f32],
        taps: &mut [Tap],
        offset: usize,
    ) {
        let mut done = 0;
        while done < envelope.len() {
            if self.left_frames == 0 && self.path.is_moving() {
                let pose = self.path.tick();
                self.add_knot(array, pose);
                self.left_frames = self.tick_frames;
            }
            let frames = (envelope.len() - done).min(if self.left_frames > 0 {
                self.left_frames
            } else {
                CHUNK
            });
            if let Some((line, age)) = line {
                let (first, per_frame) =
                    (self.tick_frames - self.left_frames + 1, 1.0 / self.tick_frames as f32);
                let progress: [f32; CHUNK] =
                    std::array::from_fn(|n| ((first + n) as i32 as f32 * per_frame).min(1.0));
                let mut gains = [0.0; CHUNK];
                gains[..frames].copy_from_slice(&envelope[done..done + frames]);
                self.fill_streams(
                    simd,
                    line,
                    age + envelope.len() - done - frames,
                    &progress[..frames],
                );
                self.feed_speakers(
                    simd,
                    &progress,
                    &gains,
                    taps,
                    offset + done..offset + done + frames,
                );
            }
            self.left_frames = self.left_frames.saturating_sub(frames);
            done += frames;
        }
    }

    /// The knots at the start and the end of the tick.
    #[inline(always)]
    fn ends(knots: &[Knot; 2], left_frames: usize) -> [&Knot; 2] {
        [&knots[usize::from(left_frames == 0)], &knots[1]]
    }

    #[inline(always)]
    fn fill_streams<S: Simd>(&mut self, simd: S, line: &DelayLine, age: usize, progress: &[f32]) {
        let (frames, [from, to]) = (progress.len(), Self::ends(&self.knots, self.left_frames));
        let fresh = &mut self.filtered[TAPS..];
        fresh.fill(0.0);
        if from.shared_delay == to.shared_delay {
            self.reader.add_fixed(
                line,
                age,
                to.shared_delay,
                frames,
                &mut fresh[..frames.next_multiple_of(8)],
            );
        } else {
            let mut delays = [0.0; CHUNK];
            delays.iter_mut().zip(progress).for_each(|(delay, &part)| {
                *delay = from.shared_delay + f64::from(part) * (to.shared_delay - from.shared_delay)
            });
            self.reader.add(
                Interpolator::LeastSquares,
                line,
                age,
                &delays[..frames],
                &mut fresh[..frames],
            );
        }
        prefilter::run(
            simd,
            &mut self.prefilter_state,
            [&from.prefilter, &to.prefilter],
            progress,
            fresh,
        );

        let mut outputs = [[0.0; CHUNK]; POWERS];
        let filters: [&[f32]; POWERS] =
            std::array::from_fn(|power| &self.farrow.filters()[power][..TAPS]);
        for start in (0..frames).step_by(8) {
            let (window, mut sums) =
                (&self.filtered[start + 1..start + TAPS + 8], [f32x8::splat(simd, 0.0); POWERS]);
            for tap in 0..TAPS {
                for (sum, filter) in sums.iter_mut().zip(filters) {
                    *sum = load(simd, window, tap).mul_add(filter[tap], *sum);
                }
            }
            for (sum, output) in sums.iter().zip(&mut outputs) {
                sum.store_slice(&mut output[start..start + 8]);
            }
        }
        self.streams
            .iter_mut()
            .zip(&outputs)
            .for_each(|(stream, output)| stream.write(&output[..frames]));
        self.filtered.copy_within(frames..frames + TAPS, 0);
    }

    #[inline(always)]
    fn feed_speakers<S: Simd>(
        &self,
        simd: S,
        progress: &[f32; CHUNK],
        envelope: &[f32; CHUNK],
        taps: &mut [Tap],
        span: std::ops::Range<usize>,
    ) {
        let (frames, [from, to]) = (span.len(), Self::ends(&self.knots, self.left_frames));
        for tap in taps {
            let [from, to] = [from, to].map(|knot| knot.drive.feeds[tap.speaker]);
            if from.gain == 0.0 && to.gain == 0.0 {
                continue;
            }
            let [first, last] = [from, to].map(|end| {
                (self.lead_frames as f64 + tap.delay_samples + end.lag_m * self.frames_per_m)
                    .max(0.0)
            });
            // Whole samples are taken out first: a long delay in an f32 is itself noise.
            let base = first.min(last) as usize;
            let (start, change) = ((first - base as f64) as f32, (last - first) as f32);
            let mut output = [0.0; CHUNK];
            for group in (0..frames).step_by(8) {
                let part = load(simd, progress, group);
                let delay = part.mul_add(change, start).max(0.0);
                let (a, b) = (delay.as_slice()[0] as usize, delay.as_slice()[7] as usize);
                let mut sample = f32x8::splat(simd, 0.0);
                // Nearly always one pass: a second only where the delay crosses a whole sample.
                for whole in a.min(b)..a.max(b) + 1 {
                    let (age, fraction) = (frames - 1 - group + base + whole, delay - whole as f32);
                    let mut sum = f32x8::splat(simd, 0.0);
                    for stream in self.streams.iter().rev() {
                        sum = sum.mul_add(fraction, f32x8::from_slice(simd, stream.window(age, 8)));
                    }
                    sample = fraction.simd_ge(0.0).select(sum, sample);
                }
                let gain = part.mul_add(
                    (tap.gain * (to.gain - from.gain)) as f32,
                    (tap.gain * from.gain) as f32,
                ) * load(simd, envelope, group);
                (sample * gain).store_slice(&mut output[group..group + 8]);
            }
            tap.signal[span.clone()]
                .iter_mut()
                .zip(output)
                .for_each(|(sum, sample)| *sum += sample);
        }
    }
}

fn pose(place: Place) -> Pose {
    Pose::new(place.position_m.x, place.position_m.y, place.rolloff_db, place.beam.x, place.beam.y)
}
