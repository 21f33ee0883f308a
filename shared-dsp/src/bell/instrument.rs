//! An instrument: one bell, or several across the keys as in a carillon.

use std::ops::RangeInclusive;

use super::model::{MAX_RATIO_IN_PARTIAL, Mode, Model};

/// How an instrument's levels become a blow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Voicing {
    /// As in [`super::ModeTable::from_designed`].
    Designed,
    /// As in [`super::ModeTable::from_measured`].
    Measured,
    /// As in [`super::ModeTable::from_recorded`].
    Recorded,
}

/// One of an instrument's bells.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct InstrumentBell {
    /// The modes that sound.
    pub model: Model,
    /// Those that the user has silenced.
    pub muted_modes: Vec<Mode>,
    /// With [`Voicing::Recorded`], the time in which the reference blow's sound rises.
    pub onset_s: f64,
}

/// Bells, of which each key plays the one that is nearest in pitch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instrument {
    /// What the user calls it.
    pub name: String,
    /// Whose recordings it was measured from.
    pub credit: String,
    /// How it is played.
    pub voicing: Voicing,
    /// At least one.
    pub bells: Vec<InstrumentBell>,
}

/// A change to all the modes of one partial.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartialEdit {
    /// The factor on their frequencies.
    pub pitch_factor: f64,
    /// What is added to their levels.
    pub level_db: f64,
    /// The factor on their decay times.
    pub decay_factor: f64,
}

impl Default for PartialEdit {
    /// No change.
    fn default() -> Self {
        Self { pitch_factor: 1.0, level_db: 0.0, decay_factor: 1.0 }
    }
}

impl Instrument {
    /// One with no credit, which has a single bell and takes its name.
    pub fn new(bell: InstrumentBell, voicing: Voicing) -> Self {
        Self { name: bell.model.name.clone(), credit: String::new(), voicing, bells: vec![bell] }
    }

    /// The index of the bell that plays `frequency_hz`.
    pub fn bell_index(&self, frequency_hz: f64) -> usize {
        nearest_pitch(self.bells.iter().map(|bell| bell.model.prime_hz), frequency_hz)
    }
}

/// The index of the pitch that is the smallest interval from `frequency_hz`.
pub(super) fn nearest_pitch(pitches_hz: impl Iterator<Item = f64>, frequency_hz: f64) -> usize {
    let intervals = pitches_hz.map(|hz| f64::max(hz / frequency_hz, frequency_hz / hz));
    intervals.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(index, _)| index)
}

impl InstrumentBell {
    /// The onset of a bell for which none is known: about the contact of a hard mallet.
    pub const DEFAULT_ONSET_S: f64 = 0.001;

    /// One with nothing muted.
    pub fn new(model: Model) -> Self {
        Self { model, muted_modes: Vec::new(), onset_s: Self::DEFAULT_ONSET_S }
    }

    /// Changes the sounding partial at `frequency_hz`. The prime stays where it is, so the other
    /// partials keep their tuning.
    pub fn edit_partial(&mut self, frequency_hz: f64, edit: PartialEdit) {
        let partial_hz = partial_range_hz(&self.model.modes, frequency_hz);
        for mode in &mut self.model.modes {
            if partial_hz.contains(&mode.frequency_hz) {
                mode.frequency_hz *= edit.pitch_factor;
                mode.level_db += edit.level_db;
                // The decay time goes as Q/f.
                mode.q *= edit.pitch_factor * edit.decay_factor;
            }
        }
    }

    /// Silences the partial at `frequency_hz`, unless it is the last that sounds.
    pub fn mute_partial(&mut self, frequency_hz: f64) {
        let partial_hz = partial_range_hz(&self.model.modes, frequency_hz);
        if self.model.modes.iter().any(|mode| !partial_hz.contains(&mode.frequency_hz)) {
            let is_in_partial = |mode: &mut Mode| partial_hz.contains(&mode.frequency_hz);
            self.muted_modes.extend(self.model.modes.extract_if(.., is_in_partial));
        }
    }

    /// Lets the muted partial at `frequency_hz` sound again.
    pub fn unmute_partial(&mut self, frequency_hz: f64) {
        let partial_hz = partial_range_hz(&self.muted_modes, frequency_hz);
        let is_in_partial = |mode: &mut Mode| partial_hz.contains(&mode.frequency_hz);
        self.model.modes.extend(self.muted_modes.extract_if(.., is_in_partial));
    }
}

/// The frequencies of the run of `modes` that lies at `frequency_hz`.
fn partial_range_hz(modes: &[Mode], frequency_hz: f64) -> RangeInclusive<f64> {
    let mut ascending_hz: Vec<f64> = modes.iter().map(|mode| mode.frequency_hz).collect();
    ascending_hz.sort_by(f64::total_cmp);
    let margin = MAX_RATIO_IN_PARTIAL.sqrt();
    let runs = ascending_hz.chunk_by(|lower, higher| *higher < MAX_RATIO_IN_PARTIAL * lower);
    let mut ranges_hz = runs.map(|run| run[0] / margin..=run[run.len() - 1] * margin);
    ranges_hz.find(|range_hz| range_hz.contains(&frequency_hz)).unwrap_or(0.0..=0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bell::Builtin;

    #[test]
    fn an_edit_moves_both_modes_of_a_partial_and_no_others() {
        let before = InstrumentBell::new(Builtin::Handbell.model());
        let mut after = before.clone();
        let edit = PartialEdit { pitch_factor: 1.1, level_db: -6.0, decay_factor: 2.0 };
        after.edit_partial(1320.0, edit);
        for (index, (old, new)) in before.model.modes.iter().zip(&after.model.modes).enumerate() {
            let time_factor = (new.q / new.frequency_hz) / (old.q / old.frequency_hz);
            let changes =
                [new.frequency_hz / old.frequency_hz, new.level_db - old.level_db, time_factor];
            let expected = if index / 2 == 1 { [1.1, -6.0, 2.0] } else { [1.0, 0.0, 1.0] };
            assert!(changes.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{index}");
        }
    }

    #[test]
    fn all_partials_but_one_can_be_muted_and_brought_back() {
        let mut bell = InstrumentBell::new(Builtin::Handbell.model());
        let partials_hz = [1.0, 3.0, 5.5, 6.3, 8.6].map(|ratio| 440.0 * ratio);
        for frequency_hz in partials_hz {
            bell.mute_partial(frequency_hz);
        }
        assert_eq!([bell.model.modes.len(), bell.muted_modes.len()], [2, 8]);
        for frequency_hz in partials_hz {
            bell.unmute_partial(frequency_hz);
        }
        assert_eq!([bell.model.modes.len(), bell.muted_modes.len()], [10, 0]);
    }
}
