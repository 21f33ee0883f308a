//! The factory presets.
//!
//! The three Vintage Synth presets have the rates and delays of the Juno-60's chorus in its modes I,
//! II and I+II, on a clean delay, and the Analog ones on its bucket brigades.
//! Vibrato, Doubler, Classic Flanger and White Chorus have the gains of Dattorro's
//! effects. He subtracts the feedback where Chorus adds it, so its sign is the opposite of his.

use tierce_plugin::Preset;

pub const PRESETS: &[Preset] = &[
    Preset { name: "Default", settings: "" },
    Preset {
        name: "Vintage Synth I",
        settings: "Voices = 1; Shape = Triangle; Rate = 0.513 Hz; Delay = 3.505 ms; Depth = 1.845 ms; High Cut = 9 kHz",
    },
    Preset {
        name: "Vintage Synth II",
        settings: "Voices = 1; Shape = Triangle; Rate = 0.863 Hz; Delay = 3.505 ms; Depth = 1.845 ms; High Cut = 9 kHz",
    },
    Preset {
        name: "Vintage Synth Fast",
        settings: "Voices = 1; Shape = Triangle; Rate = 9.75 Hz; Delay = 3.5 ms; Depth = 0.2 ms; High Cut = 9 kHz",
    },
    Preset {
        name: "String Ensemble",
        settings: "Voices = 3; Delay = 8 ms; Rate = 0.6 Hz; Shimmer Depth = 0.2 ms; Mix = 100 %",
    },
    Preset {
        name: "Choir",
        settings: "Voices = 12; Shape = Random; Delay = 25 ms; Depth = 4 ms; Spread = 60 %; Mix = 70 %",
    },
    Preset {
        name: "Jet Flanger",
        settings: "Voices = 1; Delay = 2.5 ms; Depth = 2.2 ms; Rate = 0.15 Hz; Feedback = 75 %; Stereo Phase = 30; Gain = -3.3 dB",
    },
    Preset {
        name: "Tape Flanger",
        settings: "Voices = 1; Delay = 3 ms; Depth = 3 ms; Rate = 0.1 Hz; Through Zero = On; Feedforward = -100 %; Stereo Phase = 0; Gain = -0.7 dB",
    },
    Preset {
        name: "Vibrato",
        settings: "Voices = 1; Delay = 2.5 ms; Depth = 0.6 ms; Rate = 5.5 Hz; Stereo Phase = 0; Mix = 100 %",
    },
    Preset {
        name: "Doubler",
        settings: "Voices = 1; Shape = Random; Delay = 35 ms; Depth = 5 ms; Blend = 70.7 %; Feedforward = 70.7 %; Mix = 100 %",
    },
    Preset {
        name: "Classic Flanger",
        settings: "Voices = 1; Delay = 5 ms; Depth = 5 ms; Rate = 0.15 Hz; Blend = 70.7 %; Feedforward = 70.7 %; Feedback = 70.7 %; Mix = 100 %; Gain = -6.6 dB",
    },
    Preset {
        name: "White Chorus",
        settings: "Voices = 1; Delay = 15 ms; Depth = 6 ms; Rate = 0.15 Hz; Blend = 70.7 %; Feedback = -70.7 %; Fixed Feedback = On; Mix = 100 %; Gain = -4.6 dB",
    },
    Preset {
        name: "Tempo Sweep",
        settings: "Voices = 1; Shape = Soft Triangle; Sync = 2 Bars; Delay = 2 ms; Depth = 1.6 ms; Feedback = 60 %; Gain = -2 dB",
    },
    Preset {
        name: "Bass Chorus",
        settings: "Voices = 2; Delay = 10 ms; Depth = 1.5 ms; Rate = 0.7 Hz; Keep Bass = 150 Hz",
    },
    Preset {
        name: "Analog Synth I",
        settings: "Character = Bucket Brigade; Stages = 256; Hiss = 10 %; Voices = 1; Shape = Triangle; Rate = 0.513 Hz; Delay = 3.505 ms; Depth = 1.845 ms",
    },
    Preset {
        name: "Analog Synth II",
        settings: "Character = Bucket Brigade; Stages = 256; Hiss = 10 %; Voices = 1; Shape = Triangle; Rate = 0.863 Hz; Delay = 3.505 ms; Depth = 1.845 ms",
    },
    Preset {
        name: "Analog Pedal",
        settings: "Character = Bucket Brigade; Voices = 1; Shape = Soft Triangle; Rate = 0.9 Hz; Delay = 7 ms; Depth = 1.5 ms; Stereo Phase = 0",
    },
    Preset {
        name: "Analog Strings",
        settings: "Character = Bucket Brigade; Stages = 512; Voices = 3; Delay = 7 ms; Depth = 1.8 ms; Rate = 0.6 Hz; Shimmer Depth = 0.2 ms; Mix = 100 %; Gain = 1.5 dB",
    },
    Preset {
        name: "Analog Flanger",
        settings: "Character = Bucket Brigade; Stages = 512; Voices = 1; Shape = Soft Triangle; Delay = 3 ms; Depth = 2.2 ms; Rate = 0.2 Hz; Feedback = 70 %; Gain = -1.3 dB",
    },
];
