//! Field's picture: the room from above, with the wave that the speakers make in it.

mod cells;
mod draw;
mod gestures;
mod wave;

use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Color32, DragValue, Layout, Rect, RichText, Ui, vec2};
use tierce_dsp::wfs::{Array, ArrayShape, Routing, Settings, Wavefront};
use tierce_plugin::{Param, ParamStore};
use tierce_ui::{ParamSetter, Plot, PluginView, theme, widgets};

use crate::{Params, STEREO};
use gestures::Grip;

const BAR_HEIGHT: f32 = 44.0;

#[derive(Default)]
pub struct Map {
    /// The array, and the revision of the set-up that it is of.
    array: Option<(Array, u64)>,
    selected: usize,
    grip: Option<Grip>,
    /// From the centre to the top of the map. It stays put during a drag.
    reach_m: f32,
    /// How far the wheel has zoomed in.
    wheel_steps: f32,
    wave: wave::WavePicture,
    /// Each speaker's falling peak.
    levels: Vec<f32>,
}

impl PluginView for Map {
    type Params = Params;
    const ACCENT: Color32 = Color32::from_rgb(98, 184, 255);

    fn show(&mut self, ui: &mut Ui, panel: &ParamStore<Params>, setter: &mut ParamSetter) {
        let (params, settings, revision) = (&panel.own, panel.own.settings(), panel.revision());
        self.array.take_if(|array| array.1 != revision);
        let (array, _) = self.array.get_or_insert_with(|| (params.rig.array(), revision));
        let on_headphones = settings.headphones || params.rig.is_on_stereo_track();
        let (bar, area) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + BAR_HEIGHT);
        self.selected = self.selected.min(params.sources.handles() - 1);

        let map = widgets::drag_area(
            ui,
            area,
            "Map",
            "Drag a source, or on headphones the listener and the dot that it faces. The wheel zooms.",
            setter,
        );
        if !map.is_pointer_button_down_on() {
            self.wheel_steps =
                (self.wheel_steps + ParamSetter::wheel_steps(&map)).clamp(-12.0, 10.0);
            self.reach_m =
                reach_m(&settings, array, on_headphones) * 0.9_f32.powf(self.wheel_steps);
        }
        let wide_m = self.reach_m * area.aspect_ratio();
        let plot = Plot::new(ui.painter(), area, -wide_m..=wide_m, -self.reach_m..=self.reach_m);
        let stage = gestures::Stage { plot: &plot, params, settings: &settings, on_headphones };
        stage.follow(&map, &mut self.grip, &mut self.selected, setter);

        self.levels.resize(array.speakers().len(), 0.0);
        let kept = if setter.sounds {
            10_f32.powf(-2.0 * ui.input(|input| input.unstable_dt))
        } else {
            0.0
        };
        for (level, peak) in self.levels.iter_mut().zip(&*params.rig.peaks) {
            *level = peak.swap(0.0, Relaxed).max(kept * *level);
        }
        self.wave.draw(ui, &plot, (array, revision), settings.transformed_source(self.selected));
        draw::grid(&plot, self.reach_m);
        draw::speakers(&plot, array, &self.levels);
        draw::listener(&plot, &settings, on_headphones);
        draw::sources(&plot, &settings, self.selected, params);
        let (channels, aliasing_hz) =
            (array.channels().saturating_sub(params.rig.first_channel()), array.aliasing_hz());
        self.show_bar(ui, bar, params, (on_headphones, channels, aliasing_hz), setter);
    }

    fn arrange(&self, tabs: &mut Vec<String>) {
        tabs.retain(|tab| !tab.starts_with("Source "));
        tabs.insert(0, format!("Source {}", self.selected + 1));
        tabs.push(cells::OSC.to_owned());
    }

    fn cells(tab: &str) -> f32 {
        cells::weight(tab)
    }

    fn show_cells(
        &mut self,
        ui: &mut Ui,
        tab: &str,
        unit: f32,
        params: &Params,
        setter: &mut ParamSetter,
    ) {
        cells::show(ui, tab, unit, params, setter);
    }

    fn is_idle(params: &Params, control: &Param) -> bool {
        let (settings, rig, name) = (params.settings(), &params.rig, control.name());
        let number =
            control.group().strip_prefix("Source ").and_then(|number| number.parse::<usize>().ok());
        match (number.map(|number| settings.sources[number - 1]), name.rsplit(' ').next()) {
            (Some(source), Some("Directivity")) => source.wavefront == Wavefront::Plane,
            (Some(source), Some("Facing")) => {
                source.wavefront == Wavefront::Plane || source.directivity == 0.0
            }
            (_, Some("Send")) => settings.room == 0.0,
            (_, Some("Sources")) => settings.routing != Routing::Separate,
            (_, Some("Width")) => settings.routing != Routing::StereoPair,
            (_, Some("Speakers")) => rig.contour.get().is_none(),
            (_, Some("Stretch")) => matches!(rig.contour.get(), None | Some(ArrayShape::Circle)),
            (_, Some("Crossover")) => rig.contour.get().is_some(),
            _ if name.starts_with("Room ") => !rig.reverb.text().is_empty(),
            _ => name.starts_with("Listener ") && !settings.headphones && !rig.is_on_stereo_track(),
        }
    }

    fn close(params: &Params) {
        params.rig.test.choice.store(0, Relaxed);
    }
}

