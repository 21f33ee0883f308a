//! The plugins of one library, as both formats find them.

use std::ffi::c_void;

use clap_sys::entry::clap_plugin_entry;

use crate::{PluginWrapper, Processor, clap, vst3};

pub const VENDOR: &str = "Tierce";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// One plugin of a bundle.
pub struct Export {
    /// Has panics, and the messages of the windowing library, written to the framework's log.
    pub(crate) set_up_logger: fn(),
    pub(crate) clap: clap::Class,
    pub(crate) vst3: vst3::Class,
}

impl Export {
    /// That of `P`.
    pub const fn of<P: Processor>() -> Self {
        Self {
            set_up_logger: nice_plug::wrapper::setup_logger::<PluginWrapper<P>>,
            clap: clap::Class::of::<P>(),
            vst3: vst3::Class::of::<P>(),
        }
    }
}

/// The plugins of a bundle. A library has one.
pub trait Bundle: Sized {
    /// In the order that hosts list them.
    const PLUGINS: &'static [Export];

    /// What the library must export as `clap_entry`.
    const CLAP_ENTRY: clap_plugin_entry = clap::entry::<Self>();

    /// What the library's `GetPluginFactory` must return: a new reference to a VST3 factory.
    fn vst3_factory() -> *mut c_void {
        vst3::factory(Self::PLUGINS)
    }
}
