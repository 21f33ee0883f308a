//! The speakers that stand for the whole array in a sum over it.
//!
//! Of a small array that is all of them. Of a large one it is every speaker near the source, where
//! the driving function is sharp, and one for each *run* of neighbours farther off, with a smooth
//! change between. So an engine that plays a slice of the array can find the whole array's level at
//! a cost that hardly grows with the array.

use super::SpeakerGeometry;
use super::ring::Ring;
use crate::geometry::Point;
use crate::math::smooth_step;

/// A sum over more speakers than this is taken in about [`RUNS`] runs. Both trade the cost of a
/// moving source against the accuracy of its level, which a test holds to 1 dB.
const MAX_SPEAKERS_SUMMED_IN_FULL: usize = 96;
const RUNS: usize = 64;

/// At an open end so many speakers count singly, since a source beyond it is played by them alone.
const SINGLE_END_SPEAKERS: usize = 4;

/// Within so many run lengths of a source every speaker is summed; from twice as far, one a run.
const DENSE_RUNS: f64 = 1.5;

/// A run whose middle is so many run lengths from a source has no speaker within twice
/// [`DENSE_RUNS`].
const SEARCHED_RUNS: f64 = 4.0;

/// Up to four speakers of one row, one to a SIMD lane. An empty lane has a `count` and a weight of 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SpeakersX4 {
    /// How many lanes are in use.
    pub filled: usize,
    pub row: usize,
    /// Their indices in the array.
    pub speakers: [usize; 4],
    /// How many speakers each stands for.
    pub count: [f64; 4],
    /// These are as in [`SpeakerGeometry`].
    pub x_m: [f64; 4],
    pub y_m: [f64; 4],
    pub facing_x: [f64; 4],
    pub facing_y: [f64; 4],
    pub radius_m: [f64; 4],
    pub bearing_x: [f64; 4],
    pub bearing_y: [f64; 4],
    pub weight_m: [f64; 4],
}

/// Two or more neighbours, for which the middle one stands.
#[derive(Clone, Debug, PartialEq)]
struct Run {
    middle: usize,
    others: Vec<usize>,
    length_m: f64,
    /// Where the middle one is in [`Sample::coarse`].
    group: usize,
    lane: usize,
}

/// Some of an array's speakers.
#[derive(Clone, Debug, PartialEq)]
pub struct Slice {
    pub speakers: Vec<usize>,
    /// The groups of [`Sample::all`] that they are in.
    pub groups: Vec<usize>,
}

impl Slice {
    /// An empty one.
    pub fn with_room_for(speakers: usize) -> Self {
        Self { speakers: Vec::with_capacity(speakers), groups: Vec::with_capacity(speakers) }
    }

    /// Becomes that of `speakers`, without allocating.
    pub fn choose(&mut self, sample: &Sample, speakers: impl Iterator<Item = usize>) {
        self.speakers.clear();
        self.speakers.extend(speakers);
        self.groups.clear();
        self.groups.extend(self.speakers.iter().filter_map(|&index| sample.groups_in_all[index]));
        self.groups.sort_unstable();
        self.groups.dedup();
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    /// The sample for a source that is far from every speaker.
    coarse: Vec<SpeakersX4>,
    runs: Vec<Run>,
    /// Every full-range speaker, and for each speaker its group there.
    pub all: Vec<SpeakersX4>,
    groups_in_all: Vec<Option<usize>>,
    pub whole: Slice,
}

impl Sample {
    pub(super) fn new(geometry: &[SpeakerGeometry], rings: &[Ring]) -> Self {
        let count: usize = rings.iter().map(|ring| ring.order.len()).sum();
        let stride = if count <= MAX_SPEAKERS_SUMMED_IN_FULL { 1 } else { count.div_ceil(RUNS) };
        let mut all = Vec::new();
        let mut groups_in_all = vec![None; geometry.len()];
        for &speaker in rings.iter().flat_map(|ring| &ring.order) {
            push_speaker(&mut all, speaker, &geometry[speaker], 1.0);
            groups_in_all[speaker] = Some(all.len() - 1);
        }
        let whole = Slice {
            speakers: Vec::from_iter(0..geometry.len()),
            groups: Vec::from_iter(0..all.len()),
        };
        let mut sample = Self { coarse: Vec::new(), runs: Vec::new(), all, groups_in_all, whole };
        for ring in rings {
            let mut run = Vec::new();
            let length_m = stride as f64 * ring.spacing_m;
            for (rank, &speaker) in ring.order.iter().enumerate() {
                if ring.speakers_to_end(rank).is_some_and(|count| count < SINGLE_END_SPEAKERS) {
                    sample.add_run(geometry, &std::mem::take(&mut run), length_m);
                    sample.add_run(geometry, &[speaker], length_m);
                    continue;
                }
                run.push(speaker);
                if run.len() == stride {
                    sample.add_run(geometry, &std::mem::take(&mut run), length_m);
                }
            }
            sample.add_run(geometry, &run, length_m);
        }
        sample
    }

