//! Chorus's picture: each voice's delay as it moves, and the comb that they make.

use egui::epaint::PathStroke;
use egui::{Align2, Color32, Pos2, Rect, Ui, pos2, vec2};
use tierce_dsp::chorus::Settings;
use tierce_dsp::delay::Phase;
use tierce_dsp::gain_to_db;
use tierce_plugin::{Param, ParamStore};
use tierce_ui::{ParamSetter, Plot, PluginView, theme, widgets};

use crate::Params;

#[derive(Default)]
pub struct Sweep;

impl PluginView for Sweep {
    type Params = Params;
    const ACCENT: Color32 = Color32::from_rgb(96, 226, 186);

    fn show(&mut self, ui: &mut Ui, panel: &ParamStore<Params>, setter: &mut ParamSetter) {
        let (params, (tempo_bpm, phases)) = (&panel.own, panel.own.motion.get());
        let (settings, (left, right)) =
            (params.settings(tempo_bpm), ui.max_rect().split_left_right_at_fraction(0.52));
        draw_voices(ui, left, &settings, phases);
        draw_comb(ui, right, &settings, phases, panel.signals.sample_rate_hz());
        ui.painter().vline(left.right(), left.y_range(), (2.0, theme::PANEL));

        let voices = widgets::drag_area(
            ui,
            left,
            "Voices picture",
            "Drag up for depth, and right for a faster rate. The wheel adds voices.",
            setter,
        );
        if let Some(travel) = ParamSetter::drag_delta(&voices) {
            setter.drag_by(&params.rate, 0.5 * travel.x / left.width());
            setter.drag_by(&params.depth, -0.5 * travel.y / left.height());
        }
        setter.wheel(&voices, &params.voices);
        setter.reset(&voices, &[&params.rate, &params.depth]);
        let comb = widgets::drag_area(
            ui,
            right,
            "Comb picture",
            "Drag sideways to move the notches by the delay, and up for feedback. The wheel sets the mix.",
            setter,
        );
        if let Some(travel) = ParamSetter::drag_delta(&comb) {
            setter.drag_by(&params.delay, -0.5 * travel.x / right.width());
            setter.drag_by(&params.feedback, -travel.y / right.height());
        }
        setter.wheel(&comb, &params.mix);
        setter.reset(&comb, &[&params.delay, &params.feedback]);
    }

    fn is_idle(params: &Params, control: &Param) -> bool {
        match control.name() {
            "Rate" => params.sync.get().is_some(),
            "Spread" => params.voices.value() == 1.0,
            "Shimmer Rate" => params.shimmer_depth.value() == 0.0,
            "Fixed Feedback" => params.feedback.value() == 0.0,
            _ => false,
        }
    }
}

