//! The output meter.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui::{Align2, Color32, Painter, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};
use tierce_plugin::MeterData;

use crate::gesture::ParamSetter;
use crate::theme::{self, ALARM, DIM, PLOT_BACKGROUND, RAISED};

/// The level at the foot of the bars. Their top is 0 dBFS.
const FLOOR_DB: f32 = -60.0;
const SCALE_MARKS_DB: [f32; 3] = [0.0, -24.0, -48.0];
/// How fast a bar falls. An empirical choice: its whole height takes a second and a half.
const FALL_DB_PER_S: f32 = 40.0;
/// Thirty frames a second.
const REPAINT_INTERVAL: Duration = Duration::from_millis(33);

const SCALE_WIDTH: f32 = 26.0;
const CLIP_LIGHT_HEIGHT: f32 = 14.0;
/// From the top of the clip light to the top of the bars' track.
const TRACK_TOP: f32 = 18.0;
const TRACK_PADDING: f32 = 2.0;
const CORNER_RADIUS: f32 = 3.0;
const FONT_SIZE: f32 = 10.0;
/// Bars that are no wider than this have no gaps between them.
const NARROW_BAR_WIDTH: f32 = 4.0;

const STEREO_CHANNELS: usize = 2;

#[derive(Default)]
pub struct Meter {
    /// Each output's falling peak, as an amplitude.
    levels: Vec<f32>,
    has_clipped: bool,
}

impl Meter {
    /// Takes the new peaks, and tells whether any output has a signal. Once none has, the window
    /// stops repainting until the audio thread wakes it.
    pub fn update(&mut self, ui: &Ui, meter_data: &MeterData) -> bool {
        let peaks = meter_data.take_peaks();
        let elapsed_s = ui.input(|input| input.unstable_dt);
        let fall_gain = 10_f32.powf(-FALL_DB_PER_S * elapsed_s / 20.0);
        self.levels.resize(peaks.len(), 0.0);
        for (level, peak) in self.levels.iter_mut().zip(peaks) {
            *level = peak.max(level.min(1.0) * fall_gain);
            self.has_clipped |= peak > 1.0;
        }
        let has_signal = has_signal(&self.levels);
        meter_data.asleep.store(!has_signal, Relaxed);
        if has_signal {
            ui.ctx().request_repaint_after(REPAINT_INTERVAL);
        }
        has_signal
    }

    pub fn show(&mut self, ui: &mut Ui, area: Rect, setter: &mut ParamSetter) {
        let response = ui.allocate_rect(area, Sense::click());
        let info = || WidgetInfo::selected(Role::Button, true, self.has_clipped, "Clip light");
        response.widget_info(info);
        setter.set_hint(&response, "Each output's peak, in dBFS. Click to clear the clip light.");
        if response.clicked() {
            self.has_clipped = false;
        }

        let painter = ui.painter();
        let (column, scale) = area.split_left_right_at_x(area.right() - SCALE_WIDTH);
        self.paint_clip_light(painter, column.with_max_y(column.top() + CLIP_LIGHT_HEIGHT));
        let track = column.with_min_y(column.top() + TRACK_TOP);
        painter.rect_filled(track, CORNER_RADIUS, PLOT_BACKGROUND);
        let bars = track.shrink(TRACK_PADDING);
        paint_scale(painter, bars, scale.left() + 4.0);
        paint_bars(painter, bars, self.shown_levels(), setter.accent);
    }

    fn paint_clip_light(&self, painter: &Painter, area: Rect) {
        let fill = if self.has_clipped { ALARM } else { PLOT_BACKGROUND };
        painter.rect_filled(area, CORNER_RADIUS, fill);
        if self.has_clipped {
            let font = theme::strong(FONT_SIZE);
            painter.text(area.center(), Align2::CENTER_CENTER, "CLIP", font, PLOT_BACKGROUND);
        }
    }

    /// A wide bus that has a signal only on its first two channels, as it has for headphones, is
    /// shown as a stereo one.
    fn shown_levels(&self) -> &[f32] {
        let (stereo, others) = self.levels.split_at(self.levels.len().min(STEREO_CHANNELS));
        if has_signal(others) { &self.levels } else { stereo }
    }
}

fn has_signal(levels: &[f32]) -> bool {
    levels.iter().any(|&level| level > MeterData::FLOOR)
}

fn y_of_level(bars: Rect, level_db: f32) -> f32 {
    remap_clamp(level_db, FLOOR_DB..=0.0, bars.bottom()..=bars.top())
}

fn paint_scale(painter: &Painter, bars: Rect, labels_x: f32) {
    for level_db in SCALE_MARKS_DB {
        let y = y_of_level(bars, level_db);
        painter.hline(bars.x_range(), y, (1.0, RAISED));
        let text = format!("{level_db}").replace('-', "−");
        painter.text(pos2(labels_x, y), Align2::LEFT_CENTER, text, theme::regular(FONT_SIZE), DIM);
    }
}

fn paint_bars(painter: &Painter, bars: Rect, levels: &[f32], accent: Color32) {
    let width = bars.width() / levels.len() as f32;
    let half_gap = if width > NARROW_BAR_WIDTH { 1.0 } else { 0.0 };
    for (index, level) in levels.iter().enumerate() {
        let left = bars.left() + width * index as f32;
        let top = y_of_level(bars, 20.0 * level.log10());
        let bar = Rect::from_min_max(pos2(left, top), pos2(left + width, bars.bottom()));
        let colours = [accent, accent.gamma_multiply(0.45)];
        theme::gradient(painter, bar.shrink2(vec2(half_gap, 0.0)), colours);
    }
}
