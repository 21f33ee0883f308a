//! Writing a layout as the table that a project keeps and that `tierce layout` prints.
//!
//! ```text
//! channel,x,y,facing_x,facing_y,kind,gain_db,delay_ms,length_m
//! 1,-1,2,0,-1,speaker,0,0,1
//! ```
//!
//! It is read back like any other table. Facings and lengths are written out, even where they were
//! only inferred. A last column, `correction`, is there if any speaker has one.

use tierce_dsp::wfs::{Array, SPEED_OF_SOUND, Speaker, default_reference_m};

use super::speakers::Layout;

/// The first line of a stored layout whose distances are in units of the array's radius.
pub(super) const RELATIVE_COMMENT: &str = "# Distances are relative to Radius";

const HEADINGS: &str = "channel,x,y,facing_x,facing_y,kind,gain_db,delay_ms,length_m";

impl Layout {
    /// The layout as text that [`Self::parse`] reads back.
    pub fn to_text(&self) -> String {
        let table = self.to_csv(1.0);
        if self.relative { format!("{RELATIVE_COMMENT}\n{table}") } else { table }
    }

    /// The speakers as a table, to a millionth of each unit. `radius_m` is as for [`Self::speakers`].
    pub fn to_csv(&self, radius_m: f64) -> String {
        // The array works out the lengths that the file did not give.
        let speakers = self.speakers(radius_m);
        let reference_m = default_reference_m(&speakers);
        let array = Array::with_reference(speakers, reference_m, SPEED_OF_SOUND);
        let has_corrections = !self.corrections.is_empty();
        let mut table = String::from(HEADINGS);
        if has_corrections {
            table += ",correction";
        }
        table.push('\n');
        for (index, speaker) in array.speakers().iter().enumerate() {
            table += &speaker_cells(speaker, array.length_m(index));
            if has_corrections {
                table.push(',');
            }
            if let Some(path) = self.corrections.get(&speaker.channel) {
                table += &quoted_cell(path);
            }
            table.push('\n');
        }
        table
    }
}

/// The cells under [`HEADINGS`].
fn speaker_cells(speaker: &Speaker, length_m: f64) -> String {
    let kind = if speaker.subwoofer { "subwoofer" } else { "speaker" };
    let cells = [
        (speaker.channel + 1).to_string(),
        number_cell(speaker.position_m.x),
        number_cell(speaker.position_m.y),
        number_cell(speaker.facing.x),
        number_cell(speaker.facing.y),
        kind.to_owned(),
        number_cell(speaker.gain_db),
        number_cell(1e3 * speaker.delay_s),
        number_cell(length_m),
    ];
    cells.join(",")
}

/// `value` with at most six decimals.
fn number_cell(value: f64) -> String {
    let rounded = (value * 1e6).round() / 1e6;
    // Adding 0 turns −0 into 0.
    (rounded + 0.0).to_string()
}

/// In CSV, a quotation mark within quotes is doubled.
fn quoted_cell(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
