//! `tierce plot`.

mod bell;
mod chorus;
pub mod correction;
mod field;
mod map;
mod slope;
mod spectrogram;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use image::{ImageFormat, RgbImage};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use tierce_io::output::PendingFile;
use tierce_io::text::find;
use tierce_plugin::Parameters;

use crate::setup::Setup;
use crate::stream::Progress;
use crate::typed::{hertz, png_name};

const MEASURED: RGBColor = RGBColor(215, 40, 100);
const IDEAL: RGBColor = RGBColor(185, 195, 210);

pub type Page<'a> = DrawingArea<BitMapBackend<'a>, plotters::coord::Shift>;

#[derive(clap::Args)]
#[command(mut_arg("plugin", |own| own.help("slope, field, bell or chorus; or a sound file")))]
pub struct Arguments {
    #[command(flatten)]
    setup: Setup,
    /// The PNG file to write.
    #[arg(short, long, value_name = "FILE", value_parser = png_name())]
    output: PathBuf,
    /// For field: the frequency of the wave, in hertz.
    #[arg(long, value_name = "HZ", default_value_t = 400, value_parser = hertz(20..=4000))]
    frequency: u32,
}

pub fn run(Arguments { setup, output, frequency }: &Arguments) -> Result<()> {
    setup.spare_inputs(output)?;
    let sound = Path::new(&setup.plugin);
    let map = |draw: &dyn Fn(Page) -> Result<()>| save(output, (1200, 700), draw);
    match find("plugin", &setup.plugin, &tierce_suite::KEYS, |name| name) {
        Ok(&tierce_slope::Params::KEY) => {
            save(output, (1000, 760), |page| slope::plot(page, setup))
        }
        Ok(&tierce_field::Params::KEY) => {
            save(output, (1200, 620), |page| field::plot(page, setup, (*frequency).into()))
        }
        Ok(&tierce_bell::Params::KEY) => map(&|page| bell::plot(page, setup)),
        Ok(&tierce_chorus::Params::KEY) => map(&|page| chorus::plot(page, setup)),
        Ok(key) => Err(anyhow!("{key} has no plot of its own: render it, and plot the file")),
        Err(error) if sound.extension().is_none() && !sound.is_file() => Err(error.into()),
        Err(_) => map(&|page| spectrogram::plot(page, sound, output)),
    }
}

/// Writes what `draw` puts on a white page, as PNG.
pub fn save(
    path: &Path,
    (width, height): (u32, u32),
    draw: impl FnOnce(Page) -> Result<()>,
) -> Result<()> {
    plotters::style::register_font(
        "sans-serif",
        FontStyle::Normal,
        epaint_default_fonts::UBUNTU_LIGHT,
    )
    .map_err(|_| anyhow!("the built-in font is unreadable"))?;
    let mut pixels = vec![255; (3 * width * height) as usize];
    draw(BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area())?;
    Progress::new(None, path)?.reach(0, None)?;
    let file = PendingFile::create(path)?;
    let image =
        RgbImage::from_raw(width, height, pixels).context("the picture has the wrong size")?;
    image.write_to(&mut file.file()?, ImageFormat::Png).map_err(|error| file.error(error))?;
    Ok(file.finish()?)
}

fn chart<'a, 'b, 'c>(page: &'a Page<'b>, title: &str) -> ChartBuilder<'a, 'c, BitMapBackend<'b>> {
    let mut builder = ChartBuilder::on(page);
    builder
        .caption(title, ("sans-serif", 24))
        .margin(14)
        .margin_right(30)
        .x_label_area_size(42)
        .y_label_area_size(70);
    builder
}

/// A graph of level over frequency.
type Levels<'a, 'b> =
    ChartContext<'a, BitMapBackend<'b>, Cartesian2d<LogCoord<f64>, RangedCoordf64>>;

fn label_levels(chart: &mut Levels) -> Result<()> {
    Ok((chart.configure_mesh().x_desc("Hz").y_desc("dB"))
        .x_label_formatter(&|hz| format!("{hz:.0}"))
        .label_style(("sans-serif", 17))
        .light_line_style(BLACK.mix(0.03))
        .draw()?)
}

fn legend<'a, 'b: 'a>(chart: &mut Levels<'a, 'b>) -> Result<()> {
    Ok((chart.configure_series_labels().label_font(("sans-serif", 18)))
        .background_style(WHITE)
        .position(SeriesLabelPosition::LowerMiddle)
        .draw()?)
}
