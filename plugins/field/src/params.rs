//! All of Field's parameters, and the engine's settings that follow from them.

use std::sync::Arc;

use tierce_dsp::wfs::{BFormat, MAX_SOURCES, Point, Routing, Settings, Staging};
use tierce_io::adm;
use tierce_plugin::{Choice, Param, ParamBuilder, ParamRange, SongTime, Unit};

use crate::anchors::Anchors;
use crate::array_params::ArrayParams;
use crate::delivery::{Outputs, Wanted};
use crate::group::Membership;
use crate::listener_params::ListenerParams;
use crate::loading::Loader;
use crate::meters::{Meters, STEREO_CHANNELS};
use crate::monitor::Monitor;
use crate::motion_params::MotionParams;
use crate::osc::OscControl;
use crate::paths::Paths;
use crate::ranges::{ANGLE, linear, logarithmic};
use crate::room_params::RoomParams;
use crate::source_params::{SourceParams, Sources};
use crate::speaker_test::TestSwitch;
use crate::tabs;

const ROUTINGS: &[(&str, Routing)] = &[
    ("Mono Sum", Routing::MonoSum),
    ("Stereo Pair", Routing::StereoPair),
    ("Separate", Routing::Separate),
];

const REVERB_FORMATS: &[(&str, Option<BFormat>)] =
    &[("Automatic", None), ("AmbiX", Some(BFormat::Ambix)), ("FuMa", Some(BFormat::Fuma))];

/// The index of Separate in [`ROUTINGS`].
pub(crate) const SEPARATE_CHOICE: f64 = 2.0;

/// Field's parameters.
pub struct Params {
    pub(crate) width: Arc<Param>,
    rotation: Arc<Param>,
    scale: Arc<Param>,
    rolloff: Arc<Param>,
    pub(crate) doppler: Arc<Param>,
    pub(crate) sources: Arc<Sources>,
    pub(crate) room: RoomParams,
    pub(crate) headphones: Choice<bool>,
    pub(crate) listener: Arc<ListenerParams>,
    /// The array and the outputs.
    pub rig: ArrayParams,
    air: Arc<Param>,
    spreads: [Arc<Param>; MAX_SOURCES],
    pub(crate) motions: [MotionParams; MAX_SOURCES],
    pub(crate) paths: Paths,
    pub(crate) limiter: Arc<Param>,
    pub(crate) ceiling: Arc<Param>,
    pub(crate) delivery: Choice<Wanted>,
    pub(crate) reverb_format: Choice<Option<BFormat>>,
    pub(crate) group: Membership,

    // These are not parameters, but the editor and the processor reach them through here.
    pub(crate) osc: OscControl,
    pub(crate) speaker_test: Arc<TestSwitch>,
    pub(crate) meters: Meters,
    pub(crate) monitor: Monitor,
    pub(crate) loader: Loader,
}

