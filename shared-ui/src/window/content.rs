//! What a window shows, behind a trait, so that the window's code is the same for every plugin.

use std::sync::{Arc, Mutex, MutexGuard};

use egui::Ui;
use nice_plug::context::gui::GuiContext;
use tierce_plugin::{ParamStore, Parameters, lock};

use crate::layout::EditorLayout;
use crate::sizing::Geometry;
use crate::theme;
use crate::view::PluginView;

pub trait Content: Send + Sync + 'static {
    /// Sets the look of `context`, and starts to send gestures to `host`.
    fn open(&self, context: &egui::Context, host: GuiContext);
    fn show(&self, ui: &mut Ui);
    /// Call it between frames, since the host may call back.
    fn send_menu_requests(&self);
    fn close(&self);
    /// The size and zoom in the plugin's state.
    fn saved_geometry(&self) -> Geometry;
    fn save_geometry(&self, geometry: Geometry);
}

pub struct PluginContent<V: PluginView> {
    store: Arc<ParamStore<V::Params>>,
    layout: Mutex<EditorLayout<V>>,
}

impl<V: PluginView> PluginContent<V> {
    pub fn new(store: Arc<ParamStore<V::Params>>) -> Self {
        let preset_folder = tierce_io::preset::folder(V::Params::KEY);
        Self { layout: Mutex::new(EditorLayout::new(store.clone(), preset_folder)), store }
    }

    fn layout(&self) -> MutexGuard<'_, EditorLayout<V>> {
        lock(&self.layout)
    }
}

impl<V: PluginView> Content for PluginContent<V> {
    fn open(&self, context: &egui::Context, host: GuiContext) {
        theme::apply(context, V::ACCENT);
        self.layout().open(host);
    }

    fn show(&self, ui: &mut Ui) {
        self.layout().show(ui);
    }

    fn send_menu_requests(&self) {
        self.store.host_menu().flush();
    }

    fn close(&self) {
        self.layout().close();
    }

    fn saved_geometry(&self) -> Geometry {
        Geometry::from_saved(self.store.view().window)
    }

    fn save_geometry(&self, geometry: Geometry) {
        self.store.view().window = Some(geometry.to_saved());
    }
}
