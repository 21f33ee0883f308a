//! The built bundles, in hosts and on the command line. One program, so that it links once.

mod air_and_spread;
#[cfg(target_os = "linux")]
mod ardour;
mod audio_thread;
mod automation;
mod bell;
mod ceiling;
mod chorus;
mod chorus_levels;
mod clicks;
mod command_line;
mod compatibility;
#[cfg(target_os = "linux")]
mod crowd;
mod deliveries;
mod denormals;
#[cfg(any(target_os = "linux", windows))]
mod editor_keys;
#[cfg(any(target_os = "linux", windows))]
mod editor_windows;
mod field;
mod flights;
mod groups;
mod halls;
mod headphones;
mod host_menus;
mod layouts;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod live;
mod manual;
mod module_info;
mod notices;
#[cfg(windows)]
mod on_windows;
mod osc;
mod other_build;
mod other_programs;
mod output;
#[cfg(target_os = "linux")]
mod packages;
mod presets;
mod reaper;
mod released_sound;
mod remote_controls;
mod resonator;
mod room;
mod scenes;
mod slope;
mod slope_modulation;
mod soak;
#[cfg(target_os = "linux")]
mod software_painter;
mod song;
mod sound_files;
mod state;
mod support;
mod text_files;
mod tracks;
mod vst3_listing;
#[cfg(target_os = "linux")]
mod walk;
