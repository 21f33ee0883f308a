//! The host's VST3 side.
#![expect(
    clippy::undocumented_unsafe_blocks,
    reason = "each block calls an object that the host holds, with places that outlive the call"
)]

mod audio;
mod callbacks;
mod com;
mod context_menu;
mod lists;
mod stream;
mod track_label;

use std::collections::HashMap;
use std::ffi::{CStr, c_void};
use std::mem::zeroed;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::{Arc, LazyLock};

use vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{
    kCanAutomate, kIsHidden, kIsList, kIsProgramChange,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::api::Api;
use super::audio::{AudioThread, ChannelCounts, MAX_BLOCK_FRAMES};
use super::log::Log;
use super::main_thread::{MainThread, Parameter};
use crate::signal::Rng;
use callbacks::{Application, Frame, Handler, HostState, RunLoopApplication};
use com::pointer_to;
use stream::Stream;
use track_label::TrackLabel;

const AUDIO: MediaType = MediaTypes_::kAudio as _;
const INPUT: BusDirection = BusDirections_::kInput as _;
const OUTPUT: BusDirection = BusDirections_::kOutput as _;

/// The built bundle's library.
pub fn library_path() -> PathBuf {
    let contents = crate::built("bundled/Tierce.vst3/Contents").read_dir().unwrap();
    let mut folders = contents.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
    let binaries = folders
        .find(|folder| !folder.ends_with("Resources") && !folder.ends_with("_CodeSignature"));
    binaries.unwrap().read_dir().unwrap().next().unwrap().unwrap().path()
}

/// The factory of a loaded library.
pub fn factory_of(library: &libloading::Library) -> ComPtr<IPluginFactory> {
    unsafe {
        let get_factory =
            library.get::<extern "system" fn() -> *mut IPluginFactory>("GetPluginFactory");
        ComPtr::from_raw(get_factory.unwrap()()).unwrap()
    }
}

/// The built bundle's factory.
pub static BUNDLE: LazyLock<ComPtr<IPluginFactory>> = LazyLock::new(|| {
    let library = unsafe { libloading::Library::new(library_path()) }.unwrap();
    factory_of(Box::leak(Box::new(library)))
});

/// Where hosts differ.
#[derive(Clone, Copy)]
pub struct HostProfile {
    /// What the host calls itself.
    pub name: &'static str,
    /// Whether it offers timers to a plugin whose editor is closed. Only hosts on Linux have timers.
    pub has_run_loop: bool,
}

impl Default for HostProfile {
    fn default() -> Self {
        Self { name: "Tierce tests", has_run_loop: cfg!(target_os = "linux") }
    }
}

fn to_string(text: &String128) -> String {
    String::from_utf16_lossy(text.split(|&unit| unit == 0).next().unwrap())
}

/// The speaker arrangements of the main buses, with one bit for each channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Masks {
    /// 0 if there is no input bus.
    pub input: SpeakerArrangement,
    /// That of the output bus.
    pub output: SpeakerArrangement,
}

/// A new, uninitialized component of the class with that key.
fn create_component(factory: &ComPtr<IPluginFactory>, key: &str) -> ComPtr<IComponent> {
    for index in 0..unsafe { factory.countClasses() } {
        let mut class: PClassInfo = unsafe { zeroed() };
        unsafe { factory.getClassInfo(index, &mut class) };
        let name = unsafe { CStr::from_ptr(class.name.as_ptr()) }.to_string_lossy();
        if name.to_lowercase() == format!("tierce {key}") {
            let mut object: *mut c_void = null_mut();
            let class_id = class.cid.as_ptr();
            unsafe { factory.createInstance(class_id, IComponent_iid.as_ptr(), &mut object) };
            return unsafe { ComPtr::from_raw(object.cast()) }.unwrap();
        }
    }
    panic!("the factory has no class for {key}")
}

/// One VST3 instance.
pub struct Instance {
    view: Option<ComPtr<IPlugView>>,
    component: ComPtr<IComponent>,
    /// Its controller.
    pub controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    host: Arc<HostState>,
    handler: ComWrapper<Handler>,
    frame: ComWrapper<Frame>,
    /// The greatest value of each parameter that users see.
    maxima: Arc<HashMap<u32, f64>>,
    is_offline: bool,
    is_active: bool,
}

