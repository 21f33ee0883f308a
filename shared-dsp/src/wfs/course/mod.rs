//! The courses that a source can fly by itself.
//!
//! ```text
//! the song's position ─► cycles ─► progress ─► a shape of size 1 ─► its frame ─► + X and Y
//!      lfo/                     loop, bounce, once               size, angle, aspect
//! ```
//!
//! A course is a function of time, so it needs none of the smoothing in `motion/`, which would
//! shrink a fast orbit. Only its frame is smoothed.

mod drawn;
mod flight;

use std::f64::consts::{PI, TAU};

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::geometry::{Point, direction};
pub use drawn::DrawnPath;
pub(super) use flight::{Flight, FlightClock};

/// A spiral turns so many times on its way out.
const SPIRAL_TURNS: f64 = 3.0;

/// Each coordinate of a wander is a sum of sines with these amplitudes, which keep it within its size.
/// The nth makes from n/2 to (n + 1)/2 swings in a period.
const WANDER_AMPLITUDES: [f64; 3] = [0.35, 0.22, 0.137];

/// The shape of a course. It is described here at an angle of 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MotionShape {
    /// None.
    #[default]
    Still,
    /// Counter-clockwise from straight ahead.
    Circle,
    /// From the left to the right.
    Line,
    /// From the middle to the left, and then to the right.
    FigureEight,
    /// Outwards and counter-clockwise.
    Spiral,
    /// A smooth random walk that never repeats.
    Wander,
    /// The source's [`DrawnPath`].
    Drawn,
}

/// What happens at the end of a course.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeat {
    /// It starts again. A line and a spiral jump to their start.
    #[default]
    Loop,
    /// It slows down, and comes back within the same period.
    Bounce,
    /// It slows down, and stays.
    Once,
}

/// How a source moves about its position.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// Its shape.
    pub shape: MotionShape,
    /// How far it reaches: a circle's radius, or half a line.
    pub size_m: f64,
    /// Its depth over its width, from 0 to 1. Below 1 a circle is an ellipse.
    pub aspect: f64,
    /// Turns it counter-clockwise.
    pub angle_degrees: f64,
    /// Its periods in a second.
    pub rate_hz: f64,
    /// How many periods it is ahead.
    pub phase: f64,
    /// Whether it runs backwards.
    pub is_reversed: bool,
    /// What happens at its end.
    pub repeat: Repeat,
    /// Chooses a wander.
    pub seed: u32,
}

impl Default for Motion {
    fn default() -> Self {
        Self {
            shape: MotionShape::Still,
            size_m: 2.0,
            aspect: 1.0,
            angle_degrees: 0.0,
            rate_hz: 0.125,
            phase: 0.0,
            is_reversed: false,
            repeat: Repeat::Loop,
            seed: 0,
        }
    }
}

impl Motion {
    /// How far the source is from its position after so many `cycles`, before rotation and scale.
    pub fn offset_m(&self, cycles: f64, path: &DrawnPath) -> Point {
        let Some(course) = self.course() else { return Point::zeros() };
        let cycles = cycles + self.phase;
        self.frame().place(course.at(cycles, course.lap(cycles), path))
    }

    /// So many `points` along the course, for a picture. A wander's are those around `cycles`.
    pub fn outline_m(&self, cycles: f64, points: u16, path: &DrawnPath) -> Vec<Point> {
        let Some(course) = self.course() else { return Vec::new() };
        let at_point = |point: u16| {
            let progress = f64::from(point) / f64::from(points - 1);
            self.frame().place(match self.shape {
                MotionShape::Wander => course.at(cycles + self.phase + progress - 0.5, 0.0, path),
                _ => course.shape_at(progress, path),
            })
        };
        (0..points).map(at_point).collect()
    }

    /// Where a point of a [`DrawnPath`] lies, as an offset.
    pub fn to_offset_m(&self, point: Point) -> Point {
        self.frame().place(point)
    }

    /// The inverse, unless the course has no size or no depth.
    pub fn to_path_point(&self, offset_m: Point) -> Option<Point> {
        let Frame { ahead_m, aspect, .. } = self.frame();
        let point = Point::new(offset_m.perp(&ahead_m), offset_m.dot(&ahead_m) / aspect)
            / ahead_m.norm_squared();
        point.iter().all(|coordinate| coordinate.is_finite()).then_some(point)
    }

    pub(super) fn course(&self) -> Option<Course> {
        let Self { shape, rate_hz, is_reversed, repeat, seed, .. } = *self;
        (shape != MotionShape::Still).then_some(Course {
            shape,
            rate_hz,
            is_reversed,
            repeat,
            seed,
        })
    }

    pub(super) fn frame(&self) -> Frame {
        let ahead_m = self.size_m * direction(self.angle_degrees.to_radians());
        Frame { ahead_m, aspect: self.aspect, phase: self.phase }
    }
}

/// The part of a [`Motion`] that cannot be smoothed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Course {
    shape: MotionShape,
    pub rate_hz: f64,
    is_reversed: bool,
    repeat: Repeat,
    seed: u32,
}

/// The part that can.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Frame {
    /// Where the shape's point (0, 1) lies, at an aspect of 1.
    pub ahead_m: Point,
    pub aspect: f64,
    pub phase: f64,
}

