//! The speakers, and what follows from where they stand.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::Point;
use crate::math::smooth_step;

/// The most output channels of an array.
pub const MAX_SPEAKERS: usize = 1024;

/// The speed of sound at 20 °C, in metres per second.
pub const SPEED_OF_SOUND: f64 = 343.0;

/// One speaker.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speaker {
    /// Its output channel, from 0.
    pub channel: usize,
    /// Where it stands.
    pub position_m: Point,
    /// The unit vector along which it plays.
    pub facing: Point,
    /// Whether it plays only what lies below the crossover.
    pub subwoofer: bool,
    /// A trim of its level.
    pub gain_db: f64,
    /// A trim of its timing; not negative.
    pub delay_s: f64,
    /// The length of array that it stands for; `None` to take that from its neighbours.
    pub length_m: Option<f64>,
}

impl Speaker {
    /// A full-range speaker with no trims.
    pub fn new(channel: usize, position_m: Point, facing: Point) -> Self {
        Self {
            channel,
            position_m,
            facing,
            subwoofer: false,
            gain_db: 0.0,
            delay_s: 0.0,
            length_m: None,
        }
    }
}

/// The unit vector at an azimuth: 0 is the front, and positive is to the left.
pub fn direction(azimuth_radians: f64) -> Point {
    Point::new(-azimuth_radians.sin(), azimuth_radians.cos())
}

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

impl ArrayShape {
    /// `count` speakers, evenly spaced and numbered counter-clockwise, with the front of the array
    /// `radius_m` from the origin. `stretch` widens every shape but the circle.
    pub fn speakers(self, count: usize, radius_m: f64, stretch: f64) -> Vec<Speaker> {
        let place = |n: usize| {
            let part = (n as f64 + 0.5) / count as f64;
            let across = 2.0 * part - 1.0;
            let on_circle = |azimuth| (direction(azimuth), -direction(azimuth));
            match self {
                Self::Circle => on_circle(TAU * n as f64 / count as f64),
                Self::Line => (Point::new(-across * stretch, 1.0), -Point::y()),
                Self::ConcaveArc => on_circle(across * (stretch * PI / 3.0).min(0.9 * PI)),
                Self::ConvexArc => {
                    let facing = -direction(-across * (0.44 * stretch).min(0.8));
                    (Point::new(0.0, 3.0) + 2.0 * facing, facing)
                }
                Self::Square => on_rectangle(part * 4.0 * (stretch + 1.0) + stretch, stretch),
            }
        };
        (0..count)
            .map(|n| (n, place(n)))
            .map(|(n, (position, facing))| Speaker::new(n, radius_m * position, facing))
            .collect()
    }
}

/// The point and inward normal `along` a rectangle's outline, from its front right corner.
fn on_rectangle(mut along: f64, half_width: f64) -> (Point, Point) {
    let mut outward = Point::y();
    loop {
        let (half_side, distance) =
            if outward.x == 0.0 { (half_width, 1.0) } else { (1.0, half_width) };
        let onward = Point::new(-outward.y, outward.x);
        if along <= 2.0 * half_side {
            return (distance * outward + (along - half_side) * onward, -outward);
        }
        (along, outward) = (along - 2.0 * half_side, onward);
    }
}

/// Up to four speakers, laid out for vectors. An empty lane counts for nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Four {
    pub filled: usize,
    pub speakers: [usize; 4],
    /// How many speakers each stands for.
    pub count: [f64; 4],
    pub x: [f64; 4],
    pub y: [f64; 4],
    pub facing_x: [f64; 4],
    pub facing_y: [f64; 4],
    pub radius_m: [f64; 4],
    pub bearing_x: [f64; 4],
    pub bearing_y: [f64; 4],
    pub weight_m: [f64; 4],
}

