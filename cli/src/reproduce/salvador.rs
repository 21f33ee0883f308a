//! Salvador's Tables 1 to 6, and figures 3 and 5.

use std::f64::consts::TAU;

use anyhow::Result;
use tierce_dsp::wfs::{
    Array, ArrayShape, Point, SPEED_OF_SOUND, ShanksFilter, Source, Speaker, Wavefront, direction,
};
use tierce_dsp::{Complex, gain_to_db};

use super::table::{print_heading, print_row};
use crate::free_field::{
    FreeField, error_percent, grid, omnidirectional_source, shape_error_percent,
};

/// The sample rate at which Tables 1 and 2 come out.
const RATE_HZ: f64 = 44_100.0;

/// The tone of figures 2 and 4.
const TONE_HZ: f64 = 440.0;

const ASSUMPTIONS: &str = "  Assumed: 440 Hz at 44.1 kHz, c = 343 m/s, the reference at the origin, and the 2-norm over the points.
  Open arrays are heard on x = 0 from y = 2.5 to -4 m, closed ones on a grid over their middle.
  The paper's 36 speakers 31.4 cm apart make a circle of radius 1.8 m, which is taken, not 3.75 m.
  Field is held to its own driving function in continuous time, up to one gain: its shelf and level law.";

/// A table of the paper's prefilter (jω)^`exponent`, as it is printed there.
struct PrefilterTable {
    number: usize,
    exponent: f64,
    gain: f64,
    zeros: [f64; 5],
    poles: [f64; 5],
}

const PREFILTER_TABLES: [PrefilterTable; 2] = [
    PrefilterTable {
        number: 1,
        exponent: 0.5,
        gain: 224.4994,
        zeros: [0.9854, 0.8630, 0.6078, 0.2704, -0.0253],
        poles: [0.9406, 0.7510, 0.4430, 0.1077, -0.1125],
    },
    PrefilterTable {
        number: 2,
        exponent: -0.5,
        gain: 0.0045,
        zeros: [0.9430, 0.7624, 0.4616, 0.1199, -0.1104],
        poles: [0.9860, 0.8691, 0.6243, 0.2872, -0.0185],
    },
];

/// The open arrays of figure 2: how many speakers, how far apart, how far ahead the middle of the
/// array is, and the radius of the arcs.
const OPEN_SPEAKERS: usize = 16;
const OPEN_SPACING_M: f64 = 0.174;
const OPEN_DISTANCE_M: f64 = 3.0;
const ARC_RADIUS_M: f64 = 3.75;

/// The line is built as an arc with a radius of 1000 km.
const LINE_CURVATURE_PER_M: f64 = 1e-6;

/// The open arrays are heard on the y axis, from 2.5 m in so many steps back to −4 m.
const AXIS_START_M: f64 = 2.5;
const AXIS_STEP_M: f64 = 0.05;
const AXIS_STEPS: u32 = 130;

/// The closed arrays of figure 4. A side of the square is 9 speakers, 36.6 cm apart, and the
/// circle is 36 speakers, 31.4 cm apart.
const CLOSED_SPEAKERS: usize = 36;
const SQUARE_HALF_SIDE_M: f64 = 1.647;
const CIRCLE_RADIUS_M: f64 = 1.8;

/// The closed arrays are heard on a square grid with this half side, whose corners are inside the
/// circle. It is an assumption: the paper says only "the whole listening area".
const GRID_HALF_SIDE_M: f64 = 1.1;

/// What the open arrays, or the closed ones, have in common in the paper.
struct Experiment {
    plane_table: usize,
    spherical_table: usize,
    /// The figure of the pressure's decay along the wave's way.
    decay_figure: usize,
    source_m: Point,
    listening_points_m: Vec<Point>,
}

/// One array's errors in the paper's tables.
struct PaperErrors {
    plane_percent: f64,
    spherical_percent: f64,
}

pub fn run() -> Result<()> {
    print_heading(&format!(
        "\nSalvador, A discretization of the wave field synthesis method\n{ASSUMPTIONS}"
    ))?;
    for table in &PREFILTER_TABLES {
        print_prefilter(table)?;
    }
    print_open_arrays()?;
    print_closed_arrays()
}

fn print_prefilter(table: &PrefilterTable) -> Result<()> {
    let print = |name: &str, paper: f64, tierce: f64| {
        let subject = format!("Table {}: {name}", table.number);
        print_row(&subject, &format!("{paper:.4}"), &format!("{tierce:.4}"))
    };
    let filter = ShanksFilter::new(table.exponent, RATE_HZ);
    let [zeros, poles] = filter.roots();
    print("gain", table.gain, filter.gain())?;
    for (paper, tierce) in table.zeros.into_iter().zip(zeros) {
        print("zero", paper, tierce)?;
    }
    for (paper, tierce) in table.poles.into_iter().zip(poles) {
        print("pole", paper, tierce)?;
    }
    Ok(())
}

