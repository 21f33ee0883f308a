//! The partials as bars over frequency: faint as they are struck, and bright as they ring and beat.

use std::ops::{Range, RangeInclusive};

use egui::{Align2, Pos2, Rect, StrokeKind, Ui, pos2, vec2};
use tierce_dsp::bell::{InstrumentBell, ModeTable, PartialEdit};
use tierce_dsp::gain_to_db;
use tierce_ui::{Plot, theme};

use super::style::ACCENT;
use crate::shared::bridge::{EditorBridge, PartialLevel};

/// A bell founder's name for the partial within some ratios to the prime.
struct PartialName {
    text: &'static str,
    ratios: Range<f64>,
}

const HUM: PartialName = PartialName { text: "Hum", ratios: 0.46..0.54 };
const PRIME: PartialName = PartialName { text: "Prime", ratios: 0.99..1.01 };
const FOUNDERS_NAMES: [PartialName; 8] = [
    HUM,
    PRIME,
    PartialName { text: "Tierce", ratios: 1.1..1.35 },
    PartialName { text: "Quint", ratios: 1.42..1.6 },
    PartialName { text: "Nominal", ratios: 1.9..2.1 },
    PartialName { text: "Tenth", ratios: 2.4..2.62 },
    PartialName { text: "Twelfth", ratios: 2.9..3.1 },
    PartialName { text: "Octave", ratios: 3.95..4.25 },
];

/// The foot of the bars, and the least level that gets one.
const FLOOR_DB: f64 = -78.0;
const MIN_SHOWN_DB: f64 = FLOOR_DB + 4.0;

/// A partial cannot be dragged out of sight.
pub const MIN_DRAGGED_DB: f64 = MIN_SHOWN_DB + 1.0;

/// Two ratios this close are those of one partial, before and after its file was written.
const SAME_RATIO_TOLERANCE: f64 = 1e-4;

/// About where the strongest partial of the reference blow starts, in dBFS.
const STRONGEST_DB: f64 = -28.0;

/// The plot reaches below the floor, for the labels of its columns.
const PLOT_RANGE_DB: RangeInclusive<f32> = FLOOR_DB as f32 - 7.0..=-12.0;
const GRID_LEVELS_DB: [i32; 5] = [-24, -36, -48, -60, -72];
const GRID_OCTAVES: RangeInclusive<i32> = -3..=6;

/// About how many points are left free beside the outermost bars, and about how many octaves those
/// add to the plot.
const LEFT_MARGIN: f32 = 84.0;
const RIGHT_MARGIN: f32 = 44.0;
const MARGIN_OCTAVES: f32 = 0.5;

/// The bars together cover this fraction of the width. Each has at least so many points, and at
/// most that fraction of the width.
const BAR_COVERAGE: f32 = 0.3;
const MIN_BAR_WIDTH: f32 = 2.0;
const MAX_BAR_FRACTION: f32 = 0.016;
const CAP_THICKNESS: f32 = 2.0;

const MAX_LABELS: usize = 16;

/// A label's size, estimated from its length.
const LABEL_WIDTH_PER_LETTER: f32 = 6.2;
const LABEL_PADDING: f32 = 2.0;
const LABEL_HEIGHT: f32 = 12.0;

/// How far above its bar a label may be: on the first line, or on the second.
const LABEL_LIFTS: [f32; 2] = [7.0, 20.0];

pub struct ShownPartial {
    /// To the prime, as in the model and with the third moved.
    pub ratio: f64,
    pub tuned_ratio: f64,
    /// As it is struck.
    pub level_db: f64,
    pub is_muted: bool,
}

pub struct PartialPlot {
    pub plot: Plot,
    /// The strongest first.
    partials: Vec<ShownPartial>,
}

fn is_same_ratio(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < SAME_RATIO_TOLERANCE
}

