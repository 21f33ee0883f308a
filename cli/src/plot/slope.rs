//! Slope's measured response over the ideal one.

use anyhow::{Result, ensure};
use plotters::prelude::*;
use tierce_dsp::slope::{Settings, Shape, TILT_CEILING_DB};
use tierce_dsp::spectrum::transform;
use tierce_dsp::{Block, Complex, gain_to_db};
use tierce_plugin::AudioConfig;
use tierce_slope::Slope;

use super::{IDEAL, MEASURED, Page, chart, label_levels, legend};
use crate::setup::Setup;

const POINTS: u32 = 300;

/// The frequency, and the ideal and the measured level.
type Point = [f64; 3];

pub fn plot(page: Page, setup: &Setup) -> Result<()> {
    let mut shell = setup.plugin::<Slope>()?;
    // Noise has the colour of the filter, and only the filter has an impulse response.
    let source = shell.store().find_param("Source")?;
    source.set_as_host(source.parse("Input")?);
    let (settings, gain_db) = (shell.store().own.settings(), shell.store().gain.value());
    ensure!(gain_db.is_finite(), "Gain is at silence, so there is nothing to plot");
    let sample_rate_hz = f64::from(setup.sample_rate_hz());
    shell.start(AudioConfig { sample_rate_hz, inputs: 1, outputs: 1 });
    let mut response = vec![0.0_f32; shell.tail_frames().unwrap_or(0).min(1 << 21) + (1 << 16)];
    response[0] = 1.0;
    shell.run(Block::new(&mut [&mut response]), std::iter::empty());

    let top_hz = 20_000_f64.min(0.4535 * sample_rate_hz);
    let points: Vec<Point> = (0..=POINTS)
        .map(|step| 20.0 * (top_hz / 20.0).powf(f64::from(step) / f64::from(POINTS)))
        .map(|hz| {
            let measured = transform(&response, hz / sample_rate_hz);
            [hz, gain_db + ideal_db(&settings, hz), gain_to_db(measured.norm()).max(-300.0)]
        })
        .collect();
    let title = format!(
        "Tierce Slope: order {}, cutoff {} Hz, at {sample_rate_hz} Hz",
        settings.order, settings.cutoff_hz
    );
    draw(page, &title, &points)
}

/// The analog filter's level. A tilt is its straight line, with the phase of that line.
fn ideal_db(settings: &Settings, frequency_hz: f64) -> f64 {
    let s = Complex::new(0.0, frequency_hz / settings.cutoff_hz);
    let x = if settings.shape.rises() { s.inv() } else { s };
    let slope = match settings.shape {
        Shape::LowPass | Shape::HighPass => (1.0 + x).powf(-settings.order),
        Shape::TiltDown | Shape::TiltUp => {
            let line = x.powf(-settings.order);
            line * (tierce_dsp::db_to_gain(TILT_CEILING_DB) / line.norm()).min(1.0)
        }
    };
    let damping = 2.0 * tierce_dsp::db_to_gain(-30.0 * settings.resonance);
    gain_to_db(
        (settings.mix * slope * (1.0 + s).powi(2) / (1.0 + damping * s + s * s) + 1.0
            - settings.mix)
            .norm(),
    )
}

fn draw(page: Page, title: &str, points: &[Point]) -> Result<()> {
    let (upper, lower) = page.split_vertically(500);
    let top_db = points.iter().map(|point| point[1].max(point[2])).fold(f64::MIN, f64::max) + 3.0;
    let bottom_db =
        points.iter().map(|point| point[1] - 3.0).fold(f64::MAX, f64::min).max(top_db - 120.0);
    let errors: Vec<(f64, f64)> = points
        .iter()
        .filter(|point| point[1] > bottom_db)
        .map(|[hz, ideal, measured]| (*hz, measured - ideal))
        .collect();
    let worst_db = errors.iter().map(|error| error.1.abs()).fold(0.0, f64::max);
    let reach_db = (1.2 * worst_db).max(0.05);

    let panes = [
        (upper, title.to_owned(), bottom_db..top_db),
        (lower, format!("Measured minus ideal: at most {worst_db:.3} dB"), -reach_db..reach_db),
    ];
    for (pane, (area, caption, levels)) in panes.into_iter().enumerate() {
        let mut chart = chart(&area, &caption)
            .build_cartesian_2d((20.0..points[POINTS as usize][0]).log_scale(), levels)?;
        label_levels(&mut chart)?;
        if pane == 1 {
            chart.draw_series(LineSeries::new(errors.iter().copied(), MEASURED.stroke_width(2)))?;
            continue;
        }
        for (column, name, style) in
            [(1, "Ideal", IDEAL.stroke_width(8)), (2, "Measured", MEASURED.stroke_width(2))]
        {
            let curve = points
                .iter()
                .filter(|point| point[column] > bottom_db)
                .map(|point| (point[0], point[column]));
            chart
                .draw_series(LineSeries::new(curve, style))?
                .label(name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        legend(&mut chart)?;
    }
    Ok(page.present()?)
}
