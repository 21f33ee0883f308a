//! The saved state: JSON with each parameter by its key, and the plugin's texts.

use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::Params;

use super::{HostParam, HostParams};
use crate::{ParamStore, VERSION};

/// Far more than a real state takes, so that a damaged length cannot use up the host's memory.
pub const MAX_STATE_BYTES: u64 = 256 << 20;

/// Why a state was not loaded.
#[derive(Debug, thiserror::Error)]
pub enum StateError {
    #[error("the state is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
    #[error("the state belongs to another plugin")]
    Foreign,
}

/// The state, with the parameter at each place in the list at `normalized_at` that place.
pub fn capture<P: crate::Parameters>(
    store: &ParamStore<P>,
    host_params: &HostParams,
    normalized_at: impl Fn(usize) -> f32,
) -> PluginState {
    let entry = |(index, host_param): (usize, &HostParam)| {
        (host_param.param.id.clone(), host_param.param.to_stored(normalized_at(index)))
    };
    PluginState {
        version: VERSION.to_owned(),
        params: host_params.list().iter().enumerate().map(entry).collect(),
        fields: store.serialize_fields(),
    }
}

/// Loads all of a state or none of it. An active plugin has its new engine when this returns.
pub fn restore<P: crate::Parameters>(
    store: &ParamStore<P>,
    host_params: &HostParams,
    state: &PluginState,
) -> Result<(), StateError> {
    if !ParamStore::<P>::owns(&state.fields) {
        return Err(StateError::Foreign);
    }
    let format = ParamStore::<P>::format_of(&state.fields);
    for host_param in host_params.list() {
        let stored = host_param.param.sanitize(state.params.get(&host_param.param.id), format);
        host_param.set_normalized(from_stored(host_param, &stored));
    }
    store.deserialize_fields(&state.fields);
    Ok(())
}

fn from_stored(host_param: &HostParam, stored: &ParamValue) -> f32 {
    match *stored {
        ParamValue::F32(normalized) => normalized,
        ParamValue::I32(value) => host_param.param.normalize(value.into()),
        ParamValue::Bool(is_on) => is_on.into(),
        ParamValue::String(_) => host_param.default_normalized(),
    }
}
