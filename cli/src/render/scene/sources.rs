//! A scene's sounds as the sources of one instance of Field.

use std::sync::Arc;

use anyhow::Result;
use tierce_dsp::wfs::{MAX_SOURCES, Wavefront};
use tierce_field::Params;
use tierce_io::scene::Sound;
use tierce_plugin::{Param, ParamStore};

use crate::render::automation::Envelope;
use crate::store::param_by_id;

// A choice's value is its index in a list that hosts save, and that therefore never changes.

/// The choice of `input` that gives each input a source of its own.
const INPUT_SEPARATE: f64 = 2.0;

/// The choices of a source's `type`.
const TYPE_POINT: f64 = 0.0;
const TYPE_PLANE: f64 = 1.0;

/// Those parameters of a source that a scene's sound sets.
struct SourceParams<'a> {
    x: &'a Arc<Param>,
    y: &'a Arc<Param>,
    wavefront: &'a Arc<Param>,
    gain: &'a Arc<Param>,
    send: &'a Arc<Param>,
}

impl<'a> SourceParams<'a> {
    /// Those of the source with the `number`, which counts from 1.
    fn find(store: &'a ParamStore<Params>, number: usize) -> Result<Self> {
        let param = |suffix: &str| param_by_id(store, &format!("source{number}_{suffix}"));
        Ok(Self {
            x: param("x")?,
            y: param("y")?,
            wavefront: param("type")?,
            gain: param("gain")?,
            send: param("send")?,
        })
    }
}

/// Makes a source of each sound, and returns the envelopes that move them along their paths.
pub fn assign<'a>(
    store: &ParamStore<Params>,
    sounds: impl ExactSizeIterator<Item = &'a Sound>,
) -> Result<Vec<Envelope>> {
    param_by_id(store, "input")?.set_as_host(INPUT_SEPARATE);
    param_by_id(store, "sources")?.set_as_host(sounds.len() as f64);
    let mut envelopes = Vec::new();
    for (index, sound) in sounds.enumerate() {
        let source = SourceParams::find(store, index + 1)?;
        source.wavefront.set_as_host(match sound.wavefront {
            Wavefront::Point => TYPE_POINT,
            Wavefront::Plane => TYPE_PLANE,
        });
        source.gain.set_as_host(sound.gain_db);
        source.send.set_as_host(sound.send_percent);

        let mut x_envelope = Envelope::new(source.x);
        let mut y_envelope = Envelope::new(source.y);
        for &[time_s, x_m, y_m] in &sound.path {
            x_envelope.push(time_s, x_m);
            y_envelope.push(time_s, y_m);
        }
        envelopes.push(x_envelope);
        envelopes.push(y_envelope);
    }
    Ok(envelopes)
}

/// A warning if the user has set a parameter that [`assign`] takes from the sounds.
pub fn ignored_setting_warning(store: &ParamStore<Params>) -> Result<Option<String>> {
    for number in 1..=MAX_SOURCES {
        let SourceParams { x, y, wavefront, gain, send } = SourceParams::find(store, number)?;
        for param in [x, y, wavefront, gain, send] {
            if param.value() != param.default_value() {
                let name = param.name();
                let warning =
                    format!("{name} has no effect in a scene, where each sound has its own");
                return Ok(Some(warning));
            }
        }
    }
    Ok(None)
}
