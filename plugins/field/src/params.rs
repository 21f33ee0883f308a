//! Field's parameters.

use std::sync::Arc;

use tierce_dsp::reverb::FdnSettings;
use tierce_dsp::wfs::{Listener, MAX_SOURCES, Point, Routing, Settings, Source, Wavefront};
use tierce_plugin::{
    Choice, Curve, FileKind, Param, ParamBuilder, ParamRange, Parameters, Preset, Unit,
};

use crate::ArrayParams;
use crate::remote::Remote;

const ROUTINGS: &[(&str, Routing)] = &[
    ("Mono Sum", Routing::MonoSum),
    ("Stereo Pair", Routing::StereoPair),
    ("Separate", Routing::Separate),
];
const WAVEFRONTS: &[(&str, Wavefront)] =
    &[("Point", Wavefront::Point), ("Plane", Wavefront::Plane)];

const METRES: ParamRange = ParamRange::new(-10.0, 10.0, Curve::Linear, Unit::Metres);
const TURN: ParamRange = ParamRange::new(-180.0, 180.0, Curve::Linear, Unit::Degrees);

pub(crate) struct SourceParams {
    pub x: Arc<Param>,
    pub y: Arc<Param>,
    wavefront: Choice<Wavefront>,
    pub gain: Arc<Param>,
    pub mute: Arc<Param>,
    send: Arc<Param>,
    directivity: Arc<Param>,
    facing: Arc<Param>,
}

impl SourceParams {
    fn declare(add: &mut ParamBuilder, index: usize) -> Self {
        // Each new source halves the widest gap on a circle of 3 m, so any number is spread well.
        let turn = f64::from((index as u8).reverse_bits()) / 256.0 * std::f64::consts::TAU;
        let [x_m, y_m] = [-turn.sin(), turn.cos()].map(|part| (300.0 * part).round() / 100.0 + 0.0);
        let (id, name) = (format!("source{}", index + 1), format!("Source {}", index + 1));
        Self {
            x: add.group(&name).float(
                &format!("{id}_x"),
                &format!("{name} X"),
                METRES,
                x_m,
                "To the listener's right.",
            ),
            y: add.float(
                &format!("{id}_y"),
                &format!("{name} Y"),
                METRES,
                y_m,
                "To the listener's front.",
            ),
            wavefront: add.choice(
                &format!("{id}_type"),
                &format!("{name} Type"),
                WAVEFRONTS,
                "A point suits a foreground sound; a plane wave suits a background.",
            ),
            gain: add.float(
                &format!("{id}_gain"),
                &format!("{name} Gain"),
                ParamRange::GAIN,
                0.0,
                "The source's level.",
            ),
            mute: add.switch(
                &format!("{id}_mute"),
                &format!("{name} Mute"),
                false,
                "Silences the source.",
            ),
            send: add.float(
                &format!("{id}_send"),
                &format!("{name} Send"),
                ParamRange::PERCENT,
                100.0,
                "How much of the source goes into the room.",
            ),
            directivity: add.float(
                &format!("{id}_directivity"),
                &format!("{name} Directivity"),
                ParamRange::PERCENT,
                0.0,
                "For a point: from the same in all directions to a cardioid.",
            ),
            facing: add.float(
                &format!("{id}_facing"),
                &format!("{name} Facing"),
                TURN,
                0.0,
                "Where a directive point faces; at 0, towards the listener.",
            ),
        }
    }

    pub fn position_m(&self) -> Point {
        Point::new(self.x.value(), self.y.value())
    }

    fn get(&self) -> Source {
        Source {
            position_m: self.position_m(),
            wavefront: self.wavefront.get(),
            gain_db: if self.mute.is_on() { f64::NEG_INFINITY } else { self.gain.value() },
            directivity: self.directivity.fraction(),
            facing_degrees: self.facing.value(),
            send: self.send.fraction(),
        }
    }
}

pub(crate) struct Sources {
    routing: Choice<Routing>,
    count: Arc<Param>,
    pub each: [SourceParams; MAX_SOURCES],
}

impl Sources {
    /// How many have their parameters in use. A pair rides on one.
    pub fn handles(&self) -> usize {
        if self.routing.get() == Routing::Separate { self.count.value() as usize } else { 1 }
    }
}

pub(crate) struct ListenerParams {
    pub x: Arc<Param>,
    pub y: Arc<Param>,
    pub facing: Arc<Param>,
}

impl ListenerParams {
    fn declare(add: &mut ParamBuilder) -> Self {
        Self {
            x: add.float(
                "listener_x",
                "Listener X",
                METRES,
                0.0,
                "On headphones: how far to the right you stand.",
            ),
            y: add.float(
                "listener_y",
                "Listener Y",
                METRES,
                0.0,
                "On headphones: how far to the front you stand.",
            ),
            facing: add.float(
                "listener_facing",
                "Listener Facing",
                TURN,
                0.0,
                "On headphones: how far you turn to the left.",
            ),
        }
    }

    pub fn get(&self) -> Listener {
        Listener {
            position_m: Point::new(self.x.value(), self.y.value()),
            facing_degrees: self.facing.value(),
        }
    }
}

pub(crate) struct RoomParams {
    pub level: Arc<Param>,
    size: Arc<Param>,
    decay: Arc<Param>,
    damping: Arc<Param>,
}

