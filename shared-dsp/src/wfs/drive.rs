//! The driving functions: the gain and delay with which each speaker plays a source.

use fearless_simd::{dispatch, f64x4, prelude::*};

use super::array::{Array, SpeakerGeometry, SpeakersX4};
use super::speaker::Speaker;
use crate::gain_to_db;
use crate::geometry::Point;
use crate::math::{smooth_max, smooth_step};

/// What a speaker of an open array keeps of a source on the open side, which no speaker can truly
/// play. Normalising raises it to full level there, so that the source never vanishes.
const OPEN_FLOOR: f64 = 0.01;

/// Up to so many speakers, it matters which of their waves happen to arrive together.
const FEW: usize = 48;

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
    /// Its delay as a distance, after the moment at which the wave passes the origin.
    pub lag_m: f64,
}

/// How the array plays one source.
#[derive(Clone, Debug)]
pub struct Drive {
    /// One for each speaker.
    pub feeds: Vec<Feed>,
    /// The prefilter rises by 3 dB an octave from the first of these frequencies to the second.
    pub prefilter_hz: [f64; 2],
    arrivals: Vec<Arrival>,
    /// Scratch for the subsample of a large array.
    subsampled: Vec<SpeakersX4>,
    /// See [`Surroundings`].
    outside: f64,
}

/// The wave of one subsampled speaker at the origin.
#[derive(Clone, Copy, Debug, Default)]
struct Arrival {
    /// Its amplitude, times `count`.
    gain: f64,
    lag_m: f64,
    /// How many speakers it stands for.
    count: f64,
}

impl Drive {
    /// A silent drive with room for `array`.
    pub fn new(array: &Array) -> Self {
        let count = array.speakers().len();
        Self {
            feeds: vec![Feed::default(); count],
            prefilter_hz: [1.0; 2],
            arrivals: vec![Arrival::default(); count],
            subsampled: vec![SpeakersX4::default(); count.div_ceil(4)],
            outside: 0.0,
        }
    }

    /// Drives a source so that its level at the origin is 1, less `rolloff_db` for each doubling of
    /// a point's distance beyond the array. It does not allocate.
    pub fn aim(&mut self, array: &Array, wavefront: Wavefront, position_m: Point, rolloff_db: f64) {
        dispatch!(crate::simd::level(), simd => self.aim_slice(simd, array, 0..array.speakers().len(), wavefront, position_m, rolloff_db));
    }

    /// As [`Self::aim`], but only the feeds of the `wanted` speakers are then right.
    #[inline(always)]
    pub(super) fn aim_slice<S: Simd>(
        &mut self,
        simd: S,
        array: &Array,
        wanted: impl Iterator<Item = usize>,
        wavefront: Wavefront,
        position_m: Point,
        rolloff_db: f64,
    ) {
        let subsampled = array.subsample(position_m, &mut self.subsampled);
        let near = Surroundings::new(simd, array, subsampled, position_m);
        self.outside = near.outside;
        // A speaker's feed before normalising, its distance from the origin, and its gain there.
        let raw = |index: usize| {
            let speaker = &array.speakers()[index];
            let SpeakerGeometry { radius_m, attenuation, .. } = array.geometry[index];
            let feed = match wavefront {
                _ if speaker.subwoofer => Feed {
                    gain: (1.0 + (speaker.position_m - position_m).norm_squared()).recip(),
                    lag_m: -radius_m,
                },
                Wavefront::Point => near.point(array, speaker, radius_m, array.weight_m(index)),
                Wavefront::Plane => near.plane(array, speaker, radius_m, array.weight_m(index)),
            };
            (feed, feed.gain * attenuation)
        };
        self.arrivals.clear();
        let is_plain = wavefront == Wavefront::Point && near.outside == 1.0;
        for four in subsampled {
            let [gains, lags_m] = if is_plain { near.behind(simd, four) } else { [[0.0; 4]; 2] };
            for lane in 0..four.filled.min(4) {
                let (index, count, radius_m) =
                    (four.speakers[lane], four.count[lane], four.radius_m[lane]);
                let feed = if is_plain {
                    Feed { gain: gains[lane], lag_m: lags_m[lane] }
                } else {
                    raw(index).0
                };
                let gain = feed.gain * array.geometry[index].attenuation * count;
                self.feeds[index] = feed;
                if gain > 0.0 {
                    self.arrivals.push(Arrival { gain, lag_m: feed.lag_m + radius_m, count });
                }
            }
        }
        let total = self.arrivals.iter().map(|arrival| arrival.gain).sum::<f64>().max(1e-30);
        self.arrivals.iter_mut().for_each(|arrival| arrival.gain *= total.recip());
        let spread_m = spread_m(&self.arrivals);
        self.prefilter_hz = flattening_shelf_hz(simd, &self.arrivals, spread_m, array);
        let total =
            total * remaining_level(simd, &self.arrivals, spread_m, self.prefilter_hz, array);
        let subwoofer_total: f64 = array.subwoofers.iter().map(|&index| raw(index).1).sum();

        let beyond = if wavefront == Wavefront::Point {
            (near.distance_m / near.array_distance_m).max(1.0)
        } else {
            1.0
        };
        let level = beyond.powf(-rolloff_db / gain_to_db(2.0));
        let scales = [level / total, level / subwoofer_total];
        for index in wanted {
            let subwoofer = array.speakers()[index].subwoofer;
            if subwoofer || array.stride() > 1 {
                self.feeds[index] = raw(index).0;
            }
            self.feeds[index].gain *= scales[usize::from(subwoofer)];
        }
    }

