//! The plugins of one library, as both formats find them.

use std::ffi::c_void;

use clap_sys::entry::clap_plugin_entry;

use crate::hosted::guard;
use crate::{PluginWrapper, Processor, clap, vst3};

/// One plugin of a bundle.
pub struct Export {
    /// Has panics, and the messages of the windowing library, written to the framework's log.
    set_up_logger: fn(),
    clap: clap::Class,
    vst3: vst3::Class,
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
        guard(std::ptr::null_mut(), || {
            set_up_loggers(Self::PLUGINS);
            vst3::factory(Self::PLUGINS.iter().map(|export| export.vst3).collect())
        })
    }
}

impl<B: Bundle> clap::Library for B {
    fn open() -> Vec<clap::Class> {
        set_up_loggers(B::PLUGINS);
        B::PLUGINS.iter().map(|export| export.clap).collect()
    }
}

fn set_up_loggers(exports: &[Export]) {
    for export in exports {
        (export.set_up_logger)();
    }
}
