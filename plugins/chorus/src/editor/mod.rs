//! Chorus's picture: each voice's delay over two cycles.

use egui::{Color32, Ui};
use tierce_dsp::delay::Phase;
use tierce_plugin::{Panel, Time};
use tierce_ui::{Hands, Picture, Plot, theme};

use crate::Params;

#[derive(Default)]
pub struct Sweep;

impl Picture for Sweep {
    type Params = Params;
    const ACCENT: Color32 = Color32::from_rgb(110, 225, 185);

    fn show(&mut self, ui: &mut Ui, panel: &Panel<Params>, _: &mut Hands) {
        let settings = panel.own.settings(Time::STOPPED.tempo_bpm);
        let (span_s, [low_ms, high_ms]) =
            (2.0 / settings.rate_hz, settings.delay_range_s().map(|delay_s| 1e3 * delay_s));
        let label = |time_s: f64| match panel.own.sync.get() {
            Some(beats) => format!("{:.2} beats", beats * settings.rate_hz * time_s),
            None => format!("{time_s:.2} s"),
        };
        let margin_ms = (0.25 * (high_ms - low_ms)).max(0.1);
        let plot = Plot::new(
            ui.painter(),
            ui.max_rect(),
            0.0..=span_s as f32,
            (low_ms - margin_ms) as f32..=(high_ms + margin_ms) as f32,
        );
        (1..4)
            .map(|quarter| span_s * f64::from(quarter) / 4.0)
            .for_each(|time_s| plot.column(time_s, label(time_s)));
        for (side, colour) in [(1, theme::DIM.gamma_multiply(0.35)), (0, Self::ACCENT)] {
            for voice in 0..settings.voices {
                let phases = |time_s: f64| {
                    [settings.rate_hz, settings.shimmer_rate_hz]
                        .map(|rate_hz| Phase::from_cycles(rate_hz * time_s))
                };
                plot.curve(colour, |time_s| {
                    1e3 * settings.voice_delay_s(side, voice, phases(time_s))
                });
            }
        }
        [low_ms, high_ms]
            .into_iter()
            .for_each(|delay_ms| plot.row(delay_ms, format!("{delay_ms:.2} ms")));
        plot.label(
            ui.max_rect().right_top() + egui::vec2(-12.0, 10.0),
            egui::Align2::RIGHT_TOP,
            "Left voices bright, right voices dim",
            theme::DIM,
        );
    }
}
