//! The colours and the style.

use egui::{Color32, Context, Stroke, Visuals, vec2};

/// Behind the picture.
pub const WELL: Color32 = Color32::from_rgb(14, 16, 21);
/// Behind the controls.
pub const PANEL: Color32 = Color32::from_rgb(26, 29, 36);
/// Grids, tracks and buttons.
pub const LINE: Color32 = Color32::from_rgb(50, 55, 67);
/// Labels.
pub const DIM: Color32 = Color32::from_rgb(158, 166, 180);
/// Values.
pub const TEXT: Color32 = Color32::from_rgb(232, 235, 240);

pub(crate) fn apply(context: &Context, accent: Color32) {
    let mut visuals = Visuals::dark();
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, WELL);
    visuals.selection.bg_fill = accent;
    visuals.selection.stroke = Stroke::new(1.0, WELL);
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.fg_stroke.color = DIM;
    for widget in
        [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active, &mut widgets.open]
    {
        (widget.weak_bg_fill, widget.fg_stroke.color, widget.corner_radius) =
            (LINE, TEXT, 5.into());
    }
    context.set_theme(egui::Theme::Dark);
    context.set_visuals(visuals);
    context.all_styles_mut(|style| {
        style.spacing.button_padding = vec2(9.0, 4.0);
        style.interaction.selectable_labels = false;
    });
}
