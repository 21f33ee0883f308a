//! Windows.

mod key_hook;

use std::fs::DirEntry;
use std::os::windows::fs::MetadataExt;

use baseview::WindowContext;
use egui::{Vec2, vec2};
use keyboard_types::KeyboardEvent;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, POINT};
use windows_sys::Win32::Graphics::Gdi::{
    GetMonitorInfoW, MONITOR_DEFAULTTONEAREST, MONITORINFO, MonitorFromPoint,
};
use windows_sys::Win32::Storage::FileSystem::{FILE_ATTRIBUTE_HIDDEN, GetLogicalDrives};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    GetModuleHandleW, GetProcAddress,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GA_ROOT, GetAncestor, GetCursorPos, IsIconic, IsWindowVisible,
};
use windows_sys::{s, w};

use super::Place;
use crate::keyboard::KeyNeed;

pub struct SystemWindow(HWND);

impl SystemWindow {
    pub fn new(window: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let handle = handle.hwnd.get() as HWND;
        key_hook::set_need(handle, KeyNeed::default());
        Some(Self(handle))
    }

    pub fn take_keyboard(&mut self, window: &WindowContext, _: KeyNeed) {
        if !window.has_focus() {
            // It can report a failure after it has worked.
            let _may_fail = window.focus();
        }
    }

    pub fn set_need(&mut self, need: KeyNeed) {
        key_hook::set_need(self.0, need);
    }

    /// The editor's keys come through baseview.
    pub fn next_key(&mut self, _: KeyNeed) -> Option<KeyboardEvent> {
        None
    }

    pub fn is_in_sight(&self) -> bool {
        // SAFETY: Windows checks the handles that it is given.
        unsafe { IsWindowVisible(self.0) != 0 && IsIconic(GetAncestor(self.0, GA_ROOT)) == 0 }
    }
}

impl Drop for SystemWindow {
    fn drop(&mut self) {
        key_hook::forget(self.0);
    }
}

/// The screen under the pointer, less its task bar, in the system's points.
pub fn screen_size(system_scale: f32) -> Option<Vec2> {
    let mut pointer = POINT::default();
    let mut info =
        MONITORINFO { cbSize: size_of::<MONITORINFO>() as u32, ..MONITORINFO::default() };
    // SAFETY: both have places to write to.
    let is_known = unsafe {
        GetCursorPos(&mut pointer);
        GetMonitorInfoW(MonitorFromPoint(pointer, MONITOR_DEFAULTTONEAREST), &mut info) != 0
    };
    let area = info.rcWork;
    let pixels = vec2((area.right - area.left) as f32, (area.bottom - area.top) as f32);
    is_known.then_some(pixels / system_scale)
}

/// Whether this is Wine, whose `ntdll.dll` has a function that Windows's lacks.
pub fn is_wine() -> bool {
    // SAFETY: every process has that library, and both names end in a zero.
    unsafe { GetProcAddress(GetModuleHandleW(w!("ntdll.dll")), s!("wine_get_version")) }.is_some()
}

/// The letters in use. No disk is touched, so one that is asleep or gone cannot delay this.
pub fn drives() -> Vec<Place> {
    // SAFETY: it takes no arguments.
    let mask = unsafe { GetLogicalDrives() };
    let letters = ('A'..='Z').zip(0..).filter(|(_, bit)| mask >> bit & 1 == 1);
    let place =
        |(letter, _)| Place { name: format!("{letter}:"), path: format!("{letter}:\\").into() };
    letters.map(place).collect()
}

pub fn has_hidden_attribute(entry: &DirEntry) -> bool {
    entry.metadata().is_ok_and(|metadata| metadata.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0)
}

/// Keeps this library in memory until the host ends, even if the host unloads it. Tells whether
/// that worked.
pub fn keep_library_loaded() -> bool {
    static IN_THIS_LIBRARY: u16 = 0;
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    let mut library = std::ptr::null_mut();
    // SAFETY: with these flags the second argument is only an address, and is not read.
    unsafe { GetModuleHandleExW(flags, &IN_THIS_LIBRARY, &mut library) != 0 }
}
