//! Whether what was fitted is a bell. Enough modes can follow any sound some of the way.
//!
//! A sound passes in one of three ways: the fit is exact; or it is close, and the sound is neither
//! noise nor a voice; or a few long tones stand out of the noise. Looser limits accept bells in
//! worse recordings, and with them more speech, horns and noise.

use super::prime::Partial;
use super::residual::sum_of_squares;
use super::sinusoid::{DampedSinusoid, joint_energy};

/// An exact fit leaves less than this fraction of the energy, −30 dB. A room or a fade seldom
/// allows that.
const EXACT_UNEXPLAINED: f64 = 1e-3;

/// The strike's first moments, less what an error in its onset could spoil.
const STRIKE_S: [f64; 2] = [0.0005, 0.01];

/// A syllable swells, and only large modes that cancel can follow that. So a sound swells if its
/// modes' separate energies add up to this many times its own.
const SWELLING_ENERGY_RATIO: f64 = 1.3;

/// The *early* sound is the first third, in which a bell is furthest above the noise.
const EARLY_DIVISOR: usize = 3;

/// A close fit of a damped body, such as a cowbell, leaves little unexplained.
const DAMPED_MIN_Q: f64 = 60.0;
const DAMPED_MAX_UNEXPLAINED: f64 = 0.03;

/// That of a body that rings for longer may leave more, since a high Q is evidence too.
const RINGING_MIN_Q: f64 = 200.0;
const RINGING_MAX_UNEXPLAINED: f64 = 0.3;
const RINGING_MAX_EARLY_UNEXPLAINED: f64 = 0.2;

/// That of any body may leave as much, if it was plainly struck: all but this fraction of the energy
/// comes early. Below this Q there is no tone at all.
const STRUCK_MAX_LATE_FRACTION: f64 = 0.03;
const STRUCK_MIN_Q: f64 = 20.0;

/// Tones above this Q are too pure for a voice or a band of noise, and are not tested for those.
const PURE_MIN_Q: f64 = 1000.0;

/// A band of noise is shared evenly among many modes. In a bell, this many of the strongest have
/// this fraction of the energy of all.
const STRONG_MODE_COUNT: usize = 16;
const MIN_STRONG_FRACTION: f64 = 0.7;

/// Through traffic or wind, this many pure partials still make a bell, if the strong modes have
/// this fraction of the early energy and the fit leaves less than that fraction of it.
const NOISY_MIN_PARTIALS: usize = 3;
const NOISY_MIN_EARLY_STRONG_FRACTION: f64 = 0.2;
const NOISY_MAX_EARLY_UNEXPLAINED: f64 = 0.8;

// The test for a harmonic series. A looser one refuses more voices, but also a bell whose partials
// happen to line up.

/// A short tone's modes lie around its pitch, and the strongest need not be on it. So pitches are
/// tried in this many steps of 0.3 % to each side.
const PITCH_STEPS: i32 = 8;
const PITCH_STEP_RATIO: f64 = 0.003;

/// The strongest partial may be any harmonic up to this one, of a fundamental above that of the
/// lowest voices. On a lower one, nearly any frequency would be near a harmonic.
const MAX_STRONGEST_HARMONIC: i32 = 12;
const MIN_FUNDAMENTAL_HZ: f64 = 60.0;

/// A partial is a harmonic within this fraction of the fundamental.
const HARMONIC_TOLERANCE: f64 = 0.05;

/// A series has this fraction of all the energy.
const MIN_HARMONIC_FRACTION: f64 = 0.95;

/// And it has this many pairs of consecutive harmonics, each with this fraction of the energy. A
/// tubular bell's 2 : 3 : 4 makes only two.
const MIN_CONSECUTIVE_PAIRS: usize = 3;
const MIN_AUDIBLE_FRACTION: f64 = 1e-3;

