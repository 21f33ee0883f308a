//! Every instrument that the parameters can choose, ready beforehand so that automation can.

use std::sync::LazyLock;

use tierce_dsp::bell::{Builtin, Instrument, InstrumentBell, InstrumentTable, Voicing};
use tierce_io::bell::library;

use super::params::{BellParams, MODELS};

/// Which instrument plays.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    Builtin(Builtin),
    /// By its index.
    Library(usize),
    Own,
}

/// The library's instruments, in its order.
pub static LIBRARY: LazyLock<Vec<Instrument>> =
    LazyLock::new(|| library::ENTRIES.iter().map(library::Entry::instrument).collect());

/// All instances share these.
static FACTORY_TABLES: LazyLock<Vec<(Selection, InstrumentTable)>> = LazyLock::new(|| {
    let mut tables = Vec::new();
    for builtin in MODELS.iter().filter_map(|&(_, choice)| choice) {
        tables.push((Selection::Builtin(builtin), InstrumentTable::new(&designed(builtin))));
    }
    for (index, instrument) in LIBRARY.iter().enumerate() {
        tables.push((Selection::Library(index), InstrumentTable::new(instrument)));
    }
    tables
});

fn designed(builtin: Builtin) -> Instrument {
    Instrument::new(InstrumentBell::new(builtin.model()), Voicing::Designed)
}

/// A copy of the instrument that is chosen. It allocates.
pub fn chosen_instrument(params: &BellParams) -> Instrument {
    match params.selection() {
        Selection::Builtin(builtin) => designed(builtin),
        Selection::Library(index) => LIBRARY[index].clone(),
        Selection::Own => params.custom.own_instrument(),
    }
}

/// The tables of one engine.
pub struct Tables {
    factory: &'static [(Selection, InstrumentTable)],
    own: InstrumentTable,
}

impl Tables {
    pub fn new(params: &BellParams) -> Self {
        Self {
            factory: &FACTORY_TABLES,
            own: InstrumentTable::new(&params.custom.own_instrument()),
        }
    }

    pub fn get(&self, selection: Selection) -> &InstrumentTable {
        let factory = self.factory.iter().find(|(other, _)| *other == selection);
        factory.map_or(&self.own, |(_, table)| table)
    }
}
