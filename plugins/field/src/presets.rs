//! The factory presets.

use tierce_plugin::Preset;

pub const PRESETS: &[Preset] = &[
    Preset { name: "Default", settings: "" },
    Preset { name: "Close Up", settings: "Source 1 Y = 0.8 m; Gain = -7.5 dB" },
    Preset { name: "Far Away", settings: "Source 1 Y = 10 m; Rolloff = 3 dB; Gain = 2 dB" },
    Preset { name: "Behind", settings: "Source 1 Y = -3 m" },
    Preset { name: "Backdrop", settings: "Source 1 Type = Plane; Gain = -6 dB" },
    Preset { name: "Stereo Stage", settings: "Input = Stereo Pair; Width = 3 m; Gain = -5.5 dB" },
    Preset {
        name: "Stereo Backdrop",
        settings: "Input = Stereo Pair; Source 1 Type = Plane; Width = 6 m; Gain = -11 dB",
    },
    Preset { name: "At the Centre", settings: "Source 1 Y = 0.1 m; Doppler = Off; Gain = -10 dB" },
    Preset {
        name: "Turned Away",
        settings: "Source 1 X = -1.5 m; Source 1 Y = 2 m; Source 1 Directivity = 80 %; Source 1 Facing = 110; Room = 30 %; Room Size = 10 m; Room Decay = 0.7 s; Gain = 1 dB",
    },
    Preset {
        name: "Small Room",
        settings: "Source 1 Y = 2 m; Room = 45 %; Room Size = 7 m; Room Decay = 0.5 s; Room Damping = 45 %; Gain = -5 dB",
    },
    Preset {
        name: "Concert Hall",
        settings: "Input = Stereo Pair; Source 1 Y = 5 m; Width = 4 m; Room = 25 %; Room Size = 28 m; Room Decay = 2.1 s; Gain = -2.5 dB",
    },
    Preset {
        name: "Cathedral",
        settings: "Source 1 Y = 8 m; Room = 45 %; Room Size = 48 m; Room Decay = 7 s; Room Damping = 55 %; Gain = 2 dB",
    },
    Preset { name: "Four Sides", settings: "Input = Separate; Sources = 4; Gain = -4.5 dB" },
    Preset { name: "Eight Around", settings: "Input = Separate; Sources = 8; Gain = -4.5 dB" },
    Preset {
        name: "Orbit",
        settings: "Source 1 Y = 0 m; Source 1 Motion = Circle; Source 1 Motion Size = 3 m; Source 1 Motion Period = 6 s",
    },
    Preset {
        name: "Fly-By",
        settings: "Source 1 Motion = Line; Source 1 Motion Size = 20 m; Source 1 Motion Period = 3 s; Air = 100 %; Gain = 3 dB",
    },
    Preset {
        name: "Pendulum",
        settings: "Source 1 Y = 2.5 m; Source 1 Motion = Line; Source 1 Motion Size = 3 m; Source 1 Motion Repeat = Bounce; Source 1 Motion Sync = 2 Bars",
    },
    Preset {
        name: "Firefly",
        settings: "Source 1 Y = 4 m; Source 1 Motion = Wander; Source 1 Motion Size = 3 m; Source 1 Motion Period = 4 s; Room = 15 %; Gain = 1 dB",
    },
    Preset { name: "All Around", settings: "Source 1 Spread = 100 %; Gain = -3 dB" },
];
