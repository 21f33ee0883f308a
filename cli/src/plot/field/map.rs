//! A square map of the hall about its reference. Sizes with no unit are in pixels.

use anyhow::Result;
use plotters::prelude::*;
use tierce_dsp::wfs::{Array, Point};

use crate::plot::page::{LABEL_FONT, MARGIN, Page, chart_builder};

const Y_LABELS_WIDTH: i32 = 52;
const SPEAKER_RADIUS: i32 = 4;
const REFERENCE_RADIUS: i32 = 5;

/// A smaller array is shown as if it reached this far.
const MIN_ARRAY_EXTENT_M: f64 = 0.5;

/// A map grows to show the source, but only to this multiple of the array's extent.
const MAX_ZOOM_OUT: f64 = 2.0;

/// The edge of a map lies this much farther out than what it shows.
const BORDER_RATIO: f64 = 1.15;

pub struct Map<'a> {
    array: &'a Array,
    /// From its centre to its edge.
    extent_m: f64,
}

impl<'a> Map<'a> {
    pub fn new(array: &'a Array, source_m: Point) -> Self {
        let extent_of = |position_m: Point| (position_m - array.reference_m()).amax();
        let speaker_extents_m =
            array.speakers().iter().map(|speaker| extent_of(speaker.position_m));
        let array_extent_m = speaker_extents_m.fold(MIN_ARRAY_EXTENT_M, f64::max);
        let shown_m = extent_of(source_m).clamp(array_extent_m, MAX_ZOOM_OUT * array_extent_m);
        Self { array, extent_m: BORDER_RATIO * shown_m }
    }

    /// Draws the colour at the middle of each cell, and over that the speakers and the reference.
    pub fn draw(
        &self,
        page: &Page,
        title: &str,
        cells_to_edge: i32,
        colour_at: impl Fn(Point) -> RGBColor,
    ) -> Result<()> {
        let centre_m = self.array.reference_m();
        let axis_m = |middle_m: f64| middle_m - self.extent_m..middle_m + self.extent_m;
        let mut chart = chart_builder(page, title)
            .margin_right(MARGIN)
            .y_label_area_size(Y_LABELS_WIDTH)
            .build_cartesian_2d(axis_m(centre_m.x), axis_m(centre_m.y))?;
        chart
            .configure_mesh()
            .disable_mesh()
            .x_desc("x in metres")
            .y_desc("y in metres")
            .label_style(LABEL_FONT)
            .draw()?;

        let canvas = chart.plotting_area();
        let cell_m = self.extent_m / f64::from(cells_to_edge);
        for column in -cells_to_edge..cells_to_edge {
            for row in -cells_to_edge..cells_to_edge {
                let corner_m = centre_m + cell_m * Point::new(column.into(), row.into());
                let corners =
                    [(corner_m.x, corner_m.y), (corner_m.x + cell_m, corner_m.y + cell_m)];
                let colour = colour_at(corner_m.add_scalar(0.5 * cell_m));
                canvas.draw(&Rectangle::new(corners, colour.filled()))?;
            }
        }
        for speaker in self.array.speakers() {
            let centre = (speaker.position_m.x, speaker.position_m.y);
            canvas.draw(&Circle::new(centre, SPEAKER_RADIUS, BLACK.filled()))?;
        }
        canvas.draw(&Cross::new((centre_m.x, centre_m.y), REFERENCE_RADIUS, BLACK))?;
        Ok(())
    }
}
