//! The host's own entries in the menu of a parameter.

use std::ffi::CStr;

use clack_extensions::context_menu::{
    ContextMenuBuilder, ContextMenuBuilderImpl, ContextMenuError, ContextMenuTarget,
    HostContextMenu, Item, ItemKind,
};
use clack_plugin::prelude::*;

use crate::MenuEntry;

#[derive(Default)]
struct Collector(Vec<MenuEntry>);

impl ContextMenuBuilderImpl for Collector {
    fn supports(&mut self, _: ItemKind) -> bool {
        true
    }

    fn add_item(&mut self, item: Item) -> Result<(), ContextMenuError> {
        let text = |label: &CStr| label.to_string_lossy().into_owned();
        let action = |label: &CStr, action: u32, is_enabled: bool, is_checked: bool| {
            MenuEntry::Action { label: text(label), action, is_enabled, is_checked }
        };
        self.0.push(match item {
            Item::Entry { label, enabled, action_id } => {
                action(label, action_id.get(), enabled, false)
            }
            Item::CheckEntry { label, enabled, checked, action_id } => {
                action(label, action_id.get(), enabled, checked)
            }
            Item::Title { title, .. } => action(title, 0, false, false),
            Item::BeginSubmenu { label, .. } => MenuEntry::BeginSubmenu(text(label)),
            Item::EndSubmenu => MenuEntry::EndSubmenu,
            _ => MenuEntry::Separator,
        });
        Ok(())
    }
}

fn target(param_id: u32) -> ContextMenuTarget {
    ContextMenuTarget::Param(ClapId::new(param_id))
}

pub fn entries(host: &HostMainThreadHandle, param_id: u32) -> Option<Vec<MenuEntry>> {
    let mut collector = Collector::default();
    let menu = host.get_extension::<HostContextMenu>()?;
    menu.populate(host, target(param_id), &mut ContextMenuBuilder::new(&mut collector)).ok()?;
    Some(collector.0)
}

pub fn perform(host: &HostMainThreadHandle, param_id: u32, action: u32) -> Option<()> {
    let menu = host.get_extension::<HostContextMenu>()?;
    menu.perform(host, target(param_id), ClapId::from_raw(action)?).ok()
}
