//! The editors, driven with `egui_kittest` around the real plugins.

mod bell;
mod controls;
mod field;
mod hall;
mod harness;
mod keyboard;
mod presets;
mod undo;
mod views;
