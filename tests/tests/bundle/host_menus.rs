//! Presets in the host's own menu.

use tierce_plugin::{Parameters, Preset, Processor};
use tierce_suite::{Job, run_on};
use tierce_tests::host::{Api, Plugin, vst3};
use tierce_tests::signal::{RATE_HZ, difference_db, noise, peak};
use tierce_tests::{PLUGINS, test_in_both_formats};

use crate::support::actions::NOTE;
use crate::support::state::repeatable;

struct FactoryPresets;

impl Job for FactoryPresets {
    type Output = &'static [Preset];

    fn run<P: Processor>(self) -> Self::Output {
        P::Params::PRESETS
    }
}

fn the_menu_has_every_factory_preset_and_each_plays_as_its_settings(api: Api) {
    let input = noise(5000, 1);
    for key in PLUGINS {
        let presets = run_on(key, FactoryPresets).unwrap();
        // The first preset must undo this.
        let mut plugin = repeatable(api, key, "Gain=-30");
        assert!(plugin.main.preset_names().iter().eq(presets.iter().map(|preset| preset.name)));
        // Backwards, since after a state VST3 does not take program 0 as a choice.
        for preset in presets.iter().rev() {
            plugin.main.load_preset(preset.name);
            plugin.reset();
            let expected = repeatable(api, key, preset.settings).render(&input, &[NOTE]);
            let difference = difference_db(&expected, &plugin.render(&input, &[NOTE]));
            assert!(difference < -80.0, "{key}, {}: {difference} dB", preset.name);
            assert!(plugin.log().value_changes.take() > 0, "{key}, {}", preset.name);
        }
    }
}

fn pink_noise_can_be_chosen_before_activation(api: Api) {
    let mut plugin = api.plugin("slope", "");
    plugin.main.load_preset("Pink Noise");
    assert_eq!([plugin.shown("Source"), plugin.shown("Order")], ["Noise", "0.5 (3.0 dB/oct)"]);
    assert!(peak(&plugin.activate(RATE_HZ).render(&[0.0; 4800], &[])[0]) > 0.01);
}

#[test]
fn a_host_that_sends_the_program_again_with_a_state_undoes_no_edit() {
    let mut edited = Api::Vst3.playing("slope", "", RATE_HZ);
    edited.main.load_preset("Pink Noise");
    edited.render(&[0.0; 64], &[]);
    let order = edited.typed("Order", "2");
    edited.render(&[0.0; 64], &[(0, order)]);

    for name in ["Tierce tests", "Ardour"] {
        let profile = vst3::HostProfile { name, ..vst3::HostProfile::default() };
        let mut plugin = Plugin::of(vst3::Instance::new(&vst3::BUNDLE, "slope", profile));
        assert!(plugin.load(&edited.save()));
        plugin.main.load_preset("Pink Noise");
        let mut plugin = plugin.activate(RATE_HZ);
        plugin.render(&[0.0; 64], &[]);
        assert_eq!(plugin.shown("Order"), edited.shown("Order"), "{name}");

        // But the user may choose it again.
        plugin.main.load_preset("Pink Noise");
        plugin.render(&[0.0; 64], &[]);
        assert_eq!(plugin.shown("Order"), "0.5 (3.0 dB/oct)", "{name}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_clap_host_finds_the_users_presets_and_hears_why_one_cannot_be_loaded() {
    use tierce_tests::host::clap;

    use crate::support::command::program;
    use crate::support::process::succeed;

    if !tierce_tests::is_in_new_home() {
        return;
    }
    let mut command = tierce_tests::command_for(program());
    succeed(command.args(["presets", "chorus", "--save", "Été", "--set", "Delay=7"]));
    let mut found = clap::find_presets(&clap::BUNDLE);
    found.retain(|preset| preset.path.is_some());
    let [preset] = &found[..] else { panic!("{found:?}") };
    assert_eq!(preset.name.as_str(), "Été");
    assert_eq!(&*preset.plugin_id, c"org.tierce.chorus");

    let mut chorus = Plugin::new("chorus", "");
    assert!(chorus.native::<clap::Instance>().load_found(preset));
    assert_eq!(chorus.shown("Delay"), "7 ms");

    let mut slope = Plugin::new("slope", "Order=2");
    let state = slope.save();
    let instance = slope.native::<clap::Instance>();
    assert!(!instance.load_found(preset));
    assert!(instance.preset_error().contains("preset for chorus"));
    assert!(slope.save() == state);
}

test_in_both_formats!(
    the_menu_has_every_factory_preset_and_each_plays_as_its_settings,
    pink_noise_can_be_chosen_before_activation,
);
