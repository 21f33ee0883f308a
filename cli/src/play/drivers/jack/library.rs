//! JACK's client library, loaded when it is first needed.
//!
//! The `jack` crate loads it late too, but cannot be built on Linux without JACK's development files.

use std::ffi::{CStr, c_char, c_int, c_ulong, c_void};

use anyhow::{Context, Result};

const FILE_NAMES: &[&str] = if cfg!(windows) {
    &["libjack64.dll"]
} else if cfg!(target_os = "macos") {
    &["libjack.0.dylib", "/usr/local/lib/libjack.0.dylib", "/opt/homebrew/lib/libjack.0.dylib"]
} else {
    &["libjack.so.0"]
};

// From `jack/types.h`.
pub const NO_START_SERVER: c_int = 1;
pub const PORT_IS_INPUT: c_ulong = 1;
pub const PORT_IS_OUTPUT: c_ulong = 2;
pub const PORT_IS_PHYSICAL: c_ulong = 4;
pub const AUDIO: &CStr = c"32 bit float mono audio";
pub const MIDI: &CStr = c"8 bit raw midi";

/// A client or a port, which only JACK looks into.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Handle(*mut c_void);

impl Handle {
    pub fn non_null(self) -> Option<Self> {
        (!self.0.is_null()).then_some(self)
    }
}

#[repr(C)]
pub struct MidiEvent {
    pub frame: u32,
    pub length: usize,
    pub bytes: *const u8,
}

macro_rules! functions {
    ($($name:ident: $signature:ty,)*) => {
        /// Each is the function of that name after `jack_`.
        pub struct Library {
            $(pub $name: $signature,)*
        }

        impl Library {
            /// # Safety
            /// The `library` is JACK's.
            unsafe fn of(library: &'static libloading::Library) -> Result<Self, libloading::Error> {
                // SAFETY: the signatures are those of JACK's headers.
                Ok(unsafe { Self { $($name: *library.get(concat!("jack_", stringify!($name)))?,)* } })
            }
        }
    };
}

functions! {
    set_error_function: unsafe extern "C" fn(extern "C" fn(*const c_char)),
    set_info_function: unsafe extern "C" fn(extern "C" fn(*const c_char)),
    client_open: unsafe extern "C" fn(*const c_char, c_int, *mut c_int, ...) -> Handle,
    client_close: unsafe extern "C" fn(Handle) -> c_int,
    activate: unsafe extern "C" fn(Handle) -> c_int,
    get_sample_rate: unsafe extern "C" fn(Handle) -> u32,
    set_process_callback:
        unsafe extern "C" fn(Handle, unsafe extern "C" fn(u32, *mut c_void) -> c_int, *mut c_void) -> c_int,
    set_xrun_callback:
        unsafe extern "C" fn(Handle, unsafe extern "C" fn(*mut c_void) -> c_int, *mut c_void) -> c_int,
    on_shutdown: unsafe extern "C" fn(Handle, unsafe extern "C" fn(*mut c_void), *mut c_void),
    port_register: unsafe extern "C" fn(Handle, *const c_char, *const c_char, c_ulong, c_ulong) -> Handle,
    port_name: unsafe extern "C" fn(Handle) -> *const c_char,
    port_get_buffer: unsafe extern "C" fn(Handle, u32) -> *mut c_void,
    get_ports: unsafe extern "C" fn(Handle, *const c_char, *const c_char, c_ulong) -> *mut *const c_char,
    connect: unsafe extern "C" fn(Handle, *const c_char, *const c_char) -> c_int,
    free: unsafe extern "C" fn(*mut c_void),
    midi_get_event_count: unsafe extern "C" fn(*mut c_void) -> u32,
    midi_event_get: unsafe extern "C" fn(*mut MidiEvent, *mut c_void, u32) -> c_int,
}

impl Library {
    /// It stays loaded for good, since its threads may outlive a client.
    pub fn load() -> Result<&'static Self> {
        // SAFETY: a file of one of those names is JACK's library, which is safe to load.
        let library =
            FILE_NAMES.iter().find_map(|name| unsafe { libloading::Library::new(*name) }.ok());
        let library = Box::leak(Box::new(library.context("JACK is not installed")?));
        // SAFETY: as above.
        let library = unsafe { Self::of(library) }.context("JACK's library is not usable")?;
        // It would print five lines for each failure that Tierce explains in one.
        extern "C" fn ignore(_message: *const c_char) {}
        // SAFETY: these only store the function.
        unsafe {
            (library.set_error_function)(ignore);
            (library.set_info_function)(ignore);
        }
        Ok(Box::leak(Box::new(library)))
    }
}
