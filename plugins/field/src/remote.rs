//! Live control over ADM-OSC.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tierce_dsp::wfs::{MAX_SOURCES, Point};
use tierce_dsp::{db_to_gain, gain_to_db};
use tierce_io::adm::{self, Connection, Listener, Object, OscTarget};
use tierce_plugin::{DirtyFlag, Param};

use crate::params::{ListenerParams, Sources};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The controls that messages override. The audio thread takes none of its locks.
struct Controls {
    sources: Arc<Sources>,
    listener: Arc<ListenerParams>,
    /// Each object, and where its controls were left.
    objects: Mutex<[(Object, Point); MAX_SOURCES]>,
    dirty: Arc<DirtyFlag>,
}

/// Overrides only what a message has changed.
fn follow(control: &Param, before: f64, after: f64) {
    if after != before {
        control.set_override(Some(after));
    }
}

impl OscTarget for Controls {
    fn counts(&self) -> [usize; 2] {
        [MAX_SOURCES, self.sources.handles()]
    }

    fn with_object(&self, index: usize, visit: &mut dyn FnMut(&mut Object)) {
        let (source, (object, left_at_m)) =
            (&self.sources.each[index], &mut lock(&self.objects)[index]);
        if source.position_m() != *left_at_m {
            object.move_to(source.position_m());
        }
        (object.gain, object.muted) = (db_to_gain(source.gain.value()), source.mute.is_on());
        let before = object.clone();
        visit(object);
        follow(&source.x, before.position_m.x, object.position_m.x);
        follow(&source.y, before.position_m.y, object.position_m.y);
        follow(&source.gain, gain_to_db(before.gain), gain_to_db(object.gain));
        follow(&source.mute, before.muted.into(), object.muted.into());
        // Its name and its range are saved too.
        if *object != before {
            self.dirty.mark();
        }
        *left_at_m = source.position_m();
    }

    fn with_listener(&self, visit: &mut dyn FnMut(&mut Listener)) {
        let (before, mut after) = (self.listener.get(), self.listener.get());
        visit(&mut after);
        follow(&self.listener.x, before.position_m.x, after.position_m.x);
        follow(&self.listener.y, before.position_m.y, after.position_m.y);
        follow(&self.listener.facing, before.facing_degrees, after.facing_degrees);
    }
}

/// An instance's OSC settings, which are saved but are no parameters, and its connection.
pub struct Remote {
    controls: Arc<Controls>,
    state: Mutex<(adm::Settings, Option<Connection>)>,
}

impl Remote {
    pub fn new(
        sources: Arc<Sources>,
        listener: Arc<ListenerParams>,
        dirty: Arc<DirtyFlag>,
    ) -> Self {
        let controls = Arc::new(Controls { sources, listener, objects: Mutex::default(), dirty });
        Self { controls, state: Mutex::default() }
    }

    pub fn settings(&self) -> adm::Settings {
        lock(&self.state).0
    }

    pub fn set(&self, settings: adm::Settings) {
        let mut state = lock(&self.state);
        if state.0 != settings {
            *state = (settings, None);
            state.1 = settings.enabled.then(|| Connection::new(settings, self.controls.clone()));
            self.controls.dirty.mark();
        }
    }

    /// The name that a source has been sent, which is often none.
    pub fn name(&self, index: usize) -> String {
        lock(&self.controls.objects)[index].0.name.clone()
    }

    pub fn fault(&self) -> Option<String> {
        let (settings, connection) = &*lock(&self.state);
        let cause = connection.as_ref()?.endpoint().err()?;
        Some(format!("OSC is waiting for port {}: {cause}.", settings.port))
    }

    pub fn save(&self) -> String {
        let objects = lock(&self.controls.objects).clone().map(|entry| entry.0);
        adm::to_text(self.settings(), &objects)
    }

    /// Takes what [`Self::save`] gave. Anything else turns OSC off.
    pub fn restore(&self, text: &str) {
        let (settings, objects) = adm::parse(text).unwrap_or_default();
        let mut objects = objects.into_iter();
        lock(&self.controls.objects)
            .fill_with(|| (objects.next().unwrap_or_default(), Point::zeros()));
        self.set(settings);
    }
}
