//! An instance: its life, its activation and its state.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use nice_plug::midi::MidiConfig;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::Vst::{
    BusDirection, BusInfo, IAudioProcessor, IComponent, IComponentTrait, IEditController,
    IMidiMapping, INoteExpressionController, IProcessContextRequirements, IUnitInfo, IoMode,
    MediaType, RoutingInfo,
};
use vst3::Steinberg::{
    FUnknown, IBStream, IBStreamTrait, IPluginBaseTrait, TBool, TUID, kNoInterface, kResultFalse,
    kResultOk, tresult,
};
use vst3::{ComPtr, ComRef};

use super::buses::{AUDIO, Arrangement};
use super::host::{Host, Timer};
use super::parameter_list::ParameterList;
use super::processor::AudioState;
use super::programs::Programs;
use super::{answer, answer_in, to_result};
use crate::hosted::{Editor, GuardedDrop, Instance, MAX_STATE_BYTES, guard};
use crate::{Processor, lock};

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
    pub processor: Mutex<AudioState>,
    pub is_active: AtomicBool,
    pub is_processing: AtomicBool,
    /// Whether a state has been loaded since the last block.
    pub has_new_state: AtomicBool,
}

impl<P: Processor> Plugin<P> {
    fn new() -> Self {
        let instance = Instance::<P>::new();
        let configuration =
            Configuration { arrangement: Arrangement::first::<P>(), sample_rate_hz: None };
        Self {
            editor: Editor::new(&instance),
            list: ParameterList::new(&instance.parameters, P::MIDI_INPUT >= MidiConfig::MidiCCs),
            programs: Programs::new(&instance),
            host: Host::default(),
            configuration: Mutex::new(configuration),
            processor: Mutex::new(AudioState::new(&instance.parameters, P::MIDI_INPUT)),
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

    fn deactivate(&self) {
        self.stop_processing();
        self.is_active.store(false, Relaxed);
        self.instance.deactivate();
    }

    fn load_state(&self, json: &[u8]) -> bool {
        if self.instance.load_state(json).is_err() {
            return false;
        }
        self.has_new_state.store(true, Relaxed);
        self.list.forget_pending_positions();
        self.programs.recall(&self.instance.panel.view().preset);
        self.host.values_have_changed();
        self.notify_host_after_preset();
        true
    }
}

/// What the host holds.
pub struct Component<P: Processor> {
    timer: GuardedDrop<Mutex<Option<Timer>>>,
    factory_run_loop: Option<ComPtr<IRunLoop>>,
    pub plugin: GuardedDrop<Arc<Plugin<P>>>,
}

impl<P: Processor> Component<P> {
    pub fn new(factory_run_loop: Option<ComPtr<IRunLoop>>) -> Self {
        Self {
            timer: GuardedDrop::new(Mutex::default()),
            factory_run_loop,
            plugin: GuardedDrop::new(Arc::new(Plugin::new())),
        }
    }
}

impl<P: Processor> vst3::Class for Component<P> {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IEditController,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
    );
}

/// A host may call each of these twice: for the processor, and for the controller.
impl<P: Processor> IPluginBaseTrait for Component<P> {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        answer(|| {
            // SAFETY: the context is alive during the call.
            let context = unsafe { ComRef::from_raw(context) };
            self.plugin.host.identify(context);
            let mut timer = lock(&self.timer);
            if timer.is_none() {
                let run_loop = context.and_then(|context| context.cast());
                let run_loop = run_loop.or_else(|| self.factory_run_loop.clone());
                *timer = run_loop.and_then(|run_loop| Timer::start(run_loop, &self.plugin));
            }
            Some(kResultOk)
        })
    }

    unsafe fn terminate(&self) -> tresult {
        answer(|| {
            *lock(&self.timer) = None;
            if let Some(editor) = &self.plugin.editor {
                editor.close();
            }
            self.plugin.host.set_handler(None);
            self.plugin.deactivate();
            Some(kResultOk)
        })
    }
}

impl<P: Processor> IComponentTrait for Component<P> {
    unsafe fn getControllerClassId(&self, _class: *mut TUID) -> tresult {
        kNoInterface
    }

    unsafe fn setIoMode(&self, _mode: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> i32 {
        guard(0, || self.describe_bus(media, direction, 0).is_some().into())
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(info, || self.describe_bus(media, direction, index)) }
    }

    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult {
        answer(|| {
            // SAFETY: the host gives the one, and a place for the other.
            let (input, output) = unsafe { (*input.as_ref()?, output.as_mut()?) };
            let is_main = input.mediaType == AUDIO && input.busIndex == 0;
            if !is_main || Arrangement::first::<P>().input == 0 {
                return Some(kResultFalse);
            }
            *output = input;
            Some(kResultOk)
        })
    }

    /// An inactive bus shows in its buffers, which are then null or silent.
    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        _: TBool,
    ) -> tresult {
        answer(|| self.describe_bus(media, direction, index).map(|_| kResultOk))
    }

    unsafe fn setActive(&self, is_active: TBool) -> tresult {
        answer(|| {
            let plugin = &self.plugin;
            if is_active == 0 {
                plugin.deactivate();
                return Some(kResultOk);
            }
            plugin.instance.reset();
            let is_ready = plugin.prepare();
            plugin.host.assume_latency(plugin.instance.latency_frames());
            plugin.is_active.store(is_ready, Relaxed);
            Some(to_result(is_ready))
        })
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        answer(|| {
            // SAFETY: the stream is alive during the call.
            let json = read_to_end(unsafe { ComRef::from_raw(stream) }?);
            Some(to_result(self.plugin.load_state(&json)))
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        answer(|| {
            // SAFETY: the stream is alive during the call.
            let stream = unsafe { ComRef::from_raw(stream) }?;
            let json =
                self.plugin.instance.save_state(|index| self.plugin.list.position(index) as f32);
            Some(to_result(json.is_ok_and(|json| write_all(stream, &json))))
        })
    }
}

impl<P: Processor> Component<P> {
    fn describe_bus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
    ) -> Option<BusInfo> {
        lock(&self.plugin.configuration).arrangement.describe::<P>(media, direction, index)
    }
}

/// Some hosts' streams cannot seek, and some refuse a read that passes their end. So after a refusal
/// it asks for less.
fn read_to_end(stream: ComRef<IBStream>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut chunk = [0_u8; 4096];
    let mut wanted = chunk.len();
    while wanted > 0 && (bytes.len() as u64) < MAX_STATE_BYTES {
        let mut count = 0;
        // SAFETY: the chunk has room for that many bytes.
        unsafe { stream.read(chunk.as_mut_ptr().cast(), wanted as i32, &mut count) };
        match usize::try_from(count) {
            Ok(count @ 1..) => bytes.extend(&chunk[..count.min(wanted)]),
            _ => wanted /= 2,
        }
    }
    bytes
}

fn write_all(stream: ComRef<IBStream>, mut bytes: &[u8]) -> bool {
    while !bytes.is_empty() {
        let mut count = 0;
        // SAFETY: the host only reads the bytes.
        let result = unsafe {
            stream.write(bytes.as_ptr().cast_mut().cast(), bytes.len() as i32, &mut count)
        };
        if result != kResultOk || count <= 0 {
            return false;
        }
        bytes = &bytes[bytes.len().min(count as usize)..];
    }
    true
}
