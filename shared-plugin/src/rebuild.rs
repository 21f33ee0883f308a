//! Replacing an engine while it plays, when its set-up changes.
//!
//! The thread that loads a state builds its engine before it returns. After any other change a
//! background thread does, and that one frees the old engines. The audio thread only crossfades.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{
    AtomicU64,
    Ordering::{Acquire, Release},
};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_utils::atomic::AtomicCell;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::engine::Engine;
use crate::{AudioConfig, ParamStore, Processor, lock};

/// What the audio thread shares with those that build.
struct Workshop<P> {
    /// The newest engine that the audio thread has not taken. A pointer needs no lock.
    built: AtomicCell<Option<Box<Engine<P>>>>,
    /// The revision of the set-up that was last built.
    revision: AtomicU64,
    /// The audio thread never takes this lock.
    bench: Mutex<Bench<P>>,
}

struct Bench<P> {
    retired: Consumer<Box<Engine<P>>>,
    /// None while the plugin is inactive.
    format: Option<AudioConfig>,
    closed: bool,
}

impl<P> Workshop<P> {
    fn bench(&self) -> MutexGuard<'_, Bench<P>> {
        lock(&self.bench)
    }
}

impl<P: Processor> Workshop<P> {
    /// Frees old engines, and builds one if the set-up has changed.
    fn work(&self, panel: &ParamStore<P::Params>) {
        let mut bench = self.bench();
        while bench.retired.pop().is_ok() {}
        let revision = panel.revision();
        if let Some(format) = bench.format.filter(|_| self.revision.load(Acquire) != revision) {
            // If building fails, the old engine plays on. So it does if the set-up was still
            // changing, because half of a state must not be heard.
            let engine = catch_unwind(AssertUnwindSafe(|| Engine::<P>::new(panel, format)));
            if panel.revision() == revision {
                if let Ok(engine) = engine {
                    panel
                        .signals
                        .newest_latency_frames
                        .store(engine.product.latency_frames(), Release);
                    self.built.store(Some(engine));
                }
                self.revision.store(revision, Release);
            }
        }
    }
}

pub struct Rebuilder<P> {
    workshop: Arc<Workshop<P>>,
    thread: Option<JoinHandle<()>>,
    retired: Producer<Box<Engine<P>>>,
    requested_revision: u64,
}

impl<P> Default for Rebuilder<P> {
    fn default() -> Self {
        // Every build empties it first, so it holds at most the last two engines and a new one's.
        let (retired, collect) = RingBuffer::new(4);
        let bench = Mutex::new(Bench { retired: collect, format: None, closed: false });
        let workshop = Workshop { built: AtomicCell::new(None), revision: 0.into(), bench };
        Self { workshop: Arc::new(workshop), thread: None, retired, requested_revision: 0 }
    }
}

impl<P> Drop for Rebuilder<P> {
    fn drop(&mut self) {
        self.stop();
        self.workshop.bench().closed = true;
        self.wake();
        drop(self.thread.take().map(JoinHandle::join));
    }
}

impl<P> Rebuilder<P> {
    fn wake(&self) {
        self.thread.iter().for_each(|thread| thread.thread().unpark());
    }

    /// Builds nothing more until the next start.
    pub fn stop(&mut self) {
        self.workshop.bench().format = None;
        self.workshop.built.store(None);
    }
}

impl<P: Processor> Rebuilder<P> {
    /// Builds the first engine of an activation, at once.
    pub fn start(
        &mut self,
        panel: &Arc<ParamStore<P::Params>>,
        format: AudioConfig,
    ) -> Box<Engine<P>> {
        if self.thread.is_none() && panel.has_set_up() {
            let workshop = self.workshop.clone();
            panel.on_rebuild(move |panel| workshop.work(panel));
            let (workshop, panel) = (self.workshop.clone(), panel.clone());
            let serve = move || {
                while !workshop.bench().closed {
                    workshop.work(&panel);
                    std::thread::park();
                }
            };
            self.thread =
                std::thread::Builder::new().name("Tierce set-up".into()).spawn(serve).ok();
        }
        let mut bench = self.workshop.bench();
        self.workshop.built.store(None);
        (bench.format, self.requested_revision) = (Some(format), panel.revision());
        self.workshop.revision.store(self.requested_revision, Release);
        let engine = Engine::<P>::new(panel, format);
        panel.signals.newest_latency_frames.store(engine.product.latency_frames(), Release);
        engine
    }

    /// On the audio thread: asks for an engine if the set-up has changed. If told to, it `waits`.
    pub fn request(&mut self, panel: &ParamStore<P::Params>, waits: bool) {
        let revision = panel.revision();
        if std::mem::replace(&mut self.requested_revision, revision) != revision {
            self.wake();
        }
        while waits && self.thread.is_some() && self.workshop.revision.load(Acquire) < revision {
            self.wake();
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// On the audio thread: a new engine, if there is one and the old one can be retired.
    pub fn take(&mut self) -> Option<Box<Engine<P>>> {
        if self.retired.is_full() { None } else { self.workshop.built.take() }
    }

    /// On the audio thread: has an engine freed. There is room for one after each that was taken.
    pub fn retire(&mut self, engine: Box<Engine<P>>) {
        drop(self.retired.push(engine));
        self.wake();
    }
}