    /// Gives the point that was just aimed at `position_m` a pattern from omnidirectional to
    /// cardioid. `beam` is the pattern's strength from 0 to 1, times the cosine and sine of its
    /// angle from facing the origin.
    pub(super) fn direct(
        &mut self,
        array: &Array,
        wanted: impl Iterator<Item = usize>,
        position_m: Point,
        beam: Point,
    ) {
        let inward = -position_m / position_m.norm().hypot(0.05);
        let axis = beam.x * inward + beam.y * Point::new(-inward.y, inward.x);
        let outside = self.outside;
        for (index, speaker) in wanted
            .map(|index| (index, &array.speakers()[index]))
            .filter(|(_, speaker)| !speaker.subwoofer)
        {
            // A wave goes from a source to the speaker, but from the speaker through a focus.
            let travel = speaker.position_m - position_m;
            let along = (2.0 * outside - 1.0) * travel.dot(&axis) / travel.norm().hypot(0.05);
            self.feeds[index].gain *= 1.0 + 0.5 * (along - beam.norm());
        }
    }
}

/// The standard deviation of the arrivals' lags.
fn spread_m(arrivals: &[Arrival]) -> f64 {
    let mean_m: f64 = arrivals.iter().map(|arrival| arrival.gain * arrival.lag_m).sum();
    arrivals
        .iter()
        .map(|arrival| arrival.gain * (arrival.lag_m - mean_m).powi(2))
        .sum::<f64>()
        .sqrt()
}

/// The power of the arrivals' sum at 3, 4, 5 and more times `step_hz`.
#[inline(always)]
fn powers<S: Simd, const N: usize>(
    simd: S,
    arrivals: &[Arrival],
    step_hz: f64,
    array: &Array,
) -> [f64; N] {
    let (mut sums, cycles_per_m) =
        ([[f64x4::splat(simd, 0.0); 2]; N], step_hz / array.speed_m_per_s);
    for four in arrivals.chunks(4) {
        let (mut gains, mut lags_m) = ([0.0; 4], [0.0; 4]);
        for (n, arrival) in four.iter().enumerate() {
            (gains[n], lags_m[n]) = (arrival.gain, arrival.lag_m);
        }
        let (gain, cycles) =
            (f64x4::from_slice(simd, &gains), f64x4::from_slice(simd, &lags_m) * cycles_per_m);
        let (cosine, sine) = (cosines(cycles), cosines(cycles - 0.25));
        let (mut re, mut im) =
            (gain * cosine.mul_sub(cosine, sine * sine), gain * 2.0 * cosine * sine);
        for sum in &mut sums {
            (re, im) = (re.mul_sub(cosine, im * sine), re.mul_add(sine, im * cosine));
            *sum = [sum[0] + re, sum[1] + im];
        }
    }
    let mut powers = [0.0; N];
    for (power, [re, im]) in powers.iter_mut().zip(sums) {
        *power = re.reduce_sum().powi(2) + im.reduce_sum().powi(2);
    }
    powers
}

/// Within 10⁻⁷, from the series of the sine of the distance to a quarter cycle.
#[inline(always)]
fn cosines<S: Simd>(cycles: f64x4<S>) -> f64x4<S> {
    let x = ((cycles - cycles.round_ties_even()).abs() - 0.25) * -std::f64::consts::TAU;
    let (square, mut sum) = (x * x, x * x * (-1.0 / 39_916_800.0) + 1.0 / 362_880.0);
    for factorial in [-5040.0, 120.0, -6.0, 1.0] {
        sum = sum.mul_add(square, 1.0 / factorial);
    }
    x * sum
}

