//! The parameters of one source's own motion.

use std::sync::Arc;

use tierce_dsp::lfo::SongPosition;
use tierce_dsp::wfs::{Motion, MotionShape, Repeat};
use tierce_plugin::{Choice, Curve, CycleLength, Param, ParamBuilder, ParamRange, SongTime, Unit};

use crate::ranges::{ANGLE, linear, logarithmic};
use crate::tabs;

const SHAPES: &[(&str, MotionShape)] = &[
    ("Still", MotionShape::Still),
    ("Circle", MotionShape::Circle),
    ("Line", MotionShape::Line),
    ("Figure Eight", MotionShape::FigureEight),
    ("Spiral", MotionShape::Spiral),
    ("Wander", MotionShape::Wander),
    ("Drawn", MotionShape::Drawn),
];

const REPEATS: &[(&str, Repeat)] =
    &[("Loop", Repeat::Loop), ("Bounce", Repeat::Bounce), ("Once", Repeat::Once)];

/// Whether it is reversed.
const DIRECTIONS: &[(&str, bool)] = &[("Forward", false), ("Backward", true)];

/// A flight takes longer than an LFO's cycle, so this list reaches farther than theirs.
const SYNC_LENGTHS: &[(&str, Option<CycleLength>)] = &[
    ("Off", None),
    ("64 Bars", Some(CycleLength::Bars(64.0))),
    ("32 Bars", Some(CycleLength::Bars(32.0))),
    ("16 Bars", Some(CycleLength::Bars(16.0))),
    ("12 Bars", Some(CycleLength::Bars(12.0))),
    ("8 Bars", Some(CycleLength::Bars(8.0))),
    ("6 Bars", Some(CycleLength::Bars(6.0))),
    ("4 Bars", Some(CycleLength::Bars(4.0))),
    ("3 Bars", Some(CycleLength::Bars(3.0))),
    ("2 Bars", Some(CycleLength::Bars(2.0))),
    ("1 Bar", Some(CycleLength::Bars(1.0))),
    ("1/2", Some(CycleLength::Quarters(2.0))),
    ("1/4", Some(CycleLength::Quarters(1.0))),
];

pub struct MotionParams {
    shape: Choice<MotionShape>,
    size: Arc<Param>,
    period: Arc<Param>,
    sync: Choice<Option<CycleLength>>,
    repeat: Choice<Repeat>,
    is_reversed: Choice<bool>,
    angle: Arc<Param>,
    aspect: Arc<Param>,
    phase: Arc<Param>,
    seed: Arc<Param>,
}

impl MotionParams {
    pub fn declare(builder: &mut ParamBuilder, index: usize) -> Self {
        let default = Motion::default();
        let id = format!("source{}_motion", index + 1);
        let name = tabs::motion(index);
        Self {
            shape: builder.group(&name).choice(
                &id,
                &name,
                SHAPES,
                "A course that the source flies about its X and Y.",
            ),
            size: builder.float(
                &format!("{id}_size"),
                &format!("{name} Size"),
                ParamRange::new(0.0, 20.0, Curve::Split(4.0), Unit::Metres),
                default.size_m,
                "How far the course reaches: a circle's radius, or half a line.",
            ),
            period: builder.float(
                &format!("{id}_period"),
                &format!("{name} Period"),
                logarithmic(0.1, 600.0, Unit::Seconds),
                1.0 / default.rate_hz,
                "How long the course takes.",
            ),
            sync: builder.choice(
                &format!("{id}_sync"),
                &format!("{name} Sync"),
                SYNC_LENGTHS,
                "The period in the host's bars.",
            ),
            repeat: builder.choice(
                &format!("{id}_repeat"),
                &format!("{name} Repeat"),
                REPEATS,
                "It starts again, comes back, or stays. Once counts from the song's start.",
            ),
            is_reversed: builder.choice(
                &format!("{id}_direction"),
                &format!("{name} Direction"),
                DIRECTIONS,
                "Forward, a circle turns counter-clockwise, and a line goes to the right.",
            ),
            angle: builder.group(&tabs::path(index)).float(
                &format!("{id}_angle"),
                &format!("{name} Angle"),
                ANGLE,
                0.0,
                "Turns the course to the left.",
            ),
            aspect: builder.float(
                &format!("{id}_aspect"),
                &format!("{name} Aspect"),
                ParamRange::PERCENT,
                100.0,
                "Flattens the course, and so makes an ellipse of a circle.",
            ),
            phase: builder.float(
                &format!("{id}_phase"),
                &format!("{name} Phase"),
                linear(-360.0, 360.0, Unit::Degrees),
                0.0,
                "How far along the course the source is when the song starts.",
            ),
            seed: builder.int(
                &format!("{id}_seed"),
                &format!("{name} Seed"),
                [0, 99],
                index as i32,
                "Chooses another wander.",
            ),
        }
    }

    pub fn is_on(&self) -> bool {
        self.shape.get() != MotionShape::Still
    }

    /// The engine's settings, in a `song` that `Sync` may follow.
    pub fn settings_in(&self, song: SongTime) -> Motion {
        let mut motion = Motion::default();
        if !self.is_on() {
            return motion;
        }
        motion.shape = self.shape.get();
        motion.size_m = self.size.value();
        motion.aspect = self.aspect.fraction();
        motion.angle_degrees = self.angle.value();
        motion.rate_hz =
            self.sync.get().map_or(1.0 / self.period.value(), |length| song.rate_hz(length));
        motion.phase = self.phase.value() / 360.0;
        motion.is_reversed = self.is_reversed.get();
        motion.repeat = self.repeat.get();
        motion.seed = self.seed.value() as u32;
        motion
    }

    /// Where it should be, while the host plays.
    pub fn position(&self, song: SongTime) -> Option<SongPosition> {
        song.position(self.sync.get(), true)
    }

    /// Whether `param` is one of these, and has no effect now.
    pub fn is_idle(&self, param: &Param) -> bool {
        let is = |other: &Arc<Param>| std::ptr::eq(param, Arc::as_ptr(other));
        let shape = self.shape.get();
        let always_in_use =
            [&self.size, &self.sync.control, &self.is_reversed.control, &self.angle, &self.phase];
        let sometimes_unused = [
            (&self.seed, shape != MotionShape::Wander),
            (&self.period, self.sync.get().is_some()),
            (&self.repeat.control, shape == MotionShape::Wander),
            (&self.aspect, shape == MotionShape::Line),
        ];
        let mut all = always_in_use.map(|other| (other, false)).into_iter().chain(sometimes_unused);
        all.any(|(other, is_unused)| is(other) && (is_unused || !self.is_on()))
    }
}
