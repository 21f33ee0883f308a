//! Telling the user what was made of a layout's geometry.

use tierce_dsp::wfs::{Point, Speaker, default_reference_m};

use super::speakers::Layout;

/// How far Field's `Source n X` and `Y` reach from the origin.
const SOURCE_REACH_M: f64 = 10.0;

/// Speakers face one way if their mean facing is longer than this. An arc of 120° has 0.83.
const ONE_WAY_FACING: f64 = 0.8;

/// A note lists at most so many channels.
const MAX_LISTED: usize = 12;

impl Layout {
    pub(super) fn add_geometry_notes(&mut self) {
        // Such a layout has only directions, from the listener.
        if self.relative {
            return;
        }
        let reference_m = default_reference_m(&self.speakers);
        let is_moved = reference_m != Point::zeros();
        let full_range = Vec::from_iter(self.speakers.iter().copied().filter(|one| !one.subwoofer));
        let unfaced = full_range.iter().filter(|one| self.unfaced_channels.contains(&one.channel));
        let notes = [
            facing_note(&Vec::from_iter(unfaced.copied()), is_moved),
            is_moved.then(|| reference_note(reference_m)),
            is_moved.then(|| reach_note(&full_range)).flatten(),
            facing_away_note(&full_range, reference_m),
        ];
        for note in notes.into_iter().flatten() {
            self.add_note(&note);
        }
    }
}

/// Speakers round an audience at the origin need none.
fn facing_note(unfaced: &[Speaker], is_reference_moved: bool) -> Option<String> {
    if unfaced.len() < 2 {
        return None;
    }
    let mean = unfaced.iter().map(|speaker| speaker.facing).sum::<Point>() / unfaced.len() as f64;
    let way = if mean.norm() > ONE_WAY_FACING {
        direction_name(mean)
    } else if is_reference_moved {
        "the inside of their outline".to_owned()
    } else {
        return None;
    };
    Some(format!("Speakers with no facing were taken to face {way}; give facings to change that."))
}

fn direction_name(facing: Point) -> String {
    match f64::atan2(-facing.x, facing.y).to_degrees().round() as i32 {
        0 => "+y, up the map".to_owned(),
        90 => "−x, to the left".to_owned(),
        -90 => "+x, to the right".to_owned(),
        -180 | 180 => "−y, down the map".to_owned(),
        degrees => format!("an azimuth of {degrees}°"),
    }
}

fn reference_note(reference_m: Point) -> String {
    // Adding 0 turns −0 into 0.
    let [x_m, y_m] = [reference_m.x, reference_m.y].map(|m| (100.0 * m).round() / 100.0 + 0.0);
    format!(
        "The origin is not among the audience, so the reference is at x = {x_m} m, y = {y_m} m, \
         unless Reference X or Y is set."
    )
}

fn reach_note(speakers: &[Speaker]) -> Option<String> {
    speakers.iter().any(|speaker| speaker.position_m.amax() > SOURCE_REACH_M).then(|| {
        format!(
            "A source's X and Y reach {SOURCE_REACH_M} m from the origin; \
             measure from the audience's middle to reach every side."
        )
    })
}

fn facing_away_note(speakers: &[Speaker], reference_m: Point) -> Option<String> {
    let faces_away =
        |speaker: &&Speaker| speaker.facing.dot(&(reference_m - speaker.position_m)) < 0.0;
    let numbers =
        speakers.iter().filter(faces_away).map(|speaker| (speaker.channel + 1).to_string());
    let mut numbers: Vec<String> = numbers.take(MAX_LISTED + 1).collect();
    if let Some(first_unlisted) = numbers.get_mut(MAX_LISTED) {
        "and more".clone_into(first_unlisted);
    }
    let list = numbers.join(", ");
    (!list.is_empty()).then(|| format!("These channels face away from the reference: {list}."))
}
