//! Reading and editing a plugin's state, which is JSON after a header.

use tierce_tests::fixture;
use tierce_tests::host::{Api, Plugin};
use tierce_tests::signal::RATE_HZ;

/// A plugin's state, without its header.
pub fn state_json(plugin: &mut Plugin) -> serde_json::Value {
    let header_bytes = plugin.main.api().state_header(0).len();
    serde_json::from_slice(&plugin.save()[header_bytes..]).unwrap()
}

/// The bytes of a state with that JSON.
pub fn with_header(api: Api, json: &str) -> Vec<u8> {
    [&api.state_header(json.len() as u64), json.as_bytes()].concat()
}

/// Loads a state, which must be accepted.
pub fn load_json(plugin: &mut Plugin, json: &str) {
    assert!(plugin.load(&with_header(plugin.main.api(), json)));
}

/// One of the texts that a state holds beside the parameters.
pub fn state_text(plugin: &mut Plugin, key: &str) -> String {
    state_json(plugin)["fields"][key].as_str().unwrap().to_owned()
}

/// Replaces one of those texts.
pub fn set_state_text(plugin: &mut Plugin, key: &str, text: &str) {
    let mut state = state_json(plugin);
    state["fields"][key] = text.into();
    load_json(plugin, &state.to_string());
}

/// The JSON of a plugin's state in the fixtures, which holds each of its texts.
pub fn stored_state(key: &str) -> String {
    std::fs::read_to_string(fixture(&format!("{key}.state.json"))).unwrap()
}

/// An active instance that sounds like any other with these `settings`, which Slope's noise would not.
pub fn repeatable(api: Api, key: &str, settings: &str) -> Plugin {
    let mut plugin = api.plugin(key, settings);
    if key == "slope" {
        set_state_text(&mut plugin, "noise_stream", "0");
    }
    plugin.activate(RATE_HZ)
}
