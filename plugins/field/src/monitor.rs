//! Mutes and solos for checking a hall.
//!
//! They are not parameters, and end when the editor closes, so that none is saved or forgotten.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};

use tierce_dsp::wfs::{MAX_SOURCES, MAX_SPEAKERS};

use crate::lock;

/// What the user has switched on in one editor. All count from 0.
#[derive(Clone, Default, PartialEq)]
pub struct Switches {
    pub muted_channels: BTreeSet<usize>,
    pub soloed_channels: BTreeSet<usize>,
    pub soloed_sources: BTreeSet<usize>,
}

pub struct Monitor {
    switches: Mutex<Switches>,
    /// What follows from the switches of the whole group, for the audio thread.
    silent_channels: Box<[AtomicBool]>,
    silent_sources: [AtomicBool; MAX_SOURCES],
    revision: AtomicU32,
}

impl Monitor {
    pub fn new() -> Self {
        Self {
            switches: Mutex::default(),
            silent_channels: (0..MAX_SPEAKERS).map(|_| AtomicBool::default()).collect(),
            silent_sources: Default::default(),
            revision: AtomicU32::new(0),
        }
    }

    pub fn switches(&self) -> Switches {
        lock(&self.switches).clone()
    }

    /// They act after [`Self::obey`].
    pub fn set_switches(&self, switches: Switches) {
        *lock(&self.switches) = switches;
    }

    /// Silences what the switches of a whole `group` say, its own among them.
    pub fn obey(&self, group: &[Switches]) {
        let has_channel_solo = group.iter().any(|switches| !switches.soloed_channels.is_empty());
        for (channel, is_silent) in self.silent_channels.iter().enumerate() {
            let is_muted = group.iter().any(|switches| switches.muted_channels.contains(&channel));
            let is_soloed =
                group.iter().any(|switches| switches.soloed_channels.contains(&channel));
            is_silent.store(is_muted || (has_channel_solo && !is_soloed), Relaxed);
        }
        let has_source_solo = group.iter().any(|switches| !switches.soloed_sources.is_empty());
        let soloed_sources = self.switches().soloed_sources;
        for (source, is_silent) in self.silent_sources.iter().enumerate() {
            is_silent.store(has_source_solo && !soloed_sources.contains(&source), Relaxed);
        }
        self.revision.fetch_add(1, Release);
    }

    /// It changes when what is silent may have.
    pub fn revision(&self) -> u32 {
        self.revision.load(Acquire)
    }

    pub fn silences_channel(&self, channel: usize) -> bool {
        self.silent_channels.get(channel).is_some_and(|is_silent| is_silent.load(Relaxed))
    }

    pub fn silences_source(&self, source: usize) -> bool {
        self.silent_sources[source].load(Relaxed)
    }
}
