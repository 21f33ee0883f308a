//! One blow: how it differs from the others, and what it gives each mode of a recorded bell.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::hammer::{REFERENCE_VELOCITY, StrikeSettings, relative_speed};
use super::loudness::WINDOW_RATE_PER_S;
use super::mode_table::ModeTable;
use super::settings::PlaySettings;
use crate::db_to_gain;
use crate::wdf::{MAX_MODES, PerMode};

/// At full variation, a partial's level moves by up to this. Two blows are then about as far apart
/// as two recorded strikes of one glass.
const LEVEL_VARIATION_DB: f64 = 4.0;

/// And the hardness by up to this, which changes the time of contact by 15 %.
const HARDNESS_VARIATION: f64 = 0.05;

/// A pulse's spectrum turns down at this many cycles in its time of contact. That puts it 8 dB down
/// at 1.05 cycles, as the simulated hammer's is.
const PULSE_CORNER_CYCLES: f64 = 0.69;

/// The most that a hard blow raises a partial, 12 dB. The weakest partials of a fit are partly the
/// recording's noise, and more would bring that out.
const MAX_BRIGHTENING: f64 = 4.0;

/// A low key or a soft hammer lengthens a recorded onset up to this. Beyond it, a note sounds bowed.
const MAX_RISE_S: f64 = 0.01;

#[derive(Clone, Copy)]
pub struct Blow {
    pub hammer: StrikeSettings,
    pub velocity: f64,
    /// All that is random in this blow follows from it.
    pub seed: u64,
    variation: f64,
}

impl Blow {
    /// The blow that comes after so many `earlier_blows` since a reset.
    pub fn new(
        mut hammer: StrikeSettings,
        play: &PlaySettings,
        velocity: f64,
        earlier_blows: u64,
    ) -> Self {
        let seed = hash(u64::from(play.seed) << 32 ^ earlier_blows);
        if play.variation > 0.0 {
            let change = HARDNESS_VARIATION * play.variation * within_one(seed);
            hammer.hardness = (hammer.hardness + change).clamp(0.0, 1.0);
        }
        Self { hammer, velocity, seed, variation: play.variation }
    }

    /// The hammer's speed, relative to that of the reference blow.
    pub fn speed(&self) -> f64 {
        relative_speed(self.velocity)
    }

    /// The time of contact, relative to that of the reference blow.
    pub fn relative_contact(&self) -> f64 {
        self.hammer.contact_s(self.velocity, 1.0) / reference_contact_s(1.0)
    }

    /// How far each mode moves where the hammer lands.
    pub fn mode_shapes(&self, table: &ModeTable) -> PerMode {
        let mut shapes =
            if self.variation > 0.0 { self.level_changes(table) } else { [1.0; MAX_MODES] };
        for (shape, &ratio) in shapes.iter_mut().zip(&table.partial_ratios[..table.mode_count]) {
            *shape *= self.hammer.mode_shape(ratio);
        }
        shapes
    }

    /// A random gain for each partial. Together they keep the bell's loudness.
    fn level_changes(&self, table: &ModeTable) -> PerMode {
        let mut gains = [1.0; MAX_MODES];
        let mut plain_power = f64::MIN_POSITIVE;
        let mut varied_power = f64::MIN_POSITIVE;
        for (mode, gain) in gains.iter_mut().enumerate().take(table.mode_count) {
            let draw = within_one(self.seed ^ table.partial_ratios[mode].to_bits());
            *gain = db_to_gain(LEVEL_VARIATION_DB * self.variation * draw);
            let power =
                table.mobilities[mode].powi(2) / (WINDOW_RATE_PER_S + 2.0 * table.losses[mode]);
            plain_power += power;
            varied_power += power * *gain * *gain;
        }
        let correction = (plain_power / varied_power).sqrt();
        gains.map(|gain| correction * gain)
    }

    /// Each mode's amplitude in a recorded bell, relative to the recording.
    ///
    /// The recording holds the spectrum of its own mallet's pulse, which counts as that of the
    /// reference blow. So a mode at the frequency f gets
    ///
    /// shape · speed · H(f·T)/H(f·T_ref), with H(x) = 1/√(1 + (x/corner)⁴),
    ///
    /// where T is the time of contact. H is the envelope of a pulse's spectrum, without its nulls.
    pub fn recorded_gains(&self, table: &ModeTable) -> PerMode {
        let reference_periods = reference_contact_s(table.hammer_bandwidth_ratio);
        let relative_contact = self.relative_contact();
        let speed = self.speed();
        let mut gains = self.mode_shapes(table);
        for (gain, &ratio) in gains.iter_mut().zip(&table.partial_ratios[..table.mode_count]) {
            let reference = (ratio * reference_periods / PULSE_CORNER_CYCLES).powi(4);
            let tilt = ((1.0 + reference) / (1.0 + reference * relative_contact.powi(4))).sqrt();
            *gain *= speed * tilt.min(MAX_BRIGHTENING);
        }
        gains
    }

    /// The time in which a recorded bell's sound rises, with its prime at `prime_hz`: the recorded
    /// onset, or what this blow's contact lasts longer than the reference blow's.
    pub fn recorded_rise_s(&self, table: &ModeTable, prime_hz: f64) -> Option<f64> {
        let onset_s = table.onset_s? * table.prime_hz / prime_hz;
        let contact_s = reference_contact_s(table.hammer_bandwidth_ratio * prime_hz);
        let added_contact_s = (self.relative_contact() - 1.0) * contact_s;
        Some(onset_s.max(added_contact_s).min(MAX_RISE_S))
    }
}

fn reference_contact_s(bandwidth_hz: f64) -> f64 {
    StrikeSettings::default().contact_s(REFERENCE_VELOCITY, bandwidth_hz)
}

fn hash(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}

/// A number from −1 to 1 that `seed` decides.
fn within_one(seed: u64) -> f64 {
    hash(seed) as i64 as f64 / i64::MAX as f64
}
