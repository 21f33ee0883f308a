//! A small keyboard.

use std::ops::RangeInclusive;

use egui::{Align2, Color32, CornerRadius, Painter, Pos2, Rect, pos2, vec2};
use tierce_dsp::bell::key_hz;
use tierce_io::text::note_name;
use tierce_ui::theme;

use super::style::ACCENT;

/// Five octaves, from C2 to C7.
const KEYS: RangeInclusive<u8> = 36..=96;
const WHITE_KEY_COUNT: f32 = 36.0;
const KEYS_PER_OCTAVE: u8 = 12;
const WHITE_KEYS_PER_OCTAVE: f32 = 7.0;

const BLACK_PITCH_CLASSES: [usize; 5] = [1, 3, 6, 8, 10];

/// The centre of each key of an octave, in white keys.
const CENTRES: [f32; 12] = [0.5, 0.93, 1.5, 2.07, 2.5, 3.5, 3.9, 4.5, 5.0, 5.5, 6.1, 6.5];

/// A black key's width and length, over a white one's.
const BLACK_KEY_SCALE: f32 = 0.6;
const WHITE_KEY_COLOUR: Color32 = Color32::from_rgb(176, 182, 194);
const HALF_GAP: f32 = 0.7;

/// How far the dot of a lit key, or the name of a C, is from the key's front.
const MARK_INSET: f32 = 8.0;

/// The MIDI velocities of a click at the back of a key, and at its front.
const BACK_VELOCITY: f32 = 40.0;
const FRONT_VELOCITY: f32 = 127.0;

#[derive(Clone, Copy)]
pub struct KeyPress {
    pub key: u8,
    pub velocity: u8,
}

struct KeyShape {
    key: u8,
    rect: Rect,
}

/// Such as "C4" for key 60.
pub fn name(key: u8) -> String {
    note_name(key.into())
}

/// The key of equal temperament that is nearest to a pitch.
pub fn nearest(frequency_hz: f64) -> u8 {
    (f64::from(KEYS_PER_OCTAVE) * (frequency_hz / key_hz(0)).log2()).round() as u8
}

fn pitch_class(key: u8) -> usize {
    usize::from(key % KEYS_PER_OCTAVE)
}

fn is_black(key: u8) -> bool {
    BLACK_PITCH_CLASSES.contains(&pitch_class(key))
}

/// Every key in the order of drawing: the white ones, and then the black ones over them.
fn shapes(area: Rect) -> impl DoubleEndedIterator<Item = KeyShape> {
    let white_width = area.width() / WHITE_KEY_COUNT;
    let white_keys = KEYS.filter(|&key| !is_black(key));
    let black_keys = KEYS.filter(|&key| is_black(key));
    white_keys.chain(black_keys).map(move |key| {
        let octave = f32::from((key - KEYS.start()) / KEYS_PER_OCTAVE);
        let white_keys_to_centre = WHITE_KEYS_PER_OCTAVE * octave + CENTRES[pitch_class(key)];
        let centre_x = area.left() + white_width * white_keys_to_centre;
        let scale = if is_black(key) { BLACK_KEY_SCALE } else { 1.0 };
        let size = vec2(white_width, area.height()) * scale;
        KeyShape { key, rect: Rect::from_min_size(pos2(centre_x - 0.5 * size.x, area.top()), size) }
    })
}

/// The topmost key under the pointer.
pub fn press_at(area: Rect, pointer: Pos2) -> Option<KeyPress> {
    let KeyShape { key, rect } = shapes(area).rfind(|shape| shape.rect.contains(pointer))?;
    let extra_velocity =
        (FRONT_VELOCITY - BACK_VELOCITY) * (pointer.y - rect.top()) / rect.height();
    Some(KeyPress { key, velocity: (BACK_VELOCITY + extra_velocity) as u8 })
}

pub fn draw(painter: &Painter, area: Rect, lit_key: Option<u8>) {
    let dark = theme::PLOT_BACKGROUND;
    let front_corners = CornerRadius { sw: 3, se: 3, ..Default::default() };
    painter.rect_filled(area, 0.0, dark);
    for KeyShape { key, rect } in shapes(area) {
        let is_lit = lit_key == Some(key);
        let colour = if is_lit {
            ACCENT
        } else if is_black(key) {
            dark
        } else {
            WHITE_KEY_COLOUR
        };
        painter.rect_filled(rect.shrink2(vec2(HALF_GAP, 0.0)), front_corners, colour);

        let mark = rect.center_bottom() - vec2(0.0, MARK_INSET);
        if is_lit {
            painter.circle_filled(mark, 3.0, dark);
        } else if pitch_class(key) == 0 {
            painter.text(mark, Align2::CENTER_CENTER, name(key), theme::strong(10.0), dark);
        }
    }
}
