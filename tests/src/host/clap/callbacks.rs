//! What a CLAP plugin can call.

use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use clack_extensions::audio_ports::AudioPortType;
use clack_extensions::context_menu::{
    ContextMenuBuilder, ContextMenuTarget, HostContextMenu, HostContextMenuImpl, Item,
};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::preset_discovery::preset_data::Location;
use clack_extensions::preset_discovery::{HostPresetLoad, HostPresetLoadImpl};
use clack_extensions::state::{self, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::track_info::{HostTrackInfo, HostTrackInfoImpl, TrackInfo, TrackInfoWriter};
use clack_host::prelude::*;
use clack_host::utils::Color;

use crate::host::log::{HOST_MENU_ACTION, Log, is_audio_thread};

/// A track whose channels have no names.
const UNTYPED: AudioPortType = AudioPortType(c"");

pub fn host_info() -> HostInfo {
    HostInfo::new("Tierce tests", "Tierce", "", "1").unwrap()
}

/// The host, as clack knows it.
pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Callbacks;
    type MainThread<'a> = Callbacks;
    type AudioProcessor<'a> = Callbacks;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Callbacks) {
        extensions
            .register::<HostContextMenu>()
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostParams>()
            .register::<HostPresetLoad>()
            .register::<state::HostState>()
            .register::<HostTail>()
            .register::<HostThreadCheck>()
            .register::<HostTrackInfo>();
    }
}

pub struct HostState {
    pub log: Arc<Log>,
    pub is_activating: AtomicBool,
    pub wants_callback: AtomicBool,
    /// 0 if the host does not say.
    pub track_channels: AtomicU32,
    /// Its name and colour.
    pub track_label: Mutex<Option<(&'static str, [u8; 3])>>,
    pub preset_error: Mutex<String>,
}

impl HostState {
    pub fn new() -> Self {
        Self {
            log: Arc::new(Log::new()),
            is_activating: false.into(),
            wants_callback: false.into(),
            track_channels: 0.into(),
            track_label: Mutex::default(),
            preset_error: Mutex::default(),
        }
    }
}

pub struct Callbacks {
    pub host: Arc<HostState>,
}

impl Callbacks {
    /// The log, after a check that this is the main thread.
    fn on_main_thread(&self) -> &Log {
        self.host.log.check_call(self.host.log.is_main_thread());
        &self.host.log
    }
}

impl MainThreadHandler<'_> for Callbacks {}

impl AudioProcessorHandler<'_> for Callbacks {}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {
        self.host.log.restarts.add();
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.host.wants_callback.store(true, Relaxed);
    }
}

impl HostThreadCheckImpl for Callbacks {
    fn is_main_thread(&self) -> bool {
        self.host.log.is_main_thread()
    }

    fn is_audio_thread(&self) -> bool {
        is_audio_thread()
    }
}

impl HostLatencyImpl for Callbacks {
    fn changed(&self) {
        self.host.log.check_call(self.host.is_activating.load(Relaxed));
        self.on_main_thread().latency_changes.add();
    }
}

impl HostTailImpl for Callbacks {
    fn changed(&mut self) {
        self.host.log.check_call(is_audio_thread());
        self.host.log.tail_changes.add();
    }
}

impl HostStateImpl for Callbacks {
    fn mark_dirty(&self) {
        self.on_main_thread().dirty_marks.add();
    }
}

impl HostParamsImplShared for Callbacks {
    fn request_flush(&self) {
        self.host.log.check_call(!is_audio_thread());
    }
}

impl HostParamsImplMainThread for Callbacks {
    fn rescan(&self, _: ParamRescanFlags) {
        self.on_main_thread().value_changes.add();
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostTrackInfoImpl for Callbacks {
    fn get<'a>(&'a self, writer: &mut TrackInfoWriter<'_, 'a>) {
        self.on_main_thread();
        let mut info = TrackInfo::new();
        if let Some((name, [red, green, blue])) = *self.host.track_label.lock().unwrap() {
            let colour = Color { alpha: u8::MAX, red, green, blue };
            info = info.with_name(Some(name.as_bytes())).with_color(Some(colour));
        }
        match self.host.track_channels.load(Relaxed) {
            0 => writer.set(&info),
            channels => writer.set(&info.with_audio_channels(Some(UNTYPED), channels)),
        }
    }
}

impl HostPresetLoadImpl for Callbacks {
    fn on_error(&self, _: Location, _: Option<&CStr>, _: i32, message: Option<&CStr>) {
        self.on_main_thread();
        *self.host.preset_error.lock().unwrap() =
            message.unwrap_or_default().to_string_lossy().into();
    }

    fn loaded(&self, _: Location, _: Option<&CStr>) {
        self.on_main_thread();
    }
}

impl HostGuiImpl for Callbacks {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.host.log.requested_size.lock().unwrap() = Some([size.width, size.height]);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

impl HostContextMenuImpl for Callbacks {
    fn populate(
        &self,
        _: ContextMenuTarget,
        menu: &mut ContextMenuBuilder,
    ) -> Result<(), HostError> {
        self.on_main_thread();
        let action_id = ClapId::new(HOST_MENU_ACTION);
        Ok(menu.add_item(&Item::Entry { label: c"Show automation", enabled: true, action_id })?)
    }

    fn perform(&self, target: ContextMenuTarget, action: ClapId) -> Result<(), HostError> {
        if let ContextMenuTarget::Param(id) = target {
            *self.on_main_thread().menu_action.lock().unwrap() = Some((id.get(), action.get()));
        }
        Ok(())
    }

    fn can_popup(&self) -> bool {
        false
    }

    fn popup(&self, _: ContextMenuTarget, _: i32, _: i32, _: i32) -> Result<(), HostError> {
        Err(HostError::Message("this host shows no menus"))
    }
}
