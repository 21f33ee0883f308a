//! Tables: one with a header, from a spreadsheet, or the SFS Toolbox's seven bare columns.

use std::collections::BTreeMap;

use tierce_dsp::wfs::{MAX_SPEAKERS, Point, Speaker, direction};

use super::{Layout, TextError, inward};
use crate::WithLine;
use crate::text::{
    DECIBELS, DEGREES, LENGTH, Marks, Units, folded, leading_number, plain, quantity, same_name,
};

/// The rows that are read, of which so many may be a title.
const MAX_ROWS: usize = 2000;
const TITLE_ROWS: usize = 100;
const MAX_COLUMNS: usize = 256;
const LONGEST_PATH_BYTES: usize = 4096;

/// No column takes a number beyond this, except an angle, which nobody groups.
const LARGEST_VALUE: f64 = 100.0;

/// Each column's names, of which the first is its key, and its units.
const COLUMNS: [(&[&str], Units); 13] = [
    (&["channel", "ch", "output"], &[]),
    (&["x"], LENGTH),
    (&["y"], LENGTH),
    (&["azimuth", "angle", "az"], DEGREES),
    (&["distance", "radius"], LENGTH),
    (&["facing", "orientation"], DEGREES),
    (&["facing_x", "nx"], &[]),
    (&["facing_y", "ny"], &[]),
    (&["kind", "type"], &[]),
    (&["gain", "trim"], DECIBELS),
    (&["delay"], &[("ms", 1.0), ("s", 1e3), ("us", 1e-3), ("µs", 1e-3)]),
    (&["length"], LENGTH),
    (&["correction", "eq"], &[]),
];

#[derive(Clone, Copy)]
struct Column {
    place: usize,
    /// The size of the unit that its heading names, if it does.
    size: Option<f64>,
    units: Units,
}

/// The known columns, by key.
type Header = BTreeMap<&'static str, Column>;

/// A row that is not empty, and its line.
type Row = WithLine<csv::StringRecord>;

/// The size of the unit that `text` names, perhaps in brackets or after "in".
fn unit_size(text: &str, units: Units) -> Option<f64> {
    let text = plain(text).to_lowercase();
    let name = text.trim_matches(|c: char| c.is_whitespace() || "()[]/_,.:".contains(c));
    let name = name.strip_prefix("in ").or(name.strip_prefix("in_")).unwrap_or(name);
    units.iter().find(|unit| unit.0.eq_ignore_ascii_case(name)).map(|unit| unit.1)
}

/// The column that a heading names, or why its unit will not do.
fn column(place: usize, heading: &str) -> Option<Result<(&'static str, Column), String>> {
    let ends = heading.char_indices().map(|(end, _)| end).chain([heading.len()]).take(24);
    let mut fault = None;
    for (name, unit) in ends.map(|end| heading.split_at(end)) {
        let name = folded(name);
        let is_named = |names: &[&str]| names.iter().any(|own| own.replace('_', "") == name);
        let Some((names, units)) = COLUMNS.iter().find(|column| is_named(column.0)) else {
            continue;
        };
        let size = unit_size(unit, units);
        if size.is_some() || folded(unit).is_empty() && !unit.contains('%') {
            return Some(Ok((names[0], Column { place, size, units })));
        }
        if !units.is_empty() && plain(unit).starts_with(['(', '[']) {
            fault = Some(Err(format!("the unit of {heading:?} is not one of {}", listed(units))));
        }
    }
    fault
}

fn listed(units: Units) -> String {
    units.iter().map(|unit| unit.0).collect::<Vec<_>>().join(", ")
}

/// The header that `cells` are, if they name a position.
fn header(cells: &[&str]) -> Option<Result<Header, String>> {
    let columns = cells.iter().enumerate().filter_map(|(place, cell)| column(place, cell));
    let (mut header, mut faults) = (Header::new(), Vec::new());
    for found in columns {
        match found {
            Ok((key, column)) if header.insert(key, column).is_some() => {
                faults.push(format!("there are two columns for {key}"))
            }
            Ok(_) => {}
            Err(fault) => faults.push(fault),
        }
    }
    let has = |keys: [&str; 2]| keys.iter().all(|key| header.contains_key(key));
    let is_header = has(["x", "y"]) || has(["azimuth", "distance"]);
    (is_header || !faults.is_empty() && header.len() + faults.len() > 1)
        .then(|| faults.into_iter().next().map_or(Ok(header), Err))
}

/// Takes the units from a row that holds nothing else, and tells whether this is one.
fn take_units(header: &mut Header, (line, cells): &Row) -> Result<bool, TextError> {
    let cell = |column: &Column| cells.get(column.place).unwrap_or_default();
    let size = |column: &Column| unit_size(cell(column), column.units);
    let is_dash = |column: &Column| plain(cell(column)).starts_with('-');
    if header.values().all(|column| size(column).is_none() && !is_dash(column))
        || header.values().any(|column| leading_number(cell(column), false).is_some())
    {
        return Ok(false);
    }
    for (key, column) in header.iter_mut().filter(|(_, column)| !column.units.is_empty()) {
        let (text, own) = (cell(column), size(column));
        if own.is_none() && !folded(text).is_empty() {
            let cause =
                format!("the unit of {key} is {text:?}, not one of {}", listed(column.units));
            return Err((*line, cause).into());
        }
        if own.zip(column.size).is_some_and(|(own, named)| own != named) {
            return Err((*line, format!("the heading of {key} names another unit")).into());
        }
        column.size = own.or(column.size);
    }
    Ok(true)
}

