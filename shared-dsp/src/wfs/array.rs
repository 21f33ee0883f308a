//! The speakers, and what follows from where they stand.

use super::ring::Ring;
use super::speaker::Speaker;
use crate::geometry::Point;
use crate::math::smooth_step;

/// A speaker's 1/r law stops at this distance, about a driver's radius, so that it stays finite.
pub(super) const MIN_SPEAKER_DISTANCE_M: f64 = 0.05;

/// The same for a subwoofer, in mean radii of the array. One that a layout puts at the origin
/// would otherwise count as far louder there than it is.
const MIN_SUBWOOFER_DISTANCE_RADII: f64 = 0.5;

/// Keeps the array's size above zero when every speaker is at the origin.
const MIN_RADIUS_M: f64 = 0.1;

/// Fewer speakers count as an open array even if they go all round. Empirical: with so few, a
/// source can lie where no speaker is placed to play it.
const MIN_CLOSED_SPEAKERS: usize = 8;

/// A sum over more speakers than this is subsampled, in at most [`MAX_RUNS`] runs of neighbours.
/// Both trade the cost of a moving source against the accuracy of its level, which a test holds
/// to 1 dB.
const MAX_SPEAKERS_SUMMED_IN_FULL: usize = 96;
const MAX_RUNS: usize = 64;

/// Within so many run lengths of a source every speaker is summed; from twice as far, one a run.
const DENSE_RUNS: f64 = 1.5;

/// A run whose middle is so many run lengths from a source has no speaker within twice
/// [`DENSE_RUNS`].
const SEARCHED_RUNS: f64 = 4.0;

/// A speaker as seen from the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SpeakerGeometry {
    pub radius_m: f64,
    /// The pressure at the origin for an output of 1.
    pub attenuation: f64,
    /// The unit vector towards it.
    pub bearing: Point,
}

/// Up to four speakers, one to a SIMD lane. An empty lane has a `count` and a weight of 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct SpeakersX4 {
    /// How many lanes are in use.
    pub filled: usize,
    /// Their indices in the array.
    pub speakers: [usize; 4],
    /// How many speakers each stands for.
    pub count: [f64; 4],
    pub x: [f64; 4],
    pub y: [f64; 4],
    pub facing_x: [f64; 4],
    pub facing_y: [f64; 4],
    pub radius_m: [f64; 4],
    pub bearing_x: [f64; 4],
    pub bearing_y: [f64; 4],
    pub weight_m: [f64; 4],
}

/// The speakers, and the speed of sound between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    speakers: Vec<Speaker>,
    /// These three have an entry for each speaker.
    lengths_m: Vec<f64>,
    tapers: Vec<f64>,
    pub(super) geometry: Vec<SpeakerGeometry>,
    /// The indices of the full-range speakers, in order of azimuth.
    full_range: Vec<usize>,
    pub(super) subwoofers: Vec<usize>,
    /// What [`Self::subsample`] gives for a source that is far from every speaker.
    coarse_subsample: Vec<SpeakersX4>,
    /// Whether it leaves a side open.
    pub(super) is_open: bool,
    /// The distance of the farthest speaker from the origin.
    pub(super) max_radius_m: f64,
    /// The mean distance of the full-range speakers from the origin: r₀.
    pub(super) mean_radius_m: f64,
    /// The median distance between neighbours: Δx.
    pub(super) spacing_m: f64,
    pub(super) speed_m_per_s: f64,
}

impl Array {
    /// An array of `speakers`, in any order. Its neighbours are found by azimuth, and a gap much
    /// wider than the usual spacing is an open end.
    pub fn new(speakers: Vec<Speaker>, speed_m_per_s: f64) -> Self {
        let ring = Ring::new(&speakers);
        let mut lengths_m = vec![0.0; speakers.len()];
        let mut tapers = vec![1.0; speakers.len()];
        for (rank, &index) in ring.order.iter().enumerate() {
            lengths_m[index] = speakers[index].length_m.unwrap_or(ring.length_m(rank));
            tapers[index] = ring.taper(rank);
        }
        let radii_m: Vec<f64> = speakers.iter().map(|speaker| speaker.position_m.norm()).collect();
        let radius_sum_m: f64 = ring.order.iter().map(|&index| radii_m[index]).sum();
        let mut array = Self {
            geometry: Vec::new(),
            coarse_subsample: Vec::new(),
            is_open: ring.has_gap() || ring.order.len() < MIN_CLOSED_SPEAKERS,
            max_radius_m: radii_m.iter().copied().fold(MIN_RADIUS_M, f64::max),
            mean_radius_m: (radius_sum_m / ring.order.len() as f64).max(MIN_RADIUS_M),
            subwoofers: (0..speakers.len()).filter(|&index| speakers[index].subwoofer).collect(),
            spacing_m: ring.spacing_m,
            full_range: ring.order,
            speakers,
            lengths_m,
            tapers,
            speed_m_per_s,
        };
        array.geometry = array.speakers.iter().map(|speaker| array.geometry_of(speaker)).collect();
        array.coarse_subsample = array.middle_of_each_run();
        array
    }

    /// The speakers.
    pub fn speakers(&self) -> &[Speaker] {
        &self.speakers
    }

