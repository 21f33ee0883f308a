//! Which parameters the editor dims, because other settings leave them with no effect.

use std::sync::Arc;

use tierce_dsp::wfs::{ArrayShape, Routing, Timing, Wavefront};
use tierce_plugin::Param;

use crate::delivery::Outputs;
use crate::params::Params;

pub fn is_inactive(params: &Params, param: &Param, outputs: Outputs) -> bool {
    let is = |other: &Arc<Param>| std::ptr::eq(param, Arc::as_ptr(other));
    let Params { sources, room, listener, rig, .. } = params;

    for source in &sources.all {
        let settings = source.settings(false);
        let is_plane = settings.wavefront == Wavefront::Plane;
        if is(&source.directivity) {
            return is_plane;
        }
        if is(&source.facing) {
            return is_plane || settings.directivity == 0.0;
        }
        if is(&source.send) {
            return room.level.value() == 0.0;
        }
    }
    if is(&sources.count) {
        sources.routing.get() != Routing::Separate
    } else if is(&params.width) {
        sources.routing.get() != Routing::StereoPair
    } else if is(&params.doppler) {
        rig.timing.get() == Timing::Live
    } else if is(&room.size) || is(&room.decay) || is(&room.damping) {
        !rig.reverb_path.text().is_empty()
    } else if is(&listener.x) || is(&listener.y) || is(&listener.facing) {
        !outputs.has_listener()
    } else if is(&params.reverb_format.control) {
        rig.reverb_path.text().is_empty()
    } else if is(&params.delivery.control) {
        params.headphones.get()
    } else if is(&rig.speakers) {
        rig.selects_layout()
    } else if is(&rig.stretch) {
        rig.selects_layout() || rig.shape.get() == Some(ArrayShape::Circle)
    } else if is(&rig.crossover) {
        // Only a layout can have subwoofers.
        !rig.selects_layout()
    } else if is(&params.ceiling) {
        !params.limiter.is_on()
    } else {
        params.motions.iter().any(|motion| motion.is_idle(param))
    }
}
