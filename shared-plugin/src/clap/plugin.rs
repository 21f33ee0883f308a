//! A plugin as clack knows it, and the extensions that it offers.

use std::ffi::CStr;
use std::marker::PhantomData;

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::{PluginAudioPortsConfig, PluginAudioPortsConfigInfo};
use clack_extensions::configurable_audio_ports::PluginConfigurableAudioPorts;
use clack_extensions::gui::PluginGui;
use clack_extensions::latency::PluginLatency;
use clack_extensions::note_ports::PluginNotePorts;
use clack_extensions::params::PluginParams;
use clack_extensions::preset_discovery::PluginPresetLoad;
use clack_extensions::remote_controls::PluginRemoteControls;
use clack_extensions::render::PluginRender;
use clack_extensions::state::PluginState;
use clack_extensions::track_info::PluginTrackInfo;
use clack_plugin::extensions::prelude::*;
use clack_plugin::prelude::*;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use nice_plug::midi::MidiConfig;

use super::process::AudioProcessor;
use super::threads::{MainThread, Shared};
use crate::Processor;

/// `P` as a CLAP plugin.
pub struct Clap<P>(PhantomData<P>);

impl<P: Processor> Plugin for Clap<P> {
    type Shared<'a> = Shared<'a, P>;
    type MainThread<'a> = MainThread<'a, P>;
    type AudioProcessor<'a> = AudioProcessor<'a, P>;

    fn declare_extensions(extensions: &mut PluginExtensions<Self>, _: Option<&Shared<P>>) {
        extensions
            .register::<PluginAudioPorts>()
            .register::<PluginAudioPortsConfig>()
            .register::<PluginAudioPortsConfigInfo>()
            .register::<PluginConfigurableAudioPorts>()
            .register::<PluginGui>()
            .register::<PluginLatency>()
            .register::<PluginParams>()
            .register::<PluginPresetLoad>()
            .register::<PluginRemoteControls>()
            .register::<PluginRender>()
            .register::<PluginState>()
            .register::<PluginTrackInfo>()
            .register::<Tail>();
        if P::MIDI_INPUT != MidiConfig::None {
            extensions.register::<PluginNotePorts>();
        }
    }
}

/// The tail extension. The main thread may ask during a block, so unlike clack's own this one does
/// not go through the audio processor.
#[derive(Clone, Copy)]
struct Tail;

// SAFETY: the identifier is that of `clap_plugin_tail`, and nothing is read from the pointer.
unsafe impl Extension for Tail {
    const IDENTIFIERS: &[&CStr] = &[CLAP_EXT_TAIL];
    type ExtensionSide = PluginExtensionSide;

    unsafe fn from_raw(_: RawExtension<PluginExtensionSide>) -> Self {
        Self
    }
}

// SAFETY: the implementation is a `clap_plugin_tail`.
unsafe impl<P: Processor> ExtensionImplementation<Clap<P>> for Tail {
    const IMPLEMENTATION: RawExtensionImplementation =
        RawExtensionImplementation::new(&clap_plugin_tail { get: Some(tail_frames::<P>) });
}

unsafe extern "C" fn tail_frames<P: Processor>(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes the instance that gave it this extension.
    unsafe {
        PluginWrapper::<Clap<P>>::handle(plugin, |wrapper| {
            Ok(wrapper.shared().instance.tail_frames())
        })
    }
    .unwrap_or(0)
}
