//! The parameters, as the host's UI thread lists, shows and sets them.

use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;

use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{
    kCanAutomate, kIsBypass, kIsHidden, kIsList, kIsProgramChange, kIsReadOnly,
};
use vst3::Steinberg::Vst::{
    IComponentHandler, IEditControllerTrait, ParamID, ParameterInfo, String128, TChar, kRootUnitId,
};
use vst3::Steinberg::{FIDString, IBStream, IPlugView, kResultFalse, kResultOk, tresult};

use super::component::Component;
use super::parameter_list::Listed;
use super::plugin::Plugin;
use super::strings::{from_utf16, to_utf16};
use super::view::View;
use super::{answer, answer_in};
use crate::Processor;
use crate::hosted::{HostParam, guard};

impl<P: Processor> Plugin<P> {
    fn host_param(&self, index: usize) -> &HostParam {
        &self.instance.host_params.list()[index]
    }

    fn describe(&self, entry: Listed) -> ParameterInfo {
        let named = |name: &str| ParameterInfo {
            id: self.list.id_of(entry),
            title: to_utf16(name),
            shortTitle: to_utf16(name),
            units: to_utf16(""),
            stepCount: 0,
            defaultNormalizedValue: 0.0,
            unitId: kRootUnitId,
            flags: kIsReadOnly | kIsHidden,
        };
        match entry {
            Listed::Param(index) => {
                let host_param = self.host_param(index);
                let flag_if = |is_set: bool, flag: i32| if is_set { flag } else { 0 };
                ParameterInfo {
                    stepCount: host_param.steps().unwrap_or(0) as i32,
                    defaultNormalizedValue: host_param.default_normalized().into(),
                    unitId: self.unit_of(host_param.param.group()),
                    flags: flag_if(!host_param.param.is_set_up(), kCanAutomate)
                        | flag_if(host_param.is_choice(), kIsList)
                        | flag_if(host_param.is_bypass(), kIsBypass),
                    ..named(host_param.param.name())
                }
            }
            Listed::Midi(controller) => ParameterInfo {
                defaultNormalizedValue: controller.rest_normalized(),
                ..named(&controller.name())
            },
            Listed::Program => ParameterInfo {
                stepCount: self.programs.steps() as i32,
                flags: kIsProgramChange | kIsList,
                ..named("Preset")
            },
            Listed::Callback => named("Callback"),
        }
    }

    fn text_at(&self, entry: Listed, normalized: f64) -> Option<String> {
        match entry {
            Listed::Param(index) => Some(self.host_param(index).text_at(normalized as f32)),
            Listed::Program => {
                self.programs.name(self.programs.index_at(normalized)).map(str::to_owned)
            }
            Listed::Midi(_) | Listed::Callback => None,
        }
    }

    fn parse_normalized(&self, entry: Listed, text: &str) -> Option<f64> {
        match entry {
            Listed::Param(index) => self.host_param(index).parse_normalized(text).map(f64::from),
            Listed::Program => Some(self.programs.normalize(self.programs.index_of(text)?)),
            Listed::Midi(_) | Listed::Callback => None,
        }
    }

    fn normalized(&self, entry: Listed) -> f64 {
        match entry {
            Listed::Param(index) => self.list.normalized(index),
            Listed::Midi(controller) => self.list.midi_normalized(controller).load(Relaxed),
            Listed::Program => self.programs.normalize(self.programs.current()),
            Listed::Callback => 0.0,
        }
    }

    /// While blocks come, the host sends the engine the same change on its own sample, and this
    /// only shows it. Otherwise it must act at once.
    fn set_param_normalized(&self, index: usize, normalized: f64) {
        let host_param = self.host_param(index);
        if host_param.is_held() {
            // It is the echo of an earlier step of the editor's gesture.
            return;
        }
        if self.is_processing.load(Relaxed) {
            let is_new = normalized as f32 != host_param.normalized();
            return self.list.set_pending_normalized(index, is_new.then_some(normalized));
        }
        host_param.set_normalized(normalized as f32);
        self.list.set_pending_normalized(index, None);
        if host_param.param.is_set_up() && self.is_active.load(Relaxed) {
            self.prepare();
        }
    }
}