impl Instance {
    /// The plugin of a `factory` with that key.
    pub fn new(factory: &ComPtr<IPluginFactory>, key: &str, profile: HostProfile) -> Self {
        let component = create_component(factory, key);
        let host = Arc::new(HostState::new(profile.name));
        let context: ComPtr<FUnknown> = if profile.has_run_loop {
            ComWrapper::new(RunLoopApplication { host: host.clone() }).to_com_ptr().unwrap()
        } else {
            ComWrapper::new(Application { host: host.clone() }).to_com_ptr().unwrap()
        };
        assert_eq!(unsafe { component.initialize(context.as_ptr()) }, kResultOk);
        let mut instance = Self {
            view: None,
            controller: component.cast().unwrap(),
            processor: component.cast().unwrap(),
            component,
            handler: ComWrapper::new(Handler { host: host.clone() }),
            frame: ComWrapper::new(Frame { host: host.clone() }),
            host,
            maxima: Arc::default(),
            is_offline: false,
            is_active: false,
        };
        unsafe { instance.controller.setComponentHandler(pointer_to(&instance.handler)) };
        let parameters = instance.parameters();
        instance.maxima = Arc::new(parameters.iter().map(|param| (param.id, param.max)).collect());
        instance.read_values();
        instance
    }

    /// Every parameter, with the hidden ones.
    pub fn all_parameters(&self) -> Vec<ParameterInfo> {
        let describe = |index| unsafe {
            let mut info = zeroed();
            assert_eq!(self.controller.getParameterInfo(index, &mut info), kResultOk);
            info
        };
        (0..unsafe { self.controller.getParameterCount() }).map(describe).collect()
    }

    /// The parameter that chooses a preset.
    pub fn program_parameter(&self) -> ParameterInfo {
        self.all_parameters().into_iter().find(|info| info.flags & kIsProgramChange != 0).unwrap()
    }

    /// The masks of its buses.
    pub fn masks(&self) -> Masks {
        let mask_of = |direction| {
            let mut mask = 0;
            unsafe { self.processor.getBusArrangement(direction, 0, &mut mask) };
            mask
        };
        Masks { input: mask_of(INPUT), output: mask_of(OUTPUT) }
    }

    /// Asks for those masks, and tells whether it took them.
    pub fn request_masks(&self, Masks { mut input, mut output }: Masks) -> bool {
        let input_buses = unsafe { self.component.getBusCount(AUDIO, INPUT) };
        unsafe {
            self.processor.setBusArrangements(&mut input, input_buses, &mut output, 1) == kResultOk
        }
    }

    /// Tells it the sample rate, and whether it took that.
    pub fn set_up_processing(&self, sample_rate_hz: f64) -> bool {
        let mut setup = ProcessSetup {
            processMode: audio::process_mode(self.is_offline),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: MAX_BLOCK_FRAMES as i32,
            sampleRate: sample_rate_hz,
        };
        unsafe { self.processor.setupProcessing(&mut setup) == kResultOk }
    }

    /// Sets a parameter as a user does in the host: in the controller now, and in the next block.
    pub fn set_from_host(&self, id: u32, normalized: f64) {
        unsafe { self.controller.setParamNormalized(id, normalized) };
        self.host.send_to_processor(id, normalized);
    }

    /// Renews the host's copy of the parameters' values.
    fn read_values(&self) {
        let read = |&id: &u32| (id, unsafe { self.controller.getParamNormalized(id) });
        *self.host.values.lock().unwrap() = self.maxima.keys().map(read).collect();
    }

    /// Makes a call that loads a preset or a state.
    ///
    /// Ardour holds a lock during such a call, and takes it again if the plugin calls
    /// `restartComponent`. So in a host of that name, that counts as a misplaced call.
    fn loading<T>(&self, load: impl FnOnce() -> T) -> T {
        let restarts = || self.host.log.value_changes.get() + self.host.log.restarts.get();
        let restarts_before = restarts();
        let outcome = load();
        self.host.log.check_call(self.host.name != "Ardour" || restarts() == restarts_before);
        self.read_values();
        outcome
    }

    /// Whether MIDI's program changes go to the unit that has the list of presets.
    pub fn takes_program_changes(&self) -> bool {
        let units: ComPtr<IUnitInfo> = self.controller.cast().unwrap();
        let mut unit = -1;
        let result = unsafe {
            units.getUnitByBus(
                MediaTypes_::kEvent as _,
                BusDirections_::kInput as _,
                0,
                0,
                &mut unit,
            )
        };
        result == kResultOk && unit == self.program_parameter().unitId
    }

    /// Offers the open editor a key that the host has caught, and tells whether it took it.
    pub fn offer_key(&self, key: VirtualKeyCodes) -> bool {
        let view = self.view.as_ref().unwrap();
        let is_taken = unsafe { view.onKeyDown(0, key as i16, 0) } == kResultOk;
        unsafe { view.onKeyUp(0, key as i16, 0) };
        is_taken
    }

    fn create_view(&self) -> Option<ComPtr<IPlugView>> {
        unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) }
    }
}

