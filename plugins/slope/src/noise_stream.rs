//! Which of many sequences of noise an instance plays, beside what `Seed` chooses.
//!
//! Two instances with the same noise would add by 6 dB, and sound like one. So each that a host makes
//! draws a stream, and keeps it in its state. The command, and a state that names none, have stream 0.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// The field of the saved state.
pub const STATE_KEY: &str = "noise_stream";

/// `Seed` takes ten bits of the engine's seed, and the channel 32. These are the rest.
const SEED_BITS: u32 = 10;
const STREAMS: u32 = 1 << 22;

#[derive(Default)]
pub struct NoiseStream(AtomicU32);

impl NoiseStream {
    /// Takes one at random, other than 0.
    pub fn draw(&self) {
        let random = RandomState::new().hash_one(()) as u32;
        self.0.store(1 + random % (STREAMS - 1), Relaxed);
    }

    pub fn to_text(&self) -> String {
        self.0.load(Relaxed).to_string()
    }

    pub fn restore(&self, text: &str) {
        self.0.store(text.parse().unwrap_or(0) % STREAMS, Relaxed);
    }

    /// The engine's seed for the user's `seed`.
    pub fn seed(&self, seed: u64) -> u64 {
        u64::from(self.0.load(Relaxed)) << SEED_BITS | seed
    }
}
