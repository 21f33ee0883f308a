//! `tierce layout`: prints a layout, or ranks the built-in shapes of array for a room.

use std::f64::consts::{PI, TAU};
use std::io::{Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tierce_dsp::wfs::{Array, ArrayShape, Point, SPEED_OF_SOUND, Source, Wavefront, direction};
use tierce_io::layout::Layout;

use crate::free_field::{FreeField, grid, omnidirectional_source, shape_error_percent};
use crate::parse;

/// The frequency at which shapes are compared. An empirical choice: much higher, the error would
/// show the spatial aliasing of a small array and not its shape.
const TEST_FREQUENCY_HZ: f64 = 300.0;

/// The sample rate of the simulation: the lowest that `--rate` takes, which costs least.
const TEST_RATE_HZ: f64 = 8000.0;

/// The audience sits in this middle fraction of the room's width and depth. An empirical choice.
const AUDIENCE_FRACTION: f64 = 0.4;

/// The sources' distance from the centre over that of the room's corners. Above 1, every source
/// is outside the room.
const SOURCE_DISTANCE_RATIO: f64 = 1.5;

/// The sources in front: straight ahead, and 30° to either side.
const FRONT_AZIMUTHS: [f64; 3] = [-PI / 6.0, 0.0, PI / 6.0];

/// How many directions stand for all round. With seven, only the first is on an axis of the room.
const ALL_ROUND_DIRECTIONS: u8 = 7;

/// At this `Stretch` the concave arc is a half circle.
const HALF_CIRCLE_STRETCH: f64 = 1.5;

/// The convex arc's radius over the distance to the front wall. The arc's ends bend away from the
/// audience, and this leaves them space in the room.
const CONVEX_RADIUS_RATIO: f64 = 0.8;

#[derive(clap::Args)]
pub struct Arguments {
    /// The layout: ASDF, IEM JSON, SFS CSV or a table.
    #[arg(required_unless_present = "room", conflicts_with = "room")]
    file: Option<PathBuf>,
    /// The radius for a layout that has only directions.
    #[arg(long, value_name = "METRES", default_value = "1.5", value_parser = parse_length_m)]
    radius: f64,
    /// Ranks the built-in shapes for a room of this size in metres, such as 6x4.
    #[arg(long, value_name = "WIDTHxDEPTH", value_parser = parse_room_size_m)]
    room: Option<Point>,
    /// How many speakers the room has.
    #[arg(long, default_value_t = 24, value_parser = clap::value_parser!(u16).range(2..=1024))]
    speakers: u16,
}

fn parse_length_m(text: &str) -> Result<f64> {
    parse::quantity(text, "m", 0.25..=50.0)
        .with_context(|| format!("\"{text}\" is not a length from 0.25 to 50 m"))
}

fn parse_room_size_m(text: &str) -> Result<Point> {
    let sides = text.split_once(['x', 'X', '×']);
    let (width, depth) = sides.context("it needs the form WIDTHxDEPTH, such as 6x4")?;
    Ok(Point::new(parse_length_m(width)?, parse_length_m(depth)?))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if let Some(path) = &arguments.file {
        return print_layout(path, arguments.radius);
    }
    let room_size_m = arguments.room.context("give a file, or --room")?;
    print_ranking(0.5 * room_size_m, arguments.speakers.into())
}

/// Prints a layout as CSV, and tells the user how it was read.
fn print_layout(path: &Path, radius_m: f64) -> Result<()> {
    let layout = Layout::read(path)?;
    for note in layout.notes() {
        eprintln!("tierce: {}: {note}", path.display());
    }
    write!(stdout(), "{}", layout.to_csv(radius_m))?;
    Ok(())
}

/// Field's `Radius` and `Stretch`.
struct ArraySize {
    radius_m: f64,
    stretch: f64,
}

/// How well one shape does in the room.
struct Rating {
    name: &'static str,
    size: ArraySize,
    aliasing_hz: f64,
    front_error_percent: f64,
    all_round_error_percent: f64,
}

/// Prints each shape's error, the best for sources all round first. The room is centred on the
/// origin, and `corner_m` is its front right corner.
fn print_ranking(corner_m: Point, speaker_count: usize) -> Result<()> {
    let mut ratings = Vec::new();
    for &(name, shape) in tierce_field::ARRAY_SHAPES {
        // The choice of a layout from a file has no shape.
        if let Some(shape) = shape {
            ratings.push(rate(name, shape, corner_m, speaker_count));
        }
    }
    ratings.sort_by(|a, b| a.all_round_error_percent.total_cmp(&b.all_round_error_percent));
    writeln!(
        stdout(),
        "array,radius_m,stretch,aliasing_hz,front_error_percent,all_round_error_percent"
    )?;
    for rating in ratings {
        writeln!(
            stdout(),
            "{},{:.2},{:.2},{:.0},{:.1},{:.1}",
            rating.name,
            rating.size.radius_m,
            rating.size.stretch,
            rating.aliasing_hz,
            rating.front_error_percent,
            rating.all_round_error_percent
        )?;
    }
    Ok(())
}

fn rate(name: &'static str, shape: ArrayShape, corner_m: Point, speaker_count: usize) -> Rating {
    let size = size_in_room(shape, corner_m);
    let speakers = shape.speakers(speaker_count, size.radius_m, size.stretch);
    let array = Array::new(speakers, SPEED_OF_SOUND);
    let all_round_azimuths: Vec<f64> = (0..ALL_ROUND_DIRECTIONS)
        .map(|index| f64::from(index) * TAU / f64::from(ALL_ROUND_DIRECTIONS))
        .collect();
    Rating {
        name,
        size,
        aliasing_hz: array.aliasing_hz(),
        front_error_percent: mean_error_percent(&array, corner_m, &FRONT_AZIMUTHS),
        all_round_error_percent: mean_error_percent(&array, corner_m, &all_round_azimuths),
    }
}

/// The size at which a `shape` fits into the room.
fn size_in_room(shape: ArrayShape, corner_m: Point) -> ArraySize {
    let nearest_wall_m = corner_m.min();
    let front_wall_m = corner_m.y;
    let width_over_depth = corner_m.x / corner_m.y;
    match shape {
        ArrayShape::Circle => ArraySize { radius_m: nearest_wall_m, stretch: 1.0 },
        ArrayShape::ConcaveArc => {
            ArraySize { radius_m: nearest_wall_m, stretch: HALF_CIRCLE_STRETCH }
        }
        ArrayShape::ConvexArc => ArraySize {
            radius_m: CONVEX_RADIUS_RATIO * front_wall_m,
            stretch: width_over_depth.min(1.0),
        },
        ArrayShape::Line | ArrayShape::Square => {
            ArraySize { radius_m: front_wall_m, stretch: width_over_depth }
        }
    }
}

/// The mean error over the audience, for a point source and a plane wave from each azimuth.
fn mean_error_percent(array: &Array, corner_m: Point, azimuths: &[f64]) -> f64 {
    let free_field = FreeField { array, frequency_hz: TEST_FREQUENCY_HZ };
    let audience_m = grid(AUDIENCE_FRACTION * corner_m);
    let distance_m = SOURCE_DISTANCE_RATIO * corner_m.norm();
    let mut errors = Vec::new();
    for &azimuth in azimuths {
        for wavefront in [Wavefront::Point, Wavefront::Plane] {
            let source = omnidirectional_source(wavefront, distance_m * direction(azimuth));
            errors.push(source_error_percent(&free_field, source, &audience_m));
        }
    }
    errors.iter().sum::<f64>() / errors.len() as f64
}

/// The error of Field's rendering of one `source` against the ideal wave.
fn source_error_percent(free_field: &FreeField, source: Source, audience_m: &[Point]) -> f64 {
    let ideal: Vec<_> =
        audience_m.iter().map(|&point_m| free_field.ideal_pressure(source, point_m)).collect();
    let channel_gains = free_field.rendered_gains(source, TEST_RATE_HZ);
    let rendered = free_field.pressures(&channel_gains, audience_m);
    shape_error_percent(&ideal, &rendered)
}