impl PartialPlot {
    /// That of a `bell`, whose `table` has its muted modes too.
    pub fn new(
        ui: &Ui,
        area: Rect,
        table: &ModeTable,
        bell: &InstrumentBell,
        third_cents: f64,
    ) -> Self {
        let mut all = table.partials(third_cents);
        all.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
        let mut partials = Vec::new();
        for partial in &all {
            let level_db = STRONGEST_DB + gain_to_db(partial.amplitude / all[0].amplitude);
            let mut muted_ratios =
                bell.muted_modes.iter().map(|mode| mode.frequency_hz / bell.model.prime_hz);
            let is_muted = muted_ratios.any(|ratio| is_same_ratio(ratio, partial.ratio));
            if level_db > MIN_SHOWN_DB {
                partials.push(ShownPartial {
                    ratio: partial.ratio,
                    tuned_ratio: partial.tuned_ratio,
                    level_db,
                    is_muted,
                });
            }
        }
        Self {
            plot: Plot::new(ui.painter(), area, octave_range(&partials, area), PLOT_RANGE_DB),
            partials,
        }
    }

    /// Draws each partial as it is struck, and over that its live level. Returns how much the bell
    /// should glow, from 0 to 1.
    pub fn draw(&self, live_levels: Option<&EditorBridge>) -> f32 {
        let plot = &self.plot;
        draw_grid(plot);
        let even_width = BAR_COVERAGE * plot.area.width() / self.partials.len() as f32;
        let bar_width = even_width.clamp(MIN_BAR_WIDTH, MAX_BAR_FRACTION * plot.area.width());

        let mut labels = Labels::new(&self.partials);
        let mut loudest_db = FLOOR_DB;
        for partial in &self.partials {
            let bar = Bar { plot, octaves: partial.tuned_ratio.log2(), width: bar_width };
            let struck_rect = bar.draw_struck(partial);
            if let Some(level) = live_levels.and_then(|bridge| bridge.partial_level(partial.ratio))
            {
                bar.draw_ringing(level);
                loudest_db = loudest_db.max(gain_to_db(level.amplitude));
            }
            labels.draw(plot, partial, struck_rect);
        }
        let loudness = (loudest_db - FLOOR_DB) / (STRONGEST_DB - FLOOR_DB);
        loudness.min(1.0).powi(2) as f32
    }

    /// Where the top of a partial's bar would be after an `edit`.
    pub fn top_of(&self, partial: &ShownPartial, edit: PartialEdit) -> Pos2 {
        self.plot
            .at((partial.tuned_ratio * edit.pitch_factor).log2(), partial.level_db + edit.level_db)
    }

    /// The partial whose top is nearest to `pointer`, if that is within `reach`.
    pub fn partial_near(&self, pointer: Pos2, reach: f32) -> Option<&ShownPartial> {
        let distance =
            |partial: &ShownPartial| self.top_of(partial, PartialEdit::default()).distance(pointer);
        let nearest = self.partials.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        (distance(nearest) <= reach).then_some(nearest)
    }

    pub fn partial_at(&self, ratio: f64) -> Option<&ShownPartial> {
        self.partials.iter().find(|partial| is_same_ratio(partial.ratio, ratio))
    }
}

/// The octaves from the prime that the plot spans: at least the prime and the nominal.
fn octave_range(partials: &[ShownPartial], area: Rect) -> RangeInclusive<f32> {
    let octaves = partials.iter().map(|partial| partial.ratio.log2() as f32);
    let lowest = octaves.clone().fold(0.0, f32::min);
    let highest = octaves.fold(1.0, f32::max);
    let octaves_per_point = (highest - lowest + MARGIN_OCTAVES) / area.width();
    lowest - LEFT_MARGIN * octaves_per_point..=highest + RIGHT_MARGIN * octaves_per_point
}

fn draw_grid(plot: &Plot) {
    for level_db in GRID_LEVELS_DB {
        plot.row(level_db.into(), format!("{level_db} dB"));
    }
    for octave in GRID_OCTAVES {
        plot.column(octave.into(), format!("×{}", 2_f64.powi(octave)));
    }
}

/// Where one partial is drawn.
struct Bar<'a> {
    plot: &'a Plot,
    octaves: f64,
    width: f32,
}

