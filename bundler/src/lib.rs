//! The one library that hosts load, as `Tierce.clap` and as `Tierce.vst3`.

use std::ffi::c_void;

use nice_plug::wrapper::clap::clap_plugin_entry;
use tierce_plugin::{Bundle, Export};

struct Tierce;

impl Bundle for Tierce {
    const PLUGINS: &'static [Export] = tierce_suite::EXPORTS;
}

#[unsafe(export_name = "clap_entry")]
static CLAP_ENTRY: clap_plugin_entry = Tierce::CLAP_ENTRY;

#[unsafe(export_name = "GetPluginFactory")]
extern "system" fn vst3_factory() -> *mut c_void {
    Tierce::vst3_factory()
}

/// A VST3 host calls this after it loads the library. What it passes is not needed.
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(not(any(target_os = "macos", windows)), unsafe(export_name = "ModuleEntry"))]
extern "C" fn vst3_enter() -> bool {
    true
}

/// And this before unloading it.
#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(not(any(target_os = "macos", windows)), unsafe(export_name = "ModuleExit"))]
extern "C" fn vst3_exit() -> bool {
    true
}
