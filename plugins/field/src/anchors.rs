//! The two points of a hall that other positions depend on.

use tierce_dsp::wfs::Point;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Anchors {
    /// The middle of the audience.
    pub reference_m: Point,
    /// Where the listener stands while `Listener X` and `Y` are 0. It is the origin, unless that is
    /// not among the audience; it is then the reference.
    pub listener_home_m: Point,
}
