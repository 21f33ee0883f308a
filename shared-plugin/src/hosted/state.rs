//! The saved state: JSON with each parameter by its key, and the plugin's texts.

use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::Params;

use super::{Parameter, Parameters};
use crate::ParamStore;
use crate::bundle::VERSION;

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

/// The state, with the parameter at each place in the list at `position_at` that place.
pub fn capture<P: crate::Parameters>(
    panel: &ParamStore<P>,
    parameters: &Parameters,
    position_at: impl Fn(usize) -> f32,
) -> PluginState {
    let entry = |(index, parameter): (usize, &Parameter)| {
        (parameter.control.id.clone(), to_stored(parameter, position_at(index)))
    };
    PluginState {
        version: VERSION.to_owned(),
        params: parameters.list().iter().enumerate().map(entry).collect(),
        fields: panel.serialize_fields(),
    }
}

/// Loads all of a state or none of it. An active plugin has its new engine when this returns.
pub fn restore<P: crate::Parameters>(
    panel: &ParamStore<P>,
    parameters: &Parameters,
    state: &PluginState,
) -> Result<(), StateError> {
    if !ParamStore::<P>::owns(&state.fields) {
        return Err(StateError::Foreign);
    }
    for parameter in parameters.list() {
        let stored = parameter.control.repair(state.params.get(&parameter.control.id));
        parameter.set_position(from_stored(parameter, &stored));
    }
    panel.deserialize_fields(&state.fields);
    Ok(())
}

/// A number is stored as its position, and anything else as its value.
fn to_stored(parameter: &Parameter, position: f32) -> ParamValue {
    let control = &parameter.control;
    if control.is_continuous() {
        ParamValue::F32(position)
    } else if control.is_switch() {
        ParamValue::Bool(position > 0.5)
    } else {
        ParamValue::I32(control.denormalize(position) as i32)
    }
}

fn from_stored(parameter: &Parameter, stored: &ParamValue) -> f32 {
    match *stored {
        ParamValue::F32(position) => position,
        ParamValue::I32(value) => parameter.control.normalize(value.into()),
        ParamValue::Bool(is_on) => is_on.into(),
        ParamValue::String(_) => parameter.default_position(),
    }
}
