//! The editors, driven with `egui_kittest` around the real plugins.

mod bell;
mod controls;
mod field;
mod hall;
mod harness;
mod presets;
mod views;