/// A spreadsheet's error, as in `#N/A` or `#REF!`, starts like a comment, but stands for a value.
fn is_comment(cells: &csv::StringRecord) -> bool {
    let Some(rest) = cells[0].strip_prefix('#') else { return false };
    let is_error = rest == "N/A" || rest.ends_with(['!', '?']) || rest.chars().all(|c| c == '#');
    !is_error || cells.iter().skip(1).all(|cell| cell.is_empty())
}

fn rows(text: &str, delimiter: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let records = reader.from_reader(text.as_bytes()).into_records().flatten();
    let lined = |record: csv::StringRecord| {
        // A record's own position is that of the blank lines before it.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let blank = text.as_bytes()[byte as usize..].iter().take_while(|&&byte| byte == b'\n');
        (line as usize + blank.count(), record)
    };
    let filled = records.filter(|record| record.iter().any(|cell| !cell.is_empty()));
    filled.take(MAX_ROWS + 1).map(lined).collect()
}

pub(super) fn parse(text: &str) -> Result<Layout, TextError> {
    for delimiter in *b";\t,|" {
        let rows = rows(text, delimiter);
        for (index, (line, record)) in rows.iter().enumerate().take(TITLE_ROWS) {
            if is_comment(record) {
                continue;
            }
            let cells: Vec<&str> = record.iter().take(MAX_COLUMNS).collect();
            if let Some(found) = header(&cells) {
                let mut header = found.map_err(|cause| (*line, cause))?;
                let has_units = rows.get(index + 1).map(|row| take_units(&mut header, row));
                let first = index + 1 + usize::from(has_units.transpose()? == Some(true));
                let mut layout = read(text, &header, &rows, first, cells.len())?;
                for (place, cell) in cells.iter().enumerate().filter(|cell| !cell.1.is_empty()) {
                    if header.values().all(|column| column.place != place) {
                        layout.note(format!("The column {cell:?} was ignored."));
                    }
                }
                return Ok(layout);
            }
            // A first row with a bad cell is still a row, and must not pass for a title.
            let numbers = cells.iter().filter(|cell| leading_number(cell, false).is_some());
            if numbers.count() >= 4 {
                let filled = cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0) + 1;
                let sfs = header(&["x", "y", "", "nx", "ny", "", "length"]).and_then(Result::ok);
                let is_followed =
                    |width| rows.get(index + 1).is_some_and(|row| row.1.len() == width);
                match sfs {
                    Some(sfs) if filled.max(cells.len().min(7)) == 7 => {
                        return read(text, &sfs, &rows, index, 7);
                    }
                    _ if is_followed(7)
                        && rows[index + 1]
                            .1
                            .iter()
                            .all(|cell| leading_number(cell, false).is_some()) =>
                    {
                        return Err((
                            *line,
                            format!("it has {filled} cells, and a table without a header has 7"),
                        )
                            .into());
                    }
                    _ => {}
                }
            }
        }
    }
    Err(TextError("it is not a speaker layout: a table needs a header with x and y, or with azimuth and distance".into()))
}

/// The speakers of the `rows` from the `first` on.
fn read(
    text: &str,
    header: &Header,
    rows: &[Row],
    first: usize,
    width: usize,
) -> Result<Layout, TextError> {
    let (mut layout, mut next_channel, for_all) = (Layout::default(), 0, correction_for_all(text));
    if let Some((line, _)) = rows.get(MAX_ROWS) {
        let cause = format!("a layout has at most {MAX_SPEAKERS} channels, in {MAX_ROWS} rows");
        return Err((*line, cause).into());
    }
    // Where the first column holds names, "#1" is one of them.
    let is_named = header.values().all(|column| column.place > 0);
    let is_speaker = |(_, cells): &&Row| {
        !is_comment(cells) || is_named && cells[0][1..].starts_with(|c: char| c.is_ascii_digit())
    };
    let (speakers, mut marks) = (rows[first..].iter().filter(is_speaker), Marks::default());
    speakers.clone().flat_map(|row| &row.1).for_each(|cell| marks.learn(cell));
    for (line, record) in speakers {
        let at_line = |cause: String| TextError::from((*line, cause));
        if record.iter().skip(width).any(|cell| !cell.is_empty()) {
            return Err(at_line("it has more cells than there are columns; with decimal commas, separate the cells by semicolons".into()));
        }
        // A cell may hold several lines, but not other rows.
        let is_row = |line: &str| line.matches([',', ';', '\t', '|']).count() + 1 >= width;
        if record.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
            return Err(at_line("a quotation mark is not closed".into()));
        }
        let speaker = speaker(header, record, next_channel, marks).map_err(at_line)?;
        if layout.speakers.iter().any(|other| other.channel == speaker.channel) {
            return Err(at_line(format!("channel {} has two speakers", speaker.channel + 1)));
        }
        layout.add(speaker).map_err(at_line)?;
        let named = header.get("correction").and_then(|column| record.get(column.place));
        let correction = named.filter(|name| !name.is_empty()).or(for_all);
        if correction.is_some_and(|name| name.len() > LONGEST_PATH_BYTES) {
            return Err(at_line("the correction's name is too long for a file's".into()));
        }
        layout.corrections.extend(correction.map(|name| (speaker.channel, name.to_owned())));
        next_channel = speaker.channel + 1;
    }
    if !header.contains_key("facing") && !header.contains_key("facing_x") {
        face_inside(&mut layout.speakers);
    }
    Ok(layout)
}

