//! The library's list of plugins.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::Mutex;

use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::{
    FIDString, FUnknown, IPluginFactory, IPluginFactory2, IPluginFactory2Trait, IPluginFactory3,
    IPluginFactory3Trait, IPluginFactoryTrait, PClassInfo, PClassInfo2, PClassInfoW, PFactoryInfo,
    TUID, kResultOk, tresult,
};
use vst3::{ComPtr, ComRef, ComWrapper};

use super::component::Component;
use super::{answer, answer_in};
use crate::{PluginWrapper, Processor, lock};

/// One plugin of a bundle.
#[derive(Clone, Copy)]
pub struct Class {
    describe: fn() -> PluginInfo,
    create: fn(Option<ComPtr<IRunLoop>>) -> Option<ComPtr<FUnknown>>,
}

impl Class {
    pub const fn of<P: Processor>() -> Self {
        Self {
            describe: PluginInfo::for_plugin::<PluginWrapper<P>>,
            create: |run_loop| ComWrapper::new(Component::<P>::new(run_loop)).to_com_ptr(),
        }
    }
}

/// A new reference to an `IPluginFactory`.
pub fn factory(classes: Vec<Class>) -> *mut c_void {
    let factory = ComWrapper::new(Factory { classes, run_loop: Mutex::default() });
    factory.to_com_ptr::<IPluginFactory>().map_or(null_mut(), |factory| factory.into_raw().cast())
}

struct Factory {
    classes: Vec<Class>,
    /// On Linux, some hosts offer their timers here and not to each instance.
    run_loop: Mutex<Option<ComPtr<IRunLoop>>>,
}

impl Factory {
    fn describe(&self, index: i32) -> Option<PluginInfo> {
        Some((self.classes.get(usize::try_from(index).ok()?)?.describe)())
    }
}

impl vst3::Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(info, || Some(self.describe(0)?.create_factory_info())) }
    }

    unsafe fn countClasses(&self) -> i32 {
        self.classes.len() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(info, || Some(self.describe(index)?.create_class_info())) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        answer(|| {
            // SAFETY: the host gives a place for the pointer.
            let object = unsafe { object.as_mut() }?;
            // SAFETY: an ID has 16 bytes.
            let class = unsafe { class.cast::<[u8; 16]>().as_ref() }?;
            // SAFETY: as above.
            let interface = unsafe { interface.cast::<TUID>().as_ref() }?;
            *object = null_mut();
            let plugin = self.classes.iter().find(|plugin| (plugin.describe)().cid == class)?;
            let instance = (plugin.create)(lock(&self.run_loop).clone())?;
            let unknown = instance.as_ptr();
            // SAFETY: `instance` is alive. If it has the interface, the host gets its own reference.
            Some(unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface, object) })
        })
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(info, || Some(self.describe(index)?.create_class_info_2())) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(info, || Some(self.describe(index)?.create_class_info_unicode())) }
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the context is alive during the call.
        *lock(&self.run_loop) =
            unsafe { ComRef::from_raw(context) }.and_then(|context| context.cast());
        kResultOk
    }
}