impl Map {
    fn show_bar(
        &mut self,
        ui: &mut Ui,
        bar: Rect,
        params: &Params,
        (on_headphones, channels, aliasing_hz): (bool, usize, f64),
        setter: &mut ParamSetter,
    ) {
        ui.painter().hline(bar.x_range(), bar.bottom(), (1.0, theme::PANEL));
        let inside = bar.shrink2(vec2(16.0, 0.0));
        let left =
            &mut widgets::child_ui(ui, "output", inside, Layout::left_to_right(Align::Center));
        let output = &params.headphones.control;
        if let Some(index) =
            widgets::segments(left, output.options(), on_headphones.into(), output.hint(), setter)
        {
            setter.set(output, index as f64);
        }
        let needs = match params.rig.track_channels.load(Relaxed) {
            STEREO => format!("Stereo track: playing for headphones. Speakers need {channels}"),
            _ if on_headphones => format!("The track needs 2 channels, or {channels} for speakers"),
            track if (1..channels).contains(&track) => {
                format!("This track plays {track} of the {channels} channels")
            }
            _ => format!("The track needs {channels} channels"),
        };
        left.add_space(6.0);
        left.label(RichText::new(needs).color(theme::TEXT));

        let right =
            &mut widgets::child_ui(ui, "wave", inside, Layout::right_to_left(Align::Center));
        let aliased = self.wave.frequency_hz > aliasing_hz;
        let note =
            format!("{} {aliasing_hz:.0} Hz", if aliased { "Aliased above" } else { "True up to" });
        let note =
            right.label(RichText::new(note).color(if aliased { theme::ALARM } else { theme::DIM }));
        setter.set_hint(
            &note,
            "The aliasing frequency. Above it the level is right, but the wavefront is not.",
        );
        let field = DragValue::new(&mut self.wave.frequency_hz)
            .range(100.0..=2000.0)
            .speed(3.0)
            .max_decimals(0)
            .suffix(" Hz");
        let (field, label) = (right.add(field), right.label("Wave at"));
        setter.set_hint(&field.labelled_by(label.id), "The frequency at which the selected source's wave is drawn. Drag it, or click and type.");
    }
}

/// Half the height of a map that shows everything.
fn reach_m(settings: &Settings, array: &Array, on_headphones: bool) -> f32 {
    let sources = (0..settings.active_sources())
        .map(|index| (1.17, settings.transformed_source(index).position_m));
    let speakers = array.speakers().iter().map(|speaker| (1.35, speaker.position_m));
    let things = sources
        .chain(speakers)
        .chain(on_headphones.then_some((1.25, settings.listener.position_m)));
    // A map is at least twice as wide as it is high. Its scale moves in steps, so that a source in
    // flight does not make it breathe.
    let needed_m = things
        .map(|(margin, place_m)| margin * place_m.y.abs().max(0.5 * place_m.x.abs()))
        .fold(3.6, f64::max);
    (3.6 * 1.3_f64.powf((needed_m / 3.6).log(1.3).ceil())) as f32
}
