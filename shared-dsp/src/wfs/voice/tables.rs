//! What all of an engine's voices read.

use crate::wfs::air::AirTable;
use crate::wfs::course::DrawnPath;
use crate::wfs::settings::MAX_SOURCES;

pub struct Tables {
    pub air: AirTable,
    /// One for each source.
    pub paths: Vec<DrawnPath>,
}

impl Tables {
    /// A source that has none of the `paths` gets the default one.
    pub fn new(sample_rate_hz: f64, mut paths: Vec<DrawnPath>) -> Self {
        paths.resize(MAX_SOURCES, DrawnPath::default());
        Self { air: AirTable::new(sample_rate_hz), paths }
    }
}
