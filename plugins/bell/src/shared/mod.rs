//! What Bell and Resonator have in common: the bell itself, its files and its tuning.

pub mod bridge;
pub mod custom;
pub mod files;
pub mod held_keys;
pub mod instruments;
pub mod midi_numbers;
mod mts_esp;
pub mod params;
mod parsed_document;
pub mod tuning;
