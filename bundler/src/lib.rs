//! The one library that hosts load, as `Tierce.clap` and as `Tierce.vst3`.

use nice_plug::prelude::*;
use tierce_plugin::Shell;

type Field = Shell<tierce_field::Field>;
type Slope = Shell<tierce_slope::Slope>;
type Bell = Shell<tierce_bell::Bell>;
type Chorus = Shell<tierce_chorus::Chorus>;

// Field is first, because some hosts load only the first plugin of a bundle.
nice_export_clap!(Field, Slope, Bell, Chorus);
nice_export_vst3!(Field, Slope, Bell, Chorus);
