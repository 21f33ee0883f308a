//! The drawn paths, as the text that states and presets keep.
//!
//! ```text
//! 1: 0 1, -1 -0.4, 1 -0.4
//! ```
//!
//! Each line has a source's number, and then the x and y of each point, in units of its motion's size.

use std::collections::BTreeMap;
use std::sync::Arc;

use tierce_dsp::wfs::{DrawnPath, MAX_SOURCES, Point};
use tierce_plugin::{ParamBuilder, PersistedText};

pub const PATHS_DOCUMENT: &str = "paths";

/// The farthest that a point may be, in sizes. At a size of 15 cm, that is as far as a source goes.
const MAX_COORDINATE: f64 = 1000.0;

pub struct Paths(Arc<PersistedText>);

impl Paths {
    pub fn declare(builder: &mut ParamBuilder) -> Self {
        Self(builder.document(PATHS_DOCUMENT))
    }

    /// Every source's.
    pub fn all(&self) -> Vec<DrawnPath> {
        let mut paths = vec![DrawnPath::default(); MAX_SOURCES];
        for (index, points) in self.drawn() {
            paths[index] = DrawnPath::new(&points);
        }
        paths
    }

    pub fn set(&self, index: usize, points: &[Point]) {
        let mut drawn = self.drawn();
        drawn.insert(index, points.to_vec());
        let pair = |point: &Point| {
            let point = point.map(|coordinate| coordinate.clamp(-MAX_COORDINATE, MAX_COORDINATE));
            format!("{:.4} {:.4}", point.x, point.y)
        };
        let line = |(index, points): (&usize, &Vec<Point>)| {
            format!("{}: {}", index + 1, Vec::from_iter(points.iter().map(pair)).join(", "))
        };
        self.0.set(&Vec::from_iter(drawn.iter().map(line)).join("\n"));
    }

    /// Names a line that cannot be read, as in a preset that was edited by hand.
    pub fn fault(&self) -> Option<String> {
        let text = self.0.text();
        let bad =
            text.lines().position(|line| !line.trim().is_empty() && parse_line(line).is_none())?;
        Some(format!(
            "Line {} of the drawn paths is not in use. It should read like \"1: 0 1, -1 0.5\".",
            bad + 1
        ))
    }

    fn drawn(&self) -> BTreeMap<usize, Vec<Point>> {
        self.0.text().lines().filter_map(parse_line).collect()
    }
}

/// A source's index, and its points.
fn parse_line(line: &str) -> Option<(usize, Vec<Point>)> {
    let (number, pairs) = line.split_once(':')?;
    let index =
        number.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < MAX_SOURCES)?;
    let coordinate =
        |text: &str| text.trim().parse().ok().filter(|number: &f64| number.abs() <= MAX_COORDINATE);
    let point = |pair: &str| {
        let (x, y) = pair.trim().split_once(' ')?;
        Some(Point::new(coordinate(x)?, coordinate(y)?))
    };
    let points: Vec<Point> = pairs.split(',').map(point).collect::<Option<_>>()?;
    DrawnPath::POINTS.contains(&points.len()).then_some((index, points))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_kept_source_by_source_and_a_bad_line_is_named() {
        let paths = Paths::declare(&mut ParamBuilder::default());
        let points = [Point::new(0.5, -1.25), Point::new(2.0, 0.0)];
        paths.set(15, &points);
        paths.set(2, &points);
        assert!(paths.all()[15].points() == points && paths.fault().is_none());
        for bad in ["17: 0 0, 1 1", "1: 0 0", "1: 0 NaN, 1 1", "zigzag"] {
            paths.0.set(&format!("3: 0.5 -1.25, 2 0\r\n{bad}"));
            assert!(
                paths.all()[2].points() == points && paths.fault().unwrap().starts_with("Line 2")
            );
        }
    }
}