/// Whether `sinusoids`, which make `partials` and leave `residual` of `signal`, are those of a
/// struck body.
pub fn is_bell(
    signal: &[f64],
    residual: &[f64],
    sinusoids: &[DampedSinusoid],
    partials: &[Partial],
    sample_rate_hz: f64,
) -> bool {
    let duration_s = signal.len() as f64 / sample_rate_hz;
    let early_frames = signal.len() / EARLY_DIVISOR;
    let early_squares = sum_of_squares(&signal[..early_frames]);
    let early_unexplained = sum_of_squares(&residual[..early_frames]) / early_squares;
    let unexplained = sum_of_squares(residual) / sum_of_squares(signal);
    let modes_energy = separate_energy(sinusoids, duration_s);
    let typical_q = typical_q(sinusoids, duration_s);
    let strong_modes = strongest(sinusoids, duration_s);
    let is_pure = typical_q > PURE_MIN_Q;

    let swells = modes_energy * sample_rate_hz > SWELLING_ENERGY_RATIO * sum_of_squares(signal);
    if is_exact(signal, residual) && !swells {
        return true;
    }

    let is_damped_body = typical_q > DAMPED_MIN_Q && unexplained < DAMPED_MAX_UNEXPLAINED;
    let is_ringing_body = typical_q > RINGING_MIN_Q
        && unexplained < RINGING_MAX_UNEXPLAINED
        && early_unexplained < RINGING_MAX_EARLY_UNEXPLAINED;
    let late_fraction = 1.0 - early_squares / sum_of_squares(signal);
    let is_struck_body = typical_q > STRUCK_MIN_Q
        && unexplained < RINGING_MAX_UNEXPLAINED
        && late_fraction < STRUCK_MAX_LATE_FRACTION;
    let is_diffuse =
        separate_energy(&strong_modes, duration_s) < MIN_STRONG_FRACTION * modes_energy;
    // A steel pan is tuned to a harmonic series, but no voice both rings and dies away so.
    let may_be_voice = !(is_struck_body && is_ringing_body) && is_harmonic(partials);
    let is_noise_or_voice = !is_pure && (is_diffuse || may_be_voice);
    if (is_damped_body || is_ringing_body || is_struck_body) && !is_noise_or_voice {
        return true;
    }

    let early_strong_energy = joint_energy(&strong_modes, duration_s / EARLY_DIVISOR as f64);
    is_pure
        && partials.len() >= NOISY_MIN_PARTIALS
        && early_unexplained < NOISY_MAX_EARLY_UNEXPLAINED
        && early_strong_energy * sample_rate_hz > NOISY_MIN_EARLY_STRONG_FRACTION * early_squares
}

/// Whether a fit that leaves `residual` of `signal` counts as exact.
fn is_exact(signal: &[f64], residual: &[f64]) -> bool {
    sum_of_squares(residual) < EXACT_UNEXPLAINED * sum_of_squares(signal)
}

/// Whether the fit is exact even in the strike's first moments, as only that of a synthetic sound
/// is. Both signals start at the onset.
pub fn is_exact_from_the_strike(signal: &[f64], residual: &[f64], sample_rate_hz: f64) -> bool {
    let [start, end] = STRIKE_S.map(|time_s| signal.len().min((time_s * sample_rate_hz) as usize));
    is_exact(&signal[start..end], &residual[start..end])
}

/// The sum of the energies that `sinusoids` would have alone.
fn separate_energy(sinusoids: &[DampedSinusoid], duration_s: f64) -> f64 {
    sinusoids.iter().map(|sinusoid| sinusoid.energy(duration_s)).sum()
}

/// The geometric mean of the Qs, weighted by energy.
fn typical_q(sinusoids: &[DampedSinusoid], duration_s: f64) -> f64 {
    let weighted_log_q: f64 =
        sinusoids.iter().map(|sinusoid| sinusoid.energy(duration_s) * sinusoid.q().ln()).sum();
    (weighted_log_q / separate_energy(sinusoids, duration_s)).exp()
}

fn strongest(sinusoids: &[DampedSinusoid], duration_s: f64) -> Vec<DampedSinusoid> {
    let mut strongest = sinusoids.to_vec();
    strongest.sort_by(|a, b| b.energy(duration_s).total_cmp(&a.energy(duration_s)));
    strongest.truncate(STRONG_MODE_COUNT);
    strongest
}

/// Whether nearly all the energy is in one harmonic series, as in a voice or a horn.
fn is_harmonic(partials: &[Partial]) -> bool {
    let Some(strongest) = partials.iter().max_by(|a, b| a.energy.total_cmp(&b.energy)) else {
        return false;
    };
    for step in -PITCH_STEPS..=PITCH_STEPS {
        let pitch_hz = strongest.frequency_hz * (1.0 + PITCH_STEP_RATIO * f64::from(step));
        for harmonic in 1..=MAX_STRONGEST_HARMONIC {
            let fundamental_hz = pitch_hz / f64::from(harmonic);
            if fundamental_hz > MIN_FUNDAMENTAL_HZ && is_series_on(partials, fundamental_hz) {
                return true;
            }
        }
    }
    false
}

/// Whether `partials`, which rise, are a harmonic series on `fundamental_hz`.
fn is_series_on(partials: &[Partial], fundamental_hz: f64) -> bool {
    let total_energy: f64 = partials.iter().map(|partial| partial.energy).sum();
    let mut harmonic_energy = 0.0;
    let mut audible_harmonics = Vec::new();
    for partial in partials {
        let ratio = partial.frequency_hz / fundamental_hz;
        let harmonic = ratio.round();
        if (ratio - harmonic).abs() < HARMONIC_TOLERANCE {
            harmonic_energy += partial.energy;
            if partial.energy > MIN_AUDIBLE_FRACTION * total_energy {
                audible_harmonics.push(harmonic);
            }
        }
    }
    audible_harmonics.dedup();
    let consecutive_pairs =
        audible_harmonics.windows(2).filter(|pair| pair[1] == pair[0] + 1.0).count();
    consecutive_pairs >= MIN_CONSECUTIVE_PAIRS
        && harmonic_energy > MIN_HARMONIC_FRACTION * total_energy
}
