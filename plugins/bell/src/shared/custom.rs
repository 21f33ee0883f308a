//! What the Custom model is: an instrument of the library, or the user's own.

use std::sync::Arc;

use tierce_dsp::bell::{Builtin, Instrument, InstrumentBell, Voicing};
use tierce_io::bell::{library, model};
use tierce_plugin::{Choice, Param, ParamBuilder};

use super::parsed_document::ParsedDocument;

/// The key under which the user's instrument is saved.
pub const MODEL_DOCUMENT: &str = "model";

/// The choices of `Instrument`: the user's own, and then each of the library by its index.
const INSTRUMENTS: [(&str, Option<usize>); 1 + library::ENTRIES.len()] = {
    let mut choices = [("Own", None); _];
    let mut index = 0;
    while index < library::ENTRIES.len() {
        choices[1 + index] = (library::ENTRIES[index].name, Some(index));
        index += 1;
    }
    choices
};

pub struct CustomParams {
    pub prime_shift: Arc<Param>,
    pub instrument: Choice<Option<usize>>,
    pub own: ParsedDocument<Instrument>,
}

impl CustomParams {
    pub fn new(builder: &mut ParamBuilder) -> Self {
        Self {
            prime_shift: builder.set_up("Pitch").int(
                "prime_shift",
                "Prime Shift",
                [-36, 36],
                0,
                "Moves your own bell's prime, in semitones. Turn it up if keys sound too high.",
            ),
            instrument: builder.group("Bell").choice(
                "instrument",
                "Instrument",
                &INSTRUMENTS,
                "What the Custom model is: your own bell, or a measured instrument of the library.",
            ),
            own: ParsedDocument::new(builder.document(MODEL_DOCUMENT), model::parse_instrument),
        }
    }

    /// `Instrument` and the value that chooses an index of the library, or else the user's own.
    pub fn instrument_setting(&self, library_index: Option<usize>) -> (Arc<Param>, f64) {
        (self.instrument.control.clone(), library_index.map_or(0, |index| 1 + index) as f64)
    }

    /// The user's instrument, with its primes shifted. Belfort stands in for one that is missing.
    pub fn own_instrument(&self) -> Instrument {
        let belfort =
            || Instrument::new(InstrumentBell::new(Builtin::Belfort.model()), Voicing::Measured);
        let mut instrument = self.own.value().unwrap_or_else(belfort);
        let semitones = self.prime_shift.value();
        if semitones != 0.0 {
            for InstrumentBell { model, .. } in &mut instrument.bells {
                model.move_prime(model.prime_hz * (semitones / 12.0).exp2());
            }
        }
        instrument
    }
}
