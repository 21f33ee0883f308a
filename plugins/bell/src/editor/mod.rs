//! Bell's picture: a bell and keys to strike, the partials as they ring, and the hammer's force.

mod body;
mod force;
mod keys;
mod partials;

use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Color32, Layout, Ui};
use tierce_dsp::bell::{Builtin, ModeTable};
use tierce_io::bell::scala::Keys;
use tierce_plugin::{Param, ParamStore};
use tierce_ui::{ParamSetter, PluginView, theme, widgets};

use crate::Params;

/// The bell that is shown, which is made again when the set-up or the model changes.
struct Shown {
    of: (u64, Option<Builtin>),
    casting: ModeTable,
    keys_hz: Keys,
    force: force::Force,
}

#[derive(Default)]
pub struct Partials {
    shown: Option<Shown>,
    /// The key that the pointer holds down.
    held: Option<u8>,
}

impl PluginView for Partials {
    type Params = Params;
    const ACCENT: Color32 = Color32::from_rgb(247, 190, 92);

    fn show(&mut self, ui: &mut Ui, panel: &ParamStore<Params>, setter: &mut ParamSetter) {
        let (params, whole, settings) = (&panel.own, ui.max_rect(), panel.own.settings());
        let of = (panel.revision(), params.model.get());
        self.shown.take_if(|shown| shown.of != of);
        let shown = self.shown.get_or_insert_with(|| Shown {
            of,
            casting: params.casting(of.1),
            keys_hz: params.keys_hz(),
            force: force::Force::default(),
        });
        let (upper, keyboard) =
            whole.split_top_bottom_at_y(whole.bottom() - (0.12 * whole.height()).clamp(42.0, 80.0));
        let (left, rest) = upper.split_left_right_at_fraction(0.2);
        let (middle, right) = rest.split_left_right_at_fraction(0.72);
        let (bell, button) = left.split_top_bottom_at_y(left.bottom() - 44.0);
        let (key, level) = (
            params.stage.key.load(Relaxed),
            partials::draw(
                ui,
                middle,
                &shown.casting,
                &settings,
                setter.sounds.then_some(&params.stage),
            ),
        );
        let key_hz = shown.keys_hz.get(usize::from(key)).copied().flatten();
        [left.right(), right.left()]
            .into_iter()
            .for_each(|x| _ = ui.painter().vline(x, upper.y_range(), (2.0, theme::PANEL)));

        let modes = widgets::drag_area(
            ui,
            middle,
            "Partials",
            "The partials of the last key, and their beats. Drag up for a longer decay, and left to damp the treble.",
            setter,
        );
        if let Some(travel) = ParamSetter::drag_delta(&modes) {
            setter.drag_by(&params.decay, -0.5 * travel.y / middle.height());
            setter.drag_by(&params.treble_damping, -travel.x / middle.width());
        }
        setter.wheel(&modes, &params.beating);
        setter.reset(&modes, &[&params.decay, &params.treble_damping]);

        shown.force.draw(
            ui,
            right,
            &shown.casting,
            settings.blow,
            key_hz.unwrap_or(440.0),
            &keys::name(key),
        );
        let hammer = widgets::drag_area(
            ui,
            right,
            "Force",
            "The force of a hard, a medium and a soft blow. Drag up for a harder hammer, and right for a heavier one.",
            setter,
        );
        if let Some(travel) = ParamSetter::drag_delta(&hammer) {
            setter.drag_by(&params.hardness, -travel.y / right.height());
            setter.drag_by(&params.mass, 0.5 * travel.x / right.width());
        }
        setter.reset(&hammer, &[&params.hardness, &params.mass]);

        let body = widgets::drag_area(
            ui,
            bell,
            "The bell",
            "Click to strike the last key. The wheel moves the hammer up the wall.",
            setter,
        );
        body::draw(ui.painter(), bell, of.1, level, settings.blow.position as f32);
        if (body.is_pointer_button_down_on() || body.clicked())
            && ui.input(|input| input.pointer.any_pressed())
        {
            params.stage.strike(key, 102);
        }
        setter.wheel(&body, &params.position);
        let fit = widgets::child_ui(ui, "fit", button, Layout::top_down(Align::Center))
            .button("Fit a recording…");
        setter.set_hint(&fit, crate::files::KINDS[0].hint);
        setter.wanted_file = fit.clicked().then_some(crate::files::KINDS[0].name);

        let keys = widgets::drag_area(
            ui,
            keyboard,
            "Keyboard",
            "Click a key, nearer its front for a harder blow.",
            setter,
        );
        let is_down = keys.is_pointer_button_down_on() || keys.clicked() && self.held.is_none();
        let pressed = keys
            .interact_pointer_pos()
            .filter(|_| is_down)
            .and_then(|pointer| keys::at(keyboard, pointer));
        if pressed.map(|pressed| pressed.0) != self.held {
            self.held.into_iter().for_each(|key| params.stage.release(key));
            pressed.into_iter().for_each(|(key, velocity)| params.stage.strike(key, velocity));
            self.held = pressed.map(|pressed| pressed.0);
            ui.ctx().request_repaint();
        }
        keys::draw(ui.painter(), keyboard, self.held.or((level > 0.0).then_some(key)));
    }

    fn is_idle(params: &Params, control: &Param) -> bool {
        control.name() == params.prime_shift.name() && params.model.get().is_some()
    }
}
