//! A track's name and colour, as the list that `IInfoListener` takes.

use std::ffi::{CStr, c_void};

use vst3::Steinberg::Vst::ChannelContext::{kChannelColorKey, kChannelNameKey};
use vst3::Steinberg::Vst::IAttributeList_::AttrID;
use vst3::Steinberg::Vst::{IAttributeList, IAttributeListTrait, TChar};
use vst3::Steinberg::{kNotImplemented, kResultFalse, kResultOk, tresult};

pub struct TrackLabel {
    pub name: &'static str,
    pub colour: [u8; 3],
}

impl vst3::Class for TrackLabel {
    type Interfaces = (IAttributeList,);
}

impl IAttributeListTrait for TrackLabel {
    unsafe fn getInt(&self, id: AttrID, value: *mut i64) -> tresult {
        if unsafe { CStr::from_ptr(id) != CStr::from_ptr(kChannelColorKey) } {
            return kResultFalse;
        }
        let [red, green, blue] = self.colour;
        unsafe { *value = u32::from_be_bytes([u8::MAX, red, green, blue]).into() };
        kResultOk
    }

    unsafe fn getString(&self, id: AttrID, string: *mut TChar, bytes: u32) -> tresult {
        let units = Vec::from_iter(self.name.encode_utf16().chain([0]));
        let is_name = unsafe { CStr::from_ptr(id) == CStr::from_ptr(kChannelNameKey) };
        if !is_name || size_of_val(&units[..]) > bytes as usize {
            return kResultFalse;
        }
        unsafe { string.copy_from(units.as_ptr(), units.len()) };
        kResultOk
    }

    unsafe fn getFloat(&self, _: AttrID, _: *mut f64) -> tresult {
        kResultFalse
    }

    unsafe fn getBinary(&self, _: AttrID, _: *mut *const c_void, _: *mut u32) -> tresult {
        kResultFalse
    }

    unsafe fn setInt(&self, _: AttrID, _: i64) -> tresult {
        kNotImplemented
    }

    unsafe fn setFloat(&self, _: AttrID, _: f64) -> tresult {
        kNotImplemented
    }

    unsafe fn setString(&self, _: AttrID, _: *const TChar) -> tresult {
        kNotImplemented
    }

    unsafe fn setBinary(&self, _: AttrID, _: *const c_void, _: u32) -> tresult {
        kNotImplemented
    }
}
