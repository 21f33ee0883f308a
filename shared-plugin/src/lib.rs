//! What the plugins share below their editors: parameters, state, presets, gain and bypass.
//!
//! A plugin implements [`Processor`], [`PluginWrapper`] runs it, and a [`Bundle`] offers it to hosts:
//!
//! ```text
//! CLAP host ── clap ──┐
//!                     ├── hosted ── PluginWrapper ── Processor
//! VST3 host ── vst3 ──┘                   │
//!             the command line ───────────┘
//! ```

mod builder;
mod bundle;
mod changes;
mod clap;
mod deprecated;
mod editor_state;
mod engine;
mod files;
mod framework;
mod framework_param;
mod gain_bypass;
mod host_menu;
mod hosted;
pub mod lfo;
mod meter_data;
mod midi;
mod param;
mod param_kind;
mod parameters;
mod persisted_text;
mod presets;
mod processor;
mod range;
mod rebuild;
mod scope;
mod song;
mod store;
mod unit;
mod vst3;
mod wording;
mod wrapper;

use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

pub use builder::{Choice, ParamBuilder};
pub use bundle::{Bundle, Export};
pub use changes::DirtyFlag;
pub use deprecated::*;
pub use editor_state::EditorState;
pub use files::{FileKind, Loaded, Progress};
pub use host_menu::{HostMenu, MenuEntry};
pub use hosted::{HostLink, TrackLabel};
pub use meter_data::MeterData;
pub use midi::{key_tuning_of, read_midi};
pub use param::{ChangeStamp, Param, ValueError};
pub use parameters::{DescribedPreset, Parameters, Preset};
pub use persisted_text::{PersistedText, TextContents};
pub use presets::{ListedPreset, PresetListItem, SaveError, Snapshot};
pub use processor::{AudioConfig, OutputKind, Processor, Track, Transport, layout};
pub use range::{Curve, ParamRange};
pub use scope::Scope;
pub use song::{CycleLength, SongTime};
pub use store::ParamStore;
pub use unit::Unit;
pub use wrapper::PluginWrapper;

const VENDOR: &str = "Tierce";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The widest bus: the most channels that a track in Reaper carries.
const MAX_CHANNELS: usize = 128;

/// Takes a lock even after a panic under it, since a plugin must outlive its own faults.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The same, but it gives up at once if the lock is taken.
fn try_lock<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    match mutex.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}
