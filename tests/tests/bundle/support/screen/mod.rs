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

/// What the pointer or its left button does.
#[derive(Clone, Copy)]
pub enum Mouse {
    Move,
    Press,
    Release,
}

/// The keys that the tests press.
#[derive(Clone, Copy)]
pub enum Key {
    Six,
    Space,
    Enter,
}
