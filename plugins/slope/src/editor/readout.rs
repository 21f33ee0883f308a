//! The slope in words: its steepness, and the colour of noise that has it.

use tierce_dsp::gain_to_db;
use tierce_dsp::slope::{Settings, Shape, Source};
use tierce_plugin::Param;
use tierce_ui::Plot;

/// The colours of noise, 3 dB per octave apart.
const COLOURS: [&str; 5] = ["brown", "pink", "white", "blue", "violet"];
const WHITE_INDEX: f64 = 2.0;

/// A slope within a tenth of the way to the next colour, 0.3 dB per octave, takes a colour's name.
const COLOUR_TOLERANCE: f64 = 0.1;

/// A low-pass with its cutoff no higher than this slopes over the whole audible band.
const LOWEST_AUDIBLE_HZ: f64 = 20.0;

pub fn show(plot: &Plot, settings: &Settings, cutoff: &Param) {
    let direction = if settings.shape.rises() { 1.0 } else { -1.0 };
    // Adding 0 turns −0 into 0.
    let db_per_octave = gain_to_db(2.0) * settings.order * direction + 0.0;
    let steepness = format!("{db_per_octave:+.2} dB/oct").replace('-', "−");
    plot.readout(&steepness, &describe(settings, db_per_octave, cutoff));
}

/// The colour that white noise takes, and over which band.
fn describe(settings: &Settings, db_per_octave: f64, cutoff: &Param) -> String {
    let subject = match settings.source {
        Source::Noise => "The noise is",
        Source::Input => "White noise turns",
    };
    let band = match settings.shape {
        Shape::LowPass if settings.cutoff_hz > LOWEST_AUDIBLE_HZ => {
            format!(" above {}", cutoff.format(settings.cutoff_hz))
        }
        Shape::HighPass => format!(" below {}", cutoff.format(settings.cutoff_hz)),
        Shape::LowPass | Shape::TiltDown | Shape::TiltUp => String::new(),
    };
    format!("{subject} {}{band}", colour_name(db_per_octave))
}

fn colour_name(db_per_octave: f64) -> String {
    let index = WHITE_INDEX + db_per_octave / gain_to_db(2_f64.sqrt());
    let last_index = (COLOURS.len() - 1) as f64;
    if index < -COLOUR_TOLERANCE {
        "darker than brown".to_owned()
    } else if index >= last_index + COLOUR_TOLERANCE {
        "brighter than violet".to_owned()
    } else if (index - index.round()).abs() <= COLOUR_TOLERANCE {
        COLOURS[index.round() as usize].to_owned()
    } else {
        let darker = index as usize;
        format!("between {} and {}", COLOURS[darker], COLOURS[darker + 1])
    }
}

#[cfg(test)]
mod tests {
    use tierce_plugin::ParamStore;

    use super::*;
    use crate::params::Params;

    #[test]
    fn a_slope_is_named_for_its_noise() {
        let store = ParamStore::<Params>::default();
        let tilt =
            Settings { shape: Shape::TiltDown, source: Source::Noise, ..Settings::default() };
        let describe = |db_per_octave| describe(&tilt, db_per_octave, &store.own.cutoff);
        assert_eq!(describe(-9.0), "The noise is darker than brown");
        assert_eq!(describe(-6.02), "The noise is brown");
        assert_eq!(describe(-4.5), "The noise is between brown and pink");
        assert_eq!(describe(-3.0), "The noise is pink");
        assert_eq!(describe(0.0), "The noise is white");
        assert_eq!(describe(3.01), "The noise is blue");
        assert_eq!(describe(6.02), "The noise is violet");
    }
}
