//! Field's view: the room from above, with the wave that the speakers make in it.

mod cells;
mod drag;
mod draw;
mod inactive;
mod toolbar;
mod wave;
mod zoom;

use egui::{Color32, Rect, Ui};
use tierce_dsp::wfs::{Array, MAX_SOURCES};
use tierce_plugin::{Param, ParamStore};
use tierce_ui::{ParamSetter, PluginView, widgets};

use crate::anchors::Anchors;
use crate::meters::STEREO_CHANNELS;
use crate::params::Params;
use crate::tabs;
use drag::{Drag, MapView};
use toolbar::Toolbar;
use wave::WaveImage;
use zoom::Zoom;

const TOOLBAR_HEIGHT: f32 = 44.0;

/// How fast a speaker's light falls after a peak: 40 dB a second.
const METER_FALL_DECADES_PER_S: f32 = 2.0;

const MAP_HINT: &str = "Drag a source, the cross that marks the reference, or on headphones the listener. The wheel zooms.";

#[derive(Default)]
pub struct Map {
    array: Option<CachedArray>,
    selected_source: usize,
    drag: Option<Drag>,
    zoom: Zoom,
    wave: WaveImage,
    /// Each speaker's falling peak.
    levels: Vec<f32>,
}

/// The array is built again only when the set-up changes.
struct CachedArray {
    array: Array,
    anchors: Anchors,
    setup_revision: u64,
}

impl CachedArray {
    fn new(params: &Params, setup_revision: u64) -> Self {
        let array = params.rig.array();
        Self { anchors: params.rig.anchors(&array), array, setup_revision }
    }
}

impl PluginView for Map {
    type Params = Params;
    const ACCENT: Color32 = draw::ACCENT;

    fn show(&mut self, ui: &mut Ui, store: &ParamStore<Params>, setter: &mut ParamSetter) {
        let params = &store.own;
        let setup_revision = store.revision();
        let cached = match self.array.take() {
            Some(cached) if cached.setup_revision == setup_revision => cached,
            _ => CachedArray::new(params, setup_revision),
        };
        let whole = ui.max_rect();
        let (toolbar_area, map_area) = whole.split_top_bottom_at_y(whole.top() + TOOLBAR_HEIGHT);
        self.show_map(ui, map_area, params, &cached, setter);
        let toolbar =
            Toolbar { params, array: &cached.array, on_headphones: plays_headphones(params) };
        toolbar.show(ui, toolbar_area, &mut self.wave.frequency_hz, setter);
        self.array = Some(cached);
    }

    /// Of the sources' tabs only the selected one is shown, and it comes first.
    fn arrange(&self, names: &mut Vec<String>) {
        let source_tabs: Vec<String> = (0..MAX_SOURCES).map(tabs::source).collect();
        names.retain(|name| !source_tabs.contains(name));
        names.insert(0, tabs::source(self.selected_source));
        names.push(tabs::OSC.to_owned());
    }

    fn cells(tab: &str) -> f32 {
        cells::width_in_knobs(tab)
    }

    fn show_cells(
        &mut self,
        ui: &mut Ui,
        tab: &str,
        knob_width: f32,
        params: &Params,
        setter: &mut ParamSetter,
    ) {
        cells::show(ui, tab, knob_width, params, setter);
    }

    fn is_idle(params: &Params, param: &Param) -> bool {
        inactive::is_inactive(params, param, plays_headphones(params))
    }

    fn close(params: &Params) {
        params.speaker_test.turn_off();
    }
}

impl Map {
    fn show_map(
        &mut self,
        ui: &mut Ui,
        area: Rect,
        params: &Params,
        cached: &CachedArray,
        setter: &mut ParamSetter,
    ) {
        let array = &cached.array;
        let reference_m = array.reference_m();
        let settings = params.settings_with(cached.anchors);
        let on_headphones = plays_headphones(params);
        self.selected_source = self.selected_source.min(params.sources.count_in_use() - 1);

        let response = widgets::drag_area(ui, area, "Map", MAP_HINT, setter);
        // The view stays put during a drag, or the map would move under the pointer.
        if !response.is_pointer_button_down_on() {
            self.zoom.update(ParamSetter::wheel_steps(&response), &settings, array, on_headphones);
        }
        let plot = self.zoom.plot(ui, area);
        let view = MapView { plot: &plot, params, settings: &settings, reference_m, on_headphones };
        view.handle_pointer(&response, &mut self.drag, &mut self.selected_source, setter);
        self.update_levels(ui, params, array, setter.sounds);

        let source = settings.transformed_source_about(self.selected_source, reference_m);
        self.wave.draw(ui, &plot, array, cached.setup_revision, source);
        draw::grid(&plot);
        draw::speakers(&plot, array, &self.levels);
        draw::reference(&plot, reference_m);
        if on_headphones {
            draw::listener(&plot, &settings.listener);
        }
        draw::sources(&plot, &settings, reference_m, self.selected_source, &params.osc);
    }

    /// With no signal the editor stops repainting, so the levels then drop to 0 at once.
    fn update_levels(&mut self, ui: &Ui, params: &Params, array: &Array, has_signal: bool) {
        let elapsed_s = ui.input(|input| input.unstable_dt);
        let decay =
            if has_signal { 10_f32.powf(-METER_FALL_DECADES_PER_S * elapsed_s) } else { 0.0 };
        self.levels.resize(array.speakers().len(), 0.0);
        for (level, peak) in self.levels.iter_mut().zip(params.meters.take_peaks()) {
            *level = peak.max(decay * *level);
        }
    }
}

fn plays_headphones(params: &Params) -> bool {
    params.headphones.get() || params.meters.track_channels() == STEREO_CHANNELS
}