/// The delays over the last few seconds, with the present at the right.
fn draw_voices(ui: &Ui, area: Rect, settings: &Settings, phases: [Phase; 2]) {
    let [low_ms, high_ms] = settings.delay_range_s().map(|delay_s| 1e3 * delay_s);
    // The scales follow the settings only in part, so that a change of them is seen as one.
    let (span_s, reach_ms) = (
        2.4 / settings.rate_hz.powf(0.7),
        0.72 * (high_ms - low_ms) + 0.5 * (high_ms - low_ms + 0.02).sqrt(),
    );
    let middle_ms = 0.5 * (low_ms + high_ms) + 0.08 * reach_ms;
    let plot = Plot::new(
        ui.painter(),
        area,
        -span_s as f32..=0.07 * span_s as f32,
        (middle_ms - reach_ms) as f32..=(middle_ms + reach_ms) as f32,
    );
    let step_s = 2_f64.powf((span_s / 3.0).log2().round());
    (1..6)
        .map(|step| step_s * f64::from(step))
        .for_each(|ago_s| plot.column(-ago_s, format!("-{ago_s} s")));
    plot.column(0.0, "");
    for (side, colour) in [(1, theme::DIM.gamma_multiply(0.6)), (0, Sweep::ACCENT)] {
        for voice in 0..settings.voices {
            let delay_ms = |time_s: f64| {
                let then = [(phases[0], settings.rate_hz), (phases[1], settings.shimmer_rate_hz)];
                1e3 * settings.voice_delay_s(
                    side,
                    voice,
                    then.map(|(now, hz)| now + Phase::from_cycles(hz * time_s)),
                )
            };
            let (mut trail, head) = (plot.trace(2.0, delay_ms), plot.at(0.0, delay_ms(0.0)));
            trail.retain(|point| point.x < head.x);
            trail.push(head);
            let fade = move |_: Rect, place: Pos2| {
                colour.gamma_multiply(
                    ((place.x - area.left()) / area.width()).clamp(0.0, 1.0).powf(1.3),
                )
            };
            let width = if side == 0 { 2.2 } else { 1.2 };
            plot.painter.line(trail, PathStroke::new_uv(width, fade));
            if side == 0 {
                plot.painter.circle_filled(head, 10.0, colour.gamma_multiply(0.2));
                plot.painter.circle_filled(head, 4.5, theme::TEXT);
            } else {
                plot.painter.circle(head, 4.0, theme::PLOT_BACKGROUND, (1.5, theme::DIM));
            }
        }
    }
    [low_ms, high_ms]
        .iter()
        .take(1 + usize::from(high_ms > low_ms + 0.02))
        .for_each(|&delay_ms| plot.row(delay_ms, format!("{delay_ms:.2} ms")));
    let voices =
        if settings.voices == 1 { "1 voice".into() } else { format!("{} voices", settings.voices) };
    plot.readout(&format!("{voices} at {:.2} Hz", settings.rate_hz), "● left    ○ right");
}

fn draw_comb(ui: &Ui, area: Rect, settings: &Settings, phases: [Phase; 2], sample_rate_hz: f64) {
    let plot = Plot::of_levels(ui.painter(), area, [20.0, 20_000.0], -32.0..=22.0);
    let gain_at = |hz: f64| {
        settings.response(0, phases, hz.min(0.499 * sample_rate_hz), sample_rate_hz).norm()
    };
    let points = plot.trace(0.25, |decades| gain_to_db(gain_at(10_f64.powf(decades))));
    // Where the teeth are finer than the picture, the line gives way to the band that they cover.
    let teeth_per_point_hz = (settings.delay_range_s()[1] * 1000_f64.ln()) as f32 / area.width();
    let clarity = move |x: f32| {
        let hz = 20.0 * 1000_f32.powf((x - area.left()) / area.width());
        (1.3 - 6.0 * hz * teeth_per_point_hz).clamp(0.0, 1.0)
    };
    let crest = |index: usize| {
        let reach = (60.0 * (1.0 - clarity(points[index].x))) as usize;
        let near = &points[index.saturating_sub(reach)..points.len().min(index + reach + 1)];
        // A soft maximum, which does not step from one tooth to the next.
        let weight = |offset: usize| 1.0 - (offset as f32 / (reach + 1) as f32).powi(2);
        let weighted = near
            .iter()
            .enumerate()
            .map(|(n, point)| (weight(n.abs_diff(index.min(reach))), point.y));
        let (sum, total) = weighted.fold((0.0, 0.0), |(sum, total), (weight, y)| {
            (sum + weight * (12.0 * (area.center().y - y) / area.height()).exp(), total + weight)
        });
        pos2(points[index].x, area.center().y - area.height() / 12.0 * f32::ln(sum / total))
    };
    let crests: Vec<Pos2> = (0..points.len()).step_by(4).map(crest).collect();
    plot.fill(&crests, Sweep::ACCENT.gamma_multiply(0.3));
    let colour =
        move |_: Rect, place: Pos2| Sweep::ACCENT.gamma_multiply(0.09 + 0.91 * clarity(place.x));
    plot.painter.line(points, PathStroke::new_uv(1.8, colour));
    plot.label(
        area.right_top() + vec2(-18.0, 16.0),
        Align2::RIGHT_TOP,
        "The left channel's response, now",
        theme::DIM,
    );
}
