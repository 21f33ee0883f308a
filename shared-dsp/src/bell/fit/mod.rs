//! A bell's model from a recording.
//!
//! [`strike`] finds the stretch in which the bell rings freely. [`search`] zooms on each peak of its
//! spectrum and fits poles there, as Karjalainen did for Table III. Steady tones are set aside,
//! [`kautz`] solves the amplitudes of the rest, and [`prime`] names the bell's pitch.

mod cancel;
mod kautz;
mod peaks;
mod prime;
mod ring;
mod search;
mod strike;
#[cfg(test)]
mod tests;
mod verdict;
mod zoom;

use std::fmt;

use super::{Mode, Model};
use crate::gain_to_db;
use crate::wdf::MAX_MODES;
use cancel::{Cancel, Cancelled};
use ring::Ring;
use search::Found;

/// A fitted bell.
#[derive(Clone, Debug)]
pub struct Fit {
    /// The bell, with no name. Its levels are the recording's, in dBFS, and its modes rise.
    pub model: Model,
    /// When in the recording the bell is struck.
    pub strike_s: f64,
    /// What the model leaves unexplained, noise included, relative to the recording.
    pub residual_db: f64,
}

/// Why a recording gives no bell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoBell {
    /// It is silent, or too short.
    Silent,
    /// It has no decaying tones.
    NothingRings,
    /// It has some, but is mostly something else.
    OtherSound,
}

impl fmt::Display for NoBell {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let cause = match self {
            Self::Silent => "the recording is silent or too short",
            Self::NothingRings => "nothing in the recording rings and dies away",
            Self::OtherSound => "the sound is not one strike followed by ringing",
        };
        write!(formatter, "no bell was found: {cause}")
    }
}

impl std::error::Error for NoBell {}

/// Fits a model to the best strike in `samples`, and reports its `progress` from 0 to 1.
///
/// Samples that are not finite count as silence.
pub fn fit(samples: &[f32], sample_rate_hz: f64, progress: impl FnMut(f64)) -> Result<Fit, NoBell> {
    fit_unless(samples, sample_rate_hz, progress, || false).expect("nothing cancels it")
}

/// The same as [`fit`], but it gives `None` soon after it `is_cancelled`.
pub fn fit_unless(
    samples: &[f32],
    sample_rate_hz: f64,
    mut progress: impl FnMut(f64),
    is_cancelled: impl Fn() -> bool,
) -> Option<Result<Fit, NoBell>> {
    match try_fit(samples, sample_rate_hz, &mut progress, Cancel(&is_cancelled)) {
        Ok(fit) => Some(Ok(fit)),
        Err(Failure::NoBell(cause)) => Some(Err(cause)),
        Err(Failure::Cancelled) => None,
    }
}

enum Failure {
    NoBell(NoBell),
    Cancelled,
}

