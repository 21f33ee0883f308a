//! The tabs under the picture, and the cells of the selected one.

use std::sync::Arc;

use egui::{Button, FontId, Rect, RichText, Role, Ui, WidgetInfo, vec2};
use tierce_plugin::{Param, ParamStore, Parameters};

use crate::files::FileLoader;
use crate::gesture::ParamSetter;
use crate::param_cell;
use crate::theme::{self, DIM, LINE, RAISED, TEXT};
use crate::view::PluginView;
use crate::widgets::{MARGIN, child_row};

/// The tab with a cell for each kind of file.
pub const FILES_TAB: &str = "Files";

const TAB_HEIGHT: f32 = 30.0;
const TAB_SPACING: f32 = 22.0;

/// The cells share the row's width, but a knob's grows no wider than this.
const MAX_KNOB_WIDTH: f32 = 112.0;
/// The room between the last cell and the output section.
const CELLS_RIGHT_MARGIN: f32 = 10.0;
const FILE_WIDTH_IN_KNOBS: f32 = 1.6;

/// The type of a tab's name.
pub fn font() -> FontId {
    theme::strong(13.0)
}

/// The tabs, in the order in which they are shown.
pub fn names<V: PluginView>(store: &ParamStore<V::Params>, view: &V) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for param in params_on_tabs(store) {
        if !names.iter().any(|name| name == param.group()) {
            names.push(param.group().to_owned());
        }
    }
    if !V::Params::FILES.is_empty() {
        names.push(FILES_TAB.to_owned());
    }
    view.arrange(&mut names);
    names
}

/// The index of the files' tab, or of the first one if the view has removed it.
pub fn files_index(names: &[String]) -> usize {
    names.iter().position(|name| name == FILES_TAB).unwrap_or(0)
}

/// Every parameter but the gain and the bypass, which are always in sight.
fn params_on_tabs<P: Parameters>(store: &ParamStore<P>) -> impl Iterator<Item = &Arc<Param>> {
    let is_on_a_tab = |param: &&Arc<Param>| {
        !Arc::ptr_eq(param, &store.gain) && !Arc::ptr_eq(param, &store.bypass)
    };
    store.all_params().iter().filter(is_on_a_tab)
}

/// Those of its group, but for [`PluginView::MOVED_PARAMS`].
fn params_of_tab<'a, V: PluginView>(
    store: &'a ParamStore<V::Params>,
    tab: &str,
) -> Vec<&'a Arc<Param>> {
    let leader_of = |param: &Param| {
        V::MOVED_PARAMS.iter().find(|(moved, _)| *moved == param.id()).map(|(_, leader)| *leader)
    };
    let mut params = Vec::new();
    for param in params_on_tabs(store).filter(|param| param.group() == tab) {
        if leader_of(param).is_none() {
            params.push(param);
            params
                .extend(params_on_tabs(store).filter(|other| leader_of(other) == Some(param.id())));
        }
    }
    params
}

/// Draws the tabs' names, and lets a click select one.
pub fn show_row<V: PluginView>(ui: &mut Ui, area: Rect, names: &[String], selected: &mut usize) {
    let ui = &mut child_row(ui, "tabs", area);
    let row = ui.max_rect();
    let baseline_y = row.bottom() - 5.0;
    ui.painter().hline(row.left()..=row.right() - MARGIN, baseline_y, (1.0, RAISED));
    ui.spacing_mut().item_spacing.x = TAB_SPACING;
    ui.add_space(4.0);
    for (index, name) in names.iter().enumerate() {
        let colour = if index == *selected { TEXT } else { DIM };
        let text = RichText::new(V::label(name)).font(font()).color(colour);
        let tab = ui.add(Button::new(text).frame(false).min_size(vec2(0.0, TAB_HEIGHT)));
        tab.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, index == *selected, V::label(name))
        });
        if tab.clicked() {
            *selected = index;
        }
        if index == *selected || tab.hovered() {
            let underline = if index == *selected { V::ACCENT } else { LINE };
            ui.painter().hline(tab.rect.x_range(), tab.rect.bottom(), (2.0, underline));
        }
    }
}

/// Draws a tab's cells in a centred row: its parameters, the view's extra cells, and any files.
pub fn show_cells<V: PluginView>(
    ui: &mut Ui,
    area: Rect,
    tab: &str,
    store: &ParamStore<V::Params>,
    view: &mut V,
    files: &mut FileLoader,
    setter: &mut ParamSetter,
) {
    let params = params_of_tab::<V>(store, tab);
    let file_cells = if tab == FILES_TAB { V::Params::FILES.len() } else { 0 };
    let params_in_knobs: f32 = params.iter().map(|param| param_cell::width_in_knobs(param)).sum();
    let row_in_knobs = params_in_knobs + V::cells(tab) + FILE_WIDTH_IN_KNOBS * file_cells as f32;
    let knob_width = ((area.width() - CELLS_RIGHT_MARGIN) / row_in_knobs).min(MAX_KNOB_WIDTH);
    let row_left = area.center().x - 0.5 * CELLS_RIGHT_MARGIN - 0.5 * knob_width * row_in_knobs;

    let ui = &mut child_row(ui, tab, area.with_min_x(row_left));
    ui.spacing_mut().item_spacing.x = 0.0;
    for param in params {
        let width = knob_width * param_cell::width_in_knobs(param);
        param_cell::show(ui, param, width, V::is_idle(&store.own, param), setter);
    }
    view.show_cells(ui, tab, knob_width, &store.own, setter);
    if file_cells > 0 {
        files.show_cells(ui, knob_width * FILE_WIDTH_IN_KNOBS, store, setter);
    }
}
