//! The grid, the speakers and the listener on the map. Sizes with no unit are in points on the screen.

use egui::{Align2, Color32, Pos2, Shape, Stroke, Vec2, vec2};
use tierce_dsp::wfs::{Array, Listener, Point, Speaker, direction};
use tierce_ui::Plot;
use tierce_ui::theme::{ALARM, DIM, LINE, PLOT_BACKGROUND, RAISED, TEXT};

use crate::monitor::Monitor;

pub const ACCENT: Color32 = Color32::from_rgb(98, 184, 255);

pub const OUTLINE_WIDTH: f32 = 1.5;

/// The grid takes the finest step of which fewer than [`MAX_GRID_STEPS`] reach the map's top.
const GRID_STEPS_M: [f64; 7] = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0];
const COARSEST_GRID_STEP_M: f64 = 100.0;
const MAX_GRID_STEPS: f64 = 3.0;
const GRID_LINES_EACH_SIDE: i32 = 16;

/// A speaker's half width, as a fraction of the distance between speakers, and its limits.
const SPEAKER_SIZE_PER_SPACING: f32 = 0.3;
const MIN_SPEAKER_SIZE: f32 = 2.0;
const MAX_SPEAKER_SIZE: f32 = 7.0;

/// A speaker lights up over this range below full scale.
const METER_RANGE_DB: f32 = 50.0;

/// A speaker's number stands this far behind it, unless it would crowd another.
const SPEAKER_LABEL_GAP: f32 = 12.0;
const LABEL_SPACING: f32 = 16.0;

/// With more speakers, the numbers are fewer and fainter, so that the sources stand out.
const MAX_LABELLED_SPEAKERS: usize = 32;
const DENSE_LABEL_SPACING: f32 = 40.0;

const REFERENCE_RADIUS: f32 = 5.0;
const REFERENCE_ARM: f32 = 9.0;

const HEAD_RADIUS: f32 = 10.0;
const EAR_OFFSET: f32 = 11.5;
const EAR_HALF_LENGTH: f32 = 5.0;
const GAZE_LENGTH: f32 = 34.0;

/// A selected speaker's ring, and how far ahead of it the dot is that turns it.
const SPEAKER_RING_RADIUS: f32 = 12.0;
const FACING_LENGTH: f32 = 30.0;

pub fn to_screen(plot: &Plot, position_m: Point) -> Pos2 {
    plot.at(position_m.x, position_m.y)
}

/// On the screen, y points down.
fn to_screen_direction(direction: Point) -> Vec2 {
    vec2(direction.x as f32, -direction.y as f32)
}

pub fn grid(plot: &Plot) {
    let centre_m = Point::from(plot.point(plot.area.center()));
    let half_height_m = Point::from(plot.point(plot.area.min)).y - centre_m.y;
    let is_coarse_enough = |step_m: &f64| MAX_GRID_STEPS * step_m > half_height_m;
    let step_m = GRID_STEPS_M.into_iter().find(is_coarse_enough).unwrap_or(COARSEST_GRID_STEP_M);
    for line in -GRID_LINES_EACH_SIDE..=GRID_LINES_EACH_SIDE {
        let lines_m =
            centre_m.map(|middle_m| step_m * ((middle_m / step_m).round() + f64::from(line)));
        plot.column(lines_m.x, format!("{} m", lines_m.x));
        plot.row(lines_m.y, format!("{} m", lines_m.y));
    }
}

/// Each speaker glows with its level, and has its number if there is space. A silenced one is crossed out.
pub fn speakers(plot: &Plot, array: &Array, levels: &[f32], monitor: &Monitor) {
    let points_per_m = to_screen(plot, Point::x()).x - to_screen(plot, Point::zeros()).x;
    // The aliasing frequency is c/2Δx.
    let spacing_m = 0.5 * array.speed_m_per_s() / array.aliasing_hz();
    let spacing = points_per_m * spacing_m as f32;
    let size = (SPEAKER_SIZE_PER_SPACING * spacing).clamp(MIN_SPEAKER_SIZE, MAX_SPEAKER_SIZE);

    let mut label_positions: Vec<Pos2> = Vec::new();
    for (speaker, level) in array.speakers().iter().zip(levels) {
        let centre = to_screen(plot, speaker.position_m);
        let ahead = to_screen_direction(speaker.facing);
        let level_db = 20.0 * level.log10();
        let brightness = (1.0 + level_db / METER_RANGE_DB).clamp(0.0, 1.0);
        let glow_radius = size * (1.0 + 1.4 * brightness);
        plot.painter.circle_filled(centre, glow_radius, ACCENT.gamma_multiply(0.4 * brightness));

        let size = if speaker.subwoofer { 1.3 * size } else { size };
        plot.painter.add(cabinet(speaker, centre, size, brightness));
        if monitor.silences_channel(speaker.channel) {
            for arm in [vec2(size, size), vec2(size, -size)] {
                plot.painter.line_segment([centre - arm, centre + arm], (OUTLINE_WIDTH, ALARM));
            }
        }

        let label_position = centre - (size + SPEAKER_LABEL_GAP) * ahead;
        let number = speaker.channel + 1;
        let is_dense = array.speakers().len() > MAX_LABELLED_SPEAKERS;
        let label_spacing = if is_dense { DENSE_LABEL_SPACING } else { LABEL_SPACING };
        if label_positions.iter().all(|other| other.distance(label_position) > label_spacing) {
            label_positions.push(label_position);
            let text = if speaker.subwoofer { format!("Sub {number}") } else { number.to_string() };
            plot.painter.circle_filled(label_position, 8.0, PLOT_BACKGROUND.gamma_multiply(0.75));
            plot.label(
                label_position,
                Align2::CENTER_CENTER,
                text,
                if is_dense { DIM } else { TEXT },
            );
        }
    }
}

