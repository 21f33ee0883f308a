//! What the tests need to know of each plugin in the suite's list.

use tierce_plugin::Processor;
use tierce_suite::{Job, run_on};
use tierce_tests::PLUGINS;
use tierce_tests::host::Parameter;

/// Whether the plugin is played by notes, and has no audio input.
pub fn is_instrument(key: &str) -> bool {
    struct IsInstrument;

    impl Job for IsInstrument {
        type Output = bool;

        fn run<P: Processor>(self) -> bool {
            P::LAYOUTS[0].main_input_channels.is_none()
        }
    }

    run_on(key, IsInstrument).unwrap()
}

/// The keys of the plugins that have an audio input.
pub fn effects() -> impl Iterator<Item = &'static str> {
    PLUGINS.into_iter().filter(|key| !is_instrument(key))
}

/// Whether a parameter touches only its own instance. Field's `Group` would link it to other tests'.
pub fn is_its_own(parameter: &Parameter) -> bool {
    parameter.name != "Group"
}
