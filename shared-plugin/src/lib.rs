//! What the four plugins share below their editors: parameters, state, presets, gain and bypass.
//!
//! A plugin implements [`Product`], [`Shell`] runs it, and a [`Bundle`] offers it to hosts:
//!
//! ```text
//! CLAP host ── clap ──┐
//!                     ├── hosted ── Shell ── Product
//! VST3 host ── vst3 ──┘               │
//!             the command line ───────┘
//! ```

mod builder;
mod bundle;
mod changes;
mod clap;
mod control;
mod document;
mod engine;
mod files;
mod framework;
mod hosted;
mod output;
mod panel;
mod presets;
mod product;
mod rebuild;
mod scale;
mod shell;
mod signals;
mod view;
mod vst3;

use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

pub use builder::{Builder, Choice};
pub use bundle::{Bundle, Export};
pub use changes::DirtyFlag;
pub use control::{Control, ValueError};
pub use document::Document;
pub use files::{FileKind, Loaded, Progress};
pub use panel::{Panel, Parameters};
pub use presets::{Entry, Preset, SaveError, Snapshot};
pub use product::{Format, Product, Time, Track, layout};
pub use scale::{Curve, Scale, Unit};
pub use shell::Shell;
pub use signals::{Scope, Signals};
pub use view::View;

/// The widest bus: the most channels that a track in Reaper carries.
const MAX_CHANNELS: usize = 128;

/// Takes a lock even after a panic under it, since a plugin must outlive its own faults.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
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
