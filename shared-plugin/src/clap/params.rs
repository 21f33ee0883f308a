//! The parameters, and their pages on hardware controllers.
//!
//! A continuous parameter's value is its position from 0 to 1. Any other counts its steps from 0.

use std::ffi::CStr;
use std::fmt::{self, Write};

use clack_extensions::params::{
    ParamDisplayWriter, ParamInfo, ParamInfoFlags, ParamInfoWriter, PluginMainThreadParams,
};
use clack_extensions::remote_controls::{
    PluginRemoteControlsImpl, RemoteControlsPage, RemoteControlsPageWriter,
};
use clack_plugin::prelude::*;

use super::events::{self, EventCursor};
use super::plugin::MainThread;
use crate::Processor;
use crate::hosted::{Automation, Parameter, Parameters};

fn max_value(parameter: &Parameter) -> f64 {
    parameter.steps().unwrap_or(1) as f64
}

pub fn to_position(parameter: &Parameter, value: f64) -> f32 {
    (value / max_value(parameter)) as f32
}

pub fn to_value(parameter: &Parameter, position: f32) -> f64 {
    match parameter.steps() {
        Some(steps) => (f64::from(position) * steps as f64).round(),
        None => position.into(),
    }
}

impl<P: Processor> MainThread<'_, P> {
    fn parameters(&self) -> &Parameters {
        &self.shared.instance.parameters
    }
}

impl<P: Processor> PluginMainThreadParams for MainThread<'_, P> {
    fn count(&self) -> u32 {
        self.parameters().list().len() as u32
    }

    fn get_info(&self, index: u32, info: &mut ParamInfoWriter) {
        let Some(parameter) = self.parameters().list().get(index as usize) else { return };
        let mut flags = ParamInfoFlags::empty();
        flags.set(
            ParamInfoFlags::IS_AUTOMATABLE | ParamInfoFlags::IS_MODULATABLE,
            !parameter.control.is_set_up(),
        );
        flags.set(ParamInfoFlags::IS_STEPPED, parameter.steps().is_some());
        flags.set(ParamInfoFlags::IS_ENUM, parameter.is_choice());
        flags.set(ParamInfoFlags::IS_BYPASS, parameter.is_bypass());
        info.set(&ParamInfo {
            id: ClapId::new(parameter.id),
            flags,
            cookie: Default::default(),
            name: parameter.control.name().as_bytes(),
            module: parameter.control.group().as_bytes(),
            min_value: 0.0,
            max_value: max_value(parameter),
            default_value: to_value(parameter, parameter.default_position()),
        });
    }

    fn get_value(&self, id: ClapId) -> Option<f64> {
        let parameter = self.parameters().with_id(id.get())?;
        Some(to_value(parameter, parameter.position()))
    }

    fn value_to_text(&self, id: ClapId, value: f64, text: &mut ParamDisplayWriter) -> fmt::Result {
        let parameter = self.parameters().with_id(id.get()).ok_or(fmt::Error)?;
        text.write_str(&parameter.text_at(to_position(parameter, value)))
    }

    fn text_to_value(&self, id: ClapId, text: &CStr) -> Option<f64> {
        let parameter = self.parameters().with_id(id.get())?;
        Some(to_value(parameter, parameter.position_of_text(text.to_str().ok()?)?))
    }

    fn flush(&self, input: &InputEvents, output: &mut OutputEvents) {
        events::send_edits(self.parameters(), output);
        EventCursor::new(self.parameters(), input, None, 0).finish();
    }
}

/// A page for each group that can be automated. No group has more than a page's eight controls.
impl<P: Processor> PluginRemoteControlsImpl for MainThread<'_, P> {
    fn count(&self) -> u32 {
        self.shared.instance.panel.automatable_groups().len() as u32
    }

    fn get(&self, index: u32, page: &mut RemoteControlsPageWriter) {
        let groups = self.shared.instance.panel.automatable_groups();
        let Some(group) = groups.get(index as usize) else { return };
        let id_in_slot = |slot: usize| {
            let index = self.parameters().index_of(group.get(slot)?.pointer())?;
            Some(ClapId::new(self.parameters().list()[index].id))
        };
        page.set(&RemoteControlsPage {
            section_name: P::NAME.as_bytes(),
            page_id: ClapId::new(index),
            page_name: group[0].group().as_bytes(),
            param_ids: std::array::from_fn(id_in_slot),
            is_for_preset: false,
        });
    }
}
