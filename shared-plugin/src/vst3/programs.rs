//! The factory presets as a program list, and the groups of parameters as units.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use vst3::Steinberg::Vst::{
    BusDirection, CString, IUnitInfoTrait, MediaType, ProgramListID, ProgramListInfo, String128,
    UnitID, UnitInfo, kNoParentUnitId, kNoProgramListId, kRootUnitId,
};
use vst3::Steinberg::{IBStream, kNotImplemented, kResultFalse, tresult};

use super::answer_in;
use super::component::{Component, Plugin};
use super::parameter_list::PROGRAM_ID;
use super::strings::to_utf16;
use crate::hosted::{Instance, guard};
use crate::{Parameters, Preset, Processor};

/// By convention, a program list has the ID of the parameter that selects from it.
const LIST_ID: ProgramListID = PROGRAM_ID as ProgramListID;

/// Where a preset puts one parameter.
struct Setting {
    index: usize,
    position: f32,
}

struct Program {
    preset: &'static Preset,
    settings: Vec<Setting>,
}

/// The factory presets, in a form that the audio thread can load.
pub struct Programs {
    list: Vec<Program>,
    /// The one that the host last chose, or that the last state named.
    current: AtomicUsize,
}

impl Programs {
    pub fn new<P: Processor>(instance: &Instance<P>) -> Self {
        let program = |preset: &'static Preset| {
            let mut settings = Vec::new();
            if let Ok(snapshot) = instance.panel.factory_preset(preset).snapshot {
                for (control, value) in snapshot.values() {
                    if let Some(index) = instance.parameters.index_of(control.pointer()) {
                        settings.push(Setting { index, position: control.normalize(*value) });
                    }
                }
            }
            Program { preset, settings }
        };
        Self { list: P::Params::PRESETS.iter().map(program).collect(), current: 0.into() }
    }

    /// The steps from the first to the last.
    pub fn steps(&self) -> usize {
        self.list.len().saturating_sub(1)
    }

    pub fn index_at(&self, position: f64) -> usize {
        (position.clamp(0.0, 1.0) * self.steps() as f64).round() as usize
    }

    pub fn normalize(&self, index: usize) -> f64 {
        index.min(self.steps()) as f64 / self.steps().max(1) as f64
    }

    pub fn name(&self, index: usize) -> Option<&'static str> {
        Some(self.list.get(index)?.preset.name)
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.list.iter().position(|program| tierce_io::text::same_name(program.preset.name, name))
    }

    pub fn current(&self) -> usize {
        self.current.load(Relaxed)
    }

    /// Takes the name of the preset that a loaded state began as.
    pub fn recall(&self, name: &str) {
        self.current.store(self.index_of(name).unwrap_or(0), Relaxed);
    }
}

impl<P: Processor> Plugin<P> {
    /// Loads a factory preset, on any thread.
    pub fn load_program(&self, index: usize) {
        let Some(program) = self.programs.list.get(index) else { return };
        self.programs.current.store(index, Relaxed);
        for setting in &program.settings {
            let parameter = &self.instance.parameters.list()[setting.index];
            parameter.control.end_override();
            parameter.set_position(setting.position);
            self.list.set_pending_position(setting.index, None);
        }
        self.instance.panel.show_preset(program.preset);
        self.host.values_have_changed();
    }

    /// The names of the groups. The first is unit 1, since unit 0 is the whole plugin.
    fn groups(&self) -> Vec<&str> {
        let mut groups = Vec::new();
        for control in self.instance.panel.all_params() {
            if !groups.contains(&control.group()) {
                groups.push(control.group());
            }
        }
        groups
    }

    pub fn unit_of(&self, group: &str) -> UnitID {
        let index = self.groups().iter().position(|own| *own == group);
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
            programCount: self.plugin.programs.list.len() as i32,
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

    /// No bus is tied to the program list, so that a program change in a MIDI file leaves the sound.
    unsafe fn getUnitByBus(
        &self,
        _: MediaType,
        _: BusDirection,
        _: i32,
        _: i32,
        _: *mut UnitID,
    ) -> tresult {
        kResultFalse
    }

    unsafe fn setUnitProgramData(&self, _: i32, _: i32, _: *mut IBStream) -> tresult {
        kNotImplemented
    }
}
