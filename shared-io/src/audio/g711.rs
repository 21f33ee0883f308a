//! The A-law and µ-law of ITU-T G.711.
//!
//! A code is one byte, `peeemmmm`: a polarity, a segment e, and a step m within the segment. Each
//! segment has steps twice as large as the last. Magnitudes here are scaled to 16 bits.

const FULL_SCALE: f32 = 32_768.0;

/// Set in a positive sample, as it is stored, under both laws.
const POLARITY_BIT: u8 = 0x80;

/// A-law stores every other bit inverted.
const A_LAW_INVERTED_BITS: u8 = 0x55;

/// The offset that makes µ-law's segments start at powers of two: 33 in the standard's 14 bits.
const MU_LAW_BIAS: i32 = 132;

/// magnitude = (8m + 132) · 2^e − 132
pub(super) fn decode_mu_law(byte: u8) -> f32 {
    // µ-law stores all its bits inverted.
    let code = !byte;
    let magnitude = ((8 * step(code) + MU_LAW_BIAS) << segment(code)) - MU_LAW_BIAS;
    with_polarity(magnitude, byte)
}

/// magnitude = 16m + 8 in segment 0, and (16m + 8 + 256) · 2^(e − 1) above it
pub(super) fn decode_a_law(byte: u8) -> f32 {
    let code = byte ^ A_LAW_INVERTED_BITS;
    let middle_of_step = 16 * step(code) + 8;
    let magnitude = match segment(code) {
        0 => middle_of_step,
        segment => (middle_of_step + 256) << (segment - 1),
    };
    with_polarity(magnitude, byte)
}

fn segment(code: u8) -> u8 {
    (code >> 4) & 0b111
}

fn step(code: u8) -> i32 {
    i32::from(code & 0b1111)
}

fn with_polarity(magnitude: i32, byte: u8) -> f32 {
    let level = magnitude as f32 / FULL_SCALE;
    if byte & POLARITY_BIT == 0 { -level } else { level }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn companded_extremes_are_those_of_g711() {
        assert_eq!(
            [0x80, 0xFF, 0x00].map(|byte| decode_mu_law(byte) * 32_768.0),
            [32_124.0, 0.0, -32_124.0]
        );
        assert_eq!(
            [0xAA, 0xD5, 0x2A].map(|byte| decode_a_law(byte) * 32_768.0),
            [32_256.0, 8.0, -32_256.0]
        );
    }
}
