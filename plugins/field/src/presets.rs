//! The factory presets.

use tierce_plugin::Preset;

pub const PRESETS: &[Preset] = &[
    Preset { name: "Default", settings: "" },
    Preset { name: "Close Up", settings: "Source 1 Y = 0.8 m" },
    Preset { name: "Far Away", settings: "Source 1 Y = 10 m; Rolloff = 3 dB" },
    Preset { name: "Behind", settings: "Source 1 Y = -3 m" },
    Preset { name: "Backdrop", settings: "Source 1 Type = Plane" },
    Preset { name: "Stereo Stage", settings: "Input = Stereo Pair; Width = 3 m" },
    Preset {
        name: "Stereo Backdrop",
        settings: "Input = Stereo Pair; Source 1 Type = Plane; Width = 6 m; Gain = -3 dB",
    },
    Preset { name: "Four Sides", settings: "Input = Separate; Sources = 4" },
    Preset { name: "Eight Around", settings: "Input = Separate; Sources = 8; Gain = -3 dB" },
];
