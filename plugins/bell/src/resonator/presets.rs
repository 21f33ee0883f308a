//! Resonator's factory presets.

use tierce_plugin::Preset;

pub const PRESETS: &[Preset] = &[
    Preset { name: "Default", settings: "" },
    Preset {
        name: "Tower Echo",
        settings: "Model = Church Bell; Pitch = C4; Decay = 50 %; Mix = 40 %; Width = 70 %",
    },
    Preset {
        name: "Sympathetic Bowl",
        settings: "Model = Singing Bowl; Pitch = D4; Decay = 30 %; Mix = 30 %; Width = 100 %",
    },
    Preset {
        name: "Metal Box",
        settings: "Model = Carillon; Pitch = G3; Decay = 2 %; Decay Tracking = 0",
    },
    Preset {
        name: "Playable Chimes",
        settings: "Model = Tubular Bell; Decay = 20 %; Damper = 45 %",
    },
    Preset {
        name: "Carillon Halo",
        settings: "Model = Custom; Instrument = Westerkerk Carillon; Pitch = C5; Decay = 40 %; Mix = 35 %; Width = 80 %",
    },
    Preset {
        name: "Inside a Hang",
        settings: "Model = Custom; Instrument = Hang; Pitch = D4; Decay = 60 %; Mix = 75 %; Width = 60 %",
    },
    Preset {
        name: "Wine Glass",
        settings: "Model = Custom; Instrument = Glasses; Pitch = A5; Mix = 50 %",
    },
    Preset {
        name: "Steel Drums",
        settings: "Model = Custom; Instrument = Steel Pan; Pitch = F4; Mix = 80 %",
    },
    Preset {
        name: "Wooden Bars",
        settings: "Model = Custom; Instrument = Xylophone; Pitch = G4; Decay = 40 %",
    },
    Preset {
        name: "More Cowbell",
        settings: "Model = Custom; Instrument = Cowbell; Pitch = E5; Mix = 60 %",
    },
];
