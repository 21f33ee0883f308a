//! `IUnitInfo`: the list of programs, and the groups of parameters as units.

use vst3::Steinberg::Vst::BusDirections_::kInput;
use vst3::Steinberg::Vst::MediaTypes_::kEvent;
use vst3::Steinberg::Vst::{
    BusDirection, CString, IUnitInfoTrait, MediaType, ProgramListID, ProgramListInfo, String128,
    UnitID, UnitInfo, kNoParentUnitId, kNoProgramListId, kRootUnitId,
};
use vst3::Steinberg::{IBStream, kNotImplemented, kResultFalse, tresult};

use super::answer_in;
use super::component::Component;
use super::parameter_list::PROGRAM_ID;
use super::plugin::Plugin;
use super::strings::to_utf16;
use crate::hosted::guard;
use crate::{Parameters, Processor};

/// By convention, a program list has the ID of the parameter that selects from it.
const LIST_ID: ProgramListID = PROGRAM_ID as ProgramListID;

impl<P: Processor> Plugin<P> {
    /// Loads a factory preset, on any thread.
    pub fn load_program(&self, index: usize) {
        let Some(program) = self.programs.select(index) else { return };
        for setting in &program.settings {
            let host_param = &self.instance.host_params.list()[setting.index];
            host_param.param.end_override();
            host_param.set_normalized(setting.normalized);
            self.list.set_pending_normalized(setting.index, None);
        }
        self.instance.store.show_preset(program.preset);
        self.host.values_have_changed();
    }

    /// The names of the groups. The first is unit 1, since unit 0 is the whole plugin.
    fn groups(&self) -> Vec<&str> {
        let mut groups = Vec::new();
        for param in self.instance.store.all_params() {
            if !groups.contains(&param.group()) {
                groups.push(param.group());
            }
        }
        groups
    }

    pub fn unit_of(&self, group: &str) -> UnitID {
        let index = self.groups().iter().position(|name| *name == group);
        index.map_or(kRootUnitId, |index| index as UnitID + 1)
    }

    fn describe_unit(&self, id: UnitID) -> Option<UnitInfo> {
        if id == kRootUnitId {
            let name = to_utf16(P::NAME);
            return Some(UnitInfo {
                id,
                parentUnitId: kNoParentUnitId,
                name,
                programListId: LIST_ID,
            });
        }
        let name = to_utf16(self.groups().get(usize::try_from(id).ok()? - 1)?);
        Some(UnitInfo { id, parentUnitId: kRootUnitId, name, programListId: kNoProgramListId })
    }
}

impl<P: Processor> IUnitInfoTrait for Component<P> {
    unsafe fn getUnitCount(&self) -> i32 {
        guard(0, || 1 + self.plugin.groups().len() as i32)
    }

    unsafe fn getUnitInfo(&self, index: i32, info: *mut UnitInfo) -> tresult {
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(info, || self.plugin.describe_unit(index)) }
    }

    unsafe fn getProgramListCount(&self) -> i32 {
        1
    }

    unsafe fn getProgramListInfo(&self, index: i32, info: *mut ProgramListInfo) -> tresult {
        let list = || ProgramListInfo {
            id: LIST_ID,
            name: to_utf16("Factory presets"),
            programCount: self.plugin.programs.count() as i32,
        };
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(info, || (index == 0).then(list)) }
    }

    unsafe fn getProgramName(
        &self,
        list: ProgramListID,
        index: i32,
        name: *mut String128,
    ) -> tresult {
        let index = usize::try_from(index).ok().filter(|_| list == LIST_ID);
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(name, || self.plugin.programs.name(index?).map(to_utf16)) }
    }

    unsafe fn getProgramInfo(
        &self,
        _: ProgramListID,
        _: i32,
        _: CString,
        _: *mut String128,
    ) -> tresult {
        kResultFalse
    }

    unsafe fn hasProgramPitchNames(&self, _: ProgramListID, _: i32) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramPitchName(
        &self,
        _: ProgramListID,
        _: i32,
        _: i16,
        _: *mut String128,
    ) -> tresult {
        kResultFalse
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    unsafe fn selectUnit(&self, _: UnitID) -> tresult {
        kResultFalse
    }

    /// A host turns a MIDI program change into the program of the unit that its bus is tied to.
    unsafe fn getUnitByBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        bus: i32,
        _channel: i32,
        unit: *mut UnitID,
    ) -> tresult {
        let is_note_input =
            media == kEvent as MediaType && direction == kInput as BusDirection && bus == 0;
        let is_tied = is_note_input && self.plugin.instance.store.own.follows_program_changes();
        // SAFETY: the host gives a place for it.
        unsafe { answer_in(unit, || is_tied.then_some(kRootUnitId)) }
    }

    unsafe fn setUnitProgramData(&self, _: i32, _: i32, _: *mut IBStream) -> tresult {
        kNotImplemented
    }
}
