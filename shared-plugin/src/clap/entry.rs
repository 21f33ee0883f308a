//! The library's entry, and its list of plugins.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::null;
use std::sync::OnceLock;

use clack_extensions::preset_discovery::prelude::PresetDiscoveryFactoryWrapper;
use clack_plugin::entry::prelude::*;
use clack_plugin::utils::ClapVersion;

use super::plugin::Clap;
use super::presets::{PresetFactory, PresetList};
use super::threads::{MainThread, Shared};
use crate::hosted::guard;
use crate::{Processor, VENDOR, VERSION};

/// What an entry offers.
pub trait Library {
    /// Readies the library, and gives its plugins.
    fn open() -> Vec<Class>;
}

/// One plugin of a bundle.
#[derive(Clone, Copy)]
pub struct Class {
    describe: fn() -> PluginDescriptor,
    create: for<'a> fn(HostInfo<'a>, &'a PluginDescriptor) -> PluginInstance<'a>,
    presets: PresetList,
}

impl Class {
    pub const fn of<P: Processor>() -> Self {
        Self { describe: describe::<P>, create: create::<P>, presets: PresetList::of::<P>() }
    }
}

fn describe<P: Processor>() -> PluginDescriptor {
    let features: Vec<CString> =
        P::CLAP_FEATURES.iter().flat_map(|feature| CString::new(feature.as_str())).collect();
    PluginDescriptor::new(P::CLAP_ID, P::NAME)
        .with_vendor(VENDOR)
        .with_version(VERSION)
        .with_description(P::DESCRIPTION)
        .with_features(features.iter().map(CString::as_c_str))
}

fn create<'a, P: Processor>(
    host: HostInfo<'a>,
    descriptor: &'a PluginDescriptor,
) -> PluginInstance<'a> {
    PluginInstance::new::<Clap<P>>(
        host,
        descriptor,
        |host| Ok(Shared::new(host)),
        |host, shared| Ok(MainThread::new(host, shared)),
    )
}

pub const fn entry<L: Library>() -> EntryDescriptor {
    EntryDescriptor {
        clap_version: ClapVersion::CURRENT.to_raw(),
        init: Some(init),
        deinit: Some(deinit),
        get_factory: Some(get_factory::<L>),
    }
}

extern "C" fn init(_path: *const c_char) -> bool {
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory<L: Library>(id: *const c_char) -> *const c_void {
    static FACTORIES: OnceLock<Factories> = OnceLock::new();
    if id.is_null() {
        return null();
    }
    // SAFETY: the host passes a C string.
    let wanted = [unsafe { CStr::from_ptr(id) }];
    guard(null(), || {
        let factories = FACTORIES.get_or_init(|| Factories::new(L::open()));
        let mut lookup = EntryFactories::new(&wanted);
        lookup.register_factory(&factories.plugins).register_factory(&factories.presets);
        lookup.found().map_or(null(), |factory| factory.as_ptr())
    })
}

struct Factories {
    plugins: PluginFactoryWrapper<PluginFactory>,
    presets: PresetDiscoveryFactoryWrapper<PresetFactory>,
}

impl Factories {
    fn new(classes: Vec<Class>) -> Self {
        let descriptors = classes.iter().map(|class| (class.describe)()).collect();
        let presets = PresetFactory::new(classes.iter().map(|class| class.presets));
        Self {
            plugins: PluginFactoryWrapper::new(PluginFactory { classes, descriptors }),
            presets: PresetDiscoveryFactoryWrapper::new(presets),
        }
    }
}

struct PluginFactory {
    classes: Vec<Class>,
    descriptors: Vec<PluginDescriptor>,
}

impl PluginFactoryImpl for PluginFactory {
    fn plugin_count(&self) -> u32 {
        self.classes.len() as u32
    }

    fn plugin_descriptor(&self, index: u32) -> Option<&PluginDescriptor> {
        self.descriptors.get(index as usize)
    }

    fn create_plugin<'a>(&'a self, host: HostInfo<'a>, id: &CStr) -> Option<PluginInstance<'a>> {
        let index = self.descriptors.iter().position(|descriptor| descriptor.id() == Some(id))?;
        Some((self.classes[index].create)(host, &self.descriptors[index]))
    }
}
