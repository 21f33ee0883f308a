//! The colours, the type and the style.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Mesh, Painter,
    Rect, Stroke, TextStyle, Visuals, vec2,
};

pub use crate::deprecated::theme::*;

/// Behind the picture.
pub const PLOT_BACKGROUND: Color32 = Color32::from_rgb(10, 12, 17);
/// Behind the controls.
pub const PANEL: Color32 = Color32::from_rgb(24, 27, 35);
/// Buttons.
pub const RAISED: Color32 = Color32::from_rgb(40, 45, 57);
/// Grids and tracks.
pub const LINE: Color32 = Color32::from_rgb(56, 62, 77);
/// Labels.
pub const DIM: Color32 = Color32::from_rgb(160, 169, 186);
/// Values.
pub const TEXT: Color32 = Color32::from_rgb(236, 239, 245);
/// Warnings.
pub const ALARM: Color32 = Color32::from_rgb(255, 122, 102);

const STRONG: &str = "strong";

/// The ordinary type.
pub(crate) fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

/// The type of headings and readouts.
pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

/// Fills an area with a colour that changes from its top to its bottom.
pub fn gradient(painter: &Painter, area: Rect, [top, bottom]: [Color32; 2]) {
    let mut mesh = Mesh::default();
    mesh.colored_vertex(area.left_top(), top);
    mesh.colored_vertex(area.right_top(), top);
    mesh.colored_vertex(area.left_bottom(), bottom);
    mesh.colored_vertex(area.right_bottom(), bottom);
    mesh.indices = vec![0, 1, 2, 1, 2, 3];
    painter.add(mesh);
}

/// Gives a context the family's look, with a plugin's own colour.
pub fn apply(context: &Context, accent: Color32) {
    let mut fonts = FontDefinitions::empty();
    let families = [
        ("regular", 440.0, FontFamily::Proportional),
        ("regular", 440.0, FontFamily::Monospace),
        (STRONG, 640.0, FontFamily::Name(STRONG.into())),
    ];
    for (name, weight, family) in families {
        let tweak =
            FontTweak { coords: VariationCoords::new([(b"wght", weight)]), ..FontTweak::default() };
        let data = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak);
        fonts.font_data.insert(name.to_owned(), Arc::new(data));
        fonts.families.insert(family, vec![name.to_owned()]);
    }
    context.set_fonts(fonts);

    let mut visuals = Visuals::dark();
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
        (PANEL, PANEL, PLOT_BACKGROUND);
    (visuals.window_stroke, visuals.error_fg_color) = (Stroke::new(1.0, LINE), ALARM);
    (visuals.window_corner_radius, visuals.menu_corner_radius) = (10.into(), 8.into());
    visuals.selection.bg_fill = PANEL.lerp_to_gamma(accent, 0.3);
    visuals.selection.stroke = Stroke::new(1.0, TEXT);
    visuals.weak_text_color = Some(DIM);
    let widgets = &mut visuals.widgets;
    (widgets.noninteractive.fg_stroke.color, widgets.noninteractive.bg_stroke.color) = (DIM, LINE);
    let states =
        [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active, &mut widgets.open];
    for (widget, fill) in states.into_iter().zip([RAISED, LINE, LINE, LINE]) {
        (widget.weak_bg_fill, widget.bg_fill, widget.bg_stroke) = (fill, fill, Stroke::NONE);
        (widget.fg_stroke.color, widget.corner_radius, widget.expansion) = (TEXT, 6.into(), 0.0);
    }
    context.set_theme(egui::Theme::Dark);
    context.set_visuals(visuals);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.spacing.button_padding = vec2(10.0, 5.0);
        (style.spacing.item_spacing, style.spacing.interact_size.y) = (vec2(6.0, 4.0), 26.0);
        style.interaction.selectable_labels = false;
        style.text_styles.values_mut().for_each(|font| *font = regular(13.0));
        style.text_styles.insert(TextStyle::Heading, strong(16.0));
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_text_has_the_contrast_that_wcag_asks() {
        let luminance = |colour: Color32| {
            let linear = egui::Rgba::from(colour);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
        };
        for (ink, paper) in [DIM, TEXT, ALARM]
            .iter()
            .flat_map(|ink| [PLOT_BACKGROUND, PANEL, RAISED].map(|paper| (*ink, paper)))
        {
            assert!(luminance(ink) / luminance(paper) > 4.5, "{ink:?} on {paper:?}");
        }
    }
}
