//! The speakers, and what follows from where they stand.
//!
//! An [`Array`] takes and gives positions in the hall's coordinates. Within the engine they are
//! measured from the *reference*, the middle of the audience, so that the hall's origin means nothing.

mod reference;
mod ring;
mod rows;
mod sample;
mod shape;
mod speaker;

use crate::db_to_gain;
use crate::geometry::Point;
use ring::Ring;

pub use reference::default_reference_m;
pub(super) use rows::MAX_ROWS;
pub(super) use sample::{Sample, Slice, SpeakersX4};
pub use shape::ArrayShape;
pub use speaker::{MAX_SPEAKERS, Speaker};

/// A speaker's 1/r law stops at this distance, about a driver's radius, so that it stays finite.
pub(super) const MIN_SPEAKER_DISTANCE_M: f64 = 0.05;

/// The same for a subwoofer, in mean radii of the array. One that a layout puts at the reference
/// would otherwise count as far louder there than it is.
const MIN_SUBWOOFER_DISTANCE_RADII: f64 = 0.5;

/// Keeps the array's size above zero when every speaker is at the reference.
const MIN_RADIUS_M: f64 = 0.1;

/// Fewer speakers count as an open array even if they go all round. Empirical: with so few, a
/// source can lie where no speaker is placed to play it.
const MIN_CLOSED_SPEAKERS: usize = 8;

/// A speaker as seen from the reference.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SpeakerGeometry {
    /// The paper's x₀ − x_ref.
    pub position_m: Point,
    /// The paper's n(x₀).
    pub facing: Point,
    pub radius_m: f64,
    /// The unit vector towards it.
    pub bearing: Point,
    /// The pressure at the reference for an output of 1.
    pub attenuation: f64,
    /// The length of array that it stands for; 0 for a subwoofer.
    pub length_m: f64,
    /// That length, faded towards an open end.
    pub weight_m: f64,
    /// Its level trim, as a factor.
    pub trim_gain: f64,
    /// 0, unless it stands in front of other speakers.
    pub row: usize,
    pub is_subwoofer: bool,
}

/// The speakers, their reference, and the speed of sound between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    speakers: Vec<Speaker>,
    reference_m: Point,
    /// One for each speaker.
    pub(super) geometry: Vec<SpeakerGeometry>,
    pub(super) subwoofers: Vec<usize>,
    pub(super) sample: Sample,
    /// For each row, the median distance between neighbours: Δx.
    pub(super) row_spacings_m: Vec<f64>,
    /// Whether the rearmost row leaves a side open.
    pub(super) is_open: bool,
    /// The right and the left end of an array that fills less than half a turn about the reference.
    pub(super) frontal_ends: Option<[usize; 2]>,
    /// The distance of the farthest speaker from the reference.
    pub(super) max_radius_m: f64,
    /// The mean distance of the full-range speakers from the reference: r₀.
    pub(super) mean_radius_m: f64,
    pub(super) speed_m_per_s: f64,
}

impl Array {
    /// An array of `speakers` whose reference is the origin.
    pub fn new(speakers: Vec<Speaker>, speed_m_per_s: f64) -> Self {
        Self::with_reference(speakers, Point::zeros(), speed_m_per_s)
    }

