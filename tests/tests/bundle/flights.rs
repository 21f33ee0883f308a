//! Field's sources fly by themselves.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use tierce_tests::host::{Api, Plugin, Transport};
use tierce_tests::signal::{
    Complex, RATE_HZ, SINE_AMPLITUDE, db, difference_db, excerpt, impulse, peak, sine, spectrum,
    treble_peak, windowed,
};
use tierce_tests::test_in_both_formats;

use crate::support::bounds::{CLICK_DB, SOUND_M_PER_S};
use crate::support::hall::{ring_m, source_at};
use crate::support::state::set_state_text;

const ORBIT: &str = "Source 1 Y=0;Source 1 Motion=Circle;Source 1 Motion Size=3";

/// `settings` for the first source's motion, named without their common start.
fn motion(shape: &str, settings: &str) -> String {
    let named = settings.split(';').map(|setting| format!(";Source 1 Motion {setting}"));
    format!("Source 1 Y=4;Source 1 Motion={shape}{}", String::from_iter(named))
}

/// Whether two impulse responses come from one place. A source that creeps is a little off its mark.
fn assert_same_place(flying: &[Vec<f32>], still: &[Vec<f32>], what: &str) {
    let arrival = |channel: &[f32]| {
        (0..channel.len()).max_by(|&a, &b| channel[a].total_cmp(&channel[b])).unwrap()
    };
    let loudest = peak(&still.concat());
    for (flying, still) in flying.iter().zip(still) {
        assert!((peak(flying) - peak(still)).abs() < 0.1 * loudest, "{what}");
        if peak(still) > 0.1 * loudest {
            assert!(arrival(flying).abs_diff(arrival(still)) <= 1, "{what}");
        }
    }
}

fn a_source_is_where_its_course_and_the_songs_position_put_it(api: Api) {
    // 64 bars are 256 beats. The offsets are from 4 m ahead, as x + jy.
    let cases = [
        ("Circle", "Size=2", 64.0, (-2.0, 0.0)),
        ("Circle", "Direction=Backward;Size=1", 64.0, (1.0, 0.0)),
        ("Circle", "Aspect=50;Phase=180", 0.0, (0.0, -1.0)),
        ("Line", "Size=4", 64.0, (-2.0, 0.0)),
        ("Line", "Size=4", 256.0 + 192.0, (2.0, 0.0)),
        ("Line", "Repeat=Bounce;Angle=90", 128.0, (0.0, 2.0)),
        ("Line", "Repeat=Once", 1000.0, (2.0, 0.0)),
        ("Figure Eight", "Size=2", 32.0, (-2.0 * FRAC_1_SQRT_2, 1.0)),
        ("Spiral", "Size=2", 128.0, (0.0, -1.0)),
        ("Drawn", "Size=1;Repeat=Once", 1000.0, (3.0, -0.5)),
    ];
    for (shape, settings, beat, (x_m, y_m)) in cases {
        let mut plugin = api.plugin("field", &motion(shape, &format!("Sync=64 Bars;{settings}")));
        set_state_text(&mut plugin, "paths", "1: -1 0, 0 1, 3 -0.5");
        let mut plugin = plugin.activate(RATE_HZ);
        plugin.transport = Some(Transport::new(60.0, beat));
        let mut still = api.playing("field", &source_at(Complex::new(x_m, 4.0 + y_m)), RATE_HZ);
        assert_same_place(
            &plugin.render(&impulse(3000), &[]),
            &still.render(&impulse(3000), &[]),
            &format!("{shape} with {settings}"),
        );
    }
}

fn a_fast_orbit_stays_round_and_clean(api: Api) {
    const LOW_HZ: f64 = 200.0;
    const SECOND: usize = RATE_HZ as usize;
    // 38 m/s.
    let orbit = format!("{ORBIT};Source 1 Motion Period=0.5");
    let played = |settings: &str, hz: f64| {
        let tone = sine(2 * SECOND, hz / RATE_HZ);
        excerpt(&api.playing("field", settings, RATE_HZ).render(&tone, &[]), SECOND..)
    };

    // A speaker's own Doppler shift takes a tone of 1 kHz up to 55 Hz either way.
    for speaker in played(&orbit, 1000.0) {
        let bins = spectrum(&windowed(&speaker), SECOND);
        let strongest = |bins: &[Complex]| bins.iter().map(|bin| bin.norm()).fold(0.0, f64::max);
        let sideband = strongest(&bins[..800]).max(strongest(&bins[1200..SECOND / 2]));
        let sideband_db = db(sideband / strongest(&bins));
        assert!(sideband_db < -70.0, "{sideband_db} dB");
    }

    // At the centre, a tone is as late as that of a still source 3 m away.
    let at_centre = |settings: &str| {
        let speakers = played(settings, LOW_HZ);
        let sum = Vec::from_iter((0..SECOND).map(|n| speakers.iter().map(|out| out[n]).sum()));
        spectrum(&windowed(&sum), SECOND)[LOW_HZ as usize]
    };
    let ratio = at_centre(&orbit) / at_centre("");
    let radius_error_m = ratio.arg() / TAU * SOUND_M_PER_S / LOW_HZ;
    assert!(radius_error_m.abs() < 0.02, "{radius_error_m} m");
    assert!(db(ratio.norm()).abs() < 0.5, "{} dB", db(ratio.norm()));
}

test_in_both_formats!(
    a_source_is_where_its_course_and_the_songs_position_put_it,
    a_fast_orbit_stays_round_and_clean,
);

#[test]
fn with_no_transport_an_orbit_runs_free() {
    const QUARTER_FRAMES: usize = 24_000;
    let mut plugin =
        Plugin::playing("field", &format!("{ORBIT};Source 1 Motion Period=2"), RATE_HZ);
    for expected_m in [Complex::I, -Complex::ONE, -Complex::I, Complex::ONE] {
        let speakers = plugin.render(&impulse(QUARTER_FRAMES), &[]);
        let pull = |(speaker_m, output): (Complex, &Vec<f32>)| speaker_m * peak(output).powi(2);
        let heard_m: Complex = ring_m().into_iter().zip(&speakers).map(pull).sum();
        assert!((heard_m / expected_m).arg().abs() < 0.15, "{heard_m} for {expected_m}");
    }
}

#[test]
fn no_course_clicks_where_it_ends_or_turns() {
    for shape in ["Circle", "Line", "Figure Eight", "Spiral", "Wander", "Drawn"] {
        for repeat in ["Loop", "Bounce", "Once"] {
            let settings = motion(shape, &format!("Period=1;Size=2;Repeat={repeat}"));
            let mut plugin = Plugin::playing("field", &settings, RATE_HZ);
            let speakers = plugin.render(&sine(60_000, 200.0 / RATE_HZ), &[]);
            let treble = speakers.iter().map(|out| treble_peak(&out[5000..])).fold(0.0, f64::max);
            let click_db = db(treble / SINE_AMPLITUDE);
            assert!(click_db < CLICK_DB, "{shape}, {repeat}: {click_db} dB");
        }
    }
}

#[test]
fn a_wander_is_the_same_for_one_seed_and_another_for_the_next() {
    let wander = |seed: u8| {
        let settings = motion("Wander", &format!("Period=1;Seed={seed}"));
        Plugin::playing("field", &settings, RATE_HZ).render(&sine(20_000, 0.02), &[])
    };
    assert!(wander(7) == wander(7));
    assert!(difference_db(&wander(7), &wander(8)) > -10.0);
}
