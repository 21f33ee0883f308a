//! The files that Bell loads.

use std::path::Path;

use atomic_float::AtomicF32;
use tierce_io::FileError;
use tierce_io::bell::{model, recording, scala};
use tierce_plugin::{FileKind, Loaded, Progress};

use crate::params::{CUSTOM_INDEX, Params};

pub const KINDS: &[FileKind<Params>] = &[RECORDING, MODEL, TUNING];

pub const RECORDING: FileKind<Params> = FileKind {
    name: "Recording",
    hint: "A sound file with one clear strike. Its bell becomes the Custom model.",
    load: load_recording,
    // What it loads is a model, and is shown there.
    loaded: |_| None,
    unload: unload_model,
};

const MODEL: FileKind<Params> = FileKind {
    name: "Model",
    hint: "A bell's modes, as `tierce fit` writes them. The project keeps a copy.",
    load: load_model,
    loaded: describe_model,
    unload: unload_model,
};

const TUNING: FileKind<Params> = FileKind {
    name: "Tuning",
    hint: "A Scala scale (.scl) or keyboard map (.kbm); load one of each. The project keeps a copy.",
    load: load_tuning,
    loaded: describe_tuning,
    unload: unload_tuning,
};

/// What is shown for a saved file that cannot be parsed.
const UNREADABLE: &str = "Unreadable";

/// A sentence for each file that is needed and missing, or saved and unreadable.
pub fn errors(params: &Params) -> Vec<String> {
    let is_custom_chosen = params.model.get().is_none();
    let is_missing = is_custom_chosen && params.custom_model.parsed().is_none();
    let errors = [
        is_missing.then(|| "The Custom model needs a recording or a model file.".into()),
        params.custom_model.error_message("model"),
        params.scale.error_message("scale"),
        params.keyboard_map.error_message("keyboard map"),
    ];
    errors.into_iter().flatten().collect()
}

fn load_recording(params: &Params, path: &Path, progress: &AtomicF32) -> Result<Loaded, FileError> {
    let progress = Progress(progress);
    let (fit, mut notes) =
        recording::fit_unless(path, |done| progress.report(done), || progress.is_cancelled())?;
    notes.push(format!(
        "Its prime is {:.1} Hz; if keys sound out of tune, turn Prime Shift.",
        fit.model.prime_hz
    ));
    Ok(set_custom_model(params, &model::to_text(&fit.model), notes))
}

fn load_model(params: &Params, path: &Path, _: &AtomicF32) -> Result<Loaded, FileError> {
    let text = model::read(path)?;
    Ok(set_custom_model(params, &text, Vec::new()))
}

/// Keeps `text` as the user's bell, and asks the host to choose it.
fn set_custom_model(params: &Params, text: &str, mut notes: Vec<String>) -> Loaded {
    params.custom_model.set_text(text);
    let prime_shift = params.prime_shift.value();
    if prime_shift != 0.0 {
        notes.push(format!("Prime Shift is still at {prime_shift}."));
    }
    Loaded { notes, selects: Some((params.model.control.clone(), CUSTOM_INDEX as f64)) }
}

fn describe_model(params: &Params) -> Option<String> {
    let description = match params.custom_model.parsed()? {
        Ok(model) if model.name.is_empty() => format!("{} modes", model.modes.len()),
        Ok(model) => model.name,
        Err(_) => UNREADABLE.into(),
    };
    Some(description)
}

fn unload_model(params: &Params) {
    params.custom_model.clear();
}

fn load_tuning(params: &Params, path: &Path, _: &AtomicF32) -> Result<Loaded, FileError> {
    match scala::File::read(path)? {
        scala::File::Scale(text) => params.scale.set_text(&text),
        scala::File::KeyboardMap(text) => params.keyboard_map.set_text(&text),
    }
    Ok(Loaded::default())
}

fn describe_tuning(params: &Params) -> Option<String> {
    let mut descriptions = Vec::new();
    match params.scale.parsed() {
        Some(Ok(scale)) => descriptions.push(format!("{} pitches", scale.degrees())),
        Some(Err(_)) => descriptions.push(UNREADABLE.into()),
        None => {}
    }
    if params.keyboard_map.parsed().is_some() {
        descriptions.push("Keyboard map".into());
    }
    if descriptions.is_empty() { None } else { Some(descriptions.join(" + ")) }
}

fn unload_tuning(params: &Params) {
    params.scale.clear();
    params.keyboard_map.clear();
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering::Relaxed;

    use tierce_io::audio::{Depth, Writer};
    use tierce_plugin::ParamStore;

    use super::*;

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
            (RECORDING.load)(&store.own, &path, &progress)
        };
        let (param, value) = load("Pan.wav", 0.5).unwrap().selects.unwrap();
        assert_eq!((param.format(value).as_str(), progress.load(Relaxed)), ("Custom", 1.0));
        assert!(load("Nothing.wav", 0.0).err().unwrap().cause.starts_with("no bell was found"));
        let model = store.own.custom_bell();
        assert!(model.name == "Pan" && (model.prime_hz - 500.0).abs() < 0.01);
    }
}
