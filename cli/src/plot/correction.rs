//! A speaker before and after its correction.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;
use tierce_dsp::gain_to_db;
use tierce_dsp::warped::{Filter, Response};

use super::level_chart::{
    REFERENCE_COLOUR, RESULT_COLOUR, draw_axes, draw_curve, draw_legend, log_spaced_hz,
};
use super::page::{HIGHEST_AUDIBLE_HZ, PageSize, save_png};

const PAGE_SIZE: PageSize = PageSize { width: 1000, height: 560 };
const PLAIN_FIR_COLOUR: RGBColor = RGBColor(40, 110, 200);

/// The ends of the axis of level, relative to the speaker's usual level.
const BOTTOM_DB: f64 = -20.0;
const TOP_DB: f64 = 15.0;

/// The highest frequency that is ever corrected, as a fraction of the sample rate.
const TOP_FRACTION: f64 = 0.45;

/// About one for each pixel.
const FREQUENCY_STEPS: u32 = 900;

/// Plots a speaker's `response` alone, with a `plain` FIR, and with the `chosen` filter.
pub fn save(
    output: &Path,
    response: &Response,
    plain: &Filter,
    chosen: &Filter,
    sample_rate_hz: f64,
) -> Result<()> {
    let top_hz = HIGHEST_AUDIBLE_HZ.min(TOP_FRACTION * sample_rate_hz);
    let level_db = |filter: Option<&Filter>, hz: f64| {
        let gain = filter.map_or(1.0, |filter| filter.response(hz, sample_rate_hz).norm());
        (response.level_db(hz) + gain_to_db(gain)).clamp(BOTTOM_DB, TOP_DB)
    };
    save_png(output, PAGE_SIZE, |page| {
        let mut chart = draw_axes(page, "Speaker correction", top_hz, BOTTOM_DB..TOP_DB)?;
        for (name, filter, style) in [
            ("Before", None, REFERENCE_COLOUR.stroke_width(6)),
            ("With a plain FIR as long", Some(plain), PLAIN_FIR_COLOUR.stroke_width(1)),
            ("After", Some(chosen), RESULT_COLOUR.stroke_width(2)),
        ] {
            let points =
                log_spaced_hz(top_hz, FREQUENCY_STEPS).map(|hz| (hz, level_db(filter, hz)));
            draw_curve(&mut chart, name, style, points)?;
        }
        draw_legend(&mut chart)
    })
}
