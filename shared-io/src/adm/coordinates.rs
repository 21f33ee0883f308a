//! ADM-OSC's two systems of coordinates, with the ranges that it gives them.
//!
//! +x is the right, +y the front and +z up. Azimuth is positive to the left of the front, and
//! elevation upwards. Lengths have no unit: 1 stands for an object's `dmax`.

/// The metres that 1 stands for, unless `dmax` says otherwise: the range of a source's X and Y.
pub(super) const DEFAULT_DMAX_M: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Polar {
    azimuth_degrees: f64,
    elevation_degrees: f64,
    distance: f64,
}

#[derive(Clone, Copy)]
pub(super) enum PolarAxis {
    Azimuth,
    Elevation,
    Distance,
}

#[derive(Clone, Copy)]
pub(super) struct Cartesian {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

#[derive(Clone, Copy)]
pub(super) enum CartesianAxis {
    X,
    Y,
    Z,
}

pub(super) fn clamp_azimuth(degrees: f64) -> f64 {
    degrees.clamp(-180.0, 180.0)
}

pub(super) fn clamp_cartesian(coordinate: f64) -> f64 {
    coordinate.clamp(-1.0, 1.0)
}

impl Polar {
    pub fn get_clamped(self, axis: PolarAxis) -> f64 {
        match axis {
            PolarAxis::Azimuth => self.azimuth_degrees,
            PolarAxis::Elevation => self.elevation_degrees,
            PolarAxis::Distance => self.distance.min(1.0),
        }
    }

    pub fn set_clamped(&mut self, axis: PolarAxis, value: f64) {
        match axis {
            PolarAxis::Azimuth => self.azimuth_degrees = clamp_azimuth(value),
            PolarAxis::Elevation => self.elevation_degrees = value.clamp(-90.0, 90.0),
            PolarAxis::Distance => self.distance = value.clamp(0.0, 1.0),
        }
    }

    pub fn to_cartesian(self) -> Cartesian {
        let azimuth = self.azimuth_degrees.to_radians();
        let elevation = self.elevation_degrees.to_radians();
        let horizontal_distance = self.distance * elevation.cos();
        Cartesian {
            x: -horizontal_distance * azimuth.sin(),
            y: horizontal_distance * azimuth.cos(),
            z: self.distance * elevation.sin(),
        }
    }
}

impl Cartesian {
    pub fn get_clamped(self, axis: CartesianAxis) -> f64 {
        match axis {
            CartesianAxis::X => clamp_cartesian(self.x),
            CartesianAxis::Y => clamp_cartesian(self.y),
            CartesianAxis::Z => clamp_cartesian(self.z),
        }
    }

    pub fn set_clamped(&mut self, axis: CartesianAxis, value: f64) {
        match axis {
            CartesianAxis::X => self.x = clamp_cartesian(value),
            CartesianAxis::Y => self.y = clamp_cartesian(value),
            CartesianAxis::Z => self.z = clamp_cartesian(value),
        }
    }

    pub fn to_polar(self) -> Polar {
        let horizontal_distance = self.x.hypot(self.y);
        Polar {
            azimuth_degrees: -self.x.atan2(self.y).to_degrees(),
            elevation_degrees: self.z.atan2(horizontal_distance).to_degrees(),
            distance: horizontal_distance.hypot(self.z),
        }
    }
}