fn print_open_arrays() -> Result<()> {
    let on_axis = |step: u32| Point::new(0.0, AXIS_START_M - AXIS_STEP_M * f64::from(step));
    let experiment = Experiment {
        plane_table: 3,
        spherical_table: 4,
        decay_figure: 3,
        // From figure 2.
        source_m: Point::new(0.0, 4.25),
        listening_points_m: (0..=AXIS_STEPS).map(on_axis).collect(),
    };
    let errors = PaperErrors { plane_percent: 0.44, spherical_percent: 2.94 };
    experiment.print_array("line", arc(LINE_CURVATURE_PER_M), errors)?;
    let errors = PaperErrors { plane_percent: 1.43, spherical_percent: 2.45 };
    experiment.print_array("concave arc", arc(1.0 / ARC_RADIUS_M), errors)?;
    let errors = PaperErrors { plane_percent: 1.45, spherical_percent: 5.10 };
    experiment.print_array("convex arc", arc(-1.0 / ARC_RADIUS_M), errors)
}

/// An open array, which bends towards the listener if its curvature is positive.
fn arc(curvature_per_m: f64) -> Vec<Speaker> {
    let middle_m = Point::new(0.0, OPEN_DISTANCE_M);
    let middle_index = 0.5 * (OPEN_SPEAKERS - 1) as f64;
    let speaker = |index: usize| {
        let along_m = OPEN_SPACING_M * (index as f64 - middle_index);
        let outward = direction(along_m * curvature_per_m);
        Speaker::new(index, middle_m + (outward - Point::y()) / curvature_per_m, -outward)
    };
    (0..OPEN_SPEAKERS).map(speaker).collect()
}

fn print_closed_arrays() -> Result<()> {
    let experiment = Experiment {
        plane_table: 5,
        spherical_table: 6,
        decay_figure: 5,
        // From figure 4.
        source_m: Point::new(-2.75, 2.75),
        listening_points_m: grid(Point::repeat(GRID_HALF_SIDE_M)),
    };
    let square = ArrayShape::Square.speakers(CLOSED_SPEAKERS, SQUARE_HALF_SIDE_M, 1.0);
    let errors = PaperErrors { plane_percent: 1.46, spherical_percent: 3.10 };
    experiment.print_array("square", square, errors)?;
    let circle = ArrayShape::Circle.speakers(CLOSED_SPEAKERS, CIRCLE_RADIUS_M, 1.0);
    let errors = PaperErrors { plane_percent: 1.44, spherical_percent: 3.22 };
    experiment.print_array("circle", circle, errors)
}

impl Experiment {
    /// Prints one array's error and its pressure's decay, for each kind of wave.
    fn print_array(&self, name: &str, speakers: Vec<Speaker>, paper: PaperErrors) -> Result<()> {
        let array = Array::new(speakers, SPEED_OF_SOUND);
        let free_field = FreeField { array: &array, frequency_hz: TONE_HZ };
        for (wavefront, wave_name, table, paper_percent) in [
            (Wavefront::Plane, "plane", self.plane_table, paper.plane_percent),
            (Wavefront::Point, "spherical", self.spherical_table, paper.spherical_percent),
        ] {
            let source = omnidirectional_source(wavefront, self.source_m);
            let gains = SpeakerGains::new(&free_field, source);
            print_row(
                &format!("Table {table}: {wave_name} wave, {name}"),
                &format!("{paper_percent:.2} %"),
                &self.describe_errors(&free_field, &gains),
            )?;
            print_row(
                &format!("  Figure {}: dB 1 m before and after the centre", self.decay_figure),
                "a curve",
                &describe_decays(&free_field, &gains, source),
            )?;
        }
        Ok(())
    }

    /// Each method's error in discrete time, against itself in continuous time.
    fn describe_errors(&self, free_field: &FreeField, gains: &SpeakerGains) -> String {
        let heard = |gains: &[Complex]| free_field.pressures(gains, &self.listening_points_m);
        let paper = error_percent(&heard(&gains.paper_continuous), &heard(&gains.paper_discrete));
        let field =
            shape_error_percent(&heard(&gains.field_continuous), &heard(&gains.field_rendered));
        format!("{paper:.2} % by its method, {field:.1e} % by Field")
    }
}

/// The levels 1 m before and 1 m after the origin on the wave's way, relative to that at the origin.
fn describe_decays(free_field: &FreeField, gains: &SpeakerGains, source: Source) -> String {
    let before_m = source.position_m.normalize();
    let describe = |pressure: &dyn Fn(Point) -> Complex| {
        let level_db = |point_m| gain_to_db((pressure(point_m) / pressure(Point::zeros())).norm());
        format!("{:+.1} {:+.1}", level_db(before_m), level_db(-before_m))
    };
    let paper = describe(&|point_m| free_field.pressure(&gains.paper_discrete, point_m));
    let field = describe(&|point_m| free_field.pressure(&gains.field_rendered, point_m));
    let ideal = describe(&|point_m| free_field.ideal_pressure(source, point_m));
    format!("{paper} by its method, {field} by Field, {ideal} ideal")
}

