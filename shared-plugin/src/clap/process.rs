//! The audio thread's calls.

use std::ffi::CStr;
use std::sync::atomic::Ordering::Relaxed;

use clack_extensions::params::PluginAudioProcessorParams;
use clack_extensions::tail::HostTail;
use clack_plugin::events::event_types::TransportEvent;
use clack_plugin::extensions::prelude::*;
use clack_plugin::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};

use super::events::{self, EventCursor};
use super::plugin::{Clap, MainThread, Shared};
use crate::Processor;
use crate::hosted::{HostBuffers, NoteQueue};

/// What the audio thread alone uses, from activation to deactivation.
pub struct AudioProcessor<'a, P: Processor> {
    host: HostAudioProcessorHandle<'a>,
    host_tail: Option<HostTail>,
    shared: &'a Shared<'a, P>,
    notes: NoteQueue,
    announced_tail_frames: u32,
}

impl<P: Processor> AudioProcessor<'_, P> {
    fn play(
        &mut self,
        buffers: &HostBuffers,
        transport: Option<&TransportEvent>,
        input: &InputEvents,
        output: &mut OutputEvents,
    ) {
        let instance = &self.shared.instance;
        let last_frame = buffers.frames().saturating_sub(1);
        events::send_edits(&instance.parameters, output);
        events::read_notes(P::MIDI_INPUT, input, last_frame, &mut self.notes);
        let mut cursor = EventCursor::new(&instance.parameters, input, transport, last_frame);
        let is_offline = self.shared.is_offline.load(Relaxed);
        instance.process(buffers, &mut self.notes, &mut cursor, is_offline);

        self.shared.request_restart_for_new_latency();
        if instance.tail_frames() != self.announced_tail_frames {
            self.announced_tail_frames = instance.tail_frames();
            if let Some(tail) = self.host_tail {
                tail.changed(&mut self.host);
            }
        }
    }
}

impl<'a, P: Processor> PluginAudioProcessor<'a, Shared<'a, P>, MainThread<'a, P>>
    for AudioProcessor<'a, P>
{
    fn activate(
        host: HostAudioProcessorHandle<'a>,
        main_thread: &MainThread<'a, P>,
        shared: &'a Shared<'a, P>,
        configuration: PluginAudioConfiguration,
    ) -> Result<Self, PluginError> {
        main_thread.activate(configuration.sample_rate)?;
        Ok(Self {
            host_tail: host.get_extension(),
            host,
            shared,
            notes: NoteQueue::new(P::MIDI_INPUT),
            announced_tail_frames: shared.instance.tail_frames(),
        })
    }

    fn deactivate(self, main_thread: &MainThread<'a, P>) {
        main_thread.deactivate();
    }

    fn start_processing(&mut self) -> Result<(), PluginError> {
        self.shared.instance.reset();
        Ok(())
    }

    fn reset(&mut self) {
        self.notes.clear();
        self.shared.instance.reset();
    }

    fn process(
        &mut self,
        process: Process,
        audio: Audio,
        events: Events,
    ) -> Result<ProcessStatus, PluginError> {
        let frames = audio.frames_count() as usize;
        let (inputs, outputs) = audio.to_raw_buffers();
        let channels = |port: Option<&clap_audio_buffer>| match port {
            // SAFETY: a port has as many channels as it says.
            Some(port) => unsafe { HostBuffers::bus(port.data32, port.channel_count as usize) },
            None => &[],
        };
        // SAFETY: the host lends channels of that many frames for this call.
        let buffers = unsafe {
            HostBuffers::new(channels(inputs.first()), channels(outputs.first()), frames)
        };
        self.play(&buffers, process.transport, events.input, events.output);
        if let Some(port) = outputs.first_mut() {
            port.constant_mask = 0;
        }
        if self.shared.instance.may_sleep() {
            Ok(ProcessStatus::ContinueIfNotQuiet)
        } else {
            Ok(ProcessStatus::Continue)
        }
    }
}

impl<P: Processor> PluginAudioProcessorParams for AudioProcessor<'_, P> {
    fn flush(&mut self, input: &InputEvents, output: &mut OutputEvents) {
        self.play(&HostBuffers::EMPTY, None, input, output);
    }
}

/// The tail extension. The main thread may ask during a block, so unlike clack's own this one does
/// not go through the audio processor.
#[derive(Clone, Copy)]
pub struct Tail;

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
        PluginWrapper::<Clap<P>>::handle(plugin, |own| Ok(own.shared().instance.tail_frames()))
    }
    .unwrap_or(0)
}
