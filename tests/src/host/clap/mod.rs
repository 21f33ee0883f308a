//! The host's CLAP side.

mod audio;
mod callbacks;
mod presets;

use std::ffi::{CStr, CString};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::configurable_audio_ports::{
    AudioPortRequest, AudioPortRequestDetails, PluginConfigurableAudioPorts,
};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::preset_discovery::{PluginPresetLoad, preset_data::Location};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::track_info::PluginTrackInfo;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};

use super::api::Api;
use super::audio::{Action, AudioThread, ChannelCounts, MAX_BLOCK_FRAMES};
use super::log::Log;
use super::main_thread::{MainThread, Parameter};
use crate::signal::Rng;
use callbacks::{Callbacks, Host, HostState, host_info};
pub use presets::{FoundPreset, find_presets};

/// The built bundle.
pub static BUNDLE: LazyLock<PluginEntry> = LazyLock::new(|| {
    // SAFETY: the library is this project's own CLAP bundle.
    unsafe { PluginEntry::load(crate::built("bundled/Tierce.clap")) }.unwrap()
});

const EMBEDDED: GuiConfiguration = GuiConfiguration {
    api_type: if cfg!(windows) { GuiApiType::WIN32 } else { GuiApiType::X11 },
    is_floating: false,
};

/// One CLAP instance.
pub struct Instance {
    /// clack's instance, for the calls that have no method here.
    pub plugin: PluginInstance<Host>,
    host: Arc<HostState>,
    id: CString,
    has_editor: bool,
}

impl Instance {
    /// The plugin of a `bundle` with that key.
    pub fn new(bundle: &PluginEntry, key: &str) -> Self {
        let id = CString::new(format!("org.tierce.{key}")).unwrap();
        let host = Arc::new(HostState::new());
        let callbacks = || Callbacks { host: host.clone() };
        let plugin =
            PluginInstance::new(|_| callbacks(), |_| callbacks(), bundle, &id, &host_info());
        Self { plugin: plugin.unwrap(), host, id, has_editor: false }
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.plugin.plugin_shared_handle().get_extension().unwrap()
    }

    /// How many port configurations it offers.
    pub fn configurations(&mut self) -> u32 {
        self.extension::<PluginAudioPortsConfig>().count(&self.plugin.plugin_handle())
    }

    /// Chooses one, and checks that the ports are then as it says.
    pub fn select_configuration(&mut self, index: u32) {
        let configurations: PluginAudioPortsConfig = self.extension();
        let mut buffer = AudioPortsConfigBuffer::new();
        let chosen = configurations.get(&self.plugin.plugin_handle(), index, &mut buffer).unwrap();
        let [inputs, outputs] = [chosen.main_input, chosen.main_output]
            .map(|port| port.map_or(0, |port| port.channel_count as usize));
        configurations.select(&self.plugin.plugin_handle(), chosen.id).unwrap();
        assert_eq!(self.channels(), ChannelCounts { inputs, outputs });
    }

    /// Tells it the width of its track.
    pub fn set_track_channels(&mut self, channels: u32) {
        self.host.track_channels.store(channels, Relaxed);
        self.extension::<PluginTrackInfo>().changed(&self.plugin.plugin_handle());
    }

    /// Loads a preset that was found, and tells whether it worked.
    pub fn load_found(&mut self, preset: &FoundPreset) -> bool {
        let location =
            preset.path.as_deref().map_or(Location::Plugin, |path| Location::File { path });
        let loader: PluginPresetLoad = self.extension();
        loader
            .load_from_location(&self.plugin.plugin_handle(), location, preset.key.as_deref())
            .is_ok()
    }

    /// What the plugin last said of a preset that it could not load.
    pub fn preset_error(&self) -> String {
        self.host.preset_error.lock().unwrap().clone()
    }

    fn factory_presets(&self) -> Vec<FoundPreset> {
        let mut presets = find_presets(self.plugin.entry());
        presets.retain(|preset| preset.plugin_id == self.id && preset.path.is_none());
        presets
    }
}

impl MainThread for Instance {
    fn api(&self) -> Api {
        Api::Clap
    }

    fn log(&self) -> &Arc<Log> {
        &self.host.log
    }

