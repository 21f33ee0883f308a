//! Field's sound in the hall, seen from above: its wave beside the ideal one at one instant, and
//! below them its level in two bands.

mod level;
mod map;

use std::path::Path;

use anyhow::{Result, ensure};
use plotters::prelude::*;
use tierce_field::Field;
use tierce_plugin::AudioConfig;

use super::colour_bar::{self, COLOUR_BAR_WIDTH};
use super::page::{PageSize, save_png};
use crate::free_field::{FreeField, Responses};
use crate::plugin_options::PluginOptions;
use crate::store::ensure_playable;
use level::{BASS, BandLevel, TREBLE};
use map::Map;

/// In pixels. It makes each of the four maps nearly square.
const PAGE_SIZE: PageSize = PageSize { width: 1200 + COLOUR_BAR_WIDTH, height: 1240 };

/// The cells from the centre of a map to its edge: about two pixels each for a wave, and five for
/// a level, which takes many frequencies.
const WAVE_CELLS_TO_EDGE: i32 = 130;
const LEVEL_CELLS_TO_EDGE: i32 = 52;

/// The pressure that has full colour, relative to the amplitude at the reference.
const FULL_COLOUR_PRESSURE: f64 = 2.0;

/// The level that has full colour.
const FULL_COLOUR_DB: f64 = 12.0;

/// On fewer outputs than this, Field would play for headphones or in mono.
const MIN_OUTPUTS: usize = 3;

pub fn save(output: &Path, options: &PluginOptions, frequency_hz: f64) -> Result<()> {
    let mut wrapper = options.instantiate::<Field>()?;
    let params = &wrapper.store().own;
    let settings = params.settings();
    let array = params.rig.array();
    let source = settings.transformed_source_about(0, array.reference_m());
    ensure!(
        !settings.headphones && params.rig.first_channel() == 0,
        "the plot needs Output=Speakers and First Speaker=1"
    );

    let sample_rate_hz = f64::from(options.sample_rate_hz());
    let outputs = array.channels().max(MIN_OUTPUTS);
    wrapper.start(AudioConfig { sample_rate_hz, inputs: 2, outputs });
    ensure_playable(wrapper.store())?;
    let responses = Responses::measure(outputs, sample_rate_hz, |block| {
        wrapper.run(block, std::iter::empty());
    });
    let channel_gains = responses.gains(frequency_hz);
    let free_field = FreeField { array: &array, frequency_hz };
    let at_reference = free_field.pressure(&channel_gains, array.reference_m());
    ensure!(at_reference.norm() > 0.0, "the source is silent, so there is nothing to plot");
    let levels =
        [BASS, TREBLE].map(|band| BandLevel::new(&array, &responses, band, sample_rate_hz));
    let zero_db = levels[0].median_seat_db();

    let map = Map::new(&array, source.position_m);
    save_png(output, PAGE_SIZE, |page| {
        let (maps, margin) = page.split_horizontally(PAGE_SIZE.width - COLOUR_BAR_WIDTH);
        let panels = maps.split_evenly((2, 2));
        let title = format!("Tierce Field at {frequency_hz} Hz");
        map.draw(&panels[0], &title, WAVE_CELLS_TO_EDGE, |point_m| {
            let pressure = free_field.pressure(&channel_gains, point_m) / at_reference;
            signed_colour(pressure.re / FULL_COLOUR_PRESSURE)
        })?;
        let title = format!("The ideal source at {frequency_hz} Hz");
        map.draw(&panels[1], &title, WAVE_CELLS_TO_EDGE, |point_m| {
            signed_colour(free_field.ideal_pressure(source, point_m).re / FULL_COLOUR_PRESSURE)
        })?;

        let level_colour = |level_db: f64| signed_colour(level_db / FULL_COLOUR_DB);
        for (panel, level) in panels[2..].iter().zip(&levels) {
            map.draw(panel, &level.title(), LEVEL_CELLS_TO_EDGE, |point_m| {
                level_colour(level.db_at(point_m) - zero_db)
            })?;
        }
        let (_, beside_levels) = margin.split_vertically(PAGE_SIZE.height / 2);
        colour_bar::draw(&beside_levels, "dB", -FULL_COLOUR_DB..FULL_COLOUR_DB, level_colour)
    })
}

/// From blue at −1, through white, to red at 1.
fn signed_colour(value: f64) -> RGBColor {
    let white = (255.0 * (1.0 - value.abs().min(1.0))) as u8;
    if value > 0.0 { RGBColor(255, white, white) } else { RGBColor(white, white, 255) }
}
