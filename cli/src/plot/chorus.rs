//! Chorus's comb as it sweeps.

use anyhow::{Result, ensure};
use tierce_chorus::Chorus;
use tierce_dsp::delay::Phase;
use tierce_plugin::Transport;

use super::Page;
use super::map::Map;
use crate::setup::Setup;

const CYCLES: f64 = 2.0;

/// Teeth that are finer than a row are drawn as their mean power, at so many frequencies.
const POINTS_PER_ROW: u8 = 6;

pub fn plot(page: Page, setup: &Setup) -> Result<()> {
    let (shell, rate_hz) = (setup.plugin::<Chorus>()?, f64::from(setup.sample_rate_hz()));
    let panel = shell.store();
    let (settings, gain_db) =
        (panel.own.settings(Transport::STOPPED.tempo_bpm), panel.gain.value());
    ensure!(gain_db.is_finite(), "Gain is at silence, so there is nothing to plot");
    let length_s = CYCLES / settings.rate_hz;
    let map = Map::new(&page, "Tierce Chorus: the left channel's response", length_s, rate_hz)?;
    let step_s = length_s / map.columns() as f64;
    map.draw("dB", gain_db - 30.0..gain_db + 12.0, |column, [low_hz, high_hz]| {
        let phases = [settings.rate_hz, settings.shimmer_rate_hz]
            .map(|rate_hz| Phase::from_cycles(rate_hz * step_s * column as f64));
        let powers = (0..POINTS_PER_ROW).map(|point| {
            let part = (f64::from(point) + 0.5) / f64::from(POINTS_PER_ROW);
            settings.response(0, phases, low_hz + part * (high_hz - low_hz), rate_hz).norm_sqr()
        });
        gain_db + 10.0 * (powers.sum::<f64>() / f64::from(POINTS_PER_ROW)).log10()
    })?;
    Ok(page.present()?)
}
