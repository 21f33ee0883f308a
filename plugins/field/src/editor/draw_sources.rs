//! The sources and their courses on the map. Sizes with no unit are in points on the screen.

use std::f32::consts::{PI, TAU};

use egui::{Align2, Color32, Pos2, Shape, Vec2, vec2};
use tierce_dsp::wfs::{Point, Routing, Source, Wavefront};
use tierce_plugin::TrackLabel;
use tierce_ui::Plot;
use tierce_ui::theme::{self, ALARM, DIM, PLOT_BACKGROUND, TEXT};

use super::draw::{ACCENT, OUTLINE_WIDTH, to_screen};
use super::stage::Stage;

const SOURCE_RADIUS: f32 = 11.0;
const SELECTION_RADIUS: f32 = 18.0;
const SOURCE_NAME_OFFSET: Vec2 = vec2(20.0, 0.0);

/// A directivity pattern's outline has this radius where its gain is 0, and so much more at 1.
const PATTERN_NULL_RADIUS: f32 = 12.0;
const PATTERN_DEPTH: f32 = 18.0;
const PATTERN_VERTICES: u8 = 48;

/// The ring at a moving source's X and Y, and a point of its drawn path.
const ANCHOR_RADIUS: f32 = 3.5;
const PATH_POINT_RADIUS: f32 = 5.0;

/// Courses other than the selected source's are faint, so that many of them stay calm.
const COURSE_OPACITIES: [f32; 2] = [0.25, 0.8];

/// A source's spread is an arc about it, of this radius.
const SPREAD_RADIUS: f32 = 15.5;

/// A track's colour is mixed with so much white, so that a dark one shows too.
const TRACK_COLOUR_LIGHTENING: f32 = 0.25;

/// This instance's. The selected source is drawn last, and so on top.
pub fn own(plot: &Plot, stage: &Stage, selected: usize) {
    let mut order = Vec::from_iter(0..stage.settings.active_sources());
    let is_selected = |index: usize| stage.settings.owner_of(index) == selected;
    order.sort_by_key(|&index| is_selected(index));
    for index in 0..stage.params.sources.count_in_use() {
        let colour = if is_selected(index) { TEXT } else { ACCENT };
        course(
            plot,
            stage,
            index,
            colour.gamma_multiply(COURSE_OPACITIES[usize::from(is_selected(index))]),
        );
    }
    for index in order {
        let colour = if is_selected(index) { TEXT } else { ACCENT };
        source(
            plot,
            stage,
            index,
            colour,
            is_selected(index),
            &stage.params.osc.source_name(index),
        );
    }
    for point_m in stage.path_points_m(selected) {
        plot.painter.circle(
            to_screen(plot, point_m),
            PATH_POINT_RADIUS,
            PLOT_BACKGROUND,
            (2.0, TEXT),
        );
    }
}

/// Those of another track, in its colour. One that has no name has its track's.
pub fn foreign(plot: &Plot, stage: &Stage, track: &TrackLabel) {
    let lightened = |[red, green, blue]: [u8; 3]| {
        Color32::from_rgb(red, green, blue).lerp_to_gamma(TEXT, TRACK_COLOUR_LIGHTENING)
    };
    let colour = track.colour.map_or(DIM, lightened);
    for index in 0..stage.params.sources.count_in_use() {
        course(plot, stage, index, colour.gamma_multiply(COURSE_OPACITIES[0]));
    }
    for index in 0..stage.settings.active_sources() {
        let name = stage.params.osc.source_name(index);
        source(
            plot,
            stage,
            index,
            colour,
            false,
            if name.is_empty() { &track.name } else { &name },
        );
    }
}

fn course(plot: &Plot, stage: &Stage, index: usize, colour: Color32) {
    if stage.moves(index) {
        let points = stage.outline_m(index).into_iter().map(|point_m| to_screen(plot, point_m));
        plot.painter.line(points.collect(), (OUTLINE_WIDTH, colour));
        plot.painter.circle_stroke(
            to_screen(plot, stage.anchor_m(index)),
            ANCHOR_RADIUS,
            (OUTLINE_WIDTH, colour),
        );
    }
}