/// The dot that a speaker faces.
pub fn facing_handle(plot: &Plot, speaker: &Speaker) -> Pos2 {
    to_screen(plot, speaker.position_m) + FACING_LENGTH * to_screen_direction(speaker.facing)
}

/// Rings the selected speaker, with its dot if it `can_turn`.
pub fn selected_speaker(plot: &Plot, speaker: &Speaker, can_turn: bool) {
    let centre = to_screen(plot, speaker.position_m);
    plot.painter.circle_stroke(centre, SPEAKER_RING_RADIUS, (OUTLINE_WIDTH, TEXT));
    if can_turn {
        let handle = facing_handle(plot, speaker);
        plot.painter.line_segment([centre, handle], (OUTLINE_WIDTH, TEXT));
        plot.painter.circle(handle, 4.5, TEXT, (OUTLINE_WIDTH, PLOT_BACKGROUND));
    }
}

/// Lights the speaker that the test is on.
pub fn tested_speaker(plot: &Plot, speaker: &Speaker) {
    let centre = to_screen(plot, speaker.position_m);
    plot.painter.circle(centre, SPEAKER_RING_RADIUS, TEXT.gamma_multiply(0.5), (2.0, ACCENT));
}

/// A trapezium that widens to the front, or for a subwoofer a rectangle.
fn cabinet(speaker: &Speaker, centre: Pos2, half_width: f32, brightness: f32) -> Shape {
    let ahead = to_screen_direction(speaker.facing);
    let corner =
        |along: f32, across: f32| centre + half_width * (along * ahead + across * ahead.rot90());
    let back = if speaker.subwoofer { 1.0 } else { 0.45 };
    let corners =
        vec![corner(0.7, 1.0), corner(0.7, -1.0), corner(-0.8, -back), corner(-0.8, back)];
    let unlit = LINE.lerp_to_gamma(DIM, 0.35);
    let fill = unlit.lerp_to_gamma(Color32::WHITE, brightness);
    Shape::convex_polygon(corners, fill, Stroke::new(1.0, PLOT_BACKGROUND))
}

/// A cross in a ring.
pub fn reference(plot: &Plot, reference_m: Point) {
    let centre = to_screen(plot, reference_m);
    for stroke in [(OUTLINE_WIDTH + 2.0, PLOT_BACKGROUND), (OUTLINE_WIDTH, TEXT)] {
        plot.painter.circle_stroke(centre, REFERENCE_RADIUS, stroke);
        for arm in [Vec2::X, Vec2::Y].map(|axis| REFERENCE_ARM * axis) {
            plot.painter.line_segment([centre - arm, centre + arm], stroke);
        }
    }
}

/// Where the listener is drawn.
pub struct ListenerMarker {
    pub head: Pos2,
    /// The dot that the head faces.
    pub gaze_dot: Pos2,
}

impl ListenerMarker {
    pub fn new(plot: &Plot, listener: &Listener) -> Self {
        let head = to_screen(plot, listener.position_m);
        let ahead = to_screen_direction(direction(listener.facing_degrees.to_radians()));
        Self { head, gaze_dot: head + GAZE_LENGTH * ahead }
    }
}

pub fn listener(plot: &Plot, listener: &Listener) {
    let painter = &plot.painter;
    let ListenerMarker { head, gaze_dot } = ListenerMarker::new(plot, listener);
    let ahead = (gaze_dot - head).normalized();
    painter.line_segment([head, gaze_dot], (OUTLINE_WIDTH, TEXT));
    painter.circle(gaze_dot, 4.5, TEXT, (OUTLINE_WIDTH, PLOT_BACKGROUND));
    painter.circle(head, HEAD_RADIUS, RAISED, (2.0, TEXT));
    for offset in [-EAR_OFFSET, EAR_OFFSET] {
        let ear = head + offset * ahead.rot90();
        let half_length = EAR_HALF_LENGTH * ahead;
        painter.line_segment([ear - half_length, ear + half_length], (5.0, TEXT));
    }
}
