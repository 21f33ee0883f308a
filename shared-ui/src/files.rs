//! Loading a plugin's files in the background.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use egui::{Button, ProgressBar, RichText, Role, Ui, WidgetInfo, vec2};
use tierce_io::FileError;
use tierce_plugin::{Loaded, ParamStore, Parameters, Progress};

use crate::picker::FilePicker;
use crate::task::Task;
use crate::theme::DIM;
use crate::{ParamSetter, widgets};

#[derive(Default)]
pub struct Files {
    picker: FilePicker,
    /// The kind that is being chosen or read.
    kind: usize,
    reading: Task<Result<Loaded, FileError>>,
    progress: Arc<AtomicF32>,
}

impl Drop for Files {
    /// The host is removing the plugin.
    fn drop(&mut self) {
        Progress(&self.progress).cancel();
    }
}

impl Files {
    /// Opens the picker for the kind with this index.
    pub fn choose(&mut self, kind: usize) {
        if !self.reading.is_running() {
            self.kind = kind;
            self.picker.open();
        }
    }

    /// Draws a cell of that `width` for each kind of file.
    pub fn show<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        width: f32,
        panel: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) {
        for (index, kind) in P::FILES.iter().enumerate() {
            widgets::cell(ui, kind.name, width, kind.hint, setter, |ui, setter| {
                widgets::level_with_knobs(ui);
                if self.reading.is_running() && self.kind == index {
                    let bar = ProgressBar::new(self.progress.load(Relaxed))
                        .desired_height(28.0)
                        .corner_radius(6);
                    ui.add(bar.fill(setter.accent.gamma_multiply(0.4)).text("Reading…"));
                    return;
                }
                let loaded = (kind.loaded)(&panel.own);
                let button = Button::new(loaded.as_deref().unwrap_or("Load…")).truncate();
                let button = ui.add_sized(vec2(ui.available_width() - 8.0, 28.0), button);
                button.widget_info(|| {
                    WidgetInfo::labeled(Role::Button, true, format!("Load {}", kind.name))
                });
                if button.clicked() {
                    self.choose(index);
                }
                if loaded.is_some()
                    && ui
                        .add(Button::new(RichText::new("Remove").color(DIM)).frame(false))
                        .clicked()
                {
                    (kind.unload)(&panel.own);
                }
            });
        }
    }

    /// Shows the picker while it is open, and reads what is chosen. Returns what came of it.
    pub fn poll<P: Parameters>(
        &mut self,
        ui: &Ui,
        panel: &Arc<ParamStore<P>>,
        setter: &mut ParamSetter,
    ) -> Option<String> {
        let kind = P::FILES.get(self.kind)?;
        if let Some(path) =
            self.picker.show(ui.ctx(), &format!("Load a {}", kind.name.to_lowercase()))
        {
            let (panel, progress) = (panel.clone(), self.progress.clone());
            progress.store(0.0, Relaxed);
            self.reading.start(move || (kind.load)(&panel.own, &path, &progress));
        }
        Some(match self.reading.poll(ui.ctx())? {
            Ok(Ok(Loaded { notes, selects })) => {
                selects.iter().for_each(|(control, value)| setter.set(control, *value));
                notes.join(" ")
            }
            Ok(Err(error)) => format!("Nothing was changed. {error}."),
            Err(_) => "Nothing was changed. The file is unreadable.".into(),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::time::Duration;

    use super::*;

    #[test]
    fn removing_the_plugin_cancels_a_load() {
        let mut files = Files::default();
        let progress = files.progress.clone();
        let (sender, receiver) = channel();
        files.reading.start(move || {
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
