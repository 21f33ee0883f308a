//! One named array of numbers in an HDF5 file.

use hdf5_reader::{Dataset, Datatype, Hdf5File};

/// Bounds the memory that a damaged or a huge file takes.
pub(super) const MAX_VARIABLE_BYTES: usize = 256 << 20;

pub(super) struct Variable {
    dataset: Dataset,
    /// In this machine's byte order. Only the numbers that are asked for are converted.
    bytes: Vec<u8>,
}

impl Variable {
    /// `None` if the file has none of that name.
    pub fn read(file: &Hdf5File, name: &str) -> Result<Option<Self>, String> {
        let dataset = match file.dataset(name) {
            Err(hdf5_reader::error::Error::DatasetNotFound(_)) => return Ok(None),
            dataset => dataset.map_err(|error| unreadable(name, error))?,
        };
        let bytes = dataset.read_native_bytes().map_err(|error| unreadable(name, error))?;
        Ok(Some(Self { dataset, bytes }))
    }

    /// The size of each dimension.
    pub fn shape(&self) -> &[u64] {
        self.dataset.shape()
    }

    /// The number at `index`, where the last dimension runs fastest.
    pub fn get(&self, index: usize) -> Option<f64> {
        match self.dataset.dtype() {
            Datatype::FixedPoint { size: 2, .. } => {
                Some(i16::from_ne_bytes(self.bytes(index)?).into())
            }
            Datatype::FixedPoint { size: 4, .. } => {
                Some(i32::from_ne_bytes(self.bytes(index)?).into())
            }
            Datatype::FixedPoint { size: 8, .. } => {
                Some(i64::from_ne_bytes(self.bytes(index)?) as f64)
            }
            Datatype::FloatingPoint { size: 4, .. } => {
                Some(f32::from_ne_bytes(self.bytes(index)?).into())
            }
            Datatype::FloatingPoint { size: 8, .. } => Some(f64::from_ne_bytes(self.bytes(index)?)),
            _ => None,
        }
    }

    /// The row of a `measurement`, in a variable that has one for each or one for all.
    pub fn row<const N: usize>(&self, measurement: usize) -> Option<[f64; N]> {
        let has_one_row = self.get(N).is_none();
        let start = if has_one_row { 0 } else { N * measurement };
        let mut row = [0.0; N];
        for (column, number) in row.iter_mut().enumerate() {
            *number = self.get(start + column)?;
        }
        Some(row)
    }

    fn bytes<const N: usize>(&self, index: usize) -> Option<[u8; N]> {
        let (numbers, _) = self.bytes.as_chunks();
        numbers.get(index).copied()
    }

    /// Whether its `Type` is "spherical" and not "cartesian", if it has one.
    pub fn is_spherical(&self) -> Option<bool> {
        let kind = self.dataset.attribute("Type").ok()?.read_string().ok()?;
        Some(!kind.trim().to_lowercase().starts_with("cart"))
    }
}

fn unreadable(name: &str, error: hdf5_reader::error::Error) -> String {
    format!("its {name} cannot be read ({error})")
}
