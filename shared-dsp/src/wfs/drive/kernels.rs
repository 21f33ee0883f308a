//! The sums over speakers, four at a time. Each has a scalar twin, which states its equation.

use std::f64::consts::TAU;

use fearless_simd::{f64x4, prelude::*};

use super::Feed;
use super::arrivals::{ArrivalsX4, COHERENCE_M};
use super::functions::MIN_SQUARED_DISTANCE_M2;
use super::placement::{ALIGNMENT_FLOOR, Surroundings, bearing_of, zone_m};
use crate::geometry::Point;
use crate::wfs::array::{Array, MAX_ROWS, SpeakersX4};

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &[f64; 4]) -> f64x4<S> {
    f64x4::from_slice(simd, lanes)
}

#[inline(always)]
fn fourth_power<S: Simd>(x: f64x4<S>) -> f64x4<S> {
    let square = x * x;
    square * square
}

/// Σ weight·value and Σ weight, lane by lane.
#[derive(Clone, Copy)]
struct WeightedMean<S: Simd> {
    weighted_sum: f64x4<S>,
    total_weight: f64x4<S>,
}

impl<S: Simd> WeightedMean<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { weighted_sum: f64x4::splat(simd, 0.0), total_weight: f64x4::splat(simd, 0.0) }
    }

    #[inline(always)]
    fn add(&mut self, weight: f64x4<S>, value: f64x4<S>) {
        self.weighted_sum = weight.mul_add(value, self.weighted_sum);
        self.total_weight += weight;
    }

    /// 0 if nothing was added.
    #[inline(always)]
    fn value(self) -> f64 {
        self.weighted_sum.reduce_sum() / (self.total_weight.reduce_sum() + f64::MIN_POSITIVE)
    }
}

/// `placement::surroundings`.
#[inline(always)]
pub fn surroundings<S: Simd>(
    simd: S,
    array: &Array,
    sample: &[SpeakersX4],
    source_m: Point,
) -> Surroundings {
    let bearing = bearing_of(source_m);
    let mut depths_m = [0.0; MAX_ROWS];
    let mut radius_m = WeightedMean::new(simd);
    for (row, mean_depth_m) in depths_m.iter_mut().enumerate().take(array.row_spacings_m.len()) {
        let zone_m2 = zone_m(array, row).powi(2);
        let mut depth_m = WeightedMean::new(simd);
        for four in sample.iter().filter(|four| four.row == row) {
            let x_m = load(simd, &four.x_m) - source_m.x;
            let y_m = load(simd, &four.y_m) - source_m.y;
            let remoteness = fourth_power(x_m.mul_add(x_m, y_m.mul_add(y_m, zone_m2)));
            let along_y = load(simd, &four.bearing_y).mul_add(-bearing.y, 1.0 + ALIGNMENT_FLOOR);
            let misalignment =
                fourth_power(load(simd, &four.bearing_x).mul_add(-bearing.x, along_y));
            // One division serves for both reciprocals.
            let both = load(simd, &four.count) / (remoteness * misalignment);
            let behind_m =
                x_m.mul_add(load(simd, &four.facing_x), y_m * load(simd, &four.facing_y));
            depth_m.add(both * misalignment, behind_m);
            if row == 0 {
                radius_m.add(both * remoteness, load(simd, &four.radius_m));
            }
        }
        *mean_depth_m = depth_m.value();
    }
    Surroundings { depths_m, array_distance_m: radius_m.value() }
}

/// `functions::behind`, with no floor.
#[inline(always)]
pub fn behind<S: Simd>(
    simd: S,
    four: &SpeakersX4,
    source_m: Point,
    onset_cosine: f64,
) -> [Feed; 4] {
    let x_m = load(simd, &four.x_m) - source_m.x;
    let y_m = load(simd, &four.y_m) - source_m.y;
    let s_squared = x_m.mul_add(x_m, y_m.mul_add(y_m, MIN_SQUARED_DISTANCE_M2));
    let s = s_squared.sqrt();
    let r = load(simd, &four.radius_m);
    let s_cosine = x_m.mul_add(load(simd, &four.facing_x), y_m * load(simd, &four.facing_y));
    let lags_m: [f64; 4] = (s - source_m.norm()).into();
    if s_cosine.simd_le(0.0).all_true() {
        return std::array::from_fn(|lane| Feed { gain: 0.0, lag_m: lags_m[lane] });
    }
    let spreading = (r / (s * s_squared * (r + s))).sqrt();
    let mut gains: [f64; 4] = (load(simd, &four.weight_m) * s_cosine.max(0.0) * spreading).into();
    if onset_cosine > 0.0 {
        let cosines: [f64; 4] = (s_cosine / s).into();
        for (gain, cosine) in gains.iter_mut().zip(cosines) {
            *gain *= super::functions::onset(cosine, onset_cosine);
        }
    }
    std::array::from_fn(|lane| Feed { gain: gains[lane], lag_m: lags_m[lane] })
}

