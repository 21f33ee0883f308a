//! What the editors share: the window, the layout, the theme, the widgets and the plots.
//!
//! A plugin implements [`PluginView`], which draws its picture. [`EditorLayout`] builds everything
//! else from the plugin's parameters, so no parameter can lack a widget. [`Editor`] puts that in a
//! host's window, and [`ParamSetter`] sends the user's gestures to the host.

mod context_menu;
mod deprecated;
mod dropped_files;
mod files;
mod gesture;
mod header;
mod help;
mod history;
mod keyboard;
mod knob;
mod layout;
mod manual;
mod meter;
mod notices;
mod number_field;
mod param_cell;
mod picker;
mod plot;
mod presets;
mod saver;
mod sizing;
mod system;
mod tabs;
mod task;
pub mod theme;
mod value_field;
mod view;
pub mod widgets;
mod window;

pub use deprecated::root::*;
pub use gesture::ParamSetter;
pub use layout::EditorLayout;
pub use number_field::NumberField;
pub use plot::Plot;
pub use saver::FileSaver;
pub use sizing::SMALLEST;
pub use tabs::FILES_TAB;
pub use view::PluginView;
pub use window::{Editor, editor};
