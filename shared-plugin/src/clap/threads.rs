//! What each thread of an instance holds, with its state, its latency and what it tells the host.

use std::cell::Cell;
use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use clack_extensions::latency::{HostLatency, PluginLatencyImpl};
use clack_extensions::params::{HostParams, ParamRescanFlags};
use clack_extensions::render::{PluginRenderImpl, RenderMode};
use clack_extensions::state::{HostState, PluginStateImpl};
use clack_extensions::track_info::{HostTrackInfo, TrackInfoBuffer};
use clack_plugin::prelude::*;
use clack_plugin::stream::{InputStream, OutputStream};

use crate::Processor;
use crate::hosted::{Bus, Editor, Instance, MAX_STATE_BYTES};

/// What both threads use.
pub struct Shared<'a, P: Processor> {
    pub host: HostSharedHandle<'a>,
    pub instance: Instance<P>,
    pub is_offline: AtomicBool,
    /// Whether a program change has set the parameters, and the host has yet to read them.
    pub has_new_program: AtomicBool,
    /// The latency of the last activation. It may not change until the next.
    activated_latency_frames: AtomicUsize,
    /// The latency for which the host was last asked to restart the plugin.
    requested_latency_frames: AtomicUsize,
}

impl<'a, P: Processor> PluginShared<'a> for Shared<'a, P> {}

impl<'a, P: Processor> Shared<'a, P> {
    pub fn new(host: HostSharedHandle<'a>) -> Self {
        let instance = Instance::<P>::new();
        // SAFETY: the callbacks are taken back when `self` is dropped, which the host outlives.
        let lasting_host = unsafe { host.with_arbitrary_lifetime() };
        instance
            .store
            .dirty_flag()
            .on_mark(Some(Box::new(move || lasting_host.request_callback())));
        instance.link.on_news(Some(Box::new(move || lasting_host.request_callback())));
        Self {
            host,
            instance,
            is_offline: false.into(),
            has_new_program: false.into(),
            activated_latency_frames: 0.into(),
            requested_latency_frames: 0.into(),
        }
    }

    /// While active: asks for one restart for each new latency.
    pub fn request_restart_for_new_latency(&self) {
        let latency_frames = self.instance.latency_frames();
        if self.requested_latency_frames.swap(latency_frames, Relaxed) != latency_frames
            && self.activated_latency_frames.load(Relaxed) != latency_frames
        {
            self.host.request_restart();
        }
    }
}

impl<P: Processor> Drop for Shared<'_, P> {
    fn drop(&mut self) {
        self.instance.store.dirty_flag().on_mark(None);
        self.instance.link.on_news(None);
    }
}

/// What the main thread alone uses.
pub struct MainThread<'a, P: Processor> {
    pub host: HostMainThreadHandle<'a>,
    pub shared: &'a Shared<'a, P>,
    pub editor: Option<Editor<P>>,
    pub bus: Cell<Bus>,
    pub is_active: Cell<bool>,
}

impl<'a, P: Processor> MainThread<'a, P> {
    pub fn new(host: HostMainThreadHandle<'a>, shared: &'a Shared<'a, P>) -> Self {
        Self {
            host,
            shared,
            editor: Editor::new(&shared.instance),
            bus: Cell::new(Bus::first::<P>()),
            is_active: Cell::new(false),
        }
    }

    /// Asks the host how wide the track is, and what it is called.
    pub fn read_track_info(&self) {
        let Some(track_info) = self.host.get_extension::<HostTrackInfo>() else { return };
        // SAFETY: this is the main thread, and the copy ends with this call.
        let mut host = unsafe { self.host.shared().as_main_thread_unchecked() };
        let mut buffer = TrackInfoBuffer::new();
        let info = track_info.get(&mut host, &mut buffer).unwrap_or_default();
        let name = String::from_utf8_lossy(info.name().unwrap_or_default()).into_owned();
        let colour = info.color().map(|colour| [colour.red, colour.green, colour.blue]);
        self.shared.instance.link.set_label(name, colour);
        let channels = info.audio_channel_count().filter(|&channels| channels > 0);
        self.shared.instance.set_track_channels(channels.map(|channels| channels as usize));
    }

