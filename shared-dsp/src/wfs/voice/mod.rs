//! A source at one place, on its way to every speaker.
//!
//! ```text
//! the source's ─► the delay that all ─► air ─► prefilter ─► Farrow ─► each speaker's own ─► buses
//! delay line      speakers share                            branches   delay and gain
//!                 (Doppler)                 prefilter.rs   farrow_line.rs   mixer.rs
//! ```
//!
//! Delays, gains and the prefilter are computed at the ends of each tick (`control_point.rs`), and
//! interpolated between. The level and the prefilter's corners are solved less often (`anchors.rs`).
//! For a delivery, `direct.rs` takes the place of all that follows the air.

mod anchors;
mod control_point;
mod direct;
mod farrow_line;
mod mixer;
mod position;
mod prefilter;
mod tables;

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::air::AirFilter;
use super::array::Array;
use super::bus::{PaddedChunk, SpeakerBus};
use super::course::Flight;
use super::delivery::DeliveryStage;
use super::drive::Timing;
use super::motion::TickClock;
use super::target::SourceTarget;
use crate::control::CHUNK_FRAMES;
use crate::delay::{BranchCache, DelayLine, FractionalReader};
use crate::geometry::Point;
use crate::simd::{Aligned, load};
use anchors::{Anchors, SPAN_TICKS};
use control_point::{ControlPoint, Designer};
use farrow_line::{FarrowDelayLine, TAPS};
use position::Position;
pub use tables::Tables;

/// The time in which the lowest prefilter falls by 120 dB.
const PREFILTER_TAIL_S: f64 = 0.1;

/// A focus on the array is one radius from the reference and up to two from a speaker, so a speaker
/// may have to start this many radii before the wave passes the reference.
const MAX_LEAD_RADII: f64 = 3.0;

/// A speaker's lag is at most its radius, and the floor of a source that is close to the array.
const MAX_LAG_RADII: f64 = 1.3;

/// How long a new voice's prefilter runs before any of its output is used. What is left of its
/// start after that is smooth, and passes under the crossfade.
const WARM_UP_S: f64 = 0.01;

/// A chunk lies in two blocks, and the other ear's may lie in two more.
const CACHED_BLOCKS: usize = 4;

/// The progress of a voice that is at rest.
const AT_REST: [f32; CHUNK_FRAMES] = [0.0; CHUNK_FRAMES];

/// The part of a chunk that a voice plays.
pub struct Piece<'a> {
    /// With none, the voice only moves.
    pub input: Option<Input<'a>>,
    /// The gain in each frame of the chunk.
    pub envelope: &'a PaddedChunk,
    pub span: Range<usize>,
}

/// The source's past, up to some frame.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub line: &'a DelayLine,
    /// How many newer frames the line has.
    pub age_frames: usize,
}

impl Input<'_> {
    fn earlier_by(self, frames: usize) -> Self {
        Self { age_frames: self.age_frames + frames, ..self }
    }
}

pub struct Voice {
    designer: Designer,
    tail_frames: usize,
    history_frames: usize,
    tables: Arc<Tables>,
    clock: TickClock,
    position: Position,
    /// Whether it has played since it was started.
    has_played: bool,
    /// The previous and the latest.
    control_points: [ControlPoint; 2],
    anchors: Anchors,
    reader: BranchCache<CACHED_BLOCKS>,
    /// The second is for a delivery's second path.
    air: [AirFilter; 2],
    prefilter_state: prefilter::State,
    branches: FarrowDelayLine,
    /// Whether it has had no input since it was cleared.
    is_clear: bool,
}