/// Speakers, and the air between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    speakers: Vec<Speaker>,
    lengths_m: Vec<f64>,
    tapers: Vec<f64>,
    /// Each speaker's [`Self::travel`] to the origin, and its direction from there.
    pub(super) bearings: Vec<(f64, f64, Point)>,
    /// The full-range speakers in order of azimuth, and the subwoofers.
    ring: Vec<usize>,
    pub(super) subwoofers: Vec<usize>,
    /// The survey for a source that is far from every speaker.
    fours: Vec<Four>,
    /// Whether it leaves a side open.
    pub(super) open: bool,
    /// The distance of the farthest speaker from the origin.
    pub(super) reach_m: f64,
    pub(super) mean_radius_m: f64,
    pub(super) spacing_m: f64,
    pub(super) speed_m_per_s: f64,
}

impl Array {
    /// An array of `speakers`, in any order. Its neighbours are found by azimuth, and a gap much
    /// wider than the usual spacing is an open end.
    pub fn new(speakers: Vec<Speaker>, speed_m_per_s: f64) -> Self {
        let azimuth = |n: usize| speakers[n].position_m.y.atan2(speakers[n].position_m.x);
        let mut ring: Vec<usize> =
            (0..speakers.len()).filter(|&n| !speakers[n].subwoofer).collect();
        ring.sort_by(|&a, &b| azimuth(a).total_cmp(&azimuth(b)));
        let count = ring.len();
        let next = |k: usize| ring[(k + 1) % count];
        let steps_m: Vec<f64> = (0..count)
            .map(|k| (speakers[next(k)].position_m - speakers[ring[k]].position_m).norm())
            .collect();
        let mut sorted = steps_m.clone();
        sorted.sort_by(f64::total_cmp);
        let spacing_m =
            sorted.get(count.saturating_sub(1) / 2).map_or(1.0, |step_m| step_m.max(0.01));
        let is_gap = |k: usize| {
            count == 1
                || steps_m[k] > 3.5 * spacing_m
                || (azimuth(next(k)) - azimuth(ring[k])).rem_euclid(TAU) > PI + 1e-6
        };

        let (mut lengths_m, mut tapers) = (vec![0.0; speakers.len()], vec![1.0; speakers.len()]);
        for (k, &n) in ring.iter().enumerate() {
            let sides_m = [(k + count - 1) % count, k]
                .map(|k| if is_gap(k) { spacing_m } else { steps_m[k] });
            lengths_m[n] =
                speakers[n].length_m.unwrap_or((0.5 * (sides_m[0] + sides_m[1])).max(1e-3));
            let ahead = (0..count).position(|step| is_gap((k + step) % count));
            let behind = (1..=count).position(|step| is_gap((k + count - step) % count));
            if let (Some(ahead), Some(behind)) = (ahead, behind) {
                // An abrupt end radiates a wave of its own. Fade 15 % of the run, whatever its size.
                let fade = 0.15 * (ahead + behind + 1) as f64 + 1.0;
                tapers[n] =
                    (FRAC_PI_2 * ((ahead.min(behind) + 1) as f64 / fade).min(1.0)).sin().powi(2);
            }
        }
        let mut array = Self {
            bearings: Vec::new(),
            fours: Vec::new(),
            open: (0..count).any(is_gap) || count < 8,
            reach_m: speakers.iter().map(|speaker| speaker.position_m.norm()).fold(0.1, f64::max),
            mean_radius_m: (ring.iter().map(|&n| speakers[n].position_m.norm()).sum::<f64>()
                / count as f64)
                .max(0.1),
            subwoofers: (0..speakers.len()).filter(|&n| speakers[n].subwoofer).collect(),
            ring,
            speakers,
            lengths_m,
            tapers,
            spacing_m,
            speed_m_per_s,
        };
        let bearing = |speaker: &Speaker| {
            let (radius_m, spreading) = array.distance_and_attenuation(speaker, Point::zeros());
            (radius_m, spreading, speaker.position_m / radius_m.max(0.05))
        };
        array.bearings = array.speakers.iter().map(bearing).collect();
        let mut fours = Vec::new();
        for run in array.ring.chunks(array.stride()) {
            array.enter(&mut fours, run[run.len() / 2], run.len() as f64);
        }
        array.fours = fours;
        array
    }

