//! The header, but for its presets: the plugin's name, undo and redo, and the bypass switch.

use std::sync::Arc;

use egui::{Align, Align2, Button, Color32, Layout, Rect, Ui, Vec2, vec2};
use tierce_plugin::Param;

use crate::gesture::ParamSetter;
use crate::history::{Direction, History};
use crate::param_cell;
use crate::theme::{self, DIM, LINE, TEXT};
use crate::widgets::{self, BUTTON_HEIGHT, MARGIN, TEXT_MARGIN, child_ui};

const NAME_FONT_SIZE: f32 = 19.0;

pub fn paint_name(ui: &Ui, header: Rect, plugin_name: &str, accent: Color32) {
    let painter = ui.painter();
    let brand_start = header.left_center() + vec2(TEXT_MARGIN, 0.0);
    let brand_font = theme::regular(NAME_FONT_SIZE);
    let brand = painter.text(brand_start, Align2::LEFT_CENTER, "tierce", brand_font, DIM);

    let name_start = brand.right_center() + vec2(6.0, 0.0);
    let name_font = theme::strong(NAME_FONT_SIZE);
    painter.text(name_start, Align2::LEFT_CENTER, plugin_name, name_font, accent);
}

pub fn show_bypass(ui: &mut Ui, header: Rect, bypass: &Arc<Param>, setter: &mut ParamSetter) {
    let area = header.shrink2(vec2(MARGIN, 0.0));
    let mut corner = child_ui(ui, "bypass", area, Layout::right_to_left(Align::Center));
    let switch = param_cell::switch(&mut corner, bypass, setter);
    let label_end = switch.rect.left_center() - vec2(8.0, 0.0);
    ui.painter().text(label_end, Align2::RIGHT_CENTER, bypass.name(), theme::regular(12.5), DIM);
}

/// Returns the direction of the button that is clicked.
pub fn show_undo_buttons(
    ui: &mut Ui,
    history: &History,
    setter: &mut ParamSetter,
) -> Option<Direction> {
    let mut clicked = None;
    for (direction, name, keys, pointing) in [
        (Direction::Undo, "Undo", "Z", Vec2::LEFT),
        (Direction::Redo, "Redo", "Shift+Z", Vec2::RIGHT),
    ] {
        let step_name = history.next_name(direction);
        let button = Button::new("").min_size(Vec2::splat(BUTTON_HEIGHT));
        let button = ui.add_enabled(step_name.is_some(), button);
        widgets::name(&button, name);
        paint_turning_arrow(ui, button.rect, pointing, if button.enabled() { TEXT } else { LINE });
        if let Some(step_name) = step_name.filter(|_| button.hovered() || button.has_focus()) {
            setter.own_hint =
                Some(format!("{name} {step_name} ({}+{keys}).", widgets::COMMAND_KEY));
        }
        if button.clicked() {
            clicked = Some(direction);
        }
    }
    clicked
}

/// An arrow that turns back over itself, and ends `pointing` left or right.
fn paint_turning_arrow(ui: &Ui, area: Rect, pointing: Vec2, colour: Color32) {
    const RADIUS: f32 = 4.0;
    const HEAD: f32 = 3.2;
    const ARC_SEGMENTS: u8 = 12;
    // Lengths along the arrow's head, and downwards.
    let at = |along: f32, down: f32| area.center() + along * pointing + vec2(0.0, down + 1.0);
    let mut shaft = vec![at(6.0, -RADIUS)];
    for step in 0..=ARC_SEGMENTS {
        let angle = std::f32::consts::PI * f32::from(step) / f32::from(ARC_SEGMENTS);
        shaft.push(at(-2.0 - RADIUS * angle.sin(), -RADIUS * angle.cos()));
    }
    shaft.push(at(2.0, RADIUS));
    let head = [-HEAD, 0.0, HEAD].map(|side| at(6.0 - side.abs(), side - RADIUS));
    for line in [shaft, head.to_vec()] {
        ui.painter().line(line, (1.5, colour));
    }
}
