//! A smooth path through points that the user has placed.
//!
//! It is a cubic spline, whose curvature has no steps that would be heard in the Doppler shift. Each
//! stretch takes a time in proportion to its chord, so the speed is nearly even.

use nalgebra::DMatrix;

use crate::geometry::Point;

/// What a source flies until its path has been drawn.
const DEFAULT_POINTS: [[f64; 2]; 4] = [[0.0, 1.0], [-1.0, -0.4], [0.0, -0.1], [1.0, -0.4]];

/// A shorter chord counts as this long, so that points may coincide.
const MIN_CHORD: f64 = 1e-3;

/// The path, in units of its motion's size.
#[derive(Clone, Debug)]
pub struct DrawnPath {
    points: Vec<Point>,
    open: Spline,
    closed: Spline,
}

impl Default for DrawnPath {
    fn default() -> Self {
        Self::new(&[])
    }
}

impl DrawnPath {
    /// The fewest and the most points of a path.
    pub const POINTS: std::ops::RangeInclusive<usize> = 2..=64;

    /// The path through `points`. With too few it is the default one, and too many are cut off.
    pub fn new(points: &[Point]) -> Self {
        let mut points = points.to_vec();
        points.truncate(*Self::POINTS.end());
        if !Self::POINTS.contains(&points.len()) {
            points = DEFAULT_POINTS.map(Point::from).to_vec();
        }
        Self { open: Spline::new(&points, false), closed: Spline::new(&points, true), points }
    }

    /// Those that it passes through.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// From the first point, at 0, to the last, at 1.
    pub(super) fn open_at(&self, progress: f64) -> Point {
        self.open.at(progress.clamp(0.0, 1.0))
    }

    /// The same on to the first again, over and over.
    pub(super) fn closed_at(&self, progress: f64) -> Point {
        self.closed.at(progress.rem_euclid(1.0))
    }
}

#[derive(Clone, Copy, Debug)]
struct Knot {
    progress: f64,
    point: Point,
    /// The second derivative.
    bend: Point,
}

/// A closed one has its first knot at its end too.
#[derive(Clone, Debug)]
struct Spline(Vec<Knot>);

impl Spline {
    /// The bends M make the slope continuous at each knot, between stretches of the lengths g and h:
    ///
    /// g·M₋ + 2(g + h)·M + h·M₊ = 6·((p₊ − p)/h − (p − p₋)/g)
    ///
    /// An open spline is straight at its ends.
    fn new(points: &[Point], is_closed: bool) -> Self {
        let count = points.len();
        let stretches = if is_closed { count } else { count - 1 };
        let chord = |from: usize| (points[(from + 1) % count] - points[from]).norm().max(MIN_CHORD);
        let total: f64 = (0..stretches).map(chord).sum();

        let mut matrix = DMatrix::identity(count, count);
        let mut turns = DMatrix::zeros(count, 2);
        for knot in if is_closed { 0..count } else { 1..count - 1 } {
            let [before, after] = [knot + count - 1, knot + 1].map(|index| index % count);
            let [g, h] = [before, knot].map(|from| chord(from) / total);
            matrix[(knot, knot)] = 2.0 * (g + h);
            matrix[(knot, before)] += g;
            matrix[(knot, after)] += h;
            let turn = (points[after] - points[knot]) / h - (points[knot] - points[before]) / g;
            turns.set_row(knot, &(6.0 * turn.transpose()));
        }
        let bends = matrix.lu().solve(&turns).expect("its diagonal dominates");

        let mut progress = 0.0;
        let mut knots = Vec::new();
        for index in (0..=stretches).map(|knot| knot % count) {
            knots.push(Knot {
                progress,
                point: points[index],
                bend: Point::new(bends[(index, 0)], bends[(index, 1)]),
            });
            progress += chord(index) / total;
        }
        Self(knots)
    }

    fn at(&self, progress: f64) -> Point {
        let next =
            self.0.partition_point(|knot| knot.progress <= progress).clamp(1, self.0.len() - 1);
        let [from, to] = [self.0[next - 1], self.0[next]];
        let length = to.progress - from.progress;
        let b = (progress - from.progress) / length;
        let a = 1.0 - b;
        let sag = (a * a * a - a) * from.bend + (b * b * b - b) * to.bend;
        a * from.point + b * to.point + sag * (length * length / 6.0)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::geometry::direction;

    #[test]
    fn a_loop_through_points_of_a_circle_is_that_circle_at_an_even_speed() {
        let path = DrawnPath::new(&Vec::from_iter(
            (0..12).map(|point| direction(TAU * f64::from(point) / 12.0)),
        ));
        for progress in (-50..150).map(|step| f64::from(step) / 100.0) {
            assert!((path.closed_at(progress) - direction(TAU * progress)).norm() < 1e-3);
        }
    }

    #[test]
    fn an_open_path_ends_on_its_last_point_even_if_others_coincide() {
        let points = [[0.0, 0.0], [0.0, 0.0], [1.0, 2.0]].map(Point::from);
        for points in [&points[..], &points[1..], &points[..2]] {
            let path = DrawnPath::new(points);
            assert!((path.open_at(1.0) - points[points.len() - 1]).norm() < 1e-9);
            assert!(path.closed_at(0.3).norm() < 3.0);
        }
    }
}
