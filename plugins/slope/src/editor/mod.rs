//! Slope's picture: its response, which can be dragged, over the spectra of its input and output.

mod curve;
mod readout;
mod spectrum;

use std::ops::RangeInclusive;

use egui::{Align2, Color32, Pos2, Response, Ui, Vec2, vec2};
use tierce_dsp::slope::Source;
use tierce_plugin::{MeterData, Param, ParamStore, Scope};
use tierce_ui::{ParamSetter, Plot, PluginView, theme, widgets};

use crate::params::Params;
use curve::Curve;
use spectrum::{FrequencyAxis, MAX_WINDOW_FRAMES, Spectrum};

/// The plot reaches a little beyond 10 Hz and 20 kHz, and beyond the 30 dB of full resonance.
const BAND_HZ: [f32; 2] = [9.0, 21_000.0];
const LEVELS_DB: RangeInclusive<f32> = -54.0..=34.0;

/// The distance between the curve's vertices, in points.
const CURVE_SPACING: f32 = 2.0;

// The dots of the legend, from the plot's top left corner.
const INPUT_LEGEND_OFFSET: Vec2 = vec2(64.0, 20.0);
const OUTPUT_LEGEND_OFFSET: Vec2 = vec2(134.0, 20.0);
const MOVING_LEGEND_OFFSET: Vec2 = vec2(214.0, 20.0);

const MOVING_COLOUR: Color32 = Color32::from_rgb(255, 214, 130);

const HINT: &str =
    "Drag sideways for the cutoff, and down for a steeper slope. The wheel sets the resonance.";

#[derive(Default)]
pub struct ResponseCurve {
    input_spectrum: Spectrum,
    output_spectrum: Spectrum,
}

impl PluginView for ResponseCurve {
    type Params = Params;
    const ACCENT: Color32 = Color32::from_rgb(255, 122, 168);

    fn show(&mut self, ui: &mut Ui, store: &ParamStore<Params>, setter: &mut ParamSetter) {
        let params = &store.own;
        let settings = params.settings();
        let plot = Plot::of_levels(ui.painter(), ui.max_rect(), BAND_HZ, LEVELS_DB);
        let axis = FrequencyAxis::new(BAND_HZ);
        self.show_spectra(&plot, axis, &store.signals, settings.source, setter.sounds);

        let sample_rate_hz = store.signals.sample_rate_hz();
        if params.modulation.is_on() && setter.sounds {
            paint_moving_curves(&plot, params, sample_rate_hz);
        }
        let curve = Curve::new(&settings, sample_rate_hz);
        let points = plot.trace(CURVE_SPACING, |decades| curve.level_db(decades));
        plot.glow(points, Self::ACCENT.lerp_to_gamma(theme::TEXT, 0.25));
        readout::show(&plot, &settings, &params.cutoff);

        let pointer = widgets::drag_area(ui, plot.area, "Response", HINT, setter);
        let handle_decades = settings.cutoff_hz.log10().max(axis.low_decades);
        let handle = plot.at(handle_decades, curve.level_db(handle_decades));
        plot.handle(handle, Self::ACCENT, pointer.hovered());
        apply_gestures(&pointer, plot.area.size(), axis, params, setter);
    }

    fn is_idle(params: &Params, param: &Param) -> bool {
        let is_idle_noise =
            params.settings().source == Source::Input && params.is_for_noise_only(param);
        is_idle_noise || params.modulation.is_idle(param)
    }
}

impl ResponseCurve {
    /// Draws the legend, and the spectra while there is a signal. Noise has no input to show.
    fn show_spectra(
        &mut self,
        plot: &Plot,
        axis: FrequencyAxis,
        meter_data: &MeterData,
        source: Source,
        has_signal: bool,
    ) {
        let new_scopes = || std::array::from_fn(|_| Scope::new(MAX_WINDOW_FRAMES));
        let [input_scope, output_scope] = meter_data.scopes.get_or_init(new_scopes);
        let show_spectrum = |spectrum: &mut Spectrum, scope: &Scope, colour: Color32| {
            if has_signal {
                spectrum.update(scope, meter_data.sample_rate_hz(), axis);
                paint_spectrum(plot, axis, spectrum, colour);
            }
        };
        if source == Source::Input {
            let colour = theme::DIM.gamma_multiply(0.55);
            paint_legend(plot, INPUT_LEGEND_OFFSET, "Input", colour);
            show_spectrum(&mut self.input_spectrum, input_scope, colour);
        }
        paint_legend(plot, OUTPUT_LEGEND_OFFSET, "Output", Self::ACCENT);
        show_spectrum(&mut self.output_spectrum, output_scope, Self::ACCENT);
    }
}

/// The response as the modulation has it now: one line, or one for each side if they differ.
fn paint_moving_curves(plot: &Plot, params: &Params, sample_rate_hz: f64) {
    let [left, right] = [0, 1].map(|side| params.motion_readout.moved(&params.settings(), side));
    let right = right.filter(|_| right != left);
    for (settings, opacity) in [(right, 0.45), (left, 1.0)] {
        let Some(settings) = settings else { continue };
        let curve = Curve::new(&settings, sample_rate_hz);
        let points = plot.trace(CURVE_SPACING, |decades| curve.level_db(decades));
        plot.painter.line(points, (1.5, MOVING_COLOUR.gamma_multiply(opacity)));
    }
    paint_legend(plot, MOVING_LEGEND_OFFSET, "Moving", MOVING_COLOUR);
}

fn paint_legend(plot: &Plot, offset: Vec2, name: &str, colour: Color32) {
    let dot = plot.area.left_top() + offset;
    plot.painter.circle_filled(dot, 4.0, colour);
    plot.label(dot + vec2(9.0, 0.0), Align2::LEFT_CENTER, name, theme::DIM);
}

fn paint_spectrum(plot: &Plot, axis: FrequencyAxis, spectrum: &Spectrum, colour: Color32) {
    let points: Vec<Pos2> =
        spectrum.levels(axis).map(|level| plot.at(level.decades, level.level_db)).collect();
    plot.fill(&points, colour.gamma_multiply(0.42));
    plot.painter.line(points, (1.0, colour.gamma_multiply(0.6)));
}

/// A drag sets cutoff and order, a double-click resets them, and the wheel sets the resonance.
fn apply_gestures(
    pointer: &Response,
    plot_size: Vec2,
    axis: FrequencyAxis,
    params: &Params,
    setter: &mut ParamSetter,
) {
    if let Some(delta) = ParamSetter::drag_delta(pointer) {
        // The plot shows only a part of the cutoff's range. This keeps the handle with the pointer.
        let cutoff_decades =
            (params.cutoff.denormalize(1.0) / params.cutoff.denormalize(0.0)).log10();
        let shown_fraction = (axis.width_decades() / cutoff_decades) as f32;
        setter.drag_by(&params.cutoff, shown_fraction * delta.x / plot_size.x);
        setter.drag_by(&params.order, delta.y / plot_size.y);
    }
    setter.wheel(pointer, &params.resonance);
    setter.reset(pointer, &[&params.cutoff, &params.order]);
    setter.context_menu(pointer, &[&params.cutoff, &params.order, &params.resonance]);
}
