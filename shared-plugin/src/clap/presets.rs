//! Presets in the host's own browser: the factory's, and the files that the user has saved.
//!
//! A factory preset's key is its name. Each has a provider to itself, because clap-validator 0.4
//! deadlocks on the second preset of one location.

use std::ffi::{CStr, CString};
use std::path::Path;

use clack_extensions::preset_discovery::prelude::*;
use clack_plugin::prelude::*;
use tierce_io::preset::{self, PresetFile};

use super::threads::MainThread;
use crate::{Parameters, Preset, PresetListItem, Processor, VENDOR};

/// What a host's index needs to know of one plugin.
#[derive(Clone, Copy)]
pub struct PresetList {
    clap_id: &'static str,
    name: &'static str,
    key: &'static str,
    factory: &'static [Preset],
}

impl PresetList {
    pub const fn of<P: Processor>() -> Self {
        Self {
            clap_id: P::CLAP_ID,
            name: P::NAME,
            key: P::Params::KEY,
            factory: P::Params::PRESETS,
        }
    }
}

/// One factory preset of a plugin, or the folder of the user's presets for it.
#[derive(Clone, Copy)]
struct Provider {
    plugin: PresetList,
    factory_preset: Option<&'static Preset>,
}

impl Provider {
    fn describe(&self) -> ProviderDescriptor {
        let PresetList { clap_id, name, .. } = self.plugin;
        let id = match self.factory_preset {
            Some(preset) => {
                format!("{clap_id}.factory.{}", preset.name.to_lowercase().replace(' ', "-"))
            }
            None => format!("{clap_id}.user"),
        };
        ProviderDescriptor::new(&id, name).with_vendor(VENDOR)
    }

    fn declare(self, mut indexer: Indexer) -> Result<Self, PluginError> {
        let folder = preset::folder(self.plugin.key);
        if self.factory_preset.is_some() {
            indexer.declare_location(LocationInfo {
                name: c"Factory presets",
                flags: Flags::IS_FACTORY_CONTENT,
                location: Location::Plugin,
            })?;
        } else if let Some(folder) = folder.to_str().filter(|_| folder.is_dir()) {
            indexer.declare_filetype(FileType {
                name: c"Tierce preset",
                description: None,
                file_extension: Some(c"toml"),
            })?;
            indexer.declare_location(LocationInfo {
                name: c"Your presets",
                flags: Flags::IS_USER_CONTENT,
                location: Location::File { path: &CString::new(folder)? },
            })?;
        }
        Ok(self)
    }
}

impl ProviderImpl<'_> for Provider {
    fn get_metadata(
        &mut self,
        location: Location,
        receiver: &mut MetadataReceiver,
    ) -> Result<(), PluginError> {
        let entry = match (location, self.factory_preset) {
            (Location::Plugin, Some(preset)) => {
                let name = CString::new(preset.name)?;
                receiver.begin_preset(Some(&name), Some(&name))?.add_creator(&CString::new(VENDOR)?)
            }
            (Location::File { path }, None) => {
                let name = CString::new(PresetFile::read(Path::new(path.to_str()?))?.name)?;
                receiver.begin_preset(Some(&name), None)?
            }
            _ => return Err(PluginError::Message("this provider has no such location")),
        };
        entry.add_plugin_id(UniversalPluginId::clap(&CString::new(self.plugin.clap_id)?));
        Ok(())
    }
}

pub struct PresetFactory {
    providers: Vec<Provider>,
    descriptors: Vec<ProviderDescriptor>,
}

impl PresetFactory {
    pub fn new(plugins: impl Iterator<Item = PresetList>) -> Self {
        let mut providers = Vec::new();
        for plugin in plugins {
            for preset in plugin.factory {
                providers.push(Provider { plugin, factory_preset: Some(preset) });
            }
            providers.push(Provider { plugin, factory_preset: None });
        }
        Self { descriptors: providers.iter().map(Provider::describe).collect(), providers }
    }
}

impl PresetDiscoveryFactoryImpl for PresetFactory {
    fn provider_count(&self) -> u32 {
        self.descriptors.len() as u32
    }

    fn provider_descriptor(&self, index: u32) -> Option<&ProviderDescriptor> {
        self.descriptors.get(index as usize)
    }

    fn create_provider<'a>(
        &'a self,
        indexer: IndexerInfo<'a>,
        id: &CStr,
    ) -> Option<ProviderInstance<'a>> {
        let index = self.descriptors.iter().position(|descriptor| descriptor.id() == Some(id))?;
        let provider = self.providers[index];
        Some(ProviderInstance::new(indexer, &self.descriptors[index], move |indexer| {
            provider.declare(indexer)
        }))
    }
}

impl<P: Processor> MainThread<'_, P> {
    fn find_preset(
        &self,
        location: Location,
        key: Option<&CStr>,
    ) -> Result<PresetListItem, String> {
        let store = &self.shared.instance.store;
        match location {
            Location::File { path } => Ok(store.read_preset(Path::new(&*path.to_string_lossy()))),
            Location::Plugin => {
                let name = key.unwrap_or_default().to_string_lossy();
                let preset = P::Params::PRESETS.iter().find(|preset| preset.name == name);
                let preset =
                    preset.ok_or_else(|| format!("{} has no preset \"{name}\"", P::NAME))?;
                Ok(store.factory_preset(preset))
            }
        }
    }

    fn load_preset(&self, location: Location, key: Option<&CStr>) -> Result<(), String> {
        let instance = &self.shared.instance;
        let PresetListItem { name, snapshot, .. } = self.find_preset(location, key)?;
        snapshot?.restore(|param, value| {
            param.end_override();
            if let Some(index) = instance.host_params.index_of(param.pointer()) {
                instance.host_params.list()[index].set_normalized(param.normalize(value));
            }
        });
        instance.store.view().preset = name;
        instance.store.wake();
        instance.store.rebuild_now();
        instance.store.dirty_flag().mark();
        self.announce_new_values();
        Ok(())
    }
}

impl<P: Processor> PluginPresetLoadImpl for MainThread<'_, P> {
    fn load_from_location(
        &self,
        location: Location,
        key: Option<&CStr>,
    ) -> Result<(), PluginError> {
        let outcome = self.load_preset(location, key);
        if let Some(host) = self.host.get_extension::<HostPresetLoad>() {
            match &outcome {
                Ok(()) => host.loaded(&self.host, location, key),
                Err(cause) => {
                    let message = CString::new(cause.as_str()).unwrap_or_default();
                    host.on_error(&self.host, location, key, 0, Some(&message));
                }
            }
        }
        outcome.map_err(|cause| PluginError::Error(cause.into()))
    }
}
