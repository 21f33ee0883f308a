//! Notes and automation to play a plugin with.

use tierce_tests::host::{Action, Parameter};
use tierce_tests::midi::{NOTE_OFF, NOTE_ON};
use tierce_tests::signal::Rng;

/// A note on the first frame, so that an instrument sounds. Effects ignore it.
pub const NOTE: (usize, Action) = (0, Action::note_on(NOTE_KEY, 100));
/// G3.
pub const NOTE_KEY: u8 = 55;

/// Puts actions in the order in which a host sends them. Those on one frame keep their order.
pub fn sort_by_frame(actions: &mut [(usize, Action)]) {
    actions.sort_by_key(|&(frame, _)| frame);
}

/// Notes, and jumps of every automatable parameter to random values, on random frames.
pub fn random_actions(parameters: &[Parameter], frames: usize, seed: u64) -> Vec<(usize, Action)> {
    const NOTES: usize = 14;
    /// A plugin with fewer parameters changes each of them several times.
    const LEAST_CHANGES: usize = 46;
    let mut rng = Rng::new(seed);
    let mut actions = vec![NOTE];
    for _ in 0..NOTES {
        let status = *rng.pick(&[NOTE_ON, NOTE_ON, NOTE_OFF]);
        // Few keys, so that releases and new strikes meet notes that sound.
        let key = 40 + 12 * rng.below(6) as u8;
        actions.push((rng.below(frames), Action::Midi([status, key, 100])));
    }
    let automatable = parameters.iter().filter(|parameter| parameter.automatable);
    for parameter in automatable.cycle().take(parameters.len().max(LEAST_CHANGES)) {
        // Those that can silence the plugin change late, so that the others are heard.
        let can_silence = ["Bypass", "Gain"].contains(&parameter.name.as_str());
        let earliest = if can_silence { frames * 9 / 10 } else { 0 };
        let frame = earliest + rng.below(frames - earliest);
        actions.push((frame, Action::Set(parameter.id, rng.normalized() * parameter.max)));
    }
    sort_by_frame(&mut actions);
    actions
}
