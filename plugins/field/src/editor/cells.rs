//! The settings that are no parameters: the speaker test, and OSC.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui::{DragValue, RichText, Role, Ui, WidgetInfo, vec2};
use tierce_ui::{ParamSetter, theme, widgets};

use crate::Params;
use crate::rig::TEST_SIGNALS;

pub const OSC: &str = "OSC";
const ROUTING: &str = "Routing";

pub fn weight(tab: &str) -> f32 {
    match tab {
        ROUTING => 2.2,
        OSC => 5.5,
        _ => 0.0,
    }
}

pub fn show(ui: &mut Ui, tab: &str, unit: f32, params: &Params, setter: &mut ParamSetter) {
    match tab {
        ROUTING => speaker_test(ui, unit * weight(tab), params, setter),
        OSC => osc(ui, unit * weight(tab) / 5.0, params, setter),
        _ => {}
    }
}

fn speaker_test(ui: &mut Ui, width: f32, params: &Params, setter: &mut ParamSetter) {
    let (test, hint) =
        (&params.rig.test, "Plays each output in turn for a second, in place of the sources.");
    widgets::cell(ui, "Speaker Test", width, hint, setter, |ui, setter| {
        widgets::level_with_knobs(ui);
        ui.allocate_ui_with_layout(
            vec2(154.0, 28.0),
            egui::Layout::left_to_right(egui::Align::Center),
            |ui| {
                let names = TEST_SIGNALS.map(|signal| signal.0);
                if let Some(index) =
                    widgets::segments(ui, &names, test.choice.load(Relaxed), hint, setter)
                {
                    test.choice.store(index, Relaxed);
                }
            },
        );
        if let (1.., output @ 1..) = (test.choice.load(Relaxed), test.sounding.load(Relaxed)) {
            ui.label(
                RichText::new(format!("Output {output}"))
                    .font(theme::strong(20.0))
                    .color(theme::TEXT),
            );
        }
    });
}

fn osc(ui: &mut Ui, width: f32, params: &Params, setter: &mut ParamSetter) {
    let mut settings = params.remote.settings();
    if params.remote.fault().is_some() {
        // Nothing tells of a port that becomes free.
        ui.ctx().request_repaint_after(Duration::from_secs(1));
    }
    let switches = [
        (
            "ADM-OSC",
            &mut settings.enabled,
            "Lets ADM-OSC messages move the sources, with the editor closed too.",
        ),
        (
            "Network",
            &mut settings.networked,
            "Off, only this computer is heard. On, so is anyone who can reach it.",
        ),
    ];
    for (name, on, hint) in switches {
        widgets::cell(ui, name, width, hint, setter, |ui, setter| {
            widgets::level_with_knobs(ui);
            *on ^= widgets::toggle(ui, name, *on, setter).clicked();
        });
    }
    let numbers = [
        ("Port", &mut settings.port, "The UDP port to listen on. Instances can share one."),
        ("Reply Port", &mut settings.reply_port, "The sender's port to which answers go."),
        ("First Object", &mut settings.first_object, "The number of the object that is source 1."),
    ];
    for (name, number, hint) in numbers {
        widgets::cell(ui, name, width, hint, setter, |ui, _| {
            widgets::level_with_knobs(ui);
            // Typed only: a drag would open every port on its way.
            let field =
                DragValue::new(number).range(1..=u16::MAX).speed(0.0).update_while_editing(false);
            ui.add_sized(vec2(76.0, 28.0), field)
                .widget_info(|| WidgetInfo::labeled(Role::SpinButton, true, name));
        });
    }
    params.remote.set(settings);
}
