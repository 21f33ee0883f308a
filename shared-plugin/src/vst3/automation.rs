//! VST3's automation: points that are joined by straight lines.
//!
//! The engines take steps, and smooth them. So a line is sampled:
//!
//! ```text
//!  curve    ───────╱‾‾‾‾‾‾‾‾│________
//!  updates         ↑ ↑ ↑ ↑  ↑
//!                  │ ticks  a jump
//!                  the start of a move
//! ```
//!
//! The start of a move and a jump act on their own sample, and restart the ticks. When updates come
//! depends on the curve alone, and not on where the host's blocks cut it.

/// Ticks per second. The quickest smoother, three poles at 2 ms, leaves 60 dB less of their stairs.
const TICK_RATE_HZ: f64 = 750.0;

/// A steeper line would cross the whole range between two ticks at 48 kHz, and counts as a jump.
/// The unit is the range per frame.
const JUMP_SLOPE: f64 = 1.0 / 64.0;

/// A parameter's normalized value from 0 to 1, at a frame counted from the start of the block.
#[derive(Clone, Copy)]
pub struct Point {
    pub frame: i64,
    pub normalized: f64,
}

/// One parameter's points in one block, in order of time.
pub trait Points {
    fn count(&self) -> usize;

    /// `None` for one that cannot be used.
    fn get(&self, index: usize) -> Option<Point>;
}

/// The way of one parameter.
struct Curve<Q> {
    /// The parameter's place in the list.
    index: usize,
    /// Whether it holds its value up to each point, as a choice must.
    is_stepped: bool,
    points: Option<Q>,
    next_point: usize,
    /// The present line runs from the frame after `start` up to `end`.
    start: Point,
    end: Point,
    /// Whether the line before it was level.
    was_level: bool,
    /// The normalized value that the parameter was last given.
    applied: f64,
}

impl<Q: Points> Curve<Q> {
    fn at_rest(index: usize, normalized: f64, is_stepped: bool) -> Self {
        let point = Point { frame: -1, normalized };
        Self {
            index,
            is_stepped,
            points: None,
            next_point: 0,
            start: Point { frame: -2, ..point },
            end: point,
            was_level: true,
            applied: normalized,
        }
    }

    fn is_level(&self) -> bool {
        self.start.normalized == self.end.normalized
    }

    /// In the range per frame.
    fn slope(&self) -> f64 {
        (self.end.normalized - self.start.normalized) / (self.end.frame - self.start.frame) as f64
    }

    fn normalized_at(&self, frame: i64) -> f64 {
        self.end.normalized - self.slope() * (self.end.frame - frame) as f64
    }

    /// Whether a change at `frame` cannot wait for a tick.
    fn is_urgent_at(&self, frame: i64) -> bool {
        let starts_to_move = self.was_level && frame == self.start.frame + 1;
        !self.is_level() && (starts_to_move || self.is_stepped || self.slope().abs() > JUMP_SLOPE)
    }

    /// The next point that can be used, moved into what is left of the block.
    fn peek(&mut self, last_frame: i64) -> Option<Point> {
        let points = self.points.as_ref()?;
        while self.next_point < points.count() {
            if let Some(point) = points.get(self.next_point) {
                return Some(Point {
                    frame: point.frame.max(self.start.frame + 1).min(last_frame),
                    ..point
                });
            }
            self.next_point += 1;
        }
        None
    }

    /// Moves on to the line that `frame` lies on.
    fn seek(&mut self, frame: i64, last_frame: i64) {
        while self.end.frame < frame {
            self.was_level = self.is_level();
            self.start = self.end;
            self.end = self.read_end_of_line(last_frame);
        }
    }

    fn read_end_of_line(&mut self, last_frame: i64) -> Point {
        let Some(mut end) = self.peek(last_frame) else {
            return Point { frame: last_frame, ..self.start };
        };
        let has_room_before = end.frame - 1 > self.start.frame;
        if self.is_stepped && has_room_before {
            return Point { frame: end.frame - 1, ..self.start };
        }
        self.next_point += 1;
        // Two points on one frame are a jump. The line to the first ends a frame early.
        while let Some(next) = self.peek(last_frame).filter(|next| next.frame <= end.frame) {
            if has_room_before {
                end.frame -= 1;
                break;
            }
            end.normalized = next.normalized;
            self.next_point += 1;
        }
        // A parameter keeps single precision, so a host that repeats its value seems to move it.
        if self.was_level && end.normalized as f32 == self.start.normalized as f32 {
            end.normalized = self.start.normalized;
        }
        end
    }
}

