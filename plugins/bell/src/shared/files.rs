//! The files that Bell and Resonator load.

use std::path::Path;

use atomic_float::AtomicF32;
use tierce_io::bell::{library, model, recording, scala};
use tierce_io::{FileError, audio};
use tierce_plugin::{FileKind, Loaded, Progress};

use super::instruments::Selection;
use super::params::{BellParams, HasBell};

const MODEL_NAME: &str = "Model";
const TUNING_NAME: &str = "Tuning";
pub const RECORDING_NAME: &str = "Recording";
pub const RECORDING_HINT: &str =
    "A sound file with one clear strike. Its bell becomes the Custom model.";

/// What is shown for a saved file that cannot be parsed.
const UNREADABLE: &str = "Unreadable";

pub const fn kinds<P: HasBell>() -> [FileKind<P>; 3] {
    [
        FileKind {
            name: RECORDING_NAME,
            hint: RECORDING_HINT,
            load: |params, path, progress| load_recording(params.bell(), path, progress),
            // What it loads is a model, and is shown there.
            loaded: |_| None,
            unload: |params| params.bell().custom.own.clear(),
        },
        FileKind {
            name: MODEL_NAME,
            hint: "A bell's modes, as `tierce fit` writes them. The project keeps a copy.",
            load: |params, path, _| load_model(params.bell(), path),
            loaded: |params| describe_model(params.bell()),
            unload: |params| params.bell().custom.own.clear(),
        },
        FileKind {
            name: TUNING_NAME,
            hint: "A scale (.scl, .ascl) or keyboard map (.kbm); load one of each. The project keeps a copy.",
            load: |params, path, _| load_tuning(params.bell(), path),
            loaded: |params| describe_tuning(params.bell()),
            unload: |params| unload_tuning(params.bell()),
        },
    ]
}

pub fn extensions(kind_name: &str) -> &'static [&'static str] {
    match kind_name {
        RECORDING_NAME => audio::EXTENSIONS,
        MODEL_NAME => &["toml"],
        TUNING_NAME => &["scl", "ascl", "kbm"],
        _ => &[],
    }
}

/// A sentence for each file that is needed and missing, or saved and unreadable.
pub fn errors(params: &BellParams) -> Vec<String> {
    let is_missing = params.selection() == Selection::Own && params.custom.own.parsed().is_none();
    let errors = [
        is_missing
            .then(|| "The Custom model needs a recording, a model file or an Instrument.".into()),
        params.custom.own.error_message("model"),
        params.tuning.scale.error_message("scale"),
        params.tuning.keyboard_map.error_message("keyboard map"),
    ];
    errors.into_iter().flatten().collect()
}

fn load_recording(
    params: &BellParams,
    path: &Path,
    progress: &AtomicF32,
) -> Result<Loaded, FileError> {
    let progress = Progress(progress);
    let (recorded, mut notes) =
        recording::fit_recorded(path, |done| progress.report(done), || progress.is_cancelled())?;
    notes.push(format!(
        "Its prime is {:.1} Hz; if keys sound out of tune, turn Prime Shift.",
        recorded.fit.model.prime_hz
    ));
    Ok(set_own_model(params, &model::instrument_to_text(&recorded.to_instrument()), path, notes))
}

/// A bare name that is no file's is taken for an instrument of the library.
fn load_model(params: &BellParams, path: &Path) -> Result<Loaded, FileError> {
    let is_bare_name = path.extension().is_none() && path.components().count() == 1;
    let text = match path.to_str() {
        Some(name) if is_bare_name && (path.is_dir() || !path.exists()) => {
            let entry = library::Entry::named(name)
                .map_err(|error| FileError::new(path, format!("it is no file, and {error}")))?;
            entry.text.to_owned()
        }
        _ => model::read(path)?,
    };
    Ok(set_own_model(params, &text, path, Vec::new()))
}