    fn parameters(&mut self) -> Vec<Parameter> {
        let params: PluginParams = self.extension();
        let handle = self.plugin.plugin_handle();
        let mut buffer = ParamInfoBuffer::new();
        let describe = |index| {
            let info = params.get_info(&handle, index, &mut buffer).unwrap();
            Parameter {
                id: info.id.get(),
                name: String::from_utf8_lossy(info.name).into(),
                max: info.max_value,
                automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
                is_stepped: info.flags.contains(ParamInfoFlags::IS_STEPPED),
                is_choice: info.flags.contains(ParamInfoFlags::IS_ENUM),
            }
        };
        (0..params.count(&handle)).map(describe).collect()
    }

    fn set(&mut self, id: u32, value: f64) {
        let events = audio::to_events(&[(0, Action::Set(id, value))]);
        self.extension::<PluginParams>().flush(
            &mut self.plugin.inactive_plugin_handle().unwrap(),
            &events.as_input(),
            &mut OutputEvents::void(),
        );
    }

    fn value(&mut self, id: u32) -> f64 {
        self.extension::<PluginParams>()
            .get_value(&self.plugin.plugin_handle(), ClapId::new(id))
            .unwrap()
    }

    fn text(&mut self, id: u32, value: f64) -> String {
        let params: PluginParams = self.extension();
        let mut buffer = [0; 64];
        let text =
            params.value_to_text(&self.plugin.plugin_handle(), ClapId::new(id), value, &mut buffer);
        String::from_utf8_lossy(text.unwrap()).into()
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let params: PluginParams = self.extension();
        params.text_to_value(
            &self.plugin.plugin_handle(),
            ClapId::new(id),
            &CString::new(text).unwrap(),
        )
    }

    fn channels(&mut self) -> ChannelCounts {
        let ports: PluginAudioPorts = self.extension();
        let handle = self.plugin.plugin_handle();
        let width = |is_input| {
            let mut buffer = AudioPortInfoBuffer::new();
            let port = ports.get(&handle, 0, is_input, &mut buffer);
            port.map_or(0, |port| port.channel_count as usize)
        };
        ChannelCounts { inputs: width(true), outputs: width(false) }
    }

    fn request_channels(&mut self, channels: ChannelCounts) -> bool {
        let mut requests = Vec::new();
        for (is_input, count) in [(true, channels.inputs), (false, channels.outputs)] {
            if count > 0 {
                let details = AudioPortRequestDetails::untyped(count as u32);
                requests.push(AudioPortRequest::new(is_input, 0, details));
            }
        }
        let ports: PluginConfigurableAudioPorts = self.extension();
        let mut handle = self.plugin.inactive_plugin_handle().unwrap();
        let is_possible = ports.can_apply_configuration(&mut handle, &requests);
        assert_eq!(ports.apply_configuration(&mut handle, &requests), is_possible);
        is_possible
    }

    fn set_offline(&mut self, is_offline: bool) {
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        self.extension::<PluginRender>().set(&self.plugin.plugin_handle(), mode).unwrap();
    }

