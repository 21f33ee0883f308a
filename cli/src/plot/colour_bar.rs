//! The key to a picture whose colours are levels. Sizes are in pixels.

use std::ops::Range;

use anyhow::Result;
use plotters::prelude::*;

use super::page::{LABEL_FONT, Page, chart_builder};

/// Its width, and that of its numbers within that.
pub const COLOUR_BAR_WIDTH: u32 = 110;
const LABELS_WIDTH: i32 = 48;

/// Draws a stripe for each decibel.
pub fn draw(
    page: &Page,
    unit: &str,
    range_db: Range<f64>,
    colour_of: impl Fn(f64) -> RGBColor,
) -> Result<()> {
    let mut chart = chart_builder(page, unit)
        .margin_left(0)
        .y_label_area_size(LABELS_WIDTH)
        .build_cartesian_2d(0..1, range_db.clone())?;
    chart
        .configure_mesh()
        .disable_mesh()
        .disable_x_axis()
        .y_label_formatter(&|db| format!("{db:.0}"))
        .label_style(LABEL_FONT)
        .draw()?;
    let stripe_count = (range_db.end - range_db.start).round() as u8;
    let stripes = (0..stripe_count).map(|index| {
        let top_db = range_db.end - f64::from(index);
        Rectangle::new([(0, top_db), (1, top_db - 1.0)], colour_of(top_db - 0.5).filled())
    });
    chart.draw_series(stripes)?;
    Ok(())
}
