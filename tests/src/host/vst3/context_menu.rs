//! The host's menu for a parameter, which has one entry.

use std::sync::Arc;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

use super::callbacks::{Handler, HostState};
use crate::host::log::HOST_MENU_ACTION;

struct Menu(ComPtr<IContextMenuTarget>);

impl Class for Menu {
    type Interfaces = (IContextMenu,);
}

struct Target {
    host: Arc<HostState>,
    param_id: ParamID,
}

impl Class for Target {
    type Interfaces = (IContextMenuTarget,);
}

impl IComponentHandler3Trait for Handler {
    unsafe fn createContextMenu(&self, _: *mut IPlugView, id: *const ParamID) -> *mut IContextMenu {
        self.host.on_ui_thread();
        let target = ComWrapper::new(Target { host: self.host.clone(), param_id: unsafe { *id } });
        ComWrapper::new(Menu(target.to_com_ptr().unwrap())).to_com_ptr().unwrap().into_raw()
    }
}

impl IContextMenuTrait for Menu {
    unsafe fn getItemCount(&self) -> i32 {
        1
    }

    unsafe fn getItem(
        &self,
        _: i32,
        item: *mut IContextMenuItem,
        target: *mut *mut IContextMenuTarget,
    ) -> tresult {
        let mut units = "Show automation".encode_utf16();
        let name = std::array::from_fn(|_| units.next().unwrap_or(0));
        unsafe {
            *item = IContextMenuItem { name, tag: HOST_MENU_ACTION as i32, flags: 0 };
            *target = self.0.as_ptr();
        }
        kResultOk
    }

    unsafe fn addItem(&self, _: *const IContextMenuItem, _: *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }

    unsafe fn removeItem(&self, _: *const IContextMenuItem, _: *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }

    unsafe fn popup(&self, _: UCoord, _: UCoord) -> tresult {
        kNotImplemented
    }
}

impl IContextMenuTargetTrait for Target {
    unsafe fn executeMenuItem(&self, tag: i32) -> tresult {
        *self.host.on_ui_thread().menu_action.lock().unwrap() = Some((self.param_id, tag as u32));
        kResultOk
    }
}