/// Every parameter that moves, and the clock of their ticks.
pub struct Curves<Q> {
    moving: Vec<Curve<Q>>,
    frames: i64,
    tick_frames: i64,
    next_tick: i64,
    /// The frame of the block's next update, once it has been sought.
    next_update: Option<i64>,
}

impl<Q: Points> Curves<Q> {
    /// It sets memory aside for so many `parameters`.
    pub fn new(host_params: usize) -> Self {
        Self {
            moving: Vec::with_capacity(host_params),
            frames: 0,
            tick_frames: 1,
            next_tick: 0,
            next_update: None,
        }
    }

    /// Drops whatever is under way.
    pub fn forget(&mut self) {
        self.moving.clear();
        self.next_tick = 0;
    }

    /// Starts a block. A parameter whose `normalized` has been set in another way leaves its curve.
    pub fn begin_block(
        &mut self,
        frames: usize,
        sample_rate_hz: f64,
        normalized: impl Fn(usize) -> f32,
    ) {
        self.frames = frames as i64;
        self.tick_frames = (sample_rate_hz / TICK_RATE_HZ).round().max(1.0) as i64;
        self.next_update = None;
        // Points that are left here are those of a block that ended in a fault.
        self.moving.retain(|curve| {
            curve.points.is_none() && curve.applied as f32 == normalized(curve.index)
        });
    }

    /// Adds the block's points for a parameter that is now at `normalized`.
    pub fn add(&mut self, index: usize, points: Q, normalized: f32, is_stepped: bool) {
        let known = self.moving.iter().position(|curve| curve.index == index);
        let place = known.unwrap_or_else(|| {
            self.moving.push(Curve::at_rest(index, normalized.into(), is_stepped));
            self.moving.len() - 1
        });
        self.moving[place].points = Some(points);
    }

    /// A call with no frames still has points, which count as on frame 0.
    fn last_frame(&self) -> i64 {
        (self.frames - 1).max(0)
    }

    /// Has `set` called for each parameter that changes at `frame`, and returns the frame of the
    /// next change. No such frame may be passed over.
    pub fn advance_to(&mut self, frame: usize, set: impl FnMut(usize, f64)) -> usize {
        let frame = frame as i64;
        let mut update = self.next_update.unwrap_or_else(|| self.seek_update(0));
        if update == frame {
            self.update(frame, set);
            self.next_tick = frame + self.tick_frames;
            update = self.seek_update(frame + 1);
        }
        self.next_update = Some(update);
        update as usize
    }

    /// Has `set` called with where each parameter is at the end of the block.
    pub fn finish(&mut self, set: impl FnMut(usize, f64)) {
        self.update(self.last_frame(), set);
    }

    fn update(&mut self, frame: i64, mut set: impl FnMut(usize, f64)) {
        let last_frame = self.last_frame();
        for curve in &mut self.moving {
            curve.seek(frame, last_frame);
            let normalized = curve.normalized_at(frame);
            if normalized != curve.applied {
                curve.applied = normalized;
                set(curve.index, normalized);
            }
        }
    }

    /// The first frame from `frame` on that needs an update, or the end of the block.
    fn seek_update(&mut self, mut frame: i64) -> i64 {
        let last_frame = self.last_frame();
        while frame < self.frames {
            let mut next_frame = self.frames;
            for curve in &mut self.moving {
                curve.seek(frame, last_frame);
                let is_behind = curve.normalized_at(frame) != curve.applied;
                if is_behind && (frame >= self.next_tick || curve.is_urgent_at(frame)) {
                    return frame;
                }
                next_frame = next_frame.min(curve.end.frame + 1);
                if is_behind || !curve.is_level() {
                    next_frame = next_frame.min(self.next_tick.max(frame + 1));
                }
            }
            frame = next_frame;
        }
        self.frames
    }

