//! The audio and note ports, and the track that they are on.

use clack_extensions::audio_ports::{
    AudioPortFlags, AudioPortInfo, AudioPortInfoWriter, AudioPortType, PluginAudioPortsImpl,
};
use clack_extensions::audio_ports_config::{
    AudioPortConfigWriter, AudioPortsConfiguration, MainPortInfo, PluginAudioPortsConfigImpl,
    PluginAudioPortsConfigInfoImpl,
};
use clack_extensions::configurable_audio_ports::{
    AudioPortRequest, PluginConfigurableAudioPortsImpl,
};
use clack_extensions::note_ports::{
    NoteDialect, NoteDialects, NotePortInfo, NotePortInfoWriter, PluginNotePortsImpl,
};
use clack_extensions::track_info::PluginTrackInfoImpl;
use clack_plugin::prelude::*;

use super::threads::MainThread;
use crate::Processor;
use crate::hosted::Bus;

/// The channels of a bus's input or output port, if it has that port.
fn channels(bus: Bus, is_input: bool) -> Option<u32> {
    let channels = if is_input { bus.inputs } else { bus.outputs };
    (channels > 0).then_some(channels as u32)
}

fn describe_port(bus: Bus, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
    let Some(channel_count) = channels(bus, is_input).filter(|_| index == 0) else { return };
    // The ports are numbered through, with the input first.
    let id = |is_input: bool| ClapId::new(u32::from(!is_input && bus.inputs > 0));
    writer.set(&AudioPortInfo {
        id: id(is_input),
        name: if is_input { b"Input" } else { b"Output" },
        channel_count,
        flags: AudioPortFlags::IS_MAIN,
        port_type: AudioPortType::from_channel_count(channel_count),
        in_place_pair: (bus.inputs == bus.outputs).then(|| id(!is_input)),
    });
}

impl<P: Processor> PluginAudioPortsImpl for MainThread<'_, P> {
    fn count(&self, is_input: bool) -> u32 {
        channels(self.bus.get(), is_input).is_some().into()
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        describe_port(self.bus.get(), index, is_input, writer);
    }
}

/// A configuration's ID is its place among the plugin's layouts.
impl<P: Processor> PluginAudioPortsConfigImpl for MainThread<'_, P> {
    fn count(&self) -> u32 {
        P::LAYOUTS.len() as u32
    }

    fn get(&self, index: u32, writer: &mut AudioPortConfigWriter) {
        let Some(bus) = Bus::listed::<P>(index as usize) else { return };
        let port = |is_input: bool| {
            let channel_count = channels(bus, is_input)?;
            let port_type = AudioPortType::from_channel_count(channel_count);
            Some(MainPortInfo { channel_count, port_type })
        };
        writer.write(&AudioPortsConfiguration {
            id: ClapId::new(index),
            name: P::LAYOUTS[index as usize].name().as_bytes(),
            input_port_count: port(true).is_some().into(),
            output_port_count: port(false).is_some().into(),
            main_input: port(true),
            main_output: port(false),
        });
    }

    fn select(&self, id: ClapId) -> Result<(), PluginError> {
        let bus = Bus::listed::<P>(id.get() as usize);
        self.bus.set(bus.ok_or(PluginError::Message("there is no such configuration"))?);
        Ok(())
    }
}

impl<P: Processor> PluginAudioPortsConfigInfoImpl for MainThread<'_, P> {
    fn current_config(&self) -> Option<ClapId> {
        Some(ClapId::new(self.bus.get().index_in::<P>()? as u32))
    }

    fn get(&self, id: ClapId, index: u32, is_input: bool, writer: &mut AudioPortInfoWriter) {
        if let Some(bus) = Bus::listed::<P>(id.get() as usize) {
            describe_port(bus, index, is_input, writer);
        }
    }
}

impl<P: Processor> MainThread<'_, P> {
    /// The bus after `requests`, if the plugin can take it. A port can change its width, but neither
    /// come nor go, and its channels have no meaning beyond mono and stereo.
    fn requested_bus(&self, requests: &[AudioPortRequest]) -> Option<Bus> {
        let mut bus = self.bus.get();
        for request in requests {
            let width = if request.is_input() { &mut bus.inputs } else { &mut bus.outputs };
            let wanted = request.details().channel_count() as usize;
            if request.port_index() != 0 || *width == 0 || wanted == 0 {
                return None;
            }
            *width = wanted;
        }
        bus.suits::<P>().then_some(bus)
    }
}

impl<P: Processor> PluginConfigurableAudioPortsImpl for MainThread<'_, P> {
    fn can_apply_configuration(&self, requests: &[AudioPortRequest]) -> bool {
        self.requested_bus(requests).is_some()
    }

    fn apply_configuration(&self, requests: &[AudioPortRequest]) -> bool {
        let Some(bus) = self.requested_bus(requests) else { return false };
        self.bus.set(bus);
        true
    }
}

impl<P: Processor> PluginTrackInfoImpl for MainThread<'_, P> {
    fn changed(&self) {
        self.read_track_info();
    }
}

impl<P: Processor> PluginNotePortsImpl for MainThread<'_, P> {
    fn count(&self, is_input: bool) -> u32 {
        is_input.into()
    }

    fn get(&self, index: u32, is_input: bool, writer: &mut NotePortInfoWriter) {
        if index == 0 && is_input {
            writer.set(&NotePortInfo {
                id: ClapId::new(0),
                name: b"Note Input",
                supported_dialects: NoteDialects::CLAP | NoteDialects::MIDI,
                preferred_dialect: Some(NoteDialect::Clap),
            });
        }
    }
}
