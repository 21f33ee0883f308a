//! Telling rows of speakers apart, such as a theatre's mains and the delayed row in front of them.
//!
//! ```text
//!    ▽───────▽───────▽         row 0      Speakers that stand side by side are joined in a chain.
//!                                         A chain in front of another that faces the same way
//!  ▽───▽───▽───▽───▽───▽       row 1      is in the next row.
//! ```
//!
//! A ring or a room of any shape is one chain, and so one row.

use super::speaker::Speaker;

/// Any further rows count as the last one.
pub const MAX_ROWS: usize = 4;

/// On a smooth outline, the line between two neighbours is square to their mean facing. This sine
/// allows it to be 30° off.
const SIDE_BY_SIDE_SINE: f64 = 0.5;

/// Two speakers face the same way if they are within 45°.
const SAME_FACING_COSINE: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// A speaker stands in front of another if it is within 60° of that one's axis, and at least a
/// metre ahead. Less is an uneven wall.
const IN_FRONT_COSINE: f64 = 0.5;
const MIN_ROW_DISTANCE_M: f64 = 1.0;

/// The indices in `members`, row by row from the rearmost. There is always at least one row.
pub fn split(speakers: &[Speaker], members: &[usize]) -> Vec<Vec<usize>> {
    let placed: Vec<&Speaker> = members.iter().map(|&index| &speakers[index]).collect();
    let chains = chain_numbers(&placed);
    let mut row_of_chain = vec![0; placed.len()];
    let is_one_chain = chains.iter().all(|&chain| chain == chains[0]);
    // Each pass settles one more row.
    for _ in (1..MAX_ROWS).filter(|_| !is_one_chain) {
        let before = row_of_chain.clone();
        for (front, &front_chain) in placed.iter().zip(&chains) {
            for (rear, &rear_chain) in placed.iter().zip(&chains) {
                if front_chain != rear_chain && stands_in_front(front, rear) {
                    let row = &mut row_of_chain[front_chain];
                    *row = (*row).max(before[rear_chain] + 1);
                }
            }
        }
    }
    let mut rows = vec![Vec::new(); MAX_ROWS];
    for (&index, &chain) in members.iter().zip(&chains) {
        rows[row_of_chain[chain]].push(index);
    }
    rows.retain(|row| !row.is_empty());
    if rows.is_empty() { vec![Vec::new()] } else { rows }
}

/// For each speaker, a number that it shares with all those of its chain.
fn chain_numbers(speakers: &[&Speaker]) -> Vec<usize> {
    let mut chains: Vec<usize> = (0..speakers.len()).collect();
    for index in 0..speakers.len() {
        let Some(neighbour) = nearest_beside(speakers, index, 1.0) else { continue };
        if nearest_beside(speakers, neighbour, -1.0) == Some(index) {
            let [joined, kept] = [chains[neighbour], chains[index]];
            for chain in chains.iter_mut().filter(|chain| **chain == joined) {
                *chain = kept;
            }
        }
    }
    chains
}

/// The nearest speaker that stands beside one: on its left for a `side` of 1, or on its right for −1.
fn nearest_beside(speakers: &[&Speaker], index: usize, side: f64) -> Option<usize> {
    let speaker = speakers[index];
    let offset_m = |other: usize| speakers[other].position_m - speaker.position_m;
    let is_beside = |&other: &usize| {
        let mean_facing = speaker.facing + speakers[other].facing;
        let is_on_that_side = side * mean_facing.perp(&offset_m(other)) > 0.0;
        let limit = SIDE_BY_SIDE_SINE * mean_facing.norm() * offset_m(other).norm();
        is_on_that_side && mean_facing.dot(&offset_m(other)).abs() < limit
    };
    let candidates = (0..speakers.len()).filter(is_beside);
    candidates.min_by(|&a, &b| offset_m(a).norm_squared().total_cmp(&offset_m(b).norm_squared()))
}

fn stands_in_front(front: &Speaker, rear: &Speaker) -> bool {
    let offset_m = front.position_m - rear.position_m;
    let ahead_m = rear.facing.dot(&offset_m);
    front.facing.dot(&rear.facing) > SAME_FACING_COSINE
        && ahead_m > MIN_ROW_DISTANCE_M
        && ahead_m > IN_FRONT_COSINE * offset_m.norm()
}
