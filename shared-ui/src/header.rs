//! The two ends of the header: the plugin's name, and its bypass switch.

use std::sync::Arc;

use egui::{Align, Align2, Color32, Layout, Rect, Ui, vec2};
use tierce_plugin::Param;

use crate::gesture::ParamSetter;
use crate::param_cell;
use crate::theme::{self, DIM};
use crate::widgets::{MARGIN, TEXT_MARGIN, child_ui};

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
    setter.set_hint(&switch, bypass.hint());
}
