//! What each plugin's own view does.

use std::net::UdpSocket;

use egui::{Key, vec2};
use tierce_bell::Bell;
use tierce_chorus::Chorus;
use tierce_field::Field;
use tierce_plugin::AudioConfig;
use tierce_slope::Slope;
use tierce_tests::signal::{RATE_HZ, peak, sine, transform};
use tierce_tests::wav::write_wav;

use crate::harness::open;

/// The height of Field's map, while nothing lies far out.
const MAP_HEIGHT_M: f32 = 7.2;

#[test]
fn dragging_slopes_response_sets_cutoff_and_order() {
    let mut editor = open::<Slope, _>("");
    let area = editor.area("Response");
    // The axis runs from 9 Hz to 21 kHz, and half of the order's travel is from 0 to 1.
    let octave = area.width() / (21_000.0_f32 / 9.0).log2();
    editor.drag(area.center(), vec2(-2.0 * octave, 0.25 * area.height()));
    assert_eq!(editor.gestures(), ["Cutoff", "Order"]);
    assert!((editor.value("Cutoff") - 250.0).abs() < 0.1);
    assert!((editor.value("Order") - 1.0).abs() < 1e-3);
    editor.click_at(area.center(), 2);
    assert_eq!([editor.value("Cutoff"), editor.value("Order")], [1000.0, 0.5]);
}

#[test]
fn dragging_choruss_pictures_sets_the_sweep_and_the_comb() {
    let mut editor = open::<Chorus, _>("");
    for (picture, names, by) in [
        ("Voices picture", ["Rate", "Depth"], vec2(60.0, -40.0)),
        ("Comb picture", ["Delay", "Feedback"], vec2(-60.0, -40.0)),
    ] {
        let before = names.map(|name| editor.value(name));
        editor.drag(editor.area(picture).center(), by);
        assert_eq!(editor.gestures(), names);
        assert!(editor.value(names[0]) > before[0]);
        assert!(editor.value(names[1]) > before[1]);
    }
}

#[test]
fn the_bell_and_its_keys_strike_and_its_pictures_shape_it() {
    let mut editor = open::<Bell, _>("Model=Handbell;Damper=100");
    let is_at = |sound: &[f32], hz: f64| {
        transform(sound, hz / RATE_HZ).norm() > 0.1 * peak(sound) * sound.len() as f64
    };
    editor.click("The bell");
    assert!(is_at(&editor.play(&[0.0; 4800]), 440.0));

    // The fifteenth of the 36 white keys is middle C.
    let keyboard = editor.area("Keyboard");
    let key = keyboard.lerp_inside([14.5 / 36.0, 0.9]);
    editor.button(key, true);
    assert!(is_at(&editor.play(&[0.0; 4800]), 261.63));
    editor.button(key, false);
    assert!(!is_at(&editor.play(&[0.0; 24_000])[19_200..], 261.63));
    assert!(editor.gestures().is_empty());

    for (picture, names, by) in [
        ("Partials", ["Decay", "Treble Damping"], vec2(-40.0, -30.0)),
        ("Force", ["Hardness", "Hammer Mass"], vec2(40.0, -30.0)),
    ] {
        let before = names.map(|name| editor.value(name));
        editor.drag(editor.area(picture).center(), by);
        assert_eq!(editor.gestures(), names);
        assert!(editor.value(names[0]) > before[0]);
        assert!(editor.value(names[1]) > before[1]);
    }
}

#[test]
fn a_chosen_recording_is_fitted_and_its_bell_goes_into_a_preset() {
    let mut editor = open::<Bell, _>("");
    let file = editor.presets.path().join("Pan.wav");
    let mut strike = sine(8000, 500.0 / 8000.0);
    for (frame, sample) in strike.iter_mut().enumerate() {
        *sample *= (frame as f32 / -3000.0).exp();
    }
    write_wav(&file, 8000, &[strike]);
    editor.click("Fit a recording…");
    editor.pick("recording", &file);
    editor.wait_until(|editor| editor.shows("Its prime is 500.0 Hz"));
    assert_eq!(editor.gestures(), ["Model"]);
    editor.click("Save");
    editor.type_in("Kitchen", Key::Enter);
    editor.click("Remove");
    assert!(editor.shows("The Custom model needs"));
    editor.click_each(&["Next preset", "Previous preset"]);
    assert!(editor.value("Model") == 6.0);
    assert!(!editor.shows("The Custom model needs"));
}

#[test]
fn dragging_on_fields_map_moves_the_source_under_the_pointer() {
    // Turned by 90°, source 2 has gone from behind to the right.
    let mut editor = open::<Field, _>("Input=Separate;Sources=2;Rotation=90");
    let centre = editor.area("Map").center();
    let metre = editor.area("Map").height() / MAP_HEIGHT_M;
    editor.drag(centre + metre * vec2(3.0, 0.0), metre * vec2(-1.0, -1.0));
    assert_eq!(editor.gestures(), ["Source 2 X", "Source 2 Y"]);
    assert!((editor.value("Source 2 X") - 1.0).abs() < 0.01);
    assert!((editor.value("Source 2 Y") + 2.0).abs() < 0.01);
    assert!(editor.shows("Source 2 Gain"));
    assert!(!editor.shows("Source 1 Gain"));
    editor.click_at(centre - metre * vec2(3.0, 0.0), 1);
    assert!(editor.shows("Source 1 Gain"));
    assert!(editor.gestures().is_empty());
}

