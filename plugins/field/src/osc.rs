//! Live control over ADM-OSC.
//!
//! A message is applied to an ADM object, and whatever it changes there overrides that source's
//! parameters. The audio thread reads only the parameters, and takes none of the locks here.
//!
//! ADM's positions are seen from the audience, so they are measured from the reference.

use std::sync::{Arc, Mutex};

use tierce_dsp::wfs::{MAX_SOURCES, Point};
use tierce_dsp::{db_to_gain, gain_to_db};
use tierce_io::adm::{self, Connection, Listener, Object, OscTarget};
use tierce_plugin::{DirtyFlag, Param};

use crate::anchors::Anchors;
use crate::listener_params::ListenerParams;
use crate::lock;
use crate::source_params::Sources;

/// An instance's OSC settings, which are saved but are not parameters, and its connection.
pub struct OscControl {
    target: Arc<ParamTarget>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    settings: adm::Settings,
    connection: Option<Connection>,
}

impl OscControl {
    pub fn new(
        sources: Arc<Sources>,
        spreads: [Arc<Param>; MAX_SOURCES],
        listener: Arc<ListenerParams>,
        dirty: Arc<DirtyFlag>,
    ) -> Self {
        let target = Arc::new(ParamTarget {
            sources,
            spreads,
            listener,
            anchors: Mutex::default(),
            objects: Mutex::default(),
            dirty,
        });
        Self { target, state: Mutex::default() }
    }

    pub fn settings(&self) -> adm::Settings {
        lock(&self.state).settings
    }

    pub fn set(&self, settings: adm::Settings) {
        let mut state = lock(&self.state);
        if state.settings == settings {
            return;
        }
        state.settings = settings;
        // The old connection goes first, since the new one may need its port.
        state.connection = None;
        if settings.enabled {
            state.connection = Some(Connection::new(settings, self.target.clone()));
        }
        self.target.dirty.mark();
    }

    /// Takes those of the engine that is about to play.
    pub fn set_anchors(&self, anchors: Anchors) {
        *lock(&self.target.anchors) = anchors;
    }

    /// The name that a source has been sent or given; empty if none.
    pub fn source_name(&self, index: usize) -> String {
        lock(&self.target.objects)[index].object.name.clone()
    }

    pub fn set_source_name(&self, index: usize, name: String) {
        lock(&self.target.objects)[index].object.name = name;
        self.target.dirty.mark();
    }

    pub fn fault(&self) -> Option<String> {
        let state = lock(&self.state);
        let cause = state.connection.as_ref()?.endpoint().err()?;
        Some(format!("OSC is waiting for port {}: {cause}.", state.settings.port))
    }

    pub fn save(&self) -> String {
        let objects = lock(&self.target.objects).clone().map(|tracked| tracked.object);
        adm::to_text(self.settings(), &objects)
    }

    /// Takes what [`Self::save`] gave. Anything else turns OSC off.
    pub fn restore(&self, text: &str) {
        let (settings, objects) = adm::parse(text).unwrap_or_default();
        let mut saved_objects = objects.into_iter();
        for tracked in lock(&self.target.objects).iter_mut() {
            tracked.object = saved_objects.next().unwrap_or_default();
            tracked.last_param_position_m = Point::zeros();
        }
        self.set(settings);
    }
}

/// Presents the parameters as ADM objects and a listener.
struct ParamTarget {
    sources: Arc<Sources>,
    spreads: [Arc<Param>; MAX_SOURCES],
    listener: Arc<ListenerParams>,
    anchors: Mutex<Anchors>,
    objects: Mutex<[TrackedObject; MAX_SOURCES]>,
    dirty: Arc<DirtyFlag>,
}

#[derive(Clone, Default)]
struct TrackedObject {
    object: Object,
    /// The source's position from the reference after the last message. If it differs at the next,
    /// the host or the editor has moved one of them, and the object follows.
    last_param_position_m: Point,
}

impl OscTarget for ParamTarget {
    fn counts(&self) -> [usize; 2] {
        [MAX_SOURCES, self.sources.count_in_use()]
    }

    fn with_object(&self, index: usize, visit: &mut dyn FnMut(&mut Object)) {
        let source = &self.sources.all[index];
        let reference_m = lock(&self.anchors).reference_m;
        let param_position_m = || source.position_m() - reference_m;
        let mut objects = lock(&self.objects);
        let TrackedObject { object, last_param_position_m } = &mut objects[index];
        if param_position_m() != *last_param_position_m {
            object.move_to(param_position_m());
        }
        object.gain = db_to_gain(source.gain.value());
        object.muted = source.mute.is_on();
        object.set_width(self.spreads[index].fraction());

        let before = object.clone();
        visit(object);
        let [from_m, to_m] = [before.position_m, object.position_m].map(|at_m| reference_m + at_m);
        override_if_changed(&source.x, from_m.x, to_m.x);
        override_if_changed(&source.y, from_m.y, to_m.y);
        override_if_changed(&source.gain, gain_to_db(before.gain), gain_to_db(object.gain));
        override_if_changed(&source.mute, before.muted.into(), object.muted.into());
        override_if_changed(&self.spreads[index], 100.0 * before.width(), 100.0 * object.width());
        // Its name and its range are saved too.
        if *object != before {
            self.dirty.mark();
        }
        *last_param_position_m = param_position_m();
    }

    fn with_listener(&self, visit: &mut dyn FnMut(&mut Listener)) {
        let Anchors { reference_m, listener_home_m } = *lock(&self.anchors);
        let mut before = self.listener.settings(listener_home_m);
        before.position_m -= reference_m;
        let mut after = before;
        visit(&mut after);
        let [from_m, to_m] = [before.position_m, after.position_m].map(|at_m| reference_m + at_m);
        override_if_changed(&self.listener.x, from_m.x, to_m.x);
        override_if_changed(&self.listener.y, from_m.y, to_m.y);
        override_if_changed(&self.listener.facing, before.facing_degrees, after.facing_degrees);
    }
}

fn override_if_changed(param: &Param, before: f64, after: f64) {
    if after != before {
        param.set_override(Some(after));
    }
}
