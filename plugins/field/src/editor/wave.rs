//! The simulated wave, as a texture that is computed again only when it changes.

use egui::{Color32, ColorImage, Rect, TextureHandle, TextureOptions, Ui, pos2};
use tierce_dsp::wfs::{Array, Point, PressureField, Source};
use tierce_ui::{Plot, PluginView};

use super::Map;

/// The most pixels times speakers, which takes a few milliseconds.
const BUDGET: f32 = 4e6;

const TROUGH: Color32 = Color32::from_rgb(104, 78, 220);

pub struct WavePicture {
    pub frequency_hz: f64,
    /// The texture, and what it is of: the set-up, the source, the frequency, the area and a corner.
    drawn: Option<(TextureHandle, Subject)>,
}

type Subject = (u64, Source, f64, Rect, [f64; 2]);

impl Default for WavePicture {
    fn default() -> Self {
        Self { frequency_hz: 400.0, drawn: None }
    }
}

impl WavePicture {
    pub fn draw(&mut self, ui: &Ui, plot: &Plot, (array, revision): (&Array, u64), source: Source) {
        let subject = (revision, source, self.frequency_hz, plot.area, plot.point(plot.area.min));
        self.drawn.take_if(|drawn| drawn.1 != subject);
        let (texture, _) = self.drawn.get_or_insert_with(|| {
            let image = paint(plot, &PressureField::new(array, &source, self.frequency_hz));
            (ui.ctx().load_texture("wave", image, TextureOptions::LINEAR), subject)
        });
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        plot.painter.image(texture.id(), plot.area, whole, Color32::WHITE);
    }
}

fn paint(plot: &Plot, wave: &PressureField) -> ColorImage {
    let area = plot.area;
    let pixel = (area.area() * wave.speakers().max(30) as f32 / BUDGET).sqrt().max(2.0);
    let [width, height] = [area.width(), area.height()].map(|side| (side / pixel).ceil() as usize);
    let (first, last) = (Point::from(plot.point(area.min)), Point::from(plot.point(area.max)));
    let step = (last - first).component_div(&Point::new(width as f64, height as f64));
    let rows = (0..height).flat_map(|row| {
        wave.row(first + Point::new(0.5, row as f64 + 0.5).component_mul(&step), step.x, width)
    });
    let colour = |pressure: f32| {
        let strength = pressure.abs() / pressure.hypot(1.3);
        if pressure > 0.0 {
            Map::ACCENT.gamma_multiply(0.85 * strength)
        } else {
            TROUGH.gamma_multiply(0.45 * strength)
        }
    };
    ColorImage::new([width, height], rows.map(colour).collect())
}
