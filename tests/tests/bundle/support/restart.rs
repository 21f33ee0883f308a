//! Waiting for a plugin to ask its host for a restart.

use std::time::Duration;

use tierce_tests::host::Plugin;
use tierce_tests::signal::noise;

/// One frame of a 60 Hz screen, which is how often a dragged slider moves.
pub const DRAG_STEP_FRAMES: usize = 800;

/// Plays noise until the plugin asks for a restart, and then for a second more.
pub fn play_until_restart(plugin: &mut Plugin) {
    /// With the sleep, half a minute or more.
    const TRIES: u64 = 6000;
    for seed in 0..TRIES {
        plugin.render(&noise(DRAG_STEP_FRAMES, seed), &[]);
        std::thread::sleep(Duration::from_millis(5));
        if plugin.log().restarts.get() > 0 {
            plugin.render(&noise(48_000, 1), &[]);
            return;
        }
    }
    panic!("it asks for no restart");
}
