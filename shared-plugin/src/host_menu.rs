//! The entries that a host adds to the menu of a parameter, such as "Show automation".
//!
//! Only the host's main thread may ask for them or carry one out, and an editor may run on another.
//! So the editor leaves its requests here, and finds the answer in a later frame.

use std::sync::{Arc, Mutex};

use crate::{Param, lock};

/// One line of a host's menu.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MenuEntry {
    /// Something that the host can do. A heading is one that is not enabled.
    Action {
        /// What it is called.
        label: String,
        /// The number for [`HostMenu::perform`].
        action: u32,
        /// Whether it can be chosen.
        is_enabled: bool,
        /// Whether it has a tick.
        is_checked: bool,
    },
    /// A line between two entries.
    Separator,
    /// The start of a submenu with this name.
    BeginSubmenu(String),
    /// Its end.
    EndSubmenu,
}

/// What is wanted of the host.
pub(crate) enum MenuRequest {
    Entries(Arc<Param>),
    Perform(Arc<Param>, u32),
}

type Callback = Arc<dyn Fn() + Send + Sync>;

/// One instance's way to its host's menu.
#[derive(Default)]
pub struct HostMenu {
    requests: Mutex<Vec<MenuRequest>>,
    /// The last answer, after the ID of its parameter.
    answer: Mutex<(String, Vec<MenuEntry>)>,
    /// Asks for a call on the main thread, while an editor is open.
    call_main_thread: Mutex<Option<Callback>>,
}

impl HostMenu {
    /// Asks for the entries of a parameter whose menu has just opened.
    pub fn ask_for(&self, param: &Arc<Param>) {
        *lock(&self.answer) = Default::default();
        lock(&self.requests).push(MenuRequest::Entries(param.clone()));
    }

    /// Those entries; none until the host has answered.
    pub fn entries(&self, param: &Param) -> Vec<MenuEntry> {
        let (answered_id, entries) = &*lock(&self.answer);
        if answered_id == param.id() { entries.clone() } else { Vec::new() }
    }

    /// Has the host carry out one of them.
    pub fn perform(&self, param: &Arc<Param>, action: u32) {
        lock(&self.requests).push(MenuRequest::Perform(param.clone(), action));
    }

    /// Sends the requests. Call it between frames, since the host may open a dialog in answer.
    pub fn flush(&self) {
        if lock(&self.requests).is_empty() {
            return;
        }
        let callback = lock(&self.call_main_thread).clone();
        if let Some(call_main_thread) = callback {
            call_main_thread();
        }
    }

    pub(crate) fn connect(&self, call_main_thread: Option<Callback>) {
        *lock(&self.call_main_thread) = call_main_thread;
        lock(&self.requests).clear();
    }

    pub(crate) fn take_requests(&self) -> Vec<MenuRequest> {
        std::mem::take(&mut lock(&self.requests))
    }

    pub(crate) fn answer(&self, param: &Param, entries: Vec<MenuEntry>) {
        *lock(&self.answer) = (param.id().to_owned(), entries);
    }
}
