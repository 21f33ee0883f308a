//! Indexing a bundle's presets, as a host does for its browser.

use std::ffi::{CStr, CString};
use std::path::Path;

use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::*;

use super::callbacks::host_info;

/// One entry of the index.
#[derive(Clone, Debug, Default)]
pub struct FoundPreset {
    /// The plugin that it is for.
    pub plugin_id: CString,
    /// Its name.
    pub name: String,
    /// Its file; `None` if it is inside the plugin.
    pub path: Option<CString>,
    /// What names it inside the plugin.
    pub key: Option<CString>,
}

/// Every preset that a bundle offers.
pub fn find_presets(bundle: &PluginEntry) -> Vec<FoundPreset> {
    let mut index = Index::default();
    let factory = bundle.get_factory::<PresetDiscoveryFactory>().unwrap();
    for descriptor in factory.provider_descriptors() {
        let id = descriptor.id().unwrap();
        let mut provider =
            Provider::instantiate(Locations::default(), bundle, id, &host_info()).unwrap();
        for file in provider.indexer().files() {
            index.path.clone_from(&file);
            let location = file.as_deref().map_or(Location::Plugin, |path| Location::File { path });
            provider.get_metadata(location, &mut index);
        }
    }
    index.presets
}

/// Where a provider says that its presets are.
#[derive(Default)]
struct Locations {
    /// `None` for the plugin itself.
    folders: Vec<Option<CString>>,
    extension: String,
}

impl Locations {
    /// Each preset file in the folders, and `None` for the plugin itself.
    fn files(&self) -> Vec<Option<CString>> {
        let mut files = Vec::new();
        for folder in &self.folders {
            let Some(folder) = folder else {
                files.push(None);
                continue;
            };
            for entry in Path::new(folder.to_str().unwrap()).read_dir().unwrap() {
                let path = entry.unwrap().path();
                if path.extension().is_some_and(|extension| *extension == *self.extension) {
                    files.push(Some(CString::new(path.to_str().unwrap()).unwrap()));
                }
            }
        }
        files
    }
}

impl IndexerImpl for Locations {
    fn declare_filetype(&mut self, kind: FileType) -> Result<(), HostError> {
        self.extension = kind.file_extension.unwrap().to_string_lossy().into();
        Ok(())
    }

    fn declare_location(&mut self, info: LocationInfo) -> Result<(), HostError> {
        self.folders.push(info.location.file_path().map(CStr::to_owned));
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Ok(())
    }
}

#[derive(Default)]
struct Index {
    presets: Vec<FoundPreset>,
    /// The file that is being read.
    path: Option<CString>,
}

impl MetadataReceiverImpl for Index {
    fn begin_preset(&mut self, name: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        self.presets.push(FoundPreset {
            name: name.unwrap().to_string_lossy().into(),
            path: self.path.clone(),
            key: key.map(CStr::to_owned),
            ..FoundPreset::default()
        });
        Ok(())
    }

    fn add_plugin_id(&mut self, plugin: UniversalPluginId) {
        self.presets.last_mut().unwrap().plugin_id = plugin.id.to_owned();
    }

    fn on_error(&mut self, _: i32, _: Option<&CStr>) {}
    fn set_soundpack_id(&mut self, _: &CStr) {}
    fn set_flags(&mut self, _: Flags) {}
    fn add_creator(&mut self, _: &CStr) {}
    fn set_description(&mut self, _: &CStr) {}
    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}
    fn add_feature(&mut self, _: &CStr) {}
    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}
