//! Finding the parts of the window that differ from the last frame.
//!
//! The window is cut into tiles. Each keeps a hash of the triangles that may touch it, in their order,
//! and is painted again only if that changes. A meter then costs no more than its own pixels.

use std::ops::Range;

use egui::epaint::Vertex;
use egui::{Rect, pos2};

/// In pixels. A compromise between the time for the hashes and the pixels that are painted needlessly.
const TILE_SIDE: usize = 32;

/// The odd number nearest to 2⁶⁴ over the golden ratio, which spreads a change over all the bits.
const HASH_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(HASH_MULTIPLIER)
}

#[derive(Default)]
pub struct Tiles {
    columns: usize,
    rows: usize,
    /// Row by row.
    hashes: Vec<u64>,
}

impl Tiles {
    /// Those of a window with nothing in it.
    pub fn new([width, height]: [usize; 2]) -> Self {
        let [columns, rows] = [width, height].map(|side| side.div_ceil(TILE_SIDE));
        Self { columns, rows, hashes: vec![0; columns * rows] }
    }

    /// Notes a triangle, of which only what is within `bounds` is painted.
    pub fn add(&mut self, corners: &[Vertex; 3], bounds: Rect) {
        let pair = |[a, b]: [f32; 2]| u64::from(a.to_bits()) << 32 | u64::from(b.to_bits());
        let mut hash = mix(pair(bounds.min.into()), pair(bounds.max.into()));
        for Vertex { pos, uv, color } in corners {
            let colour = u32::from_le_bytes(color.to_array()).into();
            hash = [pair(pos.into()), pair(uv.into()), colour].into_iter().fold(hash, mix);
        }
        let columns = tiles_within(bounds.left(), bounds.right(), self.columns);
        for row in tiles_within(bounds.top(), bounds.bottom(), self.rows) {
            for tile in &mut self.hashes[row * self.columns..][columns.clone()] {
                *tile = mix(*tile, hash);
            }
        }
    }

    /// What differs from an `earlier` frame.
    pub fn damage_since(&self, earlier: &Self) -> Damage {
        let is_same_size = (self.columns, self.rows) == (earlier.columns, earlier.rows);
        let strip_of = |row: usize| {
            let differs = |column: &usize| {
                let index = row * self.columns + column;
                !is_same_size || self.hashes[index] != earlier.hashes[index]
            };
            let first = (0..self.columns).find(differs)?;
            let last = (0..self.columns).rfind(differs)?;
            let corner = |column, row| pos2((column * TILE_SIDE) as f32, (row * TILE_SIDE) as f32);
            Some(Rect::from_min_max(corner(first, row), corner(last + 1, row + 1)))
        };
        Damage { strips: (0..self.rows).map(strip_of).collect() }
    }
}

/// For each row of tiles, the stretch from the first that has changed to the last.
pub struct Damage {
    strips: Vec<Option<Rect>>,
}

impl Damage {
    /// The parts of `area` that must be painted.
    pub fn within(&self, area: Rect) -> impl Iterator<Item = Rect> {
        let strips = &self.strips[tiles_within(area.top(), area.bottom(), self.strips.len())];
        strips.iter().flatten().map(move |strip| strip.intersect(area)).filter(Rect::is_positive)
    }
}

/// Of `count` tiles in a line, those that the pixels from `start` to `end` touch.
fn tiles_within(start: f32, end: f32, count: usize) -> Range<usize> {
    let end = (end as usize / TILE_SIDE).saturating_add(1).min(count);
    (start as usize / TILE_SIDE).min(end)..end
}