/// `arrivals::power` at 3, 4, 5 and more times `step_cycles_per_m`. Each wave's phasor is turned
/// by one step at a time, so only the step needs a sine.
#[inline(always)]
pub fn powers<S: Simd, const N: usize>(
    simd: S,
    groups: &[ArrivalsX4],
    seat_m: Point,
    step_cycles_per_m: f64,
) -> [f64; N] {
    let mut real_sums = [f64x4::splat(simd, 0.0); N];
    let mut imaginary_sums = real_sums;
    for group in groups {
        let lag_m = load(simd, &group.bearing_x).mul_add(-seat_m.x, load(simd, &group.lag_m));
        let lag_m = load(simd, &group.bearing_y).mul_add(-seat_m.y, lag_m);
        let step_cycles = lag_m * step_cycles_per_m;
        let step_cosine = cosines(step_cycles);
        let step_sine = cosines(step_cycles - 0.25);
        // The phasor at two steps.
        let amplitude = load(simd, &group.amplitude);
        let mut real = amplitude * step_cosine.mul_sub(step_cosine, step_sine * step_sine);
        let mut imaginary = amplitude * 2.0 * step_cosine * step_sine;
        for step in 0..N {
            let turned_real = real.mul_sub(step_cosine, imaginary * step_sine);
            imaginary = real.mul_add(step_sine, imaginary * step_cosine);
            real = turned_real;
            real_sums[step] += real;
            imaginary_sums[step] += imaginary;
        }
    }
    let mut powers = [0.0; N];
    for (step, power) in powers.iter_mut().enumerate() {
        *power = real_sums[step].reduce_sum().powi(2) + imaginary_sums[step].reduce_sum().powi(2);
    }
    powers
}

/// cos(2π·cycles) within 10⁻⁷: the Taylor series of sin x up to x¹¹, where x is a quarter cycle
/// less the distance to the nearest whole cycle.
#[inline(always)]
fn cosines<S: Simd>(cycles: f64x4<S>) -> f64x4<S> {
    /// 9!, −7!, 5!, −3! and 1!, after the first term's −11!.
    const DIVISORS: [f64; 5] = [362_880.0, -5040.0, 120.0, -6.0, 1.0];
    const FIRST_DIVISOR: f64 = -39_916_800.0;
    let x = ((cycles - cycles.round_ties_even()).abs() - 0.25) * -TAU;
    let square = x * x;
    let mut sum = square.mul_add(1.0 / FIRST_DIVISOR, 1.0 / DIVISORS[0]);
    for divisor in &DIVISORS[1..] {
        sum = sum.mul_add(square, 1.0 / divisor);
    }
    x * sum
}

/// `arrivals::treble_power`.
#[inline(always)]
pub fn treble_power<S: Simd>(simd: S, groups: &[ArrivalsX4]) -> f64 {
    let mut sum = f64x4::splat(simd, 0.0);
    for (index, group) in groups.iter().enumerate() {
        // A pair from two groups is taken once, and counts twice.
        for (offset, other) in groups[index..].iter().enumerate() {
            let times = if offset == 0 { 1.0 } else { 2.0 };
            for lane in 0..4 {
                let apart = (load(simd, &other.lag_m) - group.lag_m[lane]) * (1.0 / COHERENCE_M);
                let in_phase = load(simd, &other.amplitude) / apart.mul_add(apart, 1.0);
                sum = in_phase.mul_add(times * group.amplitude[lane], sum);
            }
        }
    }
    sum.reduce_sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::{arrivals, functions, placement};
    use super::*;
    use crate::simd::{dispatch, level};
    use crate::testing::seeded;
    use crate::wfs::simulation::halls;

    fn any_groups() -> impl Strategy<Value = Vec<ArrivalsX4>> {
        let lanes = |limit: f64| prop::array::uniform4(-limit..limit);
        let parts = (lanes(0.3), lanes(0.1), lanes(1.0), lanes(1.0));
        let group = parts.prop_map(|(amplitude, lag_m, bearing_x, bearing_y)| ArrivalsX4 {
            amplitude,
            lag_m,
            bearing_x,
            bearing_y,
        });
        prop::collection::vec(group, 0..6)
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn the_sums_over_speakers_are_the_scalar_ones(
            array in prop::sample::select(halls()),
            x_m in -12.0..12.0,
            y_m in -12.0..12.0,
            onset_cosine in prop::sample::select(vec![0.0, 0.3]),
        ) {
            let source_m = Point::new(x_m, y_m);
            let scratch = &mut Vec::new();
            let sample = array.sample.for_source(&array.geometry, source_m, scratch);
            let vector = dispatch!(level(), simd => surroundings(simd, &array, sample, source_m));
            let scalar = placement::surroundings(&array, source_m);
            prop_assert!((vector.array_distance_m - scalar.array_distance_m).abs() < 1e-9);
            for row in 0..MAX_ROWS {
                prop_assert!((vector.depths_m[row] - scalar.depths_m[row]).abs() < 1e-9);
            }
            for four in sample {
                let feeds = dispatch!(level(), simd => behind(simd, four, source_m, onset_cosine));
                for (feed, &index) in feeds.iter().zip(&four.speakers[..four.filled]) {
                    let scalar = functions::behind(&array.geometry[index], source_m, 0.0, onset_cosine);
                    prop_assert!((feed.gain - scalar.gain).abs() < 1e-9);
                    prop_assert!((feed.lag_m - scalar.lag_m).abs() < 1e-9);
                }
            }
        }

        #[test]
        fn the_sums_over_arrivals_are_the_scalar_ones(groups in any_groups(), step in 0.0..20.0) {
            let seat_m = Point::new(0.3, -0.1);
            let vector: [f64; 6] = dispatch!(level(), simd => powers(simd, &groups, seat_m, step));
            for (power, steps) in vector.into_iter().zip(3..) {
                let scalar = arrivals::power(&groups, seat_m, f64::from(steps) * step);
                prop_assert!((power - scalar).abs() < 1e-5);
            }
            let treble = dispatch!(level(), simd => treble_power(simd, &groups));
            prop_assert!((treble - arrivals::treble_power(&groups)).abs() < 1e-12);
        }
    }
}