/// Each speaker's gain for one source, by four methods.
struct SpeakerGains {
    paper_continuous: Vec<Complex>,
    paper_discrete: Vec<Complex>,
    field_continuous: Vec<Complex>,
    /// Measured from Field's engine.
    field_rendered: Vec<Complex>,
}

impl SpeakerGains {
    fn new(free_field: &FreeField, source: Source) -> Self {
        let speakers = free_field.array.speakers();
        let by_paper = |time: Time| {
            speakers.iter().map(|speaker| paper_gain(free_field, speaker, source, time)).collect()
        };
        let by_field = (0..speakers.len()).map(|index| field_gain(free_field, index, source));
        Self {
            paper_continuous: by_paper(Time::Continuous),
            paper_discrete: by_paper(Time::Discrete),
            field_continuous: by_field.collect(),
            field_rendered: free_field.rendered_gains(source, RATE_HZ),
        }
    }
}

/// The two forms of the paper's method, at the frequency of the tone.
#[derive(Clone, Copy)]
enum Time {
    /// Eqs. 1 and 3.
    Continuous,
    /// Eqs. 10 and 11.
    Discrete,
}

impl Time {
    /// jω, or Al-Alaoui's approximation of it in eq. 5: (8·Fs / 7) · (1 − z⁻¹) / (1 + z⁻¹/7).
    fn j_omega(self) -> Complex {
        match self {
            Self::Continuous => Complex::new(0.0, TAU * TONE_HZ),
            Self::Discrete => {
                let unit_delay = Complex::cis(-TAU * TONE_HZ / RATE_HZ);
                8.0 * RATE_HZ / 7.0 * (1.0 - unit_delay) / (1.0 + unit_delay / 7.0)
            }
        }
    }

    /// (jω)^`exponent`, or the Shanks filter that stands for it.
    fn j_omega_to_the(self, exponent: f64) -> Complex {
        match self {
            Self::Continuous => self.j_omega().powf(exponent),
            Self::Discrete => {
                ShanksFilter::new(exponent, RATE_HZ).response(TAU * TONE_HZ / RATE_HZ)
            }
        }
    }

    /// The distance by which a path delays: its own, or the nearest in whole frames.
    fn delay_m(self, path_m: f64) -> f64 {
        let frames_per_m = RATE_HZ / SPEED_OF_SOUND;
        match self {
            Self::Continuous => path_m,
            Self::Discrete => (path_m * frames_per_m).round() / frames_per_m,
        }
    }
}

/// How a source's wave meets a speaker.
struct Incidence {
    /// cos φ, of the angle to the speaker's axis; 0 if the wave comes from its front.
    cosine: f64,
    /// s, the wave's path from the source to the speaker.
    path_m: f64,
}

fn incidence(speaker: &Speaker, source: Source) -> Incidence {
    let to_speaker_m = speaker.position_m - source.position_m;
    let heading = match source.wavefront {
        Wavefront::Plane => -source.position_m.normalize(),
        Wavefront::Point => to_speaker_m.normalize(),
    };
    Incidence { cosine: heading.dot(&speaker.facing).max(0.0), path_m: heading.dot(&to_speaker_m) }
}

/// The paper's driving function up to a constant, with r from the speaker to the origin:
///
/// cos φ · √r · F · exp(−jωs/c), where F is √(jω) for a plane wave, and (jω + c/s) / (√(jω)·s) for
/// a point.
fn paper_gain(free_field: &FreeField, speaker: &Speaker, source: Source, time: Time) -> Complex {
    let Incidence { cosine, path_m } = incidence(speaker, source);
    let prefilter = match source.wavefront {
        Wavefront::Plane => time.j_omega_to_the(0.5),
        Wavefront::Point => {
            (time.j_omega() + SPEED_OF_SOUND / path_m) * time.j_omega_to_the(-0.5) / path_m
        }
    };
    let delay = free_field.propagation(time.delay_m(path_m));
    cosine * speaker.position_m.norm().sqrt() * prefilter * delay
}

/// Field's driving function up to a constant, with w the speaker's tapered length of array:
///
/// w · cos φ · √(r / D) · exp(−jωs/c), where D is 1 for a plane wave, and (r + s)·s for a point.
fn field_gain(free_field: &FreeField, index: usize, source: Source) -> Complex {
    let speaker = &free_field.array.speakers()[index];
    let Incidence { cosine, path_m } = incidence(speaker, source);
    let radius_m = speaker.position_m.norm();
    let spreading = match source.wavefront {
        Wavefront::Plane => 1.0,
        Wavefront::Point => (radius_m + path_m) * path_m,
    };
    let weight_m = free_field.array.weight_m(index);
    weight_m * cosine * (radius_m / spreading).sqrt() * free_field.propagation(path_m)
}
