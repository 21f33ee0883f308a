//! Resonator's factory presets.

use tierce_plugin::{DescribedPreset, Preset};

pub const PRESETS: &[Preset] = &DescribedPreset::bare::<{ DESCRIBED.len() }>(DESCRIBED);

pub const DESCRIBED: &[DescribedPreset] = &[
    DescribedPreset::new("Default", "The Belfort bell, rung by the track.", ""),
    DescribedPreset::new(
        "Tower Echo",
        "A church bell's ring behind the dry sound.",
        "Model = Church Bell; Pitch = C4; Decay = 50 %; Mix = 40 %; Width = 70 %",
    ),
    DescribedPreset::new(
        "Sympathetic Bowl",
        "A wide, quiet drone on D.",
        "Model = Singing Bowl; Pitch = D4; Decay = 30 %; Mix = 30 %; Width = 100 %",
    ),
    DescribedPreset::new(
        "Metal Box",
        "A short, metallic body for drums.",
        "Model = Carillon; Pitch = G3; Decay = 2 %; Decay Tracking = 0",
    ),
    DescribedPreset::new(
        "Playable Chimes",
        "Send it MIDI notes to choose what rings.",
        "Model = Tubular Bell; Decay = 20 %; Damper = 45 %",
    ),
    DescribedPreset::new(
        "Carillon Halo",
        "A measured carillon's shimmer on C.",
        "Model = Custom; Instrument = Westerkerk Carillon; Pitch = C5; Decay = 40 %; Mix = 35 %; Width = 80 %",
    ),
    DescribedPreset::new(
        "Inside a Hang",
        "Plays the track through a handpan.",
        "Model = Custom; Instrument = Hang; Pitch = D4; Decay = 60 %; Mix = 75 %; Width = 60 %",
    ),
    DescribedPreset::new(
        "Wine Glass",
        "A high, pure ring.",
        "Model = Custom; Instrument = Glasses; Pitch = A5; Mix = 50 %",
    ),
    DescribedPreset::new(
        "Steel Drums",
        "Turns percussion into a steel pan.",
        "Model = Custom; Instrument = Steel Pan; Pitch = F4; Mix = 80 %",
    ),
    DescribedPreset::new(
        "Wooden Bars",
        "A dry, pitched knock.",
        "Model = Custom; Instrument = Xylophone; Pitch = G4; Decay = 40 %",
    ),
    DescribedPreset::new(
        "More Cowbell",
        "Gives each hit a cowbell's clank.",
        "Model = Custom; Instrument = Cowbell; Pitch = E5; Mix = 60 %",
    ),
];
