//! The panel in which the speakers are laid out. Any change makes them the loaded layout.

use std::collections::BTreeMap;

use egui::{Align, Grid, Layout as UiLayout, Rect, ScrollArea, Ui};
use tierce_dsp::wfs::{Array, ArrayShape, MAX_SPEAKERS, Point, Speaker, direction};
use tierce_io::layout::Layout;
use tierce_ui::{FileSaver, NumberField, ParamSetter, theme, widgets};

use super::facing_degrees;
use crate::array_params::LAYOUT_CHOICE;
use crate::params::Params;

pub const WIDTH: f32 = 412.0;
const MARGIN: f32 = 10.0;

const HINT: &str = "Drag a speaker on the map to move it, and its dot to turn it. Drag a number here, or click and type.";

/// Up to this, a room's corners are within the 50 m of a layout.
const ROOM_SIDES_M: std::ops::RangeInclusive<f64> = 1.0..=70.0;

/// A new speaker stands this far to the side of the selected one.
const NEW_SPEAKER_GAP_M: f64 = 0.4;

/// What a point of a drag changes, in metres, degrees, decibels and milliseconds.
const METRES_PER_POINT: f64 = 0.01;
const DEGREES_PER_POINT: f64 = 1.0;
const TRIM_PER_POINT: f64 = 0.05;
const ROOM_METRES_PER_POINT: f64 = 0.05;
const SPEAKERS_PER_POINT: f64 = 0.2;

const HEADINGS: [&str; 7] = ["Output", "X, m", "Y, m", "Facing", "dB", "ms", "Sub"];
const COLUMN_WIDTH: f32 = 46.0;

pub struct HallPanel {
    pub is_open: bool,
    room_m: [f64; 2],
    room_speakers: usize,
    /// Why the last change was refused.
    error: Option<String>,
    saver: FileSaver,
}

impl Default for HallPanel {
    fn default() -> Self {
        Self {
            is_open: false,
            room_m: [8.0, 6.0],
            room_speakers: 24,
            error: None,
            saver: FileSaver::default(),
        }
    }
}

impl HallPanel {
    /// Opens or closes it. It suggests a room with as many speakers as the hall has.
    pub fn toggle(&mut self, speakers: usize) {
        self.is_open = !self.is_open;
        self.room_speakers = speakers;
    }

    /// Changes the speaker on a `channel`.
    pub fn change_speaker(
        &mut self,
        channel: usize,
        array: &Array,
        params: &Params,
        setter: &mut ParamSetter,
        change: impl FnOnce(&mut Speaker),
    ) {
        let mut speakers = array.speakers().to_vec();
        if let Some(speaker) = speakers.iter_mut().find(|speaker| speaker.channel == channel) {
            change(speaker);
            self.store(speakers, array, params, setter);
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        area: Rect,
        array: &Array,
        selected: &mut Option<usize>,
        params: &Params,
        setter: &mut ParamSetter,
    ) {
        ui.painter().rect_filled(area, 0.0, theme::PANEL);
        if ui.rect_contains_pointer(area) {
            setter.hint = HINT;
        }
        let ui =
            &mut widgets::child_ui(ui, "hall", area.shrink(MARGIN), UiLayout::top_down(Align::Min));
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 5.0);
        ui.spacing_mut().button_padding = egui::vec2(6.0, 2.0);
        ui.spacing_mut().interact_size.y = 22.0;
        let mut speakers = array.speakers().to_vec();
        ui.horizontal(|ui| self.show_room(ui, &mut speakers, setter));
        ui.horizontal(|ui| {
            show_commands(ui, &mut speakers, selected);
            if ui.button("Save layout…").clicked() {
                match layout_of(&speakers, params) {
                    Ok(layout) => self.saver.open("Hall", "csv", layout.to_text()),
                    Err(cause) => self.error = Some(cause),
                }
            }
        });
        if let Some(cause) = &self.error {
            ui.colored_label(theme::ALARM, format!("Not changed: {cause}."));
        }
        show_table(ui, &mut speakers, selected, setter);
        if speakers != array.speakers() {
            self.store(speakers, array, params, setter);
        }
        self.saver.show(ui.ctx(), "Save the layout");
    }

    fn show_room(&mut self, ui: &mut Ui, speakers: &mut Vec<Speaker>, setter: &mut ParamSetter) {
        let [width_m, depth_m] = &mut self.room_m;
        for (label, name, side_m) in
            [("Room", "Room width", &mut *width_m), ("by", "Room depth", &mut *depth_m)]
        {
            ui.label(label);
            let field =
                NumberField::new(name, ROOM_SIDES_M).dragged(ROOM_METRES_PER_POINT, 2).unit("m");
            if let (_, Some(new_m)) = field.show(ui, *side_m, setter) {
                *side_m = new_m;
            }
        }
        ui.label("with");
        let field = NumberField::new("Room's speakers", 1.0..=MAX_SPEAKERS as f64)
            .dragged(SPEAKERS_PER_POINT, 0);
        if let (_, Some(count)) = field.show(ui, self.room_speakers as f64, setter) {
            self.room_speakers = count as usize;
        }
        if ui.button("Line its walls").clicked() {
            *speakers = ArrayShape::Square.speakers(
                self.room_speakers,
                0.5 * *depth_m,
                *width_m / *depth_m,
            );
        }
    }