    /// An array of `speakers`, in any order, for an audience around `reference_m`. Neighbours are
    /// found by azimuth within each row, and a gap much wider than the usual spacing is an open end.
    pub fn with_reference(speakers: Vec<Speaker>, reference_m: Point, speed_m_per_s: f64) -> Self {
        let positions_m: Vec<Point> =
            speakers.iter().map(|speaker| speaker.position_m - reference_m).collect();
        let (subwoofers, full_range): (Vec<usize>, Vec<usize>) =
            (0..speakers.len()).partition(|&index| speakers[index].subwoofer);
        let rows = rows::split(&speakers, &full_range);
        let rings: Vec<Ring> = rows.into_iter().map(|row| Ring::new(&positions_m, row)).collect();

        let radius_sum_m: f64 = full_range.iter().map(|&index| positions_m[index].norm()).sum();
        let mean_radius_m = (radius_sum_m / full_range.len() as f64).max(MIN_RADIUS_M);
        let mut geometry: Vec<SpeakerGeometry> = (speakers.iter().zip(&positions_m))
            .map(|(speaker, &position_m)| SpeakerGeometry::new(speaker, position_m, mean_radius_m))
            .collect();
        for (row, ring) in rings.iter().enumerate() {
            for (rank, &index) in ring.order.iter().enumerate() {
                let length_m = speakers[index].length_m.unwrap_or(ring.length_m(rank));
                geometry[index].length_m = length_m;
                geometry[index].weight_m = length_m * ring.taper(rank);
                geometry[index].row = row;
            }
        }
        Self {
            sample: Sample::new(&geometry, &rings),
            row_spacings_m: rings.iter().map(|ring| ring.spacing_m).collect(),
            is_open: rings[0].has_gap() || rings[0].order.len() < MIN_CLOSED_SPEAKERS,
            frontal_ends: Ring::new(&positions_m, full_range).frontal_ends(),
            max_radius_m: positions_m.iter().map(Point::norm).fold(MIN_RADIUS_M, f64::max),
            mean_radius_m,
            geometry,
            subwoofers,
            speakers,
            reference_m,
            speed_m_per_s,
        }
    }

    /// The speakers.
    pub fn speakers(&self) -> &[Speaker] {
        &self.speakers
    }

    /// The middle of the audience, to which levels, directions and the latency refer.
    pub fn reference_m(&self) -> Point {
        self.reference_m
    }

    /// The channels that it needs, skipped ones included.
    pub fn channels(&self) -> usize {
        self.speakers.iter().map(|speaker| speaker.channel + 1).max().unwrap_or(0)
    }

    /// The length of array that a speaker stands for; 0 for a subwoofer.
    pub fn length_m(&self, speaker: usize) -> f64 {
        self.geometry[speaker].length_m
    }

    /// That length, faded towards an open end.
    pub fn weight_m(&self, speaker: usize) -> f64 {
        self.geometry[speaker].weight_m
    }

    /// The distance r from a speaker to a point, and the pressure there for an output of 1: r₀/r,
    /// with r₀ the speakers' mean distance from the reference. Close to the speaker it stops rising.
    pub fn distance_and_attenuation(&self, speaker: &Speaker, point_m: Point) -> (f64, f64) {
        let distance_m = (speaker.position_m - point_m).norm();
        (distance_m, attenuation(speaker, distance_m, self.mean_radius_m))
    }

    /// The speed of sound.
    pub fn speed_m_per_s(&self) -> f64 {
        self.speed_m_per_s
    }

    /// The frequency c/2Δx, below which no direction of wave is aliased.
    pub fn aliasing_hz(&self) -> f64 {
        let widest_spacing_m = self.row_spacings_m.iter().copied().fold(0.0, f64::max);
        0.5 * self.speed_m_per_s / widest_spacing_m
    }
}

impl SpeakerGeometry {
    /// All but what depends on its neighbours.
    fn new(speaker: &Speaker, position_m: Point, mean_radius_m: f64) -> Self {
        let radius_m = position_m.norm();
        Self {
            position_m,
            facing: speaker.facing,
            radius_m,
            bearing: position_m / radius_m.max(MIN_SPEAKER_DISTANCE_M),
            attenuation: attenuation(speaker, radius_m, mean_radius_m),
            length_m: 0.0,
            weight_m: 0.0,
            trim_gain: db_to_gain(speaker.gain_db),
            row: 0,
            is_subwoofer: speaker.subwoofer,
        }
    }
}

fn attenuation(speaker: &Speaker, distance_m: f64, mean_radius_m: f64) -> f64 {
    let min_distance_m = if speaker.subwoofer {
        MIN_SUBWOOFER_DISTANCE_RADII * mean_radius_m
    } else {
        MIN_SPEAKER_DISTANCE_M
    };
    mean_radius_m / distance_m.max(min_distance_m)
}