    fn activate(&mut self, sample_rate: f64) -> Option<Box<dyn AudioThread>> {
        let configuration = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK_FRAMES as u32,
        };
        self.host.is_activating.store(true, Relaxed);
        let processor =
            self.plugin.activate(|_, _| Callbacks { host: self.host.clone() }, configuration);
        self.host.is_activating.store(false, Relaxed);
        Some(Box::new(audio::Processor::new(processor.ok()?, self.host.log.clone())))
    }

    fn deactivate(&mut self) {
        self.plugin.try_deactivate().unwrap();
    }

    fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.plugin.plugin_handle()) as usize
    }

    /// clack asks only from the audio thread, though CLAP allows both.
    fn tail(&mut self) -> Option<usize> {
        let plugin = self.plugin.raw_instance();
        // SAFETY: the instance is alive, and the extension with that name is of that type.
        let frames = unsafe {
            let tail = plugin.get_extension.unwrap()(plugin, CLAP_EXT_TAIL.as_ptr());
            (*tail.cast::<clap_plugin_tail>()).get.unwrap()(plugin)
        };
        // CLAP takes `i32::MAX` or more for an endless tail.
        (frames < i32::MAX as u32).then_some(frames as usize)
    }

    fn save(&mut self) -> Option<Vec<u8>> {
        let mut state = Vec::new();
        self.extension::<PluginState>().save(&self.plugin.plugin_handle(), &mut state).ok()?;
        Some(state)
    }

    fn load(&mut self, mut state: &[u8]) -> bool {
        self.extension::<PluginState>().load(&self.plugin.plugin_handle(), &mut state).is_ok()
    }

    fn preset_names(&mut self) -> Vec<String> {
        self.factory_presets().into_iter().map(|preset| preset.name).collect()
    }

    fn load_preset(&mut self, name: &str) {
        let preset = self.factory_presets().into_iter().find(|preset| preset.name == name);
        assert!(self.load_found(&preset.unwrap()));
    }

    fn idle(&mut self) {
        if self.host.wants_callback.swap(false, Relaxed) {
            self.plugin.call_on_main_thread_callback();
        }
    }

    fn label_track(&mut self, name: &'static str, colour: [u8; 3]) {
        *self.host.track_label.lock().unwrap() = Some((name, colour));
        self.extension::<PluginTrackInfo>().changed(&self.plugin.plugin_handle());
    }

    fn open_editor(&mut self, parent: u32, scale: Option<f64>) -> Option<[u32; 2]> {
        let gui: PluginGui = self.extension();
        let handle = self.plugin.plugin_handle();
        gui.create(&handle, EMBEDDED).ok()?;
        self.has_editor = true;
        if let Some(scale) = scale {
            gui.set_scale(&handle, scale).unwrap();
        }
        let size = gui.get_size(&handle).unwrap();
        // A host may size the window, and be busy for a while, before it shows it.
        gui.set_size(&handle, size).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(60));
        // SAFETY: the tests keep their window until the editor is closed.
        unsafe {
            let window = if cfg!(windows) {
                Window::from_win32_hwnd(parent as usize as _)
            } else {
                Window::from_x11_handle(parent as _)
            };
            gui.set_parent(&handle, window).unwrap();
        }
        gui.show(&handle).unwrap();
        Some([size.width, size.height])
    }

    fn resize_editor(&mut self, [width, height]: [u32; 2]) {
        let gui: PluginGui = self.extension();
        let handle = self.plugin.plugin_handle();
        let size = gui.adjust_size(&handle, GuiSize { width, height }).unwrap();
        gui.set_size(&handle, size).unwrap();
    }

    fn close_editor(&mut self) {
        self.extension::<PluginGui>().destroy(&self.plugin.plugin_handle());
        self.has_editor = false;
    }

    fn make_odd_call(&mut self, rng: &mut Rng, _parent: u32) {
        const UNKNOWN_ID: u32 = 7;
        const TEXTS: [&CStr; 4] = [c"", c"nan", c"1e999", c"\xff\xfe"];
        let gui: PluginGui = self.extension();
        let params: PluginParams = self.extension();
        let id = ClapId::new(rng.pick(&self.parameters()).id);
        let handle = self.plugin.plugin_handle();
        match rng.below(8) {
            0 => {
                let past_the_end = params.count(&handle);
                let mut buffer = ParamInfoBuffer::new();
                assert!(params.get_info(&handle, past_the_end, &mut buffer).is_none());
            }
            1 => assert!(params.get_value(&handle, ClapId::new(UNKNOWN_ID)).is_none()),
            2 => _ = params.text_to_value(&handle, id, rng.pick::<&CStr>(&TEXTS)),
            // An impossible value, and a buffer too short for its text.
            3 => {
                let value = *rng.pick(&[f64::NAN, -1.0, 1e300]);
                _ = params.value_to_text(&handle, id, value, &mut [0; 4][..rng.below(5)]);
            }
            4 if self.has_editor => {
                gui.hide(&handle).unwrap();
                gui.set_scale(&handle, *rng.pick(&[1.0, 1.5])).unwrap();
                gui.show(&handle).unwrap();
            }
            // An editor that is never shown.
            4 | 5 if !self.has_editor => {
                gui.create(&handle, EMBEDDED).unwrap();
                gui.destroy(&handle);
            }
            6 => self.plugin.call_on_main_thread_callback(),
            _ => self.set_track_channels(*rng.pick(&[0, 1, 2, 6, 128])),
        }
    }

    fn forget_odd_calls(&mut self) {
        self.set_track_channels(0);
    }
}
