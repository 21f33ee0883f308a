//! The bar above the map: speakers or headphones, and the frequency of the wave that is drawn.

use std::ops::RangeInclusive;

use egui::{Align, Layout, Rect, RichText, Ui, vec2};
use tierce_dsp::wfs::Array;
use tierce_ui::{NumberField, ParamSetter, theme, widgets};

use super::wave::DEFAULT_FREQUENCY_HZ;
use crate::delivery::{Outputs, Wanted, name_of};
use crate::meters::STEREO_CHANNELS;
use crate::params::Params;

const SIDE_MARGIN: f32 = 16.0;

const WAVE_RANGE_HZ: RangeInclusive<f64> = 100.0..=2000.0;
const DRAG_HZ_PER_POINT: f64 = 3.0;

const ALIASING_HINT: &str =
    "The aliasing frequency. Above it the level is right, but the wavefront is not.";
const CHANNELS_HINT: &str = "Each speaker takes a channel of the track. To play more, add tracks, each with its own First Speaker under Routing.";
const WAVE_HINT: &str =
    "The frequency at which the selected source's wave is drawn. Drag it, or click and type.";

pub struct Toolbar<'a> {
    pub params: &'a Params,
    pub array: &'a Array,
    pub outputs: Outputs,
}

impl Toolbar<'_> {
    pub fn show(&self, ui: &mut Ui, area: Rect, wave_hz: &mut f64, setter: &mut ParamSetter) {
        ui.painter().hline(area.x_range(), area.bottom(), (1.0, theme::PANEL));
        let inside = area.shrink2(vec2(SIDE_MARGIN, 0.0));
        let mut left =
            widgets::child_ui(ui, "output", inside, Layout::left_to_right(Align::Center));
        self.show_output(&mut left, setter);
        let mut right = widgets::child_ui(ui, "wave", inside, Layout::right_to_left(Align::Center));
        self.show_wave_frequency(&mut right, wave_hz, setter);
    }

    fn show_output(&self, ui: &mut Ui, setter: &mut ParamSetter) {
        let output = &self.params.headphones.control;
        let chosen = usize::from(self.outputs.simulates_hall);
        let delivery = self.outputs.delivery.map(name_of);
        let names = match &delivery {
            Some(name) => &[name, "Simulated hall"],
            None => output.options(),
        };
        if let Some(index) = widgets::segments(ui, names, chosen, output.hint(), setter) {
            setter.set(output, index as f64);
        }
        ui.add_space(6.0);
        let advice = ui.label(RichText::new(self.channel_advice()).color(theme::TEXT));
        setter.set_hint(&advice, CHANNELS_HINT);
    }

    fn channel_advice(&self) -> String {
        let needed = self.params.rig.outputs_needed(self.array);
        let track = self.params.meters.track_channels();
        if let Some(delivery) = self.outputs.direct() {
            match self.params.delivery.get() {
                Wanted::Direct(wanted) if wanted != delivery => {
                    format!("{} needs {} channels", name_of(wanted), wanted.channels())
                }
                Wanted::Direct(_) => format!("On outputs 1 to {}", delivery.channels()),
                _ => format!("Stereo track. Speakers need {needed}"),
            }
        } else if track == STEREO_CHANNELS {
            format!("Stereo track: playing for headphones. Speakers need {needed}")
        } else if self.outputs.simulates_hall {
            "On outputs 1 and 2".to_owned()
        } else if (1..needed).contains(&track) {
            format!("This track plays {track} of the {needed} channels")
        } else if track == 0 {
            format!("{needed} channels")
        } else {
            format!("On outputs 1 to {needed}")
        }
    }

    /// Laid out from right to left.
    fn show_wave_frequency(&self, ui: &mut Ui, wave_hz: &mut f64, setter: &mut ParamSetter) {
        let aliasing_hz = self.array.aliasing_hz();
        let note = if *wave_hz > aliasing_hz {
            RichText::new(format!("Aliased above {aliasing_hz:.0} Hz")).color(theme::ALARM)
        } else {
            RichText::new(format!("True up to {aliasing_hz:.0} Hz")).color(theme::DIM)
        };
        setter.set_hint(&ui.label(note), ALIASING_HINT);

        let field =
            NumberField::new("Wave at", WAVE_RANGE_HZ).dragged(DRAG_HZ_PER_POINT, 0).unit("Hz");
        let (response, new_hz) = field.default(DEFAULT_FREQUENCY_HZ).show(ui, *wave_hz, setter);
        *wave_hz = new_hz.unwrap_or(*wave_hz);
        setter.set_hint(&response, WAVE_HINT);
        ui.label("Wave at");
    }
}
