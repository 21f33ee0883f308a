//! A CLAP and VST3 host, and measurements, for testing the built bundles as a user's DAW meets them.
//!
//! `cargo xtask test` builds the bundles and runs these tests.

pub mod allocations;
mod child;
mod emulator;
pub mod host;
pub mod midi;
mod paths;
pub mod signal;
mod skipping;
mod virtual_screen;
pub mod wav;

pub use child::{is_in_new_home, is_on_screen, is_on_screen_without_opengl, run_test_again};
pub use emulator::{command_for, command_under};
pub use paths::{built, fixture, in_source, package};
pub use skipping::{installed, is_scratch_system, provided, skip};
pub use tierce_suite::KEYS as PLUGINS;
pub use virtual_screen::VirtualScreen;