/// Keeps `text` as the user's bell, and asks the host to choose it.
fn set_own_model(params: &BellParams, text: &str, path: &Path, mut notes: Vec<String>) -> Loaded {
    params.custom.own.set_from_file(text, path);
    let prime_shift = params.custom.prime_shift.value();
    if prime_shift != 0.0 {
        notes.push(format!("Prime Shift is still at {prime_shift}."));
    }
    // Setting the instrument sets the model too.
    let setting = match params.custom.instrument.get() {
        Some(_) => params.custom.instrument_setting(None),
        None => params.custom_model_setting(),
    };
    Loaded { notes, selects: Some(setting) }
}

fn describe_model(params: &BellParams) -> Option<String> {
    let description = match params.custom.own.parsed()? {
        Ok(_) if let Some(name) = params.custom.own.file_name() => name,
        Ok(own) if own.name.is_empty() => format!("{} modes", own.bells[0].model.modes.len()),
        Ok(own) => own.name,
        Err(_) => UNREADABLE.into(),
    };
    Some(description)
}

fn load_tuning(params: &BellParams, path: &Path) -> Result<Loaded, FileError> {
    match scala::File::read(path)? {
        scala::File::Scale(text) => params.tuning.scale.set_from_file(&text, path),
        scala::File::KeyboardMap(text) => params.tuning.keyboard_map.set_from_file(&text, path),
    }
    params.tuning.forget_messages();
    let has_reference =
        params.tuning.scale.value().is_some_and(|scale| scale.has_reference_pitch());
    let is_overruled = has_reference && params.tuning.keyboard_map.parsed().is_some();
    let note = "The keyboard map sets the pitch, in place of the scale's own reference.";
    Ok(Loaded { notes: Vec::from_iter(is_overruled.then(|| note.to_owned())), selects: None })
}

fn describe_tuning(params: &BellParams) -> Option<String> {
    let mut descriptions = Vec::new();
    match params.tuning.scale.parsed() {
        Some(Ok(scale)) => {
            let count = || format!("{} pitches", scale.degrees());
            descriptions.push(params.tuning.scale.file_name().unwrap_or_else(count));
        }
        Some(Err(_)) => descriptions.push(UNREADABLE.into()),
        None => {}
    }
    if params.tuning.keyboard_map.parsed().is_some() {
        let name = params.tuning.keyboard_map.file_name();
        descriptions.push(name.unwrap_or_else(|| "Keyboard map".into()));
    }
    if params.tuning.has_messages() {
        descriptions.push("From MIDI".into());
    }
    if descriptions.is_empty() { None } else { Some(descriptions.join(" + ")) }
}

fn unload_tuning(params: &BellParams) {
    params.tuning.scale.clear();
    params.tuning.keyboard_map.clear();
    params.tuning.forget_messages();
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering::Relaxed;

    use tierce_io::audio::{Depth, Writer};
    use tierce_plugin::ParamStore;

    use super::*;
    use crate::Params;

    #[test]
    fn a_recording_becomes_the_custom_model_and_silence_leaves_it() {
        let folder = tempfile::tempdir().unwrap();
        let store = ParamStore::<Params>::default();
        let progress = AtomicF32::default();
        let load = |name: &str, level: f32| {
            let path = folder.path().join(name);
            let tone = (0..8000_u16).map(|frame| {
                let time_s = f32::from(frame) / 8000.0;
                level * (-3.0 * time_s).exp() * (std::f32::consts::TAU * 500.0 * time_s).sin()
            });
            let mut writer = Writer::create(&path, 8000, 1, Depth::Float).unwrap();
            writer.write(&[tone.collect()], 0..8000).unwrap();
            writer.finish().unwrap();
            load_recording(&store.own.bell, &path, &progress)
        };
        let (param, value) = load("Pan.wav", 0.5).unwrap().selects.unwrap();
        assert_eq!((param.format(value).as_str(), progress.load(Relaxed)), ("Custom", 1.0));
        assert!(load("Nothing.wav", 0.0).err().unwrap().cause.starts_with("no bell was found"));
        let model = store.own.bell.custom.own_instrument().bells.remove(0).model;
        assert!(model.name == "Pan" && (model.prime_hz - 500.0).abs() < 0.01);
    }
}
