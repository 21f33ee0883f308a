//! A plugin instance as the tests use it, in either format.

use std::any::Any;
use std::time::Duration;

use super::api::Api;
use super::audio::{Action, Audio, AudioThread, ChannelCounts, Transport};
use super::log::Log;
use super::main_thread::{MainThread, Parameter};
use super::{clap, vst3};

impl Api {
    /// An inactive instance, with `settings` typed in: `Name=value`, with semicolons between.
    pub fn plugin(self, key: &str, settings: &str) -> Plugin {
        let plugin = match self {
            Self::Clap => Plugin::of(clap::Instance::new(&clap::BUNDLE, key)),
            Self::Vst3 => {
                Plugin::of(vst3::Instance::new(&vst3::BUNDLE, key, vst3::HostProfile::default()))
            }
        };
        plugin.with(settings)
    }

    /// An instance that is active at a sample rate.
    pub fn playing(self, key: &str, settings: &str, sample_rate_hz: f64) -> Plugin {
        self.plugin(key, settings).activate(sample_rate_hz)
    }
}

/// One instance of a plugin.
pub struct Plugin {
    audio_thread: Option<Box<dyn AudioThread>>,
    /// Its main thread's side.
    pub main: Box<dyn MainThread>,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// The frames in a block.
    pub block_frames: usize,
    /// How many of its inputs get the signal.
    pub fed_inputs: usize,
    /// The time that it has spent in `process()`.
    pub busy: Duration,
    /// The tempo, and the beat at which the next render starts; `None` for no transport.
    pub transport: Option<Transport>,
    /// The inputs and outputs that it is given: those of its bus, unless a test says otherwise.
    pub channels: ChannelCounts,
    sample_rate_hz: f64,
}

impl Plugin {
    /// An inactive CLAP instance of the built bundle. See [`Api::plugin`].
    pub fn new(key: &str, settings: &str) -> Self {
        Api::Clap.plugin(key, settings)
    }

    /// The same, active at a sample rate.
    pub fn playing(key: &str, settings: &str, sample_rate_hz: f64) -> Self {
        Api::Clap.playing(key, settings, sample_rate_hz)
    }

    /// Takes charge of an inactive instance of either format.
    pub fn of(mut main: impl MainThread) -> Self {
        Self {
            audio_thread: None,
            parameters: main.parameters(),
            channels: main.channels(),
            main: Box::new(main),
            block_frames: 512,
            fed_inputs: 2,
            busy: Duration::ZERO,
            transport: None,
            sample_rate_hz: 0.0,
        }
    }

    /// Types `settings` into an inactive instance.
    pub fn with(mut self, settings: &str) -> Self {
        for (name, text) in settings.split(';').filter_map(|setting| setting.split_once('=')) {
            let action = self.typed(name.trim(), text);
            self.flush(action);
        }
        self
    }

    /// The calls that only its format has.
    pub fn native<T: MainThread>(&mut self) -> &mut T {
        (&mut *self.main as &mut dyn Any).downcast_mut().expect("it has the other format")
    }

    /// What the plugin has told the host.
    pub fn log(&self) -> &Log {
        self.main.log()
    }

    /// Chooses one of CLAP's port configurations, and returns its inputs and outputs.
    pub fn select_bus(&mut self, index: u32) -> ChannelCounts {
        self.native::<clap::Instance>().select_configuration(index);
        self.channels = self.main.channels();
        self.channels
    }

    /// How many port configurations it offers in CLAP.
    pub fn buses(&mut self) -> u32 {
        self.native::<clap::Instance>().configurations()
    }

    /// Asks for so many inputs and outputs, and tells whether it took them.
    pub fn request_channels(&mut self, channels: ChannelCounts) -> bool {
        let is_taken = self.main.request_channels(channels);
        self.channels = self.main.channels();
        is_taken
    }