    fn add_run(&mut self, geometry: &[SpeakerGeometry], speakers: &[usize], length_m: f64) {
        let Some(&middle) = speakers.get(speakers.len() / 2) else { return };
        push_speaker(&mut self.coarse, middle, &geometry[middle], speakers.len() as f64);
        if speakers.len() > 1 {
            let group = self.coarse.len() - 1;
            let lane = self.coarse[group].filled - 1;
            let others = speakers.iter().copied().filter(|&speaker| speaker != middle).collect();
            self.runs.push(Run { middle, others, length_m, group, lane });
        }
    }

    /// Whether it has every full-range speaker, wherever the source is.
    pub fn is_complete(&self) -> bool {
        self.runs.is_empty()
    }

    /// The most groups that [`Self::for_source`] can put in its scratch.
    pub fn max_groups(&self) -> usize {
        let groups_of = |run: &Run| run.others.len().div_ceil(4);
        self.coarse.len() + self.runs.iter().map(groups_of).sum::<usize>()
    }

    /// The sample for a source at `source_m`.
    pub fn for_source<'a>(
        &'a self,
        geometry: &[SpeakerGeometry],
        source_m: Point,
        scratch: &'a mut Vec<SpeakersX4>,
    ) -> &'a [SpeakersX4] {
        if self.is_complete() {
            return &self.coarse;
        }
        scratch.clear();
        scratch.extend_from_slice(&self.coarse);
        let offset_m = |speaker: usize| geometry[speaker].position_m - source_m;
        for run in &self.runs {
            if offset_m(run.middle).norm_squared() >= (SEARCHED_RUNS * run.length_m).powi(2) {
                continue;
            }
            let nearness = |speaker: usize| {
                smooth_step(2.0 - offset_m(speaker).norm() / (DENSE_RUNS * run.length_m))
            };
            // The middle speaker gives up its neighbours as they come to count themselves.
            scratch[run.group].count[run.lane] -= nearness(run.middle) * run.others.len() as f64;
            for &speaker in &run.others {
                push_speaker(scratch, speaker, &geometry[speaker], nearness(speaker));
            }
        }
        scratch
    }
}

/// Puts a speaker that stands for `count` in the next free lane of `groups`.
#[inline]
fn push_speaker(groups: &mut Vec<SpeakersX4>, index: usize, speaker: &SpeakerGeometry, count: f64) {
    if groups.last().is_none_or(|group| group.filled == 4 || group.row != speaker.row) {
        groups.push(SpeakersX4 { row: speaker.row, ..SpeakersX4::default() });
    }
    let Some(group) = groups.last_mut() else { return };
    // The remainder changes nothing, but spares the bounds checks.
    let lane = group.filled % 4;
    group.speakers[lane] = index;
    group.count[lane] = count;
    group.x_m[lane] = speaker.position_m.x;
    group.y_m[lane] = speaker.position_m.y;
    group.facing_x[lane] = speaker.facing.x;
    group.facing_y[lane] = speaker.facing.y;
    group.radius_m[lane] = speaker.radius_m;
    group.bearing_x[lane] = speaker.bearing.x;
    group.bearing_y[lane] = speaker.bearing.y;
    group.weight_m[lane] = speaker.weight_m;
    group.filled = lane + 1;
}
