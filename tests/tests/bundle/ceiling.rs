//! Field's limiter.

use tierce_tests::host::Plugin;
use tierce_tests::signal::{RATE_HZ, db, noise, peak};

const LOUD: &str = "Source 1 X=1;Source 1 Y=1.5;Source 1 Gain=12;Gain=12";

fn played(settings: &str) -> Vec<Vec<f32>> {
    Plugin::playing("field", settings, RATE_HZ).render(&noise(20_000, 1), &[])
}

#[test]
fn no_sample_passes_the_ceiling_and_all_speakers_get_one_gain() {
    let free = played(LOUD);
    assert!(peak(&free.concat()) > 2.0, "it is off unless chosen");
    let limited = played(&format!("{LOUD};Limiter=On;Ceiling=-12"));
    assert!((-12.5..=-12.0).contains(&db(peak(&limited.concat()))));
    for frame in 0..20_000 {
        let level = |channel: &usize| free[*channel][frame].abs();
        let loudest = (0..24).max_by(|a, b| level(a).total_cmp(&level(b))).unwrap();
        let gain = limited[loudest][frame] / free[loudest][frame];
        for (limited, free) in limited.iter().zip(&free).filter(|_| gain.is_finite()) {
            assert!((limited[frame] - gain * free[frame]).abs() < 1e-6);
        }
    }
}

#[test]
fn what_stays_below_the_ceiling_is_untouched() {
    assert!(played("Limiter=On;Ceiling=-6") == played(""));
}
