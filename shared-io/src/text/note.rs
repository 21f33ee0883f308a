//! The names of notes, in which A4 is MIDI key 69.

const NOTE_NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/// Such as "C4" for key 60. Key 0 is C-1.
pub fn note_name(key: i32) -> String {
    format!("{}{}", NOTE_NAMES[key.rem_euclid(12) as usize], key.div_euclid(12) - 1)
}

/// Reads a letter, an optional sharp or flat, and an octave. The key may be outside MIDI's range.
pub fn key_of_note(name: &str) -> Option<i32> {
    let (letter, mut suffix) = name.trim().split_at_checked(1)?;
    let natural = NOTE_NAMES.iter().position(|note| note.eq_ignore_ascii_case(letter))?;
    let mut semitones_above_c = natural as i32;
    if let Some(after_sharp) = suffix.strip_prefix(['#', '♯']) {
        semitones_above_c += 1;
        suffix = after_sharp;
    } else if let Some(after_flat) = suffix.strip_prefix(['b', '♭']) {
        semitones_above_c -= 1;
        suffix = after_flat;
    }
    let octave = i32::from(suffix.trim().parse::<i8>().ok()?);
    Some(12 * (octave + 1) + semitones_above_c)
}
