//! The window that a host opens.
//!
//! ```text
//! host ── Editor::spawn ── handle ── baseview's window ── handler ── content
//!   ▲                        │                             │   └──── painter: OpenGL or software
//!   └──────── host ──────────┘                           input
//! ```
//!
//! baseview calls the handler on a thread of its own on X11. On Windows and macOS it does so on the
//! host's main thread, from inside the system, where a panic would abort the host.

mod content;
mod geometry_tracker;
mod handle;
mod handler;
mod host;
mod input;
mod pacer;
mod painter;
mod resizer;
mod shared;
mod thread_exit;

use std::error::Error;
use std::marker::PhantomData;
use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use tierce_plugin::ParamStore;

use crate::view::PluginView;
use content::PluginContent;
use handle::{Handle, Window};
#[cfg(target_os = "linux")]
pub use input::is_needed;
use shared::Shared;

/// A plugin's editor, as hosts see it.
pub struct Editor<V: PluginView> {
    shared: Arc<Shared>,
    view: PhantomData<fn() -> V>,
}

/// The editor of a plugin's parameters. It costs nothing until it is opened.
pub fn editor<V: PluginView>(store: Arc<ParamStore<V::Params>>) -> Option<Editor<V>> {
    let shared = Shared::new(PluginContent::<V>::new(store.clone()));
    let repaint_flag = shared.repaint_flag.clone();
    store.on_change(move || repaint_flag.raise());
    Some(Editor { shared: Arc::new(shared), view: PhantomData })
}

impl<V: PluginView> nice_plug::editor::Editor for Editor<V> {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        #[cfg(target_os = "macos")]
        if !crate::system::macos::can_open_windows() {
            return Err("the editor needs macOS 14 or later".into());
        }
        self.shared.fit_to_screen();
        let window = Window::new(self.shared.clone(), context, host, fallback_scale);
        if parent.is_some() || !wait_for_parent {
            window.open(parent)?;
        }
        Ok(SpawnedEditor { handle: Handle::new(self.shared.clone()), window })
    }

    fn size(&self) -> NativeSize<u32> {
        self.shared.fit_to_screen();
        self.shared.native_size()
    }

    fn resize_hint(&self) -> ResizeHint {
        shared::resize_hint()
    }
}
