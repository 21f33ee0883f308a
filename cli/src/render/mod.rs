//! `tierce render`, and the players that `tierce play` uses too.
//!
//! ```text
//! a file, or a scene's tracks ─┐
//! notes ───────────────────────┼─► Player ─┬─► Recorder: sum, drop the latency, ─► sound file
//! envelopes ───────────────────┘           │             fade a tail that is cut
//!            a scene's other players ──────┘
//! ```
//!
//! Each player runs one instance of the plugin. `single` prepares one player, and `scene` several.

mod arguments;
mod automation;
mod ending;
mod ensemble;
mod file_input;
mod player;
mod recorder;
mod scene;
mod single;

use anyhow::Result;

pub use arguments::{Arguments, Piece};
pub use ending::{Ending, SoundEnd};
pub use ensemble::{Destination, Ensemble, Keyboard, Live};
pub use player::{BLOCK_FRAMES, Input, Player};

pub fn run(arguments: &Arguments) -> Result<()> {
    recorder::record(
        arguments,
        prepare(&arguments.piece, Destination::File(&arguments.file.output))?,
    )
}

/// Reads and checks all that a `piece` needs, and starts its plugins.
pub fn prepare(piece: &Piece, destination: Destination) -> Result<Ensemble> {
    match &piece.scene {
        Some(path) => scene::prepare(piece, path, destination),
        None => single::prepare(piece, destination),
    }
}
