//! How the array plays one source: a gain and a delay for each speaker, and one prefilter.
//!
//! ```text
//! where the source is, relative to the speakers near it       placement.rs
//!   ▼
//! each speaker's gain and lag: Salvador's eqs. 1 to 4         functions.rs, open_end.rs
//!   ▼
//! for a source with a spread, a blend with diffuse ones       spread.rs
//!   ▼
//! what of that arrives at the seats around the reference      arrivals.rs
//!   ├─► the prefilter's corners, which make it flat           shelf.rs
//!   ▼
//! one factor for all gains, which sets its level              level.rs
//!   ▼
//! with live timing, the lag of the earliest speaker           timing.rs
//! ```
//!
//! What comes of the sums over all speakers is a [`Balance`], which a moving source need not solve
//! in every tick.
//!
//! Those files are scalar. `kernels.rs` has the vector forms of their sums over speakers, and the
//! tests that hold the two equal.

mod arrivals;
mod balance;
mod functions;
mod kernels;
mod level;
mod open_end;
mod placement;
mod shelf;
pub(super) mod spread;
mod timing;

use fearless_simd::{Level, Simd};
use fearless_simd_macros::simd;

use super::array::{Array, Slice, SpeakersX4};
use crate::geometry::Point;
use crate::simd::dispatch;
use arrivals::Arrivals;
use open_end::EndWindow;
use placement::{Placement, Surroundings};
use spread::Spread;

pub(super) use balance::Balance;
pub(super) use level::rolloff_gain;
pub use timing::Timing;

/// The shape of a source's wave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wavefront {
    /// It spreads from the position. Inside the array, the speakers focus it there.
    Point,
    /// It is flat, and comes from the position's direction.
    Plane,
}

/// How one speaker plays one source, before its own trims.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Feed {
    /// Its gain at 0 Hz.
    pub gain: f64,
    /// Its delay as a distance, after the moment at which the wave passes the reference.
    pub lag_m: f64,
}

/// All that the driving functions need of a source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct VirtualSource {
    pub wavefront: Wavefront,
    /// From the reference.
    pub position_m: Point,
    /// The fall in level for each doubling of a point's distance beyond the array.
    pub rolloff_db: f64,
    /// directivity · (cos facing, sin facing), with the angle from facing the reference.
    pub directivity_vector: Point,
    /// From 0, a point, to 1, all around.
    pub spread: f64,
    /// About how fast it flies its course; 0 if it has none.
    pub flight_m_per_s: f64,
    /// About how fast its settings move it.
    pub speed_m_per_s: f64,
}

/// How the array plays one source.
#[derive(Clone, Debug)]
pub struct Drive {
    /// One for each speaker.
    pub feeds: Vec<Feed>,
    /// The prefilter rises by 3 dB an octave from the first of these frequencies to the second.
    pub prefilter_hz: [f64; 2],
    simd_level: Level,
    arrivals: Arrivals,
    sample_scratch: Vec<SpeakersX4>,
}

impl Drive {
    /// A silent drive with room for `array`.
    pub fn new(array: &Array) -> Self {
        let count = array.speakers().len();
        Self {
            feeds: vec![Feed::default(); count],
            prefilter_hz: [1.0; 2],
            simd_level: crate::simd::level(),
            arrivals: Arrivals::with_room_for(count),
            sample_scratch: vec![SpeakersX4::default(); array.sample.max_groups()],
        }
    }

    /// Drives a source so that its level around the reference is 1, less `rolloff_db` for each
    /// doubling of a point's distance beyond the array. It does not allocate.
    pub fn aim(&mut self, array: &Array, wavefront: Wavefront, position_m: Point, rolloff_db: f64) {
        let source = VirtualSource {
            wavefront,
            position_m: position_m - array.reference_m(),
            rolloff_db,
            directivity_vector: Point::zeros(),
            spread: 0.0,
            flight_m_per_s: 0.0,
            speed_m_per_s: 0.0,
        };
        self.aim_all(array, &source);
    }

