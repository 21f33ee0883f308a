//! Salvador's Tables 1 to 6, and figures 3 and 5.

use std::f64::consts::TAU;
use std::io::{Write, stdout};

use anyhow::Result;
use tierce_dsp::wfs::{
    Array, ArrayShape, Point, SPEED_OF_SOUND, ShanksFilter, Source, Speaker, Wavefront, direction,
};
use tierce_dsp::{Complex, gain_to_db};

use super::row;
use crate::room::{Room, error_percent, grid, source};

const RATE_HZ: f64 = 44_100.0;
const TONE_HZ: f64 = 440.0;

const ASSUMPTIONS: &str = "  Assumed: 440 Hz at 44.1 kHz, c = 343 m/s, the reference at the origin, and the 2-norm over the points.
  Open arrays are heard on x = 0 from y = 2.5 to -4 m, closed ones on a grid over their middle.
  The paper's 36 speakers 31.4 cm apart make a circle of radius 1.8 m, which is taken, not 3.75 m.
  Field is held to its own driving function in continuous time, up to one gain: its shelf and level law.";

pub fn run() -> Result<()> {
    writeln!(
        stdout(),
        "\nSalvador, A discretization of the wave field synthesis method\n{ASSUMPTIONS}"
    )?;
    row("", "Paper", "Tierce")?;
    let tables = [
        (
            1,
            0.5,
            "224.4994 0.9854 0.8630 0.6078 0.2704 -0.0253 0.9406 0.7510 0.4430 0.1077 -0.1125",
        ),
        (2, -0.5, "0.0045 0.9430 0.7624 0.4616 0.1199 -0.1104 0.9860 0.8691 0.6243 0.2872 -0.0185"),
    ];
    for (table, power, paper) in tables {
        let filter = ShanksFilter::new(power, RATE_HZ);
        let names = ["gain"].into_iter().chain(["zero"; 5]).chain(["pole"; 5]);
        for ((name, paper), ours) in
            names.zip(paper.split(' ')).zip([vec![filter.gain()], filter.roots().concat()].concat())
        {
            row(&format!("Table {table}: {name}"), paper, format!("{ours:.4}"))?;
        }
    }
    let axis: Vec<Point> =
        (0..=130).map(|step| Point::new(0.0, 2.5 - 0.05 * f64::from(step))).collect();
    for (name, bend, paper) in [
        ("line", 1e-6, [0.44, 2.94]),
        ("concave arc", 1.0 / 3.75, [1.43, 2.45]),
        ("convex arc", -1.0 / 3.75, [1.45, 5.10]),
    ] {
        let speaker = |n: usize| {
            let outward = direction(0.174 * (n as f64 - 7.5) * bend);
            Speaker::new(n, Point::new(0.0, 3.0) + (outward - Point::y()) / bend, -outward)
        };
        compare((3, name), (0..16).map(speaker).collect(), Point::new(0.0, 4.25), &axis, paper)?;
    }
    for (name, contour, radius_m, paper) in [
        ("square", ArrayShape::Square, 1.647, [1.46, 3.10]),
        ("circle", ArrayShape::Circle, 1.8, [1.44, 3.22]),
    ] {
        compare(
            (5, name),
            contour.speakers(36, radius_m, 1.0),
            Point::new(-2.75, 2.75),
            &grid(Point::repeat(1.1)),
            paper,
        )?;
    }
    Ok(())
}

