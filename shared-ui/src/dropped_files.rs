//! Files that are dropped on the window.

use std::path::Path;

use egui::{Rect, Ui};
use tierce_io::preset::PresetFile;
use tierce_plugin::{ParamStore, Parameters};

use crate::files::{FileLoader, file_name, kind_of};
use crate::gesture::ParamSetter;
use crate::picker::has_extension;
use crate::{notices, presets};

/// Loads each by its kind, and tells whether any is now being read. While files are held over the
/// window, the `picture` says so.
pub fn take<P: Parameters>(
    ui: &Ui,
    picture: Rect,
    store: &ParamStore<P>,
    files: &mut FileLoader,
    setter: &mut ParamSetter,
) -> bool {
    let hovered = ui.input(|input| input.raw.hovered_files.first()?.path.clone());
    if let Some(path) = hovered {
        notices::paint_drop_target(ui, picture, &format!("Drop to load {}", file_name(&path)));
    }
    let mut is_reading = false;
    for file in ui.input(|input| input.raw.dropped_files.clone()) {
        let path = file.path();
        match kind_of::<P>(path) {
            Some(kind_index) if !is_preset(path) => {
                files.load(kind_index, path.to_owned());
                is_reading = true;
            }
            _ if has_extension(path, &["toml"]) => {
                presets::load(&store.read_preset(path), store, setter);
            }
            _ => setter.tell(refusal::<P>(path)),
        }
    }
    is_reading
}

/// Models and corrections are TOML too.
fn is_preset(path: &Path) -> bool {
    has_extension(path, &["toml"]) && PresetFile::read(path).is_ok()
}

fn refusal<P: Parameters>(path: &Path) -> String {
    let mut kinds = vec!["a preset (.toml)".to_owned()];
    for kind in P::FILES {
        let extensions = P::extensions(kind.name).join(" .");
        kinds.push(format!("a {} (.{extensions})", kind.name.to_lowercase()));
    }
    format!("{} was not loaded. This plugin takes {}.", file_name(path), kinds.join(", or "))
}
