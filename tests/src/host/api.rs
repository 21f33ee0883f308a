//! The two plugin formats.

/// A plugin format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Api {
    /// CLAP.
    Clap,
    /// VST3.
    Vst3,
}

impl Api {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Clap, Self::Vst3];

    /// What comes before the JSON in a state: in CLAP, its length.
    pub fn state_header(self, json_bytes: u64) -> Vec<u8> {
        match self {
            Self::Clap => json_bytes.to_le_bytes().into(),
            Self::Vst3 => Vec::new(),
        }
    }
}

/// Makes a test for each format of each function that takes an [`Api`].
#[macro_export]
macro_rules! test_in_both_formats {
    ($($test:ident),+ $(,)?) => {
        mod in_clap {
            $(#[test] fn $test() { super::$test($crate::host::Api::Clap) })+
        }
        mod in_vst3 {
            $(#[test] fn $test() { super::$test($crate::host::Api::Vst3) })+
        }
    };
}