    pub(super) fn aim_all(&mut self, array: &Array, source: &VirtualSource) {
        self.aim_slice(array, source, None, &array.sample.whole);
    }

    /// Afterwards only the feeds of the `wanted` speakers are right. With no `balance`, it is solved.
    pub(super) fn aim_slice(
        &mut self,
        array: &Array,
        source: &VirtualSource,
        balance: Option<Balance>,
        wanted: &Slice,
    ) {
        dispatch!(self.simd_level, simd => {
            let has_feeds = balance.is_none() && array.sample.is_complete();
            let (function, balance) = match balance {
                Some(balance) => (DrivingFunction::new(array, source, &balance.surroundings), balance),
                None => self.solve(simd, array, source),
            };
            if !has_feeds {
                self.write_feeds(simd, &function, wanted);
            }
            self.prefilter_hz = balance.prefilter_hz;
            self.scale_feeds(&function, source, balance.full_range_scale, wanted);
        });
    }

    /// Solves a source's balance. That leaves the feeds meaningless.
    pub(super) fn balance(&mut self, array: &Array, source: &VirtualSource) -> Balance {
        let (_, balance) = dispatch!(self.simd_level, simd => self.solve(simd, array, source));
        balance
    }

    /// Sets the unscaled feeds of the `wanted` full-range speakers.
    #[inline(always)]
    fn write_feeds<S: Simd>(&mut self, simd: S, function: &DrivingFunction, wanted: &Slice) {
        let Placement { position_m, onset_cosine, .. } = function.placement;
        for &group in &wanted.groups {
            let four = &function.array.sample.all[group];
            let speakers = &four.speakers[..four.filled.min(4)];
            if function.is_plain_for(four.row) {
                let feeds = kernels::behind(simd, four, position_m, onset_cosine);
                for (&index, feed) in speakers.iter().zip(feeds) {
                    self.feeds[index] = feed;
                }
            } else {
                for &index in speakers {
                    self.feeds[index] = function.feed(index);
                }
            }
        }
    }

    /// Brings the `wanted` feeds to the source's level, and adds those of the subwoofers.
    #[inline(always)]
    fn scale_feeds(
        &mut self,
        function: &DrivingFunction,
        source: &VirtualSource,
        full_range_scale: f64,
        wanted: &Slice,
    ) {
        let array = function.array;
        let rolloff_gain = rolloff_gain(source, function.placement.array_distance_m);
        let subwoofer_scale = level::subwoofer_scale(array, |index| function.feed(index).gain);
        let is_directive =
            source.wavefront == Wavefront::Point && source.directivity_vector != Point::zeros();
        for &index in &wanted.speakers {
            let speaker = &array.geometry[index];
            let feed = &mut self.feeds[index];
            if speaker.is_subwoofer {
                *feed = function.feed(index);
                feed.gain *= rolloff_gain * subwoofer_scale;
                continue;
            }
            feed.gain *= rolloff_gain * full_range_scale;
            if is_directive {
                feed.gain *= functions::directivity_gain(speaker, source, &function.placement);
            }
        }
    }

    /// The lag of the speaker that sounds first, once every speaker has been aimed.
    pub(super) fn earliest_lag_m(&self, array: &Array) -> f64 {
        timing::earliest_lag_m(array, &self.feeds)
    }

