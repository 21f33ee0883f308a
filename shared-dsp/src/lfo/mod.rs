//! Low-frequency oscillators: their shapes, and how they follow the host's song.

mod shape;
mod song_oscillator;

pub use shape::LfoShape;
pub(crate) use shape::build_tables;
pub(crate) use song_oscillator::SongOscillator;
pub use song_oscillator::SongPosition;
