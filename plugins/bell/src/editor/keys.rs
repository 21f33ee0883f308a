//! A small keyboard.

use egui::{Align2, Color32, Painter, Pos2, Rect, pos2, vec2};
use tierce_ui::{PluginView, theme};

use super::Partials;

const KEYS: std::ops::RangeInclusive<u8> = 36..=96;
const WHITE_KEYS: f32 = 36.0;
const NAMES: [&str; 12] = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];

/// The middle of each key of an octave, in white keys.
const MIDDLES: [f32; 12] = [0.5, 0.93, 1.5, 2.07, 2.5, 3.5, 3.9, 4.5, 5.0, 5.5, 6.1, 6.5];

pub fn name(key: u8) -> String {
    format!("{}{}", NAMES[usize::from(key % 12)], i32::from(key / 12) - 1)
}

fn is_black(key: u8) -> bool {
    NAMES[usize::from(key % 12)].len() > 1
}

/// Every key with its place, the white ones first.
fn places(area: Rect) -> impl DoubleEndedIterator<Item = (u8, Rect)> {
    let width = area.width() / WHITE_KEYS;
    let keys = KEYS.filter(|key| !is_black(*key)).chain(KEYS.filter(|key| is_black(*key)));
    keys.map(move |key| {
        let middle = area.left()
            + width * (7.0 * f32::from((key - KEYS.start()) / 12) + MIDDLES[usize::from(key % 12)]);
        let size = vec2(width, area.height()) * if is_black(key) { 0.6 } else { 1.0 };
        (key, Rect::from_min_size(pos2(middle - 0.5 * size.x, area.top()), size))
    })
}

/// The key under the pointer, and its velocity.
pub fn at(area: Rect, pointer: Pos2) -> Option<(u8, u8)> {
    let (key, place) = places(area).rfind(|(_, place)| place.contains(pointer))?;
    Some((key, (40.0 + 87.0 * (pointer.y - place.top()) / place.height()) as u8))
}

pub fn draw(painter: &Painter, area: Rect, lit: Option<u8>) {
    painter.rect_filled(area, 0.0, theme::PLOT_BACKGROUND);
    for (key, place) in places(area) {
        let fill =
            if is_black(key) { theme::PLOT_BACKGROUND } else { Color32::from_rgb(176, 182, 194) };
        let corners = egui::CornerRadius { sw: 3, se: 3, ..Default::default() };
        painter.rect_filled(
            place.shrink2(vec2(0.7, 0.0)),
            corners,
            if lit == Some(key) { Partials::ACCENT } else { fill },
        );
        let foot = place.center_bottom() - vec2(0.0, 8.0);
        if lit == Some(key) {
            painter.circle_filled(foot, 3.0, theme::PLOT_BACKGROUND);
        } else if key % 12 == 0 {
            painter.text(
                foot,
                Align2::CENTER_CENTER,
                name(key),
                theme::strong(10.0),
                theme::PLOT_BACKGROUND,
            );
        }
    }
}