impl Voice {
    /// A silent voice that awaits [`Self::start`].
    pub fn new(sample_rate_hz: f64, array: &Array, timing: Timing, tables: &Arc<Tables>) -> Self {
        let radius_frames = array.max_radius_m * (sample_rate_hz / array.speed_m_per_s);
        let max_lead_frames = (MAX_LEAD_RADII * radius_frames).ceil() as usize;
        let trim_s = array.speakers().iter().map(|speaker| speaker.delay_s).fold(0.0, f64::max);
        let trim_frames = (trim_s * sample_rate_hz) as usize;
        let interpolator_frames = FractionalReader::LOOKAHEAD_SAMPLES + TAPS;
        let span_frames = 2 * (max_lead_frames + interpolator_frames) + trim_frames;
        let needed_frames = max_lead_frames
            + (MAX_LAG_RADII * radius_frames + WARM_UP_S * sample_rate_hz) as usize
            + interpolator_frames
            + trim_frames;
        let lead_frames = if timing == Timing::Aligned { max_lead_frames } else { 0 };
        let position = Position::new(SourceTarget::plane_wave(Point::y()));
        let moment = position.moment(0.0, &tables.paths);
        Self {
            designer: Designer::new(sample_rate_hz, array, timing, lead_frames),
            tail_frames: (PREFILTER_TAIL_S * sample_rate_hz) as usize + span_frames,
            history_frames: needed_frames.min(span_frames).next_multiple_of(CHUNK_FRAMES),
            tables: tables.clone(),
            clock: TickClock::new(sample_rate_hz),
            position,
            has_played: false,
            control_points: std::array::from_fn(|_| ControlPoint::new(array, &tables.air, moment)),
            anchors: Anchors::at_rest(moment.source),
            reader: BranchCache::new(),
            air: std::array::from_fn(|_| AirFilter::new(&tables.air)),
            prefilter_state: prefilter::State::default(),
            branches: FarrowDelayLine::new(span_frames),
            is_clear: true,
        }
    }

    pub fn latency_frames(&self) -> usize {
        FractionalReader::LOOKAHEAD_SAMPLES + TAPS / 2 - 1 + self.designer.lead_frames()
    }

    /// How long its prefilter and the speakers' own delays last.
    pub fn tail_frames(&self) -> usize {
        self.tail_frames
    }

    /// How much of the past it must be given by [`Self::catch_up`] before it can be heard.
    pub fn history_frames(&self) -> usize {
        if self.position.delivery().is_some() { 0 } else { self.history_frames }
    }

    /// Forgets the past.
    pub fn clear(&mut self) {
        self.branches.clear();
        self.is_clear = true;
    }

    /// Rests at `target`, or flies about it. It must then be cleared, or catch up.
    pub fn start(&mut self, target: SourceTarget, flight: Option<Flight>) {
        self.air.iter_mut().for_each(AirFilter::clear);
        self.prefilter_state = prefilter::State::default();
        self.clock.stop();
        self.clock.set_halved(flight.is_some_and(|flight| flight.is_fast()));
        self.position.rest_at(target, flight);
        self.has_played = false;
        self.push_control_point(0.0);
        self.anchors = Anchors::at_rest(target.source);
        self.reader.clear();
    }

    pub fn move_to(&mut self, target: &SourceTarget, ramp_frames: usize) {
        self.position.move_to(target, ramp_frames, &self.clock);
    }

    /// Lets `frames` pass while it catches up.
    #[inline(always)]
    pub fn wait(&mut self, frames: usize) {
        self.position.advance(frames);
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.clock.is_running() || self.needs_tick()
    }

    #[inline(always)]
    fn needs_tick(&self) -> bool {
        self.position.is_moving() || !self.anchors.has_ended_span()
    }

    #[inline(always)]
    pub fn is_clear(&self) -> bool {
        self.is_clear
    }

    /// Makes the source so many frames from now the latest control point.
    fn push_control_point(&mut self, frames_ahead: f64) {
        self.control_points.swap(0, 1);
        let [_, latest] = &mut self.control_points;
        latest.move_to(self.position.moment(frames_ahead, &self.tables.paths));
    }

    #[simd]
    #[inline(never)]
    fn start_tick<S: Simd>(&mut self, simd: S) {
        let is_first = !std::mem::replace(&mut self.has_played, true);
        match self.position.flight.filter(|_| is_first) {
            Some(flight) => self.join_song(&flight),
            None => self.clock.start_tick(),
        }
        self.position.tick(simd, &self.clock);
        self.push_control_point(self.clock.frames_left() as f64);
        if self.anchors.has_ended_span() {
            let end = self.position.predict(simd, SPAN_TICKS - 1, &self.clock, &self.tables.paths);
            self.anchors.start_span(end);
        }
        let [_, latest] = &mut self.control_points;
        latest.moment.source.speed_m_per_s = self.anchors.start_tick();
    }

