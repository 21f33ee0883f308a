//! What a VST3 host reads before it plays: the bundle's index, and the lists of parameters.

use serde_json::Value;
use tierce_tests::host::{Api, vst3};
use tierce_tests::{PLUGINS, built, fixture};

#[test]
fn both_formats_list_the_same_parameters_in_the_same_order() {
    for key in PLUGINS {
        let [clap, mut vst3] = Api::ALL.map(|api| api.plugin(key, ""));
        assert_eq!(clap.parameters, vst3.parameters, "{key}");
        // Some hosts save a parameter's place, so those that only VST3 has must come after Bypass.
        let all = vst3.native::<vst3::Instance>().all_parameters();
        for (in_clap, in_vst3) in clap.parameters.iter().zip(all) {
            assert_eq!(in_clap.id, in_vst3.id, "{key}");
            if in_clap.name == "Bypass" {
                break;
            }
        }
        assert!(clap.parameters.iter().any(|parameter| parameter.is_choice), "{key}");
    }
}

#[test]
fn the_module_info_names_each_released_class() {
    let path = built("bundled/Tierce.vst3/Contents/Resources/moduleinfo.json");
    let info: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let classes = info["Classes"].as_array().unwrap();
    let listing = std::fs::read_to_string(fixture("listing.txt")).unwrap();
    let released = Vec::from_iter(listing.lines().filter_map(|line| line.split_once(", VST3 ")));
    assert_eq!([classes.len(), released.len()], [PLUGINS.len(); 2]);
    for (class, (heading, id)) in classes.iter().zip(released) {
        assert!(heading.starts_with(class["Name"].as_str().unwrap()));
        assert_eq!(class["CID"], String::from_iter(id.bytes().map(|byte| format!("{byte:02X}"))));
        assert_eq!(class["Category"], "Audio Module Class");
    }
}
