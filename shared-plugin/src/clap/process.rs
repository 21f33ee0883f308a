//! The audio thread's calls.

use std::sync::atomic::Ordering::Relaxed;

use clack_extensions::params::PluginAudioProcessorParams;
use clack_extensions::tail::HostTail;
use clack_plugin::events::event_types::TransportEvent;
use clack_plugin::extensions::prelude::*;
use clack_plugin::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;

use super::events::{self, EventCursor};
use super::thinning::Thinning;
use super::threads::{MainThread, Shared};
use crate::Processor;
use crate::hosted::{HostBuffers, NoteQueue};

/// What the audio thread alone uses, from activation to deactivation.
pub struct AudioProcessor<'a, P: Processor> {
    host: HostAudioProcessorHandle<'a>,
    host_tail: Option<HostTail>,
    shared: &'a Shared<'a, P>,
    notes: NoteQueue,
    thinning: Thinning,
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
        events::send_edits(&instance.host_params, output);
        events::read_notes(P::MIDI_INPUT, input, last_frame, &mut self.notes);
        let mut cursor = EventCursor::new(
            &instance.host_params,
            input,
            &mut self.thinning,
            transport,
            last_frame,
        );
        let is_offline = self.shared.is_offline.load(Relaxed);
        if instance.process(buffers, &mut self.notes, &mut cursor, is_offline) {
            self.shared.has_new_program.store(true, Relaxed);
            self.shared.host.request_callback();
        }
        cursor.end_block(buffers.frames());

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
            thinning: Thinning::new(configuration.sample_rate),
            announced_tail_frames: shared.instance.tail_frames(),
        })
    }

    fn deactivate(self, main_thread: &MainThread<'a, P>) {
        main_thread.deactivate();
    }

    fn start_processing(&mut self) -> Result<(), PluginError> {
        self.thinning.reset();
        self.shared.instance.reset();
        Ok(())
    }

    fn reset(&mut self) {
        self.notes.clear();
        self.thinning.reset();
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
