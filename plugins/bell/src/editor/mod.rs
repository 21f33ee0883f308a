//! The view of Bell and of Resonator: a bell and keys, the partials as they ring, and the force of
//! Bell's hammer.
//!
//! ```text
//! ┌───────────┬──────────────────────┬─────────┐
//! │ body      │ partials             │ force   │
//! │ [library] │                      │         │
//! │ [fit]     │                      │         │
//! ├───────────┴──────────────────────┴─────────┤
//! │ keys                                       │
//! └────────────────────────────────────────────┘
//! ```

mod body;
mod force;
mod keys;
mod library;
mod partial_editor;
mod partials;
mod shown_bell;
mod style;

use std::marker::PhantomData;

use egui::{Align, Color32, Layout, Rect, Ui, vec2};
use tierce_dsp::bell::key_hz;
use tierce_io::bell::model;
use tierce_plugin::{Param, ParamStore};
use tierce_ui::{FILES_TAB, FileSaver, ParamSetter, PluginView, theme, widgets};

use crate::shared::files;
use crate::shared::instruments::{Selection, chosen_instrument};
use crate::shared::params::{BellParams, Exciter, HammerParams, HasBell};
use force::ForcePlot;
use partial_editor::PartialEditor;
use partials::PartialPlot;
use shown_bell::ShownInstrument;

/// The keyboard's height: a fraction of the view's, within limits in points.
const KEYBOARD_FRACTION: f32 = 0.12;
const MIN_KEYBOARD_HEIGHT: f32 = 42.0;
const MAX_KEYBOARD_HEIGHT: f32 = 80.0;

/// The body's fraction of the width, and the partials' fraction of what that leaves.
const BODY_FRACTION: f32 = 0.2;
const PARTIALS_FRACTION: f32 = 0.72;

const BUTTONS_HEIGHT: f32 = 72.0;
const BUTTONS_MARGIN: f32 = 14.0;
const DIVIDER_WIDTH: f32 = 2.0;
const SAVE_CELL_IN_KNOBS: f32 = 1.3;

/// A drag across a plot covers a parameter's range, or this much of a wide, logarithmic one.
const WIDE_RANGE_DRAG: f32 = 0.5;

/// The pitch that is shown for a key that the tuning leaves silent.
const SILENT_KEY_HZ: f64 = 440.0;

pub struct BellView<P> {
    shown: Option<ShownInstrument>,
    force_plot: ForcePlot,
    partial_editor: PartialEditor,
    /// An edited model that waits for leave to replace the user's own.
    unconfirmed_text: Option<String>,
    is_library_open: bool,
    saver: FileSaver,
    /// The key that the pointer holds down.
    held_key: Option<u8>,
    params: PhantomData<P>,
}

impl<P> Default for BellView<P> {
    fn default() -> Self {
        Self {
            shown: None,
            force_plot: ForcePlot::default(),
            partial_editor: PartialEditor::default(),
            unconfirmed_text: None,
            is_library_open: false,
            saver: FileSaver::default(),
            held_key: None,
            params: PhantomData,
        }
    }
}

struct Areas {
    body: Rect,
    buttons: Rect,
    partials: Rect,
    force: Rect,
    keyboard: Rect,
}

impl Areas {
    fn new(view: Rect, has_hammer: bool) -> Self {
        let keyboard_height =
            (KEYBOARD_FRACTION * view.height()).clamp(MIN_KEYBOARD_HEIGHT, MAX_KEYBOARD_HEIGHT);
        let (upper, keyboard) = view.split_top_bottom_at_y(view.bottom() - keyboard_height);
        let (left, plots) = upper.split_left_right_at_fraction(BODY_FRACTION);
        let partials_fraction = if has_hammer { PARTIALS_FRACTION } else { 1.0 };
        let (partials, force) = plots.split_left_right_at_fraction(partials_fraction);
        let (body, buttons) = left.split_top_bottom_at_y(left.bottom() - BUTTONS_HEIGHT);
        Self { body, buttons, partials, force, keyboard }
    }
}

impl<P: HasBell> PluginView for BellView<P> {
    type Params = P;
    const ACCENT: Color32 = style::ACCENT;

