//! The arrangement of an editor.
//!
//! ```text
//! ┌───────────────────────────────────────────────────┐
//! │ header: name, undo, presets, A/B, bypass          │
//! ├───────────────────────────────────────────────────┤
//! │ picture: the plugin's view, with notices over it  │
//! ├───────────────────────────────────┬───────────────┤
//! │ tab row                           │ output:       │
//! │ cells                             │ gain, meter   │
//! ├───────────────────────────────────┴───────────────┤
//! │ footer: hint, help, zoom, resize grip             │
//! └───────────────────────────────────────────────────┘
//! ```
//!
//! Throughout this crate, lengths are in points, and are chosen by eye.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Align2, Color32, Label, Layout, Rect, RichText, Ui, pos2, vec2};
use nice_plug::context::gui::GuiContext;
use tierce_plugin::{ParamStore, Parameters};

use crate::files::FileLoader;
use crate::gesture::ParamSetter;
use crate::history::{Direction, History};
use crate::keyboard::{Focus, Shortcut};
use crate::meter::Meter;
use crate::picker::LastFolders;
use crate::presets::{Comparison, PresetBar};
use crate::theme::{self, DIM, PANEL, PLOT_BACKGROUND, RAISED};
use crate::value_field::Typing;
use crate::view::PluginView;
use crate::widgets::{CELL_HEIGHT, MARGIN, TEXT_MARGIN, child_row, child_ui};
use crate::{dropped_files, header, help, notices, param_cell, sizing, tabs};

const DEFAULT_HINT: &str = "Drag or scroll a knob, with Shift for fine steps. Double-click resets it. Click a value to type. Right-click for more.";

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

/// The header's row of undo, presets and A/B. It lies right of the middle, to clear the longest name.
const TOOLS_WIDTH: f32 = 548.0;
const TOOLS_OFFSET: f32 = 22.0;
/// The room between the row's parts.
const TOOLS_GAP: f32 = 6.0;

/// The right end of the footer, with Help, the zoom and the resize grip.
const FOOTER_TOOLS_WIDTH: f32 = 112.0;

/// The rectangles of the diagram above.
struct Areas {
    header: Rect,
    picture: Rect,
    /// The tab row, the cells and the output.
    strip: Rect,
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
        let inside = strip.shrink2(vec2(MARGIN, 0.0));
        let (tabs, output) = inside.split_left_right_at_x(window.right() - OUTPUT_WIDTH);
        let (tab_row, cells) = tabs.split_top_bottom_at_y(tabs.top() + TAB_ROW_HEIGHT);
        Self { header, picture, strip, tab_row, cells, output, footer }
    }

    fn tools(&self) -> Rect {
        let centre = self.header.center() + vec2(TOOLS_OFFSET, 0.0);
        Rect::from_center_size(centre, vec2(TOOLS_WIDTH, HEADER_HEIGHT))
    }
}

/// What exists only while the window is open.
struct OpenEditor<V> {
    view: V,
    setter: ParamSetter,
    focus: Focus,
}

/// A plugin's editor, apart from the window that it is in.
pub struct EditorLayout<V: PluginView> {
    store: Arc<ParamStore<V::Params>>,
    open: Option<OpenEditor<V>>,
    presets: PresetBar,
    comparison: Comparison,
    history: History,
    files: FileLoader,
    meter: Meter,
    selected_tab: usize,
    /// What the user was last told, such as why a file was not loaded.
    message: String,
}

impl<V: PluginView> EditorLayout<V> {
    /// A closed editor, which keeps the user's presets in `preset_folder`.
    pub fn new(store: Arc<ParamStore<V::Params>>, preset_folder: PathBuf) -> Self {
        Self {
            store,
            open: None,
            presets: PresetBar::new(preset_folder),
            comparison: Comparison::default(),
            history: History::default(),
            files: FileLoader::default(),
            meter: Meter::default(),
            selected_tab: 0,
            message: String::new(),
        }
    }

    /// Starts the meters, and sends gestures to `host`.
    pub fn open(&mut self, host: GuiContext) {
        self.close();
        let setter = ParamSetter::new(host, self.store.host_menu().clone(), V::ACCENT);
        self.open = Some(OpenEditor { view: V::default(), setter, focus: Focus::default() });
        self.presets.refresh(&self.store);
        self.store.signals.editors.fetch_add(1, Relaxed);
    }

    /// Ends any gesture, and frees the audio thread from metering.
    pub fn close(&mut self) {
        if let Some(mut open) = self.open.take() {
            if !self.files.is_loading() {
                self.history.end_step(&self.store, &self.comparison, &mut open.setter);
            }
            self.presets.close_dialogs();
            self.files.close_picker();
            self.store.signals.editors.fetch_sub(1, Relaxed);
            V::close(&self.store.own);
        }
    }