impl<P: Processor> IEditControllerTrait for Component<P> {
    /// The processor is the same object, and has loaded it.
    unsafe fn setComponentState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        self.plugin.list.count() as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        let plugin = &self.plugin;
        // SAFETY: the host gives a place for it.
        unsafe {
            answer_in(info, || Some(plugin.describe(plugin.list.at(index.try_into().ok()?)?)))
        }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        normalized: f64,
        text: *mut String128,
    ) -> tresult {
        let plugin = &self.plugin;
        // SAFETY: the host gives a place for it.
        unsafe {
            answer_in(text, || {
                Some(to_utf16(&plugin.text_at(plugin.list.with_id(id)?, normalized)?))
            })
        }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        normalized: *mut f64,
    ) -> tresult {
        answer(|| {
            // SAFETY: the host passes a string.
            let text = unsafe { from_utf16(text) }?;
            // SAFETY: the host gives a place for its value.
            let normalized = unsafe { normalized.as_mut() }?;
            let Some(typed) = self.plugin.parse_normalized(self.plugin.list.with_id(id)?, &text)
            else {
                return Some(kResultFalse);
            };
            *normalized = typed;
            Some(kResultOk)
        })
    }

    /// A continuous parameter's plain value is its normalized value, which is what Ardour's
    /// projects store.
    unsafe fn normalizedParamToPlain(&self, id: ParamID, normalized: f64) -> f64 {
        guard(normalized, || match self.plugin.list.with_id(id) {
            Some(Listed::Param(index)) if self.plugin.host_param(index).steps().is_some() => {
                self.plugin.host_param(index).param.denormalize(normalized as f32)
            }
            Some(Listed::Program) => self.plugin.programs.index_at(normalized) as f64,
            _ => normalized,
        })
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: f64) -> f64 {
        guard(plain, || match self.plugin.list.with_id(id) {
            Some(Listed::Param(index)) if self.plugin.host_param(index).param.is_switch() => plain,
            Some(Listed::Param(index)) if self.plugin.host_param(index).steps().is_some() => {
                self.plugin.host_param(index).param.normalize(plain.trunc()).into()
            }
            Some(Listed::Program) => self.plugin.programs.normalize(plain as usize),
            _ => plain,
        })
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        guard(0.0, || {
            self.plugin.list.with_id(id).map_or(0.0, |entry| self.plugin.normalized(entry))
        })
    }

    unsafe fn setParamNormalized(&self, id: ParamID, normalized: f64) -> tresult {
        answer(|| {
            let plugin = &self.plugin;
            let entry = plugin.list.with_id(id).filter(|_| !normalized.is_nan())?;
            let normalized = normalized.clamp(0.0, 1.0);
            match entry {
                Listed::Param(index) => plugin.set_param_normalized(index, normalized),
                Listed::Midi(controller) => {
                    plugin.list.midi_normalized(controller).store(normalized, Relaxed)
                }
                Listed::Callback => {}
                Listed::Program => {
                    // Hosts repeat the program when they restore every parameter.
                    let program = plugin.programs.index_at(normalized);
                    if program != plugin.programs.current() {
                        plugin.load_program(program);
                        plugin.notify_host_after_preset();
                    }
                    return Some(kResultOk);
                }
            }
            plugin.notify_host_if_on_ui_thread();
            Some(kResultOk)
        })
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        answer(|| {
            // SAFETY: the handler is alive during the call.
            let handler = unsafe { ComRef::from_raw(handler) };
            self.plugin.host.set_handler(handler.map(|handler| handler.to_com_ptr()));
            Some(kResultOk)
        })
    }

    unsafe fn createView(&self, _kind: FIDString) -> *mut IPlugView {
        guard(null_mut(), || View::create(&self.plugin).map_or(null_mut(), |view| view.into_raw()))
    }
}
