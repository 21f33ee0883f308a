//! The driving functions, for one speaker at a time.
//!
//! | Here | In Salvador's paper | Meaning |
//! |---|---|---|
//! | r | \|x_ref − x₀\| | from the speaker to the reference |
//! | s | \|x₀ − xₛ\| | from the source to the speaker |
//! | d | | from the source to the reference |
//! | cos φ | nᵀ·n(x₀) | between the wave's direction at the speaker and the speaker's axis |
//!
//! The paper's factor √(jω/c) is the same for all speakers, and is the prefilter (`shelf.rs`). Its
//! constant factors are left out, because `level.rs` sets the level. Each gain is multiplied by the
//! length of array that the speaker stands for, which turns the paper's integral into a sum.

use super::placement::{Placement, Side, bearing_of};
use super::{Feed, VirtualSource};
use crate::geometry::Point;
use crate::math::smooth_step;
use crate::wfs::array::{Array, SpeakerGeometry};

/// Added to every squared distance, so that none is zero: a micrometre, squared.
pub const MIN_SQUARED_DISTANCE_M2: f64 = 1e-12;

/// What a speaker of an open array keeps of a source on the open side, which no speaker can truly
/// play. The level law raises it to full level there, so that the source never vanishes.
const OPEN_FLOOR: f64 = 0.01;

/// Within about this distance of the reference a focus opens out to all speakers, so that it does
/// not flip sides as it passes through; in a small array, within a fraction of its radius. With less,
/// a head at the reference finds a focus just in front of it dull: by 7 dB with 0.1 m. With more,
/// the seats around it find it bright.
const ALL_ROUND_M: f64 = 0.47;
const ALL_ROUND_RADII: f64 = 0.47 / 1.5;

/// Within this distance of the reference a plane wave's direction fades, for the same reason.
pub const PLANE_FADE_M: f64 = 0.3;

/// Within about this distance of a speaker or the reference, a directive source's pattern fades.
const PATTERN_FADE_M: f64 = 0.05;

/// A subwoofer's gain is half at this distance from the source. Empirical.
const SUBWOOFER_REACH_M: f64 = 1.0;

/// A plane wave: eqs. 1 and 2.
///
/// gain = √r · cos φ where cos φ > 0, and lag = n_PW · x₀
pub fn plane_wave(array: &Array, speaker: &SpeakerGeometry, source: &Placement) -> Feed {
    let certainty = plane_certainty(source.distance_m);
    let heading = -certainty * bearing_of(source.position_m);
    let cosine = heading.dot(&speaker.facing) + (1.0 - certainty);
    let cosine = cosine * onset(cosine, source.onset_cosine);
    Feed {
        gain: speaker.weight_m * speaker.radius_m.sqrt() * cosine.max(open_floor(array, speaker)),
        lag_m: heading.dot(&speaker.position_m),
    }
}

/// From 0, for a plane wave at the reference, which every speaker plays alike, to 1.
pub fn plane_certainty(distance_m: f64) -> f64 {
    smooth_step(distance_m / PLANE_FADE_M)
}

/// A point on either side of the speaker's row. In the zone between, the lag passes smoothly from
/// that of [`behind`] to that of [`focused`].
pub fn point_source(array: &Array, speaker: &SpeakerGeometry, source: &Placement) -> Feed {
    let side = &source.sides[speaker.row];
    let mut feed = Feed::default();
    if side.gain.behind > 0.0 {
        let [with_gain, with_lag] = at_both_floors(side, |floor_m| {
            behind(speaker, source.position_m, floor_m, source.onset_cosine)
        });
        feed.gain += side.gain.behind * with_gain.gain;
        feed.lag_m += side.lag.behind * with_lag.lag_m;
    }
    if side.gain.behind < 1.0 {
        let [with_gain, with_lag] =
            at_both_floors(side, |floor_m| focused(array, speaker, source, floor_m));
        feed.gain += (1.0 - side.gain.behind) * with_gain.gain;
        feed.lag_m += (1.0 - side.lag.behind) * with_lag.lag_m;
    }
    feed
}

/// A feed at the floor for gains, and at that for lags, which is nearly always the same.
#[inline]
fn at_both_floors(side: &Side, feed_at: impl Fn(f64) -> Feed) -> [Feed; 2] {
    let with_gain = feed_at(side.gain.floor_m);
    let is_same = side.lag.floor_m == side.gain.floor_m;
    [with_gain, if is_same { with_gain } else { feed_at(side.lag.floor_m) }]
}

