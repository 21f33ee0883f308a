//! The parameters, and their pages on hardware controllers.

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
use super::thinning::Thinning;
use super::threads::MainThread;
use super::values::{max_value, to_normalized, to_value};
use crate::Processor;
use crate::hosted::{Automation, HostParams};

impl<P: Processor> MainThread<'_, P> {
    fn host_params(&self) -> &HostParams {
        &self.shared.instance.host_params
    }
}

impl<P: Processor> PluginMainThreadParams for MainThread<'_, P> {
    fn count(&self) -> u32 {
        self.host_params().list().len() as u32
    }

    fn get_info(&self, index: u32, info: &mut ParamInfoWriter) {
        let Some(host_param) = self.host_params().list().get(index as usize) else { return };
        let mut flags = ParamInfoFlags::empty();
        flags.set(
            ParamInfoFlags::IS_AUTOMATABLE | ParamInfoFlags::IS_MODULATABLE,
            !host_param.param.is_set_up(),
        );
        flags.set(ParamInfoFlags::IS_STEPPED, host_param.steps().is_some());
        flags.set(ParamInfoFlags::IS_ENUM, host_param.is_choice());
        flags.set(ParamInfoFlags::IS_BYPASS, host_param.is_bypass());
        info.set(&ParamInfo {
            id: ClapId::new(host_param.id),
            flags,
            cookie: Default::default(),
            name: host_param.param.name().as_bytes(),
            module: host_param.param.group().as_bytes(),
            min_value: 0.0,
            max_value: max_value(host_param),
            default_value: to_value(host_param, host_param.default_normalized()),
        });
    }

    fn get_value(&self, id: ClapId) -> Option<f64> {
        let host_param = self.host_params().with_id(id.get())?;
        Some(to_value(host_param, host_param.normalized()))
    }

    fn value_to_text(&self, id: ClapId, value: f64, text: &mut ParamDisplayWriter) -> fmt::Result {
        let host_param = self.host_params().with_id(id.get()).ok_or(fmt::Error)?;
        text.write_str(&host_param.text_at(to_normalized(host_param, value)))
    }

    fn text_to_value(&self, id: ClapId, text: &CStr) -> Option<f64> {
        let host_param = self.host_params().with_id(id.get())?;
        Some(to_value(host_param, host_param.parse_normalized(text.to_str().ok()?)?))
    }

    fn flush(&self, input: &InputEvents, output: &mut OutputEvents) {
        events::send_edits(self.host_params(), output);
        EventCursor::new(self.host_params(), input, &mut Thinning::default(), None, 0).finish();
    }
}

/// A page for each group that can be automated. No group has more than a page's eight parameters.
impl<P: Processor> PluginRemoteControlsImpl for MainThread<'_, P> {
    fn count(&self) -> u32 {
        self.shared.instance.store.automatable_groups().len() as u32
    }

    fn get(&self, index: u32, page: &mut RemoteControlsPageWriter) {
        let groups = self.shared.instance.store.automatable_groups();
        let Some(group) = groups.get(index as usize) else { return };
        let id_in_slot = |slot: usize| {
            let index = self.host_params().index_of(group.get(slot)?.pointer())?;
            Some(ClapId::new(self.host_params().list()[index].id))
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
