//! Field's set-up: the array, and how it reaches the outputs.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF32;
use tierce_dsp::wfs::{Array, ArrayShape, MAX_SPEAKERS, SPEED_OF_SOUND, Setup, TestSignal};
use tierce_io::layout::Layout;
use tierce_io::{FileError, correction, sofa};
use tierce_plugin::{Choice, Curve, Param, ParamBuilder, ParamRange, PersistedText, Unit};

use crate::files::read_reverb;

/// The choices of `Array`; the one with no contour is the loaded layout.
pub const ARRAY_SHAPES: &[(&str, Option<ArrayShape>)] = &[
    ("Circle", Some(ArrayShape::Circle)),
    ("Line", Some(ArrayShape::Line)),
    ("Concave Arc", Some(ArrayShape::ConcaveArc)),
    ("Convex Arc", Some(ArrayShape::ConvexArc)),
    ("Square", Some(ArrayShape::Square)),
    ("File", None),
];

pub(crate) const TEST_SIGNALS: [(&str, Option<TestSignal>); 3] =
    [("Off", None), ("Noise", Some(TestSignal::Noise)), ("Tone", Some(TestSignal::Tone))];

/// The speaker test's switch. It is no parameter, so that it is never saved or automated as running.
#[derive(Default)]
pub(crate) struct TestSwitch {
    /// An index into [`TEST_SIGNALS`].
    pub choice: AtomicUsize,
    /// The output that sounds, from 1; 0 for none.
    pub sounding: AtomicUsize,
}

impl TestSwitch {
    pub fn signal(&self) -> Option<TestSignal> {
        TEST_SIGNALS.get(self.choice.load(Relaxed))?.1
    }

    pub fn report(&self, sounding: Option<usize>) {
        self.sounding.store(sounding.map_or(0, |output| output + 1), Relaxed);
    }
}

/// The array, and how it reaches the outputs.
pub struct ArrayParams {
    pub(crate) contour: Choice<Option<ArrayShape>>,
    speakers: Arc<Param>,
    radius: Arc<Param>,
    stretch: Arc<Param>,
    speed: Arc<Param>,
    crossover: Arc<Param>,
    first_speaker: Arc<Param>,
    pub(crate) for_juce: Choice<bool>,
    pub(crate) layout: Arc<PersistedText>,
    /// The paths of files.
    pub(crate) head: Arc<PersistedText>,
    pub(crate) reverb: Arc<PersistedText>,
    pub(crate) correction: Arc<PersistedText>,
    pub(crate) test: Arc<TestSwitch>,
    /// For the editor: each speaker's peak, and the channels of the track, or 0 until they are known.
    pub(crate) peaks: Box<[AtomicF32]>,
    pub(crate) track_channels: AtomicUsize,
    faults: Mutex<Vec<String>>,
}

impl ArrayParams {
    pub(crate) fn declare(add: &mut ParamBuilder) -> Self {
        let (ratio, count) = (
            |min, max, unit| ParamRange::new(min, max, Curve::Logarithmic, unit),
            [1, MAX_SPEAKERS as i32],
        );
        let speed = ParamRange::new(300.0, 400.0, Curve::Linear, Unit::Speed);
        Self {
            contour: add.set_up("Array").choice(
                "array",
                "Array",
                ARRAY_SHAPES,
                "The shape in which the speakers stand, or the loaded layout.",
            ),
            speakers: add.int(
                "speakers",
                "Speakers",
                count,
                24,
                "How many speakers a built-in shape has.",
            ),
            radius: add.float(
                "radius",
                "Radius",
                ratio(0.25, 25.0, Unit::Metres),
                1.5,
                "From the listener to the front of the array.",
            ),
            stretch: add.float(
                "stretch",
                "Stretch",
                ratio(0.25, 8.0, Unit::None),
                1.0,
                "Widens a line or an arc, and makes a rectangle of a square.",
            ),
            speed: add.float(
                "speed",
                "Speed of Sound",
                speed,
                SPEED_OF_SOUND,
                "You can also type the air's temperature, such as 25 C.",
            ),
            crossover: add.float(
                "crossover",
                "Crossover",
                ratio(40.0, 250.0, Unit::Hertz),
                80.0,
                "Where a layout's subwoofers take over.",
            ),
            first_speaker: add.set_up("Routing").int(
                "first_speaker",
                "First Speaker",
                count,
                1,
                "The speaker on output 1, where several instances share an array.",
            ),
            for_juce: add.choice(
                "channel_map",
                "Channel Map",
                &[("Direct", false), ("JUCE Hosts", true)],
                "Leave it at Direct, unless the speaker test skips from 19 to 24.",
            ),
            layout: add.document("layout"),
            head: add.document("head"),
            reverb: add.document("reverb"),
            correction: add.document("correction"),
            test: Arc::default(),
            peaks: (0..MAX_SPEAKERS).map(|_| AtomicF32::default()).collect(),
            track_channels: 0.into(),
            faults: Mutex::default(),
        }
    }

