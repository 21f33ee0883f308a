//! What a plugin declares: its parameters, its factory presets and its files.

use std::sync::Arc;

use crate::{FileKind, HostLink, Param, ParamBuilder, ParamStore};

/// A factory preset. Whatever it does not name takes its default.
#[derive(Clone, Copy, Debug)]
pub struct Preset {
    /// Its name.
    pub name: &'static str,
    /// Its settings as a user would type them: `Name = value`, with semicolons between.
    pub settings: &'static str,
}

/// A factory preset, with a line on what it is for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DescribedPreset {
    /// The preset.
    pub preset: Preset,
    /// What it is for.
    pub description: &'static str,
}

impl DescribedPreset {
    /// See [`Preset`] for the form of the `settings`.
    pub const fn new(
        name: &'static str,
        description: &'static str,
        settings: &'static str,
    ) -> Self {
        Self { preset: Preset { name, settings }, description }
    }

    /// The `N` presets of a list, for [`Parameters::PRESETS`].
    pub const fn bare<const N: usize>(described: &[Self]) -> [Preset; N] {
        let mut presets = [described[0].preset; N];
        let mut index = 1;
        while index < N {
            presets[index] = described[index].preset;
            index += 1;
        }
        presets
    }
}

/// A plugin's own parameters.
pub trait Parameters: Sized + Send + Sync + 'static {
    /// The plugin's short name, in commands and in its saved state.
    const KEY: &'static str;
    /// The factory presets.
    const PRESETS: &'static [Preset];
    /// The same, with what each is for.
    const DESCRIBED_PRESETS: &'static [DescribedPreset] = &[];

    /// How many of its own parameters its first release had. Hosts list Gain and Bypass after those,
    /// and any later ones last, since some save a parameter by its place.
    const FIRST_RELEASE_PARAMS: usize = usize::MAX;

    /// The kinds of file that it loads.
    const FILES: &'static [FileKind<Self>] = &[];
    /// The keys of the persisted texts that are part of a sound, and so of the user's presets.
    const PRESET_DOCUMENTS: &'static [&'static str] = &[];

    /// Declares the parameters.
    fn declare(builder: &mut ParamBuilder) -> Self;

    /// The extensions, in lower case, that one of its [`Self::FILES`] usually has.
    fn extensions(_kind_name: &str) -> &'static [&'static str] {
        &[]
    }

    /// Its other settings, which need no new engine, as named texts for the saved state.
    fn save(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// Takes those texts back. One that the state lacks is empty.
    fn restore(&self, _text_of: &dyn Fn(&str) -> String) {}

    /// Called once on an instance that a host has made, and not on one of the command's.
    fn meet_host(_store: &Arc<ParamStore<Self>>, _host: &Arc<HostLink>) {}

    /// Called when that host lets it go.
    fn leave_host(&self) {}

    /// Takes what other instances have changed. It is called before an activation, before a state is
    /// saved, and after one is loaded.
    fn catch_up(&self) {}

    /// The same before each block of an offline render. It may wait, but must not allocate.
    fn catch_up_offline(&self) {}

    /// What else must be set for `param` to be heard, when a file or a command has set it.
    fn implied_by(&self, _param: &Param) -> Option<(Arc<Param>, f64)> {
        None
    }

    /// Whether a MIDI program change chooses a factory preset.
    fn follows_program_changes(&self) -> bool {
        false
    }

    /// What keeps it from playing as it is set, as sentences. An editor shows them, and the command
    /// line refuses to go on.
    fn faults(&self) -> Vec<String> {
        Vec::new()
    }
}
