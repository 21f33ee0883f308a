//! CLAP's pages for hardware controllers.

use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use tierce_tests::PLUGINS;
use tierce_tests::host::{Plugin, clap};

#[test]
fn the_pages_hold_every_automatable_parameter_once_and_in_order() {
    for key in PLUGINS {
        let mut plugin = Plugin::new(key, "");
        let mut buffer = RemoteControlsPageBuffer::new();
        let automatable = plugin.parameters.iter().filter(|parameter| parameter.automatable);
        let expected = Vec::from_iter(automatable.map(|parameter| parameter.id));
        let handle = plugin.native::<clap::Instance>().plugin.plugin_handle();
        let mut held = Vec::new();
        let pages: PluginRemoteControls = handle.get_extension().unwrap();
        for index in 0..pages.count(&handle) {
            let page = pages.get(&handle, index, &mut buffer).unwrap();
            assert!(!page.page_name.is_empty());
            held.extend(page.param_ids.into_iter().flatten().map(|id| id.get()));
        }
        assert_eq!(held, expected, "{key}");
    }
}
