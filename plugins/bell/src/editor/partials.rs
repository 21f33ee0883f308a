//! The partials, as they ring and beat.

use egui::{Align2, Rect, Ui, pos2, vec2};
use tierce_dsp::bell::{ModeTable, PartialInfo, Settings};
use tierce_dsp::gain_to_db;
use tierce_ui::{Plot, PluginView, theme};

use super::Partials;
use crate::stage::Stage;

/// The founders' names, each with its least and its greatest ratio to the prime.
const NAMES: [(&str, f64, f64); 8] = [
    ("Hum", 0.46, 0.54),
    ("Prime", 0.99, 1.01),
    ("Tierce", 1.1, 1.35),
    ("Quint", 1.42, 1.6),
    ("Nominal", 1.9, 2.1),
    ("Tenth", 2.4, 2.62),
    ("Twelfth", 2.9, 3.1),
    ("Octave", 3.95, 4.25),
];

const FLOOR_DB: f64 = -78.0;

/// About where the strongest partial of an ordinary blow starts, in dBFS.
const USUAL_DB: f64 = -28.0;

/// Draws each partial as it is struck, and over that as it `rings`. Returns how loud the bell is,
/// from 0 to 1.
pub fn draw(
    ui: &Ui,
    area: Rect,
    casting: &ModeTable,
    settings: &Settings,
    rings: Option<&Stage>,
) -> f32 {
    let mut partials = casting.partials(settings.third_cents);
    partials.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
    let strongest = partials.first().map_or(1.0, |partial| partial.amplitude);
    let level_db = |partial: &PartialInfo| USUAL_DB + gain_to_db(partial.amplitude / strongest);
    partials.retain(|partial| level_db(partial) > FLOOR_DB + 4.0);
    let octaves = partials.iter().map(|partial| partial.ratio.log2() as f32);
    let (low, high) = (octaves.clone().fold(0.0, f32::min), octaves.fold(1.0, f32::max));
    let margin = (high - low + 0.5) / area.width();
    let plot = Plot::new(
        ui.painter(),
        area,
        low - 84.0 * margin..=high + 44.0 * margin,
        FLOOR_DB as f32 - 7.0..=-12.0,
    );
    [-24, -36, -48, -60, -72]
        .into_iter()
        .for_each(|level_db| plot.row(level_db.into(), format!("{level_db} dB")));
    (-3..=6).for_each(|octave| plot.column(octave.into(), format!("×{}", 2_f64.powi(octave))));

    // Only a bell with a hum has the founders' partials.
    let is_named = |partial: &PartialInfo, (_, low, high): &(&str, f64, f64)| {
        (low..high).contains(&&partial.ratio)
    };
    let mut names = if partials.iter().any(|partial| is_named(partial, &NAMES[0])) {
        NAMES.to_vec()
    } else {
        vec![NAMES[1]]
    };
    let (mut labels, mut loudest_db, width) = (
        Vec::<Rect>::new(),
        FLOOR_DB,
        (0.3 * area.width() / partials.len() as f32).clamp(2.0, 0.016 * area.width()),
    );
    let mut bars = Vec::<Rect>::new();
    for partial in &partials {
        let octaves = partial.tuned_ratio.log2();
        let bar = |level_db: f64| {
            let [top, foot] =
                [level_db.max(FLOOR_DB), FLOOR_DB].map(|level_db| plot.at(octaves, level_db));
            Rect::from_two_pos(top, foot).expand2(vec2(0.5 * width, 0.0))
        };
        let struck = bar(level_db(partial));
        theme::gradient(
            &plot.painter,
            struck,
            [0.3, 0.07].map(|strength| Partials::ACCENT.gamma_multiply(strength)),
        );
        plot.painter.hline(
            struck.x_range(),
            struck.top(),
            (2.0, Partials::ACCENT.gamma_multiply(0.7)),
        );
        if let Some([now_db, most_db]) =
            rings.and_then(|stage| stage.ringing(partial.ratio)).map(|pair| pair.map(gain_to_db))
        {
            let (now, most) = (bar(now_db), bar(most_db));
            plot.painter.rect_filled(
                now.expand2(vec2(4.0, 0.0)),
                4.0,
                Partials::ACCENT.gamma_multiply(0.1),
            );
            theme::gradient(
                &plot.painter,
                now,
                [
                    Partials::ACCENT.lerp_to_gamma(theme::TEXT, 0.3),
                    Partials::ACCENT.gamma_multiply(0.5),
                ],
            );
            if most_db > FLOOR_DB {
                plot.painter.hline(most.x_range().expand(2.0), most.top(), (2.0, theme::TEXT));
            }
            loudest_db = loudest_db.max(now_db);
        }
        let name = names
            .iter()
            .position(|name| is_named(partial, name))
            .map(|index| names.remove(index).0);
        let text = name.map_or(format!("{:.2}", partial.tuned_ratio), String::from);
        // A label that would touch another moves up a line, or else is left out. So does a bare
        // ratio that would lie on a stronger partial.
        let size = vec2(6.2 * text.len() as f32 + 2.0, 12.0);
        let mut places = [7.0, 20.0].into_iter().map(|lift| {
            Align2::CENTER_BOTTOM.anchor_size(pos2(struck.center().x, struck.top() - lift), size)
        });
        let obstacles = labels.iter().chain(bars.iter().filter(|_| name.is_none()));
        let is_free = |place: &Rect| obstacles.clone().all(|other| !other.intersects(*place));
        if let Some(place) = places.find(is_free).filter(|_| labels.len() < 16) {
            labels.push(place);
            plot.label(
                place.center_bottom(),
                Align2::CENTER_BOTTOM,
                text,
                if name.is_some() { theme::TEXT } else { theme::DIM },
            );
        }
        bars.push(struck);
    }
    ((loudest_db - FLOOR_DB) / (USUAL_DB - FLOOR_DB)).min(1.0).powi(2) as f32
}
