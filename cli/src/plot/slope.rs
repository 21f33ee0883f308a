//! Slope's measured response over the ideal one, and their difference below.

use std::path::Path;

use anyhow::{Result, ensure};
use plotters::prelude::*;
use tierce_dsp::slope::{Settings, Shape, TILT_CEILING_DB};
use tierce_dsp::spectrum::transform;
use tierce_dsp::{Block, Complex, db_to_gain, gain_to_db};
use tierce_plugin::{AudioConfig, PluginWrapper};
use tierce_slope::Slope;

use super::level_chart::{
    REFERENCE_COLOUR, RESULT_COLOUR, draw_axes, draw_curve, draw_legend, log_spaced_hz,
};
use super::page::{HIGHEST_AUDIBLE_HZ, Page, PageSize, save_png};
use crate::plugin_options::PluginOptions;
use crate::store::param_by_id;

/// The page, and the height on it of the upper chart, in pixels.
const PAGE_SIZE: PageSize = PageSize { width: 1000, height: 760 };
const UPPER_CHART_HEIGHT: u32 = 500;

/// The index of the choice of `source` that filters the input. Hosts save it, so it never changes.
const SOURCE_INPUT: f64 = 0.0;

/// The impulse response is the plugin's tail, up to 44 s at 48 kHz, and then 1.4 s more. Empirical
/// choices: a longer one would cost time, and a shorter one accuracy in the bass.
const MAX_TAIL_FRAMES: usize = 1 << 21;
const EXTRA_FRAMES: usize = 1 << 16;

/// The highest frequency shown, as a fraction of the sample rate: 20 kHz at 44.1 kHz.
const TOP_FRACTION: f64 = 0.4535;

/// About 30 to an octave.
const FREQUENCY_STEPS: u32 = 300;

/// The peak at a resonance of 1, as the parameter's description promises it.
const FULL_RESONANCE_DB: f64 = 30.0;

/// It stands in for a measured level of −∞.
const SILENCE_DB: f64 = -300.0;

/// The upper chart has this much space above and below its curves, within its greatest range.
const PADDING_DB: f64 = 3.0;
const MAX_RANGE_DB: f64 = 120.0;

/// The lower chart reaches this multiple of the worst error to either side, and at least so far.
const ERROR_AXIS_RATIO: f64 = 1.2;
const MIN_ERROR_AXIS_DB: f64 = 0.05;

/// The response at one frequency.
struct Reading {
    frequency_hz: f64,
    ideal_db: f64,
    measured_db: f64,
}

impl Reading {
    fn error_db(&self) -> f64 {
        self.measured_db - self.ideal_db
    }
}

pub fn save(output: &Path, options: &PluginOptions) -> Result<()> {
    let mut wrapper = options.instantiate::<Slope>()?;
    let store = wrapper.store();
    // The noise generator has no impulse response, but its spectrum is that of the filter.
    param_by_id(store, "source")?.set_as_host(SOURCE_INPUT);
    let settings = store.own.settings();
    let gain_db = store.gain.value();
    ensure!(gain_db.is_finite(), "Gain is at silence, so there is nothing to plot");

    let sample_rate_hz = f64::from(options.sample_rate_hz());
    let response = impulse_response(&mut wrapper, sample_rate_hz);
    let top_hz = HIGHEST_AUDIBLE_HZ.min(TOP_FRACTION * sample_rate_hz);
    let mut readings = Vec::new();
    for frequency_hz in log_spaced_hz(top_hz, FREQUENCY_STEPS) {
        let measured = transform(&response, frequency_hz / sample_rate_hz);
        readings.push(Reading {
            frequency_hz,
            ideal_db: gain_db + ideal_db(&settings, frequency_hz),
            measured_db: gain_to_db(measured.norm()).max(SILENCE_DB),
        });
    }
    let title = format!(
        "Tierce Slope: order {}, cutoff {} Hz, at {sample_rate_hz} Hz",
        settings.order, settings.cutoff_hz
    );
    save_png(output, PAGE_SIZE, |page| draw(page, &title, &readings))
}