impl RoomParams {
    fn declare(add: &mut ParamBuilder) -> Self {
        let (ratio, hall) = (
            |min, max, unit| ParamRange::new(min, max, Curve::Logarithmic, unit),
            FdnSettings::default(),
        );
        Self {
            level: add.group("Room").float(
                "room",
                "Room",
                ParamRange::PERCENT,
                0.0,
                "Reverberation from all around. At 100 % it is as loud as a source on the array.",
            ),
            size: add.float(
                "room_size",
                "Room Size",
                ratio(5.0, 50.0, Unit::Metres),
                hall.size_m,
                "How far sound travels between reflections in the built-in room.",
            ),
            decay: add.float(
                "room_decay",
                "Room Decay",
                ratio(0.3, 20.0, Unit::Seconds),
                hall.decay_s,
                "The time in which the built-in room falls by 60 dB.",
            ),
            damping: add.float(
                "room_damping",
                "Room Damping",
                ParamRange::PERCENT,
                100.0 * hall.damping,
                "How much sooner the built-in room's treble dies.",
            ),
        }
    }
}

/// Field's parameters.
pub struct Params {
    width: Arc<Param>,
    rotation: Arc<Param>,
    scale: Arc<Param>,
    rolloff: Arc<Param>,
    doppler: Arc<Param>,
    pub(crate) room: RoomParams,
    pub(crate) sources: Arc<Sources>,
    pub(crate) headphones: Choice<bool>,
    pub(crate) listener: Arc<ListenerParams>,
    pub(crate) remote: Remote,
    /// The array and the outputs.
    pub rig: ArrayParams,
}

impl Parameters for Params {
    const KEY: &'static str = "field";
    const PRESETS: &'static [Preset] = crate::presets::PRESETS;
    const FILES: &'static [FileKind<Self>] = crate::files::KINDS;

    fn declare(add: &mut ParamBuilder) -> Self {
        let linear = |min, max, unit| ParamRange::new(min, max, Curve::Linear, unit);
        let routing = add.group("Scene").choice(
            "input",
            "Input",
            ROUTINGS,
            "One source from inputs 1 and 2, a pair, or a source for each input.",
        );
        let count = add.int(
            "sources",
            "Sources",
            [1, MAX_SOURCES as i32],
            1,
            "How many sources play when Input is Separate.",
        );
        let width = add.float(
            "width",
            "Width",
            linear(0.0, 10.0, Unit::Metres),
            2.0,
            "The distance between the two of a Stereo Pair.",
        );
        let rotation = add.float(
            "rotation",
            "Rotation",
            TURN,
            0.0,
            "Turns all sources about the centre, to the left.",
        );
        let scale = add.float(
            "scale",
            "Scale",
            ParamRange::new(0.1, 10.0, Curve::Logarithmic, Unit::None),
            1.0,
            "Stretches all sources away from the centre.",
        );
        let rolloff = add.float(
            "rolloff",
            "Rolloff",
            linear(0.0, 12.0, Unit::Decibels),
            6.0,
            "How much a point loses for each doubling of distance beyond the speakers.",
        );
        let doppler = add.switch(
            "doppler",
            "Doppler",
            true,
            "Delays a point by its distance, so that its pitch shifts as it moves.",
        );
        let each = std::array::from_fn(|index| SourceParams::declare(add, index));
        let room = RoomParams::declare(add);
        let headphones = add.group("Listener").exclude_from_presets().choice(
            "output",
            "Output",
            &[("Speakers", false), ("Headphones", true)],
            "Headphones simulates the array on outputs 1 and 2.",
        );
        let (sources, listener) =
            (Arc::new(Sources { routing, count, each }), Arc::new(ListenerParams::declare(add)));
        let remote = Remote::new(sources.clone(), listener.clone(), add.dirty_flag());
        let rig = ArrayParams::declare(add);
        Self {
            width,
            rotation,
            scale,
            rolloff,
            doppler,
            room,
            sources,
            headphones,
            listener,
            remote,
            rig,
        }
    }

    fn save(&self) -> Vec<(&'static str, String)> {
        vec![("osc", self.remote.save())]
    }

    fn restore(&self, text_of: &dyn Fn(&str) -> String) {
        self.remote.restore(&text_of("osc"));
    }

    fn faults(&self) -> Vec<String> {
        self.rig.faults().into_iter().chain(self.remote.fault()).collect()
    }
}

impl Params {
    /// The engine's settings.
    pub fn settings(&self) -> Settings {
        let RoomParams { level, size, decay, damping } = &self.room;
        Settings {
            routing: self.sources.routing.get(),
            count: self.sources.count.value() as usize,
            sources: self.sources.each.each_ref().map(SourceParams::get),
            width_m: self.width.value(),
            rotation_degrees: self.rotation.value(),
            scale: self.scale.value(),
            rolloff_db: self.rolloff.value(),
            doppler: self.doppler.is_on(),
            room: level.fraction(),
            hall: FdnSettings {
                size_m: size.value(),
                decay_s: decay.value(),
                damping: damping.fraction(),
            },
            headphones: self.headphones.get(),
            listener: self.listener.get(),
        }
    }
}