/// The power of up to [`FEW`] arrivals in the treble.
#[inline(always)]
fn coherent_power<S: Simd>(simd: S, arrivals: &[Arrival]) -> f64 {
    let (mut gains, mut lags) = ([0.0; FEW], [0.0; FEW]);
    for ((gain, lag), arrival) in gains.iter_mut().zip(&mut lags).zip(arrivals) {
        (*gain, *lag) = (arrival.gain, arrival.lag_m * (1.0 / 0.012));
    }
    let mut sum = f64x4::splat(simd, 0.0);
    for (&gain, &lag) in gains.iter().zip(&lags).take(arrivals.len()) {
        for (gains, lags) in
            gains.chunks_exact(4).zip(lags.chunks_exact(4)).take(arrivals.len().div_ceil(4))
        {
            let apart = f64x4::from_slice(simd, lags) - lag;
            sum = (f64x4::from_slice(simd, gains) / apart.mul_add(apart, 1.0)).mul_add(gain, sum);
        }
    }
    sum.reduce_sum()
}

/// The corners that make the response at the origin flat.
///
/// Theory's √(jk) undoes the sum over an endless, continuous array. A real one adds in phase in the
/// bass and only in power in the treble, so the prefilter must level off at both ends. The treble's
/// power fixes the ratio of the corners, and the power in between fixes their place.
#[inline(always)]
fn flattening_shelf_hz<S: Simd>(
    simd: S,
    arrivals: &[Arrival],
    spread_m: f64,
    array: &Array,
) -> [f64; 2] {
    let middle_hz = 1.0 / smooth_max(1.0 / 262.0, spread_m / (0.35 * array.speed_m_per_s));
    // Waves that arrive within about a centimetre of each other still add in phase. With few
    // speakers that swings the treble by decibels; with many, a constant serves.
    let treble: f64 = if array.speakers().len() <= FEW {
        coherent_power(simd, arrivals)
    } else {
        arrivals.iter().map(|arrival| 1.5 * arrival.gain * arrival.gain / arrival.count).sum()
    };
    let treble = (treble * (0.8 + 0.2 * treble)).clamp(1e-3, 1.0);
    let lift = (powers::<S, 4>(simd, arrivals, middle_hz / 4.3, array).iter().sum::<f64>() / 4.0)
        .max(1e-6)
        .powi(-2);
    let low_hz = middle_hz
        / ((lift - 1.0).max(0.0) / (1.0 - lift * treble * treble).max(0.15) + 1e-3).sqrt();
    [low_hz, low_hz / treble]
}

/// The level at the origin from 150 to 400 Hz that the shelf leaves, which is near 1 unless the
/// source grazes an open array. Where the lags spread over metres, six frequencies no longer stand
/// for the band, and following them would make a moving source flutter.
#[inline(always)]
fn remaining_level<S: Simd>(
    simd: S,
    arrivals: &[Arrival],
    spread_m: f64,
    [low_hz, high_hz]: [f64; 2],
    array: &Array,
) -> f64 {
    let shelf = |hz: f64| ((1.0 + (hz / low_hz).powi(2)) / (1.0 + (hz / high_hz).powi(2))).sqrt();
    let band = (3..)
        .zip(powers::<S, 6>(simd, arrivals, 50.0, array))
        .map(|(step, power)| power * shelf(50.0 * f64::from(step)));
    (band.sum::<f64>() / 6.0).clamp(0.1, 10.0).powf(0.5 * smooth_step(2.0 - spread_m))
}

/// Where a source is, relative to the speakers near it.
struct Surroundings {
    position_m: Point,
    distance_m: f64,
    /// The array's distance from the origin in the source's direction.
    array_distance_m: f64,
    /// From 0, in front of the speakers, to 1, behind them.
    outside: f64,
    /// A least distance from every speaker, which is 0 away from the array.
    floor_m: f64,
}

impl Surroundings {
    #[inline(always)]
    fn new<S: Simd>(simd: S, array: &Array, subsampled: &[SpeakersX4], position_m: Point) -> Self {
        let (zone_m, distance_m) =
            (0.6 * array.spacing_m.min(0.5 * array.max_radius_m), position_m.norm());
        let heading = position_m / distance_m.max(1e-9);
        let mut sums = [f64x4::splat(simd, 0.0); 4];
        for SpeakersX4 {
            x, y, facing_x, facing_y, radius_m, bearing_x, bearing_y, count, ..
        } in subsampled
        {
            let load = |lanes: &[f64; 4]| f64x4::from_slice(simd, lanes);
            let (x, y) = (load(x) - position_m.x, load(y) - position_m.y);
            let far = x.mul_add(x, y.mul_add(y, zone_m * zone_m));
            let astray =
                load(bearing_x).mul_add(-heading.x, load(bearing_y).mul_add(-heading.y, 1.01));
            let (far, astray) = (far * far * (far * far), astray * astray * (astray * astray));
            let both = load(count) / (far * astray);
            let (nearness, alignment) = (both * astray, both * far);
            sums[0] = nearness.mul_add(x.mul_add(load(facing_x), y * load(facing_y)), sums[0]);
            sums[2] = alignment.mul_add(load(radius_m).max(0.05), sums[2]);
            (sums[1], sums[3]) = (sums[1] + nearness, sums[3] + alignment);
        }
        let sums = [
            sums[0].reduce_sum(),
            sums[1].reduce_sum() + 1e-300,
            sums[2].reduce_sum(),
            sums[3].reduce_sum() + 1e-300,
        ];
        let depth = sums[0] / sums[1] / zone_m;
        let floor_m = zone_m * (1.0 - smooth_step(depth.abs()));
        Self {
            position_m,
            distance_m,
            array_distance_m: (sums[2] / sums[3]).max(0.05),
            outside: smooth_step(0.5 + 0.5 * depth),
            floor_m,
        }
    }

