//! An hour of sound through each plugin.

use tierce_tests::PLUGINS;
use tierce_tests::host::{Action, Plugin};
use tierce_tests::signal::{RATE_HZ, difference_db, noise};

/// Ten seconds, after which the input, the automation and the oscillators all repeat.
const LAP_FRAMES: usize = 480_000;
const LAPS: usize = 360;
/// After a minute, what rings on from earlier laps is the same in each.
const REFERENCE_LAP: usize = 6;
/// Five minutes.
const TIMED_LAPS: usize = 30;

/// What the process holds in memory, where the system tells.
fn resident_kb() -> i64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    line.map_or(0, |line| line.trim_end_matches("kB").trim().parse().unwrap())
}

/// A plugin's settings, and the parameter that is automated.
fn trial(key: &str) -> (&'static str, &'static str) {
    match key {
        "field" => ("Input=Separate;Sources=2;Room=30", "Source 1 X"),
        "slope" => ("Order=1.3;Resonance=50", "Cutoff"),
        "bell" => ("Decay=50", "Tune"),
        "chorus" => ("Rate=0.5;Feedback=60", "Delay"),
        _ => ("", "Gain"),
    }
}

/// Four times a second, a jump of a parameter and a note from the circle of fifths.
fn lap_actions(param_id: u32) -> Vec<(usize, Action)> {
    let mut actions = Vec::new();
    for n in 0..30_u8 {
        let frame = usize::from(n) * 12_000;
        let key = 48 + n * 7 % 36;
        actions.push((frame, Action::Set(param_id, f64::from(n % 7) / 6.0)));
        actions.push((frame, Action::note_on(key, 100)));
        actions.push((frame + 9000, Action::note_off(key)));
    }
    actions
}

#[test]
#[ignore = "it takes minutes, and is timed"]
fn an_hour_brings_no_drift_growth_or_slow_down() {
    for key in PLUGINS {
        let (settings, automated) = trial(key);
        let mut plugin = Plugin::playing(key, settings, RATE_HZ);
        let input = noise(LAP_FRAMES, 1);
        let actions = lap_actions(plugin.id(automated));
        let mut reference = Vec::new();
        let mut drift_db = f64::NEG_INFINITY;
        let mut memory_kb = Vec::new();
        let mut costs_ns = Vec::new();
        for lap in 0..LAPS {
            let output = plugin.render(&input, &actions);
            costs_ns.push(std::mem::take(&mut plugin.busy).as_secs_f64() * 1e9 / LAP_FRAMES as f64);
            if lap == REFERENCE_LAP {
                reference = output;
            } else if lap % 12 == 11 {
                drift_db = drift_db.max(difference_db(&reference, &output));
            }
            memory_kb.push(resident_kb());
        }
        // The quickest lap is the one that other programs disturbed least.
        let quickest_ns =
            |first: usize| costs_ns[first..][..TIMED_LAPS].iter().copied().fold(f64::MAX, f64::min);
        let first_ns = quickest_ns(REFERENCE_LAP);
        let last_ns = quickest_ns(LAPS - TIMED_LAPS);
        // Both laps compare their output, so the test's own memory is the same in each.
        let growth_kb = memory_kb[LAPS - 1] - memory_kb[35];
        println!(
            "{key}: drift {drift_db:.0} dB, growth {growth_kb} kB, {first_ns:.0} then {last_ns:.0} ns a frame"
        );
        assert!(drift_db < -80.0, "{key}");
        assert!(growth_kb < 1000, "{key}");
        assert!(last_ns < 1.3 * first_ns, "{key}");
    }
}
