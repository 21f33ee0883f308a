//! One instance's sources, as they are on the map in this frame.

use tierce_dsp::wfs::{DrawnPath, Motion, MotionShape, Point, Routing, Settings, Source, Staging};
use tierce_plugin::SongTime;

use crate::anchors::Anchors;
use crate::params::Params;

/// Enough for a spiral's three turns to look round.
const OUTLINE_POINTS: u16 = 160;

pub struct Stage<'a> {
    pub params: &'a Params,
    pub settings: Settings,
    pub staging: Staging,
    pub paths: Vec<DrawnPath>,
    pub reference_m: Point,
}

impl<'a> Stage<'a> {
    pub fn new(params: &'a Params, anchors: Anchors) -> Self {
        let mut staging = Staging::default();
        params.write_staging(SongTime::default(), &mut staging);
        Self {
            params,
            settings: params.settings_with(anchors),
            staging,
            paths: params.paths.all(),
            reference_m: anchors.reference_m,
        }
    }

    pub fn motion(&self, index: usize) -> &Motion {
        &self.staging.motions[self.settings.owner_of(index)]
    }

    pub fn moves(&self, index: usize) -> bool {
        self.motion(index).shape != MotionShape::Still
    }

    pub fn has_motion(&self) -> bool {
        (0..self.settings.active_sources()).any(|index| self.moves(index))
    }

    /// Whether the track lacks the input that a source plays.
    pub fn lacks_input(&self, index: usize) -> bool {
        self.settings.routing == Routing::Separate && index >= self.params.meters.inputs()
    }

    /// A source that plays, where it is now.
    pub fn source(&self, index: usize) -> Source {
        let source = self.settings.transformed_source_about(index, self.reference_m);
        Source { position_m: source.position_m + self.offset_m(index), ..source }
    }

    /// Where X and Y put the source whose parameters have this `index`; for a pair, its middle.
    pub fn anchor_m(&self, index: usize) -> Point {
        let unpaired = Settings { routing: Routing::Separate, ..self.settings };
        unpaired.transformed_source_about(index, self.reference_m).position_m
    }

    /// How far its motion has taken it from there.
    pub fn offset_m(&self, index: usize) -> Point {
        let path = &self.paths[self.settings.owner_of(index)];
        self.transformed_m(
            self.motion(index).offset_m(self.params.meters.motion_cycles(index), path),
        )
    }

    /// Its course; nothing if it is still.
    pub fn outline_m(&self, index: usize) -> Vec<Point> {
        let cycles = self.params.meters.motion_cycles(index);
        let offsets_m = self.motion(index).outline_m(cycles, OUTLINE_POINTS, &self.paths[index]);
        let anchor_m = self.anchor_m(index);
        offsets_m.into_iter().map(|offset_m| anchor_m + self.transformed_m(offset_m)).collect()
    }

    /// The points of its drawn path, if it flies that.
    pub fn path_points_m(&self, index: usize) -> Vec<Point> {
        let motion = self.motion(index);
        let points =
            if motion.shape == MotionShape::Drawn { self.paths[index].points() } else { &[] };
        let placed =
            |&point: &Point| self.anchor_m(index) + self.transformed_m(motion.to_offset_m(point));
        points.iter().map(placed).collect()
    }

    /// The point of its path that would lie at `position_m`.
    pub fn path_point_at(&self, index: usize, position_m: Point) -> Option<Point> {
        self.motion(index).to_path_point(self.untransformed_m(position_m - self.anchor_m(index)))
    }

    /// The X and Y that put an anchor at `position_m`.
    pub fn coordinates_at(&self, position_m: Point) -> Point {
        self.reference_m + self.untransformed_m(position_m - self.reference_m)
    }

    /// With `Rotation` and `Scale`.
    fn transformed_m(&self, offset_m: Point) -> Point {
        turned(offset_m, self.settings.rotation_degrees) * self.settings.scale
    }

    fn untransformed_m(&self, offset_m: Point) -> Point {
        turned(offset_m, -self.settings.rotation_degrees) / self.settings.scale
    }
}

/// Counter-clockwise.
fn turned(point: Point, degrees: f64) -> Point {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    Point::new(cosine * point.x - sine * point.y, sine * point.x + cosine * point.y)
}