    /// How many neighbours one speaker stands for in [`Self::survey`].
    pub(super) fn stride(&self) -> usize {
        if self.ring.len() <= 96 { 1 } else { self.ring.len().div_ceil(64) }
    }

    /// Full-range speakers, each with the number that it stands for in a sum over the array.
    ///
    /// A large array is sampled: every speaker near `source_m`, where the driving function is
    /// sharp, and one for each run farther off, with a smooth change between. So a slice can keep
    /// the whole array's level at a cost that hardly grows with the array.
    #[inline(always)]
    pub(super) fn survey<'a>(&'a self, source_m: Point, room: &'a mut Vec<Four>) -> &'a [Four] {
        let stride = self.stride();
        if stride == 1 {
            return &self.fours;
        }
        room.clear();
        room.extend_from_slice(&self.fours);
        let run_m = stride as f64 * self.spacing_m;
        let square_m2 =
            |speaker: usize| (self.speakers[speaker].position_m - source_m).norm_squared();
        let nearness =
            |speaker: usize| smooth_step(2.0 - square_m2(speaker).sqrt() / (1.5 * run_m));
        for (n, run) in self.ring.chunks(stride).enumerate() {
            let middle = run[run.len() / 2];
            if square_m2(middle) < (4.0 * run_m).powi(2) {
                room[n / 4].count[n % 4] -= nearness(middle) * (run.len() - 1) as f64;
                for &speaker in run.iter().filter(|&&speaker| speaker != middle) {
                    self.enter(room, speaker, nearness(speaker));
                }
            }
        }
        room
    }

    #[inline(always)]
    fn enter(&self, fours: &mut Vec<Four>, index: usize, count: f64) {
        if fours.last().is_none_or(|four| four.filled == 4) {
            fours.push(Four::default());
        }
        let Some(four) = fours.last_mut() else { return };
        let (lane, Speaker { position_m, facing, .. }, (radius_m, _, bearing)) =
            (four.filled % 4, self.speakers[index], self.bearings[index]);
        (four.speakers[lane], four.count[lane], four.weight_m[lane]) =
            (index, count, self.weight_m(index));
        (four.x[lane], four.y[lane], four.radius_m[lane]) = (position_m.x, position_m.y, radius_m);
        (four.facing_x[lane], four.facing_y[lane]) = (facing.x, facing.y);
        (four.bearing_x[lane], four.bearing_y[lane], four.filled) =
            (bearing.x, bearing.y, lane + 1);
    }

    /// The speakers.
    pub fn speakers(&self) -> &[Speaker] {
        &self.speakers
    }

    /// The channels that it needs, skipped ones included.
    pub fn channels(&self) -> usize {
        self.speakers.iter().map(|speaker| speaker.channel + 1).max().unwrap_or(0)
    }

    /// The length of array that a speaker stands for; 0 for a subwoofer.
    pub fn length_m(&self, speaker: usize) -> f64 {
        self.lengths_m[speaker]
    }

    /// That length, faded towards an open end.
    pub fn weight_m(&self, speaker: usize) -> f64 {
        self.lengths_m[speaker] * self.tapers[speaker]
    }

    /// The distance from a speaker to a point, floored, and the pressure there for an output of 1:
    /// r₀/r, with r₀ the speakers' mean distance from the origin.
    pub fn distance_and_attenuation(&self, speaker: &Speaker, point_m: Point) -> (f64, f64) {
        let distance_m = (speaker.position_m - point_m).norm();
        // A subwoofer in the middle of the room is not on the listener's lap.
        (
            distance_m,
            self.mean_radius_m
                / distance_m.max(if speaker.subwoofer { 0.5 * self.mean_radius_m } else { 0.05 }),
        )
    }

    /// The speed of sound.
    pub fn speed_m_per_s(&self) -> f64 {
        self.speed_m_per_s
    }

    /// The frequency c/2Δx, below which no direction of wave is aliased.
    pub fn aliasing_hz(&self) -> f64 {
        0.5 * self.speed_m_per_s / self.spacing_m
    }
}
