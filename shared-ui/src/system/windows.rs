//! Windows.

use std::fs::DirEntry;
use std::os::windows::fs::MetadataExt;

use baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Storage::FileSystem::{FILE_ATTRIBUTE_HIDDEN, GetLogicalDrives};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    GetModuleHandleW, GetProcAddress,
};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::SetFocus;
use windows_sys::Win32::UI::WindowsAndMessaging::GetParent;
use windows_sys::{s, w};

/// Whether this is Wine, whose `ntdll.dll` has a function that Windows's lacks.
pub fn is_wine() -> bool {
    // SAFETY: every process has that library, and both names end in a zero.
    unsafe { GetProcAddress(GetModuleHandleW(w!("ntdll.dll")), s!("wine_get_version")) }.is_some()
}

/// Hands the keyboard back to the host.
pub fn give_focus_to_parent(window: &WindowContext) {
    let Ok(handle) = window.window_handle() else { return };
    let RawWindowHandle::Win32(handle) = handle.as_raw() else { return };
    // SAFETY: Windows checks the handles that it is given.
    let parent = unsafe { GetParent(handle.hwnd.get() as _) };
    if !parent.is_null() {
        // SAFETY: as above.
        unsafe { SetFocus(parent) };
    }
}

/// The letters in use. No disk is touched, so one that is asleep or gone cannot delay this.
pub fn drive_letters() -> impl Iterator<Item = char> {
    // SAFETY: it takes no arguments.
    let mask = unsafe { GetLogicalDrives() };
    ('A'..='Z').zip(0..).filter_map(move |(letter, bit)| (mask >> bit & 1 == 1).then_some(letter))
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
