//! An equaliser for a measured speaker: what it should do, and the choice among the fits.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::filter::Filter;
use super::fit::{FitPoint, Form, fit};
use super::response::Response;
use crate::filters::Svf;
use crate::math::smooth_step;
use crate::spectrum::minimum_phase;
use crate::{Complex, db_to_gain, gain_to_db};

/// The warpings that are tried, an octave apart. They lie around the middle of the audible band on
/// a logarithmic scale, 630 Hz.
const PIVOTS_HZ: [f64; 4] = [250.0, 500.0, 1000.0, 2000.0];

/// The points of the warped scale at which a filter is fitted: four for each coefficient of the
/// longest one.
const FIT_POINTS: usize = 512;

/// The steps of the finer grid on which the minimum phase is found. An empirical choice: on a
/// coarse grid the cepstrum aliases.
const GRID_STEPS: usize = 16 * FIT_POINTS;

/// A plain FIR is fitted at every second step of that grid, or it would have few points in the bass.
const PLAIN_STRIDE: usize = 2;

/// A fit that exceeds the boost by more than this is made again. Less is inaudible, and is scaled away.
const BOOST_TOLERANCE_DB: f64 = 0.05;

/// Added to frequencies before their octaves are counted, since there are endless octaves above
/// 0 Hz. It is an octave below the audible band.
const OCTAVE_OFFSET_HZ: f64 = 10.0;

/// The weight of the squared error outside the band, against 1 more inside. An empirical choice:
/// just enough to keep the filter's gain near 1 there.
const OUT_OF_BAND_WEIGHT: f64 = 0.05;

/// What an equaliser should do.
pub struct Target<'a> {
    /// The speaker to flatten.
    pub response: &'a Response,
    /// Where to flatten it.
    pub band_hz: RangeInclusive<f64>,
    /// The most that it may boost any frequency.
    pub boost_db: f64,
}

impl Target<'_> {
    /// The best minimum-phase equaliser of a form, with `length` free coefficients, from 2 to 127.
    /// If none improves the speaker, it is flat.
    pub fn design(&self, form: Form, length: usize) -> Filter {
        // With the pivot at half of Nyquist, λ is 0 and D is a plain delay.
        let unwarped_hz = [0.25 * self.response.sample_rate_hz()];
        let pivots_hz = if form == Form::Plain { &unwarped_hz[..] } else { &PIVOTS_HZ };
        let flat = Filter::flat(pivots_hz[0]);

        let mut candidates: Vec<Filter> = pivots_hz
            .iter()
            .filter_map(|&pivot_hz| self.fit_within_boost(form, length, pivot_hz))
            .collect();
        candidates.push(flat.clone());
        let error_db = |filter: &Filter| self.response.error_db(Some(filter), self.band_hz.clone());
        candidates.into_iter().min_by(|a, b| error_db(a).total_cmp(&error_db(b))).unwrap_or(flat)
    }

    /// A fit overshoots a clipped target. So this aims lower by that much, and scales away the
    /// excess that remains.
    fn fit_within_boost(&self, form: Form, length: usize, pivot_hz: f64) -> Option<Filter> {
        let fit_under = |ceiling_db: f64| {
            let points = self.fit_points(form, pivot_hz, ceiling_db);
            fit(&points, form, length, pivot_hz, self.response.sample_rate_hz())
        };
        let mut filter = fit_under(self.boost_db)?;
        let overshoot_db = self.excess_boost_db(&filter);
        if overshoot_db > BOOST_TOLERANCE_DB {
            filter = fit_under(self.boost_db - overshoot_db)?;
        }
        filter.scale(db_to_gain(-self.excess_boost_db(&filter)));
        Some(filter)
    }

    fn excess_boost_db(&self, filter: &Filter) -> f64 {
        (gain_to_db(filter.peak_gain()) - self.boost_db).max(0.0)
    }

    /// The minimum-phase response that flattens the speaker, evenly spaced on the warped scale.
    ///
    /// The weights make every octave count the same. They also make the error relative, which is
    /// nearly the error in decibels.
    fn fit_points(&self, form: Form, pivot_hz: f64, ceiling_db: f64) -> Vec<FitPoint> {
        let sample_rate_hz = self.response.sample_rate_hz();
        let pivot_tangent = Svf::prewarp(pivot_hz, sample_rate_hz);
        let warped_omega_at = |step: usize| PI * step as f64 / GRID_STEPS as f64;
        let hz_at = |step: usize| {
            let tangent = pivot_tangent * (0.5 * warped_omega_at(step)).tan();
            tangent.atan().abs() * sample_rate_hz / PI
        };
        let gains = (0..=GRID_STEPS).map(|step| self.wanted_gain(hz_at(step), ceiling_db));
        let wanted = minimum_phase(gains);

        let stride = if form == Form::Plain { PLAIN_STRIDE } else { GRID_STEPS / FIT_POINTS };
        let mut points = Vec::new();
        for step in (stride / 2..GRID_STEPS).step_by(stride) {
            let above_hz = hz_at(step + 1) + OCTAVE_OFFSET_HZ;
            let below_hz = hz_at(step - 1) + OCTAVE_OFFSET_HZ;
            let octaves = (above_hz / below_hz).log2();
            let importance = octaves * (OUT_OF_BAND_WEIGHT + self.band_window(hz_at(step)));
            points.push(FitPoint {
                all_pass: Complex::cis(-warped_omega_at(step)),
                wanted: wanted[step],
                weight: importance.sqrt() / wanted[step].norm(),
            });
        }
        points
    }

    /// The inverse of the speaker's gain, up to `ceiling_db`. Outside the band it fades to 1.
    fn wanted_gain(&self, frequency_hz: f64, ceiling_db: f64) -> f64 {
        let nearest_in_band_hz = frequency_hz.clamp(*self.band_hz.start(), *self.band_hz.end());
        let flattening_db = -self.response.level_db(nearest_in_band_hz);
        db_to_gain(self.band_window(frequency_hz) * flattening_db.min(ceiling_db))
    }

    /// 1 inside the band, falling to 0 an octave outside it.
    fn band_window(&self, frequency_hz: f64) -> f64 {
        let over_lower_edge = frequency_hz / self.band_hz.start();
        let under_upper_edge = self.band_hz.end() / frequency_hz;
        let octaves_inside = over_lower_edge.min(under_upper_edge).log2();
        smooth_step(1.0 + octaves_inside)
    }
}
