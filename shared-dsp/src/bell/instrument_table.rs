//! An instrument made ready to play.

use super::instrument::{Instrument, Voicing, nearest_pitch};
use super::mode_table::ModeTable;

/// The mode table of each of an [`Instrument`]'s bells.
#[derive(Clone, Debug)]
pub struct InstrumentTable {
    /// At least one.
    tables: Vec<ModeTable>,
}

impl InstrumentTable {
    /// It allocates. An instrument with no bell is silent.
    pub fn new(instrument: &Instrument) -> Self {
        let mut tables = Vec::new();
        for bell in &instrument.bells {
            tables.push(match instrument.voicing {
                Voicing::Designed => ModeTable::from_designed(&bell.model),
                Voicing::Measured => ModeTable::from_measured(&bell.model),
                Voicing::Recorded => ModeTable::from_recorded(&bell.model, bell.onset_s),
            });
        }
        if tables.is_empty() {
            tables.push(ModeTable::empty());
        }
        Self { tables }
    }

    /// That of the bell that is nearest in pitch.
    pub fn for_pitch(&self, frequency_hz: f64) -> &ModeTable {
        &self.tables[nearest_pitch(self.tables.iter().map(|table| table.prime_hz), frequency_hz)]
    }
}
