//! The files that Bell loads.

use tierce_io::bell::{model, recording, scala};
use tierce_plugin::{FileKind, Loaded, Progress};

use crate::Params;
use crate::params::CUSTOM;

pub const KINDS: &[FileKind<Params>] = &[
    FileKind {
        name: "Recording",
        hint: "A sound file with one clear strike. Its bell becomes the Custom model.",
        load: |params, path, progress| {
            let progress = Progress(progress);
            let (fit, mut notes) = recording::fit_unless(
                path,
                |done| progress.report(done),
                || progress.is_cancelled(),
            )?;
            notes.push(format!(
                "Its prime is {:.1} Hz; if keys sound out of tune, turn Prime Shift.",
                fit.model.prime_hz
            ));
            Ok(take_model(params, &model::to_text(&fit.model), notes))
        },
        // What it loads is a model, and is shown there.
        loaded: |_| None,
        unload: forget_model,
    },
    FileKind {
        name: "Model",
        hint: "A bell's modes, as `tierce fit` writes them. The project keeps a copy.",
        load: |params, path, _| Ok(take_model(params, &model::read(path)?, Vec::new())),
        loaded: |params| {
            Some(match params.custom.meaning()? {
                Ok(model) if model.name.is_empty() => format!("{} modes", model.modes.len()),
                Ok(model) => model.name,
                Err(_) => "Unreadable".into(),
            })
        },
        unload: forget_model,
    },
    FileKind {
        name: "Tuning",
        hint: "A Scala scale (.scl) or keyboard map (.kbm); load one of each. The project keeps a copy.",
        load: |params, path, _| {
            match scala::File::read(path)? {
                scala::File::Scale(text) => params.scale.document.set(&text),
                scala::File::KeyboardMap(text) => params.keyboard_map.document.set(&text),
            }
            Ok(Loaded::default())
        },
        loaded: |params| {
            let scale = params.scale.meaning().map(|scale| {
                scale.map_or("Unreadable".into(), |scale| format!("{} pitches", scale.degrees()))
            });
            let parts: Vec<String> = scale
                .into_iter()
                .chain(params.keyboard_map.meaning().map(|_| "Keyboard map".into()))
                .collect();
            (!parts.is_empty()).then(|| parts.join(" + "))
        },
        unload: |params| {
            params.scale.document.set("");
            params.keyboard_map.document.set("");
        },
    },
];

fn take_model(params: &Params, text: &str, mut notes: Vec<String>) -> Loaded {
    params.custom.document.set(text);
    if params.prime_shift.value() != 0.0 {
        notes.push(format!("Prime Shift is still at {}.", params.prime_shift.value()));
    }
    Loaded { notes, selects: Some((params.model.control.clone(), CUSTOM as f64)) }
}

fn forget_model(params: &Params) {
    params.custom.document.set("");
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering::Relaxed;

    use tierce_io::audio::{Depth, Writer};
    use tierce_plugin::ParamStore;

    use super::*;

    #[test]
    fn a_recording_becomes_the_custom_model_and_silence_leaves_it() {
        let (folder, panel, progress) =
            (tempfile::tempdir().unwrap(), ParamStore::<Params>::default(), Default::default());
        let load = |name: &str, level: f32| {
            let (path, time_s) = (folder.path().join(name), |n: u16| f32::from(n) / 8000.0);
            let tone = (0..8000)
                .map(time_s)
                .map(|t| level * (-3.0 * t).exp() * (std::f32::consts::TAU * 500.0 * t).sin());
            let mut writer = Writer::create(&path, 8000, 1, Depth::Float).unwrap();
            writer.write(&[tone.collect()], 0..8000).unwrap();
            writer.finish().unwrap();
            (KINDS[0].load)(&panel.own, &path, &progress)
        };
        let (control, value) = load("Pan.wav", 0.5).unwrap().selects.unwrap();
        assert_eq!((control.format(value).as_str(), progress.load(Relaxed)), ("Custom", 1.0));
        assert!(load("Nothing.wav", 0.0).err().unwrap().cause.starts_with("no bell was found"));
        let model = panel.own.bell(None);
        assert!(model.name == "Pan" && (model.prime_hz - 500.0).abs() < 0.01);
    }
}