    fn show(&mut self, ui: &mut Ui, store: &ParamStore<P>, setter: &mut ParamSetter) {
        let params = store.own.bell();
        let exciter = store.own.exciter();
        let areas = Areas::new(ui.max_rect(), matches!(exciter, Exciter::Hammer(_)));
        let shown = self.take_shown(params, store.revision());
        let (key, frequency_hz) = match exciter {
            Exciter::Sound { pitch } if !params.bridge.follows_notes() => {
                (keys::nearest(pitch.value()), pitch.value())
            }
            _ => {
                let key = params.bridge.last_key();
                (
                    key,
                    shown.keys_hz.get(usize::from(key)).copied().flatten().unwrap_or(SILENT_KEY_HZ),
                )
            }
        };

        let glow = self.show_partials(ui, areas.partials, &shown, frequency_hz, params, setter);
        let builtin = params.ring.model.get();
        let lit_key = match exciter {
            Exciter::Hammer(hammer) => {
                let blow = hammer.settings();
                self.force_plot.draw(
                    ui,
                    areas.force,
                    shown.table(frequency_hz),
                    blow,
                    frequency_hz,
                    &keys::name(key),
                );
                interact_with_force(ui, areas.force, hammer, setter);
                body::draw(ui.painter(), areas.body, builtin, glow, Some(blow.position as f32));
                interact_with_body(ui, areas.body, params, hammer, setter);
                self.play_keyboard(ui, areas.keyboard, params, setter);
                self.held_key.or((glow > 0.0).then_some(key))
            }
            Exciter::Sound { pitch } => {
                body::draw(ui.painter(), areas.body, builtin, glow, None);
                let response = widgets::drag_area(
                    ui,
                    areas.keyboard,
                    "Keyboard",
                    "Click a key to set Pitch.",
                    setter,
                );
                if let Some(press) = response
                    .interact_pointer_pos()
                    .filter(|_| !is_right_click(ui))
                    .and_then(|pointer| keys::press_at(areas.keyboard, pointer))
                {
                    setter.drag(pitch, key_hz(press.key));
                }
                setter.context_menu(&response, &[pitch]);
                Some(key)
            }
        };
        keys::draw(ui.painter(), areas.keyboard, lit_key);
        for x in [areas.partials.left(), areas.partials.right()] {
            ui.painter().vline(x, areas.partials.y_range(), (DIVIDER_WIDTH, theme::PANEL));
        }
        self.shown = Some(shown);
        self.show_buttons(ui, areas.buttons, setter);
        self.show_dialogs(ui, params, setter);
    }

    fn message_area(&self, picture: Rect) -> Rect {
        let areas = Areas::new(picture, true);
        areas.partials.union(areas.force)
    }

    fn cells(tab: &str) -> f32 {
        if tab == FILES_TAB { SAVE_CELL_IN_KNOBS } else { 0.0 }
    }

    fn show_cells(
        &mut self,
        ui: &mut Ui,
        tab: &str,
        knob_width: f32,
        params: &P,
        setter: &mut ParamSetter,
    ) {
        if tab != FILES_TAB {
            return;
        }
        let hint =
            "Writes the bell that plays, with your changes to its partials, to a model file.";
        widgets::cell(ui, "This bell", SAVE_CELL_IN_KNOBS * knob_width, hint, setter, |ui, _| {
            widgets::level_with_knobs(ui);
            if ui.button("Save model…").clicked() {
                let instrument = chosen_instrument(params.bell());
                self.saver.open(&instrument.name, "toml", model::instrument_to_text(&instrument));
            }
        });
    }

    fn is_idle(params: &P, param: &Param) -> bool {
        params.bell().is_idle(param)
    }
}

impl<P> BellView<P> {
    fn take_shown(&mut self, params: &BellParams, revision: u64) -> ShownInstrument {
        match self.shown.take() {
            Some(shown) if shown.revision == revision && shown.selection == params.selection() => {
                shown
            }
            old => {
                let is_edit = params.selection() == Selection::Own;
                if old.is_some() && !is_edit {
                    self.partial_editor.deselect();
                }
                ShownInstrument::new(params, revision)
            }
        }
    }

