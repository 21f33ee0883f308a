//! The factory presets.
//!
//! The three Vintage Synth presets have the rates and delays of the Juno-60's chorus in its modes I,
//! II and I+II, on a clean delay, and the Analog ones on its bucket brigades.
//! Vibrato, Doubler, Classic Flanger and White Chorus have the gains of Dattorro's
//! effects. He subtracts the feedback where Chorus adds it, so its sign is the opposite of his.

use tierce_plugin::{DescribedPreset, Preset};

pub const PRESETS: &[Preset] = &DescribedPreset::bare::<{ DESCRIBED.len() }>(DESCRIBED);

pub const DESCRIBED: &[DescribedPreset] = &[
    DescribedPreset::new("Default", "Three voices, for any sound.", ""),
    DescribedPreset::new(
        "Vintage Synth I",
        "A polysynth's slow chorus, on a clean delay.",
        "Voices = 1; Shape = Triangle; Rate = 0.513 Hz; Delay = 3.505 ms; Depth = 1.845 ms; High Cut = 9 kHz",
    ),
    DescribedPreset::new(
        "Vintage Synth II",
        "The same, a little faster.",
        "Voices = 1; Shape = Triangle; Rate = 0.863 Hz; Delay = 3.505 ms; Depth = 1.845 ms; High Cut = 9 kHz",
    ),
    DescribedPreset::new(
        "Vintage Synth Fast",
        "The same, as a quick and shallow shimmer.",
        "Voices = 1; Shape = Triangle; Rate = 9.75 Hz; Delay = 3.5 ms; Depth = 0.2 ms; High Cut = 9 kHz",
    ),
    DescribedPreset::new(
        "String Ensemble",
        "Two sweeps on three voices, as in a string machine.",
        "Voices = 3; Delay = 8 ms; Rate = 0.6 Hz; Shimmer Depth = 0.2 ms; Mix = 100 %",
    ),
    DescribedPreset::new(
        "Choir",
        "Twelve drifting voices make one singer many.",
        "Voices = 12; Shape = Random; Delay = 25 ms; Depth = 4 ms; Spread = 60 %; Mix = 70 %",
    ),
    DescribedPreset::new(
        "Jet Flanger",
        "A slow sweep with strong feedback.",
        "Voices = 1; Delay = 2.5 ms; Depth = 2.2 ms; Rate = 0.15 Hz; Feedback = 75 %; Stereo Phase = 30; Gain = -3.3 dB",
    ),
    DescribedPreset::new(
        "Tape Flanger",
        "Sweeps through zero, as two tape machines do.",
        "Voices = 1; Delay = 3 ms; Depth = 3 ms; Rate = 0.1 Hz; Through Zero = On; Feedforward = -100 %; Stereo Phase = 0; Gain = -0.7 dB",
    ),
    DescribedPreset::new(
        "Vibrato",
        "Bends the pitch, with no dry signal.",
        "Voices = 1; Delay = 2.5 ms; Depth = 0.6 ms; Rate = 5.5 Hz; Stereo Phase = 0; Mix = 100 %",
    ),
    DescribedPreset::new(
        "Doubler",
        "A second take, 35 ms behind the first.",
        "Voices = 1; Shape = Random; Delay = 35 ms; Depth = 5 ms; Blend = 70.7 %; Feedforward = 70.7 %; Mix = 100 %",
    ),
    DescribedPreset::new(
        "Classic Flanger",
        "The textbook's flanger, with deep notches.",
        "Voices = 1; Delay = 5 ms; Depth = 5 ms; Rate = 0.15 Hz; Blend = 70.7 %; Feedforward = 70.7 %; Feedback = 70.7 %; Mix = 100 %; Gain = -6.6 dB",
    ),
    DescribedPreset::new(
        "White Chorus",
        "A chorus that keeps the tone of its input.",
        "Voices = 1; Delay = 15 ms; Depth = 6 ms; Rate = 0.15 Hz; Blend = 70.7 %; Feedback = -70.7 %; Fixed Feedback = On; Mix = 100 %; Gain = -4.6 dB",
    ),
    DescribedPreset::new(
        "Tempo Sweep",
        "A flanger that sweeps once in two bars.",
        "Voices = 1; Shape = Soft Triangle; Sync = 2 Bars; Delay = 2 ms; Depth = 1.6 ms; Feedback = 60 %; Gain = -2 dB",
    ),
    DescribedPreset::new(
        "Bass Chorus",
        "Leaves all below 150 Hz steady.",
        "Voices = 2; Delay = 10 ms; Depth = 1.5 ms; Rate = 0.7 Hz; Keep Bass = 150 Hz",
    ),
    DescribedPreset::new(
        "Analog Synth I",
        "A polysynth's slow chorus, on its bucket brigades.",
        "Character = Bucket Brigade; Stages = 256; Hiss = 10 %; Voices = 1; Shape = Triangle; Rate = 0.513 Hz; Delay = 3.505 ms; Depth = 1.845 ms",
    ),
    DescribedPreset::new(
        "Analog Synth II",
        "The same, a little faster.",
        "Character = Bucket Brigade; Stages = 256; Hiss = 10 %; Voices = 1; Shape = Triangle; Rate = 0.863 Hz; Delay = 3.505 ms; Depth = 1.845 ms",
    ),
    DescribedPreset::new(
        "Analog Pedal",
        "A guitarist's dark, mono chorus.",
        "Character = Bucket Brigade; Voices = 1; Shape = Soft Triangle; Rate = 0.9 Hz; Delay = 7 ms; Depth = 1.5 ms; Stereo Phase = 0",
    ),
    DescribedPreset::new(
        "Analog Strings",
        "A string machine, on bucket brigades.",
        "Character = Bucket Brigade; Stages = 512; Voices = 3; Delay = 7 ms; Depth = 1.8 ms; Rate = 0.6 Hz; Shimmer Depth = 0.2 ms; Mix = 100 %; Gain = 1.5 dB",
    ),
    DescribedPreset::new(
        "Analog Flanger",
        "A flanger pedal, on a bucket brigade.",
        "Character = Bucket Brigade; Stages = 512; Voices = 1; Shape = Soft Triangle; Delay = 3 ms; Depth = 2.2 ms; Rate = 0.2 Hz; Feedback = 70 %; Gain = -1.3 dB",
    ),
];
