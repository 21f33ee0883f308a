//! The simulated wave, as a texture that is computed again only when it changes.

use egui::{Color32, ColorImage, Rect, TextureHandle, TextureOptions, Ui, pos2};
use tierce_dsp::wfs::{Array, Point, PressureField, Source};
use tierce_ui::Plot;

use super::draw::ACCENT;

/// Just below the default array's aliasing frequency of 438 Hz.
pub const DEFAULT_FREQUENCY_HZ: f64 = 400.0;

/// The most pixels times speakers, which takes a few milliseconds.
const MAX_PIXEL_SPEAKERS: f32 = 4e6;

/// Fewer speakers count as this many, since a pixel has a cost of its own.
const MIN_COUNTED_SPEAKERS: usize = 30;

/// In points on the screen.
const MIN_PIXEL_SIZE: f32 = 2.0;

/// The colours saturate softly, and have 71 % of their strength at this pressure.
const SATURATION_PRESSURE: f32 = 1.3;

const CREST_OPACITY: f32 = 0.85;
const TROUGH_OPACITY: f32 = 0.45;
const TROUGH_COLOUR: Color32 = Color32::from_rgb(104, 78, 220);

pub struct WaveImage {
    pub frequency_hz: f64,
    cached: Option<CachedTexture>,
}

struct CachedTexture {
    texture: TextureHandle,
    key: CacheKey,
}

/// Everything that the image depends on.
#[derive(Clone, Copy, PartialEq)]
struct CacheKey {
    setup_revision: u64,
    source: Source,
    spread: f64,
    frequency_hz: f64,
    area: Rect,
    /// It changes with the zoom.
    top_left_m: [f64; 2],
}

impl Default for WaveImage {
    fn default() -> Self {
        Self { frequency_hz: DEFAULT_FREQUENCY_HZ, cached: None }
    }
}

impl WaveImage {
    pub fn draw(
        &mut self,
        ui: &Ui,
        plot: &Plot,
        array: &Array,
        setup_revision: u64,
        source: Source,
        spread: f64,
    ) {
        let key = CacheKey {
            setup_revision,
            source,
            spread,
            frequency_hz: self.frequency_hz,
            area: plot.area,
            top_left_m: plot.point(plot.area.min),
        };
        if self.cached.as_ref().is_some_and(|cached| cached.key != key) {
            self.cached = None;
        }
        let cached = self.cached.get_or_insert_with(|| {
            let image = render(
                plot,
                &PressureField::with_spread(array, &source, spread, self.frequency_hz),
            );
            let texture = ui.ctx().load_texture("wave", image, TextureOptions::LINEAR);
            CachedTexture { texture, key }
        });
        let whole_texture = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        plot.painter.image(cached.texture.id(), plot.area, whole_texture, Color32::WHITE);
    }
}

/// The pressure at the middle of each pixel, as finely as [`MAX_PIXEL_SPEAKERS`] allows.
fn render(plot: &Plot, field: &PressureField) -> ColorImage {
    let area = plot.area;
    let speakers = field.speakers().max(MIN_COUNTED_SPEAKERS) as f32;
    let pixel_size = (area.area() * speakers / MAX_PIXEL_SPEAKERS).sqrt().max(MIN_PIXEL_SIZE);
    let columns = (area.width() / pixel_size).ceil() as usize;
    let rows = (area.height() / pixel_size).ceil() as usize;

    let top_left_m = Point::from(plot.point(area.min));
    let extent_m = Point::from(plot.point(area.max)) - top_left_m;
    let column_step_m = extent_m.x / columns as f64;
    let row_step_m = extent_m.y / rows as f64;
    let mut pixels = Vec::with_capacity(columns * rows);
    for row in 0..rows {
        let offset_m = Point::new(0.5 * column_step_m, (row as f64 + 0.5) * row_step_m);
        let pressures = field.row(top_left_m + offset_m, column_step_m, columns);
        pixels.extend(pressures.into_iter().map(colour));
    }
    ColorImage::new([columns, rows], pixels)
}

fn colour(pressure: f32) -> Color32 {
    let strength = pressure.abs() / pressure.hypot(SATURATION_PRESSURE);
    if pressure > 0.0 {
        ACCENT.gamma_multiply(CREST_OPACITY * strength)
    } else {
        TROUGH_COLOUR.gamma_multiply(TROUGH_OPACITY * strength)
    }
}
