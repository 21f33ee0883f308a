//! A bell's model from a recording.
//!
//! ```text
//! samples ─► strike ─► search ─────────► select ─► kautz ─► classify ─► prime ─► Model
//!                      │          ▲
//!                      ▼          │  in rounds, on the residual
//!                    peaks ─► zoom, band
//! ```
//!
//! | Step | What it does |
//! |---|---|
//! | [`strike`] | Finds the stretch in which the bell rings freely. |
//! | [`search`] | Fits poles in a narrow band around each peak, as Karjalainen did for Table III. |
//! | [`select`] | Sets steady tones aside, and keeps as many modes as a voice can use. |
//! | [`kautz`] | Solves all the amplitudes at once. |
//! | [`classify`] | Refuses a sound that is no bell. |
//! | [`prime`] | Names the bell's pitch. |
//!
//! The *residual* is the signal less the sinusoids found so far. An *energy* is an integral over
//! time of a square. A threshold in these modules is empirical unless its comment derives it: it
//! suits the recorded bells and synthetic sounds of the tests, and its comment says what it trades.

mod band;
mod cancel;
mod classify;
mod fft;
mod kautz;
mod limits;
mod noise;
mod peaks;
mod prime;
mod residual;
mod search;
mod select;
mod sinusoid;
mod strike;
#[cfg(test)]
mod tests;
mod zoom;

use std::fmt;

use super::model::{Mode, Model};
use crate::gain_to_db;
use cancel::{Cancel, Cancelled};
use residual::{subtract, sum_of_squares};
use sinusoid::DampedSinusoid;

/// A sample beyond this counts as damage, like one that is not finite. Its square still fits in
/// `f32`.
const MAX_SAMPLE: f32 = 1e12;

/// A strike whose peak is below this, −140 dBFS, is silence.
const MIN_PEAK: f64 = 1e-7;

/// The fraction of the reported progress that the search takes.
const SEARCH_PROGRESS: f64 = 0.9;

/// The most, in nepers (4 dB), that a mode is raised when it is traced back to the strike. More
/// would be truer for short modes, but would make loud ones out of errors in their decay.
const MAX_BACKTRACK_NEPERS: f64 = 0.5;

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
    match try_fit(samples, sample_rate_hz, &mut progress, Cancel::new(&is_cancelled)) {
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
    let samples: Vec<f32> = samples
        .iter()
        .map(|&sample| if sample.abs() < MAX_SAMPLE { sample } else { 0.0 })
        .collect();
    cancel.check()?;
    let strike = strike::find(&samples, sample_rate_hz).ok_or(NoBell::Silent)?;
    cancel.check()?;
    let (signal, peak) = normalize(&samples[strike.ringing.clone()]).ok_or(NoBell::Silent)?;
    let duration_s = signal.len() as f64 / sample_rate_hz;

    let mut search_progress = |done: f64| progress(SEARCH_PROGRESS * done);
    let detections = search::run(&signal, sample_rate_hz, &mut search_progress, cancel)?;
    let select::Split { steady, decaying } = select::split_steady_tones(&detections, duration_s);
    if decaying.is_empty() {
        return Err(NoBell::NothingRings.into());
    }

    let signal = subtract(&signal, steady, sample_rate_hz, cancel)?;
    let mut sinusoids = refine(decaying, &signal, sample_rate_hz, cancel)?;
    let residual = subtract(&signal, sinusoids.iter().copied(), sample_rate_hz, cancel)?;
    let residual_db = 0.5 * gain_to_db(sum_of_squares(&residual) / sum_of_squares(&signal));

    sinusoid::sort_by_frequency(&mut sinusoids);
    let partials = prime::partials(&sinusoids, duration_s);
    progress(1.0);
    if !classify::is_bell(&signal, &residual, &sinusoids, &partials, sample_rate_hz) {
        return Err(NoBell::OtherSound.into());
    }
    let prime_hz = prime::find(&partials);
    select::drop_rumble(&mut sinusoids, &partials, prime_hz, duration_s);

    let since_onset_s = (strike.ringing.start - strike.onset) as f64 / sample_rate_hz;
    let modes = sinusoids.iter().map(|sinusoid| to_mode(sinusoid, peak, since_onset_s)).collect();
    let model = Model { name: String::new(), prime_hz, modes };
    Ok(Fit { model, strike_s: strike.onset as f64 / sample_rate_hz, residual_db })
}

/// `ringing` at a length that transforms fast, with no offset and a peak of 1; and the peak that
/// it had. None if it is silent.
fn normalize(ringing: &[f32]) -> Option<(Vec<f64>, f64)> {
    let frames = fft::fast_length(ringing.len());
    let mut signal: Vec<f64> = ringing[..frames].iter().map(|&sample| sample.into()).collect();
    residual::remove_offset(&mut signal);
    let peak = signal.iter().map(|sample| sample.abs()).fold(0.0, f64::max);
    if peak < MIN_PEAK {
        return None;
    }
    for sample in &mut signal {
        *sample /= peak;
    }
    Some((signal, peak))
}

/// Drops the weakest of `sinusoids`, unless they fit `signal` exactly, and solves the amplitudes of
/// the others together. They must come tallest first.
fn refine(
    mut sinusoids: Vec<DampedSinusoid>,
    signal: &[f64],
    sample_rate_hz: f64,
    cancel: Cancel,
) -> Result<Vec<DampedSinusoid>, Cancelled> {
    let mut residual = subtract(signal, sinusoids.iter().copied(), sample_rate_hz, cancel)?;
    if !classify::is_exact(signal, &residual) {
        let duration_s = signal.len() as f64 / sample_rate_hz;
        let dropped = sinusoids.split_off(select::count_to_keep(&sinusoids, duration_s));
        // What they explained goes back into the residual.
        let negated = dropped.iter().map(DampedSinusoid::negated);
        residual = subtract(&residual, negated, sample_rate_hz, cancel)?;
    }
    kautz::refit_amplitudes(&mut sinusoids, &residual, sample_rate_hz, cancel)?;
    Ok(sinusoids)
}

/// The mode at the recording's level, traced back to the moment of the strike.
fn to_mode(sinusoid: &DampedSinusoid, peak: f64, since_onset_s: f64) -> Mode {
    let lost_nepers = (sinusoid.loss() * since_onset_s).min(MAX_BACKTRACK_NEPERS);
    let amplitude = peak * sinusoid.amplitude * lost_nepers.exp();
    Mode {
        frequency_hz: sinusoid.frequency_hz(),
        q: sinusoid.q(),
        level_db: gain_to_db(amplitude.norm()),
        phase_degrees: amplitude.arg().to_degrees(),
    }
}