    /// Returns how much the bell should glow.
    fn show_partials(
        &mut self,
        ui: &mut Ui,
        area: Rect,
        shown: &ShownInstrument,
        frequency_hz: f64,
        params: &BellParams,
        setter: &mut ParamSetter,
    ) -> f32 {
        let bell = shown.bell(frequency_hz);
        let plot = PartialPlot::new(
            ui,
            area,
            shown.table(frequency_hz),
            bell,
            params.settings().third_cents,
        );
        let glow = plot.draw(setter.sounds.then_some(&params.bridge));

        let hint = "Drag the top of a bar to change that partial. Elsewhere, drag up for a longer decay and left to damp the treble.";
        let response = widgets::drag_area(ui, area, "Partials", hint, setter);
        let outcome = self.partial_editor.interact(ui, &response, &plot, bell, setter);
        if let Some(text) = outcome.change.and_then(|change| shown.changed(frequency_hz, change)) {
            if shown_bell::would_replace_own(params) {
                self.unconfirmed_text = Some(text);
            } else {
                shown_bell::keep_as_own(params, &text, setter);
            }
        }
        if !outcome.is_taken {
            if let Some(delta) = ParamSetter::drag_delta(&response) {
                setter.drag_by(&params.ring.decay, -WIDE_RANGE_DRAG * delta.y / area.height());
                setter.drag_by(&params.tone.treble_damping, -delta.x / area.width());
            }
            setter.wheel(&response, &params.tone.beating);
            setter.reset(&response, &[&params.ring.decay, &params.tone.treble_damping]);
        }
        let tone = &params.tone;
        setter.context_menu(&response, &[&params.ring.decay, &tone.treble_damping, &tone.beating]);
        glow
    }

    fn play_keyboard(
        &mut self,
        ui: &mut Ui,
        area: Rect,
        params: &BellParams,
        setter: &mut ParamSetter,
    ) {
        let hint = "Click a key, nearer its front for a harder blow.";
        let response = widgets::drag_area(ui, area, "Keyboard", hint, setter);
        if response.clicked() && response.has_focus() {
            params.bridge.strike_last_key();
        }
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

    fn show_buttons(&mut self, ui: &mut Ui, area: Rect, setter: &mut ParamSetter) {
        let area = area.shrink2(vec2(BUTTONS_MARGIN, 0.0));
        let mut column =
            widgets::child_ui(ui, "buttons", area, Layout::top_down_justified(Align::Center));
        let library = column.button("Library…");
        setter.set_hint(&library, "Bells, glasses, bars and pans, measured from recordings.");
        self.is_library_open |= library.clicked();
        let fit = column.button("Fit a recording…");
        setter.set_hint(&fit, files::RECORDING_HINT);
        setter.wanted_file = fit.clicked().then_some(files::RECORDING_NAME);
    }

    fn show_dialogs(&mut self, ui: &Ui, params: &BellParams, setter: &mut ParamSetter) {
        if self.is_library_open {
            self.is_library_open = library::show(ui, params, setter);
        }
        if let Some(text) = self.unconfirmed_text.take() {
            match shown_bell::ask_to_replace(ui) {
                Some(true) => shown_bell::keep_as_own(params, &text, setter),
                Some(false) => {}
                None => self.unconfirmed_text = Some(text),
            }
        }
        self.saver.show(ui.ctx(), "Save a model");
    }
}

fn interact_with_force(ui: &mut Ui, area: Rect, hammer: &HammerParams, setter: &mut ParamSetter) {
    let hint = "The force of a hard, a medium and a soft blow. Drag up for a harder hammer, and right for a heavier one.";
    let response = widgets::drag_area(ui, area, "Force", hint, setter);
    if let Some(delta) = ParamSetter::drag_delta(&response) {
        setter.drag_by(&hammer.hardness, -delta.y / area.height());
        setter.drag_by(&hammer.mass, WIDE_RANGE_DRAG * delta.x / area.width());
    }
    setter.reset(&response, &[&hammer.hardness, &hammer.mass]);
    setter.context_menu(&response, &[&hammer.hardness, &hammer.mass]);
}

fn interact_with_body(
    ui: &mut Ui,
    area: Rect,
    params: &BellParams,
    hammer: &HammerParams,
    setter: &mut ParamSetter,
) {
    let hint = "Click to strike the last key. The wheel moves the hammer up the wall.";
    let response = widgets::drag_area(ui, area, "The bell", hint, setter);
    let is_touched = response.is_pointer_button_down_on() || response.clicked();
    let is_struck_by_key = response.clicked() && response.has_focus();
    if is_struck_by_key || is_touched && ui.input(|input| input.pointer.primary_pressed()) {
        params.bridge.strike_last_key();
    }
    setter.wheel(&response, &hammer.position);
    setter.context_menu(&response, &[&hammer.position]);
}

fn is_right_click(ui: &Ui) -> bool {
    ui.input(|input| input.pointer.secondary_down() || input.pointer.secondary_released())
}
