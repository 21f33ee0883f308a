//! The menu that a right click opens on a control.

use std::sync::Arc;

use egui::{
    Button, Context, Event, Id, Key, Modifiers, Popup, Response, RichText, SetOpenCommand, Ui,
    ViewportCommand,
};
use tierce_plugin::{HostMenu, MenuEntry, Param};

use crate::gesture::ParamSetter;
use crate::theme::DIM;
use crate::value_field::Typing;

const MIN_WIDTH: f32 = 130.0;

/// What the entries that every control has may ask of it. Copy and Paste go by the clipboard.
pub enum Command {
    Type,
    Reset,
}

/// The menu of a control. It opens with a right click, or with Shift+F10 while that has the focus.
pub fn popup(response: &Response) -> Popup<'_> {
    let id = response.id.with("context menu");
    let context = &response.ctx;
    let mut popup = Popup::context_menu(response).id(id);
    if response.has_focus()
        && context.input_mut(|input| input.consume_key(Modifiers::SHIFT, Key::F10))
    {
        popup = popup.open_memory(SetOpenCommand::Bool(true));
    }
    // With no click there is no place under the pointer.
    if !response.secondary_clicked() && Popup::position_of_id(context, id).is_none() {
        popup = popup.anchor(response.rect);
    }
    popup
}

/// The entries for a value that reads as `text`. What is pasted comes from [`take_pasted`] for `id`.
pub fn show_common_entries(ui: &mut Ui, id: Id, text: String, can_reset: bool) -> Option<Command> {
    ui.set_min_width(MIN_WIDTH);
    let mut command = None;
    if ui.button("Type a value…").clicked() {
        command = Some(Command::Type);
    }
    if ui.add_enabled(can_reset, Button::new("Reset")).clicked() {
        command = Some(Command::Reset);
    }
    if ui.button("Copy").clicked() {
        ui.ctx().copy_text(text);
    }
    if ui.button("Paste").clicked() {
        ui.data_mut(|data| data.insert_temp(paste_target_id(), id));
        ui.ctx().send_viewport_cmd(ViewportCommand::RequestPaste);
    }
    command
}

/// Where egui keeps the ID that waits for the clipboard's text, which comes in a later frame.
fn paste_target_id() -> Id {
    Id::unique("paste target")
}

fn pasted_text(context: &Context) -> Option<String> {
    context.input(|input| {
        input.events.iter().find_map(|event| match event {
            Event::Paste(text) => Some(text.clone()),
            _ => None,
        })
    })
}

/// The text that the menu's Paste has fetched for `id`, once.
pub fn take_pasted(context: &Context, id: Id) -> Option<String> {
    let is_target = context.data(|data| data.get_temp(paste_target_id())) == Some(id);
    let text = pasted_text(context).filter(|_| is_target)?;
    context.data_mut(|data| data.remove::<Id>(paste_target_id()));
    Some(text)
}

/// The host's part of the menus.
pub struct ParamMenu {
    host: Arc<HostMenu>,
    /// The parameter whose entries have been asked for, since a menu last opened.
    asked_for: Option<Id>,
}

impl ParamMenu {
    pub fn new(host: Arc<HostMenu>) -> Self {
        Self { host, asked_for: None }
    }

    fn show_hosts_entries(&mut self, ui: &mut Ui, id: Id, param: &Arc<Param>) {
        if self.asked_for.replace(id) != Some(id) {
            self.host.ask_for(param);
        }
        let entries = self.host.entries(param);
        if !entries.is_empty() {
            ui.separator();
        }
        if let Some(action) = show_host_entries(ui, &entries) {
            self.host.perform(param, action);
        }
    }
}

/// Returns the action that is chosen.
fn show_host_entries(ui: &mut Ui, mut entries: &[MenuEntry]) -> Option<u32> {
    let mut chosen = None;
    while let [entry, later @ ..] = entries {
        entries = later;
        match entry {
            MenuEntry::Action { label, action, is_enabled, is_checked } => {
                let button = ui.add_enabled(*is_enabled, Button::new(label).selected(*is_checked));
                chosen = chosen.or(button.clicked().then_some(*action));
            }
            MenuEntry::BeginSubmenu(label) => {
                let (inside, after) = later.split_at(submenu_length(later));
                entries = after;
                let submenu = ui.menu_button(label, |ui| show_host_entries(ui, inside));
                chosen = chosen.or(submenu.inner.flatten());
            }
            MenuEntry::Separator => _ = ui.separator(),
            _ => {}
        }
    }
    chosen
}

/// How many `entries` come before the end of the submenu that they start in.
fn submenu_length(entries: &[MenuEntry]) -> usize {
    let mut depth = 1;
    let end = entries.iter().position(|entry| {
        match entry {
            MenuEntry::BeginSubmenu(_) => depth += 1,
            MenuEntry::EndSubmenu => depth -= 1,
            _ => {}
        }
        depth == 0
    });
    end.unwrap_or(entries.len())
}

impl ParamSetter {
    /// Gives `response` a right-click menu for its parameters, with a submenu each if they are several.
    pub fn context_menu(&mut self, response: &Response, params: &[&Arc<Param>]) {
        if response.secondary_clicked() {
            self.menu.asked_for = None;
        }
        popup(response).show(|ui| {
            if let [param] = params {
                ui.label(RichText::new(param.name()).color(DIM));
                return self.show_param_entries(ui, response, param);
            }
            for param in params {
                ui.menu_button(param.name(), |ui| self.show_param_entries(ui, response, param));
            }
        });
        for param in params {
            if let Some(text) = take_pasted(&response.ctx, response.id.with(param.id())) {
                self.enter(param, &text);
            }
        }
        if let [param] = params
            && response.has_focus()
        {
            self.follow_clipboard_keys(&response.ctx, param);
        }
    }

    fn show_param_entries(&mut self, ui: &mut Ui, control: &Response, param: &Arc<Param>) {
        let id = control.id.with(param.id());
        match show_common_entries(ui, id, exact_text(param), true) {
            Some(Command::Type) => self.typing = Some(Typing::over(control, param)),
            Some(Command::Reset) => self.set(param, param.default_value()),
            None => {}
        }
        self.menu.show_hosts_entries(ui, id, param);
    }

    fn follow_clipboard_keys(&mut self, context: &Context, param: &Arc<Param>) {
        if context.input(|input| input.events.contains(&Event::Copy)) {
            context.copy_text(exact_text(param));
        }
        if let Some(text) = pasted_text(context) {
            self.enter(param, &text);
        }
    }
}

fn exact_text(param: &Param) -> String {
    param.format_exactly(param.denormalize(param.normalized()))
}
