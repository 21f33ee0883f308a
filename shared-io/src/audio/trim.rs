//! Leaving out the silence that an encoder has put before and after a sound.

use std::ops::Range;

/// The frames of a decoded stream that are not part of the sound.
#[derive(Clone, Default)]
pub(super) struct Trim {
    /// How many come first.
    priming_frames: u64,
    /// Those after its declared end. What lies beyond them is another sound, which has been joined on.
    padding: Range<u64>,
    /// How many have been decoded.
    position: u64,
}

impl Trim {
    /// For a sound of so many `frames`, if that is declared.
    pub fn new(priming_frames: u64, frames: Option<u64>, padding_frames: u64) -> Self {
        let end = frames.map_or(u64::MAX, |frames| frames.saturating_add(priming_frames));
        Self { priming_frames, padding: end..end.saturating_add(padding_frames), position: 0 }
    }

    /// Takes the next `decoded` samples, and appends those that are sound.
    pub fn append(&mut self, decoded: &[f32], channels: usize, sound: &mut Vec<f32>) {
        let start = self.position;
        self.position += (decoded.len() / channels) as u64;
        let offset = |frame: u64| (frame.clamp(start, self.position) - start) as usize * channels;
        sound.extend(&decoded[offset(self.priming_frames)..offset(self.padding.start)]);
        sound.extend(&decoded[offset(self.padding.end)..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn priming_and_padding_go_and_a_joined_sound_stays_however_it_is_cut_into_packets() {
        let stream = Vec::from_iter((0..12_u8).map(f32::from));
        for packet_frames in 1..=12 {
            let mut trim = Trim::new(2, Some(5), 3);
            let mut sound = Vec::new();
            for packet in stream.chunks(packet_frames) {
                trim.append(packet, 1, &mut sound);
            }
            assert_eq!(sound, [2.0, 3.0, 4.0, 5.0, 6.0, 10.0, 11.0]);
        }
    }
}
