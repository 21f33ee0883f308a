//! The cells for settings that are not parameters: the speaker test, and OSC.

use std::time::Duration;

use egui::{Align, Layout, RichText, Ui, Vec2, vec2};
use tierce_io::adm;
use tierce_ui::{NumberField, ParamSetter, theme, widgets};

use crate::osc::OscControl;
use crate::params::Params;
use crate::speaker_test::{TEST_SIGNALS, TestSwitch};
use crate::tabs;

const SPEAKER_TEST_KNOBS: f32 = 2.2;
const TEST_SWITCH_SIZE: Vec2 = vec2(154.0, 28.0);

/// The cells of the OSC tab divide its width evenly.
const OSC_KNOBS: f32 = 5.5;
const OSC_CELLS: f32 = 5.0;
const NUMBER_FIELD_SIZE: Vec2 = vec2(76.0, 28.0);

/// Nothing announces that a busy port has become free, so the editor looks this often.
const PORT_POLL_INTERVAL: Duration = Duration::from_secs(1);

/// The width of these cells on a tab.
pub fn width_in_knobs(tab: &str) -> f32 {
    match tab {
        tabs::ROUTING => SPEAKER_TEST_KNOBS,
        tabs::OSC => OSC_KNOBS,
        _ => 0.0,
    }
}

pub fn show(ui: &mut Ui, tab: &str, knob_width: f32, params: &Params, setter: &mut ParamSetter) {
    let width = knob_width * width_in_knobs(tab);
    match tab {
        tabs::ROUTING => show_speaker_test(ui, width, &params.speaker_test, setter),
        tabs::OSC => show_osc(ui, width / OSC_CELLS, &params.osc, setter),
        _ => {}
    }
}

fn show_speaker_test(ui: &mut Ui, width: f32, test: &TestSwitch, setter: &mut ParamSetter) {
    let hint = "Plays each output in turn for a second, in place of the sources.";
    widgets::cell(ui, "Speaker Test", width, hint, setter, |ui, setter| {
        widgets::level_with_knobs(ui);
        ui.allocate_ui_with_layout(TEST_SWITCH_SIZE, Layout::left_to_right(Align::Center), |ui| {
            let names = TEST_SIGNALS.map(|(name, _signal)| name);
            if let Some(choice) = widgets::segments(ui, &names, test.choice(), hint, setter) {
                test.set_choice(choice);
            }
        });
        if test.signal().is_some()
            && let Some(output) = test.sounding_output()
        {
            let text = RichText::new(format!("Output {}", output + 1));
            ui.label(text.font(theme::strong(20.0)).color(theme::TEXT));
        }
    });
}

fn show_osc(ui: &mut Ui, cell_width: f32, osc: &OscControl, setter: &mut ParamSetter) {
    let mut settings = osc.settings();
    if osc.fault().is_some() {
        ui.ctx().request_repaint_after(PORT_POLL_INTERVAL);
    }

    let mut switch_cell = |name: &str, is_on: &mut bool, hint: &'static str| {
        widgets::cell(ui, name, cell_width, hint, setter, |ui, setter| {
            widgets::level_with_knobs(ui);
            if widgets::toggle(ui, name, *is_on, setter).clicked() {
                *is_on = !*is_on;
            }
        });
    };
    switch_cell(
        "ADM-OSC",
        &mut settings.enabled,
        "Lets ADM-OSC messages move the sources, with the editor closed too.",
    );
    switch_cell(
        "Network",
        &mut settings.networked,
        "Off, only this computer is heard. On, so is anyone who can reach it.",
    );

    let mut number_cell = |name: &str, number: &mut u16, default: u16, hint: &'static str| {
        widgets::cell(ui, name, cell_width, hint, setter, |ui, setter| {
            widgets::level_with_knobs(ui);
            ui.spacing_mut().interact_size = NUMBER_FIELD_SIZE;
            // Typed only: a drag would open every port on its way.
            let field = NumberField::new(name, 1.0..=u16::MAX.into()).default(default.into());
            if let (_, Some(typed)) = field.show(ui, f64::from(*number), setter) {
                *number = typed as u16;
            }
        });
    };
    let defaults = adm::Settings::default();
    number_cell(
        "Port",
        &mut settings.port,
        defaults.port,
        "The UDP port to listen on. Instances can share one.",
    );
    number_cell(
        "Reply Port",
        &mut settings.reply_port,
        defaults.reply_port,
        "The sender's port to which answers go.",
    );
    number_cell(
        "First Object",
        &mut settings.first_object,
        defaults.first_object,
        "The number of the object that is source 1.",
    );
    osc.set(settings);
}
