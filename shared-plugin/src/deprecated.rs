//! Released names that have better ones now. They stay, so that programs written with them compile.
#![allow(missing_docs, reason = "each note names the item that has the documentation")]

use std::sync::Arc;

use tierce_io::text::UnknownName;

use crate::{
    MeterData, Param, ParamBuilder, ParamRange, ParamStore, Parameters, PluginWrapper, Processor,
};

#[deprecated = "use `ParamBuilder`"]
pub type Builder = crate::ParamBuilder;
#[deprecated = "use `Param`"]
pub type Control = crate::Param;
#[deprecated = "use `PersistedText`"]
pub type Document = crate::PersistedText;
#[deprecated = "use `PresetListItem`"]
pub type Entry = crate::PresetListItem;
#[deprecated = "use `AudioConfig`"]
pub type Format = crate::AudioConfig;
#[deprecated = "use `ParamStore`"]
pub type Panel<P> = crate::ParamStore<P>;
#[deprecated = "use `ParamRange`"]
pub type Scale = crate::ParamRange;
#[deprecated = "use `PluginWrapper`"]
pub type Shell<P> = crate::PluginWrapper<P>;
#[deprecated = "use `MeterData`"]
pub type Signals = crate::MeterData;
#[deprecated = "use `Transport`"]
pub type Time = crate::Transport;
#[deprecated = "use `EditorState`"]
pub type View = crate::EditorState;
#[deprecated = "use `Processor`"]
pub use crate::Processor as Product;

impl Param {
    #[deprecated = "use `normalized`"]
    pub fn position(&self) -> f32 {
        self.normalized()
    }

    #[deprecated = "use `normalize`"]
    pub fn position_of(&self, value: f64) -> f32 {
        self.normalize(value)
    }

    #[deprecated = "use `denormalize`"]
    pub fn value_at(&self, position: f32) -> f64 {
        self.denormalize(position)
    }
}

impl MeterData {
    #[deprecated = "use `FLOOR`"]
    pub const FAINTEST: f32 = Self::FLOOR;
}

impl ParamBuilder {
    #[deprecated = "use `exclude_from_presets`"]
    pub fn monitoring(&mut self) -> &mut Self {
        self.exclude_from_presets()
    }

    #[deprecated = "use `float`"]
    pub fn number(
        &mut self,
        id: &str,
        name: &str,
        range: ParamRange,
        default: f64,
        hint: &'static str,
    ) -> Arc<Param> {
        self.float(id, name, range, default, hint)
    }

    #[deprecated = "use `int`"]
    pub fn whole(
        &mut self,
        id: &str,
        name: &str,
        bounds: [i32; 2],
        default: i32,
        hint: &'static str,
    ) -> Arc<Param> {
        self.int(id, name, bounds, default, hint)
    }
}

impl<P: Parameters> ParamStore<P> {
    #[deprecated = "use `all_params`"]
    pub fn controls(&self) -> &[Arc<Param>] {
        self.all_params()
    }

    #[deprecated = "use `find_param`"]
    pub fn control(&self, name: &str) -> Result<&Arc<Param>, UnknownName> {
        self.find_param(name)
    }
}

impl<P: Processor> PluginWrapper<P> {
    #[deprecated = "use `store`"]
    pub fn panel(&self) -> &Arc<ParamStore<P::Params>> {
        self.store()
    }
}
