//! Loading a plugin's files in the background.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use egui::{Button, ProgressBar, RichText, Role, Ui, WidgetInfo, vec2};
use tierce_io::FileError;
use tierce_plugin::{FileKind, Loaded, ParamStore, Parameters, Progress};

use crate::gesture::ParamSetter;
use crate::picker::{FilePicker, has_extension};
use crate::task::Task;
use crate::theme::{CORNER_RADIUS, DIM};
use crate::widgets::{self, BUTTON_HEIGHT};

/// Lets the user choose a file, and reads it on another thread. It loads one at a time.
#[derive(Default)]
pub struct FileLoader {
    picker: FilePicker,
    /// The index in [`Parameters::FILES`] of the kind that is being chosen or read.
    kind_index: usize,
    /// The files that have yet to be read, each after the index of its kind.
    waiting: VecDeque<(usize, PathBuf)>,
    load_task: Task<Result<Loaded, FileError>>,
    progress: Arc<AtomicF32>,
}

impl Drop for FileLoader {
    /// The host is removing the plugin, so a load must give up.
    fn drop(&mut self) {
        Progress(&self.progress).cancel();
    }
}

impl FileLoader {
    /// Opens the picker for a kind of file, unless a file is being read.
    pub fn open_picker<P: Parameters>(&mut self, kind_index: usize) {
        if !self.is_loading() {
            self.kind_index = kind_index;
            self.picker.open(P::extensions(P::FILES[kind_index].name));
        }
    }

    pub fn close_picker(&mut self) {
        self.picker.close();
    }

    pub fn is_loading(&self) -> bool {
        self.load_task.is_running()
    }

    /// Has a file read, after those that are waiting.
    pub fn load(&mut self, kind_index: usize, path: PathBuf) {
        self.picker.close();
        self.waiting.push_back((kind_index, path));
    }

    /// Draws a cell of that `width` for each kind of file.
    pub fn show_cells<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        width: f32,
        store: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) {
        for (index, kind) in P::FILES.iter().enumerate() {
            widgets::cell(ui, kind.name, width, kind.hint, setter, |ui, setter| {
                widgets::level_with_knobs(ui);
                if self.load_task.is_running() && self.kind_index == index {
                    self.show_progress(ui, setter);
                } else {
                    self.show_buttons(ui, index, kind, &store.own, setter);
                }
            });
        }
    }

    fn show_progress(&self, ui: &mut Ui, setter: &ParamSetter) {
        let bar = ProgressBar::new(self.progress.load(Relaxed))
            .desired_height(BUTTON_HEIGHT)
            .corner_radius(CORNER_RADIUS)
            .fill(setter.accent.gamma_multiply(0.4))
            .text("Reading…");
        ui.add(bar);
    }

    /// The button that loads a file, and the one that removes it once it is loaded.
    fn show_buttons<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        kind_index: usize,
        kind: &FileKind<P>,
        params: &P,
        setter: &mut ParamSetter,
    ) {
        let loaded_name = (kind.loaded)(params);
        let load = Button::new(loaded_name.as_deref().unwrap_or("Load…")).truncate();
        let load = ui.add_sized(vec2(ui.available_width() - 8.0, BUTTON_HEIGHT), load);
        load.widget_info(|| WidgetInfo {
            current_text_value: loaded_name.clone(),
            ..WidgetInfo::labeled(Role::Button, true, format!("Load {}", kind.name))
        });
        setter.set_hint(&load, kind.hint);
        if load.clicked() {
            self.open_picker::<P>(kind_index);
        }
        if let Some(name) = loaded_name {
            let remove = Button::new(RichText::new("Remove").color(DIM)).frame(false);
            if ui.add(remove).clicked() {
                setter.name_step(format!("the removal of {name}"));
                (kind.unload)(params);
            }
            load.on_hover_text(name);
        }
    }

    /// Shows the picker while it is open, starts to read what is chosen, and tells the user how a
    /// load has ended.
    pub fn poll<P: Parameters>(
        &mut self,
        ui: &Ui,
        store: &Arc<ParamStore<P>>,
        setter: &mut ParamSetter,
    ) {
        let Some(kind) = P::FILES.get(self.kind_index) else { return };
        let title = format!("Load a {}", kind.name.to_lowercase());
        if let Some(path) = self.picker.show(ui.ctx(), &title) {
            self.load(self.kind_index, path);
        }
        if !self.is_loading()
            && let Some((kind_index, path)) = self.waiting.pop_front()
        {
            self.kind_index = kind_index;
            setter.name_step(format!("the loading of {}", file_name(&path)));
            let store = store.clone();
            let progress = self.progress.clone();
            progress.store(0.0, Relaxed);
            self.load_task.start(move || (P::FILES[kind_index].load)(&store.own, &path, &progress));
        }
        let Some(outcome) = self.load_task.poll(ui.ctx()) else { return };
        let message = match outcome {
            Ok(Ok(loaded)) => {
                if let Some((param, value)) = &loaded.selects {
                    setter.set(param, *value);
                    if let Some((implied, value)) = store.own.implied_by(param) {
                        setter.set(&implied, value);
                    }
                }
                loaded.notes.join(" ")
            }
            Ok(Err(error)) => format!("Nothing was changed. {error}."),
            Err(_panic) => "Nothing was changed. The file is unreadable.".into(),
        };
        setter.tell(message);
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The index of the first of the plugin's kinds of file that has the extension of `path`.
pub fn kind_of<P: Parameters>(path: &Path) -> Option<usize> {
    P::FILES.iter().position(|kind| has_extension(path, P::extensions(kind.name)))
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::time::Duration;

    use super::*;

    #[test]
    fn removing_the_plugin_cancels_a_load() {
        let mut files = FileLoader::default();
        let progress = files.progress.clone();
        let (sender, receiver) = channel();
        files.load_task.start(move || {
            let was_cancelled = (0..60_000).any(|_| {
                std::thread::sleep(Duration::from_millis(1));
                Progress(&progress).report(0.5);
                Progress(&progress).is_cancelled()
            });
            sender.send(was_cancelled).unwrap();
            Ok(Loaded::default())
        });
        drop(files);
        assert_eq!(receiver.recv(), Ok(true));
    }
}
