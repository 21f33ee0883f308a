//! The object that the host holds, and `IComponent`: its life, its activation and its state.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use vst3::Steinberg::Vst::{
    BusDirection, BusInfo, IAudioProcessor, IComponent, IComponentTrait, IEditController,
    IMidiMapping, INoteExpressionController, IProcessContextRequirements, IUnitInfo, IoMode,
    MediaType, RoutingInfo,
};
use vst3::Steinberg::{
    FUnknown, IBStream, IPluginBaseTrait, TBool, TUID, kNoInterface, kResultFalse, kResultOk,
    tresult,
};
use vst3::{ComPtr, ComRef};

use super::buses::{AUDIO, Arrangement};
use super::notify::Timer;
use super::plugin::Plugin;
use super::stream::{read_to_end, write_all};
use super::{answer, answer_in, to_result};
use crate::hosted::{GuardedDrop, guard};
use crate::{Processor, lock};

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
        IInfoListener,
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
            // SAFETY: the host passes a routing.
            let input = *unsafe { input.as_ref() }?;
            // SAFETY: the host gives a place for the answer.
            let output = unsafe { output.as_mut() }?;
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
            if !self.plugin.load_state(&json) {
                return Some(kResultFalse);
            }
            self.plugin.notify_host_after_preset();
            Some(kResultOk)
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        answer(|| {
            // SAFETY: the stream is alive during the call.
            let stream = unsafe { ComRef::from_raw(stream) }?;
            let json =
                self.plugin.instance.save_state(|index| self.plugin.list.normalized(index) as f32);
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
