//! The arrangement of an editor.
//!
//! ```text
//! ┌───────────────────────────────────────────────────┐
//! │ header: name, presets, bypass                     │
//! ├───────────────────────────────────────────────────┤
//! │ picture: the plugin's view, with notices over it  │
//! ├───────────────────────────────────┬───────────────┤
//! │ tab row                           │ output:       │
//! │ cells                             │ gain, meter   │
//! ├───────────────────────────────────┴───────────────┤
//! │ footer: hint, zoom, resize grip                   │
//! └───────────────────────────────────────────────────┘
//! ```
//!
//! Throughout this crate, lengths are in points, and are chosen by eye.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Align2, Color32, Label, Layout, Rect, RichText, Ui, pos2, vec2};
use nice_plug::context::gui::GuiContext;
use tierce_plugin::{ParamStore, Parameters};

use crate::files::FileLoader;
use crate::gesture::ParamSetter;
use crate::meter::Meter;
use crate::presets::PresetBar;
use crate::theme::{self, DIM, PANEL, PLOT_BACKGROUND, RAISED};
use crate::view::PluginView;
use crate::widgets::{CELL_HEIGHT, MARGIN, TEXT_MARGIN, child_row, child_ui};
use crate::{header, notices, param_cell, sizing, tabs};

const DEFAULT_HINT: &str = "Drag or scroll a knob, with Shift for fine steps. Double-click resets it. Click a value to type one.";

const HEADER_HEIGHT: f32 = 52.0;
const FOOTER_HEIGHT: f32 = 28.0;
const TAB_ROW_HEIGHT: f32 = 40.0;
/// The tab row, the cells and a small gap under them.
const STRIP_HEIGHT: f32 = TAB_ROW_HEIGHT + CELL_HEIGHT + 2.0;

/// From the output section's left edge to the window's right edge.
const OUTPUT_WIDTH: f32 = 178.0;
const GAIN_WIDTH: f32 = 88.0;
/// The room on either side of the gain's cell.
const GAIN_MARGIN: f32 = 8.0;

/// The right end of the footer, with the zoom and the resize grip.
const SIZING_WIDTH: f32 = 96.0;

/// The rectangles of the diagram above.
struct Areas {
    window: Rect,
    header: Rect,
    picture: Rect,
    tab_row: Rect,
    cells: Rect,
    output: Rect,
    footer: Rect,
}

impl Areas {
    fn new(window: Rect) -> Self {
        let (header, below_header) = window.split_top_bottom_at_y(window.top() + HEADER_HEIGHT);
        let (body, footer) = below_header.split_top_bottom_at_y(window.bottom() - FOOTER_HEIGHT);
        let (picture, strip) = body.split_top_bottom_at_y(body.bottom() - STRIP_HEIGHT);
        let strip = strip.shrink2(vec2(MARGIN, 0.0));
        let (tabs, output) = strip.split_left_right_at_x(window.right() - OUTPUT_WIDTH);
        let (tab_row, cells) = tabs.split_top_bottom_at_y(tabs.top() + TAB_ROW_HEIGHT);
        Self { window, header, picture, tab_row, cells, output, footer }
    }
}

/// What exists only while the window is open.
struct OpenEditor<V> {
    view: V,
    setter: ParamSetter,
}

/// A plugin's editor, apart from the window that it is in.
pub struct EditorLayout<V: PluginView> {
    store: Arc<ParamStore<V::Params>>,
    open: Option<OpenEditor<V>>,
    presets: PresetBar,
    files: FileLoader,
    meter: Meter,
    selected_tab: usize,
    /// The outcome of the last attempt to load a file or a preset.
    message: String,
}

impl<V: PluginView> EditorLayout<V> {
    /// A closed editor, which keeps the user's presets in `preset_folder`.
    pub fn new(store: Arc<ParamStore<V::Params>>, preset_folder: PathBuf) -> Self {
        Self {
            store,
            open: None,
            presets: PresetBar::new(preset_folder),
            files: FileLoader::default(),
            meter: Meter::default(),
            selected_tab: 0,
            message: String::new(),
        }
    }

    /// Starts the meters, and sends gestures to `host`.
    pub fn open(&mut self, host: GuiContext) {
        self.close();
        let view = V::default();
        self.open = Some(OpenEditor { view, setter: ParamSetter::new(host, V::ACCENT) });
        self.presets.refresh(&self.store);
        self.store.signals.editors.fetch_add(1, Relaxed);
    }

