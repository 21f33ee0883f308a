//! VST3's two kinds of string.

use std::ffi::CStr;

use vst3::Steinberg::FIDString;
use vst3::Steinberg::Vst::{String128, TChar};

/// As much of `text` as fits before a closing zero.
pub fn to_utf16(text: &str) -> String128 {
    let mut units = [0; 128];
    for (slot, unit) in units[..127].iter_mut().zip(text.encode_utf16()) {
        *slot = unit;
    }
    units
}

/// # Safety
/// `text` is null, or ends with a zero.
pub unsafe fn from_utf16(text: *const TChar) -> Option<String> {
    if text.is_null() {
        return None;
    }
    // SAFETY: it stops at the zero.
    let units = (0..).map(|index| unsafe { *text.add(index) }).take_while(|&unit| unit != 0);
    char::decode_utf16(units).collect::<Result<String, _>>().ok()
}

/// # Safety
/// Each is null, or ends with a zero.
pub unsafe fn is_same_id(a: FIDString, b: FIDString) -> bool {
    // SAFETY: the caller's promise.
    !a.is_null() && !b.is_null() && unsafe { CStr::from_ptr(a) == CStr::from_ptr(b) }
}
