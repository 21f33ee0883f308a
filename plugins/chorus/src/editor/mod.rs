//! Chorus's view: each voice's delay as it moves, and beside it the comb that the voices make.

mod comb_plot;
mod voices_plot;

use std::sync::Arc;

use egui::{Color32, Rect, Ui};
use tierce_plugin::{CycleLength, Param, ParamStore, SongTime};
use tierce_ui::{ParamSetter, PluginView, theme, widgets};

use crate::params::Params;

/// The fraction of the view's width that the voices' plot takes.
const VOICES_PLOT_WIDTH: f32 = 0.52;
const DIVIDER_WIDTH: f32 = 2.0;

/// How much of its normalized range a rate, a depth or a delay moves in a drag across a whole plot.
const DRAG_RANGE: f32 = 0.5;

#[derive(Default)]
pub struct ChorusView;

impl PluginView for ChorusView {
    type Params = Params;
    const ACCENT: Color32 = Color32::from_rgb(96, 226, 186);
    const MOVED_PARAMS: &'static [(&'static str, &'static str)] =
        &[("sync", "rate"), ("mix_law", "width")];

    fn show(&mut self, ui: &mut Ui, store: &ParamStore<Params>, setter: &mut ParamSetter) {
        let params = &store.own;
        let mut settings = params.settings_in(SongTime::default());
        if let (Some(_), Some(rate_hz)) = (params.sync.get(), params.lfo_readout.rate_hz()) {
            settings.rate_hz = rate_hz;
        }
        let phases = params.lfo_readout.phases();
        let sample_rate_hz = store.signals.sample_rate_hz();
        let area = ui.max_rect();
        let (voices_area, comb_area) = area.split_left_right_at_fraction(VOICES_PLOT_WIDTH);

        let sync = &params.sync.control;
        let synced_length = params.sync.get().map(|_| sync.format(sync.value()));
        voices_plot::draw(ui, voices_area, &settings, phases, synced_length, Self::ACCENT);
        comb_plot::draw(
            ui,
            comb_area,
            &settings,
            &params.treatment(),
            phases,
            sample_rate_hz,
            Self::ACCENT,
        );
        let divider = (DIVIDER_WIDTH, theme::PANEL);
        ui.painter().vline(voices_area.right(), voices_area.y_range(), divider);

        handle_voices_gestures(ui, voices_area, params, setter);
        handle_comb_gestures(ui, comb_area, params, setter);
    }

    fn is_idle(params: &Params, param: &Param) -> bool {
        let is = |other: &Arc<Param>| std::ptr::eq(param, Arc::as_ptr(other));
        if is(&params.rate) {
            params.sync.get().is_some()
        } else if is(&params.spread) {
            params.voices.value() == 1.0
        } else if is(&params.shimmer_rate) {
            params.shimmer_depth.value() == 0.0
        } else if is(&params.fixed_feedback) {
            params.feedback.value() == 0.0
        } else if is(&params.song_lock) {
            params.sync.get().is_some()
        } else if is(&params.follow_metre) {
            !matches!(params.sync.get(), Some(CycleLength::Bars(_)))
        } else if is(&params.stages.control) || is(&params.hiss) {
            !params.is_brigade.get()
        } else {
            is(&params.interpolator.control) && params.is_brigade.get()
        }
    }
}

fn handle_voices_gestures(ui: &mut Ui, area: Rect, params: &Params, setter: &mut ParamSetter) {
    let hint = "Drag up for depth, and right for a faster rate. The wheel adds voices.";
    let response = widgets::drag_area(ui, area, "Voices picture", hint, setter);
    if let Some(delta) = ParamSetter::drag_delta(&response) {
        if params.sync.get().is_none() {
            setter.drag_by(&params.rate, DRAG_RANGE * delta.x / area.width());
        }
        setter.drag_by(&params.depth, -DRAG_RANGE * delta.y / area.height());
    }
    setter.wheel(&response, &params.voices);
    setter.reset(&response, &[&params.rate, &params.depth]);
    setter.context_menu(&response, &[&params.rate, &params.depth, &params.voices]);
}

fn handle_comb_gestures(ui: &mut Ui, area: Rect, params: &Params, setter: &mut ParamSetter) {
    let hint = "Drag sideways to move the notches by the delay, and up for feedback. \
                The wheel sets the mix.";
    let response = widgets::drag_area(ui, area, "Comb picture", hint, setter);
    if let Some(delta) = ParamSetter::drag_delta(&response) {
        // The notches follow the pointer: a shorter delay moves them to the right.
        setter.drag_by(&params.delay, -DRAG_RANGE * delta.x / area.width());
        setter.drag_by(&params.feedback, -delta.y / area.height());
    }
    setter.wheel(&response, &params.mix);
    setter.reset(&response, &[&params.delay, &params.feedback]);
    setter.context_menu(&response, &[&params.delay, &params.feedback, &params.mix]);
}
