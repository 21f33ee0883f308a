//! A connection to the JACK server.

use std::ffi::{CStr, CString, c_ulong};
use std::ptr::null;

use anyhow::{Context, Result, ensure};

use super::library::{Handle, Library, NO_START_SERVER};

const NAME: &CStr = c"tierce";

/// It is closed when dropped.
pub struct Client {
    pub library: &'static Library,
    pub handle: Handle,
}

impl Client {
    pub fn open() -> Result<Self> {
        let library = Library::load()?;
        // SAFETY: the name ends in a zero, and this option takes no further argument.
        let handle = unsafe { (library.client_open)(NAME.as_ptr(), NO_START_SERVER, &mut 0) };
        Ok(Self { library, handle: handle.non_null().context("no JACK server is running")? })
    }

    pub fn sample_rate_hz(&self) -> u32 {
        // SAFETY: the client is open.
        unsafe { (self.library.get_sample_rate)(self.handle) }
    }

    /// The full names of all clients' ports of a `kind` that have the `flags`.
    pub fn port_names(&self, kind: &CStr, flags: c_ulong) -> Vec<String> {
        let mut names = Vec::new();
        // SAFETY: JACK returns null, or a list of texts that ends in null and is the caller's to free.
        unsafe {
            let list = (self.library.get_ports)(self.handle, null(), kind.as_ptr(), flags);
            if list.is_null() {
                return names;
            }
            while !list.add(names.len()).read().is_null() {
                names.push(CStr::from_ptr(*list.add(names.len())).to_string_lossy().into_owned());
            }
            (self.library.free)(list.cast());
        }
        names
    }

    pub fn add_port(&self, name: &str, kind: &CStr, flags: c_ulong) -> Result<Handle> {
        let c_name = CString::new(name)?;
        // SAFETY: the client is open, and both texts end in a zero.
        let port = unsafe {
            (self.library.port_register)(self.handle, c_name.as_ptr(), kind.as_ptr(), flags, 0)
        };
        port.non_null()
            .with_context(|| format!("JACK has no room for the port {name}; raise its --port-max"))
    }

    /// The full name of one of its own ports.
    pub fn name_of(&self, port: Handle) -> String {
        // SAFETY: the port is registered, and its name lives as long.
        unsafe { CStr::from_ptr((self.library.port_name)(port)) }.to_string_lossy().into_owned()
    }

    pub fn connect(&self, from: &str, to: &str) -> Result<()> {
        /// JACK answers with `EEXIST` if a patch bay was quicker.
        const ALREADY_CONNECTED: i32 = 17;
        let [c_from, c_to] = [CString::new(from)?, CString::new(to)?];
        // SAFETY: the client is open, and both texts end in a zero.
        let code = unsafe { (self.library.connect)(self.handle, c_from.as_ptr(), c_to.as_ptr()) };
        ensure!([0, ALREADY_CONNECTED].contains(&code), "JACK would not connect {from} to {to}");
        Ok(())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // SAFETY: it is open, and is not used again.
        unsafe { (self.library.client_close)(self.handle) };
    }
}