/// The file in a line such as `correction = bass.toml`, which a spreadsheet may have cut into cells.
fn correction_for_all(text: &str) -> Option<&str> {
    let is_filler = |c: char| c.is_whitespace() || "\",;|".contains(c);
    let pairs = text.lines().take(TITLE_ROWS).filter_map(|line| line.split_once(['=', ':']));
    let mut names = pairs.filter(|pair| same_name(pair.0, "correction")).map(|pair| pair.1);
    names.next().map(|name| name.trim_matches(is_filler))
}

/// Turns each speaker that stands in a straight run square to that run. The rest face the origin.
fn face_inside(speakers: &mut [Speaker]) {
    let positions_m: Vec<Point> = speakers
        .iter()
        .filter(|speaker| !speaker.subwoofer)
        .map(|speaker| speaker.position_m)
        .collect();
    for speaker in speakers.iter_mut().filter(|speaker| !speaker.subwoofer) {
        let mut others: Vec<Point> = positions_m
            .iter()
            .map(|other| other - speaker.position_m)
            .filter(|offset| offset.norm() > 1e-6)
            .collect();
        others.sort_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        let near: Vec<Point> = others.iter().take(4).map(Point::normalize).collect();
        let runs = near
            .iter()
            .enumerate()
            .filter(|(n, a)| near[n + 1..].iter().any(|b| a.perp(b).abs() < 1e-3));
        let normals = runs
            .map(|(_, along)| Point::new(-along.y, along.x))
            .map(|normal| normal * normal.dot(&speaker.facing).signum());
        speaker.facing = normals.sum::<Point>().try_normalize(1e-6).unwrap_or(speaker.facing);
    }
}

fn speaker(
    header: &Header,
    record: &csv::StringRecord,
    next_channel: usize,
    marks: Marks,
) -> Result<Speaker, String> {
    let cell = |key: &str| {
        header.get(key).and_then(|column| record.get(column.place)).filter(|cell| !cell.is_empty())
    };
    let number = |key: &str| {
        let read = |text: &str| {
            let number = quantity(text, header[key].units, header[key].size.unwrap_or(1.0))
                .ok_or(format!("{key} is {text:?}, which is not a number in a known unit"))?;
            if (1e3 * number).abs() <= LARGEST_VALUE {
                marks.settle(key, text)?;
            }
            Ok::<_, String>(number)
        };
        cell(key).map(read).transpose()
    };
    if cell("facing_x").is_some() != cell("facing_y").is_some() {
        return Err("facing_x and facing_y go together".into());
    }
    if number("distance")?.is_some_and(|distance_m| distance_m < 0.0) {
        return Err("a distance cannot be negative".into());
    }
    let position_m =
        match (number("x")?.zip(number("y")?), number("azimuth")?.zip(number("distance")?)) {
            (Some((x_m, y_m)), _) => Point::new(x_m, y_m),
            (_, Some((degrees, distance_m))) => distance_m * direction(degrees.to_radians()),
            _ => return Err("the speaker needs x and y, or azimuth and distance".into()),
        };
    let facing = match (number("facing_x")?.zip(number("facing_y")?), number("facing")?) {
        (Some((x, y)), _) => Point::new(x, y),
        (_, Some(degrees)) => direction(degrees.to_radians()),
        _ => inward(position_m),
    };
    let channel = match number("channel")? {
        Some(channel) if channel >= 1.0 && channel.fract() == 0.0 => channel.min(1e9) as usize - 1,
        Some(channel) => {
            return Err(format!("channel is {channel}, but must be a whole number from 1"));
        }
        None => next_channel,
    };
    let is_any = |kind: &str, names: &[&str]| names.iter().any(|name| same_name(kind, name));
    let subwoofer = match cell("kind") {
        Some(kind) if is_any(kind, &["subwoofer", "sub", "lfe"]) => true,
        Some(kind) if !is_any(kind, &["speaker", "loudspeaker", "main"]) => {
            return Err(format!("kind is {kind:?}, but must be speaker or subwoofer"));
        }
        _ => false,
    };
    let (gain_db, delay_ms) = (number("gain")?.unwrap_or(0.0), number("delay")?.unwrap_or(0.0));
    Ok(Speaker {
        channel,
        position_m,
        facing,
        subwoofer,
        gain_db,
        delay_s: delay_ms / 1e3,
        length_m: number("length")?.filter(|_| !subwoofer),
    })
}
