//! Levels as colours, over time and frequency. Sizes are in pixels.

use std::ops::Range;

use anyhow::Result;
use plotters::prelude::*;

use super::colour_bar::{self, COLOUR_BAR_WIDTH};
use super::page::{HIGHEST_AUDIBLE_HZ, LABEL_FONT, Page, PageSize, chart_builder};

/// The size of a page that holds a heat map.
pub const PAGE_SIZE: PageSize = PageSize { width: 1200, height: 700 };

const LOWEST_HZ: f64 = 40.0;
const TICKS_HZ: [f64; 8] = [50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4];

/// A heat map whose axes are drawn, and which awaits its levels.
pub struct HeatMap<'a> {
    /// The area within the axes.
    canvas: Page<'a>,
    colour_bar: Page<'a>,
    top_hz: f64,
}

impl<'a> HeatMap<'a> {
    pub fn new(page: &Page<'a>, title: &str, length_s: f64, sample_rate_hz: f64) -> Result<Self> {
        let top_hz = HIGHEST_AUDIBLE_HZ.min(0.5 * sample_rate_hz);
        let ticks_hz = TICKS_HZ.into_iter().filter(|&hz| hz < top_hz).collect();
        let frequency_axis = (LOWEST_HZ..top_hz).log_scale().with_key_points(ticks_hz);
        let (chart_area, colour_bar) = page.split_horizontally(PAGE_SIZE.width - COLOUR_BAR_WIDTH);
        let mut chart =
            chart_builder(&chart_area, title).build_cartesian_2d(0.0..length_s, frequency_axis)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .x_desc("Seconds")
            .y_desc("Hz")
            .y_label_formatter(&|hz| format!("{hz:.0}"))
            .label_style(LABEL_FONT)
            .draw()?;
        Ok(Self { canvas: chart.plotting_area().strip_coord_spec(), colour_bar, top_hz })
    }

    /// How many columns of pixels the time is divided into.
    pub fn columns(&self) -> usize {
        let (width, _height) = self.canvas.dim_in_pixel();
        width as usize
    }

    /// Colours each pixel by `level_db`, a function of its column and its row's band in hertz.
    pub fn draw(
        &self,
        unit: &str,
        range_db: Range<f64>,
        level_db: impl Fn(usize, &Range<f64>) -> f64,
    ) -> Result<()> {
        let (_width, rows) = self.canvas.dim_in_pixel();
        // Row 0 is at the top.
        let upper_edge_hz = |row: u32| {
            self.top_hz * (LOWEST_HZ / self.top_hz).powf(f64::from(row) / f64::from(rows))
        };
        for row in 0..rows {
            let band_hz = upper_edge_hz(row + 1)..upper_edge_hz(row);
            for column in 0..self.columns() {
                let colour = level_colour(level_db(column, &band_hz), &range_db);
                self.canvas.draw_pixel((column as i32, row as i32), &colour)?;
            }
        }
        colour_bar::draw(&self.colour_bar, unit, range_db.clone(), |db| level_colour(db, &range_db))
    }
}

fn level_colour(level_db: f64, range_db: &Range<f64>) -> RGBColor {
    let normalized = (level_db - range_db.start) / (range_db.end - range_db.start);
    ViridisRGB::get_color(normalized.clamp(0.0, 1.0))
}
