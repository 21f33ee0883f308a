//! All that Tierce does to be a CLAP plugin.
//!
//! clack turns the host's calls into Rust's, refuses those that come in the wrong state, and stops
//! any panic.

mod context_menu;
mod entry;
mod events;
mod gui;
mod params;
mod plugin;
mod ports;
mod presets;
mod process;
mod thinning;
mod threads;
mod values;

pub use entry::{Class, Library, entry};
