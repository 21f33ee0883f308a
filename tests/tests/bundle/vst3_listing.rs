//! What a VST3 host reads before it plays: the lists of parameters.

use tierce_tests::PLUGINS;
use tierce_tests::host::{Api, vst3};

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