    /// Activates it, after deactivating it if it is active.
    pub fn activate(mut self, sample_rate_hz: f64) -> Self {
        assert!(self.try_activate(sample_rate_hz), "it declines {sample_rate_hz} Hz");
        self
    }

    /// The same, and tells whether it worked.
    pub fn try_activate(&mut self, sample_rate_hz: f64) -> bool {
        self.deactivate();
        self.sample_rate_hz = sample_rate_hz;
        self.audio_thread = self.main.activate(sample_rate_hz);
        self.audio_thread.is_some()
    }

    /// Deactivates it, if it is active.
    pub fn deactivate(&mut self) {
        if self.audio_thread.take().is_some() {
            self.main.deactivate();
        }
    }

    /// Resets it, as a host does when playback jumps.
    pub fn reset(&mut self) {
        self.audio_thread.as_mut().unwrap().reset();
    }

    /// Sets a parameter while it is inactive. The name is that of CLAP's call.
    pub fn flush(&mut self, action: Action) {
        let Action::Set(id, value) = action else { panic!("only a parameter can be set") };
        self.main.set(id, value);
    }

    /// The identity of a parameter.
    pub fn id(&self, name: &str) -> u32 {
        let parameter = self.parameters.iter().find(|parameter| parameter.name == name);
        parameter.unwrap_or_else(|| panic!("no parameter {name}")).id
    }

    /// The value of `text`, typed into a parameter.
    pub fn parse(&mut self, name: &str, text: &str) -> f64 {
        let id = self.id(name);
        self.main.parse(id, text).unwrap_or_else(|| panic!("{name} cannot be {text}"))
    }

    /// The action of typing `text` into a parameter.
    pub fn typed(&mut self, name: &str, text: &str) -> Action {
        Action::Set(self.id(name), self.parse(name, text))
    }

    /// The actions that would set another instance's automatable parameters as its own are.
    pub fn as_actions(&mut self) -> Vec<Action> {
        let automatable = self.parameters.iter().filter(|parameter| parameter.automatable);
        automatable.map(|param| Action::Set(param.id, self.main.value(param.id))).collect()
    }

    /// A parameter's value as text.
    pub fn shown(&mut self, name: &str) -> String {
        let id = self.id(name);
        let value = self.main.value(id);
        self.main.text(id, value)
    }

    /// The latency that it reports, in frames.
    pub fn latency(&mut self) -> usize {
        self.main.latency()
    }

    /// Its state.
    pub fn save(&mut self) -> Vec<u8> {
        self.main.save().unwrap()
    }

    /// Loads a state, and tells whether it was accepted.
    pub fn load(&mut self, state: &[u8]) -> bool {
        self.main.load(state)
    }

    /// Plays `input` into its inputs, with `actions` in order of time.
    pub fn render(&mut self, input: &[f32], actions: &[(usize, Action)]) -> Vec<Vec<f32>> {
        let (main, mut audio) = self.split();
        audio.render(input, actions, || main.idle())
    }

    /// Its audio thread's side, for single calls.
    pub fn audio_thread(&mut self) -> &mut dyn AudioThread {
        self.audio_thread.as_deref_mut().expect("it is inactive")
    }

    /// Its main thread's side, and its audio thread's, which may go to another thread.
    pub fn split(&mut self) -> (&mut dyn MainThread, Audio<'_>) {
        let audio = Audio {
            thread: self.audio_thread.as_deref_mut().expect("it is inactive"),
            busy: &mut self.busy,
            block_frames: self.block_frames,
            fed_inputs: self.fed_inputs,
            transport: self.transport,
            sample_rate_hz: self.sample_rate_hz,
            channels: self.channels,
        };
        (&mut *self.main, audio)
    }
}

impl Drop for Plugin {
    /// So every test checks that the plugin called the host only where its format allows.
    fn drop(&mut self) {
        self.deactivate();
        if !std::thread::panicking() {
            assert_eq!(self.log().misplaced_calls.get(), 0, "it called the host out of place");
        }
    }
}
