//! One hall for several instances.
//!
//! ```text
//!               ┌──────── registry.rs: who is in which hall ────────┐
//! instance A ◄──┤ hall.rs: the array, the room and the listener     ├──► instance B
//!               └── keeper.rs: a thread that carries changes over ──┘
//! ```
//!
//! Each instance keeps its own copy of the hall, as its ordinary parameters and texts. Those are all
//! that its audio thread reads and its state saves. The registry only copies changes between them.
//!
//! Two projects may both have a group 1, so a state also holds a random ID of its hall.
//!
//! | An instance that | Does this |
//! |---|---|
//! | is given a `Group` | It adopts the hall of that number which was last in use, or else founds one. |
//! | loads a state, as a copied or restored track | It adopts the hall of that ID, if that was ever saved as the state has it. |
//! | loads any other state, as in another project | It founds a hall of its own, which the rest of its project joins. |
//! | loads a state of the hall that it is in, as for an undo | It changes the hall for all. |

mod hall;
mod keeper;
mod registry;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use tierce_plugin::{DirtyFlag, HostLink, Param, ParamBuilder, ParamStore};

use crate::lock;
use crate::monitor::Switches;
use crate::params::Params;
use crate::tabs;
use registry::REGISTRY;

/// The field of the saved state.
pub const HALL_KEY: &str = "hall";

/// An instance in a host.
#[derive(Clone)]
pub struct Peer {
    pub store: Arc<ParamStore<Params>>,
    pub host: Arc<HostLink>,
}

/// What an instance knows of its group.
pub struct Membership {
    number: Arc<Param>,
    /// What a state has said, until the registry has taken it up.
    loaded: Mutex<Option<LoadedState>>,
    is_in_a_hall: AtomicBool,
    dirty: Arc<DirtyFlag>,
}

#[derive(Clone, Copy)]
struct LoadedState {
    hall_id: Option<u64>,
}

impl Membership {
    /// It must be the last parameter. A host that sets them all in order then joins with the last,
    /// and does not go on to change the hall.
    pub fn declare(builder: &mut ParamBuilder) -> Self {
        Self {
            number: builder.set_up(tabs::ROUTING).int(
                "group",
                "Group",
                [0, 16],
                0,
                "Tracks with the same number, other than 0, share one hall and one map.",
            ),
            loaded: Mutex::default(),
            is_in_a_hall: false.into(),
            dirty: builder.dirty_flag(),
        }
    }

    /// 0 for none.
    pub fn number(&self) -> u8 {
        self.number.value() as u8
    }

    /// Takes what [`save`] gave.
    pub fn restore(&self, text: &str) {
        *lock(&self.loaded) = Some(LoadedState { hall_id: text.parse().ok() });
    }
}

pub fn enter(peer: Peer) {
    lock(&REGISTRY).add(peer);
}

pub fn leave(params: &Params) {
    let keeper = lock(&REGISTRY).remove(params);
    // It ends here, since it may be waiting for the lock.
    drop(keeper);
}

/// Carries over all changes now. An instance with no group takes no lock.
pub fn catch_up(params: &Params) {
    if params.group.number() != 0 || params.group.is_in_a_hall.load(Relaxed) {
        lock(&REGISTRY).reconcile();
    }
}

/// The same for the parameters alone, which does not allocate.
pub fn catch_up_on_values(params: &Params) {
    if params.group.is_in_a_hall.load(Relaxed) {
        lock(&REGISTRY).carry_values();
    }
}

/// The ID of its hall, for a state that is being saved.
pub fn save(params: &Params) -> String {
    lock(&REGISTRY).note_save(params).map(|id| id.to_string()).unwrap_or_default()
}

/// The others in its hall, which thereby counts as in use.
pub fn others(params: &Params) -> Vec<Peer> {
    catch_up(params);
    lock(&REGISTRY).others(params)
}

/// Sets its mutes and solos, which act on its whole hall.
pub fn set_switches(params: &Params, switches: Switches) {
    params.monitor.set_switches(switches.clone());
    params.monitor.obey(&[switches]);
    lock(&REGISTRY).share_switches();
}
