//! The files that Field loads.
//!
//! The state keeps a layout whole. Of the others it keeps the path, and each engine reads them anew.

use std::path::Path;

use tierce_dsp::reverb::{ImpulseResponse, MAX_DIRECTIONS};
use tierce_io::layout::Layout;
use tierce_io::{FileError, audio, correction, sofa};
use tierce_plugin::{FileKind, Loaded, PersistedText};

use crate::{ARRAY_SHAPES, Params};

const LONGEST_REVERB_S: f64 = 30.0;

/// What loading a reverb turns `Room` up to if it is off, so that the file is heard.
const FIRST_ROOM_PERCENT: f64 = 25.0;

pub const KINDS: &[FileKind<Params>] = &[
    FileKind {
        name: "Layout",
        hint: "Your speakers: ASDF, IEM JSON, SFS CSV or a spreadsheet's table. The project keeps a copy.",
        load: |params, path, _| {
            let layout = Layout::read(path)?;
            params.rig.layout.set("");
            params.rig.layout.set(&layout.to_text());
            let selects = (params.rig.contour.control.clone(), (ARRAY_SHAPES.len() - 1) as f64);
            Ok(Loaded { notes: layout.notes().to_vec(), selects: Some(selects) })
        },
        loaded: |params| Some(format!("{} speakers", params.rig.layout()?.speakers(1.0).len())),
        unload: |params| params.rig.layout.set(""),
    },
    FileKind {
        name: "Head",
        hint: "A SOFA file of head-related responses, for Headphones. Without one, a model of a head plays.",
        load: |params, path, _| sofa::read(path).and_then(|_| link(&params.rig.head, path, None)),
        loaded: |params| file_name(&params.rig.head),
        unload: |params| params.rig.head.set(""),
    },
    FileKind {
        name: "Reverb",
        hint: "A room's impulse response, in place of the built-in room. Each channel is a plane wave.",
        load: |params, path, _| {
            let loaded = link(&params.rig.reverb, path, read_reverb(path)?.1)?;
            let level = &params.room.level;
            let selects = (level.value() == 0.0).then(|| (level.clone(), FIRST_ROOM_PERCENT));
            Ok(Loaded { selects, ..loaded })
        },
        loaded: |params| file_name(&params.rig.reverb),
        unload: |params| params.rig.reverb.set(""),
    },
    FileKind {
        name: "Correction",
        hint: "An equaliser from `tierce correct`, for every speaker whose layout names none.",
        load: |params, path, _| {
            correction::read(path).and_then(|_| link(&params.rig.correction, path, None))
        },
        loaded: |params| file_name(&params.rig.correction),
        unload: |params| params.rig.correction.set(""),
    },
];

/// Keeps the path of a file that has been read.
fn link(document: &PersistedText, path: &Path, note: Option<String>) -> Result<Loaded, FileError> {
    let whole = tierce_io::absolute_path_string(path)?;
    // The same path may now hold another file, so it must count as a change.
    document.set("");
    document.set(&whole);
    Ok(Loaded { notes: Vec::from_iter(note), selects: None })
}

fn file_name(document: &PersistedText) -> Option<String> {
    Some(Path::new(&document.text()).file_name()?.to_string_lossy().into_owned())
}

/// A room's response, and a warning if its file was cut short.
pub fn read_reverb(path: &Path) -> Result<(ImpulseResponse, Option<String>), FileError> {
    let mut reader = audio::Reader::open(path)?;
    let channels = reader.read_whole(MAX_DIRECTIONS, LONGEST_REVERB_S)?;
    if channels.iter().flatten().all(|&sample| sample == 0.0) {
        return Err(FileError::new(path, "it is silent"));
    }
    Ok((
        ImpulseResponse { sample_rate_hz: reader.header().sample_rate_hz, channels },
        reader.warning(),
    ))
}
