//! Reads the files that the set-up names, each time that an engine is built.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use tierce_dsp::reverb::{ImpulseResponse, MAX_DIRECTIONS};
use tierce_dsp::warped;
use tierce_dsp::wfs::{BFormat, Setup};
use tierce_io::layout::Layout;
use tierce_io::{FileError, audio, correction, sofa};

use crate::array_params::ArrayParams;
use crate::lock;

/// Bounds the memory and the processing time that a measured room takes.
const LONGEST_REVERB_S: f64 = 30.0;

/// A file with so many channels may be ambisonic without saying so.
const AMBISONIC_CHANNELS: [usize; 3] = [4, 9, 16];

/// Makes each engine's set-up, and remembers what was wrong with the last.
#[derive(Default)]
pub struct Loader {
    faults: Mutex<Vec<String>>,
}

impl Loader {
    /// The set-up for an engine with so many `outputs`. In place of a file that cannot be read it
    /// has the built-in default, and [`Self::faults`] says so.
    pub fn load_setup(
        &self,
        params: &ArrayParams,
        reverb_format: Option<BFormat>,
        outputs: usize,
    ) -> Setup {
        let mut setup = Setup::new(params.array());
        setup.channels = params.first_channel()..params.first_channel() + outputs;
        setup.crossover_hz = params.crossover.value();

        let mut faults = Vec::new();
        let layout = params.layout_in_use();
        if params.selects_layout() && layout.is_none() {
            faults.push("Array is File, but no layout is loaded.".to_owned());
        }
        if params.first_channel() >= setup.array.channels() {
            faults.push("First Speaker lies beyond the last speaker.".to_owned());
        }
        if let Some(head) = load(&params.head_path.text(), sofa::read, "head", &mut faults) {
            setup.head = head;
        }
        let read_reverb = |path: &Path| read_reverb(path, reverb_format);
        if let Some(reverb) = load(&params.reverb_path.text(), read_reverb, "reverb", &mut faults) {
            setup.room = Some(reverb.response);
        }
        setup.corrections = load_corrections(
            setup.channels.clone(),
            layout.as_ref(),
            &params.correction_path.text(),
            &mut faults,
        );
        *lock(&self.faults) = faults;
        setup
    }

    /// What was wrong when the last engine was built.
    pub fn faults(&self) -> Vec<String> {
        lock(&self.faults).clone()
    }
}

pub struct ReverbFile {
    pub response: ImpulseResponse,
    /// That it was cut short, and how its channels were taken.
    pub notes: Vec<String>,
}

/// With no `format`, a file that does not say that it is B-format holds plane waves.
pub fn read_reverb(path: &Path, format: Option<BFormat>) -> Result<ReverbFile, FileError> {
    let mut reader = audio::Reader::open(path)?;
    let mut channels = reader.read_whole(MAX_DIRECTIONS, LONGEST_REVERB_S)?;
    if channels.iter().flatten().all(|&sample| sample == 0.0) {
        return Err(FileError::new(path, "it is silent"));
    }
    let count = channels.len();
    let mut notes = Vec::from_iter(reader.warning());
    if let Some(format) = format.or(reader.is_b_format().then_some(BFormat::Fuma)) {
        channels = format.decode(&channels).ok_or_else(|| {
            FileError::new(path, format!("B-format of that kind never has {count} channels"))
        })?;
    } else if AMBISONIC_CHANNELS.contains(&count) {
        notes.push(format!(
            "Its {count} channels play as plane waves, unless Reverb Format says AmbiX or FuMa."
        ));
    }
    let response = ImpulseResponse { sample_rate_hz: reader.header().sample_rate_hz, channels };
    Ok(ReverbFile { response, notes })
}

/// For each channel, the correction that the layout names, or else the one at `default_path`.
/// A file that several channels share is read, and reported, once.
fn load_corrections(
    channels: Range<usize>,
    layout: Option<&Layout>,
    default_path: &str,
    faults: &mut Vec<String>,
) -> BTreeMap<usize, warped::Filter> {
    let mut by_path = BTreeMap::new();
    let mut by_channel = BTreeMap::new();
    for channel in channels {
        let layout_path = layout.and_then(|layout| layout.corrections().get(&channel));
        let path = layout_path.map_or(default_path, String::as_str);
        let read = || load(path, correction::read, "correction", faults);
        if let Some(filter) = by_path.entry(path).or_insert_with(read) {
            by_channel.insert(channel, filter.clone());
        }
    }
    by_channel
}

/// The content of the file at `path`, if one is named. If it cannot be read, `faults` gets why.
fn load<T>(
    path: &str,
    read: impl FnOnce(&Path) -> Result<T, FileError>,
    kind: &str,
    faults: &mut Vec<String>,
) -> Option<T> {
    if path.is_empty() {
        return None;
    }
    let path = Path::new(path);
    // A pipe or a device could keep the host waiting for ever.
    let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
    let result = if is_special {
        Err(FileError::new(path, "it is not an ordinary file"))
    } else {
        read(path)
    };
    match result {
        Ok(content) => Some(content),
        Err(error) => {
            faults.push(format!("The {kind} is not in use. {error}."));
            None
        }
    }
}
