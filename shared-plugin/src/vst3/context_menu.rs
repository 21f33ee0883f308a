//! The host's own entries in the menu of a parameter. All of this is for the UI thread.

use std::ptr::null_mut;

use vst3::Steinberg::IPlugView;
use vst3::Steinberg::Vst::IContextMenuItem_::Flags_::{
    kIsChecked, kIsDisabled, kIsGroupEnd, kIsGroupStart, kIsSeparator,
};
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler3, IComponentHandler3Trait, IContextMenu, IContextMenuItem,
    IContextMenuItem_, IContextMenuTarget, IContextMenuTargetTrait, IContextMenuTrait,
};
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComRef};

use crate::MenuEntry;

pub struct ContextMenu(ComPtr<IContextMenu>);

impl ContextMenu {
    /// `None` if the host has no menus.
    ///
    /// # Safety
    /// `view` must be alive.
    pub unsafe fn new(
        handler: &ComPtr<IComponentHandler>,
        view: *mut IPlugView,
        param_id: u32,
    ) -> Option<Self> {
        let handler = handler.cast::<IComponentHandler3>()?;
        // SAFETY: the handler and the view are alive, and the caller owns the menu.
        unsafe { ComPtr::from_raw(handler.createContextMenu(view, &param_id)) }.map(Self)
    }

    /// The item at `index`, and what carries it out, which the menu owns.
    fn item(
        &self,
        index: u32,
    ) -> Option<(IContextMenuItem, Option<ComRef<'_, IContextMenuTarget>>)> {
        let mut item = IContextMenuItem { name: [0; _], tag: 0, flags: 0 };
        let mut target = null_mut();
        // SAFETY: the menu is alive, and has places for both.
        let result = unsafe { self.0.getItem(index as i32, &mut item, &mut target) };
        // SAFETY: the target lives as long as the menu.
        (result == kResultOk).then(|| (item, unsafe { ComRef::from_raw(target) }))
    }

    /// An entry's action is its index.
    pub fn entries(&self) -> Vec<MenuEntry> {
        // SAFETY: the menu is alive.
        let count = unsafe { self.0.getItemCount() }.max(0) as u32;
        (0..count).filter_map(|index| Some(to_entry(&self.item(index)?.0, index))).collect()
    }

    pub fn perform(&self, index: u32) {
        if let Some((item, Some(target))) = self.item(index) {
            // SAFETY: the target is alive.
            unsafe { target.executeMenuItem(item.tag) };
        }
    }
}

fn to_entry(item: &IContextMenuItem, action: u32) -> MenuEntry {
    let has = |flags| item.flags as IContextMenuItem_::Flags & flags == flags;
    let name = item.name.split(|&unit| unit == 0).next().unwrap_or_default();
    let label = String::from_utf16_lossy(name);
    // A group's flags include those of a separator or of a disabled entry, so they come first.
    if has(kIsGroupStart) {
        MenuEntry::BeginSubmenu(label)
    } else if has(kIsGroupEnd) {
        MenuEntry::EndSubmenu
    } else if has(kIsSeparator) {
        MenuEntry::Separator
    } else {
        MenuEntry::Action {
            label,
            action,
            is_enabled: !has(kIsDisabled),
            is_checked: has(kIsChecked),
        }
    }
}
