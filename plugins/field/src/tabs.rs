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

/// The tab of how that source moves.
pub fn motion(index: usize) -> String {
    format!("{} Motion", source(index))
}

/// And that of the form of its course.
pub fn path(index: usize) -> String {
    format!("{} Path", motion(index))
}
