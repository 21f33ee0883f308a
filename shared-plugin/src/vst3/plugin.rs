//! What the interfaces of one instance share.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use nice_plug::midi::MidiConfig;

use super::audio_state::AudioState;
use super::buses::Arrangement;
use super::host::Host;
use super::parameter_list::ParameterList;
use super::programs::Programs;
use crate::hosted::{Editor, Instance};
use crate::{Processor, lock, try_lock};

/// How the host has set the plugin up.
pub struct Configuration {
    pub arrangement: Arrangement,
    pub sample_rate_hz: Option<f64>,
}

/// One instance. Its timers and views hold it weakly, so that it ends when the host lets go.
pub struct Plugin<P: Processor> {
    pub editor: Option<Editor<P>>,
    pub instance: Instance<P>,
    pub list: ParameterList,
    pub programs: Programs,
    pub host: Host,
    pub configuration: Mutex<Configuration>,
    /// The audio thread never waits for this.
    pub audio: Mutex<AudioState>,
    pub is_active: AtomicBool,
    pub is_processing: AtomicBool,
    /// Whether a state has been loaded since the last block.
    pub has_new_state: AtomicBool,
}

impl<P: Processor> Plugin<P> {
    pub fn new() -> Self {
        let instance = Instance::<P>::new();
        let configuration =
            Configuration { arrangement: Arrangement::first::<P>(), sample_rate_hz: None };
        Self {
            editor: Editor::new(&instance),
            list: ParameterList::new(&instance.host_params, P::MIDI_INPUT >= MidiConfig::MidiCCs),
            programs: Programs::new(&instance),
            host: Host::default(),
            configuration: Mutex::new(configuration),
            audio: Mutex::new(AudioState::new(&instance.host_params, P::MIDI_INPUT)),
            is_active: false.into(),
            is_processing: false.into(),
            has_new_state: false.into(),
            instance,
        }
    }

    /// Makes the engine right for the configuration and the set-up, and tells whether it is.
    pub fn prepare(&self) -> bool {
        let configuration = lock(&self.configuration);
        let Some(sample_rate_hz) = configuration.sample_rate_hz else { return false };
        let is_ardour = self.host.is_ardour();
        let arrangement = configuration.arrangement;
        self.instance.set_keeps_channel_order(is_ardour || !arrangement.is_reordered_by_juce());
        let bus = if is_ardour { arrangement.bus_with_gaps() } else { arrangement.bus() };
        self.instance.activate(bus, sample_rate_hz)
    }

    /// Notes that no blocks come for now, and takes what their automation still owed.
    pub fn stop_processing(&self) {
        self.is_processing.store(false, Relaxed);
        self.settle_automation();
    }

    pub fn deactivate(&self) {
        self.stop_processing();
        self.is_active.store(false, Relaxed);
        self.instance.deactivate();
    }

    pub fn load_state(&self, json: &[u8]) -> bool {
        if self.instance.load_state(json).is_err() {
            return false;
        }
        self.has_new_state.store(true, Relaxed);
        self.list.forget_pending_values();
        self.programs.recall(&self.instance.store.view().preset);
        self.host.values_have_changed();
        true
    }

    /// Applies the ends of ramps that fell between two ticks, since no block may follow.
    fn settle_automation(&self) {
        let Some(mut audio) = try_lock(&self.audio) else { return };
        audio.notes.clear();
        if !self.has_new_state.load(Relaxed) {
            let host_params = self.instance.host_params.list();
            let sample_rate_hz = self.instance.store.signals.sample_rate_hz();
            audio.curves.begin_block(0, sample_rate_hz, |index| host_params[index].normalized());
            audio
                .curves
                .finish(|index, normalized| host_params[index].set_normalized(normalized as f32));
            audio.curves.end_block(|index, owed| self.list.set_pending_normalized(index, owed));
        }
        audio.curves.forget();
    }
}
