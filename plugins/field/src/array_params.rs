//! The set-up parameters: the array, how it reaches the outputs, and the files in use.

use std::sync::Arc;

use tierce_dsp::wfs::{
    Array, ArrayShape, MAX_SPEAKERS, Point, SPEED_OF_SOUND, Timing, default_reference_m,
};
use tierce_io::layout::Layout;
use tierce_plugin::{Choice, Param, ParamBuilder, ParamRange, PersistedText, Unit};

use crate::anchors::Anchors;
use crate::ranges::{linear, logarithmic};
use crate::tabs;

/// The choices of `Array`; the one with no shape is the loaded layout.
pub const ARRAY_SHAPES: &[(&str, Option<ArrayShape>)] = &[
    ("Circle", Some(ArrayShape::Circle)),
    ("Line", Some(ArrayShape::Line)),
    ("Concave Arc", Some(ArrayShape::ConcaveArc)),
    ("Convex Arc", Some(ArrayShape::ConvexArc)),
    ("Square", Some(ArrayShape::Square)),
    ("File", None),
];

/// The index of the loaded layout in [`ARRAY_SHAPES`].
pub(crate) const LAYOUT_CHOICE: usize = 5;
const _: () = assert!(ARRAY_SHAPES[LAYOUT_CHOICE].1.is_none());

const SPEAKER_NUMBERS: [i32; 2] = [1, MAX_SPEAKERS as i32];

const REFERENCE_COORDINATE: ParamRange = linear(-50.0, 50.0, Unit::Metres);

const TIMINGS: &[(&str, Timing)] = &[("Aligned", Timing::Aligned), ("Live", Timing::Live)];

/// The array, and how it reaches the outputs.
pub struct ArrayParams {
    pub(crate) shape: Choice<Option<ArrayShape>>,
    pub(crate) speakers: Arc<Param>,
    pub(crate) radius: Arc<Param>,
    pub(crate) stretch: Arc<Param>,
    pub(crate) speed: Arc<Param>,
    pub(crate) crossover: Arc<Param>,
    first_speaker: Arc<Param>,
    pub(crate) juce_channel_order: Choice<bool>,
    pub(crate) reference_x: Arc<Param>,
    pub(crate) reference_y: Arc<Param>,
    pub(crate) timing: Choice<Timing>,
    /// The whole of the loaded layout. This and the paths are empty if nothing is loaded.
    pub(crate) layout_text: Arc<PersistedText>,
    pub(crate) head_path: Arc<PersistedText>,
    pub(crate) reverb_path: Arc<PersistedText>,
    pub(crate) correction_path: Arc<PersistedText>,
}

impl ArrayParams {
    pub(crate) fn declare(builder: &mut ParamBuilder) -> Self {
        Self {
            shape: builder.set_up(tabs::ARRAY).choice(
                "array",
                "Array",
                ARRAY_SHAPES,
                "The shape in which the speakers stand, or the loaded layout.",
            ),
            speakers: builder.int(
                "speakers",
                "Speakers",
                SPEAKER_NUMBERS,
                24,
                "How many speakers a built-in shape has.",
            ),
            radius: builder.float(
                "radius",
                "Radius",
                logarithmic(0.25, 25.0, Unit::Metres),
                1.5,
                "From the origin to the front of the array.",
            ),
            stretch: builder.float(
                "stretch",
                "Stretch",
                logarithmic(0.25, 8.0, Unit::None),
                1.0,
                "Widens a line or an arc, and makes a rectangle of a square.",
            ),
            speed: builder.float(
                "speed",
                "Speed of Sound",
                linear(300.0, 400.0, Unit::Speed),
                SPEED_OF_SOUND,
                "You can also type the air's temperature, such as 25 C.",
            ),
            crossover: builder.float(
                "crossover",
                "Crossover",
                logarithmic(40.0, 250.0, Unit::Hertz),
                80.0,
                "Where a layout's subwoofers take over.",
            ),
            first_speaker: builder.set_up(tabs::ROUTING).int(
                "first_speaker",
                "First Speaker",
                SPEAKER_NUMBERS,
                1,
                "The speaker on output 1, where several instances share an array.",
            ),
            juce_channel_order: builder.choice(
                "channel_map",
                "Channel Map",
                &[("Direct", false), ("JUCE Hosts", true)],
                "Leave it at Direct, unless the speaker test skips from 19 to 24.",
            ),
            reference_x: builder.set_up(tabs::ARRAY).float(
                "reference_x",
                "Reference X",
                REFERENCE_COORDINATE,
                0.0,
                "The middle of the audience, to the right. With X and Y at 0, a layout finds its own.",
            ),
            reference_y: builder.float(
                "reference_y",
                "Reference Y",
                REFERENCE_COORDINATE,
                0.0,
                "The middle of the audience, to the front. With X and Y at 0, a layout finds its own.",
            ),
            timing: builder.set_up(tabs::ROUTING).choice(
                "timing",
                "Timing",
                TIMINGS,
                "Aligned keeps all sources in time. Live plays each at once, for microphones.",
            ),
            layout_text: builder.document("layout"),
            head_path: builder.document("head"),
            reverb_path: builder.document("reverb"),
            correction_path: builder.document("correction"),
        }
    }

    /// The loaded layout, whether `Array` selects it or not.
    pub(crate) fn layout(&self) -> Option<Layout> {
        Layout::parse(&self.layout_text.text()).ok()
    }

    /// Whether `Array` is `File`.
    pub(crate) fn selects_layout(&self) -> bool {
        self.shape.get().is_none()
    }

    /// The loaded layout, if `Array` selects it.
    pub(crate) fn layout_in_use(&self) -> Option<Layout> {
        if self.selects_layout() { self.layout() } else { None }
    }

    /// The array. With no layout loaded, `File` is the circle.
    pub fn array(&self) -> Array {
        let radius_m = self.radius.value();
        let speakers = match self.layout_in_use() {
            Some(layout) => layout.speakers(radius_m),
            None => {
                let shape = self.shape.get().unwrap_or(ArrayShape::Circle);
                shape.speakers(self.speakers.value() as usize, radius_m, self.stretch.value())
            }
        };
        let mut reference_m = Point::new(self.reference_x.value(), self.reference_y.value());
        if reference_m == Point::zeros() && self.selects_layout() {
            reference_m = default_reference_m(&speakers);
        }
        Array::with_reference(speakers, reference_m, self.speed.value())
    }

    /// Those of what [`Self::array`] gave.
    pub(crate) fn anchors(&self, array: &Array) -> Anchors {
        let reference_m = array.reference_m();
        let is_origin_outside =
            self.selects_layout() && default_reference_m(array.speakers()) != Point::zeros();
        let listener_home_m = if is_origin_outside { reference_m } else { Point::zeros() };
        Anchors { reference_m, listener_home_m }
    }

    /// The array's channel on output 1, from 0.
    pub fn first_channel(&self) -> usize {
        self.first_speaker.value() as usize - 1
    }

    /// How many outputs it takes to play `array` from `First Speaker` to its end.
    pub(crate) fn outputs_needed(&self, array: &Array) -> usize {
        array.channels().saturating_sub(self.first_channel())
    }
}
