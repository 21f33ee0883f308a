//! The measured instruments that come with Tierce: model files, fitted to the recordings that each
//! one credits.
//!
//! Where a source has several strikes of a note, the most typical one was fitted. No mode rings
//! longer than the slowest strong one, or than 45 s. The carillon's recordings were compressed and
//! faded, so before the fit they were given the gain with which their slowest partial has a Q of 4000.

use tierce_dsp::bell::Instrument;

use super::model;
use crate::text::{UnknownName, find};

/// One instrument.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// What users call it.
    pub name: &'static str,
    /// Its model file.
    pub text: &'static str,
}

/// Projects store an instrument by its place in this list, so the list never changes.
pub const ENTRIES: [Entry; 13] = [
    Entry { name: "Westerkerk Carillon", text: include_str!("library/carillon.toml") },
    Entry { name: "Tubular Bells", text: include_str!("library/tubular-bells.toml") },
    Entry { name: "Meditation Bell", text: include_str!("library/meditation-bell.toml") },
    Entry { name: "Small Bell", text: include_str!("library/small-bell.toml") },
    Entry { name: "Cowbell", text: include_str!("library/cowbell.toml") },
    Entry { name: "Glasses", text: include_str!("library/glasses.toml") },
    Entry { name: "Hang", text: include_str!("library/hang.toml") },
    Entry { name: "Steel Pan", text: include_str!("library/steel-pan.toml") },
    Entry { name: "Vibraphone", text: include_str!("library/vibraphone.toml") },
    Entry { name: "Marimba", text: include_str!("library/marimba.toml") },
    Entry { name: "Xylophone", text: include_str!("library/xylophone.toml") },
    Entry { name: "Kalimba", text: include_str!("library/kalimba.toml") },
    Entry { name: "Claves", text: include_str!("library/claves.toml") },
];

impl Entry {
    /// The one of that name, in any letter case.
    pub fn named(name: &str) -> Result<&'static Self, UnknownName> {
        find("instrument", name, &ENTRIES, |entry| entry.name)
    }

    /// Reads its file.
    pub fn instrument(&self) -> Instrument {
        model::parse_instrument(self.text).expect("a test reads every file of the library")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instrument_is_read_has_its_credit_and_survives_being_saved() {
        for entry in ENTRIES {
            let instrument = entry.instrument();
            assert_eq!(instrument.name, entry.name);
            assert!(instrument.credit.contains(';'), "{} names no licence", entry.name);
            let saved = model::instrument_to_text(&instrument);
            assert!(model::parse_instrument(&saved).unwrap() == instrument, "{}", entry.name);
        }
    }
}
