//! The factory presets.

use tierce_plugin::Preset;

pub const PRESETS: &[Preset] = &[
    Preset { name: "Default", settings: "" },
    Preset {
        name: "Cathedral",
        settings: "Model = Church Bell; Decay = 180 %; Damper = 0; Hammer Mass = 150 %; Width = 60 %",
    },
    Preset { name: "Carillon", settings: "Model = Carillon; Damper = 0; Hardness = 75 %" },
    Preset { name: "Handbell Choir", settings: "Model = Handbell; Hardness = 45 %; Damper = 55 %" },
    Preset {
        name: "Orchestra Chimes",
        settings: "Model = Tubular Bell; Hardness = 65 %; Damper = 40 %; Gain = -1 dB",
    },
    Preset {
        name: "Meditation",
        settings: "Model = Singing Bowl; Hardness = 30 %; Damper = 0; Width = 80 %",
    },
    Preset {
        name: "Music Box",
        settings: "Model = Handbell; Decay = 30 %; Hardness = 95 %; Beating = 0; Damper = 0; Gain = 3 dB",
    },
    Preset {
        name: "Muted Metal",
        settings: "Decay = 4 %; Decay Tracking = 0; Hardness = 85 %; Gain = 11 dB",
    },
    Preset {
        name: "Distant Tower",
        settings: "Model = Church Bell; Hardness = 35 %; Treble Damping = 45 %; Beating = 140 %; Damper = 0; Width = 10 %; Gain = 2 dB",
    },
    Preset {
        name: "Glass Harp",
        settings: "Model = Singing Bowl; Decay = 25 %; Hardness = 70 %; Hammer Mass = 30 %; Beating = 300 %; Width = 100 %",
    },
    Preset {
        name: "Shoulder Tap",
        settings: "Model = Carillon; Strike Position = 70 %; Decay = 45 %; Hardness = 80 %; Hammer Mass = 40 %; Gain = 5 dB",
    },
    Preset { name: "Major Belfort", settings: "Third = 85 cents; Beating = 160 %; Width = 70 %" },
    Preset {
        name: "Westerkerk",
        settings: "Model = Custom; Instrument = Westerkerk Carillon; Damper = 0; Variation = 40 %; Width = 50 %; Gain = 8 dB",
    },
    Preset {
        name: "Concert Chimes",
        settings: "Model = Custom; Instrument = Tubular Bells; Damper = 25 %; Variation = 40 %; Width = 40 %; Gain = 7 dB",
    },
    Preset {
        name: "Temple Bell",
        settings: "Model = Custom; Instrument = Meditation Bell; Damper = 0; Variation = 30 %; Width = 60 %; Gain = 8 dB",
    },
    Preset {
        name: "Shop Bell",
        settings: "Model = Custom; Instrument = Small Bell; Damper = 0; Variation = 60 %; Gain = 7 dB",
    },
    Preset {
        name: "Cowbell",
        settings: "Model = Custom; Instrument = Cowbell; Damper = 0; Variation = 60 %; Gain = 11 dB",
    },
    Preset {
        name: "Water Glasses",
        settings: "Model = Custom; Instrument = Glasses; Damper = 0; Variation = 50 %; Width = 50 %; Gain = 11 dB",
    },
    Preset {
        name: "Hang",
        settings: "Model = Custom; Instrument = Hang; Damper = 0; Variation = 60 %; Width = 50 %; Gain = 10.5 dB",
    },
    Preset {
        name: "Steel Pan",
        settings: "Model = Custom; Instrument = Steel Pan; Damper = 0; Variation = 50 %; Gain = 11 dB",
    },
    Preset {
        name: "Vibraphone",
        settings: "Model = Custom; Instrument = Vibraphone; Damper = 50 %; Variation = 30 %; Width = 50 %; Gain = 8 dB",
    },
    Preset {
        name: "Marimba",
        settings: "Model = Custom; Instrument = Marimba; Damper = 0; Variation = 40 %; Gain = 10.5 dB",
    },
    Preset {
        name: "Xylophone",
        settings: "Model = Custom; Instrument = Xylophone; Damper = 0; Variation = 40 %; Gain = 9 dB",
    },
    Preset {
        name: "Kalimba",
        settings: "Model = Custom; Instrument = Kalimba; Damper = 0; Decay = 160 %; Variation = 50 %; Gain = 12 dB",
    },
    Preset {
        name: "Claves",
        settings: "Model = Custom; Instrument = Claves; Damper = 0; Variation = 60 %; Gain = 11 dB",
    },
];