    /// Makes `speakers` the loaded layout, in place of those of `array`.
    fn store(
        &mut self,
        mut speakers: Vec<Speaker>,
        array: &Array,
        params: &Params,
        setter: &mut ParamSetter,
    ) {
        // The length that each stands for follows from its neighbours.
        let places = |speakers: &[Speaker]| {
            Vec::from_iter(speakers.iter().map(|speaker| (speaker.position_m, speaker.subwoofer)))
        };
        if places(&speakers) != places(array.speakers()) {
            speakers.iter_mut().for_each(|speaker| speaker.length_m = None);
        }
        match layout_of(&speakers, params) {
            Ok(layout) => {
                self.error = None;
                params.rig.layout_text.set(&layout.to_text());
                if !params.rig.selects_layout() {
                    setter.set(&params.rig.shape.control, LAYOUT_CHOICE as f64);
                }
            }
            Err(cause) => self.error = Some(cause),
        }
    }
}

/// Each channel keeps its correction.
fn layout_of(speakers: &[Speaker], params: &Params) -> Result<Layout, String> {
    let corrections = params
        .rig
        .layout_in_use()
        .map_or_else(BTreeMap::new, |layout| layout.corrections().clone());
    Layout::from_speakers(speakers, corrections)
}

fn show_commands(ui: &mut Ui, speakers: &mut Vec<Speaker>, selected: &mut Option<usize>) {
    let place = speakers.iter().position(|speaker| Some(speaker.channel) == *selected);
    if ui.button("Add speaker").clicked() {
        let beside = speakers[place.unwrap_or(speakers.len() - 1)];
        let is_free = |channel: &usize| speakers.iter().all(|speaker| speaker.channel != *channel);
        let channel = (0..).find(is_free).unwrap_or_default();
        let position_m =
            beside.position_m + NEW_SPEAKER_GAP_M * Point::new(beside.facing.y, -beside.facing.x);
        speakers.push(Speaker::new(channel, position_m, beside.facing));
        *selected = Some(channel);
    }
    if ui.add_enabled(place.is_some(), egui::Button::new("Delete speaker")).clicked() {
        speakers.retain(|speaker| Some(speaker.channel) != *selected);
        *selected = None;
    }
}

/// Only the rows in sight are laid out, since there may be a thousand.
fn show_table(
    ui: &mut Ui,
    speakers: &mut [Speaker],
    selected: &mut Option<usize>,
    setter: &mut ParamSetter,
) {
    let grid =
        |name: &str| Grid::new(name).min_col_width(COLUMN_WIDTH).max_col_width(COLUMN_WIDTH + 8.0);
    grid("headings").show(ui, |ui| {
        for heading in HEADINGS {
            ui.add(egui::Label::new(egui::RichText::new(heading).color(theme::DIM)).extend());
        }
    });
    let row_height = ui.spacing().interact_size.y;
    ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        row_height,
        speakers.len(),
        |ui, rows| {
            grid("speakers").start_row(rows.start).show(ui, |ui| {
                for speaker in &mut speakers[rows] {
                    ui.visuals_mut().override_text_color =
                        (*selected == Some(speaker.channel)).then_some(super::draw::ACCENT);
                    if show_row(ui, speaker, setter) {
                        *selected = Some(speaker.channel);
                    }
                    ui.end_row();
                }
            });
        },
    );
}

/// Returns whether it was touched.
fn show_row(ui: &mut Ui, speaker: &mut Speaker, setter: &mut ParamSetter) -> bool {
    let name = format!("Speaker {}", speaker.channel + 1);
    let mut is_touched = false;
    let mut edited = |what: &str, value: f64, per_point: f64, decimals: usize| {
        let name = format!("{name} {what}");
        // The layout has the limits, and names the one that is passed.
        let field = NumberField::new(&name, f64::MIN..=f64::MAX).dragged(per_point, decimals);
        let field = if per_point == 0.0 { field } else { field.default(0.0) };
        let (response, new_value) = field.show(ui, value, setter);
        is_touched |= response.clicked() || response.dragged();
        new_value
    };
    // A channel is only typed, since a drag would meet those that are taken.
    if let Some(number) = edited("channel", (speaker.channel + 1) as f64, 0.0, 0) {
        speaker.channel = (number as usize).saturating_sub(1);
    }
    speaker.position_m.x =
        edited("X", speaker.position_m.x, METRES_PER_POINT, 2).unwrap_or(speaker.position_m.x);
    speaker.position_m.y =
        edited("Y", speaker.position_m.y, METRES_PER_POINT, 2).unwrap_or(speaker.position_m.y);
    if let Some(degrees) = edited("facing", facing_degrees(speaker.facing), DEGREES_PER_POINT, 0) {
        speaker.facing = direction(degrees.to_radians());
    }
    speaker.gain_db = edited("gain", speaker.gain_db, TRIM_PER_POINT, 1).unwrap_or(speaker.gain_db);
    if let Some(delay_ms) = edited("delay", 1e3 * speaker.delay_s, TRIM_PER_POINT, 2) {
        speaker.delay_s = delay_ms.max(0.0) / 1e3;
    }
    let subwoofer = ui.checkbox(&mut speaker.subwoofer, "");
    widgets::name(&subwoofer, &format!("{name} is a subwoofer"));
    is_touched
}
