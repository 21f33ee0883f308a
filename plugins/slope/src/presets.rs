//! The factory presets.

use tierce_plugin::Preset;

pub const PRESETS: &[Preset] = &[
    Preset { name: "Default", settings: "" },
    Preset { name: "Pink Noise", settings: "Source = Noise; Order = 0.5; Cutoff = 1 Hz" },
    Preset { name: "White Noise", settings: "Source = Noise; Order = 0" },
    Preset { name: "Brown Noise", settings: "Source = Noise; Order = 1; Cutoff = 1 Hz" },
    Preset { name: "Blue Noise", settings: "Source = Noise; Shape = Tilt Up; Order = 0.5" },
    Preset {
        name: "Calibration Pink",
        settings: "Source = Noise; Shape = Tilt Down; Order = 0.5; Noise Band = Calibration",
    },
    Preset {
        name: "Wind",
        settings: "Source = Noise; Order = 1.5; Cutoff = 450 Hz; Resonance = 55 %",
    },
    Preset {
        name: "Warm Tilt",
        settings: "Shape = Tilt Down; Order = 0.15; Cutoff = 500 Hz; Gain = -0.5 dB",
    },
    Preset {
        name: "Bright Tilt",
        settings: "Shape = Tilt Up; Order = 0.15; Cutoff = 500 Hz; Gain = -3.5 dB",
    },
    Preset { name: "Next Room", settings: "Order = 1.7; Cutoff = 350 Hz; Gain = 6 dB" },
    Preset {
        name: "Synth Low-pass",
        settings: "Order = 4; Cutoff = 1.2 kHz; Resonance = 65 %; Gain = 0.5 dB",
    },
    Preset {
        name: "Rumble Cut",
        settings: "Shape = High-pass; Order = 3; Cutoff = 40 Hz; Resonance = 20 %; Gain = -1 dB",
    },
    Preset {
        name: "Thin Out",
        settings: "Shape = High-pass; Order = 0.6; Cutoff = 700 Hz; Gain = -0.5 dB",
    },
    Preset {
        name: "Tame Harshness",
        settings: "Order = 0; Cutoff = 2.5 kHz; Envelope to Order = 0.6; Envelope Low Cut = 3 kHz; Threshold = -30 dB; Attack = 2 ms; Release = 80 ms",
    },
    Preset {
        name: "Auto-Wah",
        settings: "Order = 2; Cutoff = 300 Hz; Resonance = 55 %; Envelope to Cutoff = 2.8; Attack = 5 ms; Release = 120 ms; Gain = -2.5 dB",
    },
    Preset {
        name: "Stereo Sweep",
        settings: "Order = 1.5; Cutoff = 1.5 kHz; Resonance = 30 %; LFO to Cutoff = 2; LFO Sync = 1 Bar; Stereo Phase = 90",
    },
    Preset {
        name: "Surf",
        settings: "Source = Noise; Order = 0.8; Cutoff = 250 Hz; LFO to Cutoff = 2.5; LFO to Order = -0.3; LFO Shape = Random; LFO Rate = 0.12 Hz; Stereo Phase = 40",
    },
];
