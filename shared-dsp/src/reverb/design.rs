//! From the built-in room's settings to the coefficients of its feedback delay network.
//!
//! The network's matrix is orthogonal, so all loss is in the lines. Each loses in proportion to its
//! length, and so every mode decays at the same rate and none outlasts the others.

use std::f64::consts::{LN_10, PI};

use super::diffuser::{self, DiffuserTaps, Tap};
use crate::control::CHUNK_FRAMES;
use crate::geometry::SPEED_OF_SOUND;

/// A power of two, for Hadamard's matrix.
pub const LINES: usize = 16;

/// So many rows of the matrix are the network's outputs.
pub const OUTPUTS: usize = 8;

/// The lines' lengths as fractions of the room's size: primes in thousandths, so in no simple
/// ratio. Lines eight apart have the same sign in every output, so a short one is paired with a
/// long one, and the outputs stay orthogonal.
pub const RELATIVE_LENGTHS: [f64; LINES] = [
    0.431, 0.937, 0.653, 0.523, 0.827, 0.479, 0.587, 0.739, 2.111, 1.051, 1.423, 1.733, 1.163,
    1.913, 1.567, 1.289,
];

/// The signs with which the input enters. Hadamard's matrix spreads these evenly over its rows.
const ENTRY_SIGNS: [f32; LINES] =
    [1.0, 1.0, 1.0, -1.0, 1.0, 1.0, 1.0, -1.0, 1.0, 1.0, 1.0, -1.0, -1.0, -1.0, -1.0, 1.0];

/// The input enters each line at its own time, within this fraction of the size. Otherwise a path
/// through two lines would take as long in either order, and such pairs correlate the outputs.
/// The amount is empirical; a test holds the correlation below 0.1.
pub const MAX_RELATIVE_ENTRY_DELAY: f64 = 0.3;

/// The golden ratio, less 1. The fractional parts of its multiples spread evenly from 0 to 1.
const GOLDEN_FRACTION: f64 = 0.618;

/// The size for which the lines are allocated.
pub const MAX_SIZE_M: f64 = 50.0;

/// In a room that is larger for its decay time, the few echoes would be heard one by one.
/// Empirical: at this size there are 17 reflections in a decay time.
const MAX_SIZE_M_PER_DECAY_S: f64 = 20.0;

/// With damping, the rate of decay at f is the bass's times 1 + excess·f²/(f² + `DAMPING_HZ`²),
/// where excess = `MAX_EXCESS_LOSS`·damping². So at full damping 8 kHz dies five times as fast.
const DAMPING_HZ: f64 = 8000.0;
const MAX_EXCESS_LOSS: f64 = 8.0;

/// The decay time holds exactly here, between the octaves of 500 Hz and 1 kHz in which a room's
/// is customarily stated.
const DECAY_REFERENCE_HZ: f64 = 700.0;

/// Keeps the shelf's pole from being 0/0 when there is no damping.
const MIN_SHELF_NEPERS: f64 = 1e-6;

/// At full damping the input is already dulled above this, as by a first reflection. Empirical.
const MIN_INPUT_CUTOFF_HZ: f64 = 1200.0;

/// The built-in room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FdnSettings {
    /// The mean path between two reflections, up to 50 m. A short decay makes it less.
    pub size_m: f64,
    /// The time in which the middle of the spectrum falls by 60 dB.
    pub decay_s: f64,
    /// From 0 to 1, at which the room is dull and 8 kHz dies five times as fast.
    pub damping: f64,
}

impl Default for FdnSettings {
    fn default() -> Self {
        Self { size_m: 20.0, decay_s: 1.5, damping: 0.3 }
    }
}

/// Each line's loss: y = `treble_gain`·x + `bass_boost`·lowpass(x). The lines of one coefficient
/// lie side by side, so that the kernel is vectorised.
#[derive(Clone, Copy, Default)]
pub struct Shelves {
    pub treble_gain: [f32; LINES],
    /// The gain in the bass, less that in the treble.
    pub bass_boost: [f32; LINES],
    /// g/(1 + g) of the trapezoidal one-pole low-pass, with g = π·corner/rate.
    pub low_pass_gain: [f32; LINES],
}