fn attach(view: &ComPtr<IPlugView>, parent: u32) -> bool {
    let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
    unsafe { view.attached(parent as usize as *mut c_void, kind) == kResultOk }
}

impl MainThread for Instance {
    fn api(&self) -> Api {
        Api::Vst3
    }

    fn log(&self) -> &Arc<Log> {
        &self.host.log
    }

    fn parameters(&mut self) -> Vec<Parameter> {
        let mut all = self.all_parameters();
        all.retain(|info| info.flags & (kIsHidden | kIsProgramChange) == 0);
        let describe = |info: &ParameterInfo| Parameter {
            id: info.id,
            name: to_string(&info.title),
            max: info.stepCount.max(1).into(),
            automatable: info.flags & kCanAutomate != 0,
            is_stepped: info.stepCount > 0,
            is_choice: info.flags & kIsList != 0,
        };
        all.iter().map(describe).collect()
    }

    fn set(&mut self, id: u32, value: f64) {
        unsafe { self.controller.setParamNormalized(id, value / self.maxima[&id]) };
        self.read_values();
    }

    fn value(&mut self, id: u32) -> f64 {
        self.maxima[&id] * unsafe { self.controller.getParamNormalized(id) }
    }

    fn text(&mut self, id: u32, value: f64) -> String {
        let mut text = [0; 128];
        unsafe { self.controller.getParamStringByValue(id, value / self.maxima[&id], &mut text) };
        to_string(&text)
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let mut text: Vec<u16> = text.encode_utf16().chain([0]).collect();
        let mut normalized = 0.0;
        let result = unsafe {
            self.controller.getParamValueByString(id, text.as_mut_ptr(), &mut normalized)
        };
        (result == kResultOk).then(|| normalized * self.maxima[&id])
    }

    fn channels(&mut self) -> ChannelCounts {
        let width = |direction, mask: SpeakerArrangement| {
            let mut info: BusInfo = unsafe { zeroed() };
            unsafe { self.component.getBusInfo(AUDIO, direction, 0, &mut info) };
            assert_eq!(info.channelCount as u32, mask.count_ones());
            info.channelCount as usize
        };
        let masks = self.masks();
        ChannelCounts { inputs: width(INPUT, masks.input), outputs: width(OUTPUT, masks.output) }
    }

    fn request_channels(&mut self, ChannelCounts { inputs, outputs }: ChannelCounts) -> bool {
        if inputs.max(outputs) > SpeakerArrangement::BITS as usize {
            return false;
        }
        let lowest_bits = |count: usize| (0..count).map(|bit| 1_u64 << bit).sum();
        self.request_masks(Masks { input: lowest_bits(inputs), output: lowest_bits(outputs) })
    }

    fn set_offline(&mut self, is_offline: bool) {
        self.is_offline = is_offline;
    }

    fn activate(&mut self, sample_rate_hz: f64) -> Option<Box<dyn AudioThread>> {
        self.is_active = self.set_up_processing(sample_rate_hz)
            && unsafe { self.component.setActive(1) } == kResultOk;
        if !self.is_active {
            return None;
        }
        Some(Box::new(audio::Processor::start(
            self.processor.clone(),
            &self.controller.cast().unwrap(),
            self.host.clone(),
            self.maxima.clone(),
            self.is_offline,
        )))
    }

    fn deactivate(&mut self) {
        unsafe { self.component.setActive(0) };
        self.is_active = false;
    }

    fn latency(&mut self) -> usize {
        unsafe { self.processor.getLatencySamples() as usize }
    }

    fn tail(&mut self) -> Option<usize> {
        let frames = unsafe { self.processor.getTailSamples() };
        (frames != u32::MAX).then_some(frames as usize)
    }

