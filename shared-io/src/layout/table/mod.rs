//! Tables: one with a header, from a spreadsheet, or bare columns: the SFS Toolbox's seven, or x, y and z.
//!
//! ```text
//! Our hall                       a title, which is skipped
//! correction = all.toml          for the speakers that name none; optional
//! Channel; x; y; Gain (dB)       the header: columns in any order, perhaps with units
//! ;        cm; cm                a row of units; optional
//! 1;       -150; 200; -1,5       one speaker to a row
//! # a comment
//! ```
//!
//! The file does not say what separates its cells, so each delimiter is tried in turn. The right one
//! is the first that gives a header which names a position, or a row of the SFS Toolbox's. If none
//! does, it is the first that gives a row of two or three numbers.

mod cells;
mod columns;
mod header;
mod rows;

use tierce_dsp::wfs::MAX_SPEAKERS;

use super::speakers::{Layout, duplicate_channel_error};
use crate::error::TextError;
use crate::text::{DecimalSeparators, same_name, starts_with_number};
use cells::SpeakerCells;
use columns::CORRECTION;
use header::{Header, SFS_COLUMNS};
use rows::{DELIMITERS, MAX_ROWS, Row, SPACES, is_delimiter, split_rows};

/// How far down the file the table may start.
const MAX_TITLE_ROWS: usize = 100;

/// `PATH_MAX` on Linux.
const MAX_PATH_BYTES: usize = 4096;

/// A row with numbers in most of the SFS Toolbox's columns is data. So a first row with a bad cell
/// is reported, and does not pass for a title.
const MIN_NUMBERS_IN_DATA_ROW: usize = SFS_COLUMNS / 2 + 1;

pub(super) fn parse(text: &str) -> Result<Layout, TextError> {
    for find in [find_start, find_bare_start] {
        for delimiter in DELIMITERS.into_iter().chain([SPACES]) {
            let rows = split_rows(text, delimiter);
            let Some(start) = find(&rows)? else { continue };
            if let Some(excess) = rows.get(MAX_ROWS) {
                let cause =
                    format!("a layout has at most {MAX_SPEAKERS} channels, in {MAX_ROWS} rows");
                return Err(excess.error(cause));
            }
            let body = &rows[start.first_body_row..];
            let mut layout = read_speakers(&start.header, body, default_correction(text))?;
            if let Some(assumption) = start.assumption {
                layout.add_note(assumption);
            }
            return Ok(layout);
        }
    }
    Err(TextError::new(
        "it is not a speaker layout: a table needs a header with x and y, \
         or with azimuth and distance",
    ))
}

struct TableStart {
    header: Header,
    /// The index of the first row below the title, the header and any units.
    first_body_row: usize,
    /// What its columns have been taken for, if it does not say.
    assumption: Option<&'static str>,
}

/// Looks past a title for two or three columns of numbers.
fn find_bare_start(rows: &[Row]) -> Result<Option<TableStart>, TextError> {
    let is_data = |row: &Row| !row.is_comment() && row.has_only_lengths();
    let Some(first_body_row) = rows.iter().take(MAX_TITLE_ROWS).position(is_data) else {
        return Ok(None);
    };
    let width = rows[first_body_row].used_cells().len();
    if let Some(above) = rows[..first_body_row].last() {
        // Programs write a header as a comment.
        let cells =
            above.used_cells().into_iter().map(|cell| cell.trim_start_matches(['#', '%', ' ']));
        let mut cells = Vec::from_iter(cells.skip_while(|cell| cell.is_empty()));
        if above.is_comment() && cells.len() + 1 == width {
            // The `#` heads a column of its own.
            cells.insert(0, "#");
        }
        if let Some(header) = Header::parse(&cells).map_err(|cause| above.error(cause))? {
            return Ok(Some(TableStart { header, first_body_row, assumption: None }));
        }
        // These may be headings that are not known, or a row with a mistake.
        if cells.len() == width && !above.is_comment() {
            return Ok(None);
        }
    }
    let assumption = match width {
        2 => {
            "It has no header, so its columns are taken for x (to the right) and y (to the front), in metres."
        }
        3 => {
            "It has no header, so its columns are taken for x (to the right), y (to the front) and z, in metres."
        }
        _ => return Ok(None),
    };
    Ok(Some(TableStart {
        header: Header::bare(width),
        first_body_row,
        assumption: Some(assumption),
    }))
}