    /// Ends the block. For each parameter that moved, `report` gets the normalized value that it
    /// has yet to be given, if its curve went on after the last tick.
    pub fn end_block(&mut self, mut report: impl FnMut(usize, Option<f64>)) {
        let last_frame = self.last_frame();
        self.next_tick = (self.next_tick - self.frames).max(0);
        self.moving.retain_mut(|curve| {
            curve.seek(last_frame, last_frame);
            curve.points = None;
            curve.next_point = 0;
            curve.start.frame -= last_frame + 1;
            curve.end.frame = -1;
            let is_behind = curve.end.normalized != curve.applied;
            report(curve.index, is_behind.then_some(curve.end.normalized));
            is_behind || !curve.is_level()
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Points for Vec<Point> {
        fn count(&self) -> usize {
            self.len()
        }

        fn get(&self, index: usize) -> Option<Point> {
            Some(self[index])
        }
    }

    /// The updates of one parameter that starts at 0, for the points that `points_in` each block.
    fn updates(
        block_frames: usize,
        is_stepped: bool,
        points_in: impl Fn(usize, usize) -> Vec<(usize, f64)>,
    ) -> Vec<(usize, f64)> {
        let mut curves = Curves::new(1);
        let mut updates: Vec<(usize, f64)> = Vec::new();
        for start in (0..1200).step_by(block_frames) {
            let normalized = updates.last().map_or(0.0, |update| update.1 as f32);
            let in_block =
                |(frame, normalized)| Point { frame: frame as i64 - start as i64, normalized };
            let points: Vec<Point> =
                points_in(start, start + block_frames).into_iter().map(in_block).collect();
            curves.begin_block(block_frames, 48_000.0, |_| normalized);
            curves.add(0, points, normalized, is_stepped);
            let mut frame = 0;
            while frame < block_frames {
                frame = curves
                    .advance_to(frame, |_, normalized| updates.push((start + frame, normalized)));
            }
            curves.end_block(|_, _| {});
        }
        updates
    }

    fn in_one_block(is_stepped: bool, points: &[(usize, f64)]) -> Vec<(usize, f64)> {
        updates(1200, is_stepped, |_, _| points.to_vec())
    }

    #[test]
    fn a_line_is_sampled_from_its_start_on_the_same_frames_in_any_blocks() {
        let line = |frame: usize| (frame.clamp(100, 900) - 100) as f64 / 800.0;
        let expected: Vec<usize> = (101..=900 + 63).step_by(64).collect();
        for block_frames in [1, 7, 64, 100, 1200] {
            let points_in = |start: usize, end: usize| {
                let corners =
                    [100, 900].into_iter().filter(|frame| (start..end - 1).contains(frame));
                corners.chain([end - 1]).map(|frame| (frame, line(frame))).collect()
            };
            let updates = updates(block_frames, false, points_in);
            assert_eq!(Vec::from_iter(updates.iter().map(|update| update.0)), expected);
            assert!(
                updates.iter().all(|&(frame, normalized)| (normalized - line(frame)).abs() < 1e-12)
            );
        }
    }

    #[test]
    fn a_jump_acts_on_its_own_frame_however_it_is_written() {
        let expected = [(300, 0.001), (310, 0.5)];
        assert_eq!(
            in_one_block(false, &[(299, 0.0), (300, 0.001), (309, 0.001), (310, 0.5)]),
            expected
        );
        assert_eq!(
            in_one_block(false, &[(300, 0.0), (300, 0.001), (310, 0.001), (310, 0.5)]),
            expected
        );
        assert_eq!(in_one_block(false, &[(0, 0.2), (0, 0.7)]), [(0, 0.7)]);
    }

    #[test]
    fn a_jump_in_the_middle_of_a_line_does_not_wait_for_a_tick() {
        let updates = in_one_block(false, &[(199, 0.5), (200, 0.0)]);
        assert_eq!(updates.last(), Some(&(200, 0.0)));
    }

    #[test]
    fn a_choice_holds_up_to_its_point() {
        assert_eq!(in_one_block(true, &[(500, 1.0), (501, 0.99)]), [(500, 1.0), (501, 0.99)]);
    }

    #[test]
    fn points_out_of_order_or_beyond_the_block_end_on_the_last() {
        let updates = in_one_block(true, &[(700, 1.0), (20, 0.5), (5000, 0.25)]);
        assert_eq!(updates.last(), Some(&(1199, 0.25)));
    }
}
