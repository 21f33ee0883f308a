//! The built-in shapes of array. Each is laid out with its front at y = 1, and then scaled.

use std::f64::consts::{PI, TAU};

use super::speaker::Speaker;
use crate::geometry::{Point, direction};

/// However far it is stretched, the concave arc leaves a tenth of the circle open.
const MAX_CONCAVE_HALF_ANGLE_RADIANS: f64 = 0.9 * PI;

const CONVEX_RADIUS: f64 = 2.0;

/// Unstretched, the convex arc is about as wide as the concave one: 2·sin 0.44 ≈ sin 60°.
const CONVEX_HALF_ANGLE_RADIANS: f64 = 0.44;

/// Speakers beyond acos(2/3) = 0.84 on the convex arc would face away from the origin.
const MAX_CONVEX_HALF_ANGLE_RADIANS: f64 = 0.8;

/// The shape of a built-in array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrayShape {
    /// A circle about the origin, with the first speaker straight ahead.
    Circle,
    /// A line in front, as wide as the circle would be.
    Line,
    /// The front third of the circle.
    ConcaveArc,
    /// An arc in front that bulges towards the listener, of twice the radius.
    ConvexArc,
    /// A square about the origin, with the first speaker just left of straight ahead.
    Square,
}

/// A point of a shape, and the direction in which a speaker there plays.
struct Placement {
    position: Point,
    facing: Point,
}

impl ArrayShape {
    /// `count` speakers, evenly spaced and numbered counter-clockwise, with the front of the array
    /// `radius_m` from the origin. `stretch` widens every shape but the circle.
    pub fn speakers(self, count: usize, radius_m: f64, stretch: f64) -> Vec<Speaker> {
        (0..count)
            .map(|index| {
                let Placement { position, facing } = self.placement(index, count, stretch);
                Speaker::new(index, radius_m * position, facing)
            })
            .collect()
    }

    fn placement(self, index: usize, count: usize, stretch: f64) -> Placement {
        // The middle of the speaker's segment: from 0 to 1, and from −1 (right) to 1 (left).
        let fraction = (index as f64 + 0.5) / count as f64;
        let leftwards = 2.0 * fraction - 1.0;
        match self {
            Self::Circle => on_circle(TAU * index as f64 / count as f64),
            Self::Line => {
                Placement { position: Point::new(-leftwards * stretch, 1.0), facing: -Point::y() }
            }
            Self::ConcaveArc => {
                let half_angle = (stretch * PI / 3.0).min(MAX_CONCAVE_HALF_ANGLE_RADIANS);
                on_circle(leftwards * half_angle)
            }
            Self::ConvexArc => {
                let half_angle =
                    (CONVEX_HALF_ANGLE_RADIANS * stretch).min(MAX_CONVEX_HALF_ANGLE_RADIANS);
                let centre = Point::new(0.0, 1.0 + CONVEX_RADIUS);
                let facing = -direction(-leftwards * half_angle);
                Placement { position: centre + CONVEX_RADIUS * facing, facing }
            }
            Self::Square => {
                // The outline is 4·(stretch + 1) long, and the middle of the front is `stretch`
                // along it.
                let from_front_middle = fraction * 4.0 * (stretch + 1.0);
                on_rectangle(from_front_middle + stretch, stretch)
            }
        }
    }
}

fn on_circle(azimuth_radians: f64) -> Placement {
    let outward = direction(azimuth_radians);
    Placement { position: outward, facing: -outward }
}

/// The point `along` the outline of a rectangle of half depth 1, counter-clockwise from its front
/// right corner.
fn on_rectangle(mut along: f64, half_width: f64) -> Placement {
    let mut outward = Point::y();
    loop {
        let is_front_or_back = outward.x == 0.0;
        let half_side = if is_front_or_back { half_width } else { 1.0 };
        let distance_to_side = if is_front_or_back { 1.0 } else { half_width };
        let tangent = Point::new(-outward.y, outward.x);
        if along <= 2.0 * half_side {
            let position = distance_to_side * outward + (along - half_side) * tangent;
            return Placement { position, facing: -outward };
        }
        along -= 2.0 * half_side;
        outward = tangent;
    }
}