/// Looks past a title for the start of a table. With the wrong delimiter there is none.
fn find_start(rows: &[Row]) -> Result<Option<TableStart>, TextError> {
    for (index, row) in rows.iter().enumerate().take(MAX_TITLE_ROWS) {
        if row.is_comment() {
            continue;
        }
        let cells = row.leading_cells();
        let next_row = rows.get(index + 1);
        if let Some(mut header) = Header::parse(&cells).map_err(|cause| row.error(cause))? {
            let mut first_body_row = index + 1;
            if let Some(next_row) = next_row
                && header.is_units_row(next_row)
            {
                header.apply_units_row(next_row).map_err(|cause| next_row.error(cause))?;
                first_body_row += 1;
            }
            return Ok(Some(TableStart { header, first_body_row, assumption: None }));
        }
        if starts_sfs_table(&cells, next_row).map_err(|cause| row.error(cause))? {
            return Ok(Some(TableStart {
                header: Header::sfs(),
                first_body_row: index,
                assumption: None,
            }));
        }
    }
    Ok(None)
}

/// Whether `cells` are the first row of an SFS Toolbox table. It is an error if they are data of
/// another width, and the next row shows that such a table was meant.
fn starts_sfs_table(cells: &[&str], next_row: Option<&Row>) -> Result<bool, String> {
    let numbers = cells.iter().filter(|cell| starts_with_number(cell)).count();
    if numbers < MIN_NUMBERS_IN_DATA_ROW {
        return Ok(false);
    }
    let trailing_empty_cells = cells.iter().rev().take_while(|cell| cell.is_empty()).count();
    let used_cells = cells.len() - trailing_empty_cells;
    if cells.len() >= SFS_COLUMNS && used_cells <= SFS_COLUMNS {
        return Ok(true);
    }
    if let Some(next_row) = next_row
        && next_row.cells.len() == SFS_COLUMNS
        && next_row.cells.iter().all(starts_with_number)
    {
        return Err(format!(
            "it has {used_cells} cells, and a table without a header has {SFS_COLUMNS}"
        ));
    }
    Ok(false)
}

/// The file in a line such as `correction = bass.toml`, which a spreadsheet may have cut into cells.
fn default_correction(text: &str) -> Option<&str> {
    let is_padding = |c: char| c.is_whitespace() || c == '"' || is_delimiter(c);
    for line in text.lines().take(MAX_TITLE_ROWS) {
        if let Some((key, path)) = line.split_once(['=', ':'])
            && same_name(key, CORRECTION)
        {
            return Some(path.trim_matches(is_padding));
        }
    }
    None
}

fn read_speakers(
    header: &Header,
    body: &[Row],
    default_correction: Option<&str>,
) -> Result<Layout, TextError> {
    // A first column that is not read may hold the speakers' names, and "#1" is one of those.
    let may_have_names = !header.reads_column(0);
    let is_speaker = |row: &&Row| !row.is_comment() || (may_have_names && row.has_numbered_name());
    let speaker_rows: Vec<&Row> = body.iter().filter(is_speaker).collect();

    let mut separators = DecimalSeparators::default();
    for cell in speaker_rows.iter().flat_map(|row| &row.cells) {
        separators.observe(cell);
    }

    let mut layout = Layout::default();
    for row in speaker_rows {
        let cells = SpeakerCells { header, row, separators };
        add_row(&mut layout, &cells, default_correction).map_err(|cause| row.error(cause))?;
    }
    if header.has_only_directions() {
        layout.make_relative();
    }
    for heading in &header.ignored_headings {
        layout.add_note(&format!("The column {heading:?} was ignored."));
    }
    Ok(layout)
}

fn add_row(
    layout: &mut Layout,
    cells: &SpeakerCells,
    default_correction: Option<&str>,
) -> Result<(), String> {
    cells.row.check_width(cells.header.width)?;
    let next_channel = layout.speakers.last().map_or(0, |previous| previous.channel + 1);
    let speaker = cells.speaker(next_channel)?;
    if layout.speakers.iter().any(|other| other.channel == speaker.channel) {
        return Err(duplicate_channel_error(speaker.channel));
    }
    layout.add_speaker(speaker)?;
    layout.heights.extend(cells.height()?.map(|height| (speaker.channel, height)));
    if cells.facing()?.is_none() {
        layout.unfaced_channels.insert(speaker.channel);
    }
    if let Some(path) = cells.text(CORRECTION).or(default_correction) {
        if path.len() > MAX_PATH_BYTES {
            return Err("the correction's name is too long for a file's".into());
        }
        layout.corrections.insert(speaker.channel, path.to_owned());
    }
    Ok(())
}
