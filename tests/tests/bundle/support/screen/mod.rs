//! A host's window at the screen's corner, with the system's mouse and keyboard.

#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

#[cfg(windows)]
pub use windows::Screen;
#[cfg(target_os = "linux")]
pub use x11::Screen;

/// The window's width and height: those of the virtual screen.
const SIZE: [u16; 2] = [1920, 1200];

/// What the pointer or its left button does, or a click of its right one.
#[derive(Clone, Copy)]
pub enum Mouse {
    Move,
    Press,
    Release,
    RightClick,
}

/// The keys that the tests press, by their places on an American keyboard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    Control,
    Shift,
    Space,
    Enter,
    Tab,
    Escape,
    Up,
    Six,
    Zero,
    Equals,
    Minus,
    Q,
    Z,
    #[cfg(target_os = "linux")]
    E,
    #[cfg(target_os = "linux")]
    W,
    #[cfg(target_os = "linux")]
    LeftBracket,
}

impl Screen {
    /// Presses and releases it.
    pub fn tap(&self, key: Key) {
        self.chord(&[key]);
    }

    /// Presses them in turn, and then releases them.
    pub fn chord(&self, keys: &[Key]) {
        for &key in keys {
            self.key(key, true);
        }
        for &key in keys.iter().rev() {
            self.key(key, false);
        }
    }
}
