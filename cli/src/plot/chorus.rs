//! Chorus's comb as it sweeps.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};
use tierce_chorus::Chorus;
use tierce_dsp::chorus::{Settings, Treatment};
use tierce_dsp::delay::Phase;

use super::heat_map::{HeatMap, PAGE_SIZE};
use super::page::{Page, save_png};
use crate::plugin_options::PluginOptions;

/// How many cycles of the LFO are shown.
const LFO_CYCLES: f64 = 2.0;

/// How far the colours reach from `Gain`: down into the notches, and up to the feedback's peaks.
const RANGE_BELOW_DB: f64 = 30.0;
const RANGE_ABOVE_DB: f64 = 12.0;

/// A row shows the mean power at so many frequencies, because the comb's teeth may be finer than it.
const FREQUENCIES_PER_ROW: u8 = 6;

const LEFT_CHANNEL: usize = 0;

pub fn save(output: &Path, options: &PluginOptions) -> Result<()> {
    let wrapper = options.instantiate::<Chorus>()?;
    let store = wrapper.store();
    let settings = store.own.settings_in(wrapper.song_time());
    let treatment = store.own.treatment();
    let gain_db = store.gain.value();
    ensure!(gain_db.is_finite(), "Gain is at silence, so there is nothing to plot");
    let sample_rate_hz = f64::from(options.sample_rate_hz());
    save_png(output, PAGE_SIZE, |page| draw(page, &settings, &treatment, gain_db, sample_rate_hz))
}

fn draw(
    page: &Page,
    settings: &Settings,
    treatment: &Treatment,
    gain_db: f64,
    sample_rate_hz: f64,
) -> Result<()> {
    let title = "Tierce Chorus: the left channel's response";
    let length_s = LFO_CYCLES / settings.rate_hz;
    let heat_map = HeatMap::new(page, title, length_s, sample_rate_hz)?;
    let column_s = length_s / heat_map.columns() as f64;
    let range_db = gain_db - RANGE_BELOW_DB..gain_db + RANGE_ABOVE_DB;
    heat_map.draw("dB", range_db, |column, band_hz| {
        let phase = |rate_hz: f64| Phase::from_cycles(rate_hz * column_s * column as f64);
        let phases = [phase(settings.rate_hz), phase(settings.shimmer_rate_hz)];
        gain_db + 10.0 * mean_power(settings, treatment, phases, band_hz, sample_rate_hz).log10()
    })
}

/// The mean squared gain over a band, with the LFO and the shimmer standing at `phases`.
fn mean_power(
    settings: &Settings,
    treatment: &Treatment,
    phases: [Phase; 2],
    band_hz: &Range<f64>,
    sample_rate_hz: f64,
) -> f64 {
    let count = f64::from(FREQUENCIES_PER_ROW);
    let mut sum = 0.0;
    for index in 0..FREQUENCIES_PER_ROW {
        let fraction = (f64::from(index) + 0.5) / count;
        let frequency_hz = band_hz.start + fraction * (band_hz.end - band_hz.start);
        sum += treatment
            .response(settings, LEFT_CHANNEL, phases, frequency_hz, sample_rate_hz)
            .norm_sqr();
    }
    sum / count
}
