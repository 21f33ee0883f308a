//! Bell's view: a bell and keys to strike, the partials as they ring, and the hammer's force.
//!
//! ```text
//! ┌────────┬──────────────────────┬─────────┐
//! │ body   │ partials             │ force   │
//! │ [fit]  │                      │         │
//! ├────────┴──────────────────────┴─────────┤
//! │ keys                                    │
//! └─────────────────────────────────────────┘
//! ```

mod body;
mod force;
mod keys;
mod partials;
mod style;

use egui::{Align, Color32, Layout, Rect, Ui};
use tierce_dsp::bell::{Builtin, ModeTable, StrikeSettings};
use tierce_io::bell::scala::Keys;
use tierce_plugin::{Param, ParamStore};
use tierce_ui::{ParamSetter, PluginView, theme, widgets};

use crate::files;
use crate::params::Params;
use force::ForcePlot;

/// The keyboard's height: a fraction of the view's, within limits in points.
const KEYBOARD_FRACTION: f32 = 0.12;
const MIN_KEYBOARD_HEIGHT: f32 = 42.0;
const MAX_KEYBOARD_HEIGHT: f32 = 80.0;

/// The body's fraction of the width, and the partials' fraction of what that leaves.
const BODY_FRACTION: f32 = 0.2;
const PARTIALS_FRACTION: f32 = 0.72;

const FIT_BUTTON_HEIGHT: f32 = 44.0;
const DIVIDER_WIDTH: f32 = 2.0;

/// A drag across a plot covers a parameter's range, or this much of a wide, logarithmic one.
const WIDE_RANGE_DRAG: f32 = 0.5;

/// A click on the bell is the reference blow, a velocity of 0.8.
const CLICK_VELOCITY: u8 = 102;

/// The pitch at which the force is plotted for a key that the tuning leaves silent.
const SILENT_KEY_HZ: f64 = 440.0;

#[derive(Default)]
pub struct BellView {
    shown: Option<ShownBell>,
    /// The key that the pointer holds down.
    held_key: Option<u8>,
}

/// The bell that is shown, which is built again when the set-up or the model changes.
struct ShownBell {
    revision: u64,
    model: Option<Builtin>,
    table: ModeTable,
    keys_hz: Keys,
    force_plot: ForcePlot,
}

struct Areas {
    body: Rect,
    fit_button: Rect,
    partials: Rect,
    force: Rect,
    keyboard: Rect,
}

impl Areas {
    fn new(view: Rect) -> Self {
        let keyboard_height =
            (KEYBOARD_FRACTION * view.height()).clamp(MIN_KEYBOARD_HEIGHT, MAX_KEYBOARD_HEIGHT);
        let (upper, keyboard) = view.split_top_bottom_at_y(view.bottom() - keyboard_height);
        let (left, plots) = upper.split_left_right_at_fraction(BODY_FRACTION);
        let (partials, force) = plots.split_left_right_at_fraction(PARTIALS_FRACTION);
        let (body, fit_button) = left.split_top_bottom_at_y(left.bottom() - FIT_BUTTON_HEIGHT);
        Self { body, fit_button, partials, force, keyboard }
    }
}

impl PluginView for BellView {
    type Params = Params;
    const ACCENT: Color32 = style::ACCENT;

    fn show(&mut self, ui: &mut Ui, store: &ParamStore<Params>, setter: &mut ParamSetter) {
        let params = &store.own;
        let settings = params.settings();
        let areas = Areas::new(ui.max_rect());
        let last_key = params.bridge.last_key();
        let shown = self.shown_bell(store);

        let live_levels = setter.sounds.then_some(&params.bridge);
        let glow = partials::draw(ui, areas.partials, &shown.table, &settings, live_levels);
        for x in [areas.partials.left(), areas.force.left()] {
            ui.painter().vline(x, areas.partials.y_range(), (DIVIDER_WIDTH, theme::PANEL));
        }
        interact_with_partials(ui, areas.partials, params, setter);

        shown.draw_force(ui, areas.force, settings.blow, last_key);
        interact_with_force(ui, areas.force, params, setter);

        body::draw(ui.painter(), areas.body, shown.model, glow, settings.blow.position as f32);
        interact_with_body(ui, areas.body, params, setter);
        show_fit_button(ui, areas.fit_button, setter);

        self.interact_with_keyboard(ui, areas.keyboard, params, setter);
        let ringing_key = (glow > 0.0).then_some(last_key);
        keys::draw(ui.painter(), areas.keyboard, self.held_key.or(ringing_key));
    }

