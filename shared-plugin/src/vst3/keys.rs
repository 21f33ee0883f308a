//! The keys that edit text, as a host passes them to a view. Letters come from the system.

use nice_plug::editor::{Modifiers, VirtualKeyCode};
use vst3::Steinberg::KeyModifier_::{kAlternateKey, kCommandKey, kControlKey, kShiftKey};
use vst3::Steinberg::VirtualKeyCodes_::{
    KEY_BACK, KEY_DELETE, KEY_DOWN, KEY_END, KEY_ENTER, KEY_ESCAPE, KEY_HOME, KEY_LEFT, KEY_RETURN,
    KEY_RIGHT, KEY_SPACE, KEY_TAB, KEY_UP,
};
use vst3::Steinberg::{KeyModifier, VirtualKeyCodes};

pub fn to_key(code: i16) -> Option<VirtualKeyCode> {
    Some(match code as VirtualKeyCodes {
        KEY_BACK => VirtualKeyCode::Backspace,
        KEY_TAB => VirtualKeyCode::Tab,
        KEY_RETURN => VirtualKeyCode::Return,
        KEY_ENTER => VirtualKeyCode::NumpadEnter,
        KEY_ESCAPE => VirtualKeyCode::Escape,
        KEY_SPACE => VirtualKeyCode::Space,
        KEY_END => VirtualKeyCode::End,
        KEY_HOME => VirtualKeyCode::Home,
        KEY_LEFT => VirtualKeyCode::ArrowLeft,
        KEY_UP => VirtualKeyCode::ArrowUp,
        KEY_RIGHT => VirtualKeyCode::ArrowRight,
        KEY_DOWN => VirtualKeyCode::ArrowDown,
        KEY_DELETE => VirtualKeyCode::Delete,
        _ => return None,
    })
}

pub fn to_modifiers(mask: i16) -> Modifiers {
    let is_held = |key: KeyModifier| mask as KeyModifier & key != 0;
    let mut modifiers = Modifiers::empty();
    modifiers.set(Modifiers::SHIFT, is_held(kShiftKey));
    modifiers.set(Modifiers::ALT, is_held(kAlternateKey));
    modifiers.set(Modifiers::COMMAND, is_held(kCommandKey));
    modifiers.set(Modifiers::CONTROL, is_held(kControlKey));
    modifiers
}
