//! Which speakers are the horizontal ring, in a file that gives heights. Field plays no others.

use tierce_dsp::wfs::Point;

use super::speakers::Layout;

/// Speakers within this elevation of a ring belong to it. It is an empirical choice, between losing a
/// speaker that hangs a little high and taking in the next ring of a dome.
const RING_DEGREES: f64 = 10.0;

/// However small an array is, speakers that differ by less than this in height are level.
const LEVEL_M: f64 = 0.3;

/// Speakers whose places differ by less than this are one above the other.
const STACKED_M: f64 = 0.02;

/// Between the ears of a seated and of a standing listener, for heights that are measured from the floor.
const EAR_HEIGHT_M: f64 = 1.4;

/// How a file gives a speaker's height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Height {
    /// As the listener sees it.
    ElevationDegrees(f64),
    /// Above the listener's ears or the floor; a file does not say which.
    Metres(f64),
}

/// Whether each of these elevations is in the ring: that at the horizon, or else the nearest to it.
pub(super) fn ring_of_elevations(degrees: &[f64]) -> Vec<bool> {
    let nearest = degrees.iter().copied().min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let all_within =
        |centre: f64| degrees.iter().map(move |other| (other - centre).abs() <= RING_DEGREES);
    let is_one_ring = all_within(nearest).all(|is_within| is_within);
    let centre = if is_one_ring || nearest.abs() > RING_DEGREES { nearest } else { 0.0 };
    all_within(centre).collect()
}

/// Whether each speaker, given by its place and its height, is in the ring. Of the levels that have at
/// least half as many speakers as the fullest, that is the one at 0, or else the nearest to the ears.
pub(super) fn ring_of_heights(speakers: &[(Point, f64)]) -> Vec<bool> {
    let count = speakers.len() as f64;
    let middle_m = speakers.iter().map(|(place_m, _)| place_m).sum::<Point>() / count;
    let radii_m = Vec::from_iter(speakers.iter().map(|(place_m, _)| (place_m - middle_m).norm()));
    let mean_radius_m = radii_m.iter().sum::<f64>() / count;
    let slope = RING_DEGREES.to_radians().tan();
    let ring_at = |level_m: f64| {
        speakers.iter().zip(&radii_m).map(move |((_, height_m), radius_m)| {
            (height_m - level_m).abs() <= (slope * radius_m.max(mean_radius_m)).max(LEVEL_M)
        })
    };
    let size_at = |level_m: f64| ring_at(level_m).filter(|&is_in| is_in).count();
    let levels =
        Vec::from_iter(speakers.iter().map(|&(_, height_m)| (height_m, size_at(height_m))));
    let fullest = levels.iter().map(|&(_, size)| size).max().unwrap_or(0);

    let miss_m = |level_m: f64| {
        if level_m.abs() <= LEVEL_M { 0.0 } else { (level_m - EAR_HEIGHT_M).abs() + LEVEL_M }
    };
    let rings = levels.iter().filter(|(_, size)| 2 * size >= fullest);
    let Some(&(best_m, _)) = rings.min_by(|a, b| miss_m(a.0).total_cmp(&miss_m(b.0))) else {
        return Vec::new();
    };
    // That may be the edge of an uneven ring. Its middle takes in more.
    let members = levels.iter().zip(ring_at(best_m)).filter(|&(_, is_in)| is_in);
    let centre = members.max_by_key(|((_, size), _)| *size);
    let is_level = ring_at(centre.map_or(best_m, |(&(level_m, _), _)| level_m));
    // Of a stack, only the speaker nearest the ring's level is in it.
    let is_outdone = |&(place_m, height_m): &(Point, f64)| {
        speakers.iter().any(|&(other_place_m, other_height_m)| {
            (other_place_m - place_m).norm() < STACKED_M
                && (other_height_m - best_m).abs() + STACKED_M < (height_m - best_m).abs()
        })
    };
    is_level.zip(speakers).map(|(is_level, speaker)| is_level && !is_outdone(speaker)).collect()
}

impl Layout {
    /// Drops the full-range speakers that are not in the ring. One with no height is in it.
    pub(super) fn keep_ring(&mut self) {
        let mut heights = std::mem::take(&mut self.heights);
        for subwoofer in self.speakers.iter().filter(|speaker| speaker.subwoofer) {
            heights.remove(&subwoofer.channel);
        }
        let mut by_elevation = (Vec::new(), Vec::new());
        let mut by_height = (Vec::new(), Vec::new());
        for speaker in &self.speakers {
            match heights.get(&speaker.channel) {
                Some(&Height::ElevationDegrees(degrees)) => {
                    by_elevation.extend([(speaker.channel, degrees)])
                }
                Some(&Height::Metres(metres)) => {
                    by_height.extend([(speaker.channel, (speaker.position_m, metres))])
                }
                None => {}
            }
        }
        let (channels, degrees) = by_elevation;
        self.drop_outside_ring(&channels, &ring_of_elevations(&degrees));
        let (channels, places) = by_height;
        self.drop_outside_ring(&channels, &ring_of_heights(&places));
    }

    /// Drops each of the `channels` that is not in the `ring`.
    pub(super) fn drop_outside_ring(&mut self, channels: &[usize], ring: &[bool]) {
        let outside = channels.iter().zip(ring).filter(|&(_, &is_in)| !is_in);
        let outside = Vec::from_iter(outside.map(|(&channel, _)| channel));
        self.speakers.retain(|speaker| !outside.contains(&speaker.channel));
        self.corrections.retain(|channel, _| !outside.contains(channel));
        self.unfaced_channels.retain(|channel| !outside.contains(channel));
        self.note_silent_speakers(outside.len());
    }

    pub(super) fn note_silent_speakers(&mut self, count: usize) {
        let silent = match count {
            0 => return,
            1 => "1 speaker above or below it stays".to_owned(),
            _ => format!("{count} speakers above or below it stay"),
        };
        self.add_note(&format!("Only the horizontal ring is used: {silent} silent."));
    }
}
