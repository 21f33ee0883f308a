//! Where a voice's source is at the end of each tick: its smoothed settings, and its course.

use fearless_simd::Simd;

use crate::geometry::Point;
use crate::wfs::course::{DrawnPath, Flight, Frame};
use crate::wfs::delivery::Delivery;
use crate::wfs::drive::VirtualSource;
use crate::wfs::motion::{GAZE_WINDOW_S, POSITION_WINDOW_S, TickClock, Trajectory};
use crate::wfs::settings::MAX_DISTANCE_M;
use crate::wfs::target::SourceTarget;

/// A source at one moment.
#[derive(Clone, Copy)]
pub struct Moment {
    pub source: VirtualSource,
    pub air: f64,
    pub gaze: Point,
}

pub struct Position {
    /// What it was started with, and the latest values of the trajectories.
    smoothed: SourceTarget,
    /// Of the numbers that hosts automate most, and of the rest, which seldom need any work.
    place: Trajectory<5>,
    shaping: Trajectory<6>,
    gaze: Trajectory<2>,
    pub flight: Option<Flight>,
}

fn place_of(target: &SourceTarget) -> [f64; 5] {
    let VirtualSource { position_m, rolloff_db, directivity_vector, .. } = target.source;
    [position_m.x, position_m.y, rolloff_db, directivity_vector.x, directivity_vector.y]
}

fn shaping_of(target: &SourceTarget) -> [f64; 6] {
    let Frame { ahead_m, aspect, phase } = target.frame;
    [target.source.spread, target.air, ahead_m.x, ahead_m.y, aspect, phase]
}

impl Position {
    /// One that awaits [`Self::rest_at`].
    pub fn new(target: SourceTarget) -> Self {
        Self {
            smoothed: target,
            place: Trajectory::new(POSITION_WINDOW_S),
            shaping: Trajectory::new(POSITION_WINDOW_S),
            gaze: Trajectory::new(GAZE_WINDOW_S),
            flight: None,
        }
    }

    pub fn rest_at(&mut self, target: SourceTarget, flight: Option<Flight>) {
        self.smoothed = target;
        self.place.rest_at(place_of(&target));
        self.shaping.rest_at(shaping_of(&target));
        self.gaze.rest_at(target.gaze.into());
        self.flight = flight;
    }

    pub fn move_to(&mut self, target: &SourceTarget, ramp_frames: usize, clock: &TickClock) {
        self.place.move_to(place_of(target), ramp_frames, clock);
        self.shaping.move_to(shaping_of(target), ramp_frames, clock);
        self.gaze.move_to(target.gaze.into(), 0, clock);
    }

    /// It never changes in the life of a voice.
    #[inline(always)]
    pub fn has_doppler(&self) -> bool {
        self.smoothed.doppler
    }

    /// Nor does this.
    #[inline(always)]
    pub fn delivery(&self) -> Option<Delivery> {
        self.smoothed.delivery
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.place.is_moving()
            || self.shaping.is_moving()
            || self.gaze.is_moving()
            || self.flight.is_some()
    }

    /// Moves the settings on by one tick of `clock`.
    #[inline(always)]
    pub fn tick<S: Simd>(&mut self, simd: S, clock: &TickClock) {
        let SourceTarget { source, air, frame, gaze, .. } = &mut self.smoothed;
        if self.gaze.is_moving() {
            *gaze = self.gaze.tick(simd, clock).into();
        }
        if self.place.is_moving() {
            let [x_m, y_m, rolloff_db, directivity_x, directivity_y] = self.place.tick(simd, clock);
            source.position_m = Point::new(x_m, y_m);
            source.rolloff_db = rolloff_db;
            source.directivity_vector = Point::new(directivity_x, directivity_y);
        }
        if self.shaping.is_moving() {
            let [spread, new_air, ahead_x_m, ahead_y_m, aspect, phase] =
                self.shaping.tick(simd, clock);
            source.spread = spread;
            *air = new_air;
            *frame = Frame { ahead_m: Point::new(ahead_x_m, ahead_y_m), aspect, phase };
        }
    }

    /// The source at the end of so many ticks after the present one of `clock`, with its speed.
    #[inline(always)]
    pub fn predict<S: Simd>(
        &self,
        simd: S,
        ticks: usize,
        clock: &TickClock,
        paths: &[DrawnPath],
    ) -> VirtualSource {
        let mut source = self.smoothed.source;
        source.position_m =
            Point::new(self.place.predict(simd, 0, ticks), self.place.predict(simd, 1, ticks));
        if self.place.outlasts(ticks) {
            let duration_s = ticks as f64 * clock.tick_s();
            source.speed_m_per_s =
                (source.position_m - self.smoothed.source.position_m).norm() / duration_s;
        }
        self.flown(source, (clock.frames_left() + ticks * clock.tick_frames()) as f64, paths)
    }

    /// Moves its course on.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        if let Some(flight) = &mut self.flight {
            flight.advance(frames);
        }
    }

    /// The source with the present settings, at its place on its course so many frames from now.
    #[inline(always)]
    pub fn moment(&self, frames_ahead: f64, paths: &[DrawnPath]) -> Moment {
        let SourceTarget { source, air, gaze, .. } = self.smoothed;
        Moment { source: self.flown(source, frames_ahead, paths), air, gaze }
    }

    #[inline(always)]
    fn flown(
        &self,
        mut source: VirtualSource,
        frames_ahead: f64,
        paths: &[DrawnPath],
    ) -> VirtualSource {
        if let Some(flight) = &self.flight {
            let frame = &self.smoothed.frame;
            let offset_m = flight.offset_m(frames_ahead, frame, paths);
            source.position_m = (source.position_m + offset_m).cap_magnitude(MAX_DISTANCE_M);
            source.flight_m_per_s = flight.speed_m_per_s(frame);
        }
        source
    }
}
