//! Which of the sinusoids that were found belong in the model.

use super::prime::Partial;
use super::search::Detection;
use super::sinusoid::{DampedSinusoid, sort_by_frequency};
use crate::wdf::MAX_MODES;

// Steady tones. Stricter limits let hum into the model, and looser ones lose the longest modes of a
// short recording.

/// A tone is steady if it falls, over the recording, by less than this many nepers plus this many
/// standard deviations of the estimate.
const STEADY_DECAY_NEPERS: f64 = 0.02;
const STEADY_DECAY_DEVIATIONS: f64 = 4.0;

/// However noisy the estimate, a tone that falls by this many nepers, 17 dB, is not steady.
const MAX_STEADY_DECAY_NEPERS: f64 = 2.0;

/// Mains hum wanders, and a microphone's automatic gain makes it seem to fall. So a tone is also
/// steady if it is within 0.1 % of one of the first 8 harmonics of the mains, falls by less than
/// 4 dB a second, and is 30 dB below the strongest tone.
const MAINS_HZ: [f64; 2] = [50.0, 60.0];
const MAINS_TOLERANCE: f64 = 1e-3;
const MAX_MAINS_HARMONIC: f64 = 8.0;
const MAX_MAINS_LOSS: f64 = 0.5;
const MAX_MAINS_ENERGY_FRACTION: f64 = 1e-3;

// Slots. A voice centres a partial in the stereo image by giving each of its modes a second slot.

/// Slots are left free to centre this many of the tallest partials, but never more than half of all
/// slots. More would give a truer image, and fewer weak modes.
const CENTRED_PARTIALS: usize = 12;
const MAX_RESERVED_SLOTS: usize = MAX_MODES / 2;

/// A mode whose peak is within 30 dB of the tallest never gives way to that.
const ESSENTIAL_PEAK_FRACTION: f64 = 1e-3;

/// Partials are ranked in the spectrum of this long a time, about as a mode table ranks them.
const RANKING_S: f64 = 2.0;

// Rumble: far below a bell's hum there is only the noise of its tower. Higher limits remove more of
// it, but risk the hum of a bell whose prime was misjudged.

/// Rumble lies below both this ratio to the prime and this frequency.
const MAX_RUMBLE_RATIO: f64 = 0.3;
const MAX_RUMBLE_HZ: f64 = 130.0;

/// And it is at least 20 dB below the strongest partial.
const MAX_RUMBLE_ENERGY_FRACTION: f64 = 0.01;

pub struct Split {
    /// Hum and the like.
    pub steady: Vec<DampedSinusoid>,
    /// As many of the others as a model holds, the tallest peak first.
    pub decaying: Vec<DampedSinusoid>,
}

pub fn split_steady_tones(detections: &[Detection], duration_s: f64) -> Split {
    let energies = detections.iter().map(|detection| detection.sinusoid.energy(duration_s));
    let strongest_energy = energies.fold(0.0, f64::max);
    let mut steady = Vec::new();
    let mut decaying = Vec::new();
    for detection in detections {
        let sinusoid = detection.sinusoid;
        if hardly_decays(detection, duration_s)
            || is_mains_hum(&sinusoid, strongest_energy, duration_s)
        {
            steady.push(sinusoid);
        } else {
            decaying.push(sinusoid);
        }
    }
    decaying.sort_by(|a, b| b.peak_power(duration_s).total_cmp(&a.peak_power(duration_s)));
    decaying.truncate(MAX_MODES);
    Split { steady, decaying }
}

fn hardly_decays(detection: &Detection, duration_s: f64) -> bool {
    let Detection { sinusoid, noise } = detection;
    // The Cramér–Rao bound on how far a steady tone seems to fall: a variance of 6·noise/energy.
    let deviation_nepers = (6.0 * noise / sinusoid.energy(duration_s)).sqrt();
    let limit_nepers = STEADY_DECAY_NEPERS + STEADY_DECAY_DEVIATIONS * deviation_nepers;
    sinusoid.loss() * duration_s < limit_nepers.min(MAX_STEADY_DECAY_NEPERS)
}

fn is_mains_hum(sinusoid: &DampedSinusoid, strongest_energy: f64, duration_s: f64) -> bool {
    let is_harmonic_of = |mains_hz: &f64| {
        let ratio = sinusoid.frequency_hz() / mains_hz;
        let harmonic = ratio.round();
        harmonic <= MAX_MAINS_HARMONIC && (ratio / harmonic - 1.0).abs() < MAINS_TOLERANCE
    };
    MAINS_HZ.iter().any(is_harmonic_of)
        && sinusoid.loss() < MAX_MAINS_LOSS
        && sinusoid.energy(duration_s) < MAX_MAINS_ENERGY_FRACTION * strongest_energy
}

/// How many of `tallest_first` to keep. Centring the strongest partials is worth more than the
/// weakest modes.
pub fn count_to_keep(tallest_first: &[DampedSinusoid], duration_s: f64) -> usize {
    let essential_power = ESSENTIAL_PEAK_FRACTION * tallest_first[0].peak_power(duration_s);
    let essential_count =
        tallest_first.partition_point(|sinusoid| sinusoid.peak_power(duration_s) > essential_power);

    let mut ascending = tallest_first.to_vec();
    sort_by_frequency(&mut ascending);
    let mut partials: Vec<&[DampedSinusoid]> =
        ascending.chunk_by(DampedSinusoid::same_partial).collect();
    let peak_power =
        |modes: &[DampedSinusoid]| modes.iter().map(|mode| mode.peak_power(RANKING_S)).sum::<f64>();
    partials.sort_by(|a, b| peak_power(b).total_cmp(&peak_power(a)));
    let wanted_slots: usize = partials.iter().take(CENTRED_PARTIALS).map(|modes| modes.len()).sum();

    let unreserved_slots = MAX_MODES - wanted_slots.min(MAX_RESERVED_SLOTS);
    essential_count.max(unreserved_slots).min(tallest_first.len())
}

pub fn drop_rumble(
    sinusoids: &mut Vec<DampedSinusoid>,
    partials: &[Partial],
    prime_hz: f64,
    duration_s: f64,
) {
    let strongest_energy = partials.iter().map(|partial| partial.energy).fold(0.0, f64::max);
    let rumble_hz = (MAX_RUMBLE_RATIO * prime_hz).min(MAX_RUMBLE_HZ);
    let rumble_energy = MAX_RUMBLE_ENERGY_FRACTION * strongest_energy;
    sinusoids.retain(|sinusoid| {
        sinusoid.frequency_hz() > rumble_hz || sinusoid.energy(duration_s) > rumble_energy
    });
}
