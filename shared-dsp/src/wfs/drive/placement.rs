//! Where a source is, relative to the speakers near it.
//!
//! A source behind the speakers and a focus in front of them have different driving functions, and
//! both are singular on the array. So within a *zone* of about half a spacing they are blended, and
//! their distances are given a floor.
//!
//! ```text
//!   behind          zone │ zone          in front
//! ─────────────┬─────────▽─────────┬──────────────►
//!   eq. 3      │      a blend      │   a focus
//! ```

use super::VirtualSource;
use crate::geometry::Point;
use crate::math::smooth_step;
use crate::wfs::array::{Array, MAX_ROWS, MIN_SPEAKER_DISTANCE_M};

/// The zone's half width in spacings. Empirical: at a half or less, the level ripples as a source
/// moves along the array.
const ZONE_SPACINGS: f64 = 0.6;

/// A sparser array counts as having a spacing of so many radii, to keep the zone off the reference.
const MAX_SPACING_RADII: f64 = 0.5;

/// Where there are several rows, the delays are exact from this far behind a row, however sparse it
/// is. Otherwise a front row would sound before the wave that it should join.
const EXACT_TIMING_M: f64 = 0.3;

/// Keeps a speaker's alignment finite in the source's own direction. With it, one that is 3.5° off
/// counts half.
pub const ALIGNMENT_FLOOR: f64 = 0.01;

/// Below this distance a source has no direction from the reference.
const NO_DIRECTION_M: f64 = 1e-9;

/// In theory a speaker turns on with a corner, which a fast flight would spread over the spectrum.
/// So up to that speed the corner is rounded more and more, to within 30° of the speaker's side.
const MAX_ONSET_COSINE: f64 = 0.5;
const FAST_M_PER_S: f64 = 20.0;

/// Two weighted means over the speakers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    /// For each row, how far the source is behind it: the mean of (x₀ − xₛ)·n, weighted by each
    /// speaker's *nearness*, (|x₀ − xₛ|² + zone²)⁻⁴.
    pub depths_m: [f64; MAX_ROWS],
    /// The rearmost row's distance from the reference in the source's direction: the mean of the
    /// radii, weighted by each speaker's *alignment*, (1 − cos angle + [`ALIGNMENT_FLOOR`])⁻⁴.
    pub array_distance_m: f64,
}

/// How far a source is through a zone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Blend {
    /// From 0, in front of the speakers, to 1, behind them.
    pub behind: f64,
    /// A least distance from every speaker, which is 0 outside the zone.
    pub floor_m: f64,
}

impl Blend {
    /// The zone reaches `front_m` in front of the row, and `rear_m` behind it.
    fn new(depth_m: f64, front_m: f64, rear_m: f64) -> Self {
        Self {
            behind: smooth_step((depth_m + front_m) / (front_m + rear_m)),
            floor_m: rear_m * (1.0 - smooth_step(depth_m.abs() / rear_m)),
        }
    }
}

/// Which side of one row a source is on, for the speakers' gains and for their lags.
#[derive(Clone, Copy, Debug, Default)]
pub struct Side {
    pub gain: Blend,
    pub lag: Blend,
}

#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// From the reference: the paper's xₛ − x_ref.
    pub position_m: Point,
    pub distance_m: f64,
    /// See [`Surroundings`].
    pub array_distance_m: f64,
    pub sides: [Side; MAX_ROWS],
    /// From 0, on or behind any row, to 1, well in front of them all.
    pub focus: f64,
    /// Speakers fade in up to this cos φ; 0 for a source that does not fly.
    pub onset_cosine: f64,
}

impl Placement {
    pub fn new(array: &Array, source: &VirtualSource, surroundings: &Surroundings) -> Self {
        let position_m = source.position_m;
        let rows = array.row_spacings_m.len();
        let mut sides = [Side::default(); MAX_ROWS];
        let mut focus = 1.0_f64;
        for (row, side) in sides.iter_mut().enumerate().take(rows) {
            let depth_m = surroundings.depths_m[row];
            let zone_m = zone_m(array, row);
            let lag_zone_m = if rows > 1 { zone_m.min(EXACT_TIMING_M) } else { zone_m };
            side.gain = Blend::new(depth_m, zone_m, zone_m);
            side.lag = Blend::new(depth_m, zone_m, lag_zone_m);
            focus = focus.min(smooth_step(-depth_m / zone_m));
        }
        Self {
            position_m,
            distance_m: position_m.norm(),
            array_distance_m: surroundings.array_distance_m.max(MIN_SPEAKER_DISTANCE_M),
            sides,
            focus,
            onset_cosine: MAX_ONSET_COSINE * smooth_step(source.flight_m_per_s / FAST_M_PER_S),
        }
    }
}

/// The half width of a row's zone.
pub fn zone_m(array: &Array, row: usize) -> f64 {
    ZONE_SPACINGS * array.row_spacings_m[row].min(MAX_SPACING_RADII * array.max_radius_m)
}

/// The unit vector from the reference to a source; zero if it is there.
pub fn bearing_of(position_m: Point) -> Point {
    position_m / position_m.norm().max(NO_DIRECTION_M)
}

/// [`Surroundings`], speaker by speaker.
#[cfg(test)]
pub fn surroundings(array: &Array, position_m: Point) -> Surroundings {
    let full_range = || array.geometry.iter().filter(|speaker| !speaker.is_subwoofer);
    let mut surroundings = Surroundings::default();
    for row in 0..array.row_spacings_m.len() {
        let mut total_nearness = 0.0;
        let mut total_alignment = 0.0;
        for speaker in full_range().filter(|speaker| speaker.row == row) {
            let travel_m = speaker.position_m - position_m;
            let nearness = (travel_m.norm_squared() + zone_m(array, row).powi(2)).powi(-4);
            surroundings.depths_m[row] += nearness * travel_m.dot(&speaker.facing);
            total_nearness += nearness;
            if row == 0 {
                let cosine = speaker.bearing.dot(&bearing_of(position_m));
                let alignment = (1.0 - cosine + ALIGNMENT_FLOOR).powi(-4);
                surroundings.array_distance_m += alignment * speaker.radius_m;
                total_alignment += alignment;
            }
        }
        surroundings.depths_m[row] /= total_nearness;
        if row == 0 {
            surroundings.array_distance_m /= total_alignment;
        }
    }
    surroundings
}
