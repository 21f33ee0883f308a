//! Each voice's delay over the last few seconds, with the present at the right.
//!
//! The constants here only decide how the plot looks, and are empirical.

use egui::epaint::PathStroke;
use egui::{Color32, Pos2, Rect, Ui};
use tierce_dsp::chorus::Settings;
use tierce_dsp::delay::Phase;
use tierce_ui::{Plot, theme};

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// The plot shows 2.4 s / rate^0.7 of the past. With an exponent of 1 every rate would look alike.
const HISTORY_AT_1_HZ_S: f64 = 2.4;
const HISTORY_RATE_EXPONENT: f64 = 0.7;

/// The margin right of the present, as a fraction of the history.
const RIGHT_MARGIN: f32 = 0.07;

/// Half of the plot's height is 0.72·range + 0.5·√range, in milliseconds. The root gives a small
/// range more margin than a large one, so that a change of depth is seen as one.
const HALF_HEIGHT_PER_RANGE: f64 = 0.72;
const HALF_HEIGHT_PER_ROOT_RANGE: f64 = 0.5;

/// A range of delays below this counts as a single delay.
const SMALLEST_RANGE_MS: f64 = 0.02;

/// How far the curves sit below the middle, clear of the readout, as a fraction of half the height.
const READOUT_CLEARANCE: f64 = 0.08;

/// The grid's step is rounded to a power of two, so the history has about three, and under five.
const GRID_STEPS_IN_HISTORY: f64 = 3.0;
const GRID_LINES: u32 = 5;

/// The distance between the points of a trail.
const TRAIL_SPACING: f32 = 2.0;

/// A trail's opacity is its position across the plot, to this power.
const TRAIL_FADE_EXPONENT: f32 = 1.3;

/// `synced_length` is that of a sweep, as `Sync` names it.
pub fn draw(
    ui: &Ui,
    area: Rect,
    settings: &Settings,
    phases: [Phase; 2],
    synced_length: Option<String>,
    accent: Color32,
) {
    let [shortest_ms, longest_ms] = settings.delay_range_s().map(|delay_s| 1e3 * delay_s);
    let history_s = HISTORY_AT_1_HZ_S / settings.rate_hz.powf(HISTORY_RATE_EXPONENT);
    let times_s = -history_s as f32..=RIGHT_MARGIN * history_s as f32;
    let plot = Plot::new(ui.painter(), area, times_s, delay_axis_ms(shortest_ms, longest_ms));
    draw_time_grid(&plot, history_s);

    // The right channel first, so that the left lies on top.
    for voice in 0..settings.voices {
        let delay_ms = |time_s| delay_ms_at(settings, RIGHT, voice, phases, time_s);
        let present = draw_trail(&plot, delay_ms, 1.2, theme::DIM.gamma_multiply(0.6));
        plot.painter.circle(present, 4.0, theme::PLOT_BACKGROUND, (1.5, theme::DIM));
    }
    for voice in 0..settings.voices {
        let delay_ms = |time_s| delay_ms_at(settings, LEFT, voice, phases, time_s);
        let present = draw_trail(&plot, delay_ms, 2.2, accent);
        plot.painter.circle_filled(present, 10.0, accent.gamma_multiply(0.2));
        plot.painter.circle_filled(present, 4.5, theme::TEXT);
    }

    plot.row(shortest_ms, format!("{shortest_ms:.2} ms"));
    if longest_ms > shortest_ms + SMALLEST_RANGE_MS {
        plot.row(longest_ms, format!("{longest_ms:.2} ms"));
    }
    let noun = if settings.voices == 1 { "voice" } else { "voices" };
    let summary = match synced_length {
        Some(length) => format!("{} {noun}, synced to {length}", settings.voices),
        None => format!("{} {noun} at {:.2} Hz", settings.voices, settings.rate_hz),
    };
    plot.readout(&summary, "● left    ○ right");
}

fn delay_axis_ms(shortest_ms: f64, longest_ms: f64) -> std::ops::RangeInclusive<f32> {
    let range_ms = longest_ms - shortest_ms;
    let half_height_ms = HALF_HEIGHT_PER_RANGE * range_ms
        + HALF_HEIGHT_PER_ROOT_RANGE * (range_ms + SMALLEST_RANGE_MS).sqrt();
    let middle_ms = 0.5 * (shortest_ms + longest_ms) + READOUT_CLEARANCE * half_height_ms;
    (middle_ms - half_height_ms) as f32..=(middle_ms + half_height_ms) as f32
}

fn draw_time_grid(plot: &Plot, history_s: f64) {
    let step_s = 2_f64.powf((history_s / GRID_STEPS_IN_HISTORY).log2().round());
    for line in 1..=GRID_LINES {
        let ago_s = step_s * f64::from(line);
        plot.column(-ago_s, format!("-{ago_s} s"));
    }
    plot.column(0.0, "");
}

/// A voice's delay `time_s` from now, had the settings always been as they are.
fn delay_ms_at(
    settings: &Settings,
    side: usize,
    voice: usize,
    [main_now, shimmer_now]: [Phase; 2],
    time_s: f64,
) -> f64 {
    let main = main_now + Phase::from_cycles(settings.rate_hz * time_s);
    let shimmer = shimmer_now + Phase::from_cycles(settings.shimmer_rate_hz * time_s);
    1e3 * settings.voice_delay_s(side, voice, [main, shimmer])
}

/// Draws a delay up to the present, fading into the past. Returns the point of the present.
fn draw_trail(plot: &Plot, delay_ms: impl Fn(f64) -> f64, width: f32, colour: Color32) -> Pos2 {
    let present = plot.at(0.0, delay_ms(0.0));
    let mut trail = plot.trace(TRAIL_SPACING, delay_ms);
    trail.retain(|point| point.x < present.x);
    trail.push(present);

    let area = plot.area;
    let colour_at = move |_: Rect, point: Pos2| {
        let across = (point.x - area.left()) / area.width();
        colour.gamma_multiply(across.clamp(0.0, 1.0).powf(TRAIL_FADE_EXPONENT))
    };
    plot.painter.line(trail, PathStroke::new_uv(width, colour_at));
    present
}
