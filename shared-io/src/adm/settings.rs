//! How one instance listens.

// ADM-OSC's default ports.
const DEFAULT_PORT: u16 = 4001;
const DEFAULT_REPLY_PORT: u16 = 4002;

/// How one instance listens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether it listens at all.
    pub enabled: bool,
    /// Whether other machines may reach it, and not only this one.
    pub networked: bool,
    /// The UDP port that it listens on.
    pub port: u16,
    /// The sender's port to which replies go.
    pub reply_port: u16,
    /// The number of the object that is its first source.
    pub first_object: u16,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            enabled: false,
            networked: false,
            port: DEFAULT_PORT,
            reply_port: DEFAULT_REPLY_PORT,
            first_object: 1,
        }
    }
}
