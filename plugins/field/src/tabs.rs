//! The names of the parameters' groups, which are also the editor's tabs.

pub const SCENE: &str = "Scene";
pub const ROOM: &str = "Room";
pub const LISTENER: &str = "Listener";
pub const ARRAY: &str = "Array";
pub const ROUTING: &str = "Routing";

/// This tab has no parameters, and so only the editor knows it.
pub const OSC: &str = "OSC";

/// The tab of one source, counted from 0.
pub fn source(index: usize) -> String {
    format!("Source {}", index + 1)
}