    /// Ends any gesture, and frees the audio thread from metering.
    pub fn close(&mut self) {
        if self.open.take().is_some() {
            self.store.signals.editors.fetch_sub(1, Relaxed);
            V::close(&self.store.own);
        }
    }

    /// Draws it over all of `ui`, whose context has the [`theme`].
    pub fn show(&mut self, ui: &mut Ui) {
        let Some(OpenEditor { view, setter }) = &mut self.open else { return };
        let store = &self.store;
        let areas = Areas::new(ui.max_rect());
        paint_background(ui, &areas, V::ACCENT);
        setter.hint = DEFAULT_HINT;
        setter.sounds = self.meter.update(ui, &store.signals);

        view.show(&mut child_ui(ui, "picture", areas.picture, Layout::default()), store, setter);

        let tab_names = tabs::names(store, view);
        if let Some(kind_index) = take_wanted_file::<V::Params>(setter) {
            self.files.open_picker(kind_index);
            self.selected_tab = tabs::files_index(&tab_names);
        }
        tabs::show_row::<V>(ui, areas.tab_row, &tab_names, &mut self.selected_tab);
        let tab = &tab_names[self.selected_tab];
        tabs::show_cells(ui, areas.cells, tab, store, view, &mut self.files, setter);
        show_output(ui, &areas, store, &mut self.meter, setter);

        header::paint_name(ui, areas.header, V::Params::KEY, V::ACCENT);
        let preset_error = self.presets.show(ui, areas.header, store, setter);
        header::show_bypass(ui, areas.header, &store.bypass, setter);

        let file_outcome = self.files.poll(ui, store, setter);
        if let Some(message) = file_outcome.or(preset_error) {
            self.message = message;
        }
        notices::show(ui, areas.picture, &store.own.faults(), &mut self.message);
        show_footer(ui, areas.footer, setter);
        setter.finish_frame(ui.ctx());
    }
}

/// The index of the kind of file whose picker the view has asked for, if it has.
fn take_wanted_file<P: Parameters>(setter: &mut ParamSetter) -> Option<usize> {
    let wanted = setter.wanted_file.take()?;
    P::FILES.iter().position(|kind| kind.name == wanted)
}

fn paint_background(ui: &Ui, areas: &Areas, accent: Color32) {
    let painter = ui.painter();
    theme::gradient(painter, areas.window, [PANEL.lerp_to_gamma(RAISED, 0.25), PANEL]);
    let tinted = PLOT_BACKGROUND.lerp_to_gamma(accent, 0.055);
    theme::gradient(painter, areas.picture, [PLOT_BACKGROUND, tinted]);
    painter.rect_filled(areas.footer, 0.0, PANEL.lerp_to_gamma(PLOT_BACKGROUND, 0.6));
    painter.vline(areas.output.left(), areas.output.y_range().shrink(MARGIN), (1.0, RAISED));
}

/// The gain and the meter, which are in sight on every tab.
fn show_output<P: Parameters>(
    ui: &mut Ui,
    areas: &Areas,
    store: &ParamStore<P>,
    meter: &mut Meter,
    setter: &mut ParamSetter,
) {
    let gain_area = areas.output.with_min_y(areas.cells.top()).translate(vec2(GAIN_MARGIN, 0.0));
    param_cell::show(&mut child_row(ui, "gain", gain_area), &store.gain, GAIN_WIDTH, false, setter);

    let column_width = GAIN_WIDTH + 2.0 * GAIN_MARGIN;
    let title_centre = pos2(areas.output.left() + 0.5 * column_width, areas.tab_row.center().y);
    let title = store.gain.group();
    ui.painter().text(title_centre, Align2::CENTER_CENTER, title, tabs::font(), DIM);

    let meter_area = areas.output.with_min_x(areas.output.left() + column_width);
    meter.show(ui, meter_area.shrink2(vec2(0.0, MARGIN)), setter);
}

/// Call this last: every other widget may set the hint.
fn show_footer(ui: &mut Ui, footer: Rect, setter: &mut ParamSetter) {
    let (hint_area, sizing_area) = footer.split_left_right_at_x(footer.right() - SIZING_WIDTH);
    sizing::show(ui, sizing_area, setter);
    let hint = Label::new(RichText::new(setter.hint).font(theme::regular(12.0))).truncate();
    child_row(ui, "hint", hint_area.with_min_x(hint_area.left() + TEXT_MARGIN)).add(hint);
}