    /// The channels that it needs, skipped ones included.
    pub fn channels(&self) -> usize {
        self.speakers.iter().map(|speaker| speaker.channel + 1).max().unwrap_or(0)
    }

    /// The length of array that a speaker stands for; 0 for a subwoofer.
    pub fn length_m(&self, speaker: usize) -> f64 {
        self.lengths_m[speaker]
    }

    /// That length, faded towards an open end.
    pub fn weight_m(&self, speaker: usize) -> f64 {
        self.lengths_m[speaker] * self.tapers[speaker]
    }

    /// The distance r from a speaker to a point, and the pressure there for an output of 1: r₀/r,
    /// with r₀ the speakers' mean distance from the origin. Close to the speaker it stops rising.
    pub fn distance_and_attenuation(&self, speaker: &Speaker, point_m: Point) -> (f64, f64) {
        let distance_m = (speaker.position_m - point_m).norm();
        let min_distance_m = if speaker.subwoofer {
            MIN_SUBWOOFER_DISTANCE_RADII * self.mean_radius_m
        } else {
            MIN_SPEAKER_DISTANCE_M
        };
        (distance_m, self.mean_radius_m / distance_m.max(min_distance_m))
    }

    /// The speed of sound.
    pub fn speed_m_per_s(&self) -> f64 {
        self.speed_m_per_s
    }

    /// The frequency c/2Δx, below which no direction of wave is aliased.
    pub fn aliasing_hz(&self) -> f64 {
        0.5 * self.speed_m_per_s / self.spacing_m
    }

    fn geometry_of(&self, speaker: &Speaker) -> SpeakerGeometry {
        let (radius_m, attenuation) = self.distance_and_attenuation(speaker, Point::zeros());
        let bearing = speaker.position_m / radius_m.max(MIN_SPEAKER_DISTANCE_M);
        SpeakerGeometry { radius_m, attenuation, bearing }
    }

    /// The number of speakers in a run, for which one stands in [`Self::subsample`].
    pub(super) fn stride(&self) -> usize {
        let count = self.full_range.len();
        if count <= MAX_SPEAKERS_SUMMED_IN_FULL { 1 } else { count.div_ceil(MAX_RUNS) }
    }

    fn middle_of_each_run(&self) -> Vec<SpeakersX4> {
        let mut groups = Vec::new();
        for run in self.full_range.chunks(self.stride()) {
            self.push_speaker(&mut groups, run[run.len() / 2], run.len() as f64);
        }
        groups
    }

    /// Full-range speakers, each with the number that it stands for in a sum over the array.
    ///
    /// Of a large array it gives every speaker near `source_m`, where the driving function is
    /// sharp, and one for each run farther off, with a smooth change between. So an engine that
    /// plays a slice of the array can find the whole array's level at a cost that hardly grows
    /// with the array. `scratch` must have the capacity for every speaker.
    #[inline(always)]
    pub(super) fn subsample<'a>(
        &'a self,
        source_m: Point,
        scratch: &'a mut Vec<SpeakersX4>,
    ) -> &'a [SpeakersX4] {
        let stride = self.stride();
        if stride == 1 {
            return &self.coarse_subsample;
        }
        scratch.clear();
        scratch.extend_from_slice(&self.coarse_subsample);
        let run_m = stride as f64 * self.spacing_m;
        let distance_squared_m2 =
            |speaker: usize| (self.speakers[speaker].position_m - source_m).norm_squared();
        let nearness = |speaker: usize| {
            smooth_step(2.0 - distance_squared_m2(speaker).sqrt() / (DENSE_RUNS * run_m))
        };
        for (run_index, run) in self.full_range.chunks(stride).enumerate() {
            let middle = run[run.len() / 2];
            if distance_squared_m2(middle) < (SEARCHED_RUNS * run_m).powi(2) {
                // The middle speaker gives up its neighbours as they come to count themselves.
                let middle_count = &mut scratch[run_index / 4].count[run_index % 4];
                *middle_count -= nearness(middle) * (run.len() - 1) as f64;
                for &speaker in run.iter().filter(|&&speaker| speaker != middle) {
                    self.push_speaker(scratch, speaker, nearness(speaker));
                }
            }
        }
        scratch
    }

    /// Puts a speaker that stands for `count` in the next free lane of `groups`.
    #[inline(always)]
    fn push_speaker(&self, groups: &mut Vec<SpeakersX4>, index: usize, count: f64) {
        if groups.last().is_none_or(|group| group.filled == 4) {
            groups.push(SpeakersX4::default());
        }
        let Some(group) = groups.last_mut() else { return };
        let Speaker { position_m, facing, .. } = self.speakers[index];
        let SpeakerGeometry { radius_m, bearing, .. } = self.geometry[index];
        // The remainder changes nothing, but spares the bounds checks.
        let lane = group.filled % 4;
        group.speakers[lane] = index;
        group.count[lane] = count;
        group.x[lane] = position_m.x;
        group.y[lane] = position_m.y;
        group.facing_x[lane] = facing.x;
        group.facing_y[lane] = facing.y;
        group.radius_m[lane] = radius_m;
        group.bearing_x[lane] = bearing.x;
        group.bearing_y[lane] = bearing.y;
        group.weight_m[lane] = self.weight_m(index);
        group.filled = lane + 1;
    }
}
