//! The output meter.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, pos2, remap_clamp, vec2};
use tierce_plugin::MeterData;

use crate::ParamSetter;
use crate::theme::{self, ALARM, DIM, PLOT_BACKGROUND, RAISED};

const FLOOR_DB: f32 = -60.0;
const FALL_DB_PER_S: f32 = 40.0;
const FRAME: Duration = Duration::from_millis(33);

#[derive(Default)]
pub struct Meter {
    levels: Vec<f32>,
    clipped: bool,
}

impl Meter {
    /// Takes the new peaks, and tells whether anything sounds. Once nothing does, the window rests
    /// until the audio thread wakes it.
    pub fn listen(&mut self, ui: &Ui, signals: &MeterData) -> bool {
        let (peaks, elapsed_s) = (signals.take_peaks(), ui.input(|input| input.unstable_dt));
        self.levels.resize(peaks.len(), 0.0);
        for (level, peak) in self.levels.iter_mut().zip(peaks) {
            *level = peak.max(level.min(1.0) * 10_f32.powf(-FALL_DB_PER_S * elapsed_s / 20.0));
            self.clipped |= peak > 1.0;
        }
        let sounds = self.levels.iter().any(|&level| level > MeterData::FAINTEST);
        signals.asleep.store(!sounds, Relaxed);
        if sounds {
            ui.ctx().request_repaint_after(FRAME);
        }
        sounds
    }

    pub fn show(&mut self, ui: &mut Ui, area: Rect, setter: &mut ParamSetter) {
        let response = ui.allocate_rect(area, Sense::click());
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, true, self.clipped, "Clip light"));
        setter.set_hint(&response, "Each output's peak, in dBFS. Click to clear the clip light.");
        self.clipped &= !response.clicked();
        let (painter, (bars, scale)) =
            (ui.painter(), area.split_left_right_at_x(area.right() - 26.0));
        let (light, bars) =
            (bars.with_max_y(bars.top() + 14.0), bars.with_min_y(bars.top() + 18.0));
        painter.rect_filled(light, 3.0, if self.clipped { ALARM } else { PLOT_BACKGROUND });
        if self.clipped {
            painter.text(
                light.center(),
                Align2::CENTER_CENTER,
                "CLIP",
                theme::strong(10.0),
                PLOT_BACKGROUND,
            );
        }
        painter.rect_filled(bars, 3.0, PLOT_BACKGROUND);
        let inside = bars.shrink(2.0);
        let y_of =
            |level_db: f32| remap_clamp(level_db, FLOOR_DB..=0.0, inside.bottom()..=inside.top());
        for level_db in [0.0, -24.0, -48.0] {
            painter.hline(inside.x_range(), y_of(level_db), (1.0, RAISED));
            let text = format!("{level_db}").replace('-', "−");
            painter.text(
                pos2(scale.left() + 4.0, y_of(level_db)),
                Align2::LEFT_CENTER,
                text,
                theme::regular(10.0),
                DIM,
            );
        }
        // On headphones a wide bus is a stereo one.
        let is_wide = self.levels.iter().skip(2).any(|&level| level > MeterData::FAINTEST);
        let levels = &self.levels[..self.levels.len().min(if is_wide { usize::MAX } else { 2 })];
        let width = inside.width() / levels.len() as f32;
        for (index, level) in levels.iter().enumerate() {
            let top = pos2(inside.left() + width * index as f32, y_of(20.0 * level.log10()));
            let bar = Rect::from_min_max(top, pos2(top.x + width, inside.bottom()));
            let colours = [setter.accent, setter.accent.gamma_multiply(0.45)];
            theme::gradient(
                painter,
                bar.shrink2(vec2(if width > 4.0 { 1.0 } else { 0.0 }, 0.0)),
                colours,
            );
        }
    }
}