    /// Draws it over all of `ui`, whose context has the [`theme`].
    pub fn show(&mut self, ui: &mut Ui) {
        let Some(OpenEditor { view, setter, focus }) = &mut self.open else { return };
        let store = &self.store;
        let areas = Areas::new(ui.max_rect());
        paint_background(ui, &areas, V::ACCENT);
        setter.hint = DEFAULT_HINT;
        setter.sounds = self.meter.update(ui, &store.signals);
        // A text field has an undo of its own.
        let is_typing = ui.ctx().text_edit_focused();
        focus.begin_frame(ui.ctx());
        self.history.begin_step(store, &self.comparison);
        LastFolders::install(ui.ctx(), &self.presets.folder);

        // Tab goes through the controls in the order in which they are drawn.
        header::paint_name(ui, areas.header, V::Params::KEY, V::ACCENT);
        let tools = &mut child_row(ui, "tools", areas.tools());
        let clicked_direction = header::show_undo_buttons(tools, &self.history, setter);
        tools.add_space(TOOLS_GAP);
        self.presets.show(tools, store, setter);
        tools.add_space(TOOLS_GAP);
        self.comparison.show(tools, store, setter);
        header::show_bypass(ui, areas.header, &store.bypass, setter);

        view.show(&mut child_ui(ui, "picture", areas.picture, Layout::default()), store, setter);

        let tab_names = tabs::names(store, view);
        let wanted_kind = take_wanted_file::<V::Params>(setter);
        if let Some(kind_index) = wanted_kind {
            self.files.open_picker::<V::Params>(kind_index);
        }
        let has_dropped_file =
            dropped_files::take(ui, areas.picture, store, &mut self.files, setter);
        if wanted_kind.is_some() || has_dropped_file {
            self.selected_tab = tabs::files_index(&tab_names);
        }
        tabs::show_row::<V>(ui, areas.tab_row, &tab_names, &mut self.selected_tab);
        let tab = &tab_names[self.selected_tab];
        tabs::show_cells(ui, areas.cells, tab, store, view, &mut self.files, setter);
        show_output(ui, &areas, store, &mut self.meter, setter);

        self.files.poll(ui, store, setter);
        notices::show(ui, view.message_area(areas.picture), &store.own.faults(), &mut self.message);
        Typing::show(ui, setter);
        show_footer(ui, areas.footer, V::Params::KEY, setter);
        Focus::paint_ring(ui.ctx(), V::ACCENT);

        let mut directions = Vec::from_iter(clicked_direction);
        for shortcut in Shortcut::pressed(ui.ctx()) {
            match shortcut {
                Shortcut::History(_) if is_typing && !self.presets.is_browsing() => {}
                Shortcut::History(direction) => directions.push(direction),
                _ => sizing::follow_shortcut(ui.ctx(), shortcut, setter),
            }
        }
        self.finish_frame(ui, &directions);
    }

    /// Ends the step of the history if the user has let go, then undoes or redoes as `directions`
    /// say, and takes any message.
    fn finish_frame(&mut self, ui: &Ui, directions: &[Direction]) {
        let Some(OpenEditor { setter, .. }) = &mut self.open else { return };
        let is_finished = setter.finish_frame(ui.ctx());
        let is_held = self.files.is_loading() || ui.input(|input| input.pointer.any_down());
        let mut has_changed = false;
        if !is_held && (is_finished || !directions.is_empty()) {
            has_changed = self.history.end_step(&self.store, &self.comparison, setter);
            for &direction in directions {
                self.history.go(direction, &self.store, &mut self.comparison, setter);
                self.presets.refresh(&self.store);
                has_changed = true;
            }
        }
        let message = setter.message.take().or_else(|| notices::take_posted(ui.ctx()));
        if has_changed || message.is_some() {
            self.message = message.unwrap_or_default();
            ui.ctx().request_repaint();
        }
    }
}

/// The index of the kind of file whose picker the view has asked for, if it has.
fn take_wanted_file<P: Parameters>(setter: &mut ParamSetter) -> Option<usize> {
    let wanted = setter.wanted_file.take()?;
    P::FILES.iter().position(|kind| kind.name == wanted)
}

fn paint_background(ui: &Ui, areas: &Areas, accent: Color32) {
    let painter = ui.painter();
    // No two of these overlap: without a graphics card, each pixel that is filled counts.
    painter.rect_filled(areas.header, 0.0, PANEL.lerp_to_gamma(RAISED, 0.25));
    painter.rect_filled(areas.strip, 0.0, PANEL);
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
fn show_footer(ui: &mut Ui, footer: Rect, plugin_key: &str, setter: &mut ParamSetter) {
    let (hint_area, tools) = footer.split_left_right_at_x(footer.right() - FOOTER_TOOLS_WIDTH);
    let (menus_area, grip_area) = tools.split_left_right_at_x(footer.right() - footer.height());
    let menus = &mut child_ui(ui, "menus", menus_area, Layout::right_to_left(Align::Center));
    menus.spacing_mut().item_spacing.x = MARGIN;
    sizing::show_zoom_menu(menus, setter);
    help::show(menus, plugin_key, setter);
    sizing::show_grip(ui, grip_area, setter);

    let hint = setter.own_hint.take().unwrap_or_else(|| setter.hint.to_owned());
    let hint = Label::new(RichText::new(hint).font(theme::regular(12.0))).truncate();
    child_row(ui, "hint", hint_area.with_min_x(hint_area.left() + TEXT_MARGIN)).add(hint);
}
