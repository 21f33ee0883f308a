//! The one list of Tierce's plugins, which the bundle, the command line and the tests all read.

use tierce_plugin::{Export, Parameters, Processor};

/// Work that can be done with any of the plugins.
pub trait Job {
    /// What comes of it.
    type Output;

    /// Does it with the plugin `P`.
    fn run<P: Processor>(self) -> Self::Output;
}

macro_rules! plugins {
    ($($plugin:ty),+ $(,)?) => {
        /// The plugins, as hosts find them.
        pub const EXPORTS: &[Export] = &[$(Export::of::<$plugin>()),+];

        /// Their short names, in the same order.
        pub const KEYS: [&str; [$(key_of::<$plugin>()),+].len()] = [$(key_of::<$plugin>()),+];

        /// Does a `job` with the plugin that has the `key`, if there is one.
        pub fn run_on<J: Job>(key: &str, job: J) -> Option<J::Output> {
            $(if key == key_of::<$plugin>() {
                return Some(job.run::<$plugin>());
            })+
            None
        }
    };
}

const fn key_of<P: Processor>() -> &'static str {
    P::Params::KEY
}

// Field is first, because some hosts load only the first plugin of a bundle.
plugins!(
    tierce_field::Field,
    tierce_slope::Slope,
    tierce_bell::Bell,
    tierce_chorus::Chorus,
    tierce_bell::Resonator
);
