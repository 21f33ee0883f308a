//! Which of a model's modes lean to the left, and which to the right.
//!
//! A voice has [`MAX_MODES`] slots. The even ones make the left side of the stereo image, and the
//! odd ones the right. Each function here returns the modes in the order of their slots.

use super::partials::{Partial, PartialMode, tallest_first};
use crate::Complex;
use crate::wdf::MAX_MODES;

const SLOTS_PER_SIDE: usize = MAX_MODES / 2;

/// The modes in turn, so that each pair beats from side to side.
pub fn alternating(partials: &[Partial]) -> Vec<PartialMode> {
    partials.iter().flat_map(|partial| &partial.modes).copied().collect()
}

/// Keeps each partial's level and beats the same on both sides, however its modes are balanced.
///
/// The strongest partials get slots on both sides, 90° apart, so that width makes a difference of
/// phase alone. Those for which that leaves too few slots go to one side, whole.
pub fn centred(partials: &[Partial]) -> Vec<PartialMode> {
    let mode_count: usize = partials.iter().map(|partial| partial.modes.len()).sum();
    let mut spare_slots = MAX_MODES - mode_count;
    let mut left = Vec::new();
    let mut right = Vec::new();
    let mut one_sided = Vec::new();

    // It and its conjugate add up to 1, so the sum of the sides is the mode itself.
    let mut left_weight = Complex::new(0.5, 0.5);
    for partial in tallest_first(partials) {
        if partial.modes.len() > spare_slots {
            one_sided.push(partial);
            continue;
        }
        for mode in &partial.modes {
            left.push(PartialMode { amplitude: mode.amplitude * left_weight, ..*mode });
            right.push(PartialMode { amplitude: mode.amplitude * left_weight.conj(), ..*mode });
        }
        spare_slots -= partial.modes.len();
        // The sides take turns to lead.
        left_weight = left_weight.conj();
    }

    for partial in one_sided {
        if right.len() < left.len() {
            place_on_one_side(partial, &mut right, &mut left);
        } else {
            place_on_one_side(partial, &mut left, &mut right);
        }
    }
    interleave(&left, &right)
}

/// Adds the modes of `partial` to `side`, and any for which it has no slot to `overflow`.
fn place_on_one_side(
    partial: &Partial,
    side: &mut Vec<PartialMode>,
    overflow: &mut Vec<PartialMode>,
) {
    for mode in &partial.modes {
        if side.len() == SLOTS_PER_SIDE {
            overflow.push(*mode);
        } else {
            side.push(*mode);
        }
    }
}

/// Left, right, left, right. The shorter side is padded with silent copies of the other's modes.
fn interleave(left: &[PartialMode], right: &[PartialMode]) -> Vec<PartialMode> {
    let silent = |mode: PartialMode| PartialMode { amplitude: 0.0.into(), ..mode };
    let mut slots = Vec::new();
    for row in 0..left.len().max(right.len()) {
        slots.push(left.get(row).copied().unwrap_or_else(|| silent(right[row])));
        slots.push(right.get(row).copied().unwrap_or_else(|| silent(left[row])));
    }
    slots
}