impl Params {
    /// Declares the parameters, in the order in which hosts list them.
    pub(crate) fn new(builder: &mut ParamBuilder) -> Self {
        builder.group(tabs::SCENE);
        let routing = builder.choice(
            "input",
            "Input",
            ROUTINGS,
            "One source from inputs 1 and 2, a pair, or a source for each input.",
        );
        let count = builder.int(
            "sources",
            "Sources",
            [1, MAX_SOURCES as i32],
            1,
            "How many sources play when Input is Separate.",
        );
        let width = builder.float(
            "width",
            "Width",
            linear(0.0, 10.0, Unit::Metres),
            2.0,
            "The distance between the two of a Stereo Pair.",
        );
        let rotation = builder.float(
            "rotation",
            "Rotation",
            ANGLE,
            0.0,
            "Turns all sources about the reference, to the left.",
        );
        let scale = builder.float(
            "scale",
            "Scale",
            logarithmic(0.1, 10.0, Unit::None),
            1.0,
            "Stretches all sources away from the reference.",
        );
        let rolloff = builder.float(
            "rolloff",
            "Rolloff",
            linear(0.0, 12.0, Unit::Decibels),
            6.0,
            "How much a point loses for each doubling of distance beyond the speakers.",
        );
        let doppler = builder.switch(
            "doppler",
            "Doppler",
            true,
            "Delays a point by its distance, so that its pitch shifts as it moves.",
        );
        let all = std::array::from_fn(|index| SourceParams::declare(builder, index));
        let sources = Arc::new(Sources { routing, count, all });
        let room = RoomParams::declare(builder);

        builder.group(tabs::LISTENER).exclude_from_presets();
        let headphones = builder.choice(
            "output",
            "Output",
            &[("Speakers", false), ("Headphones", true)],
            "Headphones simulates the array on outputs 1 and 2.",
        );
        let listener = Arc::new(ListenerParams::declare(builder));
        let rig = ArrayParams::declare(builder);
        let air = builder.group(tabs::SCENE).float(
            "air",
            "Air",
            linear(0.0, 200.0, Unit::Percent),
            0.0,
            "Dulls a far point. At 100 % it is as in air at 20 °C and half humidity.",
        );
        let spreads = std::array::from_fn(|index| {
            builder.group(&tabs::source(index)).float(
                &format!("source{}_spread", index + 1),
                &format!("Source {} Spread", index + 1),
                ParamRange::PERCENT,
                0.0,
                "Widens the source from a point to all around.",
            )
        });
        let osc = OscControl::new(
            sources.clone(),
            spreads.clone(),
            listener.clone(),
            builder.dirty_flag(),
        );
        Self {
            width,
            rotation,
            scale,
            rolloff,
            doppler,
            sources,
            room,
            headphones,
            listener,
            rig,
            air,
            spreads,
            motions: std::array::from_fn(|index| MotionParams::declare(builder, index)),
            paths: Paths::declare(builder),
            limiter: builder.group(tabs::ROUTING).exclude_from_presets().switch(
                "limiter",
                "Limiter",
                false,
                "Keeps every output under the ceiling, with one gain for all.",
            ),
            ceiling: builder.float(
                "ceiling",
                "Ceiling",
                linear(-40.0, 0.0, Unit::Decibels),
                -6.0,
                "The highest peak that the limiter lets through.",
            ),
            delivery: Wanted::declare(builder),
            reverb_format: builder.set_up(tabs::ROOM).choice(
                "reverb_format",
                "Reverb Format",
                REVERB_FORMATS,
                "How a loaded response is read. Automatic takes all but an .amb file as plane waves.",
            ),
            group: Membership::declare(builder),
            osc,
            speaker_test: Arc::default(),
            meters: Meters::new(),
            monitor: Monitor::new(),
            loader: Loader::default(),
        }
    }

    /// The engine's settings, for a hall whose origin is among the audience.
    pub fn settings(&self) -> Settings {
        self.settings_with(Anchors::default())
    }

    /// Gives the source at `index` the points of its drawn path, in units of its motion's size.
    pub fn set_path(&self, index: usize, points: &[Point]) {
        self.paths.set(index, points);
    }

    /// Has it listen for ADM-OSC as the `settings` say.
    pub fn listen_for_osc(&self, settings: adm::Settings) {
        self.osc.set(settings);
    }

    /// How many inputs its sources play.
    pub fn inputs_in_use(&self) -> usize {
        match self.sources.routing.get() {
            Routing::Separate => self.sources.count_in_use(),
            Routing::MonoSum | Routing::StereoPair => STEREO_CHANNELS,
        }
    }

    /// What a track of so many `channels` plays.
    pub(crate) fn outputs_on(&self, channels: usize) -> Outputs {
        self.delivery.get().on_track(channels, self.headphones.get())
    }

    /// Writes the engine's other settings.
    pub(crate) fn write_staging(&self, song: SongTime, staging: &mut Staging) {
        staging.air = self.air.fraction();
        for index in 0..MAX_SOURCES {
            staging.spreads[index] = self.spreads[index].fraction();
            staging.motions[index] = self.motions[index].settings_in(song);
        }
    }

    pub(crate) fn ceiling_db(&self) -> Option<f64> {
        self.limiter.is_on().then(|| self.ceiling.value())
    }

    pub(crate) fn settings_with(&self, anchors: Anchors) -> Settings {
        Settings {
            routing: self.sources.routing.get(),
            count: self.sources.count.value() as usize,
            sources: std::array::from_fn(|index| {
                self.sources.all[index].settings(self.monitor.silences_source(index))
            }),
            width_m: self.width.value(),
            rotation_degrees: self.rotation.value(),
            scale: self.scale.value(),
            rolloff_db: self.rolloff.value(),
            doppler: self.doppler.is_on(),
            room: self.room.level.fraction(),
            hall: self.room.settings(),
            headphones: self.headphones.get(),
            listener: self.listener.settings(anchors.listener_home_m),
        }
    }
}
