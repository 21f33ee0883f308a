//! A client of MTS-ESP, through which one master plugin tunes all the others in a host.
//!
//! They meet in a small library that the master's installer puts in a fixed place. It is loaded
//! from there if it exists, so nothing of it is linked or shipped.

use std::ffi::c_char;
use std::path::PathBuf;
use std::sync::OnceLock;

use libloading::Library;

/// The channel of a note that has none.
const ANY_CHANNEL: i8 = -1;

/// The library's functions. Those that ask are made to be called on the audio thread.
struct Functions {
    register_client: extern "C" fn(),
    deregister_client: extern "C" fn(),
    has_master: extern "C" fn() -> bool,
    should_filter_note: extern "C" fn(key: c_char, channel: i8) -> bool,
    /// The frequencies of the 128 keys.
    tuning_table: extern "C" fn() -> *const f64,
    /// Early versions lack these.
    per_channel: Option<ChannelFunctions>,
}

struct ChannelFunctions {
    has_own_tuning: extern "C" fn(channel: i8) -> bool,
    should_filter_note: extern "C" fn(key: c_char, channel: i8) -> bool,
    tuning_table: extern "C" fn(channel: i8) -> *const f64,
}

fn library_path() -> Option<PathBuf> {
    if cfg!(windows) {
        Some(PathBuf::from(std::env::var_os("CommonProgramFiles")?).join(r"MTS-ESP\LIBMTS.dll"))
    } else if cfg!(target_os = "macos") {
        Some("/Library/Application Support/MTS-ESP/libMTS.dylib".into())
    } else {
        Some("/usr/local/lib/libMTS.so".into())
    }
}

impl Functions {
    fn load() -> Option<Self> {
        // SAFETY: it is the library that every MTS-ESP plugin loads from there. It is never
        // unloaded, so the functions stay valid, and their types are those that its clients declare.
        unsafe {
            let library: &Library = Box::leak(Box::new(Library::new(library_path()?).ok()?));
            let per_channel = || {
                Some(ChannelFunctions {
                    has_own_tuning: *library.get("MTS_UseMultiChannelTuning").ok()?,
                    should_filter_note: *library.get("MTS_ShouldFilterNoteMultiChannel").ok()?,
                    tuning_table: *library.get("MTS_GetMultiChannelTuningTable").ok()?,
                })
            };
            Some(Self {
                register_client: *library.get("MTS_RegisterClient").ok()?,
                deregister_client: *library.get("MTS_DeregisterClient").ok()?,
                has_master: *library.get("MTS_HasMaster").ok()?,
                should_filter_note: *library.get("MTS_ShouldFilterNote").ok()?,
                tuning_table: *library.get("MTS_GetTuningTable").ok()?,
                per_channel: per_channel(),
            })
        }
    }
}

/// Counts as one of the master's clients for as long as it lives.
pub struct Client {
    functions: &'static Functions,
}

impl Client {
    /// `None` if the library is not installed. It is not for the audio thread.
    pub fn connect() -> Option<Self> {
        static FUNCTIONS: OnceLock<Option<Functions>> = OnceLock::new();
        FUNCTIONS.get_or_init(Functions::load).as_ref().map(Self::register)
    }

    fn register(functions: &'static Functions) -> Self {
        (functions.register_client)();
        Self { functions }
    }

    pub fn has_master(&self) -> bool {
        (self.functions.has_master)()
    }

    /// The master's pitch for a key, or `None` if it leaves that key silent.
    pub fn frequency_hz(&self, channel: Option<u8>, key: u8) -> Option<f64> {
        let key = i8::try_from(key).ok()?;
        let channel = channel.map_or(ANY_CHANNEL, |channel| (channel % 16) as i8);
        let has_own_tuning =
            |own: &&ChannelFunctions| channel != ANY_CHANNEL && (own.has_own_tuning)(channel);
        let (table, should_filter_note) =
            match self.functions.per_channel.as_ref().filter(has_own_tuning) {
                Some(own) => ((own.tuning_table)(channel), own.should_filter_note),
                None => ((self.functions.tuning_table)(), self.functions.should_filter_note),
            };
        if table.is_null() || should_filter_note(key as c_char, channel) {
            return None;
        }
        // SAFETY: a table has 128 numbers, and lasts as long as the library. The master may write
        // to it at any time, so it is read anew each time.
        Some(unsafe { table.add(key as usize).read_volatile() })
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        (self.functions.deregister_client)();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

    use super::*;

    static CLIENT_COUNT: AtomicI32 = AtomicI32::new(0);
    static COMMON_HZ: [f64; 128] = [432.0; 128];
    static THIRD_CHANNEL_HZ: [f64; 128] = [415.0; 128];

    extern "C" fn register() {
        CLIENT_COUNT.fetch_add(1, Relaxed);
    }

    extern "C" fn deregister() {
        CLIENT_COUNT.fetch_sub(1, Relaxed);
    }

    extern "C" fn has_master() -> bool {
        true
    }

    extern "C" fn is_key_61(key: c_char, _channel: i8) -> bool {
        key == 61
    }

    extern "C" fn common_table() -> *const f64 {
        COMMON_HZ.as_ptr()
    }

    extern "C" fn is_third_channel(channel: i8) -> bool {
        channel == 2
    }

    extern "C" fn channel_table(_channel: i8) -> *const f64 {
        THIRD_CHANNEL_HZ.as_ptr()
    }

    static MASTER: Functions = Functions {
        register_client: register,
        deregister_client: deregister,
        has_master,
        should_filter_note: is_key_61,
        tuning_table: common_table,
        per_channel: Some(ChannelFunctions {
            has_own_tuning: is_third_channel,
            should_filter_note: is_key_61,
            tuning_table: channel_table,
        }),
    };

    #[test]
    fn a_client_takes_its_channels_table_and_is_counted_while_it_lives() {
        let client = Client::register(&MASTER);
        assert_eq!(CLIENT_COUNT.load(Relaxed), 1);
        let pitches_hz = [(None, 69), (Some(0), 69), (Some(2), 69), (Some(0), 61), (None, 200)]
            .map(|(channel, key)| client.frequency_hz(channel, key));
        assert_eq!(pitches_hz, [Some(432.0), Some(432.0), Some(415.0), None, None]);
        drop(client);
        assert_eq!(CLIENT_COUNT.load(Relaxed), 0);
    }
}
