//! The horizontal plane, seen from above: +x is right, +y is front, and lengths are in metres.

/// A position or a direction, in metres.
pub type Point = nalgebra::Vector2<f64>;

/// The speed of sound at 20 °C, in metres per second.
pub const SPEED_OF_SOUND: f64 = 343.0;

/// The unit vector at an azimuth: 0 is the front, and positive is to the left.
pub fn direction(azimuth_radians: f64) -> Point {
    Point::new(-azimuth_radians.sin(), azimuth_radians.cos())
}
