//! Released names that have better ones now. They stay, so that programs written with them compile.
#![allow(missing_docs, reason = "each note names the item that has the documentation")]

use std::sync::Arc;

use egui::{Response, Vec2};
use tierce_plugin::Param;

use crate::ParamSetter;

pub mod root {
    #[deprecated = "use `EditorLayout`"]
    pub type Frame<V> = crate::EditorLayout<V>;
    #[deprecated = "use `ParamSetter`"]
    pub type Hands = crate::ParamSetter;
    #[deprecated = "use `PluginView`"]
    pub use crate::PluginView as Picture;
}

pub mod theme {
    #[deprecated = "use `PLOT_BACKGROUND`"]
    pub use crate::theme::PLOT_BACKGROUND as WELL;
}

pub mod widgets {
    use egui::{Layout, Rect, Response, Ui};

    use crate::ParamSetter;

    #[deprecated = "use `drag_area`"]
    pub fn pad(
        ui: &mut Ui,
        area: Rect,
        name: &str,
        hint: &'static str,
        setter: &mut ParamSetter,
    ) -> Response {
        crate::widgets::drag_area(ui, area, name, hint, setter)
    }

    #[deprecated = "use `child_ui`"]
    pub fn within(ui: &mut Ui, name: &str, area: Rect, layout: Layout) -> Ui {
        crate::widgets::child_ui(ui, name, area, layout)
    }
}

impl ParamSetter {
    #[deprecated = "use `drag_delta`"]
    pub fn travel(response: &Response) -> Option<Vec2> {
        Self::drag_delta(response)
    }

    #[deprecated = "use `wheel_steps`"]
    pub fn notches(response: &Response) -> f32 {
        Self::wheel_steps(response)
    }

    #[deprecated = "use `drag_by`"]
    pub fn pull(&mut self, param: &Arc<Param>, normalized_delta: f32) {
        self.drag_by(param, normalized_delta)
    }

    #[deprecated = "use `set_hint`"]
    pub fn explain(&mut self, response: &Response, hint: &'static str) {
        self.set_hint(response, hint)
    }
}
