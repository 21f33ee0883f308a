//! Where each measurement's source stood, as the listener saw it.
//!
//! `SourcePosition` is in the room's axes. `ListenerPosition`, `ListenerView` and `ListenerUp` place the
//! head there, and each may differ from one measurement to the next, as on a turntable.

use hdf5_reader::Hdf5File;
use nalgebra::Vector3;

use super::ring::SourcePosition;
use super::variable::Variable;

type Vector = Vector3<f64>;

/// A shorter vector has no direction.
const LEAST_LENGTH: f64 = 1e-9;

/// A variable with three coordinates for each measurement, or for all.
struct Vectors {
    variable: Variable,
    is_spherical: bool,
    /// What a spherical distance of 0 stands for.
    unstated_length_m: f64,
}

impl Vectors {
    fn read(
        file: &Hdf5File,
        name: &str,
        is_spherical_by_default: bool,
    ) -> Result<Option<Self>, String> {
        Ok(Variable::read(file, name)?.map(|variable| {
            let is_spherical = variable.is_spherical().unwrap_or(is_spherical_by_default);
            Self { variable, is_spherical, unstated_length_m: 0.0 }
        }))
    }

    /// In SOFA, +x is the front, +y the left and +z up.
    fn get(&self, measurement: usize) -> Option<Vector> {
        let row = self.variable.row(measurement)?;
        if !self.is_spherical {
            return Some(row.into());
        }
        let [azimuth_degrees, elevation_degrees, distance_m] = row;
        let [azimuth, elevation] = [azimuth_degrees, elevation_degrees].map(f64::to_radians);
        let level = elevation.cos();
        let length_m = if distance_m == 0.0 { self.unstated_length_m } else { distance_m };
        Some(length_m * Vector::new(level * azimuth.cos(), level * azimuth.sin(), elevation.sin()))
    }
}

pub(super) fn source_positions(
    file: &Hdf5File,
    measurements: usize,
) -> Result<Vec<SourcePosition>, String> {
    const MISSING: &str = "it does not give a source's position for each response";
    let sources = Vectors::read(file, "SourcePosition", true)?.ok_or(MISSING)?;
    // Some sets give only the sources' directions.
    let sources = Vectors { unstated_length_m: 1.0, ..sources };
    let heads = Vectors::read(file, "ListenerPosition", false)?;
    let views = Vectors::read(file, "ListenerView", false)?;
    let ups =
        Vectors::read(file, "ListenerUp", views.as_ref().is_some_and(|views| views.is_spherical))?;

    let mut positions = Vec::new();
    for index in 0..measurements {
        let given = |vectors: &Option<Vectors>| {
            vectors.as_ref()?.get(index).filter(|it| it.norm().is_finite())
        };
        let unit = |vector: Vector| vector.try_normalize(LEAST_LENGTH);
        let front = given(&views).and_then(unit).unwrap_or(Vector::x());
        let left = given(&ups).and_then(|up| unit(up.cross(&front)));
        let left = left.or_else(|| unit(Vector::z().cross(&front))).unwrap_or(Vector::y());
        let to_source = sources.get(index).ok_or(MISSING)? - given(&heads).unwrap_or_default();
        let [x_m, y_m, z_m] = [front, left, front.cross(&left)].map(|axis| axis.dot(&to_source));
        positions.push(SourcePosition::from_cartesian(x_m, y_m, z_m));
    }
    Ok(positions)
}
