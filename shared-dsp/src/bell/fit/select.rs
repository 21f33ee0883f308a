//! Which of the sinusoids that were found belong in the model.

use super::prime::Partial;
use super::search::Detection;
use super::sinusoid::DampedSinusoid;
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

// Slots.

/// So many stay free, with which a voice centres the tallest partials in the stereo image.
const CENTRING_SLOTS: usize = 10;

/// The most modes that are kept of those found, which leaves the rest of the slots for filling.
const MAX_FOUND_MODES: usize = 76;

/// So many of them are the tallest peaks. The others are those that mean most to their own part of
/// the spectrum, so that a few low partials cannot take all the slots.
const TALLEST_MODES: usize = 40;

/// That part reaches this ratio to each side: a third of an octave in all.
const NEIGHBOURHOOD_RATIO: f64 = 1.12;

/// Even alone there, a mode that is 55 dB below the strongest hardly matters.
const FAINT_ENERGY_FRACTION: f64 = 3e-6;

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
    /// The others, the tallest peak first.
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

pub fn keep_most_important(tallest_first: &mut Vec<DampedSinusoid>, duration_s: f64) {
    if tallest_first.len() <= MAX_FOUND_MODES {
        return;
    }
    let all = tallest_first.clone();
    let faint_energy = FAINT_ENERGY_FRACTION * all[0].energy(duration_s);
    let share = |sinusoid: &DampedSinusoid| {
        let is_near = |other: &&DampedSinusoid| {
            (other.pole.im / sinusoid.pole.im).ln().abs() < NEIGHBOURHOOD_RATIO.ln()
        };
        let near_energy: f64 = all.iter().filter(is_near).map(|near| near.energy(duration_s)).sum();
        sinusoid.energy(duration_s) / (near_energy + faint_energy)
    };
    tallest_first[TALLEST_MODES..].sort_by(|a, b| share(b).total_cmp(&share(a)));
    tallest_first.truncate(MAX_FOUND_MODES);
}

/// Replaces those of `sinusoids` that carry the sound by their `refitted` selves. The others' new
/// amplitudes would be mostly the knock of the mallet.
pub fn adopt_strongest(
    sinusoids: &mut [DampedSinusoid],
    refitted: &[DampedSinusoid],
    duration_s: f64,
) {
    /// 20 dB below the strongest.
    const MIN_ENERGY_FRACTION: f64 = 0.01;
    let energies = sinusoids.iter().map(|sinusoid| sinusoid.energy(duration_s));
    let least_energy = MIN_ENERGY_FRACTION * energies.fold(0.0, f64::max);
    for (sinusoid, refitted) in sinusoids.iter_mut().zip(refitted) {
        if sinusoid.energy(duration_s) > least_energy {
            *sinusoid = *refitted;
        }
    }
}

/// How many modes may be added to so many.
pub fn free_slots(mode_count: usize) -> usize {
    MAX_MODES - CENTRING_SLOTS - mode_count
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