    /// Returns the driving function and the balance, and leaves the sampled speakers' unscaled feeds.
    #[simd]
    #[inline(never)]
    fn solve<'a, S: Simd>(
        &mut self,
        simd: S,
        array: &'a Array,
        source: &VirtualSource,
    ) -> (DrivingFunction<'a>, Balance) {
        let position_m = source.position_m;
        let sample = array.sample.for_source(&array.geometry, position_m, &mut self.sample_scratch);
        let surroundings = kernels::surroundings(simd, array, sample, position_m);
        let mut function = DrivingFunction::new(array, source, &surroundings);
        if source.spread > 0.0 {
            let sampled = sample
                .iter()
                .flat_map(|four| four.speakers.into_iter().zip(four.count).take(four.filled));
            let feeds =
                sampled.map(|(index, count)| (&array.geometry[index], function.feed(index), count));
            function.spread = Some(Spread::new(source.spread, position_m, feeds));
        }

        self.arrivals.clear();
        for four in sample {
            let vector_feeds = if function.is_plain_for(four.row) {
                Some(kernels::behind(simd, four, position_m, function.placement.onset_cosine))
            } else {
                None
            };
            for lane in 0..four.filled.min(4) {
                let index = four.speakers[lane];
                let feed = match &vector_feeds {
                    Some(feeds) => feeds[lane],
                    None => function.feed(index),
                };
                self.feeds[index] = feed;
                self.arrivals.push(&array.geometry[index], feed, four.count[lane]);
            }
        }
        // Diffuse waves neither converge nor pass, and a little of them makes the seats differ.
        let coherence = 1.0 - source.spread;
        let heard = self.arrivals.at_seats(
            array,
            coherence * function.focus(),
            coherence.powi(3) * function.passing(),
            source.flight_m_per_s.max(source.speed_m_per_s),
        );
        let prefilter_hz = shelf::flattening_corners_hz(simd, &heard);
        let full_range_scale = level::full_range_scale(simd, &heard, prefilter_hz);
        (function, Balance { surroundings, full_range_scale, prefilter_hz })
    }
}

/// One source's feeds, before they are scaled to its level.
struct DrivingFunction<'a> {
    array: &'a Array,
    wavefront: Wavefront,
    placement: Placement,
    end_window: Option<EndWindow>,
    spread: Option<Spread>,
}

impl<'a> DrivingFunction<'a> {
    /// That of a source with no spread.
    #[inline(always)]
    fn new(array: &'a Array, source: &VirtualSource, surroundings: &Surroundings) -> Self {
        Self {
            array,
            wavefront: source.wavefront,
            placement: Placement::new(array, source, surroundings),
            end_window: EndWindow::new(array, source.position_m),
            spread: None,
        }
    }

    fn feed(&self, index: usize) -> Feed {
        let speaker = &self.array.geometry[index];
        if speaker.is_subwoofer {
            return functions::subwoofer(speaker, self.placement.position_m);
        }
        let mut feed = match self.wavefront {
            Wavefront::Point => functions::point_source(self.array, speaker, &self.placement),
            Wavefront::Plane => functions::plane_wave(self.array, speaker, &self.placement),
        };
        if let Some(window) = &self.end_window {
            feed.gain *= window.gain(speaker);
        }
        self.spread.map_or(feed, |spread| spread.widened(feed, speaker, index))
    }

    /// Whether a row plays by eq. 3 alone, which is the usual case and has a kernel.
    #[inline(always)]
    fn is_plain_for(&self, row: usize) -> bool {
        let is_behind = self.placement.sides[row].gain.behind == 1.0;
        self.wavefront == Wavefront::Point
            && is_behind
            && self.end_window.is_none()
            && self.spread.is_none()
    }

    /// From 0, for a source on the array or in front of it, to 1, for one clear behind a row.
    fn passing(&self) -> f64 {
        let rows = self.placement.sides.iter();
        let behind = match self.wavefront {
            Wavefront::Point => rows.map(|side| side.gain.behind).fold(0.0, f64::max),
            Wavefront::Plane => functions::plane_certainty(self.placement.distance_m),
        };
        (2.0 * behind - 1.0).max(0.0).powi(2)
    }

    /// From 0, for a wave that passes the seats, to 1, for one that converges among them.
    fn focus(&self) -> f64 {
        match self.wavefront {
            Wavefront::Point => self.placement.focus,
            Wavefront::Plane => 1.0 - functions::plane_certainty(self.placement.distance_m),
        }
    }
}