    fn save(&mut self) -> Option<Vec<u8>> {
        let stream = ComWrapper::new(Stream::new(&[]));
        let result = unsafe { self.component.getState(pointer_to(&stream)) };
        (result == kResultOk).then(|| stream.bytes())
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream::new(state));
        self.loading(|| unsafe { self.component.setState(pointer_to(&stream)) == kResultOk })
    }

    fn preset_names(&mut self) -> Vec<String> {
        let units: ComPtr<IUnitInfo> = self.controller.cast().unwrap();
        unsafe {
            let mut unit: UnitInfo = zeroed();
            units.getUnitInfo(0, &mut unit);
            let mut list: ProgramListInfo = zeroed();
            units.getProgramListInfo(0, &mut list);
            assert_eq!((unit.id, unit.programListId), (self.program_parameter().unitId, list.id));
            let name = |index| {
                let mut name = [0; 128];
                units.getProgramName(list.id, index, &mut name);
                to_string(&name)
            };
            (0..list.programCount).map(name).collect()
        }
    }

    fn load_preset(&mut self, name: &str) {
        let index = self.preset_names().iter().position(|listed| listed == name).unwrap();
        let program = self.program_parameter();
        self.loading(|| {
            self.set_from_host(program.id, index as f64 / f64::from(program.stepCount))
        });
    }

    fn idle(&mut self) {
        let value_changes = self.host.log.value_changes.get();
        for (id, normalized) in self.host.take_for_controller() {
            unsafe { self.controller.setParamNormalized(id, normalized) };
        }
        self.host.fire_timers();
        if self.host.log.value_changes.get() != value_changes {
            self.read_values();
        }
    }

    fn label_track(&mut self, name: &'static str, colour: [u8; 3]) {
        let label = ComWrapper::new(TrackLabel { name, colour });
        let listener = self.controller.cast::<IInfoListener>().unwrap();
        assert_eq!(unsafe { listener.setChannelContextInfos(pointer_to(&label)) }, kResultOk);
    }

    fn open_editor(&mut self, parent: u32, scale: Option<f64>) -> Option<[u32; 2]> {
        let view = self.create_view()?;
        let mut rect: ViewRect = unsafe { zeroed() };
        unsafe { view.setFrame(pointer_to(&self.frame)) };
        if let Some(scale) = scale {
            let scalable = view.cast::<IPlugViewContentScaleSupport>().unwrap();
            unsafe { scalable.setContentScaleFactor(scale as f32) };
        }
        unsafe { view.getSize(&mut rect) };
        self.view = attach(&view, parent).then_some(view);
        self.view.is_some().then_some([rect.right as u32, rect.bottom as u32])
    }

    fn resize_editor(&mut self, [width, height]: [u32; 2]) {
        let view = self.view.as_ref().unwrap();
        let mut rect = ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 };
        assert_eq!(unsafe { view.checkSizeConstraint(&mut rect) }, kResultOk);
        assert_eq!(unsafe { view.onSize(&mut rect) }, kResultOk);
    }

    fn close_editor(&mut self) {
        let view = self.view.take().unwrap();
        unsafe { view.removed() };
        unsafe { view.setFrame(null_mut()) };
    }

    fn make_odd_call(&mut self, rng: &mut Rng, parent: u32) {
        let count = unsafe { self.controller.getParameterCount() };
        let id = rng.pick(&self.parameters()).id;
        unsafe {
            match rng.below(9) {
                0 => {
                    let no_such_param = *rng.pick(&[-1, count]);
                    let result = self.controller.getParameterInfo(no_such_param, &mut zeroed());
                    assert_ne!(result, kResultOk);
                }
                1 => {
                    let no_such_bus = *rng.pick(&[-1, 1]);
                    let result =
                        self.component.getBusInfo(AUDIO, OUTPUT, no_such_bus, &mut zeroed());
                    assert_ne!(result, kResultOk);
                }
                2 => _ = self.controller.setParamNormalized(id, *rng.pick(&[f64::NAN, -1.0, 2.0])),
                3 => {
                    let out_of_range = *rng.pick(&[f64::NAN, 1e300]);
                    self.controller.getParamStringByValue(id, out_of_range, &mut zeroed());
                }
                // A turn of the event loop with no handler.
                4 => {
                    self.controller.setComponentHandler(null_mut());
                    self.idle();
                    self.controller.setComponentHandler(pointer_to(&self.handler));
                }
                5 => _ = self.component.activateBus(AUDIO, INPUT, 0, rng.below(2) as u8),
                // A second view, with no frame, which is let go of without being removed.
                6 => assert_eq!(attach(&self.create_view().unwrap(), parent), self.view.is_none()),
                // A view that is scaled, sized and removed, though it was never attached.
                7 => {
                    let view = self.create_view().unwrap();
                    view.cast::<IPlugViewContentScaleSupport>()
                        .unwrap()
                        .setContentScaleFactor(*rng.pick(&[0.0, 1.0, 1.5]));
                    view.onSize(&mut zeroed());
                    assert_ne!(view.removed(), kResultOk);
                }
                _ => _ = self.component.setActive(self.is_active.into()),
            }
        }
    }

    fn forget_odd_calls(&mut self) {
        unsafe { self.component.activateBus(AUDIO, INPUT, 0, 1) };
        self.host.take_for_processor();
        self.host.take_for_controller();
    }
}

impl Drop for Instance {
    /// An open editor is not closed first.
    fn drop(&mut self) {
        unsafe { self.component.terminate() };
        self.view = None;
        assert!(self.host.has_no_timers() || std::thread::panicking(), "a timer was left running");
    }
}
