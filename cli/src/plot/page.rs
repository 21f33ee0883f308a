//! The picture that a plot is drawn on, and the look that all plots share. Sizes are in pixels.

use std::path::Path;

use anyhow::{Result, anyhow};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;
use tierce_io::output::PendingFile;

use crate::progress::Progress;

const FONT_FAMILY: &str = "sans-serif";
const TITLE_FONT: (&str, i32) = (FONT_FAMILY, 24);
pub const LABEL_FONT: (&str, i32) = (FONT_FAMILY, 17);
pub const LEGEND_FONT: (&str, i32) = (FONT_FAMILY, 18);

/// The space around a chart.
pub const MARGIN: i32 = 14;

/// More on the right, where the last label of the x axis overhangs.
const RIGHT_MARGIN: i32 = 30;

/// The space for each axis's numbers and its description.
const X_LABELS_HEIGHT: i32 = 42;
const Y_LABELS_WIDTH: i32 = 70;

/// The top of every axis of frequency, where the sample rate allows it.
pub const HIGHEST_AUDIBLE_HZ: f64 = 20_000.0;

/// A picture, or a part of one.
pub type Page<'a> = DrawingArea<BitMapBackend<'a>, Shift>;

pub struct PageSize {
    pub width: u32,
    pub height: u32,
}

/// Writes what `draw` puts on a white page, as PNG.
pub fn save_png(
    path: &Path,
    PageSize { width, height }: PageSize,
    draw: impl FnOnce(&Page) -> Result<()>,
) -> Result<()> {
    register_font(FONT_FAMILY, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
        .map_err(|_| anyhow!("the built-in font is unreadable"))?;
    let mut rgb_bytes = vec![u8::MAX; (3 * width * height) as usize];
    {
        let page = BitMapBackend::with_buffer(&mut rgb_bytes, (width, height)).into_drawing_area();
        draw(&page)?;
        page.present()?;
    }
    // From here on, an interrupt must not leave half a file.
    Progress::new(None, path)?.ensure_not_interrupted()?;
    let file = PendingFile::create(path)?;
    let mut encoder = png::Encoder::new(file.file()?, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&rgb_bytes)?;
        writer.finish()
    });
    written.map_err(|error| file.error(error))?;
    file.finish()?;
    Ok(())
}

/// Starts a chart that has a `title` and the usual margins.
pub fn chart_builder<'a, 'b, 'c>(
    page: &'a Page<'b>,
    title: &str,
) -> ChartBuilder<'a, 'c, BitMapBackend<'b>> {
    let mut builder = ChartBuilder::on(page);
    builder
        .caption(title, TITLE_FONT)
        .margin(MARGIN)
        .margin_right(RIGHT_MARGIN)
        .x_label_area_size(X_LABELS_HEIGHT)
        .y_label_area_size(Y_LABELS_WIDTH);
    builder
}
