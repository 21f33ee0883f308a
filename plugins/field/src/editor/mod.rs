//! Field's view: the room from above, with the wave that the speakers make in it.

mod bars;
mod cells;
mod drag;
mod draw;
mod draw_sources;
mod hall_panel;
mod inactive;
mod markers;
mod stage;
mod toolbar;
mod wave;
mod zoom;

use std::time::Duration;

use egui::{Color32, Rect, Ui};
use tierce_dsp::wfs::{Array, DrawnPath, MAX_SOURCES, MotionShape, Point};
use tierce_plugin::{Param, ParamStore};
use tierce_ui::{ParamSetter, PluginView, widgets};

use crate::anchors::Anchors;
use crate::delivery::Outputs;
use crate::group::{self, Peer};
use crate::params::Params;
use crate::tabs;
use drag::Drag;
use hall_panel::HallPanel;
use markers::MapView;
use stage::Stage;
use toolbar::Toolbar;
use wave::WaveImage;
use zoom::Zoom;

const TOOLBAR_HEIGHT: f32 = 44.0;

/// How fast a speaker's light falls after a peak: 40 dB a second.
const METER_FALL_DECADES_PER_S: f32 = 2.0;

/// Nothing wakes the editor when a source flies in silence, or when another track changes. So it then
/// looks this often.
const POLL_INTERVAL: Duration = Duration::from_millis(40);

const MAP_HINT: &str = "Drag a source, the reference's cross or the listener, and click a speaker. Drag the floor to pan. The wheel zooms.";
const PATH_HINT: &str =
    "Drag the path's points. Double-click the floor to add one, or a point to remove it.";

#[derive(Default)]
pub struct Map {
    array: Option<CachedArray>,
    selected_source: usize,
    /// That of the selected speaker.
    selected_channel: Option<usize>,
    drag: Option<Drag>,
    /// The selected source's path, while one of its points is held.
    dragged_path: Option<Vec<Point>>,
    hall: HallPanel,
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
        let (toolbar_area, mut map_area) =
            whole.split_top_bottom_at_y(whole.top() + TOOLBAR_HEIGHT);
        if self.hall.is_open {
            let panel_area = map_area.with_min_x(whole.right() - hall_panel::WIDTH);
            map_area.set_right(panel_area.left());
            self.hall.show(
                ui,
                panel_area,
                &cached.array,
                &mut self.selected_channel,
                params,
                setter,
            );
        }
        self.show_map(ui, map_area, params, &cached, setter);
        let toolbar = Toolbar { params, array: &cached.array, outputs: outputs_of(params) };
        toolbar.show(ui, toolbar_area, &mut self.wave.frequency_hz, setter);
        self.array = Some(cached);
    }

    fn message_area(&self, picture: Rect) -> Rect {
        let mut area = picture;
        if self.hall.is_open {
            area.max.x -= hall_panel::WIDTH;
        }
        if self.selected_channel.is_some() {
            area.max.y -= bars::BAR_HEIGHT;
        }
        area
    }

    /// Of the sources' tabs only those of the selected one are shown, and they come first.
    fn arrange(&self, names: &mut Vec<String>) {
        let tabs_of = |index: usize| [tabs::source, tabs::motion, tabs::path].map(|tab| tab(index));
        let source_tabs: Vec<String> = (0..MAX_SOURCES).flat_map(tabs_of).collect();
        names.retain(|name| !source_tabs.contains(name));
        names.splice(0..0, tabs_of(self.selected_source));
        names.push(tabs::OSC.to_owned());
    }

    /// "Source 1 Motion" is just "Motion".
    fn label(tab: &str) -> &str {
        match tab.rsplit_once(' ') {
            Some((_, last_word)) if last_word.parse::<usize>().is_err() => last_word,
            _ => tab,
        }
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
        inactive::is_inactive(params, param, outputs_of(params))
    }

    fn close(params: &Params) {
        params.speaker_test.turn_off();
        group::set_switches(params, Default::default());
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
        let on_headphones = outputs_of(params).has_listener();
        self.selected_source = self.selected_source.min(params.sources.count_in_use() - 1);
        self.selected_channel
            .take_if(|channel| array.speakers().iter().all(|speaker| speaker.channel != *channel));
        let mut own = Stage::new(params, cached.anchors);
        if let Some(points) = &self.dragged_path {
            own.paths[self.selected_source] = DrawnPath::new(points);
        }
        let peers = group::others(params);
        let others =
            Vec::from_iter(peers.iter().map(|peer| Stage::new(&peer.store.own, cached.anchors)));
        if own.has_motion() || params.group.number() != 0 {
            ui.ctx().request_repaint_after(POLL_INTERVAL);
        }

        let is_drawn = own.motion(self.selected_source).shape == MotionShape::Drawn;
        let response = widgets::drag_area(
            ui,
            area,
            "Map",
            if is_drawn { PATH_HINT } else { MAP_HINT },
            setter,
        );
        // The view stays put during a drag, or the map would move under the pointer.
        if !response.is_pointer_button_down_on() {
            let listener_m = on_headphones.then_some(own.settings.listener.position_m);
            self.zoom.fit(area, array, listener_m, std::iter::once(&own).chain(&others));
            let pointer = response.hover_pos().unwrap_or(area.center());
            self.zoom.zoom(ParamSetter::wheel_steps(&response), pointer, area);
        }
        let view = MapView {
            plot: &self.zoom.plot(ui, area),
            array,
            own: &own,
            others: &others,
            on_headphones,
            selected_source: self.selected_source,
            turned_channel: self.selected_channel.filter(|_| self.hall.is_open),
        };
        self.handle_pointer(&response, &view, &peers, setter);
        let source = &params.sources.all[self.selected_source];
        setter.context_menu(&response, &[&source.x, &source.y, &source.gain]);
        self.update_levels(ui, params, array, setter.sounds);
        self.paint(ui, &view, &peers, cached.setup_revision);
        self.show_bars(ui, area, &own, peers.len(), setter);
    }

    fn paint(&mut self, ui: &Ui, view: &MapView, peers: &[Peer], setup_revision: u64) {
        let MapView { plot, array, own, .. } = *view;
        let params = own.params;
        let selected = self.selected_source;
        self.wave.draw(
            ui,
            plot,
            array,
            setup_revision,
            own.source(selected),
            own.staging.spreads[selected],
        );
        draw::grid(plot);
        draw::speakers(plot, array, &self.levels, &params.monitor);
        let tested_output = params
            .speaker_test
            .sounding_output()
            .filter(|_| outputs_of(params).channels().is_none());
        for speaker in array.speakers() {
            if tested_output.map(|output| params.rig.first_channel() + output)
                == Some(speaker.channel)
            {
                draw::tested_speaker(plot, speaker);
            }
            if self.selected_channel == Some(speaker.channel) {
                draw::selected_speaker(plot, speaker, self.hall.is_open);
            }
        }
        draw::reference(plot, own.reference_m);
        if view.on_headphones {
            draw::listener(plot, &own.settings.listener);
        }
        for (stage, peer) in view.others.iter().zip(peers) {
            draw_sources::foreign(plot, stage, &peer.host.label());
        }
        draw_sources::own(plot, own, selected);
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

/// What the track plays, as far as its width is known.
fn outputs_of(params: &Params) -> Outputs {
    let channels = params.meters.track_channels();
    params.outputs_on(if channels == 0 { usize::MAX } else { channels })
}

/// The angle of a `direction`, counter-clockwise from the front.
fn facing_degrees(direction: Point) -> f64 {
    // Adding 0 turns −0 into 0.
    (-direction.x).atan2(direction.y).to_degrees() + 0.0
}