    /// Salvador's eq. 3 with the distance correction √(r/(r + s)), and its time reverse for a focus.
    ///
    /// Both are singular on the array, so within about half a spacing of it they are floored and
    /// blended, and the delay passes smoothly from +s to −s.
    #[inline(always)]
    fn point(&self, array: &Array, speaker: &Speaker, radius_m: f64, weight_m: f64) -> Feed {
        let (mut feed, floor_m) = (Feed::default(), self.floor_m);
        let seen_from = |source_m: Point| {
            let travel = speaker.position_m - source_m;
            (
                travel,
                travel.dot(&speaker.facing),
                (travel.norm_squared() + floor_m * floor_m + 1e-12).sqrt(),
            )
        };
        if self.outside > 0.0 {
            let (_, behind_m, path_m) = seen_from(self.position_m);
            let facing_m = floor_m + behind_m;
            let gain = if facing_m > 0.0 {
                facing_m * (radius_m / ((radius_m + path_m) * path_m.powi(3))).sqrt()
            } else {
                0.0
            };
            feed = Feed {
                gain: self.outside * weight_m * gain,
                lag_m: self.outside * (path_m - self.distance_m),
            };
        }
        if self.outside < 1.0 {
            // The latency allows a focus no farther out than the farthest speaker.
            let (focus_m, distance_m) = (
                self.position_m.cap_magnitude(array.max_radius_m),
                self.distance_m.min(array.max_radius_m),
            );
            let (travel, behind_m, path_m) = seen_from(focus_m);
            // A focus uses the speakers behind it as seen from the origin, and all of them at the
            // origin.
            let aimed =
                distance_m / (distance_m * distance_m + (0.15 * self.array_distance_m).powi(2));
            let window =
                smooth_step(1.0 + aimed * (2.0 * travel.dot(&focus_m) / path_m - distance_m));
            let least = if array.is_open { OPEN_FLOOR } else { 0.0 };
            let cosine = ((floor_m - behind_m) / path_m).max(least);
            let gain = window.max(least)
                * cosine
                * ((distance_m + path_m) / (path_m * (distance_m + self.array_distance_m))).sqrt();
            feed.gain += (1.0 - self.outside) * weight_m * gain;
            feed.lag_m -= (1.0 - self.outside) * (path_m + distance_m);
        }
        feed
    }

    /// The gains and the lags of [`Self::point`] for four speakers, where the source is wholly
    /// outside.
    #[inline(always)]
    fn behind<S: Simd>(&self, simd: S, four: &SpeakersX4) -> [[f64; 4]; 2] {
        let load = |lanes: &[f64; 4]| f64x4::from_slice(simd, lanes);
        let (x, y, radius_m) = (
            load(&four.x) - self.position_m.x,
            load(&four.y) - self.position_m.y,
            load(&four.radius_m),
        );
        let square = x.mul_add(x, y.mul_add(y, 1e-12));
        let (path_m, behind_m) =
            (square.sqrt(), x.mul_add(load(&four.facing_x), y * load(&four.facing_y)));
        let gain = behind_m.max(0.0)
            * load(&four.weight_m)
            * (radius_m / ((radius_m + path_m) * path_m * square)).sqrt();
        [gain.into(), (path_m - self.distance_m).into()]
    }

    /// Salvador's eq. 1. Within 30 cm of the origin the direction fades, so that it never flips.
    fn plane(&self, array: &Array, speaker: &Speaker, radius_m: f64, weight_m: f64) -> Feed {
        let certainty = smooth_step(self.distance_m / 0.3);
        let heading = -certainty * self.position_m / self.distance_m.max(1e-9);
        let cosine = (heading.dot(&speaker.facing) + 1.0 - certainty).max(if array.is_open {
            OPEN_FLOOR
        } else {
            0.0
        });
        Feed { gain: weight_m * radius_m.sqrt() * cosine, lag_m: heading.dot(&speaker.position_m) }
    }
}
