//! Every public item of `tierce-ui`, as released.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use tierce_ui::{Editor, Frame, Hands, Picture, Plot, SMALLEST, editor, theme, widgets};

use crate::any;

fn widgets_cell(
    ui: &mut egui::Ui,
    title: &str,
    width: f32,
    hint: &'static str,
    hands: &mut Hands,
    content: impl FnOnce(&mut egui::Ui, &mut Hands),
) {
    widgets::cell(ui, title, width, hint, hands, content);
}

fn frame<V: Picture>() {
    let _: Frame<V> =
        Frame::<V>::new(any::<Arc<tierce_plugin::Panel<V::Params>>>(), any::<PathBuf>());
    Frame::<V>::open(any::<&mut Frame<V>>(), any::<nice_plug::context::gui::GuiContext>());
    Frame::<V>::close(any::<&mut Frame<V>>());
    Frame::<V>::show(any::<&mut Frame<V>>(), any::<&mut egui::Ui>());
}

fn picture<T: Picture>() {
    let _: egui::Color32 = T::ACCENT;
    T::show(
        any::<&mut T>(),
        any::<&mut egui::Ui>(),
        any::<&tierce_plugin::Panel<T::Params>>(),
        any::<&mut Hands>(),
    );
    T::arrange(any::<&T>(), any::<&mut Vec<String>>());
    let _: f32 = T::cells(any::<&str>());
    T::show_cells(
        any::<&mut T>(),
        any::<&mut egui::Ui>(),
        any::<&str>(),
        any::<f32>(),
        any::<&T::Params>(),
        any::<&mut Hands>(),
    );
    let _: bool = T::is_idle(any::<&T::Params>(), any::<&tierce_plugin::Control>());
    T::close(any::<&T::Params>());
}

#[derive(Default)]
struct OwnPicture;

impl Picture for OwnPicture {
    type Params = tierce_slope::Params;
    const ACCENT: egui::Color32 = egui::Color32::RED;
    fn show(&mut self, _: &mut egui::Ui, _: &tierce_plugin::Panel<Self::Params>, _: &mut Hands) {
        any()
    }
}

fn hands() {
    let _: &egui::Color32 = &any::<&Hands>().accent;
    let _: &&'static str = &any::<&Hands>().hint;
    let _: &bool = &any::<&Hands>().sounds;
    let _: &Option<&'static str> = &any::<&Hands>().wanted_file;
    let _: Option<egui::Vec2> = Hands::travel(any::<&egui::Response>());
    let _: f32 = Hands::notches(any::<&egui::Response>());
    Hands::drag(any::<&mut Hands>(), any::<&Arc<tierce_plugin::Control>>(), any::<f64>());
    Hands::pull(any::<&mut Hands>(), any::<&Arc<tierce_plugin::Control>>(), any::<f32>());
    Hands::wheel(
        any::<&mut Hands>(),
        any::<&egui::Response>(),
        any::<&Arc<tierce_plugin::Control>>(),
    );
    Hands::set(any::<&mut Hands>(), any::<&Arc<tierce_plugin::Control>>(), any::<f64>());
    Hands::reset(
        any::<&mut Hands>(),
        any::<&egui::Response>(),
        any::<&[&Arc<tierce_plugin::Control>]>(),
    );
    Hands::explain(any::<&mut Hands>(), any::<&egui::Response>(), any::<&'static str>());
    implements!(Hands: Send + Sync);
}

fn plot_label(
    this: &Plot,
    place: egui::Pos2,
    anchor: egui::Align2,
    text: impl ToString,
    colour: egui::Color32,
) {
    let _: egui::Rect = Plot::label(this, place, anchor, text, colour);
}

fn plot_column(this: &Plot, x: f64, label: impl ToString) {
    Plot::column(this, x, label);
}

fn plot_row(this: &Plot, y: f64, label: impl ToString) {
    Plot::row(this, y, label);
}

fn plot_trace(this: &Plot, spacing: f32, function: impl Fn(f64) -> f64) {
    let _: Vec<egui::Pos2> = Plot::trace(this, spacing, function);
}

fn plot() {
    let _: &egui::Painter = &any::<&Plot>().painter;
    let _: &egui::Rect = &any::<&Plot>().area;
    let _: Plot = Plot::new(
        any::<&egui::Painter>(),
        any::<egui::Rect>(),
        any::<RangeInclusive<f32>>(),
        any::<RangeInclusive<f32>>(),
    );
    let _: Plot = Plot::of_levels(
        any::<&egui::Painter>(),
        any::<egui::Rect>(),
        any::<[f32; 2]>(),
        any::<RangeInclusive<f32>>(),
    );
    let _: egui::Pos2 = Plot::at(any::<&Plot>(), any::<f64>(), any::<f64>());
    let _: [f64; 2] = Plot::point(any::<&Plot>(), any::<egui::Pos2>());
    Plot::readout(any::<&Plot>(), any::<&str>(), any::<&str>());
    Plot::fill(any::<&Plot>(), any::<&[egui::Pos2]>(), any::<egui::Color32>());
    Plot::glow(any::<&Plot>(), any::<Vec<egui::Pos2>>(), any::<egui::Color32>());
    Plot::handle(any::<&Plot>(), any::<egui::Pos2>(), any::<egui::Color32>(), any::<bool>());
    implements!(Plot: Send + Sync);
}

fn editor_is_editor<V: Picture>(this: Editor<V>) {
    fn take(_: impl nice_plug::prelude::Editor) {}
    take(this);
}

fn editor_function<V: Picture>(panel: Arc<tierce_plugin::Panel<V::Params>>) {
    let _: Option<Editor<V>> = editor::<V>(panel);
}

fn theme_items() {
    let _: egui::Color32 = theme::WELL;
    let _: egui::Color32 = theme::PANEL;
    let _: egui::Color32 = theme::RAISED;
    let _: egui::Color32 = theme::LINE;
    let _: egui::Color32 = theme::DIM;
    let _: egui::Color32 = theme::TEXT;
    let _: egui::Color32 = theme::ALARM;
    let _: egui::FontId = theme::strong(any::<f32>());
    theme::gradient(any::<&egui::Painter>(), any::<egui::Rect>(), any::<[egui::Color32; 2]>());
    theme::apply(any::<&egui::Context>(), any::<egui::Color32>());
}

fn widgets_items() {
    let _: egui::Ui = widgets::within(
        any::<&mut egui::Ui>(),
        any::<&str>(),
        any::<egui::Rect>(),
        any::<egui::Layout>(),
    );
    widgets::level_with_knobs(any::<&mut egui::Ui>());
    let _: egui::Response =
        widgets::toggle(any::<&mut egui::Ui>(), any::<&str>(), any::<bool>(), any::<&Hands>());
    let _: Option<usize> = widgets::segments(
        any::<&mut egui::Ui>(),
        any::<&[&str]>(),
        any::<usize>(),
        any::<&'static str>(),
        any::<&mut Hands>(),
    );
    let _: egui::Response = widgets::pad(
        any::<&mut egui::Ui>(),
        any::<egui::Rect>(),
        any::<&str>(),
        any::<&'static str>(),
        any::<&mut Hands>(),
    );
}

fn root_items() {
    let _: egui::Vec2 = SMALLEST;
}