    pub fn activate(&self, sample_rate_hz: f64) -> Result<(), PluginError> {
        let shared = self.shared;
        self.read_track_info();
        if !shared.instance.activate(self.bus.get(), sample_rate_hz) {
            return Err(PluginError::Message("Tierce cannot be activated at this sample rate"));
        }
        self.is_active.set(true);
        let latency_frames = shared.instance.latency_frames();
        shared.requested_latency_frames.store(latency_frames, Relaxed);
        if shared.activated_latency_frames.swap(latency_frames, Relaxed) != latency_frames
            && let Some(latency) = self.host.get_extension::<HostLatency>()
        {
            latency.changed(&self.host);
        }
        Ok(())
    }

    pub fn deactivate(&self) {
        self.is_active.set(false);
        self.shared.instance.deactivate();
    }

    /// Has the host read every parameter again, and wakes the plugin so that it takes them.
    pub fn announce_new_values(&self) {
        if let Some(params) = self.host.get_extension::<HostParams>() {
            params.rescan(&self.host, ParamRescanFlags::VALUES);
        }
        if self.is_active.get() {
            self.host.request_process();
        }
    }
}

impl<'a, P: Processor> PluginMainThread<'a, Shared<'a, P>> for MainThread<'a, P> {
    fn on_main_thread(&self) {
        if let Some(editor) = &self.editor {
            editor.on_main_thread();
        }
        let instance = &self.shared.instance;
        if self.shared.has_new_program.swap(false, Relaxed) | instance.link.take_new_values() {
            self.announce_new_values();
        }
        if instance.host_params.has_edits()
            && let Some(params) = self.host.get_extension::<HostParams>()
        {
            params.request_flush(&self.host.shared());
        }
        if self.shared.instance.store.dirty_flag().take()
            && let Some(state) = self.host.get_extension::<HostState>()
        {
            state.mark_dirty(&self.host);
        }
    }
}

impl<P: Processor> PluginLatencyImpl for MainThread<'_, P> {
    fn get(&self) -> u32 {
        self.shared.activated_latency_frames.load(Relaxed) as u32
    }
}

impl<P: Processor> PluginRenderImpl for MainThread<'_, P> {
    fn has_hard_realtime_requirement(&self) -> bool {
        false
    }

    fn set(&self, mode: RenderMode) -> Result<(), PluginError> {
        self.shared.is_offline.store(mode == RenderMode::Offline, Relaxed);
        Ok(())
    }
}

/// A state is the length of its JSON, in eight bytes with the lowest first, and then that JSON.
impl<P: Processor> PluginStateImpl for MainThread<'_, P> {
    fn save(&self, output: &mut OutputStream) -> Result<(), PluginError> {
        let instance = &self.shared.instance;
        let json = instance.save_state(|index| instance.host_params.list()[index].normalized())?;
        output.write_all(&(json.len() as u64).to_le_bytes())?;
        output.write_all(&json)?;
        Ok(())
    }

    fn load(&self, input: &mut InputStream) -> Result<(), PluginError> {
        let mut length = [0; 8];
        input
            .read_exact(&mut length)
            .or(Err(PluginError::Message("the state is empty or cut short")))?;
        let length = u64::from_le_bytes(length);
        if length > MAX_STATE_BYTES {
            return Err(PluginError::Message("the state is damaged: its length is absurd"));
        }
        let mut json = Vec::new();
        input.take(length).read_to_end(&mut json)?;
        self.shared.instance.load_state(&json)?;
        self.announce_new_values();
        if self.is_active.get() {
            self.shared.request_restart_for_new_latency();
        }
        Ok(())
    }
}
