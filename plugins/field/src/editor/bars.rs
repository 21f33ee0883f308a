//! The small rows of buttons that lie on the map.

use std::collections::BTreeSet;

use egui::{Align, Layout, Rect, RichText, TextEdit, Ui, vec2};
use tierce_dsp::wfs::{MAX_SOURCES, Routing};
use tierce_ui::{ParamSetter, theme, widgets};

use super::stage::Stage;
use super::{Map, outputs_of};
use crate::group;
use crate::params::{Params, SEPARATE_CHOICE};

pub const BAR_HEIGHT: f32 = 44.0;
const SIDE_MARGIN: f32 = 16.0;

/// The labels of the grid's rows and columns take this much of the map's left and bottom.
const GRID_LABEL_WIDTH: f32 = 36.0;
const GRID_LABEL_HEIGHT: f32 = 14.0;

const NAME_WIDTH: f32 = 96.0;

/// As many as ADM-OSC can send.
const MAX_NAME_CHARS: usize = 128;

/// A button that stays lit. Returns whether it was clicked.
fn latch(
    ui: &mut Ui,
    name: &str,
    is_on: bool,
    hint: &'static str,
    setter: &mut ParamSetter,
) -> bool {
    let lit_index = if is_on { 0 } else { usize::MAX };
    widgets::segments(ui, &[name], lit_index, hint, setter).is_some()
}

/// The same for whether a `set` has an `item`.
fn latch_in(
    ui: &mut Ui,
    name: &str,
    set: &mut BTreeSet<usize>,
    item: usize,
    hint: &'static str,
    setter: &mut ParamSetter,
) {
    if latch(ui, name, set.contains(&item), hint, setter) && !set.remove(&item) {
        set.insert(item);
    }
}

fn note(ui: &mut Ui, text: String) {
    ui.add(egui::Label::new(RichText::new(text).color(theme::DIM)).selectable(false));
}

impl Map {
    /// Along the top, the selected source and the view; along the bottom, a selected speaker.
    pub(super) fn show_bars(
        &mut self,
        ui: &mut Ui,
        map: Rect,
        stage: &Stage,
        other_tracks: usize,
        setter: &mut ParamSetter,
    ) {
        let params = stage.params;
        let inside = map
            .shrink2(vec2(SIDE_MARGIN, 0.0))
            .with_min_x(map.left() + SIDE_MARGIN + GRID_LABEL_WIDTH);
        let top = inside.with_max_y(map.top() + BAR_HEIGHT);
        let bottom =
            inside.with_min_y(map.bottom() - BAR_HEIGHT).translate(vec2(0.0, -GRID_LABEL_HEIGHT));
        let mut bar =
            |name: &str, area: Rect, layout: Layout| widgets::child_ui(ui, name, area, layout);
        let [rightwards, leftwards] =
            [Layout::left_to_right(Align::Center), Layout::right_to_left(Align::Center)];

        let before = params.monitor.switches();
        let mut switches = before.clone();
        switches.soloed_sources.retain(|&source| source < params.sources.count_in_use());
        if !self.hall.is_open {
            self.show_source_bar(
                &mut bar("source", top, rightwards),
                stage,
                &mut switches.soloed_sources,
                setter,
            );
        }
        self.show_view_bar(&mut bar("view", top, leftwards), params, other_tracks, setter);
        if let Some(channel) = self.selected_channel {
            let ui = &mut bar("speaker", bottom, rightwards);
            note(ui, format!("Speaker {}", channel + 1));
            let hint = "Mutes and solos act on the whole group, and end when this window closes.";
            latch_in(ui, "Mute speaker", &mut switches.muted_channels, channel, hint, setter);
            latch_in(ui, "Solo speaker", &mut switches.soloed_channels, channel, hint, setter);
            show_speaker_test(ui, channel, params, setter);
        }
        if switches != Default::default() {
            let ui = &mut bar("clear", bottom, leftwards);
            if latch(ui, "Hear all", false, "Ends every mute and solo of this window.", setter) {
                switches = Default::default();
            }
        }
        if switches != before {
            group::set_switches(params, switches);
        }
    }

    fn show_source_bar(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        soloed: &mut BTreeSet<usize>,
        setter: &mut ParamSetter,
    ) {
        let params = stage.params;
        let index = self.selected_source;
        let mut name = params.osc.source_name(index);
        let field = TextEdit::singleline(&mut name).hint_text("Name").char_limit(MAX_NAME_CHARS);
        let field = ui.add(field.desired_width(NAME_WIDTH).margin(5));
        widgets::name(&field, "Source's name");
        setter.set_hint(&field, "What the selected source is called on the map.");
        if field.changed() {
            params.osc.set_source_name(index, name);
        }
        latch_in(
            ui,
            "Solo",
            soloed,
            index,
            "Silences the other sources of the group, until this window closes.",
            setter,
        );

        let count = params.sources.count_in_use();
        let hint = "Adds a source, which plays the track's next input.";
        if count < MAX_SOURCES && latch(ui, "Add source", false, hint, setter) {
            if stage.settings.routing != Routing::Separate {
                setter.set(&params.sources.routing.control, SEPARATE_CHOICE);
            }
            setter.set(&params.sources.count, (count + 1) as f64);
            self.selected_source = count;
        }
        // X and Y are what they say only with no rotation and no scale.
        if stage.settings.scale != 1.0 || stage.settings.rotation_degrees != 0.0 {
            let position_m = stage.anchor_m(index);
            note(ui, format!("At {:.1} m, {:.1} m", position_m.x, position_m.y).replace('-', "−"));
        }
    }

    /// Laid out from right to left.
    fn show_view_bar(
        &mut self,
        ui: &mut Ui,
        params: &Params,
        other_tracks: usize,
        setter: &mut ParamSetter,
    ) {
        if latch(ui, "Edit hall", self.hall.is_open, "Lay out the speakers for your room.", setter)
        {
            self.hall.toggle(params.rig.array().speakers().len());
        }
        if self.zoom.is_manual() && latch(ui, "Fit", false, "Shows the whole hall.", setter) {
            self.zoom.release();
        }
        match (params.group.number(), other_tracks) {
            (0, _) => {}
            (number, 0) => note(ui, format!("Group {number}: no other track is linked")),
            (number, others) => {
                note(ui, format!("Group {number}: {} tracks are linked", others + 1))
            }
        }
    }
}

/// It is offered only for a speaker that this track plays.
fn show_speaker_test(ui: &mut Ui, channel: usize, params: &Params, setter: &mut ParamSetter) {
    let test = &params.speaker_test;
    let output = channel.checked_sub(params.rig.first_channel());
    let is_wired = |output: &usize| {
        *output < params.meters.track_channels() && outputs_of(params).channels().is_none()
    };
    let Some(output) = output.filter(is_wired) else { return };
    let is_held = test.held_output() == Some(output);
    if latch(
        ui,
        "Test speaker",
        is_held,
        "Holds the test signal on this speaker, in place of the sources.",
        setter,
    ) {
        if is_held { test.turn_off() } else { test.hold(output) }
    }
}