#[test]
fn the_reference_is_dragged_and_the_map_and_the_rotation_follow_it() {
    let mut editor = open::<Field, _>("Source 1 Y=2;Rotation=180");
    let centre = editor.area("Map").center();
    let metre = editor.area("Map").height() / MAP_HEIGHT_M;
    editor.drag(centre, metre * vec2(1.0, 0.0));
    assert_eq!(editor.gestures(), ["Reference X", "Reference Y"]);
    assert!((editor.value("Reference X") - 1.0).abs() < 0.01);
    editor.wait();
    // The source was 1 m left of the reference and 2 m ahead, and is turned half round.
    editor.drag(centre + metre * vec2(1.0, 2.0), metre * vec2(0.5, 0.0));
    assert!((editor.value("Source 1 X") + 0.5).abs() < 0.01);
    assert!((editor.value("Source 1 Y") - 2.0).abs() < 0.01);
    editor.click_at(centre, 2);
    assert_eq!(editor.value("Reference X"), 0.0);
}

#[test]
fn one_click_gives_headphones_whose_listener_is_dragged_and_turned() {
    let mut editor = open::<Field, _>("Speakers=40;First Speaker=9");
    // On a narrower track, the editor would say how many of the channels play.
    editor.wrapper.start(AudioConfig { sample_rate_hz: RATE_HZ, inputs: 2, outputs: 32 });
    editor.wait();
    assert!(editor.shows("The track needs 32 channels"));
    editor.click("Headphones");
    assert!(editor.gestures() == ["Output"]);
    assert!(editor.shows("The track needs 2 channels"));
    let centre = editor.area("Map").center();
    let metre = editor.area("Map").height() / MAP_HEIGHT_M;
    // The handle that turns the listener is 34 points in front of the head.
    editor.drag(centre - vec2(0.0, 34.0), vec2(-50.0, 34.0));
    assert!(editor.gestures() == ["Listener Facing"]);
    assert!((editor.value("Listener Facing") - 90.0).abs() < 0.1);
    editor.drag(centre, metre * vec2(1.0, 0.5));
    assert_eq!(editor.gestures(), ["Listener X", "Listener Y"]);
    assert!((editor.value("Listener X") - 1.0).abs() < 0.01);
    assert!((editor.value("Listener Y") + 0.5).abs() < 0.01);
}

#[test]
fn field_says_what_a_narrow_track_plays() {
    let mut editor = open::<Field, _>("");
    for (outputs, text) in [(2, "Stereo track: playing for headphones"), (6, "plays 6 of the 24")] {
        editor.wrapper.start(AudioConfig { sample_rate_hz: RATE_HZ, inputs: 2, outputs });
        editor.wait();
        assert!(editor.shows(text), "{text}");
    }
}

#[test]
fn the_speaker_test_plays_until_the_editor_closes() {
    let mut editor = open::<Field, _>("");
    editor.click_each(&["Routing", "Tone"]);
    assert!(peak(&editor.play(&[0.0; 9000])) > 0.01);
    editor.wait();
    assert!(editor.shows("Output 1"));
    editor.ui.state_mut().close();
    assert!(peak(&editor.play(&[0.0; 9000])[6000..]) < 1e-5);
}

#[test]
fn a_file_is_picked_and_a_bad_or_missing_one_is_shown() {
    let mut editor = open::<Field, _>("");
    let file = editor.presets.path().join("ring.csv");
    std::fs::write(&file, "x,y,correction\n0,far").unwrap();
    editor.click_each(&["Files", "Load Layout"]);
    editor.pick("layout", &file);
    editor.wait_until(|editor| editor.shows("ring.csv: line 2"));
    assert!(editor.gestures().is_empty());

    std::fs::write(&file, "channel,x,y,correction\n7,0,2,gone.toml").unwrap();
    editor.click("Load Layout");
    editor.pick("layout", &file);
    editor.wait_until(|editor| editor.shows("The track needs 7 channels"));
    assert_eq!(editor.gestures(), ["Array"]);
    editor.wrapper.start(AudioConfig { sample_rate_hz: RATE_HZ, inputs: 16, outputs: 24 });
    editor.wait();
    assert!(editor.shows("The correction is not in use"));
    assert!(editor.shows("gone.toml"));
}

#[test]
fn a_busy_osc_port_is_shown() {
    let mut editor = open::<Field, _>("");
    let busy = UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = busy.local_addr().unwrap().port();
    editor.click_each(&["OSC", "Port"]);
    editor.type_in(&port.to_string(), Key::Enter);
    editor.click("ADM-OSC");
    assert!(editor.shows(&format!("OSC is waiting for port {port}: another program is using it")));
    assert!(editor.gestures().is_empty());
}
