//! Field for other ears than those in the hall. `hosts/against_ear.py` checks the gains themselves.

use std::f64::consts::TAU;

use tierce_tests::host::{Api, ChannelCounts, Plugin};
use tierce_tests::signal::{
    Complex, RATE_HZ, db, difference_db, energy, excerpt, impulse, log_spaced, noise, peak,
    power_db, sine, transform,
};
use tierce_tests::test_in_both_formats;
use tierce_tests::wav::write_wav;

use crate::support::bounds::{ROUNDING_DB, SOUND_M_PER_S};
use crate::support::command::{folder_with_input, render, tierce, write_in};
use crate::support::hall::source_at;
use crate::support::heads::{band_db, heads};
use crate::support::process::stderr_of;
use crate::support::state::{load_json, set_state_text, state_json};

/// Each delivery, and the channels that carry all its energy once.
const DELIVERIES: [(&str, usize); 5] =
    [("Binaural", 2), ("Stereo", 2), ("5.1", 6), ("7.1", 8), ("AmbiX", 1)];

fn response(settings: &str) -> Vec<Vec<f32>> {
    Plugin::playing("field", settings, RATE_HZ).render(&impulse(4000), &[])
}

fn on_track(api: Api, settings: &str, channels: usize) -> Plugin {
    let mut plugin = api.plugin("field", settings);
    assert!(plugin.request_channels(ChannelCounts::new(channels, channels)));
    plugin
}

/// The level of pink noise. That of two ears is their mean.
fn level_db(delivery: &str, channels: &[Vec<f32>]) -> f64 {
    let shares = if delivery == "Binaural" { 1.0 } else { channels.len() as f64 };
    band_db(channels, [100.0, 10_000.0], RATE_HZ) + power_db(shares)
}

#[test]
fn binaural_is_neutral_in_every_third_octave_when_averaged_round_the_circle() {
    for head in heads() {
        let mut plugin = Plugin::new("field", "Delivery=Binaural;Rolloff=0");
        set_state_text(&mut plugin, "head", head);
        let mut plugin = plugin.activate(RATE_HZ);
        let mut ears = Vec::new();
        for degrees in (-180..180).step_by(15) {
            plugin.reset();
            let turn = plugin.typed("Rotation", &degrees.to_string());
            ears.extend(plugin.render(&impulse(1400), &[(0, turn)]).into_iter().take(2));
        }
        let ears = excerpt(&ears, 1000..);
        for hz in log_spaced(100.0, 12_500.0, 22) {
            let level_db = band_db(&ears, [hz / 1.12, hz * 1.12], RATE_HZ);
            assert!(level_db.abs() < 1.5, "{head} at {hz} Hz: {level_db} dB");
        }
    }
}

#[test]
fn binaural_follows_the_listeners_place_and_turn() {
    let ears = |settings: &str| response(&format!("Delivery=Binaural;{settings}"))[..2].to_vec();
    let from_left = ears("Source 1 X=-3;Source 1 Y=0");
    let ratio =
        transform(&from_left[0], 300.0 / RATE_HZ) / transform(&from_left[1], 300.0 / RATE_HZ);
    assert!(
        (0.5..0.9).contains(&(1e3 * ratio.arg() / (TAU * 300.0))),
        "the left ear leads by that many ms"
    );
    for settings in ["Listener Facing=-90", "Listener X=3;Listener Y=3"] {
        assert!(difference_db(&from_left, &ears(settings)) < -60.0, "{settings}");
    }
    // It faces the reference, and so turns its back on a listener who stands behind it.
    assert!(peak(&ears("Source 1 Directivity=100;Listener Y=6").concat()) < 1e-4);

    let mut plugin = Plugin::playing("field", "Delivery=Binaural", RATE_HZ);
    let turn = plugin.typed("Listener Facing", "20");
    let tone = sine(12_000, 500.0 / RATE_HZ);
    let turning = plugin.render(&tone, &[(9000, turn)]);
    let turned = Plugin::playing("field", "Delivery=Binaural;Listener Facing=20", RATE_HZ)
        .render(&tone, &[]);
    // 35 ms after the turn.
    assert!(difference_db(&excerpt(&turned, 10_680..), &excerpt(&turning, 10_680..)) < -60.0);
}

