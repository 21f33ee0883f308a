//! A chart of level over frequency.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::page::{LABEL_FONT, LEGEND_FONT, Page, chart_builder};

/// The colour of the curve that a plot is about.
pub const RESULT_COLOUR: RGBColor = RGBColor(215, 40, 100);

/// The colour of the wide, pale curve behind it, with which it is compared.
pub const REFERENCE_COLOUR: RGBColor = RGBColor(185, 195, 210);

const LOWEST_HZ: f64 = 20.0;

/// The length in pixels of the line that stands for a curve in the legend.
const LEGEND_LINE_LENGTH: i32 = 20;

const MINOR_GRID_OPACITY: f64 = 0.03;

/// Its points are pairs of hertz and decibels.
pub type LevelChart<'a, 'b> =
    ChartContext<'a, BitMapBackend<'b>, Cartesian2d<LogCoord<f64>, RangedCoordf64>>;

/// Frequencies from the chart's lowest to `top_hz`, in so many `steps` of equal ratio.
pub fn log_spaced_hz(top_hz: f64, steps: u32) -> impl Iterator<Item = f64> {
    let ratio = top_hz / LOWEST_HZ;
    (0..=steps).map(move |step| LOWEST_HZ * ratio.powf(f64::from(step) / f64::from(steps)))
}

/// Draws an empty chart: its title, its axes and its grid.
pub fn draw_axes<'a, 'b>(
    page: &'a Page<'b>,
    title: &str,
    top_hz: f64,
    range_db: Range<f64>,
) -> Result<LevelChart<'a, 'b>> {
    let mut chart =
        chart_builder(page, title).build_cartesian_2d((LOWEST_HZ..top_hz).log_scale(), range_db)?;
    chart
        .configure_mesh()
        .x_desc("Hz")
        .y_desc("dB")
        .x_label_formatter(&|hz| format!("{hz:.0}"))
        .label_style(LABEL_FONT)
        .light_line_style(BLACK.mix(MINOR_GRID_OPACITY))
        .draw()?;
    Ok(chart)
}

/// Draws a curve, which the legend will show under its `name`.
pub fn draw_curve(
    chart: &mut LevelChart,
    name: &str,
    style: ShapeStyle,
    points: impl Iterator<Item = (f64, f64)>,
) -> Result<()> {
    let legend_line = move |(x, y)| PathElement::new([(x, y), (x + LEGEND_LINE_LENGTH, y)], style);
    chart.draw_series(LineSeries::new(points, style))?.label(name).legend(legend_line);
    Ok(())
}

pub fn draw_legend<'a, 'b: 'a>(chart: &mut LevelChart<'a, 'b>) -> Result<()> {
    chart
        .configure_series_labels()
        .label_font(LEGEND_FONT)
        .background_style(WHITE)
        .position(SeriesLabelPosition::LowerMiddle)
        .draw()?;
    Ok(())
}
