//! The factory presets.

use tierce_plugin::{DescribedPreset, Preset};

pub const PRESETS: &[Preset] = &DescribedPreset::bare::<{ DESCRIBED.len() }>(DESCRIBED);

pub const DESCRIBED: &[DescribedPreset] = &[
    DescribedPreset::new("Default", "One source, in front of the audience.", ""),
    DescribedPreset::new(
        "Close Up",
        "A source focused inside the ring of speakers.",
        "Source 1 Y = 0.8 m; Gain = -7.5 dB",
    ),
    DescribedPreset::new(
        "Far Away",
        "A source 10 m ahead.",
        "Source 1 Y = 10 m; Rolloff = 3 dB; Gain = 2 dB",
    ),
    DescribedPreset::new("Behind", "A source 3 m behind the audience.", "Source 1 Y = -3 m"),
    DescribedPreset::new(
        "Backdrop",
        "A plane wave, from one direction at every seat.",
        "Source 1 Type = Plane; Gain = -6 dB",
    ),
    DescribedPreset::new(
        "Stereo Stage",
        "A stereo track as two sources, 3 m apart.",
        "Input = Stereo Pair; Width = 3 m; Gain = -5.5 dB",
    ),
    DescribedPreset::new(
        "Stereo Backdrop",
        "A stereo track as two plane waves.",
        "Input = Stereo Pair; Source 1 Type = Plane; Width = 6 m; Gain = -11 dB",
    ),
    DescribedPreset::new(
        "At the Centre",
        "A source focused among the listeners.",
        "Source 1 Y = 0.1 m; Doppler = Off; Gain = -10 dB",
    ),
    DescribedPreset::new(
        "Turned Away",
        "A voice that faces away, in a small room.",
        "Source 1 X = -1.5 m; Source 1 Y = 2 m; Source 1 Directivity = 80 %; Source 1 Facing = 110; Room = 30 %; Room Size = 10 m; Room Decay = 0.7 s; Gain = 1 dB",
    ),
    DescribedPreset::new(
        "Small Room",
        "A near source with a short reverb.",
        "Source 1 Y = 2 m; Room = 45 %; Room Size = 7 m; Room Decay = 0.5 s; Room Damping = 45 %; Gain = -5 dB",
    ),
    DescribedPreset::new(
        "Concert Hall",
        "A stereo pair on a stage, with 2 s of reverb.",
        "Input = Stereo Pair; Source 1 Y = 5 m; Width = 4 m; Room = 25 %; Room Size = 28 m; Room Decay = 2.1 s; Gain = -2.5 dB",
    ),
    DescribedPreset::new(
        "Cathedral",
        "A distant source with 7 s of reverb.",
        "Source 1 Y = 8 m; Room = 45 %; Room Size = 48 m; Room Decay = 7 s; Room Damping = 55 %; Gain = 2 dB",
    ),
    DescribedPreset::new(
        "Four Sides",
        "Four inputs, each a source of its own.",
        "Input = Separate; Sources = 4; Gain = -4.5 dB",
    ),
    DescribedPreset::new(
        "Eight Around",
        "Eight inputs, each a source of its own.",
        "Input = Separate; Sources = 8; Gain = -4.5 dB",
    ),
    DescribedPreset::new(
        "Orbit",
        "Circles the audience every 6 s.",
        "Source 1 Y = 0 m; Source 1 Motion = Circle; Source 1 Motion Size = 3 m; Source 1 Motion Period = 6 s",
    ),
    DescribedPreset::new(
        "Fly-By",
        "Passes at speed, with a Doppler shift.",
        "Source 1 Motion = Line; Source 1 Motion Size = 20 m; Source 1 Motion Period = 3 s; Air = 100 %; Gain = 3 dB",
    ),
    DescribedPreset::new(
        "Pendulum",
        "Swings from side to side every two bars.",
        "Source 1 Y = 2.5 m; Source 1 Motion = Line; Source 1 Motion Size = 3 m; Source 1 Motion Repeat = Bounce; Source 1 Motion Sync = 2 Bars",
    ),
    DescribedPreset::new(
        "Firefly",
        "Wanders at random in front of the audience.",
        "Source 1 Y = 4 m; Source 1 Motion = Wander; Source 1 Motion Size = 3 m; Source 1 Motion Period = 4 s; Room = 15 %; Gain = 1 dB",
    ),
    DescribedPreset::new(
        "All Around",
        "One sound, spread to every side.",
        "Source 1 Spread = 100 %; Gain = -3 dB",
    ),
];
