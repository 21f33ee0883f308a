//! The left channel's frequency response at this instant.
//!
//! A comb's teeth are evenly spaced in hertz, so on a logarithmic axis they crowd together in the
//! treble. Where they are too fine to draw, the line fades and the shading follows their peaks.
//! The constants here only decide how that looks, and are empirical.

use std::ops::RangeInclusive;

use egui::epaint::PathStroke;
use egui::{Align2, Color32, Pos2, Rect, Ui, Vec2, pos2, vec2};
use tierce_dsp::chorus::{Settings, Treatment};
use tierce_dsp::delay::Phase;
use tierce_dsp::gain_to_db;
use tierce_ui::{Plot, theme};

const LEFT: usize = 0;

const LOWEST_HZ: f32 = 20.0;
const HIGHEST_HZ: f32 = 20_000.0;
const LEVELS_DB: RangeInclusive<f32> = -32.0..=22.0;

/// The response is taken no higher than this fraction of the sample rate, just under Nyquist.
const HIGHEST_CYCLES_PER_SAMPLE: f64 = 0.499;

/// Four samples of the curve to each point of the screen, so that narrow notches show.
const CURVE_SPACING: f32 = 0.25;
const SAMPLES_PER_ENVELOPE_POINT: usize = 4;

/// Clarity is 1.3 − 6·(teeth per point), within 0 to 1: full while a tooth is 20 points wide, and
/// gone when it is under 5.
const CLARITY_OFFSET: f32 = 1.3;
const CLARITY_LOSS_PER_TOOTH: f32 = 6.0;

/// The line's opacity at no clarity.
const FLOOR_LINE: f32 = 0.09;

/// How many samples to each side the envelope takes in at no clarity.
const ENVELOPE_RADIUS_SAMPLES: f32 = 60.0;

/// How nearly the envelope is a true maximum: its exponent over the plot's height.
const ENVELOPE_SHARPNESS: f32 = 12.0;

const CAPTION_OFFSET: Vec2 = vec2(-18.0, 16.0);

pub fn draw(
    ui: &Ui,
    area: Rect,
    settings: &Settings,
    treatment: &Treatment,
    phases: [Phase; 2],
    sample_rate_hz: f64,
    accent: Color32,
) {
    let plot = Plot::of_levels(ui.painter(), area, [LOWEST_HZ, HIGHEST_HZ], LEVELS_DB);
    let curve = plot.trace(CURVE_SPACING, |log10_hz| {
        let frequency_hz = 10_f64.powf(log10_hz).min(HIGHEST_CYCLES_PER_SAMPLE * sample_rate_hz);
        gain_to_db(treatment.response(settings, LEFT, phases, frequency_hz, sample_rate_hz).norm())
    });
    let [_, longest_delay_s] = settings.delay_range_s();
    let clarity = move |x: f32| clarity_at(x, area, longest_delay_s as f32);

    let mut envelope = Vec::new();
    for index in (0..curve.len()).step_by(SAMPLES_PER_ENVELOPE_POINT) {
        let x = curve[index].x;
        let radius = (ENVELOPE_RADIUS_SAMPLES * (1.0 - clarity(x))) as usize;
        envelope.push(pos2(x, envelope_y(&curve, index, radius, area)));
    }
    plot.fill(&envelope, accent.gamma_multiply(0.3));

    let colour_at = move |_: Rect, point: Pos2| {
        accent.gamma_multiply(egui::lerp(FLOOR_LINE..=1.0, clarity(point.x)))
    };
    plot.painter.line(curve, PathStroke::new_uv(1.8, colour_at));

    let caption = "The left channel's response, now";
    plot.label(area.right_top() + CAPTION_OFFSET, Align2::RIGHT_TOP, caption, theme::DIM);
}

/// How well the teeth can be told apart at `x` on the screen, from 0 to 1.
fn clarity_at(x: f32, area: Rect, longest_delay_s: f32) -> f32 {
    let axis_ratio = HIGHEST_HZ / LOWEST_HZ;
    let frequency_hz = LOWEST_HZ * axis_ratio.powf((x - area.left()) / area.width());
    let hz_per_point = frequency_hz * axis_ratio.ln() / area.width();
    // The teeth are 1/delay apart.
    let teeth_per_point = hz_per_point * longest_delay_s;
    (CLARITY_OFFSET - CLARITY_LOSS_PER_TOOTH * teeth_per_point).clamp(0.0, 1.0)
}

/// The top of the curve within `radius` samples of `index`.
///
/// It is a smooth maximum, ln(mean of e^height) under a parabolic window, which does not step from
/// one tooth to the next.
fn envelope_y(curve: &[Pos2], index: usize, radius: usize, area: Rect) -> f32 {
    let first = index.saturating_sub(radius);
    let end = curve.len().min(index + radius + 1);
    let mut weighted_sum = 0.0;
    let mut total_weight = 0.0;
    for (neighbour, point) in (first..end).zip(&curve[first..end]) {
        let distance = neighbour.abs_diff(index) as f32 / (radius + 1) as f32;
        let weight = 1.0 - distance.powi(2);
        let height = ENVELOPE_SHARPNESS * (area.center().y - point.y) / area.height();
        weighted_sum += weight * height.exp();
        total_weight += weight;
    }
    let top = f32::ln(weighted_sum / total_weight);
    area.center().y - area.height() / ENVELOPE_SHARPNESS * top
}
