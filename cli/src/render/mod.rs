//! `tierce render`.
//!
//! ```text
//! a file, or a scene's tracks ─┐
//! notes ───────────────────────┼─► Player ─┬─► Recorder: sum, drop the latency, ─► WAV file
//! envelopes ───────────────────┘           │             fade a tail that is cut
//!            a scene's other players ──────┘
//! ```
//!
//! Each player runs one instance of the plugin on a thread of its own. `single` sets up one
//! player, and `scene` several.

mod arguments;
mod automation;
mod player;
mod recorder;
mod scene;
mod single;

use anyhow::Result;

pub use arguments::Arguments;

pub fn run(arguments: &Arguments) -> Result<()> {
    match &arguments.scene {
        Some(path) => scene::render(arguments, path),
        None => single::render(arguments),
    }
}
