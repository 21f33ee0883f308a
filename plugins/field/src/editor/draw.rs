//! The things on the map.

use egui::{Align2, Color32, Pos2, Shape, Stroke, Vec2, vec2};
use tierce_dsp::wfs::{Array, Point, Routing, Settings, Wavefront};
use tierce_ui::theme::{self, DIM, LINE, PLOT_BACKGROUND, RAISED, TEXT};
use tierce_ui::{Plot, PluginView};

use super::Map;
use super::gestures::listener_places;
use crate::Params;

fn at(plot: &Plot, place_m: Point) -> Pos2 {
    plot.at(place_m.x, place_m.y)
}

pub fn grid(plot: &Plot, reach_m: f32) {
    let step_m = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0]
        .into_iter()
        .find(|step_m| 3.0 * step_m > f64::from(reach_m));
    for place_m in (-16..=16).map(|line| step_m.unwrap_or(100.0) * f64::from(line)) {
        plot.column(place_m, format!("{place_m} m"));
        plot.row(place_m, format!("{place_m} m"));
    }
}

/// Each speaker grows and lights up with its level, over 50 dB.
pub fn speakers(plot: &Plot, array: &Array, levels: &[f32]) {
    let spacing = (at(plot, Point::x()) - at(plot, Point::zeros())).x
        * (0.5 * array.speed_m_per_s() / array.aliasing_hz()) as f32;
    let (size, mut labelled) = ((0.3 * spacing).clamp(2.0, 7.0), Vec::<Pos2>::new());
    for (speaker, level) in array.speakers().iter().zip(levels) {
        let (place, ahead) =
            (at(plot, speaker.position_m), vec2(speaker.facing.x as f32, -speaker.facing.y as f32));
        let light = (1.0 + 20.0 * level.log10() / 50.0).clamp(0.0, 1.0);
        plot.painter.circle_filled(
            place,
            size * (1.0 + 1.4 * light),
            Map::ACCENT.gamma_multiply(0.4 * light),
        );
        let (back, size) = if speaker.subwoofer { (1.0, 1.3 * size) } else { (0.45, size) };
        let corners = [[0.7, 1.0], [0.7, -1.0], [-0.8, -back], [-0.8, back]];
        let corners =
            corners.map(|[along, across]| place + size * (along * ahead + across * ahead.rot90()));
        let fill = LINE.lerp_to_gamma(DIM, 0.35).lerp_to_gamma(Color32::WHITE, light);
        plot.painter.add(Shape::convex_polygon(
            corners.to_vec(),
            fill,
            Stroke::new(1.0, PLOT_BACKGROUND),
        ));
        let label = place - (size + 12.0) * ahead;
        if labelled
            .iter()
            .all(|other| other.distance(label) > if speaker.channel < 99 { 16.0 } else { 26.0 })
        {
            labelled.push(label);
            let number =
                format!("{}{}", if speaker.subwoofer { "Sub " } else { "" }, speaker.channel + 1);
            plot.painter.circle_filled(label, 8.0, PLOT_BACKGROUND.gamma_multiply(0.75));
            plot.label(label, Align2::CENTER_CENTER, number, TEXT);
        }
    }
}

pub fn listener(plot: &Plot, settings: &Settings, on_headphones: bool) {
    let painter = &plot.painter;
    if !on_headphones {
        painter.circle(at(plot, Point::zeros()), 3.0, TEXT, (1.5, PLOT_BACKGROUND));
        return;
    }
    let [head, dot] = listener_places(plot, settings);
    let ahead = (dot - head).normalized();
    painter.line_segment([head, dot], (1.5, TEXT));
    painter.circle(dot, 4.5, TEXT, (1.5, PLOT_BACKGROUND));
    painter.circle(head, 10.0, RAISED, (2.0, TEXT));
    for ear in [-11.5, 11.5].map(|side| head + side * ahead.rot90()) {
        painter.line_segment([ear - 5.0 * ahead, ear + 5.0 * ahead], (5.0, TEXT));
    }
}

pub fn sources(plot: &Plot, settings: &Settings, selected: usize, params: &Params) {
    let is_pair = settings.routing == Routing::StereoPair;
    for index in (0..settings.active_sources()).filter(|index| *index != selected).chain([selected])
    {
        let (source, is_selected) =
            (settings.transformed_source(index), is_pair || index == selected);
        let (place, colour) =
            (at(plot, source.position_m), if is_selected { TEXT } else { Map::ACCENT });
        let inward = (at(plot, Point::zeros()) - place).normalized();
        if source.wavefront == Wavefront::Plane {
            for (along, across) in [(17.0, 30.0), (24.0, 22.0)] {
                let ends = [-across, across]
                    .map(|across: f32| place + along * inward + across * inward.rot90());
                plot.painter.line_segment(ends, (2.0, colour));
            }
        } else if source.directivity > 0.0 {
            let axis = inward.angle() - source.facing_degrees.to_radians() as f32;
            let outline = (0..48_u8)
                .map(|step| f32::from(step) * std::f32::consts::TAU / 48.0)
                .map(|angle| {
                    place
                        + (12.0
                            + 18.0 * (1.0 - 0.5 * source.directivity as f32 * (1.0 - angle.cos())))
                            * Vec2::angled(axis + angle)
                });
            plot.painter.add(Shape::closed_line(outline.collect(), (1.5, colour)));
        }
        if is_selected {
            plot.painter.circle_filled(place, 18.0, TEXT.gamma_multiply(0.18));
        }
        // A muted source is hollow.
        let (fill, ink) = if source.gain_db.is_finite() {
            (colour, PLOT_BACKGROUND)
        } else {
            (PLOT_BACKGROUND, colour)
        };
        plot.painter.circle(place, 11.0, fill, (1.5, ink));
        let number = if is_pair { ["L", "R"][index].to_owned() } else { (index + 1).to_string() };
        plot.painter.text(place, Align2::CENTER_CENTER, number, theme::strong(12.0), ink);
        plot.label(place + vec2(20.0, 0.0), Align2::LEFT_CENTER, params.remote.name(index), TEXT);
    }
}