#[test]
fn a_source_is_as_late_as_loud_and_as_dull_as_at_the_reference() {
    let mut plugin = Plugin::playing("field", "Delivery=5.1;Source 1 Y=6;Scale=5;Air=100", RATE_HZ);
    let centre = plugin.render(&impulse(6000), &[]).remove(2);
    let delay_frames = plugin.latency() as f64 + 30.0 / SOUND_M_PER_S * RATE_HZ;
    let gain = |hz: f64| {
        transform(&centre, hz / RATE_HZ) * Complex::cis(TAU * hz / RATE_HZ * delay_frames)
    };
    // 6 dB for each doubling beyond 1.5 m, and ISO 9613-1's 104 dB a kilometre.
    let rolloff_db = -6.0 * 20.0_f64.log2();
    assert!((db(gain(100.0).norm()) - rolloff_db).abs() < 0.1 && gain(100.0).arg().abs() < 0.02);
    assert!((db(gain(7943.0).norm()) - rolloff_db + 3.12).abs() < 0.2);
}

#[test]
fn the_level_is_steady_at_any_place_and_spread() {
    for (delivery, channels) in DELIVERIES {
        for (x_m, y_m, spread) in [
            (0.0, 3.0, 0),
            (-2.0, -1.0, 0),
            (0.0, 0.0, 0),
            (0.1, 0.1, 0),
            (2.0, 0.5, 50),
            (0.0, -2.0, 100),
        ] {
            let place = source_at(Complex::new(x_m, y_m));
            let outputs = response(&format!(
                "Delivery={delivery};Rolloff=0;{place};Source 1 Spread={spread}"
            ));
            let level_db = level_db(delivery, &outputs[..channels]);
            let bound_db = if delivery == "Binaural" { 1.5 } else { 0.01 };
            assert!(level_db.abs() < bound_db, "{delivery}, {place}, {spread}: {level_db} dB");
            assert_eq!(peak(&outputs[16..].concat()), 0.0);
        }
    }
}

#[test]
fn a_full_room_has_the_energy_of_a_source_on_the_array_and_surrounds_the_listener() {
    for (delivery, channels) in DELIVERIES {
        let settings =
            format!("Delivery={delivery};Source 1 Y=1.5;Room=100;Room Damping=0;Room Decay=0.5");
        let outputs = Plugin::playing("field", &settings, RATE_HZ).render(&impulse(30_000), &[]);
        let reverb = excerpt(&outputs[..channels], 1050..);
        let level_db = level_db(delivery, &reverb);
        assert!(level_db.abs() < 2.0, "{delivery}: {level_db} dB");
        let sounding = reverb.iter().filter(|channel| energy(channel) > 0.01).count();
        assert_eq!(sounding, if channels > 2 { channels - 1 } else { channels }, "all but LFE");
    }
}

#[test]
fn a_source_flies_round_the_surround_speakers() {
    let orbit = "Delivery=7.1;Source 1 Y=0;Source 1 Motion=Circle;Source 1 Motion Period=2";
    let mut plugin = Plugin::playing("field", orbit, RATE_HZ);
    // The centre, the left side, between the two at the rear, and the right side.
    for channel in [2, 6, 4, 7] {
        let outputs = plugin.render(&impulse(24_000), &[]);
        assert!(energy(&outputs[channel]) > 0.4 * energy(&outputs.concat()), "{channel}");
    }
}

