//! What the saved state remembers of the editor.

/// How the user left the editor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EditorState {
    /// The width and the height in points, and the zoom in per cent, once the user has set them.
    pub window: Option<[u16; 3]>,
    /// The name of the preset that was last chosen.
    pub preset: String,
}

impl EditorState {
    pub(crate) fn save(&self) -> [(&'static str, String); 2] {
        let window = self.window.map(|numbers| numbers.map(|number| number.to_string()).join(" "));
        [("window", window.unwrap_or_default()), ("preset", self.preset.clone())]
    }

    pub(crate) fn restore(text_of: &dyn Fn(&str) -> String) -> Self {
        let numbers: Vec<u16> = text_of("window").split(' ').flat_map(str::parse).collect();
        Self { window: numbers.try_into().ok(), preset: text_of("preset") }
    }
}
