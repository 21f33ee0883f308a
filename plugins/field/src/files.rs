//! The kinds of file that a user can load into Field.
//!
//! The state keeps a layout whole. Of the others it keeps the path: they are read here only to
//! check them, and again in `loading.rs` for each engine.

use std::path::Path;

use tierce_io::layout::{self, Layout};
use tierce_io::{FileError, audio, correction, sofa};
use tierce_plugin::{FileKind, Loaded, PersistedText};

use crate::array_params::LAYOUT_CHOICE;
use crate::loading::read_reverb;
use crate::params::Params;

/// What loading a reverb turns `Room` up to if it is off, so that the file is heard.
const FIRST_ROOM_PERCENT: f64 = 25.0;

const LAYOUT: &str = "Layout";
const HEAD: &str = "Head";
const REVERB: &str = "Reverb";
const CORRECTION: &str = "Correction";

pub const KINDS: &[FileKind<Params>] = &[
    FileKind {
        name: LAYOUT,
        hint: "Your speakers: a table, or a file from SSR, IEM, SFS, SpatGRIS, WONDER or the EBU. The project keeps a copy.",
        load: |params, path, _| load_layout(params, path),
        loaded: describe_layout,
        unload: |params| params.rig.layout_text.set(""),
    },
    FileKind {
        name: HEAD,
        hint: "A SOFA file of head-related responses, for Headphones and Binaural. Without one, a model of a head plays.",
        load: |params, path, _| load_head(params, path),
        loaded: |params| file_name(&params.rig.head_path),
        unload: |params| params.rig.head_path.set(""),
    },
    FileKind {
        name: REVERB,
        hint: "A room's impulse response, in place of the built-in room. It holds plane waves, or B-format.",
        load: |params, path, _| load_reverb(params, path),
        loaded: |params| file_name(&params.rig.reverb_path),
        unload: |params| params.rig.reverb_path.set(""),
    },
    FileKind {
        name: CORRECTION,
        hint: "An equaliser from `tierce correct`, for every speaker whose layout names none.",
        load: |params, path, _| load_correction(params, path),
        loaded: |params| file_name(&params.rig.correction_path),
        unload: |params| params.rig.correction_path.set(""),
    },
];

pub fn extensions(kind_name: &str) -> &'static [&'static str] {
    match kind_name {
        LAYOUT => layout::EXTENSIONS,
        HEAD => &["sofa"],
        REVERB => audio::EXTENSIONS,
        CORRECTION => &["toml"],
        _ => &[],
    }
}

fn load_layout(params: &Params, path: &Path) -> Result<Loaded, FileError> {
    let layout = Layout::read(path)?;
    set_and_rebuild(&params.rig.layout_text, &layout.to_text(), path);
    let select_layout = (params.rig.shape.control.clone(), LAYOUT_CHOICE as f64);
    Ok(Loaded { notes: layout.notes().to_vec(), selects: Some(select_layout) })
}

fn describe_layout(params: &Params) -> Option<String> {
    if let Some(name) = params.rig.layout_text.file_name() {
        return Some(name);
    }
    let any_radius_m = 1.0;
    let speakers = params.rig.layout()?.speakers(any_radius_m);
    Some(format!("{} speakers", speakers.len()))
}

fn load_head(params: &Params, path: &Path) -> Result<Loaded, FileError> {
    sofa::read(path)?;
    store_path(&params.rig.head_path, path)?;
    Ok(Loaded { notes: Vec::new(), selects: None })
}

fn load_reverb(params: &Params, path: &Path) -> Result<Loaded, FileError> {
    let reverb = read_reverb(path, params.reverb_format.get())?;
    store_path(&params.rig.reverb_path, path)?;
    let level = &params.room.level;
    let turn_room_up = (level.value() == 0.0).then(|| (level.clone(), FIRST_ROOM_PERCENT));
    Ok(Loaded { notes: reverb.notes, selects: turn_room_up })
}

fn load_correction(params: &Params, path: &Path) -> Result<Loaded, FileError> {
    correction::read(path)?;
    store_path(&params.rig.correction_path, path)?;
    Ok(Loaded { notes: Vec::new(), selects: None })
}

fn store_path(stored: &PersistedText, path: &Path) -> Result<(), FileError> {
    set_and_rebuild(stored, &tierce_io::absolute_path_string(path)?, path);
    Ok(())
}

/// Counts as a change even if the text is the same, because the files that it names may not be.
fn set_and_rebuild(stored: &PersistedText, text: &str, path: &Path) {
    stored.set("");
    stored.set_from_file(text, path);
}

fn file_name(stored_path: &PersistedText) -> Option<String> {
    let path = stored_path.text();
    let name = Path::new(&path).file_name()?;
    Some(name.to_string_lossy().into_owned())
}
