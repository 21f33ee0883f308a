//! Replacing an engine while it plays, when its set-up changes.
//!
//! The thread that loads a state builds its engine before it returns. After any other change a
//! background thread does, and that one frees the old engines. The audio thread only crossfades.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{
    AtomicU64,
    Ordering::{Acquire, Release},
};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_utils::atomic::AtomicCell;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::engine::Engine;
use crate::{AudioConfig, ParamStore, Processor, lock};

/// Every build frees the retired engines first, so there are at most the last two and a new one's.
const MAX_RETIRED_ENGINES: usize = 4;

/// What the audio thread shares with the threads that build.
struct Shared<P> {
    /// The newest engine that the audio thread has not taken. A pointer needs no lock.
    built: AtomicCell<Option<Box<Engine<P>>>>,
    /// The revision of the set-up that was last built.
    built_revision: AtomicU64,
    /// The audio thread never takes this lock.
    builder: Mutex<BuilderState<P>>,
}

struct BuilderState<P> {
    retired: Consumer<Box<Engine<P>>>,
    /// None while the plugin is inactive.
    config: Option<AudioConfig>,
    is_closed: bool,
}

impl<P: Processor> Shared<P> {
    /// Frees old engines, and builds one if the set-up has changed.
    fn rebuild_if_stale(&self, store: &ParamStore<P::Params>) {
        let mut builder = lock(&self.builder);
        while builder.retired.pop().is_ok() {}
        let Some(config) = builder.config else { return };
        let revision = store.revision();
        if self.built_revision.load(Acquire) == revision {
            return;
        }
        let engine = catch_unwind(AssertUnwindSafe(|| Engine::<P>::new(store, config)));
        // The set-up was still changing, and half of a state must not be heard.
        if store.revision() != revision {
            return;
        }
        // If building has failed, the old engine plays on.
        if let Ok(engine) = engine {
            store.signals.newest_latency_frames.store(engine.processor.latency_frames(), Release);
            self.built.store(Some(engine));
        }
        self.built_revision.store(revision, Release);
    }
}

/// The audio thread's side, which owns the background thread.
pub struct Rebuilder<P> {
    shared: Arc<Shared<P>>,
    thread: Option<JoinHandle<()>>,
    retired: Producer<Box<Engine<P>>>,
    requested_revision: u64,
}

impl<P> Default for Rebuilder<P> {
    fn default() -> Self {
        let (producer, consumer) = RingBuffer::new(MAX_RETIRED_ENGINES);
        let builder = BuilderState { retired: consumer, config: None, is_closed: false };
        let shared = Shared {
            built: AtomicCell::new(None),
            built_revision: 0.into(),
            builder: Mutex::new(builder),
        };
        Self { shared: Arc::new(shared), thread: None, retired: producer, requested_revision: 0 }
    }
}

impl<P> Drop for Rebuilder<P> {
    fn drop(&mut self) {
        self.stop();
        lock(&self.shared.builder).is_closed = true;
        self.wake_thread();
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

impl<P> Rebuilder<P> {
    fn wake_thread(&self) {
        if let Some(thread) = &self.thread {
            thread.thread().unpark();
        }
    }

    /// Builds nothing more until the next start.
    pub fn stop(&mut self) {
        lock(&self.shared.builder).config = None;
        self.shared.built.store(None);
    }
}

impl<P: Processor> Rebuilder<P> {
    /// Builds the first engine of an activation, at once.
    pub fn start(
        &mut self,
        store: &Arc<ParamStore<P::Params>>,
        config: AudioConfig,
    ) -> Box<Engine<P>> {
        if self.thread.is_none() && store.has_set_up() {
            let shared = self.shared.clone();
            store.on_rebuild(move |store| shared.rebuild_if_stale(store));
            self.thread = self.spawn_thread(store.clone());
        }
        let mut builder = lock(&self.shared.builder);
        builder.config = Some(config);
        self.requested_revision = store.revision();
        self.shared.built.store(None);
        self.shared.built_revision.store(self.requested_revision, Release);
        let engine = Engine::<P>::new(store, config);
        store.signals.newest_latency_frames.store(engine.processor.latency_frames(), Release);
        engine
    }

    fn spawn_thread(&self, store: Arc<ParamStore<P::Params>>) -> Option<JoinHandle<()>> {
        let shared = self.shared.clone();
        let serve = move || {
            while !lock(&shared.builder).is_closed {
                shared.rebuild_if_stale(&store);
                std::thread::park();
            }
        };
        std::thread::Builder::new().name("Tierce set-up".into()).spawn(serve).ok()
    }

    /// On the audio thread: asks for an engine if the set-up has changed, and perhaps waits for it.
    pub fn request(&mut self, store: &ParamStore<P::Params>, must_wait: bool) {
        let revision = store.revision();
        if self.requested_revision != revision {
            self.requested_revision = revision;
            self.wake_thread();
        }
        if !must_wait || self.thread.is_none() {
            return;
        }
        while self.shared.built_revision.load(Acquire) < revision {
            self.wake_thread();
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// On the audio thread: a new engine, if there is one and the old one can be retired.
    pub fn take(&mut self) -> Option<Box<Engine<P>>> {
        if self.retired.is_full() { None } else { self.shared.built.take() }
    }

    /// On the audio thread: has an engine freed. There is room for one after each that was taken.
    pub fn retire(&mut self, engine: Box<Engine<P>>) {
        _ = self.retired.push(engine);
        self.wake_thread();
    }
}
