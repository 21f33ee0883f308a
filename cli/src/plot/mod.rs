//! `tierce plot`.

mod field;
mod slope;

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use image::{ImageFormat, RgbImage};
use plotters::prelude::*;
use tierce_io::output::PendingFile;
use tierce_io::text::find;

use crate::setup::Setup;

type Page<'a> = DrawingArea<BitMapBackend<'a>, plotters::coord::Shift>;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    setup: Setup,
    /// The PNG file to write.
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// For field: the frequency of the wave, in hertz.
    #[arg(long, value_name = "HZ", default_value_t = 400, value_parser = clap::value_parser!(u16).range(20..=4000))]
    frequency: u16,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let is_field =
        *find("plugin with a plot", &arguments.setup.plugin, &["slope", "field"], |name| name)?
            == "field";
    plotters::style::register_font(
        "sans-serif",
        FontStyle::Normal,
        epaint_default_fonts::UBUNTU_LIGHT,
    )
    .map_err(|_| anyhow!("the built-in font is unreadable"))?;
    let (width, height) = if is_field { (1200, 620) } else { (1000, 760) };
    let mut pixels = vec![255; (3 * width * height) as usize];
    let page = BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area();
    if is_field {
        field::plot(page, &arguments.setup, arguments.frequency.into())?
    } else {
        slope::plot(page, &arguments.setup)?
    }
    let file = PendingFile::create(&arguments.output)?;
    let image =
        RgbImage::from_raw(width, height, pixels).context("the picture has the wrong size")?;
    image.write_to(&mut file.file()?, ImageFormat::Png).map_err(|error| file.error(error))?;
    Ok(file.finish()?)
}