/// A point behind the speaker: eqs. 3 and 4.
///
/// gain = √r · cos φ / s · √(s/(r + s)) where cos φ > 0, and lag = s − d
///
/// The last factor is not in the paper. Without it a source near the array is far too loud: by
/// 12 dB at 20 cm from the default circle. The paper's near-field term, c/s beside jω, is left out.
#[inline]
pub fn behind(speaker: &SpeakerGeometry, source_m: Point, floor_m: f64, onset_cosine: f64) -> Feed {
    let travel_m = speaker.position_m - source_m;
    let s = floored_length_m(travel_m, floor_m);
    let r = speaker.radius_m;
    let cosine = ((travel_m.dot(&speaker.facing) + floor_m) / s).max(0.0);
    Feed {
        gain: speaker.weight_m * cosine * onset(cosine, onset_cosine) * (r / (s * (r + s))).sqrt(),
        lag_m: s - source_m.norm(),
    }
}

/// The factor that rounds the corner of a speaker's gain where its `cosine` passes 0.
#[inline(always)]
pub fn onset(cosine: f64, onset_cosine: f64) -> f64 {
    if onset_cosine > 0.0 { smooth_step(cosine / onset_cosine) } else { 1.0 }
}

/// A focus in front of the speaker: eq. 3 reversed in time, which the paper does not treat.
///
/// gain = window · cos φ · √((d + s)/(s·(d + R))), and lag = −s − d
///
/// R is the array's distance. It stands where theory has 0, which would make the gain infinite at
/// the reference, and it matches this gain to that of [`behind`] on the array.
#[inline]
fn focused(array: &Array, speaker: &SpeakerGeometry, source: &Placement, floor_m: f64) -> Feed {
    // The latency allows a focus no farther out than the farthest speaker.
    let focus_m = source.position_m.cap_magnitude(array.max_radius_m);
    let d = source.distance_m.min(array.max_radius_m);
    let travel_m = speaker.position_m - focus_m;
    let s = floored_length_m(travel_m, floor_m);
    let least = open_floor(array, speaker);
    let cosine = ((floor_m - travel_m.dot(&speaker.facing)) / s).max(least);

    // The speakers beyond the focus, as seen from the reference, play it. With θ the angle at the
    // focus between the speaker and straight out, the window is smooth_step(2·cos θ).
    let all_round_m = ALL_ROUND_M.min(ALL_ROUND_RADII * source.array_distance_m);
    let d_times_cos_theta = travel_m.dot(&focus_m) / s;
    let sharpness = d / (d * d + all_round_m * all_round_m);
    let window = smooth_step(1.0 + sharpness * (2.0 * d_times_cos_theta - d)).max(least);

    let spreading = ((d + s) / (s * (d + source.array_distance_m))).sqrt();
    Feed { gain: speaker.weight_m * window * cosine * spreading, lag_m: -s - d }
}

/// The nearest subwoofers play most, and all of them reach the reference together with the wave.
pub fn subwoofer(speaker: &SpeakerGeometry, source_m: Point) -> Feed {
    let reaches = (speaker.position_m - source_m) / SUBWOOFER_REACH_M;
    Feed { gain: 1.0 / (1.0 + reaches.norm_squared()), lag_m: -speaker.radius_m }
}

/// A point's pattern, from omnidirectional to cardioid: 1 − ½·directivity·(1 − cos θ), with θ the
/// angle between its axis and the ray through the speaker.
pub fn directivity_gain(speaker: &SpeakerGeometry, source: &VirtualSource, at: &Placement) -> f64 {
    let inward = -at.position_m / at.distance_m.hypot(PATTERN_FADE_M);
    let leftward = Point::new(-inward.y, inward.x);
    let axis = source.directivity_vector.x * inward + source.directivity_vector.y * leftward;
    // A ray goes from a source to the speaker, but from the speaker through a focus.
    let sense = 2.0 * at.sides[speaker.row].gain.behind - 1.0;
    let travel_m = speaker.position_m - at.position_m;
    let ray = sense * travel_m / travel_m.norm().hypot(PATTERN_FADE_M);
    1.0 - 0.5 * (source.directivity_vector.norm() - ray.dot(&axis))
}

#[inline]
fn floored_length_m(travel_m: Point, floor_m: f64) -> f64 {
    (travel_m.norm_squared() + floor_m * floor_m + MIN_SQUARED_DISTANCE_M2).sqrt()
}

fn open_floor(array: &Array, speaker: &SpeakerGeometry) -> f64 {
    if array.is_open && speaker.row == 0 { OPEN_FLOOR } else { 0.0 }
}
