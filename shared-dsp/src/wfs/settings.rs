//! What can be set while the engine plays.

use nalgebra::Rotation2;

use super::drive::Wavefront;
use crate::geometry::Point;
use crate::reverb::FdnSettings;

/// The most sources.
pub const MAX_SOURCES: usize = 16;

/// Farther sources are drawn in to this distance from the reference, which sets the length of their delay lines.
pub const MAX_DISTANCE_M: f64 = 150.0;

/// Nearer the reference than this a stereo pair narrows, so that its sides do not swap abruptly as it
/// passes through. Empirical: more would narrow pairs that are merely close.
const PAIR_NARROWING_RADIUS_M: f64 = 0.5;

/// Who wears the headphones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Listener {
    /// Where the head is.
    pub position_m: Point,
    /// Where it looks, counter-clockwise from the front.
    pub facing_degrees: f64,
}

/// How the inputs feed the sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routing {
    /// The mean of inputs 1 and 2 is source 1.
    MonoSum,
    /// Inputs 1 and 2 sit [`Settings::width_m`] apart, centred on source 1.
    StereoPair,
    /// Input n is source n.
    Separate,
}

/// One virtual source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    /// Where it is, before rotation and scale.
    pub position_m: Point,
    /// The shape of its wave.
    pub wavefront: Wavefront,
    /// Its level; minus infinity is silence.
    pub gain_db: f64,
    /// For a point: from 0, the same in all directions, to 1, a cardioid.
    pub directivity: f64,
    /// Where the cardioid points, counter-clockwise from towards the reference.
    pub facing_degrees: f64,
    /// How much of it goes into the room, from 0 to 1.
    pub send: f64,
}

impl Source {
    /// directivity · (cos facing, sin facing). Unlike an angle, it can be smoothed across ±180°.
    pub(super) fn directivity_vector(&self) -> Point {
        if self.directivity == 0.0 {
            return Point::zeros();
        }
        let (sine, cosine) = self.facing_degrees.to_radians().sin_cos();
        self.directivity * Point::new(cosine, sine)
    }
}

/// Everything that can be set while the engine plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// How the inputs feed the sources.
    pub routing: Routing,
    /// How many sources play with [`Routing::Separate`].
    pub count: usize,
    /// The sources.
    pub sources: [Source; MAX_SOURCES],
    /// The distance between the two sides of a [`Routing::StereoPair`].
    pub width_m: f64,
    /// Turns all sources about the reference, counter-clockwise.
    pub rotation_degrees: f64,
    /// Stretches all positions from the reference.
    pub scale: f64,
    /// The fall in level for each doubling of a point source's distance, beyond the array.
    pub rolloff_db: f64,
    /// Delays a point source by its distance, so that its pitch shifts as it moves.
    pub doppler: bool,
    /// `Room`, the reverb's level: from 0 to 1, at which it has the energy of a source on the array.
    pub room: f64,
    /// The built-in room: `Room Size`, `Room Decay` and `Room Damping`.
    pub hall: FdnSettings,
    /// Plays what the listener would hear on the first two outputs, in place of the speakers.
    pub headphones: bool,
    /// Who wears them.
    pub listener: Listener,
}

impl Default for Settings {
    fn default() -> Self {
        let source = Source {
            position_m: Point::new(0.0, 3.0),
            wavefront: Wavefront::Point,
            gain_db: 0.0,
            directivity: 0.0,
            facing_degrees: 0.0,
            send: 1.0,
        };
        Self {
            routing: Routing::MonoSum,
            count: 1,
            sources: [source; MAX_SOURCES],
            width_m: 2.0,
            rotation_degrees: 0.0,
            scale: 1.0,
            rolloff_db: 6.0,
            doppler: true,
            room: 0.0,
            hall: FdnSettings::default(),
            headphones: false,
            listener: Listener::default(),
        }
    }
}

impl Settings {
    /// How many sources play.
    pub fn active_sources(&self) -> usize {
        match self.routing {
            Routing::MonoSum => 1,
            Routing::StereoPair => 2,
            Routing::Separate => self.count.min(MAX_SOURCES),
        }
    }

    /// Source `index` as it plays on an array whose reference is the origin.
    pub fn transformed_source(&self, index: usize) -> Source {
        self.transformed_source_about(index, Point::zeros())
    }

    /// Source `index` as it plays, with pairing, rotation and scale applied about `reference_m`.
    pub fn transformed_source_about(&self, index: usize, reference_m: Point) -> Source {
        let source = self.source_from_reference(index, reference_m, self.rotation());
        Source { position_m: reference_m + source.position_m, ..source }
    }

    /// The source whose settings source `index` plays by: its own, or for a pair the first's.
    pub fn owner_of(&self, index: usize) -> usize {
        if self.is_paired(index) { 0 } else { index }
    }

    fn is_paired(&self, index: usize) -> bool {
        self.routing == Routing::StereoPair && index < 2
    }

    pub(super) fn rotation(&self) -> Rotation2<f64> {
        Rotation2::new(self.rotation_degrees.to_radians())
    }

    /// The same with its position measured from the reference, for a caller that computes
    /// [`Self::rotation`] once for all.
    pub(super) fn source_from_reference(
        &self,
        index: usize,
        reference_m: Point,
        rotation: Rotation2<f64>,
    ) -> Source {
        let is_paired = self.is_paired(index);
        let source = self.sources[self.owner_of(index)];
        let mut position_m = source.position_m - reference_m;
        if is_paired {
            position_m = self.side_of_pair_m(position_m, index);
        }
        let scaled_m = rotation * position_m * self.scale;
        Source { position_m: scaled_m.cap_magnitude(MAX_DISTANCE_M), ..source }
    }

    /// The left (0) or right (1) side of a pair, which lies across the line to the reference.
    fn side_of_pair_m(&self, centre_m: Point, side: usize) -> Point {
        let distance_m = centre_m.norm().max(PAIR_NARROWING_RADIUS_M);
        let rightwards = Point::new(centre_m.y, -centre_m.x) / distance_m;
        centre_m + rightwards * self.width_m * (side as f64 - 0.5)
    }
}
