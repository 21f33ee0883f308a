//! A host for both formats, with a main thread and an audio thread that may be two.
//!
//! ```text
//! test ─► Plugin ─┬─► MainThread  ─► clap::Instance or vst3::Instance ─┐
//!           ▲     └─► AudioThread ─► that format's processor ──────────┴─► the bundle
//!           └──────── Log ◄───────── that format's callbacks ◄──────────────────┘
//! ```

mod api;
mod audio;
pub mod clap;
mod log;
mod main_thread;
mod plugin;
pub mod vst3;

pub use api::Api;
pub use audio::{
    Action, Audio, AudioThread, Block, Bus, ChannelCounts, MAX_BLOCK_FRAMES, Transport,
};
pub use log::HOST_MENU_ACTION;
pub use log::{Counter, Log};
pub use main_thread::{MainThread, Parameter};
pub use plugin::Plugin;
