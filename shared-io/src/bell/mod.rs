//! What Bell reads: models, recordings, Scala tunings and MIDI files.

pub mod midi;
pub mod model;
pub mod recording;
pub mod scala;
mod stored_text;
#[cfg(test)]
mod tests;
