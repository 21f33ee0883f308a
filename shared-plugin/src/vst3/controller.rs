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

use super::component::{Component, Plugin};
use super::parameter_list::Listed;
use super::strings::{from_utf16, to_utf16};
use super::view::View;
use super::{answer, answer_in};
use crate::Processor;
use crate::hosted::{Parameter, guard};

impl<P: Processor> Plugin<P> {
    fn own(&self, index: usize) -> &Parameter {
        &self.instance.parameters.list()[index]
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
            Listed::Own(index) => {
                let parameter = self.own(index);
                let flag_if = |is_set: bool, flag: i32| if is_set { flag } else { 0 };
                ParameterInfo {
                    stepCount: parameter.steps().unwrap_or(0) as i32,
                    defaultNormalizedValue: parameter.default_position().into(),
                    unitId: self.unit_of(parameter.control.group()),
                    flags: flag_if(!parameter.control.is_set_up(), kCanAutomate)
                        | flag_if(parameter.is_choice(), kIsList)
                        | flag_if(parameter.is_bypass(), kIsBypass),
                    ..named(parameter.control.name())
                }
            }
            Listed::Midi(controller) => ParameterInfo {
                defaultNormalizedValue: controller.rest_position(),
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

    fn text_at(&self, entry: Listed, position: f64) -> Option<String> {
        match entry {
            Listed::Own(index) => Some(self.own(index).text_at(position as f32)),
            Listed::Program => {
                self.programs.name(self.programs.index_at(position)).map(str::to_owned)
            }
            Listed::Midi(_) | Listed::Callback => None,
        }
    }

    fn position_of_text(&self, entry: Listed, text: &str) -> Option<f64> {
        match entry {
            Listed::Own(index) => self.own(index).position_of_text(text).map(f64::from),
            Listed::Program => Some(self.programs.normalize(self.programs.index_of(text)?)),
            Listed::Midi(_) | Listed::Callback => None,
        }
    }

    fn position(&self, entry: Listed) -> f64 {
        match entry {
            Listed::Own(index) => self.list.position(index),
            Listed::Midi(controller) => self.list.midi_position(controller).load(Relaxed),
            Listed::Program => self.programs.normalize(self.programs.current()),
            Listed::Callback => 0.0,
        }
    }

    /// While blocks come, the host sends the engine the same change on its own sample, and this
    /// only shows it. Otherwise it must act at once.
    fn set_own_position(&self, index: usize, position: f64) {
        let parameter = self.own(index);
        if parameter.is_held() {
            // It is the echo of an earlier step of the editor's gesture.
            return;
        }
        if self.is_processing.load(Relaxed) {
            let is_new = position as f32 != parameter.position();
            return self.list.set_pending_position(index, is_new.then_some(position));
        }
        parameter.set_position(position as f32);
        self.list.set_pending_position(index, None);
        if parameter.control.is_set_up() && self.is_active.load(Relaxed) {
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
        position: f64,
        text: *mut String128,
    ) -> tresult {
        let plugin = &self.plugin;
        // SAFETY: the host gives a place for it.
        unsafe {
            answer_in(text, || Some(to_utf16(&plugin.text_at(plugin.list.with_id(id)?, position)?)))
        }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        position: *mut f64,
    ) -> tresult {
        answer(|| {
            // SAFETY: the host gives a string, and a place for its value.
            let (text, position) = unsafe { (from_utf16(text)?, position.as_mut()?) };
            let Some(typed) = self.plugin.position_of_text(self.plugin.list.with_id(id)?, &text)
            else {
                return Some(kResultFalse);
            };
            *position = typed;
            Some(kResultOk)
        })
    }

    /// A continuous parameter's plain value is its position, which is what Ardour's projects store.
    unsafe fn normalizedParamToPlain(&self, id: ParamID, position: f64) -> f64 {
        guard(position, || match self.plugin.list.with_id(id) {
            Some(Listed::Own(index)) if self.plugin.own(index).steps().is_some() => {
                self.plugin.own(index).control.denormalize(position as f32)
            }
            Some(Listed::Program) => self.plugin.programs.index_at(position) as f64,
            _ => position,
        })
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, plain: f64) -> f64 {
        guard(plain, || match self.plugin.list.with_id(id) {
            Some(Listed::Own(index)) if self.plugin.own(index).control.is_switch() => plain,
            Some(Listed::Own(index)) if self.plugin.own(index).steps().is_some() => {
                self.plugin.own(index).control.normalize(plain.trunc()).into()
            }
            Some(Listed::Program) => self.plugin.programs.normalize(plain as usize),
            _ => plain,
        })
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        guard(0.0, || self.plugin.list.with_id(id).map_or(0.0, |entry| self.plugin.position(entry)))
    }

    unsafe fn setParamNormalized(&self, id: ParamID, position: f64) -> tresult {
        answer(|| {
            let plugin = &self.plugin;
            let entry = plugin.list.with_id(id).filter(|_| !position.is_nan())?;
            let position = position.clamp(0.0, 1.0);
            match entry {
                Listed::Own(index) => plugin.set_own_position(index, position),
                Listed::Midi(controller) => {
                    plugin.list.midi_position(controller).store(position, Relaxed)
                }
                Listed::Callback => {}
                Listed::Program => {
                    // Hosts repeat the program when they restore every parameter.
                    let program = plugin.programs.index_at(position);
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
