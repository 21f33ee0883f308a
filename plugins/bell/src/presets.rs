//! The factory presets.

use tierce_plugin::{DescribedPreset, Preset};

pub const PRESETS: &[Preset] = &DescribedPreset::bare::<{ DESCRIBED.len() }>(DESCRIBED);

pub const DESCRIBED: &[DescribedPreset] = &[
    DescribedPreset::new("Default", "The Belfort bell, from its published modes.", ""),
    DescribedPreset::new(
        "Cathedral",
        "A heavy church bell that rings on.",
        "Model = Church Bell; Decay = 180 %; Damper = 0; Hammer Mass = 150 %; Width = 60 %",
    ),
    DescribedPreset::new(
        "Carillon",
        "Bright tower bells, for melodies.",
        "Model = Carillon; Damper = 0; Hardness = 75 %",
    ),
    DescribedPreset::new(
        "Handbell Choir",
        "Soft handbells that stop with the key.",
        "Model = Handbell; Hardness = 45 %; Damper = 55 %",
    ),
    DescribedPreset::new(
        "Orchestra Chimes",
        "Modelled tubular bells, with a damper.",
        "Model = Tubular Bell; Hardness = 65 %; Damper = 40 %; Gain = -1 dB",
    ),
    DescribedPreset::new(
        "Meditation",
        "A singing bowl, struck softly.",
        "Model = Singing Bowl; Hardness = 30 %; Damper = 0; Width = 80 %",
    ),
    DescribedPreset::new(
        "Music Box",
        "Short, bright and pure.",
        "Model = Handbell; Decay = 30 %; Hardness = 95 %; Beating = 0; Damper = 0; Gain = 3 dB",
    ),
    DescribedPreset::new(
        "Muted Metal",
        "A clank with almost no ring, for percussion.",
        "Decay = 4 %; Decay Tracking = 0; Hardness = 85 %; Gain = 11 dB",
    ),
    DescribedPreset::new(
        "Distant Tower",
        "A dull church bell, from across the fields.",
        "Model = Church Bell; Hardness = 35 %; Treble Damping = 45 %; Beating = 140 %; Damper = 0; Width = 10 %; Gain = 2 dB",
    ),
    DescribedPreset::new(
        "Glass Harp",
        "A light, shimmering tone in wide stereo.",
        "Model = Singing Bowl; Decay = 25 %; Hardness = 70 %; Hammer Mass = 30 %; Beating = 300 %; Width = 100 %",
    ),
    DescribedPreset::new(
        "Shoulder Tap",
        "A bell tapped high on its wall.",
        "Model = Carillon; Strike Position = 70 %; Decay = 45 %; Hardness = 80 %; Hammer Mass = 40 %; Gain = 5 dB",
    ),
    DescribedPreset::new(
        "Major Belfort",
        "The Belfort bell with a major third.",
        "Third = 85 cents; Beating = 160 %; Width = 70 %",
    ),
    DescribedPreset::new(
        "Westerkerk",
        "A measured carillon.",
        "Model = Custom; Instrument = Westerkerk Carillon; Damper = 0; Variation = 40 %; Width = 50 %; Gain = 8 dB",
    ),
    DescribedPreset::new(
        "Concert Chimes",
        "Measured tubular bells.",
        "Model = Custom; Instrument = Tubular Bells; Damper = 25 %; Variation = 40 %; Width = 40 %; Gain = 7 dB",
    ),
    DescribedPreset::new(
        "Temple Bell",
        "A measured meditation bell.",
        "Model = Custom; Instrument = Meditation Bell; Damper = 0; Variation = 30 %; Width = 60 %; Gain = 8 dB",
    ),
    DescribedPreset::new(
        "Shop Bell",
        "A measured small bell.",
        "Model = Custom; Instrument = Small Bell; Damper = 0; Variation = 60 %; Gain = 7 dB",
    ),
    DescribedPreset::new(
        "Cowbell",
        "A measured cowbell.",
        "Model = Custom; Instrument = Cowbell; Damper = 0; Variation = 60 %; Gain = 11 dB",
    ),
    DescribedPreset::new(
        "Water Glasses",
        "Measured drinking glasses.",
        "Model = Custom; Instrument = Glasses; Damper = 0; Variation = 50 %; Width = 50 %; Gain = 11 dB",
    ),
    DescribedPreset::new(
        "Hang",
        "A measured handpan.",
        "Model = Custom; Instrument = Hang; Damper = 0; Variation = 60 %; Width = 50 %; Gain = 10.5 dB",
    ),
    DescribedPreset::new(
        "Steel Pan",
        "A measured steel pan.",
        "Model = Custom; Instrument = Steel Pan; Damper = 0; Variation = 50 %; Gain = 11 dB",
    ),
    DescribedPreset::new(
        "Vibraphone",
        "Measured metal bars, with a damper.",
        "Model = Custom; Instrument = Vibraphone; Damper = 50 %; Variation = 30 %; Width = 50 %; Gain = 8 dB",
    ),
    DescribedPreset::new(
        "Marimba",
        "Measured wooden bars, low and round.",
        "Model = Custom; Instrument = Marimba; Damper = 0; Variation = 40 %; Gain = 10.5 dB",
    ),
    DescribedPreset::new(
        "Xylophone",
        "Measured wooden bars, high and dry.",
        "Model = Custom; Instrument = Xylophone; Damper = 0; Variation = 40 %; Gain = 9 dB",
    ),
    DescribedPreset::new(
        "Kalimba",
        "A measured thumb piano.",
        "Model = Custom; Instrument = Kalimba; Damper = 0; Decay = 160 %; Variation = 50 %; Gain = 12 dB",
    ),
    DescribedPreset::new(
        "Claves",
        "Measured hardwood sticks.",
        "Model = Custom; Instrument = Claves; Damper = 0; Variation = 60 %; Gain = 11 dB",
    ),
];