impl From<NoBell> for Failure {
    fn from(cause: NoBell) -> Self {
        Self::NoBell(cause)
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

fn try_fit(
    samples: &[f32],
    sample_rate_hz: f64,
    progress: &mut dyn FnMut(f64),
    cancel: Cancel,
) -> Result<Fit, Failure> {
    let samples: Vec<f32> = samples.iter().map(|&x| if x.abs() < 1e12 { x } else { 0.0 }).collect();
    cancel.check()?;
    let strike = strike::find(&samples, sample_rate_hz).ok_or(NoBell::Silent)?;
    cancel.check()?;
    let ringing = &samples[strike.ringing.clone()];
    let ringing: Vec<f64> =
        ringing[..zoom::quick_length(ringing.len())].iter().map(|&x| x.into()).collect();
    let mut signal = without(&ringing, [], sample_rate_hz, cancel)?;
    let peak = signal.iter().fold(0.0, |peak: f64, x| peak.max(x.abs()));
    if peak < 1e-7 {
        return Err(NoBell::Silent.into());
    }
    signal.iter_mut().for_each(|sample| *sample /= peak);
    let duration_s = signal.len() as f64 / sample_rate_hz;

    let found = search::run(&signal, sample_rate_hz, &mut |done| progress(0.9 * done), cancel)?;
    let (steady, mut rings) = sort_out(&found, duration_s);
    if rings.is_empty() {
        return Err(NoBell::NothingRings.into());
    }
    let signal = without(&signal, steady, sample_rate_hz, cancel)?;
    let mut rest = without(&signal, rings.iter().copied(), sample_rate_hz, cancel)?;
    if !verdict::is_exact(&signal, &rest) {
        let dropped = rings.split_off(worth_keeping(rings.clone(), duration_s).min(rings.len()));
        rest = without(
            &rest,
            dropped.iter().map(|ring| Ring { amplitude: -ring.amplitude, ..*ring }),
            sample_rate_hz,
            cancel,
        )?;
    }
    kautz::absorb(&mut rings, &rest, sample_rate_hz, cancel)?;
    let rest = without(&signal, rings.iter().copied(), sample_rate_hz, cancel)?;
    let residual_db = 0.5 * gain_to_db(verdict::energy(&rest) / verdict::energy(&signal));
    rings.sort_by(|a, b| a.pole.im.total_cmp(&b.pole.im));
    let partials = prime::partials(&rings, duration_s.min(2.0));
    progress(1.0);
    if !verdict::is_bell(&signal, &rest, &rings, &partials, sample_rate_hz) {
        return Err(NoBell::OtherSound.into());
    }
    let prime_hz = prime::find(&partials);
    // Far below a bell's hum there is only the rumble of its tower.
    let strongest = partials.iter().map(|partial| partial.energy).fold(0.0, f64::max);
    rings.retain(|ring| {
        ring.frequency_hz() > (0.3 * prime_hz).min(130.0)
            || ring.energy(duration_s) > 0.01 * strongest
    });

    let lead_s = (strike.ringing.start - strike.onset) as f64 / sample_rate_hz;
    let mode = |ring: &Ring| {
        // Back to the strike, but a mode that had all but gone by then is not made loud.
        let amplitude = peak * ring.amplitude * (ring.loss() * lead_s).min(0.5).exp();
        Mode {
            frequency_hz: ring.frequency_hz(),
            q: ring.q(),
            level_db: gain_to_db(amplitude.norm()),
            phase_degrees: amplitude.arg().to_degrees(),
        }
    };
    let modes = rings.iter().map(mode).collect();
    let model = Model { name: String::new(), prime_hz, modes };
    Ok(Fit { model, strike_s: strike.onset as f64 / sample_rate_hz, residual_db })
}

/// `signal` with no `rings` and no offset.
fn without(
    signal: &[f64],
    rings: impl IntoIterator<Item = Ring>,
    sample_rate_hz: f64,
    cancel: Cancel,
) -> Result<Vec<f64>, Cancelled> {
    let mut rest = signal.to_vec();
    for ring in rings {
        cancel.check()?;
        ring.subtract_from(&mut rest, sample_rate_hz);
    }
    let offset = rest.iter().sum::<f64>() / rest.len() as f64;
    rest.iter_mut().for_each(|sample| *sample -= offset);
    Ok(rest)
}

/// The steady tones, such as hum, and then as many of the others as a model holds, strongest first.
fn sort_out(found: &[Found], duration_s: f64) -> (Vec<Ring>, Vec<Ring>) {
    let strongest = found.iter().map(|found| found.ring.energy(duration_s)).fold(0.0, f64::max);
    let is_steady = |Found { ring, noise }: &Found| {
        // The Cramér–Rao bound on how far a steady tone seems to fall, in nepers.
        let doubt = (6.0 * noise / ring.energy(duration_s)).sqrt();
        // Mains hum wanders, and a microphone's automatic gain makes it seem to fall.
        let is_mains = [50.0, 60.0].iter().any(|mains_hz| {
            let harmonic = ring.frequency_hz() / mains_hz;
            harmonic < 8.5 && (harmonic / harmonic.round() - 1.0).abs() < 1e-3
        });
        ring.loss() * duration_s < (0.02 + 4.0 * doubt).min(2.0)
            || is_mains && ring.loss() < 0.5 && ring.energy(duration_s) < 1e-3 * strongest
    };
    let (steady, decaying): (Vec<Found>, Vec<Found>) =
        found.iter().partition(|found| is_steady(found));
    let rings = |found: Vec<Found>| found.iter().map(|found| found.ring).collect::<Vec<_>>();
    let (steady, mut decaying) = (rings(steady), rings(decaying));
    decaying.sort_by(|a, b| b.height(duration_s).total_cmp(&a.height(duration_s)));
    decaying.truncate(MAX_MODES);
    (steady, decaying)
}

/// How many of `rings`, strongest first, to keep. A voice needs spare room to keep the strongest
/// partials in the middle of the stereo image, and that is worth more than the weakest modes.
fn worth_keeping(mut rings: Vec<Ring>, duration_s: f64) -> usize {
    let plain =
        rings.partition_point(|ring| ring.height(duration_s) > 1e-3 * rings[0].height(duration_s));
    rings.sort_by(|a, b| a.pole.im.total_cmp(&b.pole.im));
    let height = |modes: &[Ring]| modes.iter().map(|ring| ring.height(2.0)).sum::<f64>();
    let mut partials: Vec<&[Ring]> = rings.chunk_by(Ring::is_beside).collect();
    partials.sort_by(|a, b| height(b).total_cmp(&height(a)));
    let room: usize = partials.iter().take(12).map(|modes| modes.len()).sum();
    plain.max(MAX_MODES - room.min(MAX_MODES / 2))
}
