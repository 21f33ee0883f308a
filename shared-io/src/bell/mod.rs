//! What Bell reads: models, its library, recordings, tunings and MIDI files.

pub mod library;
pub mod midi;
pub mod model;
pub mod recording;
pub mod scala;
mod stored_text;
#[cfg(test)]
mod tests;
pub mod tuning_message;
