//! The engine's own copies of the tables that its voices play.
//!
//! A bell keeps its model when the player chooses another, so a voice cannot borrow its table. The
//! voices that play one table share one copy, which stays in the processor's cache.

use std::sync::Arc;

use super::mode_table::ModeTable;

pub struct TableCopies {
    /// Each is held here for good, so that a voice that drops its own frees nothing.
    copies: Vec<Arc<ModeTable>>,
    /// The ID of each, where it is quick to search.
    ids: Vec<u64>,
}

impl TableCopies {
    /// With one more copy than there are `voices`, one is always free.
    pub fn new(voices: usize) -> Self {
        let empty = ModeTable::empty();
        Self {
            copies: (0..=voices).map(|_| Arc::new(empty.clone())).collect(),
            ids: vec![empty.id; voices + 1],
        }
    }

    /// The copy of `table`. If there is none, one that no voice holds becomes it.
    pub fn share(&mut self, table: &ModeTable) -> Arc<ModeTable> {
        if let Some(index) = self.ids.iter().position(|&id| id == table.id) {
            return self.copies[index].clone();
        }
        let index = self.copies.iter().position(|copy| Arc::strong_count(copy) == 1).unwrap_or(0);
        Arc::make_mut(&mut self.copies[index]).clone_from(table);
        self.ids[index] = table.id;
        self.copies[index].clone()
    }
}
