//! The colours, the type and the style.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::style::{ScrollStyle, WidgetVisuals};
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Mesh, Painter,
    Rect, Stroke, Style, TextStyle, Vec2, Visuals, vec2,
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

/// The rounding of buttons.
pub(crate) const CORNER_RADIUS: u8 = 6;
/// The gaps that egui leaves between widgets.
pub(crate) const ITEM_SPACING: Vec2 = vec2(6.0, 4.0);

// The two weights of Inter: the keys under which egui knows them, and their places on the variable
// font's axis, where 400 is regular and 700 is bold.
const REGULAR_FONT: &str = "regular";
const STRONG_FONT: &str = "strong";
const REGULAR_WEIGHT: f32 = 440.0;
const STRONG_WEIGHT: f32 = 640.0;

/// The ordinary type.
pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

/// The type of headings and readouts.
pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG_FONT.into()))
}

/// Fills an area with a colour that changes from its top to its bottom.
pub fn gradient(painter: &Painter, area: Rect, [top, bottom]: [Color32; 2]) {
    let mut mesh = Mesh::default();
    mesh.colored_vertex(area.left_top(), top);
    mesh.colored_vertex(area.right_top(), top);
    mesh.colored_vertex(area.left_bottom(), bottom);
    mesh.colored_vertex(area.right_bottom(), bottom);
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(1, 2, 3);
    painter.add(mesh);
}

/// Gives a context the look of the Tierce editors, with a plugin's own colour.
pub fn apply(context: &Context, accent: Color32) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    context.set_visuals(visuals(accent));
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(adjust_style);
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    fonts.font_data.insert(REGULAR_FONT.to_owned(), inter(REGULAR_WEIGHT));
    fonts.font_data.insert(STRONG_FONT.to_owned(), inter(STRONG_WEIGHT));
    fonts.families.insert(FontFamily::Proportional, vec![REGULAR_FONT.to_owned()]);
    fonts.families.insert(FontFamily::Monospace, vec![REGULAR_FONT.to_owned()]);
    fonts.families.insert(FontFamily::Name(STRONG_FONT.into()), vec![STRONG_FONT.to_owned()]);
    fonts
}

fn inter(weight: f32) -> Arc<FontData> {
    let coords = VariationCoords::new([(b"wght", weight)]);
    let tweak = FontTweak { coords, ..FontTweak::default() };
    Arc::new(FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak))
}

fn visuals(accent: Color32) -> Visuals {
    let mut visuals = Visuals::dark();
    visuals.panel_fill = PANEL;
    visuals.window_fill = PANEL;
    visuals.extreme_bg_color = PLOT_BACKGROUND;
    visuals.window_stroke = Stroke::new(1.0, LINE);
    visuals.window_corner_radius = 10.into();
    visuals.menu_corner_radius = 8.into();
    visuals.error_fg_color = ALARM;
    visuals.weak_text_color = Some(DIM);
    visuals.selection.bg_fill = PANEL.lerp_to_gamma(accent, 0.3);
    visuals.selection.stroke = Stroke::new(1.0, TEXT);

    let widgets = &mut visuals.widgets;
    widgets.noninteractive.fg_stroke.color = DIM;
    widgets.noninteractive.bg_stroke.color = LINE;
    make_flat(&mut widgets.inactive, RAISED);
    make_flat(&mut widgets.hovered, LINE);
    make_flat(&mut widgets.active, LINE);
    make_flat(&mut widgets.open, LINE);
    // A scroll bar's handle, and a box to tick.
    widgets.inactive.bg_fill = LINE;
    visuals
}

/// Gives one state of a widget a plain fill, with no border.
fn make_flat(widget: &mut WidgetVisuals, fill: Color32) {
    widget.weak_bg_fill = fill;
    widget.bg_fill = fill;
    widget.bg_stroke = Stroke::NONE;
    widget.fg_stroke.color = TEXT;
    widget.corner_radius = CORNER_RADIUS.into();
    widget.expansion = 0.0;
}

fn adjust_style(style: &mut Style) {
    style.spacing.button_padding = vec2(10.0, 5.0);
    style.spacing.item_spacing = ITEM_SPACING;
    style.spacing.interact_size.y = 26.0;
    // A bar that shows only under the pointer would hide that a list goes on.
    style.spacing.scroll = ScrollStyle { foreground_color: false, ..ScrollStyle::solid() };
    style.interaction.selectable_labels = false;
    for font in style.text_styles.values_mut() {
        *font = regular(13.0);
    }
    style.text_styles.insert(TextStyle::Heading, strong(16.0));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_text_has_the_contrast_that_wcag_asks() {
        // WCAG 2's contrast ratio, and its least value for ordinary text at level AA.
        let luminance = |colour: Color32| {
            let linear = egui::Rgba::from(colour);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b()
        };
        for text in [DIM, TEXT, ALARM] {
            for background in [PLOT_BACKGROUND, PANEL, RAISED] {
                let contrast = (luminance(text) + 0.05) / (luminance(background) + 0.05);
                assert!(contrast > 4.5, "{text:?} on {background:?}");
            }
        }
    }
}
