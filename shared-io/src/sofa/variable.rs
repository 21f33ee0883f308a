//! One named array of numbers in an HDF5 file.

use sofar::hdf::{DataObject, ParsedHdf};

// From the Datatype Message of the HDF5 File Format Specification. Its first byte has the version
// in the high four bits, and the class in the low four.
const CLASS_MASK: u8 = 0x0F;
const CLASS_FIXED_POINT: u8 = 0;
const CLASS_FLOATING_POINT: u8 = 1;

/// A damaged size gives a long run of zeros, so only the numbers that are asked for are converted.
pub(super) struct Variable {
    object: DataObject,
}

impl Variable {
    pub fn find(file: &ParsedHdf, name: &str) -> Option<Self> {
        let object = file.get_child(name)?.ok()?;
        Some(Self { object })
    }

    /// The size of each dimension, as the file declares it.
    pub fn shape(&self) -> &[u64] {
        &self.object.ds.dimension_size
    }

    /// How many numbers it really holds.
    pub fn count(&self) -> usize {
        let number_bytes = self.object.dt.size as usize;
        self.object.data.len().checked_div(number_bytes).unwrap_or(0)
    }

    /// The number at `index`, where the last dimension runs fastest.
    pub fn get(&self, index: usize) -> Option<f64> {
        let class = self.object.dt.class_and_version & CLASS_MASK;
        let number_bytes = self.object.dt.size;
        match (class, number_bytes) {
            (CLASS_FIXED_POINT, 4) => Some(i32::from_le_bytes(self.bytes(index)?).into()),
            (CLASS_FIXED_POINT, 8) => Some(i64::from_le_bytes(self.bytes(index)?) as f64),
            (CLASS_FLOATING_POINT, 4) => Some(f32::from_le_bytes(self.bytes(index)?).into()),
            (CLASS_FLOATING_POINT, 8) => Some(f64::from_le_bytes(self.bytes(index)?)),
            _ => None,
        }
    }

    fn bytes<const N: usize>(&self, index: usize) -> Option<[u8; N]> {
        let (numbers, _) = self.object.data.as_chunks();
        numbers.get(index).copied()
    }

    pub fn has_attribute_starting_with(&self, name: &str, prefix: &str) -> bool {
        self.object.parsed_attributes.iter().any(|attribute| {
            attribute.name == name
                && attribute.value.as_ref().is_some_and(|value| value.starts_with(prefix))
        })
    }
}
