//! Field's simulated pressure beside the ideal one, seen from above at one instant.

use std::path::Path;

use anyhow::{Result, ensure};
use plotters::prelude::*;
use tierce_dsp::Complex;
use tierce_dsp::wfs::{Array, Point, Source};
use tierce_field::Field;
use tierce_plugin::AudioConfig;

use super::page::{LABEL_FONT, MARGIN, Page, PageSize, chart_builder, save_png};
use crate::free_field::{FreeField, measure_gains};
use crate::plugin_options::PluginOptions;
use crate::store::ensure_playable;

/// The page and what is on it, in pixels. These make each of the two maps nearly square.
const PAGE_SIZE: PageSize = PageSize { width: 1200, height: 620 };
const Y_LABELS_WIDTH: i32 = 52;
const SPEAKER_RADIUS: i32 = 4;

/// The cells from the centre of a map to its edge. A cell is about two pixels wide.
const CELLS_TO_EDGE: i32 = 130;

/// A smaller array is shown as if it reached this far.
const MIN_ARRAY_EXTENT_M: f64 = 0.5;

/// A map grows to show the source, but only to this multiple of the array's extent.
const MAX_ZOOM_OUT: f64 = 2.0;

/// The edge of a map lies this much farther out than what it shows.
const BORDER_RATIO: f64 = 1.15;

/// The pressure that has full colour, relative to the amplitude at the origin.
const FULL_COLOUR_PRESSURE: f64 = 2.0;

/// On fewer outputs than this, Field would play for headphones or in mono.
const MIN_OUTPUTS: usize = 3;

pub fn save(output: &Path, options: &PluginOptions, frequency_hz: f64) -> Result<()> {
    let mut wrapper = options.instantiate::<Field>()?;
    let params = &wrapper.store().own;
    let settings = params.settings();
    let source = settings.transformed_source(0);
    let array = params.rig.array();
    ensure!(
        !settings.headphones && params.rig.first_channel() == 0,
        "the plot needs Output=Speakers and First Speaker=1"
    );

    let sample_rate_hz = f64::from(options.sample_rate_hz());
    let outputs = array.channels().max(MIN_OUTPUTS);
    wrapper.start(AudioConfig { sample_rate_hz, inputs: 2, outputs });
    ensure_playable(wrapper.store())?;
    let channel_gains = measure_gains(outputs, sample_rate_hz, frequency_hz, |block| {
        wrapper.run(block, std::iter::empty());
    });
    let free_field = FreeField { array: &array, frequency_hz };
    let at_origin = free_field.pressure(&channel_gains, Point::zeros());
    ensure!(at_origin.norm() > 0.0, "the source is silent, so there is nothing to plot");

    let extent_m = map_extent_m(&array, source);
    save_png(output, PAGE_SIZE, |page| {
        let (left, right) = page.split_horizontally(PAGE_SIZE.width / 2);
        let title = format!("Tierce Field at {frequency_hz} Hz");
        draw_map(&left, &title, &array, extent_m, |point_m| {
            free_field.pressure(&channel_gains, point_m) / at_origin
        })?;
        let title = format!("The ideal source at {frequency_hz} Hz");
        draw_map(&right, &title, &array, extent_m, |point_m| {
            free_field.ideal_pressure(source, point_m)
        })
    })
}

/// The distance from the centre of a map to its edge.
fn map_extent_m(array: &Array, source: Source) -> f64 {
    let speaker_extents_m = array.speakers().iter().map(|speaker| speaker.position_m.amax());
    let array_extent_m = speaker_extents_m.fold(MIN_ARRAY_EXTENT_M, f64::max);
    BORDER_RATIO * source.position_m.amax().clamp(array_extent_m, MAX_ZOOM_OUT * array_extent_m)
}

/// Draws the real part of `pressure` at each point, and the speakers over that.
fn draw_map(
    page: &Page,
    title: &str,
    array: &Array,
    extent_m: f64,
    pressure: impl Fn(Point) -> Complex,
) -> Result<()> {
    let mut chart = chart_builder(page, title)
        .margin_right(MARGIN)
        .y_label_area_size(Y_LABELS_WIDTH)
        .build_cartesian_2d(-extent_m..extent_m, -extent_m..extent_m)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_desc("x in metres")
        .y_desc("y in metres")
        .label_style(LABEL_FONT)
        .draw()?;

    let canvas = chart.plotting_area();
    let cell_m = extent_m / f64::from(CELLS_TO_EDGE);
    for column in -CELLS_TO_EDGE..CELLS_TO_EDGE {
        for row in -CELLS_TO_EDGE..CELLS_TO_EDGE {
            let point_m = cell_m * Point::new(column.into(), row.into());
            let corners = [(point_m.x, point_m.y), (point_m.x + cell_m, point_m.y + cell_m)];
            let colour = pressure_colour(pressure(point_m).re);
            canvas.draw(&Rectangle::new(corners, colour.filled()))?;
        }
    }
    for speaker in array.speakers() {
        let centre = (speaker.position_m.x, speaker.position_m.y);
        canvas.draw(&Circle::new(centre, SPEAKER_RADIUS, BLACK.filled()))?;
    }
    Ok(())
}

/// From blue in a trough, through white, to red on a crest.
fn pressure_colour(pressure: f64) -> RGBColor {
    let saturation = (pressure.abs() / FULL_COLOUR_PRESSURE).min(1.0);
    let white = (255.0 * (1.0 - saturation)) as u8;
    if pressure > 0.0 { RGBColor(255, white, white) } else { RGBColor(white, white, 255) }
}
