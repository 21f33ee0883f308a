//! A model's modes, grouped into the partials that are heard.

use std::f64::consts::PI;

use super::model::{MAX_RATIO_IN_PARTIAL, Mode, Model};
use crate::wdf::MAX_MODES;
use crate::{Complex, db_to_gain};

/// A mode further below the loudest is raised to this level, so that its mass stays finite.
const MIN_LEVEL_DB: f64 = -120.0;

/// A partial whose modes cancel at the strike swells later. It counts as having at least this
/// fraction of what they reach in phase. An empirical choice.
const MIN_SWELL_FRACTION: f64 = 0.25;

/// The width that a spectrum of about two seconds adds to a peak, as a loss.
const WINDOW_LOSS: f64 = 1.0;

/// A mode as a member of its partial.
#[derive(Clone, Copy, Debug)]
pub struct PartialMode {
    pub frequency_hz: f64,
    /// The frequency of its partial.
    pub partial_hz: f64,
    pub loss: f64,
    pub amplitude: Complex,
}

/// Modes that are heard as one tone.
#[derive(Clone, Debug)]
pub struct Partial {
    /// That of its strongest mode.
    pub frequency_hz: f64,
    pub modes: Vec<PartialMode>,
}

impl Partial {
    /// From `modes`, of which there is at least one, with amplitudes relative to `loudest_db`.
    fn new(modes: &[&Mode], prime_hz: f64, loudest_db: f64) -> Self {
        // The prime stays in tune whatever the beating, even if it is the weaker of its pair.
        let strength =
            |mode: &Mode| if mode.frequency_hz == prime_hz { f64::MAX } else { mode.energy_db() };
        let strongest = modes.iter().max_by(|a, b| strength(a).total_cmp(&strength(b)));
        let partial_hz = strongest.expect("a partial has a mode").frequency_hz;
        let members = modes.iter().map(|mode| {
            let gain = db_to_gain((mode.level_db - loudest_db).max(MIN_LEVEL_DB));
            PartialMode {
                frequency_hz: mode.frequency_hz,
                partial_hz,
                loss: PI * mode.frequency_hz / mode.q,
                amplitude: Complex::from_polar(gain, mode.phase_degrees.to_radians()),
            }
        });
        Self { frequency_hz: partial_hz, modes: members.collect() }
    }

    /// Its amplitude at the strike, or a fraction of what it swells to if its modes cancel there.
    pub fn amplitude(&self) -> f64 {
        let at_strike: Complex = self.modes.iter().map(|mode| mode.amplitude).sum();
        let in_phase: f64 = self.modes.iter().map(|mode| mode.amplitude.norm()).sum();
        at_strike.norm().max(MIN_SWELL_FRACTION * in_phase)
    }

    /// About how high its peak is in the spectrum of the first two seconds.
    pub fn peak_db(&self) -> f64 {
        let peak_power =
            |mode: &PartialMode| mode.amplitude.norm_sqr() / (mode.loss + WINDOW_LOSS).powi(2);
        let power: f64 = self.modes.iter().map(peak_power).sum();
        10.0 * power.log10()
    }
}

/// The partials of `model` from the lowest up, with amplitudes that add up to 1.
pub fn group(model: &Model) -> Vec<Partial> {
    let mut modes: Vec<&Mode> =
        model.modes.iter().filter(|mode| is_playable(mode)).take(MAX_MODES).collect();
    modes.sort_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
    let loudest_db = modes.iter().map(|mode| mode.level_db).fold(f64::MIN, f64::max);

    let groups = modes
        .chunk_by(|lower, higher| higher.frequency_hz < MAX_RATIO_IN_PARTIAL * lower.frequency_hz);
    let mut partials: Vec<Partial> =
        groups.map(|modes| Partial::new(modes, model.prime_hz, loudest_db)).collect();

    let total_amplitude: f64 = partials.iter().map(Partial::amplitude).sum();
    for partial in &mut partials {
        for mode in &mut partial.modes {
            mode.amplitude /= total_amplitude;
        }
    }
    partials
}

/// `partials` by the height of their peaks, the tallest first.
pub fn tallest_first(partials: &[Partial]) -> Vec<&Partial> {
    let mut sorted: Vec<&Partial> = partials.iter().collect();
    sorted.sort_by(|a, b| b.peak_db().total_cmp(&a.peak_db()));
    sorted
}

fn is_playable(mode: &Mode) -> bool {
    let is_finite = (mode.frequency_hz + mode.q + mode.level_db + mode.phase_degrees).is_finite();
    is_finite && mode.frequency_hz > 0.0 && mode.q > 0.0
}
