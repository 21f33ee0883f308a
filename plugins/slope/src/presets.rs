//! The factory presets.

use tierce_plugin::{DescribedPreset, Preset};

pub const PRESETS: &[Preset] = &DescribedPreset::bare::<{ DESCRIBED.len() }>(DESCRIBED);

pub const DESCRIBED: &[DescribedPreset] = &[
    DescribedPreset::new("Default", "A gentle low-pass of 3 dB per octave.", ""),
    DescribedPreset::new(
        "Pink Noise",
        "Equal power in each octave, at −20 dBFS.",
        "Source = Noise; Order = 0.5; Cutoff = 1 Hz",
    ),
    DescribedPreset::new(
        "White Noise",
        "Equal power at each frequency, at −20 dBFS.",
        "Source = Noise; Order = 0",
    ),
    DescribedPreset::new(
        "Brown Noise",
        "A deep rumble that falls by 6 dB per octave.",
        "Source = Noise; Order = 1; Cutoff = 1 Hz",
    ),
    DescribedPreset::new(
        "Blue Noise",
        "A thin hiss that rises by 3 dB per octave.",
        "Source = Noise; Shape = Tilt Up; Order = 0.5",
    ),
    DescribedPreset::new(
        "Calibration Pink",
        "Band-limited pink noise, for setting speakers' levels.",
        "Source = Noise; Shape = Tilt Down; Order = 0.5; Noise Band = Calibration",
    ),
    DescribedPreset::new(
        "Wind",
        "Resonant noise. Automate Cutoff for gusts.",
        "Source = Noise; Order = 1.5; Cutoff = 450 Hz; Resonance = 55 %",
    ),
    DescribedPreset::new(
        "Warm Tilt",
        "A little more bass and less treble, for a whole mix.",
        "Shape = Tilt Down; Order = 0.15; Cutoff = 500 Hz; Gain = -0.5 dB",
    ),
    DescribedPreset::new(
        "Bright Tilt",
        "A little more treble and less bass, for a whole mix.",
        "Shape = Tilt Up; Order = 0.15; Cutoff = 500 Hz; Gain = -3.5 dB",
    ),
    DescribedPreset::new(
        "Next Room",
        "Muffles a sound as a wall does.",
        "Order = 1.7; Cutoff = 350 Hz; Gain = 6 dB",
    ),
    DescribedPreset::new(
        "Synth Low-pass",
        "Steep and resonant, for sweeps.",
        "Order = 4; Cutoff = 1.2 kHz; Resonance = 65 %; Gain = 0.5 dB",
    ),
    DescribedPreset::new(
        "Rumble Cut",
        "Removes what lies below 40 Hz.",
        "Shape = High-pass; Order = 3; Cutoff = 40 Hz; Resonance = 20 %; Gain = -1 dB",
    ),
    DescribedPreset::new(
        "Thin Out",
        "Takes the weight from a sound, with no audible corner.",
        "Shape = High-pass; Order = 0.6; Cutoff = 700 Hz; Gain = -0.5 dB",
    ),
    DescribedPreset::new(
        "Tame Harshness",
        "Dulls the treble only while it is loud.",
        "Order = 0; Cutoff = 2.5 kHz; Envelope to Order = 0.6; Envelope Low Cut = 3 kHz; Threshold = -30 dB; Attack = 2 ms; Release = 80 ms",
    ),
    DescribedPreset::new(
        "Auto-Wah",
        "Opens as you play harder.",
        "Order = 2; Cutoff = 300 Hz; Resonance = 55 %; Envelope to Cutoff = 2.8; Attack = 5 ms; Release = 120 ms; Gain = -2.5 dB",
    ),
    DescribedPreset::new(
        "Stereo Sweep",
        "Sweeps once in a bar, with the two sides apart.",
        "Order = 1.5; Cutoff = 1.5 kHz; Resonance = 30 %; LFO to Cutoff = 2; LFO Sync = 1 Bar; Stereo Phase = 90",
    ),
    DescribedPreset::new(
        "Surf",
        "Noise that swells and falls like waves.",
        "Source = Noise; Order = 0.8; Cutoff = 250 Hz; LFO to Cutoff = 2.5; LFO to Order = -0.3; LFO Shape = Random; LFO Rate = 0.12 Hz; Stereo Phase = 40",
    ),
];
