//! The part of an editor that each plugin supplies.

use egui::{Color32, Rect, Ui};
use tierce_plugin::{Param, ParamStore, Parameters};

use crate::gesture::ParamSetter;

/// A plugin's picture, and what it adds to the tabs. It lives as long as the window is open.
///
/// A tab is identified by the group of its parameters, [`Param::group`]. A plugin that treats a tab
/// specially should declare that group with a constant, and compare with the same constant here.
pub trait PluginView: Default + Send + 'static {
    /// The plugin's parameters.
    type Params: Parameters;
    /// The plugin's colour.
    const ACCENT: Color32;

    /// Parameters that are shown apart from their group: each one's ID, and that of the one that it
    /// follows.
    const MOVED_PARAMS: &'static [(&'static str, &'static str)] = &[];

    /// Draws the picture over all of `ui`, and takes its gestures.
    fn show(&mut self, ui: &mut Ui, store: &ParamStore<Self::Params>, setter: &mut ParamSetter);

    /// The part of the `picture` over whose foot messages lie. It should have no buttons or keys.
    fn message_area(&self, picture: Rect) -> Rect {
        picture
    }

    /// Rearranges the tabs, which start as the groups of parameters and then the files.
    fn arrange(&self, _tabs: &mut Vec<String>) {}

    /// What a tab is called in the row.
    fn label(tab: &str) -> &str {
        tab
    }

    /// The width, in knobs, of the extra cells that [`Self::show_cells`] draws on a tab.
    fn cells(_tab: &str) -> f32 {
        0.0
    }

    /// Draws extra cells after the tab's parameters. `knob_width` is that of a knob's cell, in points.
    fn show_cells(
        &mut self,
        _ui: &mut Ui,
        _tab: &str,
        _knob_width: f32,
        _params: &Self::Params,
        _setter: &mut ParamSetter,
    ) {
    }

    /// Whether the other settings leave a parameter with no effect. Its widget is then drawn faint.
    fn is_idle(_params: &Self::Params, _param: &Param) -> bool {
        false
    }

    /// Called when the window closes, to stop whatever must not go on without it.
    fn close(_params: &Self::Params) {}
}
