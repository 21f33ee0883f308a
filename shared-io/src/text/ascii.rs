//! The characters that word processors and other keyboards put in place of ASCII.

/// The ASCII that a typographic or full-width character stands for, or else the character itself.
/// The look-alikes of `°` and `µ`, which units need, become those two.
pub(crate) fn char_to_ascii(c: char) -> char {
    // For a run of characters that are in the same order as their ASCII twins.
    let shifted = |run_start: char, ascii_start: u8| {
        let offset = u32::from(c) - u32::from(run_start);
        char::from(ascii_start + offset as u8)
    };
    match c {
        // Full-width forms.
        '！'..='～' => shifted('！', b'!'),
        // Arabic-Indic digits, and their Persian forms.
        '\u{660}'..='\u{669}' => shifted('\u{660}', b'0'),
        '\u{6f0}'..='\u{6f9}' => shifted('\u{6f0}', b'0'),
        // Hyphens, dashes and minus signs.
        '‐'..='—' | '−' | '﹣' => '-',
        // No-break, typographic, ideographic and zero-width spaces.
        '\u{a0}' | '\u{2000}'..='\u{200b}' | '\u{202f}' | '\u{3000}' | '\u{feff}' => ' ',
        // The fraction slash.
        '⁄' => '/',
        // The masculine ordinal and the ring above.
        'º' | '˚' => '°',
        // The Greek letter becomes the micro sign.
        'μ' => 'µ',
        _ => c,
    }
}

/// Applies [`char_to_ascii`] to all of `text`, which keeps its number of characters.
pub(crate) fn to_ascii(text: &str) -> String {
    text.chars().map(char_to_ascii).collect()
}