impl Frame {
    #[inline]
    fn place(&self, point: Point) -> Point {
        let right_m = Point::new(self.ahead_m.y, -self.ahead_m.x);
        point.x * right_m + self.aspect * point.y * self.ahead_m
    }

    /// About how far a source moves if its frame becomes `other`.
    pub fn distance_m(&self, other: &Self) -> f64 {
        let sizes = (self.aspect - other.aspect).abs() + TAU * (self.phase - other.phase).abs();
        (self.ahead_m - other.ahead_m).norm() + sizes * self.ahead_m.norm()
    }
}

impl Course {
    /// Whether it jumps from its end to its start.
    fn has_laps(&self) -> bool {
        self.repeat == Repeat::Loop && matches!(self.shape, MotionShape::Line | MotionShape::Spiral)
    }

    /// How often it has done so after so many `cycles`.
    fn lap(&self, cycles: f64) -> f64 {
        if self.has_laps() { cycles.floor() } else { 0.0 }
    }

    /// The point after so many `cycles`. It runs on past the ends of its `lap`, for a crossfade.
    #[inline]
    fn at(&self, cycles: f64, lap: f64, path: &DrawnPath) -> Point {
        let eased = |half_cycles: f64| 0.5 - 0.5 * (PI * half_cycles).cos();
        let progress = match self.repeat {
            _ if self.shape == MotionShape::Wander => cycles,
            Repeat::Loop => cycles - lap,
            Repeat::Bounce => eased(2.0 * cycles),
            Repeat::Once => eased(cycles.clamp(0.0, 1.0)),
        };
        self.shape_at(if self.is_reversed { 1.0 - progress } else { progress }, path)
    }

    #[inline]
    fn shape_at(&self, progress: f64, path: &DrawnPath) -> Point {
        let radians = TAU * progress;
        match self.shape {
            MotionShape::Still => Point::zeros(),
            MotionShape::Circle => direction(radians),
            MotionShape::Line => Point::new(2.0 * progress - 1.0, 0.0),
            MotionShape::FigureEight => Point::new(-radians.sin(), 0.5 * (2.0 * radians).sin()),
            MotionShape::Spiral => progress * direction(SPIRAL_TURNS * radians),
            MotionShape::Wander => wander(self.seed, radians),
            MotionShape::Drawn if self.repeat == Repeat::Loop => path.closed_at(progress),
            MotionShape::Drawn => path.open_at(progress),
        }
    }
}

fn wander(seed: u32, radians: f64) -> Point {
    let mut random = SplitMix64::seed_from_u64(seed.into());
    let mut fraction = || f64::from(random.next_u32()) / f64::from(u32::MAX);
    let mut point = Point::zeros();
    for (order, amplitude) in (1..).zip(WANDER_AMPLITUDES) {
        for coordinate in point.iter_mut() {
            let swings = 0.5 * (f64::from(order) + fraction());
            *coordinate += amplitude * (swings * radians + TAU * fraction()).sin();
        }
    }
    point
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn offset_m(motion: Motion, cycles: f64) -> [f64; 2] {
        motion.offset_m(cycles, &DrawnPath::default()).map(|m| (1e6 * m).round() / 1e6).into()
    }

    #[test]
    fn the_shapes_start_and_turn_as_described() {
        let circle = Motion { shape: MotionShape::Circle, ..Motion::default() };
        assert_eq!([0.0, 0.25].map(|cycles| offset_m(circle, cycles)), [[0.0, 2.0], [-2.0, 0.0]]);
        assert_eq!(offset_m(Motion { is_reversed: true, ..circle }, 0.25), [2.0, 0.0]);
        assert_eq!(
            offset_m(Motion { aspect: 0.5, angle_degrees: 90.0, ..circle }, 0.0),
            [-1.0, 0.0]
        );
        assert_eq!(offset_m(Motion { phase: 0.5, ..circle }, 0.0), [0.0, -2.0]);

        let line = |repeat, cycles| {
            offset_m(Motion { shape: MotionShape::Line, repeat, ..circle }, cycles)[0]
        };
        let cycles = [0.0, 0.5, 1.25, 7.0];
        assert_eq!(cycles.map(|cycles| line(Repeat::Loop, cycles)), [-2.0, 0.0, -1.0, -2.0]);
        assert_eq!(cycles.map(|cycles| line(Repeat::Bounce, cycles)), [-2.0, 2.0, 0.0, -2.0]);
        assert_eq!(cycles.map(|cycles| line(Repeat::Once, cycles)), [-2.0, 0.0, 2.0, 2.0]);
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn every_shape_stays_within_its_size(
            shape in prop::sample::select(vec![
                MotionShape::Circle, MotionShape::Line, MotionShape::FigureEight, MotionShape::Spiral, MotionShape::Wander,
            ]),
            cycles in -10.0..1000.0,
            seed: u32,
        ) {
            let motion = Motion { shape, seed, ..Motion::default() };
            prop_assert!(motion.offset_m(cycles, &DrawnPath::default()).norm() <= motion.size_m + 1e-9);
        }

        #[test]
        fn a_point_of_a_path_is_found_again_from_its_offset(angle_degrees in -180.0..180.0, aspect in 0.1..1.0) {
            let motion = Motion { angle_degrees, aspect, ..Motion::default() };
            let point = Point::new(0.3, -0.8);
            prop_assert!((motion.to_path_point(motion.to_offset_m(point)).unwrap() - point).norm() < 1e-9);
        }
    }
}
