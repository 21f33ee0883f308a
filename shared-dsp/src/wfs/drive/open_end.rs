//! A source beyond the end of a long frontal array.
//!
//! No speaker then lies between the source and the audience. The wave that the whole array would
//! make passes the seats by, and what reaches them cancels itself by up to 17 dB below 400 Hz. So
//! the gains close in on that end, and the source is heard from there at its full level.

use std::f64::consts::PI;

use crate::geometry::Point;
use crate::math::smooth_step;
use crate::wfs::array::{Array, SpeakerGeometry};

/// The waves of an array up to the first of these lengths never cancel by much. From the second,
/// the window acts in full. Both are from simulations of lines and arcs.
const LENGTHS_M: [f64; 2] = [3.5, 5.5];

/// The window has closed once the array's length times the source's angle beyond its end is this
/// much: the far end's extra path is then about a wavelength at 350 Hz.
const DETOUR_M: f64 = 1.0;

/// It opens again over this angle towards straight behind, where one end would give way to the other.
const REAR_FADE_RADIANS: f64 = 0.7;

/// And within this distance of the reference, where the smallest step changes the direction.
const NEAR_FADE_M: f64 = 1.0;

/// The closed window's width. With the array's own taper, it leaves about two speakers.
const WIDTH_SPACINGS: f64 = 0.6;

pub struct EndWindow {
    end_m: Point,
    /// The reciprocal of its width.
    closure_per_m: f64,
}

impl EndWindow {
    /// `None` unless a source at `position_m` is beyond an end.
    #[inline]
    pub fn new(array: &Array, position_m: Point) -> Option<Self> {
        let [right, left] = array.frontal_ends?.map(|index| &array.geometry[index]);
        let length_m = (left.position_m - right.position_m).norm();
        if length_m <= LENGTHS_M[0] {
            return None;
        }
        let middle = right.bearing + left.bearing;
        let azimuth_radians = |to: Point| middle.perp(&to).atan2(middle.dot(&to));
        let source_radians = azimuth_radians(position_m);
        let end = if source_radians > 0.0 { left } else { right };
        let beyond_radians = source_radians.abs() - azimuth_radians(end.bearing).abs();
        let closure = smooth_step(length_m * beyond_radians / DETOUR_M)
            * smooth_step((length_m - LENGTHS_M[0]) / (LENGTHS_M[1] - LENGTHS_M[0]))
            * smooth_step((PI - source_radians.abs()) / REAR_FADE_RADIANS)
            * smooth_step(position_m.norm() / NEAR_FADE_M);
        let width_m = WIDTH_SPACINGS * array.row_spacings_m[end.row];
        (closure > 0.0).then_some(Self { end_m: end.position_m, closure_per_m: closure / width_m })
    }

    /// (1 + (distance from the end / width)²)⁻²
    #[inline]
    pub fn gain(&self, speaker: &SpeakerGeometry) -> f64 {
        let widths = self.closure_per_m * (speaker.position_m - self.end_m);
        (1.0 + widths.norm_squared()).powi(-2)
    }
}
