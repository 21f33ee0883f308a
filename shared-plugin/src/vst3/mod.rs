//! All that Tierce does to be a VST3 plugin.
//!
//! One object is both the processor and the edit controller. Every method that does more than
//! return a constant runs inside [`guard`], so that no panic reaches the host.
//!
//! `plugin` holds an instance's data. `component`, `processor`, `controller`, `units`,
//! `note_controller` and `view` each implement VST3's interfaces on it.

mod audio_state;
mod automation;
mod buses;
mod channel_context;
mod component;
mod context_menu;
mod controller;
mod factory;
mod host;
mod keys;
mod note_controller;
mod note_expression;
mod notes;
mod notify;
mod parameter_list;
mod plugin;
mod processor;
mod programs;
mod stream;
mod strings;
mod units;
mod view;

use vst3::Steinberg::{kInternalError, kInvalidArgument, kResultFalse, kResultOk, tresult};

pub use factory::{Class, factory};

use crate::hosted::guard;

/// Answers a call with its own result, or with "invalid argument" if it has none.
fn answer(call: impl FnOnce() -> Option<tresult>) -> tresult {
    guard(kInternalError, || call().unwrap_or(kInvalidArgument))
}

/// Answers a call by writing its value where the host wants it.
///
/// # Safety
/// `place` is null, or can be written.
unsafe fn answer_in<T>(place: *mut T, value: impl FnOnce() -> Option<T>) -> tresult {
    answer(|| {
        let value = value().filter(|_| !place.is_null())?;
        // SAFETY: the caller's promise.
        unsafe { place.write(value) };
        Some(kResultOk)
    })
}

fn to_result(is_true: bool) -> tresult {
    if is_true { kResultOk } else { kResultFalse }
}