fn source(
    plot: &Plot,
    stage: &Stage,
    index: usize,
    colour: Color32,
    is_selected: bool,
    name: &str,
) {
    let source = stage.source(index);
    let centre = to_screen(plot, source.position_m);
    let is_pair = stage.settings.routing == Routing::StereoPair;
    let label = if is_pair { ["L", "R"][index].to_owned() } else { (index + 1).to_string() };
    source_marker(plot, &source, stage.reference_m, label, colour, is_selected);

    let spread = stage.staging.spreads[stage.settings.owner_of(index)] as f32;
    if spread > 0.0 {
        let inward_radians = (to_screen(plot, stage.reference_m) - centre).angle();
        let vertex = |vertex: u8| {
            let radians =
                PI * spread * (2.0 * f32::from(vertex) / f32::from(PATTERN_VERTICES) - 1.0);
            centre + SPREAD_RADIUS * Vec2::angled(inward_radians + radians)
        };
        plot.painter.line((0..=PATTERN_VERTICES).map(vertex).collect(), (2.5, colour));
    }
    let name_area = plot.label(centre + SOURCE_NAME_OFFSET, Align2::LEFT_CENTER, name, TEXT);
    if stage.lacks_input(index) {
        let gap = if name.is_empty() { "" } else { " " };
        plot.label(name_area.right_center(), Align2::LEFT_CENTER, format!("{gap}no input"), ALARM);
    }
}

fn source_marker(
    plot: &Plot,
    source: &Source,
    reference_m: Point,
    label: String,
    colour: Color32,
    is_selected: bool,
) {
    let centre = to_screen(plot, source.position_m);
    let inward = (to_screen(plot, reference_m) - centre).normalized();
    if source.wavefront == Wavefront::Plane {
        plane_wavefronts(plot, centre, inward, colour);
    } else if source.directivity > 0.0 {
        let outline = pattern_outline(source, centre, inward);
        plot.painter.add(Shape::closed_line(outline, (OUTLINE_WIDTH, colour)));
    }
    if is_selected {
        plot.painter.circle_filled(centre, SELECTION_RADIUS, TEXT.gamma_multiply(0.18));
    }
    // A muted source is hollow.
    let is_muted = !source.gain_db.is_finite();
    let fill = if is_muted { PLOT_BACKGROUND } else { colour };
    let ink = if is_muted { colour } else { PLOT_BACKGROUND };
    plot.painter.circle(centre, SOURCE_RADIUS, fill, (OUTLINE_WIDTH, ink));
    plot.painter.text(centre, Align2::CENTER_CENTER, label, theme::strong(12.0), ink);
}

/// Two lines across the way to the reference.
fn plane_wavefronts(plot: &Plot, centre: Pos2, inward: Vec2, colour: Color32) {
    for (distance, half_length) in [(17.0_f32, 30.0_f32), (24.0, 22.0)] {
        let middle = centre + distance * inward;
        let to_end = half_length * inward.rot90();
        plot.painter.line_segment([middle - to_end, middle + to_end], (2.0, colour));
    }
}

/// The polar pattern 1 − ½·directivity·(1 − cos θ).
fn pattern_outline(source: &Source, centre: Pos2, inward: Vec2) -> Vec<Pos2> {
    let axis_radians = inward.angle() - source.facing_degrees.to_radians() as f32;
    let vertex = |index: u8| {
        let angle = f32::from(index) * TAU / f32::from(PATTERN_VERTICES);
        let gain = 1.0 - 0.5 * source.directivity as f32 * (1.0 - angle.cos());
        let radius = PATTERN_NULL_RADIUS + PATTERN_DEPTH * gain;
        centre + radius * Vec2::angled(axis_radians + angle)
    };
    (0..PATTERN_VERTICES).map(vertex).collect()
}
