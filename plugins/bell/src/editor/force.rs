//! The hammer's force.

use egui::{Pos2, Rect, Ui};
use tierce_dsp::bell::{ModeTable, StrikeSettings};
use tierce_ui::{Plot, PluginView};

use super::Partials;

const VELOCITIES: [f64; 3] = [1.0, 0.7, 0.4];

/// A blow's pulse at each velocity, kept until the blow changes.
#[derive(Default)]
pub struct Force(Option<(StrikeSettings, [Vec<[f64; 2]>; 3])>);

impl Force {
    pub fn draw(
        &mut self,
        ui: &Ui,
        area: Rect,
        casting: &ModeTable,
        blow: StrikeSettings,
        key_hz: f64,
        key: &str,
    ) {
        self.0.take_if(|kept| kept.0 != blow);
        let (_, pulses) = self.0.get_or_insert_with(|| {
            (blow, VELOCITIES.map(|velocity| casting.force_pulse(blow, velocity)))
        });
        let contact_ms = |pulse: &Vec<[f64; 2]>| {
            1e3 / key_hz * pulse.iter().rfind(|point| point[1] > 0.0).map_or(1e-3, |point| point[0])
        };
        let (longest_ms, strongest) =
            (contact_ms(&pulses[2]), pulses[0].iter().map(|point| point[1]).fold(1e-9, f64::max));
        // The scales give way only in part, so a harder hammer is seen to be shorter and higher.
        let slack = 0.5 * (blow.hardness - 0.3 * blow.mass.log10() + 0.3) / 1.6;
        let (span_ms, top) = (longest_ms * (1.1 + 1.2 * slack), strongest * (2.3 - 1.9 * slack));
        let plot = Plot::new(
            ui.painter(),
            area,
            (-0.08 * span_ms) as f32..=span_ms as f32,
            (-0.12 * top) as f32..=top as f32,
        );
        let decade_ms = 10_f64.powf((span_ms / 3.0).log10().floor());
        let step_ms = [1.0, 2.0, 5.0, 10.0]
            .map(|step| step * decade_ms)
            .into_iter()
            .find(|step_ms| 3.5 * step_ms > span_ms);
        for time_ms in (0..4).map(|step| f64::from(step) * step_ms.unwrap_or(span_ms)) {
            plot.column(time_ms, format!("{} ms", (1e4 * time_ms).round() / 1e4));
        }
        plot.row(0.0, "");
        for (pulse, strength) in pulses.iter().zip([1.0, 0.6, 0.38]).rev() {
            let points: Vec<Pos2> =
                pulse.iter().map(|&[time, force]| plot.at(1e3 * time / key_hz, force)).collect();
            let baseline = plot.at(0.0, 0.0).y;
            let above = Plot::new(ui.painter(), area.with_max_y(baseline), 0.0..=1.0, 0.0..=1.0);
            above.fill(&points, Partials::ACCENT.gamma_multiply(0.45 * strength));
            plot.glow(points, Partials::ACCENT.gamma_multiply(strength));
        }
        plot.readout(
            &format!("{:.2} ms", contact_ms(&pulses[0])),
            &format!("Hard contact on {key}"),
        );
    }
}