impl Shelves {
    /// Shelves for lines that should lose so many nepers at [`DECAY_REFERENCE_HZ`].
    fn new(sample_rate_hz: f64, reference_nepers: [f64; LINES], damping: f64) -> Self {
        let excess = MAX_EXCESS_LOSS * damping.powi(2);
        let reference_over_bass = 1.0 + excess / (1.0 + (DAMPING_HZ / DECAY_REFERENCE_HZ).powi(2));
        let mut shelves = Self::default();
        for (line, nepers) in reference_nepers.into_iter().enumerate() {
            let bass_nepers = nepers / reference_over_bass;
            let shelf_nepers = (excess * bass_nepers).max(MIN_SHELF_NEPERS);
            // Below its corner a shelf of depth d loses ½·(1 − e^−2d)·(f/corner)². This corner
            // makes that d·(f/DAMPING_HZ)², and so in proportion to the line's length.
            let power_drop = -(-2.0 * shelf_nepers).exp_m1();
            let corner_hz = DAMPING_HZ * (power_drop / (2.0 * shelf_nepers)).sqrt();
            let g = PI * corner_hz / sample_rate_hz;
            let bass_gain = (-bass_nepers).exp();
            let treble_gain = (-bass_nepers - shelf_nepers).exp();
            shelves.treble_gain[line] = treble_gain as f32;
            shelves.bass_boost[line] = (bass_gain - treble_gain) as f32;
            shelves.low_pass_gain[line] = (g / (1.0 + g)) as f32;
        }
        shelves
    }
}

/// The network's coefficients for one room, in the order of the signal.
#[derive(Clone, Copy, Default)]
pub struct Design {
    /// The pole of the low-pass at the input.
    pub input_pole: f32,
    pub diffuser: DiffuserTaps,
    /// How late the diffused input enters each line, and with what gain.
    pub entries: [Tap; LINES],
    pub line_frames: [usize; LINES],
    pub shelves: Shelves,
    /// The time in which it falls by 60 dB.
    pub decay_frames: f64,
}

impl Design {
    pub fn new(sample_rate_hz: f64, settings: FdnSettings) -> Self {
        let FdnSettings { size_m, decay_s, damping } = settings;
        let size_m = size_m.min(MAX_SIZE_M_PER_DECAY_S * decay_s).min(MAX_SIZE_M);
        let size_frames = size_m / SPEED_OF_SOUND * sample_rate_hz;
        let decay_frames = decay_s * sample_rate_hz;
        // 60 dB is 3·ln 10 nepers.
        let loss_nepers = |frames: f64| 3.0 * LN_10 * frames / decay_frames;
        // Odd lengths share no factor of two, and are never 0.
        let odd_frames = |relative_length: f64| (relative_length * size_frames) as usize | 1;

        // The kernel reads a whole chunk from a line before it writes any, so none may be shorter.
        let line_frames = RELATIVE_LENGTHS.map(|length| odd_frames(length).max(CHUNK_FRAMES));
        let line_nepers = line_frames.map(|frames| loss_nepers(frames as f64));

        let diffuser_tap = |relative_delay: f64| {
            let delay_frames = odd_frames(relative_delay);
            Tap { delay_frames, gain: (-loss_nepers(delay_frames as f64)).exp() as f32 }
        };
        let relative_diffuser_delay: f64 =
            diffuser::RELATIVE_DELAYS.iter().flat_map(|stage| [stage.outer, stage.inner]).sum();
        let diffuser_nepers = loss_nepers(relative_diffuser_delay * size_frames);

        let entry_gain = entry_gain(line_nepers, diffuser_nepers) as f32;
        let entry = |line: usize| {
            let fraction = (GOLDEN_FRACTION * line as f64).fract();
            Tap {
                delay_frames: (MAX_RELATIVE_ENTRY_DELAY * size_frames * fraction) as usize,
                gain: ENTRY_SIGNS[line] * entry_gain,
            }
        };
        Self {
            input_pole: (-2.0 * PI * MIN_INPUT_CUTOFF_HZ / (damping * sample_rate_hz)).exp() as f32,
            diffuser: diffuser::RELATIVE_DELAYS.map(|delays| delays.map(diffuser_tap)),
            entries: std::array::from_fn(entry),
            line_frames,
            shelves: Shelves::new(sample_rate_hz, line_nepers, damping),
            decay_frames,
        }
    }
}

/// The gain into each line with which the outputs together have the input's energy.
///
/// If a trip through the lines keeps k of the energy, each output gets k + k² + … = k/(1 − k) of
/// what enters a line. The gain also makes up for the diffuser's loss.
fn entry_gain(line_nepers: [f64; LINES], diffuser_nepers: f64) -> f64 {
    let k = line_nepers.iter().map(|nepers| (-2.0 * nepers).exp()).sum::<f64>() / LINES as f64;
    diffuser_nepers.exp() * ((1.0 - k) / k / OUTPUTS as f64).sqrt()
}
