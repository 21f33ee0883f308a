//! Sharing the keyboard with the host.
//!
//! baseview hooks the thread's messages, and keeps every key that goes to its window. This hook is set
//! later, and so is called sooner. It addresses the keys that the editor has no use for to the host's
//! window, and has Windows make characters of the others, which is what composes a dead key.

use std::collections::BTreeMap;
use std::ptr::null_mut;
use std::sync::Mutex;

use egui::{Key, Modifiers};
use tierce_plugin::lock;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    GetKeyState, VIRTUAL_KEY, VK_0, VK_ADD, VK_CONTROL, VK_DOWN, VK_ESCAPE, VK_MENU, VK_NUMPAD0,
    VK_OEM_MINUS, VK_OEM_PLUS, VK_RETURN, VK_SHIFT, VK_SUBTRACT, VK_TAB, VK_UP, VK_Y, VK_Z,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CallNextHookEx, GetParent, HC_ACTION, MSG, PM_REMOVE, SetWindowsHookExW, TranslateMessage,
    UnhookWindowsHookEx, WH_GETMESSAGE, WM_KEYDOWN, WM_KEYUP, WM_SYSKEYDOWN, WM_SYSKEYUP,
};

use crate::keyboard::KeyNeed;

/// Handles are kept as numbers.
struct Hook {
    /// It is set while there are windows.
    handle: usize,
    needs_by_window: BTreeMap<usize, KeyNeed>,
}

static HOOK: Mutex<Hook> = Mutex::new(Hook { handle: 0, needs_by_window: BTreeMap::new() });

pub fn set_need(window: HWND, need: KeyNeed) {
    let mut hook = lock(&HOOK);
    if hook.needs_by_window.is_empty() {
        // SAFETY: the hook is removed with the last window, and so before the library is unloaded.
        let handle = unsafe {
            SetWindowsHookExW(WH_GETMESSAGE, Some(on_message), null_mut(), GetCurrentThreadId())
        };
        hook.handle = handle as usize;
    }
    hook.needs_by_window.insert(window as usize, need);
}

pub fn forget(window: HWND) {
    let mut hook = lock(&HOOK);
    hook.needs_by_window.remove(&(window as usize));
    if hook.needs_by_window.is_empty() {
        // SAFETY: Windows checks the handle.
        unsafe { UnhookWindowsHookEx(hook.handle as _) };
    }
}

unsafe extern "system" fn on_message(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    if code == HC_ACTION as i32 && removal as u32 & PM_REMOVE != 0 {
        // SAFETY: with that code, Windows passes a message that the hook may change.
        route(unsafe { &mut *(message as *mut MSG) });
    }
    // SAFETY: these are the arguments that Windows gave.
    unsafe { CallNextHookEx(null_mut(), code, removal, message) }
}

fn route(message: &mut MSG) {
    if !matches!(message.message, WM_KEYDOWN | WM_KEYUP | WM_SYSKEYDOWN | WM_SYSKEYUP) {
        return;
    }
    let need = lock(&HOOK).needs_by_window.get(&(message.hwnd as usize)).copied();
    let Some(need) = need else { return };
    if !need.covers(key_of(message.wParam as VIRTUAL_KEY), held_modifiers()) {
        // SAFETY: Windows checks the handle.
        message.hwnd = unsafe { GetParent(message.hwnd) };
    } else if need == KeyNeed::All && message.message == WM_KEYDOWN {
        // SAFETY: it is a whole message.
        unsafe { TranslateMessage(message) };
    }
}

/// The keys that [`KeyNeed`] tells apart.
fn key_of(key: VIRTUAL_KEY) -> Option<Key> {
    Some(match key {
        VK_Z => Key::Z,
        VK_Y => Key::Y,
        VK_0 | VK_NUMPAD0 => Key::Num0,
        VK_OEM_PLUS | VK_ADD => Key::Plus,
        VK_OEM_MINUS | VK_SUBTRACT => Key::Minus,
        VK_TAB => Key::Tab,
        VK_ESCAPE => Key::Escape,
        VK_RETURN => Key::Enter,
        VK_UP => Key::ArrowUp,
        VK_DOWN => Key::ArrowDown,
        _ => return None,
    })
}

fn held_modifiers() -> Modifiers {
    // SAFETY: it takes any key. The answer's sign says whether that is down.
    let is_held = |key: VIRTUAL_KEY| unsafe { GetKeyState(key.into()) } < 0;
    let ctrl = is_held(VK_CONTROL);
    Modifiers {
        alt: is_held(VK_MENU),
        ctrl,
        shift: is_held(VK_SHIFT),
        mac_cmd: false,
        command: ctrl,
    }
}
