//! What a plugin has told its host, and from where.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The one entry that the host adds to the menu of a parameter.
pub const HOST_MENU_ACTION: u32 = 7;

thread_local!(static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) });

/// Runs `call` as the audio thread, whichever thread this is.
pub(super) fn as_audio_thread<T>(call: impl FnOnce() -> T) -> T {
    IS_AUDIO_THREAD.set(true);
    let outcome = call();
    IS_AUDIO_THREAD.set(false);
    outcome
}

pub(super) fn is_audio_thread() -> bool {
    IS_AUDIO_THREAD.get()
}

/// It tells threads apart without allocating.
fn thread_key() -> usize {
    IS_AUDIO_THREAD.with(|flag| std::ptr::from_ref(flag).addr())
}

/// How often something has happened.
#[derive(Default)]
pub struct Counter(AtomicUsize);

impl Counter {
    pub(super) fn add(&self) {
        self.0.fetch_add(1, Relaxed);
    }

    /// The count.
    pub fn get(&self) -> usize {
        self.0.load(Relaxed)
    }

    /// The count, which then starts anew.
    pub fn take(&self) -> usize {
        self.0.swap(0, Relaxed)
    }
}

/// One step of a gesture on a parameter.
struct GestureStep {
    /// `b` for the begin, `v` for a value and `e` for the end.
    letter: char,
    param_id: u32,
}

/// What a plugin has told its host.
#[derive(Default)]
pub struct Log {
    /// Requests to be deactivated and activated again. In VST3, a new latency is one.
    pub restarts: Counter,
    /// Announcements of a new latency.
    pub latency_changes: Counter,
    /// Announcements of a new tail, which only CLAP has.
    pub tail_changes: Counter,
    /// Announcements that the parameters have new values.
    pub value_changes: Counter,
    /// Announcements that the project must be saved.
    pub dirty_marks: Counter,
    /// Calls on a thread, or at a time, that the format forbids.
    pub misplaced_calls: Counter,
    /// The size that the editor last asked for.
    pub requested_size: Mutex<Option<[u32; 2]>>,
    /// The parameter and the action of the entry that was last chosen from the host's menu.
    pub menu_action: Mutex<Option<(u32, u32)>>,
    gestures: Mutex<Vec<GestureStep>>,
    main_thread: usize,
}

impl Log {
    /// The log of a host whose main thread is this one.
    pub(super) fn new() -> Self {
        Self { main_thread: thread_key(), ..Self::default() }
    }

    pub(super) fn is_main_thread(&self) -> bool {
        thread_key() == self.main_thread && !is_audio_thread()
    }

    /// Counts a call as misplaced, unless the format allows it here and now.
    pub(super) fn check_call(&self, is_allowed: bool) {
        if !is_allowed {
            self.misplaced_calls.add();
        }
    }

    pub(super) fn add_gesture(&self, letter: char, param_id: u32) {
        self.gestures.lock().unwrap().push(GestureStep { letter, param_id });
    }

    /// The gestures on a parameter: `b` for each begin, `v` for a value and `e` for an end.
    pub fn gestures_on(&self, id: u32) -> String {
        let gestures = self.gestures.lock().unwrap();
        gestures.iter().filter(|step| step.param_id == id).map(|step| step.letter).collect()
    }

    /// Forgets the gestures so far.
    pub fn forget_gestures(&self) {
        self.gestures.lock().unwrap().clear();
    }
}
