//! What the four editors share: the window, the frame, the theme, the controls and the plots.
//!
//! A plugin implements [`PluginView`]. The frame builds everything else from its parameters, so no
//! parameter can lack a control.

mod deprecated;
mod files;
mod gesture;
mod handle;
mod knob;
mod layout;
mod meter;
mod picker;
mod plot;
mod presets;
mod resizer;
mod task;
pub mod theme;
pub mod widgets;
mod window;
#[cfg(target_os = "linux")]
mod x11;

pub use deprecated::root::*;
pub use gesture::ParamSetter;
pub use layout::{EditorLayout, PluginView};
pub use plot::Plot;
pub use window::{Editor, SMALLEST, editor};
