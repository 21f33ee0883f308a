//! What several test modules share. It holds no tests, and uses no test module.

pub mod actions;
#[cfg(target_os = "linux")]
pub mod ardour;
pub mod bounds;
pub mod command;
#[cfg(any(target_os = "linux", windows))]
pub mod editors;
#[cfg(target_os = "linux")]
pub mod file_drop;
pub mod hall;
pub mod heads;
#[cfg(target_os = "linux")]
pub mod home;
#[cfg(any(target_os = "linux", windows))]
pub mod host_window;
pub mod plugins;
pub mod process;
pub mod restart;
#[cfg(any(target_os = "linux", windows))]
pub mod screen;
pub mod state;
