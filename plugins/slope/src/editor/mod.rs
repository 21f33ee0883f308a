//! Slope's picture: its response, which can be dragged, over the spectra of its input and output.

mod spectrum;

use egui::{Align2, Color32, Pos2, Ui, vec2};
use tierce_dsp::slope::{Response, Settings, Shape, Source};
use tierce_dsp::{db_to_gain, gain_to_db};
use tierce_plugin::{Param, ParamStore, Scope};
use tierce_ui::{ParamSetter, Plot, PluginView, theme, widgets};

use crate::Params;
use spectrum::{LONGEST, REFERENCE_PER_HZ, Spectrum};

const BAND_HZ: [f32; 2] = [9.0, 21_000.0];

/// The colours of noise, from −6 to +6 dB per octave.
const COLOURS: [&str; 5] = ["brown", "pink", "white", "blue", "violet"];

#[derive(Default)]
pub struct ResponseCurve {
    spectra: [Spectrum; 2],
}

impl PluginView for ResponseCurve {
    type Params = Params;
    const ACCENT: Color32 = Color32::from_rgb(255, 122, 168);

    fn show(&mut self, ui: &mut Ui, panel: &ParamStore<Params>, setter: &mut ParamSetter) {
        let (params, settings, rate_hz) =
            (&panel.own, panel.own.settings(), panel.signals.sample_rate_hz());
        let plot = Plot::of_levels(ui.painter(), ui.max_rect(), BAND_HZ, -54.0..=34.0);
        let [low, high] = BAND_HZ.map(|hz| f64::from(hz).log10());

        let scopes = panel.signals.scopes.get_or_init(|| [LONGEST; 2].map(Scope::new));
        let layers = [("Input", theme::DIM.gamma_multiply(0.55)), ("Output", Self::ACCENT)];
        for (index, (name, colour)) in
            layers.into_iter().enumerate().skip((settings.source == Source::Noise).into())
        {
            let key = plot.area.left_top() + vec2(64.0 + 70.0 * index as f32, 20.0);
            plot.painter.circle_filled(key, 4.0, colour);
            plot.label(key + vec2(9.0, 0.0), Align2::LEFT_CENTER, name, theme::DIM);
            if setter.sounds {
                self.spectra[index].update(&scopes[index], rate_hz, [low, high]);
                let levels = self.spectra[index].levels_db();
                let points: Vec<Pos2> = levels
                    .map(|(part, level_db)| plot.at(low + part * (high - low), level_db))
                    .collect();
                plot.fill(&points, colour.gamma_multiply(0.42));
                plot.painter.line(points, (1.0, colour.gamma_multiply(0.6)));
            }
        }

        let response = Response::new(&settings, rate_hz);
        let gain_at = |hz: f64| response.at(hz.min(0.499 * rate_hz)).norm();
        let offset_db = if settings.source == Source::Noise {
            noise_offset_db(&settings, gain_at)
        } else {
            0.0
        };
        let level_db = |decades: f64| offset_db + gain_to_db(gain_at(10_f64.powf(decades)));
        plot.glow(plot.trace(2.0, level_db), Self::ACCENT.lerp_to_gamma(theme::TEXT, 0.25));
        let slope_db =
            gain_to_db(2.0) * settings.order * if settings.shape.rises() { 1.0 } else { -1.0 };
        plot.readout(
            &format!("{:+.2} dB/oct", slope_db + 0.0).replace('-', "−"),
            &describe(&settings, slope_db, &params.cutoff),
        );

        let drag = widgets::drag_area(
            ui,
            plot.area,
            "Response",
            "Drag sideways for the cutoff, and down for a steeper slope. The wheel sets the resonance.",
            setter,
        );
        let decades = settings.cutoff_hz.log10().max(low);
        plot.handle(plot.at(decades, level_db(decades)), Self::ACCENT, drag.hovered());
        if let Some(travel) = ParamSetter::drag_delta(&drag) {
            // So the handle keeps pace with the pointer.
            let span = (high - low)
                / (params.cutoff.denormalize(1.0) / params.cutoff.denormalize(0.0)).log10();
            setter.drag_by(&params.cutoff, span as f32 * travel.x / plot.area.width());
            setter.drag_by(&params.order, travel.y / plot.area.height());
        }
        setter.wheel(&drag, &params.resonance);
        setter.reset(&drag, &[&params.cutoff, &params.order]);
    }

    fn is_idle(params: &Params, control: &Param) -> bool {
        params.settings().source == Source::Input
            && control.group() == "Noise"
            && control.name() != "Source"
    }
}

/// What lifts the response to the spectrum of the noise, whose level does not depend on its slope.
fn noise_offset_db(settings: &Settings, gain_at: impl Fn(f64) -> f64) -> f64 {
    let (ratio, frequencies) = (
        1000_f64.ln() / 200.0,
        (0..200).map(|step| 20.0 * 1000_f64.powf((f64::from(step) + 0.5) / 200.0)),
    );
    let power: f64 = frequencies.map(|hz| gain_at(hz).powi(2) * hz * ratio).sum();
    gain_to_db(db_to_gain(settings.noise_level_db) / (power * REFERENCE_PER_HZ).sqrt())
}

/// The colour that white noise takes, and where.
fn describe(settings: &Settings, slope_db: f64, cutoff: &Param) -> String {
    let place = 2.0 + slope_db / gain_to_db(2_f64.sqrt());
    let colour = match place {
        ..-0.1 => "darker than brown".to_owned(),
        4.1.. => "brighter than violet".to_owned(),
        _ if (place - place.round()).abs() <= 0.1 => COLOURS[place.round() as usize].to_owned(),
        _ => format!("between {} and {}", COLOURS[place as usize], COLOURS[place as usize + 1]),
    };
    let band = match settings.shape {
        Shape::LowPass if settings.cutoff_hz > 20.0 => {
            format!(" above {}", cutoff.format(settings.cutoff_hz))
        }
        Shape::HighPass => format!(" below {}", cutoff.format(settings.cutoff_hz)),
        _ => String::new(),
    };
    format!(
        "{} {colour}{band}",
        if settings.source == Source::Noise { "The noise is" } else { "White noise turns" }
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slope_is_named_for_its_noise() {
        let panel = ParamStore::<Params>::default();
        let tilt =
            Settings { shape: Shape::TiltDown, source: Source::Noise, ..Settings::default() };
        let names = [-9.0, -6.02, -4.5, -3.0, 0.0, 3.01, 6.02]
            .map(|slope_db| describe(&tilt, slope_db, &panel.own.cutoff));
        let expected = [
            "darker than brown",
            "brown",
            "between brown and pink",
            "pink",
            "white",
            "blue",
            "violet",
        ];
        assert_eq!(names, expected.map(|name| format!("The noise is {name}")));
    }
}