fn a_stereo_track_is_binaural_when_fresh_and_keeps_its_hall_in_an_old_project(api: Api) {
    let play = |plugin: Plugin| plugin.activate(RATE_HZ).render(&noise(3000, 1), &[])[..2].to_vec();
    let hall = play(api.plugin("field", "Output=Headphones"));
    assert!(play(on_track(api, "", 2)) == play(api.plugin("field", "Delivery=Binaural")));
    for settings in ["Delivery=Array", "Output=Headphones", "Output=Headphones;Delivery=Stereo"] {
        assert!(play(on_track(api, settings, 2)) == hall, "{settings}");
    }
    let mut old = on_track(api, "", 2);
    let mut state = state_json(&mut old);
    state["fields"]["format"] = "1".into();
    state["params"].as_object_mut().unwrap().remove("delivery").unwrap();
    load_json(&mut old, &state.to_string());
    assert!(play(old) == hall);
}

fn a_narrow_track_gets_the_nearest_delivery_that_it_can_carry(api: Api) {
    const PLACE: &str = "Source 1 X=-2;Source 1 Y=-1";
    for (wanted, channels, expected, filled) in [
        ("7.1", 6, "5.1", 6),
        ("7.1", 4, "Stereo", 2),
        ("AmbiX", 10, "AmbiX", 9),
        ("AmbiX", 6, "AmbiX", 4),
        ("Binaural", 1, "AmbiX", 1),
    ] {
        let narrow = on_track(api, &format!("{PLACE};Delivery={wanted}"), channels);
        let played = narrow.activate(RATE_HZ).render(&impulse(4000), &[]);
        let wide = response(&format!("{PLACE};Delivery={expected}"));
        assert!(
            difference_db(&wide[..filled], &played[..filled]) < ROUNDING_DB,
            "{wanted} on {channels}"
        );
        assert_eq!(peak(&played[filled..].concat()), 0.0);
    }
}

test_in_both_formats!(
    a_stereo_track_is_binaural_when_fresh_and_keeps_its_hall_in_an_old_project,
    a_narrow_track_gets_the_nearest_delivery_that_it_can_carry,
);

#[test]
fn a_b_format_echo_from_the_left_is_heard_there() {
    let folder = folder_with_input();
    let write = |name: &str, gains: &[f32]| {
        let echo = |&gain: &f32| [vec![0.0; 20_000], vec![gain]].concat();
        write_wav(&folder.path().join(name), 48_000, &Vec::from_iter(gains.iter().map(echo)));
    };
    // W, X, Y and Z; and W, Y, Z and X.
    write("fuma.amb", &[0.5_f32.sqrt(), 0.0, 1.0, 0.0]);
    write("ambix.wav", &[1.0, 1.0, 0.0, 0.0]);
    // The GUID of B-format, in a file of another name.
    let mut bytes = std::fs::read(folder.path().join("fuma.amb")).unwrap();
    let guid = bytes.windows(4).position(|word| word == [0, 0x38, 0x9B, 0x71]).unwrap() - 8;
    bytes[guid..guid + 12]
        .copy_from_slice(&[0x21, 7, 0xD3, 0x11, 0x86, 0x44, 0xC8, 0xC1, 0xCA, 0, 0, 0]);
    write_in(&folder, "fuma.wav", bytes);

    for options in ["fuma.amb", "fuma.wav", "ambix.wav|--set|Reverb Format=AmbiX"] {
        let outputs =
            render(&folder, &format!("field|in.wav|--set|Delivery=AmbiX|--reverb|{options}"));
        let echo = excerpt(&outputs, 20_000..);
        let share = |channel: usize| {
            let products = echo[channel].iter().zip(&echo[0]).map(|(a, b)| f64::from(a * b));
            products.sum::<f64>() / energy(&echo[0])
        };
        // First order is decoded with a weight of cos 45°.
        assert!((share(1) - 0.707).abs() < 0.01 && share(3).abs() < 0.01, "{options}");
    }
    let message = |options: &str| {
        stderr_of(&tierce(
            folder.path(),
            &format!("render|field|in.wav|-o|out.wav|--reverb|{options}"),
        ))
    };
    assert!(message("ambix.wav").contains("unless Reverb Format says AmbiX"));
    assert!(message("in.wav|--set|Reverb Format=AmbiX").contains("never has 1 channels"));
}
