//! Slope's picture: its response, which can be dragged.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Align2, Color32, Sense, Ui, vec2};
use tierce_dsp::gain_to_db;
use tierce_dsp::slope::{Response, Source};
use tierce_plugin::Panel;
use tierce_ui::{Hands, Picture, Plot, theme};

use crate::Params;

#[derive(Default)]
pub struct ResponseCurve {
    /// The order's position when the drag began.
    grabbed_order: f32,
}

impl Picture for ResponseCurve {
    type Params = Params;
    const ACCENT: Color32 = Color32::from_rgb(255, 128, 165);

    fn show(&mut self, ui: &mut Ui, panel: &Panel<Params>, hands: &mut Hands) {
        let (area, params, settings) = (ui.max_rect(), &panel.own, panel.own.settings());
        let sample_rate_hz = Some(panel.signals.sample_rate_hz.load(Relaxed))
            .filter(|&rate| rate > 0.0)
            .unwrap_or(48_000.0);
        let plot = Plot::new(ui.painter(), area, 0.0..=20_000_f32.log10(), -72.0..=36.0);
        for (decade, label) in (1..).zip(["10 Hz", "100 Hz", "1 kHz", "10 kHz"]) {
            plot.column(decade.into(), label);
        }
        (-4..=2).for_each(|step| plot.row(f64::from(12 * step), format!("{} dB", 12 * step)));
        let response = Response::new(&settings, sample_rate_hz);
        let level_db = |decades: f64| {
            gain_to_db(response.at(10_f64.powf(decades).min(0.499 * sample_rate_hz)).norm())
        };
        plot.curve(Self::ACCENT, level_db);
        let decades = settings.cutoff_hz.log10();
        plot.painter.circle(
            plot.at(decades, level_db(decades)),
            7.0,
            theme::TEXT,
            (2.0, Self::ACCENT),
        );
        let slope_db =
            gain_to_db(2.0) * settings.order * if settings.shape.rises() { 1.0 } else { -1.0 };
        let subject = if settings.source == Source::Noise { "Noise, " } else { "" };
        plot.label(
            area.right_top() + vec2(-12.0, 10.0),
            Align2::RIGHT_TOP,
            format!("{subject}{slope_db:+.2} dB per octave"),
            theme::TEXT,
        );

        let drag = ui.allocate_rect(area, Sense::drag());
        hands.explain(&drag, "Drag sideways for the cutoff, and down for a steeper slope.");
        if drag.drag_started() {
            self.grabbed_order = params.order.position();
        }
        if let (Some(pointer), Some(travel)) =
            (drag.interact_pointer_pos(), drag.total_drag_delta())
        {
            hands.drag(&params.cutoff, 10_f64.powf(plot.point(pointer)[0]));
            hands.drag(
                &params.order,
                params.order.value_at(self.grabbed_order + travel.y / area.height()),
            );
        }
    }
}