    fn is_idle(params: &Params, param: &Param) -> bool {
        let is_builtin = params.model.get().is_some();
        is_builtin && std::ptr::eq(param, &*params.prime_shift)
    }
}

impl BellView {
    fn shown_bell(&mut self, store: &ParamStore<Params>) -> &mut ShownBell {
        let params = &store.own;
        let revision = store.revision();
        let model = params.model.get();
        if let Some(shown) = &self.shown
            && (shown.revision != revision || shown.model != model)
        {
            self.shown = None;
        }
        self.shown.get_or_insert_with(|| ShownBell {
            revision,
            model,
            table: params.mode_table(model),
            keys_hz: params.keys_hz(),
            force_plot: ForcePlot::default(),
        })
    }

    fn interact_with_keyboard(
        &mut self,
        ui: &mut Ui,
        area: Rect,
        params: &Params,
        setter: &mut ParamSetter,
    ) {
        let hint = "Click a key, nearer its front for a harder blow.";
        let response = widgets::drag_area(ui, area, "Keyboard", hint, setter);
        // A click that began and ended within one frame holds its key for that frame.
        let is_quick_click = response.clicked() && self.held_key.is_none();
        let is_down = response.is_pointer_button_down_on() || is_quick_click;
        let press = match response.interact_pointer_pos() {
            Some(pointer) if is_down => keys::press_at(area, pointer),
            _ => None,
        };
        let pressed_key = press.map(|press| press.key);
        if pressed_key == self.held_key {
            return;
        }
        if let Some(key) = self.held_key {
            params.bridge.release(key);
        }
        if let Some(press) = press {
            params.bridge.strike(press.key, press.velocity);
        }
        self.held_key = pressed_key;
        ui.ctx().request_repaint();
    }
}

impl ShownBell {
    fn draw_force(&mut self, ui: &Ui, area: Rect, blow: StrikeSettings, key: u8) {
        let key_hz = self.keys_hz.get(usize::from(key)).copied().flatten().unwrap_or(SILENT_KEY_HZ);
        self.force_plot.draw(ui, area, &self.table, blow, key_hz, &keys::name(key));
    }
}

fn interact_with_partials(ui: &mut Ui, area: Rect, params: &Params, setter: &mut ParamSetter) {
    let hint = "The partials of the last key, and their beats. Drag up for a longer decay, and left to damp the treble.";
    let response = widgets::drag_area(ui, area, "Partials", hint, setter);
    if let Some(delta) = ParamSetter::drag_delta(&response) {
        setter.drag_by(&params.decay, -WIDE_RANGE_DRAG * delta.y / area.height());
        setter.drag_by(&params.treble_damping, -delta.x / area.width());
    }
    setter.wheel(&response, &params.beating);
    setter.reset(&response, &[&params.decay, &params.treble_damping]);
}

fn interact_with_force(ui: &mut Ui, area: Rect, params: &Params, setter: &mut ParamSetter) {
    let hint = "The force of a hard, a medium and a soft blow. Drag up for a harder hammer, and right for a heavier one.";
    let response = widgets::drag_area(ui, area, "Force", hint, setter);
    if let Some(delta) = ParamSetter::drag_delta(&response) {
        setter.drag_by(&params.hardness, -delta.y / area.height());
        setter.drag_by(&params.mass, WIDE_RANGE_DRAG * delta.x / area.width());
    }
    setter.reset(&response, &[&params.hardness, &params.mass]);
}

fn interact_with_body(ui: &mut Ui, area: Rect, params: &Params, setter: &mut ParamSetter) {
    let hint = "Click to strike the last key. The wheel moves the hammer up the wall.";
    let response = widgets::drag_area(ui, area, "The bell", hint, setter);
    let is_touched = response.is_pointer_button_down_on() || response.clicked();
    if is_touched && ui.input(|input| input.pointer.any_pressed()) {
        params.bridge.strike(params.bridge.last_key(), CLICK_VELOCITY);
    }
    setter.wheel(&response, &params.position);
}

fn show_fit_button(ui: &mut Ui, area: Rect, setter: &mut ParamSetter) {
    let mut centred = widgets::child_ui(ui, "fit", area, Layout::top_down(Align::Center));
    let button = centred.button("Fit a recording…");
    setter.set_hint(&button, files::RECORDING.hint);
    setter.wanted_file = button.clicked().then_some(files::RECORDING.name);
}