    pub(crate) fn layout(&self) -> Option<Layout> {
        Layout::parse(&self.layout.text()).ok()
    }

    /// The array. With no layout loaded, `File` is the circle.
    pub fn array(&self) -> Array {
        let built_in = |contour: ArrayShape| {
            contour.speakers(
                self.speakers.value() as usize,
                self.radius.value(),
                self.stretch.value(),
            )
        };
        let speakers = match self.contour.get() {
            Some(contour) => built_in(contour),
            None => self.layout().map_or_else(
                || built_in(ArrayShape::Circle),
                |layout| layout.speakers(self.radius.value()),
            ),
        };
        Array::new(speakers, self.speed.value())
    }

    pub(crate) fn is_on_stereo_track(&self) -> bool {
        self.track_channels.load(Relaxed) == crate::STEREO
    }

    /// The array's channel on output 1, from 0.
    pub fn first_channel(&self) -> usize {
        self.first_speaker.value() as usize - 1
    }

    /// Reads the files, and says what an engine with so many `outputs` is to be built for. In place
    /// of a file that cannot be read it has the built-in default, and [`Self::faults`] tells of it.
    pub(crate) fn setup(&self, outputs: usize) -> Setup {
        let (mut setup, mut faults) = (Setup::new(self.array()), Vec::new());
        setup.channels = self.first_channel()..self.first_channel() + outputs;
        setup.crossover_hz = self.crossover.value();
        if self.contour.get().is_none() && self.layout().is_none() {
            faults.push("Array is File, but no layout is loaded.".to_owned());
        }
        if self.first_channel() >= setup.array.channels() {
            faults.push("First Speaker lies beyond the last speaker.".to_owned());
        }
        if let Some(head) = open(&self.head.text(), sofa::read, "head", &mut faults) {
            setup.head = head;
        }
        setup.room =
            open(&self.reverb.text(), read_reverb, "reverb", &mut faults).map(|room| room.0);
        let (layout, for_all) =
            (self.layout().filter(|_| self.contour.get().is_none()), self.correction.text());
        let mut filters = BTreeMap::new();
        for channel in setup.channels.clone() {
            let own = layout.as_ref().and_then(|layout| layout.corrections().get(&channel));
            let filter = (filters.entry(own.unwrap_or(&for_all)))
                .or_insert_with_key(|path| open(path, correction::read, "correction", &mut faults));
            setup.corrections.extend(filter.clone().map(|filter| (channel, filter)));
        }
        *self.faults.lock().unwrap_or_else(PoisonError::into_inner) = faults;
        setup
    }

    /// What was wrong when the last engine was built.
    pub(crate) fn faults(&self) -> Vec<String> {
        self.faults.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// The content of the file at `path`, if one is named and it can be read.
fn open<T>(
    path: &str,
    read: fn(&Path) -> Result<T, FileError>,
    kind: &str,
    faults: &mut Vec<String>,
) -> Option<T> {
    let path = Some(Path::new(path)).filter(|_| !path.is_empty())?;
    // A pipe or a device could keep the host waiting for ever.
    let content = match path.metadata() {
        Ok(metadata) if !metadata.is_file() => {
            Err(FileError::new(path, "it is not an ordinary file"))
        }
        _ => read(path),
    };
    content.map_err(|error| faults.push(format!("The {kind} is not in use. {error}."))).ok()
}
