//! `tierce layout`.

use std::f64::consts::{PI, TAU};
use std::io::{Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tierce_dsp::wfs::{Array, ArrayShape, Point, SPEED_OF_SOUND, Wavefront, direction};
use tierce_io::layout::Layout;
use tierce_io::text::leading_number;

use crate::room::{Room, error_percent, grid, source};

#[derive(clap::Args)]
pub struct Arguments {
    /// The layout: ASDF, IEM JSON, SFS CSV or a table.
    #[arg(required_unless_present = "room", conflicts_with = "room")]
    file: Option<PathBuf>,
    /// The radius for a layout that has only directions.
    #[arg(long, value_name = "METRES", default_value = "1.5", value_parser = metres)]
    radius: f64,
    /// Ranks the built-in shapes for a room of this size in metres, such as 6x4.
    #[arg(long, value_name = "WIDTHxDEPTH", value_parser = room)]
    room: Option<Point>,
    /// How many speakers the room has.
    #[arg(long, default_value_t = 24, value_parser = clap::value_parser!(u16).range(2..=1024))]
    speakers: u16,
}

fn metres(text: &str) -> Result<f64> {
    let length_m = leading_number(text, false)
        .filter(|(_, unit)| ["", "m"].contains(unit))
        .map_or(f64::NAN, |(length_m, _)| length_m);
    ensure!((0.25..=50.0).contains(&length_m), "\"{text}\" is not a length from 0.25 to 50 m");
    Ok(length_m)
}

fn room(text: &str) -> Result<Point> {
    let (width, depth) =
        text.split_once(['x', 'X', '×']).context("it needs the form WIDTHxDEPTH, such as 6x4")?;
    Ok(Point::new(metres(width)?, metres(depth)?))
}

/// Reads a layout, and tells the user how.
fn read(path: &Path) -> Result<Layout> {
    let layout = Layout::read(path)?;
    layout.notes().iter().for_each(|note| eprintln!("tierce: {}: {note}", path.display()));
    Ok(layout)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    match (&arguments.file, arguments.room) {
        (Some(path), _) => Ok(write!(stdout(), "{}", read(path)?.to_csv(arguments.radius))?),
        (None, size_m) => {
            rank(0.5 * size_m.context("give a file, or --room")?, arguments.speakers.into())
        }
    }
}

/// Prints each shape's error against the ideal field over the middle of the room, at 300 Hz: for
/// points and planes within 30° of the front, and for those all round. The best for all round is first.
fn rank(half_m: Point, count: usize) -> Result<()> {
    let (points, mut rows) = (grid(0.4 * half_m), Vec::new());
    for (name, contour) in
        tierce_field::ARRAY_SHAPES.iter().filter_map(|(name, contour)| Some((name, (*contour)?)))
    {
        let (radius_m, stretch) = match contour {
            ArrayShape::Circle => (half_m.min(), 1.0),
            ArrayShape::ConcaveArc => (half_m.min(), 1.5),
            ArrayShape::ConvexArc => (0.8 * half_m.y, (half_m.x / half_m.y).min(1.0)),
            ArrayShape::Line | ArrayShape::Square => (half_m.y, half_m.x / half_m.y),
        };
        let array = Array::new(contour.speakers(count, radius_m, stretch), SPEED_OF_SOUND);
        let room = Room { array: &array, frequency_hz: 300.0 };
        let mean_error = |azimuths: &[f64]| {
            let sources = azimuths.iter().flat_map(|&azimuth| {
                [Wavefront::Point, Wavefront::Plane]
                    .map(|shape| source(shape, 1.5 * half_m.norm() * direction(azimuth)))
            });
            let error = |source| {
                let outputs = room.rendered(source, 8000.0);
                let (ideal, real): (Vec<_>, Vec<_>) = points
                    .iter()
                    .map(|&point| (room.ideal(source, point), room.pressure(&outputs, point)))
                    .unzip();
                error_percent(&ideal, &real, true)
            };
            sources.map(error).sum::<f64>() / (2 * azimuths.len()) as f64
        };
        let around = mean_error(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(|n| n * TAU / 7.0));
        let front = mean_error(&[-PI / 6.0, 0.0, PI / 6.0]);
        rows.push((
            around,
            format!(
                "{name},{radius_m:.2},{stretch:.2},{:.0},{front:.1},{around:.1}",
                array.aliasing_hz()
            ),
        ));
    }
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    writeln!(
        stdout(),
        "array,radius_m,stretch,aliasing_hz,front_error_percent,all_round_error_percent"
    )?;
    Ok(rows.iter().try_for_each(|(_, row)| writeln!(stdout(), "{row}"))?)
}