fn impulse_response(wrapper: &mut PluginWrapper<Slope>, sample_rate_hz: f64) -> Vec<f32> {
    wrapper.start(AudioConfig { sample_rate_hz, inputs: 1, outputs: 1 });
    let tail_frames = wrapper.tail_frames().unwrap_or(0).min(MAX_TAIL_FRAMES);
    let mut signal = vec![0.0; tail_frames + EXTRA_FRAMES];
    signal[0] = 1.0;
    wrapper.run(Block::new(&mut [&mut signal]), std::iter::empty());
    signal
}

/// The level of the analog filter, with s = j·f / cutoff, and x = s if it falls or 1/s if it rises:
///
/// H = mix · slope · (1 + s)² / (1 + damping·s + s²) + 1 − mix.
///
/// The slope is (1 + x)^−order for a low-pass or high-pass. For a tilt it is x^−order, limited in
/// level but not changed in phase.
fn ideal_db(settings: &Settings, frequency_hz: f64) -> f64 {
    let s = Complex::new(0.0, frequency_hz / settings.cutoff_hz);
    let x = if settings.shape.rises() { s.inv() } else { s };
    let slope = match settings.shape {
        Shape::LowPass | Shape::HighPass => (1.0 + x).powf(-settings.order),
        Shape::TiltDown | Shape::TiltUp => {
            let unlimited = x.powf(-settings.order);
            unlimited * (db_to_gain(TILT_CEILING_DB) / unlimited.norm()).min(1.0)
        }
    };
    let damping = 2.0 * db_to_gain(-FULL_RESONANCE_DB * settings.resonance);
    let wet = settings.mix * slope * (1.0 + s).powi(2) / (1.0 + damping * s + s * s);
    let mixed = wet + 1.0 - settings.mix;
    gain_to_db(mixed.norm())
}

fn draw(page: &Page, title: &str, readings: &[Reading]) -> Result<()> {
    let mut highest_db = f64::MIN;
    let mut lowest_ideal_db = f64::MAX;
    for reading in readings {
        highest_db = highest_db.max(reading.ideal_db).max(reading.measured_db);
        lowest_ideal_db = lowest_ideal_db.min(reading.ideal_db);
    }
    let top_db = highest_db + PADDING_DB;
    let bottom_db = (lowest_ideal_db - PADDING_DB).max(top_db - MAX_RANGE_DB);
    let top_hz = readings[readings.len() - 1].frequency_hz;
    let (upper, lower) = page.split_vertically(UPPER_CHART_HEIGHT);

    let visible_curve = |level_db: fn(&Reading) -> f64| {
        let points = readings.iter().map(move |reading| (reading.frequency_hz, level_db(reading)));
        points.filter(|&(_hz, level_db)| level_db > bottom_db)
    };
    let ideal = visible_curve(|reading| reading.ideal_db);
    let measured = visible_curve(|reading| reading.measured_db);
    let mut chart = draw_axes(&upper, title, top_hz, bottom_db..top_db)?;
    draw_curve(&mut chart, "Ideal", REFERENCE_COLOUR.stroke_width(8), ideal)?;
    draw_curve(&mut chart, "Measured", RESULT_COLOUR.stroke_width(2), measured)?;
    draw_legend(&mut chart)?;

    let visible: Vec<_> = readings.iter().filter(|reading| reading.ideal_db > bottom_db).collect();
    draw_errors(&lower, &visible, top_hz)
}

fn draw_errors(page: &Page, readings: &[&Reading], top_hz: f64) -> Result<()> {
    let worst_db = readings.iter().map(|reading| reading.error_db().abs()).fold(0.0, f64::max);
    let axis_db = (ERROR_AXIS_RATIO * worst_db).max(MIN_ERROR_AXIS_DB);
    let title = format!("Measured minus ideal: at most {worst_db:.3} dB");
    let mut chart = draw_axes(page, &title, top_hz, -axis_db..axis_db)?;
    let points = readings.iter().map(|reading| (reading.frequency_hz, reading.error_db()));
    chart.draw_series(LineSeries::new(points, RESULT_COLOUR.stroke_width(2)))?;
    Ok(())
}
