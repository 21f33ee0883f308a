//! A table's header, and the row of units that may stand under it.

use std::collections::BTreeMap;

use super::columns::{
    AZIMUTH, Column, DISTANCE, ELEVATION, FACING_X, FACING_Y, Key, LENGTH, X, Y, Z, parse_unit,
    unit_names,
};
use super::rows::Row;
use crate::text::{normalized_name, starts_with_number, to_ascii};

/// The SFS Toolbox's columns are a position, an inward normal and a weight, which is the length of
/// array that the speaker stands for. The normal's z is not read.
const SFS_HEADINGS: [&str; 7] = [X, Y, Z, FACING_X, FACING_Y, "", LENGTH];
pub(super) const SFS_COLUMNS: usize = SFS_HEADINGS.len();

pub(super) struct Header {
    columns: BTreeMap<Key, Column>,
    /// How many cells it has, read or not.
    pub width: usize,
    /// The headings that name no known column.
    pub ignored_headings: Vec<String>,
}

impl Header {
    /// The header that `cells` are, or none if they are a title or data.
    pub fn parse(cells: &[&str]) -> Result<Option<Self>, String> {
        let (header, errors) = Self::from_headings(cells);
        let has = |key| header.columns.contains_key(key);
        let names_position =
            (has(X) && has(Y)) || (has(AZIMUTH) && (has(DISTANCE) || has(ELEVATION)));
        // One word of a title may look like a faulty heading. Two headings are no accident.
        let recognised_headings = header.columns.len() + errors.len();
        match errors.into_iter().next() {
            Some(error) if recognised_headings > 1 => Err(error),
            None if names_position => Ok(Some(header)),
            _ => Ok(None),
        }
    }

    /// The header that the SFS Toolbox leaves out.
    pub fn sfs() -> Self {
        let (header, _) = Self::from_headings(&SFS_HEADINGS);
        header
    }

    /// That of so many bare columns: x and y, and perhaps z.
    pub fn bare(width: usize) -> Self {
        let (header, _) = Self::from_headings(&[X, Y, Z][..width]);
        header
    }

    /// Whether it gives the speakers' directions, and not their places.
    pub fn has_only_directions(&self) -> bool {
        self.column(DISTANCE).is_none() && (self.column(X).is_none() || self.column(Y).is_none())
    }

    /// Returns the header, and an error for each heading that is known but cannot be used.
    fn from_headings(headings: &[&str]) -> (Self, Vec<String>) {
        let mut columns = BTreeMap::new();
        let mut ignored_headings = Vec::new();
        let mut errors = Vec::new();
        for (index, &heading) in headings.iter().enumerate() {
            match Column::from_heading(index, heading) {
                Ok(Some(column)) => {
                    let earlier = columns.insert(column.key, column);
                    if earlier.is_some() {
                        errors.push(format!("there are two columns for {}", column.key));
                    }
                }
                Ok(None) if heading.is_empty() => {}
                Ok(None) => ignored_headings.push(heading.to_owned()),
                Err(error) => errors.push(error),
            }
        }
        (Self { columns, width: headings.len(), ignored_headings }, errors)
    }

    pub fn column(&self, key: Key) -> Option<&Column> {
        self.columns.get(key)
    }

    /// Whether the cells at `index` belong to a known column.
    pub fn reads_column(&self, index: usize) -> bool {
        self.columns.values().any(|column| column.index == index)
    }

    /// Whether, in the known columns, `row` has no number, and has a unit or a dash in place of one.
    pub fn is_units_row(&self, row: &Row) -> bool {
        let has_number = |column: &Column| starts_with_number(row.cell(column.index));
        let has_unit_or_dash = |column: &Column| {
            let cell = row.cell(column.index);
            parse_unit(cell, column.units).is_some() || to_ascii(cell).starts_with('-')
        };
        self.columns.values().any(has_unit_or_dash) && !self.columns.values().any(has_number)
    }

    /// Gives each column the unit that `row` names for it.
    pub fn apply_units_row(&mut self, row: &Row) -> Result<(), String> {
        for (key, column) in &mut self.columns {
            let cell = row.cell(column.index);
            if let Some(scale) = parse_unit(cell, column.units) {
                if column.unit_scale.is_some_and(|heading_scale| heading_scale != scale) {
                    return Err(format!("the heading of {key} names another unit"));
                }
                column.unit_scale = Some(scale);
            } else if !column.units.is_empty() && !normalized_name(cell).is_empty() {
                let names = unit_names(column.units);
                return Err(format!("the unit of {key} is {cell:?}, not one of {names}"));
            }
        }
        Ok(())
    }
}
