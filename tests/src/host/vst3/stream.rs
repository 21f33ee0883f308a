//! A state's bytes, in a stream that does no more than it must: it is slow, and cannot seek.

use std::collections::VecDeque;
use std::ffi::c_void;
use std::io::Read;
use std::sync::Mutex;

use vst3::Steinberg::{IBStream, IBStreamTrait, kNotImplemented, kResultOk, tresult};

/// The most bytes in one call.
const STEP_BYTES: i32 = 1000;

pub struct Stream {
    unread: Mutex<VecDeque<u8>>,
}

impl Stream {
    pub fn new(bytes: &[u8]) -> Self {
        Self { unread: Mutex::new(bytes.iter().copied().collect()) }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.unread.lock().unwrap().clone().into()
    }
}

impl vst3::Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let buffer = unsafe {
            std::slice::from_raw_parts_mut(buffer.cast(), wanted.min(STEP_BYTES) as usize)
        };
        unsafe { *count = self.unread.lock().unwrap().read(buffer).unwrap() as i32 };
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let bytes: &[u8] =
            unsafe { std::slice::from_raw_parts(buffer.cast(), wanted.min(STEP_BYTES) as usize) };
        self.unread.lock().unwrap().extend(bytes);
        unsafe { *count = bytes.len() as i32 };
        kResultOk
    }

    unsafe fn seek(&self, _: i64, _: i32, _: *mut i64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut i64) -> tresult {
        kNotImplemented
    }
}
