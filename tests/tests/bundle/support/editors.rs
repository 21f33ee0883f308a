//! A tour of all the editors. Places are in pixels from the window's top left corner.

use tierce_tests::PLUGINS;
use tierce_tests::host::Api;

use super::host_window::HostWindow;

/// The same in every editor, at the usual size.
pub const GAIN_KNOB: [i16; 2] = [854, 570];

/// A parameter that a drag in the plugin's view moves, if there is one at the place that is tried.
fn dragged_in_view(key: &str) -> Option<&'static str> {
    match key {
        "field" => Some("Source 1 X"),
        "slope" => Some("Cutoff"),
        "chorus" => Some("Rate"),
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
        if let Some(name) = dragged_in_view(key) {
            host.drag(name, [300, 200], [400, 260]);
        }
        host.drag("Gain", GAIN_KNOB, [854, 540]);
        host.close();
    }
}