/// Prints one array's rows of two tables, and its pressure decay along the wave's way.
fn compare(
    (table, name): (usize, &str),
    speakers: Vec<Speaker>,
    position_m: Point,
    points: &[Point],
    paper: [f64; 2],
) -> Result<()> {
    let array = Array::new(speakers, SPEED_OF_SOUND);
    let room = Room { array: &array, frequency_hz: TONE_HZ };
    let field = |outputs: &[Complex]| {
        points.iter().map(|&point| room.pressure(outputs, point)).collect::<Vec<_>>()
    };
    for (offset, (wavefront, wave)) in
        [(Wavefront::Plane, "plane"), (Wavefront::Point, "spherical")].into_iter().enumerate()
    {
        let source = source(wavefront, position_m);
        let [continuous, discrete] = [false, true].map(|discrete| {
            array
                .speakers()
                .iter()
                .map(|speaker| papers_drive(&room, speaker, source, discrete))
                .collect::<Vec<_>>()
        });
        let rendered = room.rendered(source, RATE_HZ);
        let exact: Vec<Complex> =
            (0..array.speakers().len()).map(|n| fields_drive(&room, n, source)).collect();
        let [papers, fields] = [
            error_percent(&field(&continuous), &field(&discrete), false),
            error_percent(&field(&exact), &field(&rendered), true),
        ];
        row(
            &format!("Table {}: {wave} wave, {name}", table + offset),
            &format!("{:.2} %", paper[offset]),
            format!("{papers:.2} % by its method, {fields:.1e} % by Field"),
        )?;

        let decay = |pressure: &dyn Fn(Point) -> Complex| {
            let level_db = |metres: f64| {
                gain_to_db(
                    (pressure(-metres * position_m.normalize()) / pressure(Point::zeros())).norm(),
                )
            };
            format!("{:+.1} {:+.1}", level_db(-1.0), level_db(1.0))
        };
        let [ideal, papers, fields] = [
            decay(&|point| room.ideal(source, point)),
            decay(&|point| room.pressure(&discrete, point)),
            decay(&|point| room.pressure(&rendered, point)),
        ];
        row(
            &format!("  Figure {table}: dB 1 m before and after the centre"),
            "a curve",
            format!("{papers} by its method, {fields} by Field, {ideal} ideal"),
        )?;
    }
    Ok(())
}

/// The cosine at the speaker, or 0 if it is not selected, and the wave's path to it.
fn incidence(speaker: &Speaker, source: Source) -> (f64, f64) {
    let travel = speaker.position_m - source.position_m;
    let heading = if source.wavefront == Wavefront::Plane {
        -source.position_m.normalize()
    } else {
        travel.normalize()
    };
    (heading.dot(&speaker.facing).max(0.0), heading.dot(&travel))
}

/// Eqs. 1 and 3, or with the Shanks prefilter and rounded delays eqs. 10 and 11, up to a constant.
fn papers_drive(room: &Room, speaker: &Speaker, source: Source, discrete: bool) -> Complex {
    let (cosine, path_m) = incidence(speaker, source);
    let (z, frames_per_m) = (Complex::cis(-TAU * TONE_HZ / RATE_HZ), RATE_HZ / SPEED_OF_SOUND);
    let s = if discrete {
        8.0 * RATE_HZ / 7.0 * (1.0 - z) / (1.0 + z / 7.0)
    } else {
        Complex::new(0.0, TAU * TONE_HZ)
    };
    let power = |power| {
        if discrete {
            ShanksFilter::new(power, RATE_HZ).response(TAU * TONE_HZ / RATE_HZ)
        } else {
            s.powf(power)
        }
    };
    let filter = if source.wavefront == Wavefront::Plane {
        power(0.5)
    } else {
        (s + SPEED_OF_SOUND / path_m) * power(-0.5) / path_m
    };
    cosine
        * speaker.position_m.norm().sqrt()
        * filter
        * room.wave(if discrete { (path_m * frames_per_m).round() / frames_per_m } else { path_m })
}

/// The distance-corrected driving function with the array's taper, up to a constant.
fn fields_drive(room: &Room, index: usize, source: Source) -> Complex {
    let speaker = &room.array.speakers()[index];
    let ((cosine, path_m), radius_m) = (incidence(speaker, source), speaker.position_m.norm());
    let spreading =
        if source.wavefront == Wavefront::Plane { 1.0 } else { (radius_m + path_m) * path_m };
    room.array.weight_m(index) * cosine * (radius_m / spreading).sqrt() * room.wave(path_m)
}