impl Bar<'_> {
    fn rect(&self, level_db: f64) -> Rect {
        let top = self.plot.at(self.octaves, level_db.max(FLOOR_DB));
        let foot = self.plot.at(self.octaves, FLOOR_DB);
        Rect::from_two_pos(top, foot).expand2(vec2(0.5 * self.width, 0.0))
    }

    /// Draws the faint bar, which for a muted partial is grey and hollow. Returns its place.
    fn draw_struck(&self, partial: &ShownPartial) -> Rect {
        let painter = &self.plot.painter;
        let rect = self.rect(partial.level_db);
        if partial.is_muted {
            painter.rect_stroke(
                rect,
                0.0,
                (1.0, theme::DIM.gamma_multiply(0.5)),
                StrokeKind::Inside,
            );
            return rect;
        }
        theme::gradient(painter, rect, [ACCENT.gamma_multiply(0.3), ACCENT.gamma_multiply(0.07)]);
        painter.hline(rect.x_range(), rect.top(), (CAP_THICKNESS, ACCENT.gamma_multiply(0.7)));
        rect
    }

    /// Draws the bright bar with its halo, and a cap at the level that its beats reach.
    fn draw_ringing(&self, level: PartialLevel) {
        let painter = &self.plot.painter;
        let rect = self.rect(gain_to_db(level.amplitude));
        painter.rect_filled(rect.expand2(vec2(4.0, 0.0)), 4.0, ACCENT.gamma_multiply(0.1));
        let colours = [ACCENT.lerp_to_gamma(theme::TEXT, 0.3), ACCENT.gamma_multiply(0.5)];
        theme::gradient(painter, rect, colours);

        let in_phase_db = gain_to_db(level.in_phase_amplitude);
        if in_phase_db > FLOOR_DB {
            let cap = self.rect(in_phase_db);
            painter.hline(cap.x_range().expand(2.0), cap.top(), (CAP_THICKNESS, theme::TEXT));
        }
    }
}

/// Labels the partials, which must come strongest first, so that no two labels touch.
struct Labels {
    /// Each name goes to the strongest partial in its range.
    unused_names: Vec<PartialName>,
    placed_labels: Vec<Rect>,
    stronger_bars: Vec<Rect>,
}

impl Labels {
    fn new(partials: &[ShownPartial]) -> Self {
        // Only a bell with a hum has the founders' partials.
        let has_hum = partials.iter().any(|partial| HUM.ratios.contains(&partial.ratio));
        let unused_names = if has_hum { FOUNDERS_NAMES.into() } else { vec![PRIME] };
        Self { unused_names, placed_labels: Vec::new(), stronger_bars: Vec::new() }
    }

    /// Writes the partial's name, or else its ratio, above its `bar`, if there is room.
    fn draw(&mut self, plot: &Plot, partial: &ShownPartial, bar: Rect) {
        let name = self.take_name(partial.ratio);
        let text = match name {
            Some(name) => name.to_owned(),
            None => format!("{:.2}", partial.tuned_ratio),
        };
        if let Some(place) = self.find_place(&text, bar, name.is_some()) {
            let colour = if name.is_some() { theme::TEXT } else { theme::DIM };
            plot.label(place.center_bottom(), Align2::CENTER_BOTTOM, text, colour);
            self.placed_labels.push(place);
        }
        self.stronger_bars.push(bar);
    }

    fn take_name(&mut self, ratio: f64) -> Option<&'static str> {
        let index = self.unused_names.iter().position(|name| name.ratios.contains(&ratio))?;
        Some(self.unused_names.remove(index).text)
    }

    /// The lowest line above `bar` that is free. A name may lie over a stronger partial's bar, but
    /// a bare ratio may not.
    fn find_place(&self, text: &str, bar: Rect, is_name: bool) -> Option<Rect> {
        if self.placed_labels.len() >= MAX_LABELS {
            return None;
        }
        let size = vec2(LABEL_WIDTH_PER_LETTER * text.len() as f32 + LABEL_PADDING, LABEL_HEIGHT);
        for lift in LABEL_LIFTS {
            let place =
                Align2::CENTER_BOTTOM.anchor_size(pos2(bar.center().x, bar.top() - lift), size);
            let touches = |others: &[Rect]| others.iter().any(|other| other.intersects(place));
            if !touches(&self.placed_labels) && (is_name || !touches(&self.stronger_bars)) {
                return Some(place);
            }
        }
        None
    }
}
