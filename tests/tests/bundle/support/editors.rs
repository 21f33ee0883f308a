//! A tour of all the editors. Places are in pixels from the window's top left corner.

use tierce_tests::PLUGINS;
use tierce_tests::host::Api;

use super::host_window::HostWindow;

/// The same in every editor, at the usual size.
pub const GAIN_KNOB: [i16; 2] = [854, 570];

/// Where Field's first source starts.
pub const FIRST_SOURCE: [i16; 2] = [490, 127];

/// A parameter that a drag in the plugin's view moves, and where that drag starts.
fn dragged_in_view(key: &str) -> Option<(&'static str, [i16; 2])> {
    match key {
        "field" => Some(("Source 1 X", FIRST_SOURCE)),
        "slope" => Some(("Cutoff", [300, 200])),
        "chorus" => Some(("Rate", [300, 200])),
        _ => None,
    }
}

/// Opens each twice, and drags in its view and on a knob.
pub fn use_every_editor(api: Api) {
    for key in PLUGINS {
        let mut host = HostWindow::new(api, key, "");
        host.open();
        host.close();
        host.open();
        if let Some((name, from)) = dragged_in_view(key) {
            host.drag(name, from, [400, 260]);
        }
        host.drag("Gain", GAIN_KNOB, [854, 540]);
        host.close();
    }
}