    /// A voice that flies takes up the song's tick and span where those are.
    fn join_song(&mut self, flight: &Flight) {
        let tick_frames = self.clock.tick_frames();
        let passed_frames = flight.frames_into_tick(tick_frames);
        self.push_control_point(-(passed_frames as f64));
        self.clock.join_tick(passed_frames);

        let span_frames = SPAN_TICKS * tick_frames;
        let frames_into_span = flight.frames_into_tick(span_frames);
        let sources = [-1.0, 0.0, 1.0].map(|spans| {
            let frames_ahead = spans * span_frames as f64 - frames_into_span as f64;
            self.position.moment(frames_ahead, &self.tables.paths).source
        });
        self.anchors = Anchors::within_span(sources, frames_into_span / tick_frames);
    }

    /// Designs the control points that are in use. That waits until they are heard, so a silent
    /// source moves for nothing.
    #[inline(always)]
    fn complete_control_points<S: Simd>(&mut self, simd: S, array: &Array, buses: &[SpeakerBus]) {
        let is_moving = self.clock.is_running();
        let points_in_use = if is_moving { 2 } else { 1 };
        for (ticks_ago, point) in
            self.control_points.iter_mut().rev().enumerate().take(points_in_use)
        {
            if point.designed_taps >= buses.len() {
                continue;
            }
            let mut balance = None;
            if is_moving && point.moment.source.spread == 0.0 {
                balance = self.designer.balance(&mut self.anchors, array, ticks_ago);
            }
            self.designer.complete_travel(point, &self.tables.air, self.position.has_doppler());
            self.designer.complete(simd, point, array, buses, balance);
        }
    }

