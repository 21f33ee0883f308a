//! The main thread's side of a plugin, which each format implements.

use std::any::Any;
use std::sync::Arc;

use super::api::Api;
use super::audio::{AudioThread, ChannelCounts};
use super::log::Log;
use crate::signal::Rng;

/// A parameter as the host sees it. Its values are normalized, or count its steps.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// Its identity.
    pub id: u32,
    /// Its name.
    pub name: String,
    /// Its greatest value.
    pub max: f64,
    /// Whether the host may automate it.
    pub automatable: bool,
    /// Whether it has steps.
    pub is_stepped: bool,
    /// Whether its values are the names in a list.
    pub is_choice: bool,
}

/// The calls that a host makes on its main thread.
pub trait MainThread: Any {
    /// The format.
    fn api(&self) -> Api;
    /// What the plugin has told the host.
    fn log(&self) -> &Arc<Log>;
    /// The parameters that users see.
    fn parameters(&mut self) -> Vec<Parameter>;
    /// Sets a parameter of an inactive plugin.
    fn set(&mut self, id: u32, value: f64);
    /// A parameter's value.
    fn value(&mut self, id: u32) -> f64;
    /// A value as text.
    fn text(&mut self, id: u32, value: f64) -> String;
    /// The value of typed text.
    fn parse(&mut self, id: u32, text: &str) -> Option<f64>;
    /// The inputs and outputs of the bus.
    fn channels(&mut self) -> ChannelCounts;
    /// Asks an inactive plugin for so many inputs and outputs.
    fn request_channels(&mut self, channels: ChannelCounts) -> bool;
    /// Says whether the next activation renders to a file.
    fn set_offline(&mut self, is_offline: bool);
    /// Activates it.
    fn activate(&mut self, sample_rate_hz: f64) -> Option<Box<dyn AudioThread>>;
    /// Deactivates it, once its audio thread's side has been dropped.
    fn deactivate(&mut self);
    /// The latency in frames.
    fn latency(&mut self) -> usize;
    /// The tail in frames; `None` if it is endless.
    fn tail(&mut self) -> Option<usize>;
    /// The state, if the plugin gives it.
    fn save(&mut self) -> Option<Vec<u8>>;
    /// Loads a state, and tells whether it was accepted.
    fn load(&mut self, state: &[u8]) -> bool;
    /// The factory presets in the host's own menu.
    fn preset_names(&mut self) -> Vec<String>;
    /// Chooses one of them.
    fn load_preset(&mut self, name: &str);
    /// Tells it its track's name, and the red, green and blue of its colour.
    fn label_track(&mut self, name: &'static str, colour: [u8; 3]);
    /// One turn of the host's event loop.
    fn idle(&mut self);
    /// Opens the editor in a window of X11 or Windows, and returns the size that it told beforehand.
    /// `scale` is the host's pixels to a point, if it says.
    fn open_editor(&mut self, parent: u32, scale: Option<f64>) -> Option<[u32; 2]>;
    /// Resizes the open editor, as a user does by its frame.
    fn resize_editor(&mut self, size: [u32; 2]);
    /// Closes it.
    fn close_editor(&mut self);
    /// Makes a call that the format allows and that a tidy host would not make.
    fn make_odd_call(&mut self, rng: &mut Rng, parent: u32);
    /// Undoes whatever those calls have told the plugin.
    fn forget_odd_calls(&mut self);
}
