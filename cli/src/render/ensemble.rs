//! The players of a piece, and where their sound goes.

use std::path::Path;

use anyhow::Result;
use tempfile::TempDir;
use tierce_dsp::wfs::Ceiling;
use tierce_io::adm;
use tierce_plugin::OutputKind;

use super::player::Player;
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub enum Destination<'a> {
    File(&'a Path),
    Device(Live),
}

/// How a piece is played on a sound device.
#[derive(Clone, Copy)]
pub struct Live {
    pub sample_rate_hz: u32,
    pub is_looped: bool,
    /// The outputs after so many are not played.
    pub max_channels: usize,
    pub osc: Option<adm::Settings>,
}

impl<'a> Destination<'a> {
    pub fn file(self) -> Option<&'a Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    pub fn live(self) -> Option<Live> {
        if let Self::Device(live) = self { Some(live) } else { None }
    }

    pub fn is_looped(self) -> bool {
        self.live().is_some_and(|live| live.is_looped)
    }

    /// How many of a plugin's `outputs` are played.
    pub fn channels(self, outputs: usize) -> usize {
        self.live().map_or(outputs, |live| outputs.min(live.max_channels))
    }

    /// A bar for work of `total` steps.
    pub fn progress(self, total: Option<u64>) -> Result<Progress> {
        match self {
            Self::File(output) => Progress::new(total, output),
            Self::Device(_) => Progress::without_output(total),
        }
    }
}

/// Started players, whose sum is the piece.
pub struct Ensemble {
    pub players: Vec<Player>,
    pub sample_rate_hz: u32,
    /// How many of the players' outputs are heard.
    pub channels: usize,
    pub kind: OutputKind,
    pub latency_frames: usize,
    /// A limiter for their sum.
    pub ceiling: Option<Ceiling>,
    /// How many inputs of a device the first player takes.
    pub live_inputs: usize,
    pub keyboard: Keyboard,
    pub progress: Progress,
    /// It holds the sounds that were rendered for a scene, for as long as it lives.
    pub temporary_folder: Option<TempDir>,
}

/// What the first player makes of live MIDI.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyboard {
    Unused,
    Optional,
    /// It has nothing else to play.
    Needed,
}