    /// Takes in the last `frames` of `input` unheard, which end `behind_frames` ago. It is as if its
    /// settings had always been what they are.
    #[simd]
    #[inline(never)]
    pub fn catch_up<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        buses: &[SpeakerBus],
        input: Input,
        [mut frames, behind_frames]: [usize; 2],
    ) {
        self.complete_control_points(simd, array, buses);
        while frames > 0 {
            let chunk_frames = frames.min(CHUNK_FRAMES);
            let ramp: [f32; CHUNK_FRAMES] =
                std::array::from_fn(|n| (n + 1) as f32 / chunk_frames as f32);
            let delays = [frames, frames - chunk_frames].map(|frames| {
                let moment =
                    self.position.moment(-((frames + behind_frames) as f64), &self.tables.paths);
                self.designer.shared_delay_frames(&moment.source, self.position.has_doppler())
            });
            frames -= chunk_frames;
            let progress = &ramp[..chunk_frames];
            let mut signal =
                self.read_through_air(simd, input.earlier_by(frames), delays, progress);
            self.write_branches(simd, &mut signal, progress);
        }
    }

    /// Adds `piece` to `buses` or the `stage`, and to any `send` as it will pass the reference, but with no rolloff.
    #[simd]
    #[inline(never)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        Piece { input, envelope, span }: Piece,
        buses: &mut [SpeakerBus],
        stage: &mut DeliveryStage,
        mut send: Option<&mut PaddedChunk>,
    ) {
        let mut start = span.start;
        // Each pass ends with the piece or with a tick.
        while start < span.end {
            if !self.clock.is_running() && self.needs_tick() {
                self.start_tick(simd);
            }
            let frames = self.clock.limit(span.end - start);
            let end = start + frames;
            if let (Some(input), Some(delivery)) = (input, self.position.delivery()) {
                let input = input.earlier_by(span.end - end);
                let span = direct::Span { input, first_frame: start, gains: &envelope[start..end] };
                let signal = self.deliver(simd, delivery, stage, span);
                if let Some(send) = &mut send {
                    for (sum, sample) in send[start..end].iter_mut().zip(signal) {
                        *sum += sample;
                    }
                }
            } else if let Some(input) = input {
                self.complete_control_points(simd, array, buses);
                let progress = self.clock.progress();
                let gains = zero_padded(simd, &envelope[start..start + CHUNK_FRAMES], frames);
                let input = input.earlier_by(span.end - end);
                let delays =
                    self.clock.ends(&self.control_points).map(|point| point.shared_delay_frames);
                let mut signal = self.read_through_air(simd, input, delays, &progress[..frames]);
                if let Some(send) = &mut send {
                    let sums = &mut send[start..start + CHUNK_FRAMES];
                    for frame in 0..CHUNK_FRAMES {
                        sums[frame] += gains[frame] * signal[frame];
                    }
                }
                self.write_branches(simd, &mut signal, &progress[..frames]);
                let output = mixer::Output { buses, gains: &gains, span: start..end };
                let [from, to] = &mut self.control_points;
                if self.clock.is_running() {
                    let taps = [&from.taps[..], &to.taps[..]];
                    mixer::add_moving(simd, &self.branches, taps, &progress, output);
                } else {
                    mixer::add_fixed(simd, &self.branches, to.sounding_taps(), output);
                }
            }
            self.clock.advance(frames);
            self.position.advance(frames);
            start = end;
        }
    }

    /// For a voice at rest: adds to `buses` some `frames` of a signal that is as late as a `send`.
    #[inline(always)]
    pub fn play<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        signal: &mut [f32; CHUNK_FRAMES],
        frames: usize,
        buses: &mut [SpeakerBus],
    ) {
        self.complete_control_points(simd, array, buses);
        self.write_branches(simd, signal, &AT_REST[..frames]);
        let gains = zero_padded(simd, &[1.0; CHUNK_FRAMES], frames);
        let [_, latest] = &mut self.control_points;
        let output = mixer::Output { buses, gains: &gains, span: 0..frames };
        mixer::add_fixed(simd, &self.branches, latest.sounding_taps(), output);
    }

    /// One frame for each element of `progress`, while the shared delay goes from one value to the other.
    #[inline(always)]
    fn read_through_air<S: Simd>(
        &mut self,
        simd: S,
        input: Input,
        delays_frames: [f64; 2],
        progress: &[f32],
    ) -> Aligned<[f32; CHUNK_FRAMES]> {
        let mut signal = Aligned([0.0; CHUNK_FRAMES]);
        self.reader.read_ramp(
            simd,
            input.line,
            input.age_frames,
            delays_frames,
            progress,
            &mut signal,
        );
        let air_taps = self.clock.ends(&self.control_points).map(|point| &point.air_taps[..]);
        self.air[0].run(simd, air_taps, progress, &mut signal);
        signal
    }

    /// Prefilters one frame of `signal` for each element of `progress`, and appends them.
    #[inline(always)]
    fn write_branches<S: Simd>(
        &mut self,
        simd: S,
        signal: &mut [f32; CHUNK_FRAMES],
        progress: &[f32],
    ) {
        let [from, to] = self.clock.ends(&self.control_points);
        let coefficients = [&from.prefilter, &to.prefilter];
        prefilter::run(simd, &mut self.prefilter_state, coefficients, progress, signal);
        self.branches.write(simd, signal, progress.len());
        self.is_clear = false;
    }
}

/// The first `frames` of a chunk of `gains`, and then zeros, so that whole vectors can be added.
#[inline(always)]
fn zero_padded<S: Simd>(simd: S, gains: &[f32], frames: usize) -> Aligned<[f32; CHUNK_FRAMES]> {
    let lanes = f32x8::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
    let mut padded = Aligned([0.0; CHUNK_FRAMES]);
    for first in (0..frames).step_by(8) {
        let is_within = lanes.simd_lt((frames - first) as i32 as f32);
        let group = is_within.select(load(simd, gains, first), f32x8::splat(simd, 0.0));
        group.store_slice(&mut padded[first..first + 8]);
    }
    padded
}
