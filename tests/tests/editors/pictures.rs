//! Each picture's own gestures.

use std::net::UdpSocket;

use egui::{Key, vec2};
use tierce_bell::Bell;
use tierce_chorus::Chorus;
use tierce_field::Field;
use tierce_plugin::AudioConfig;
use tierce_slope::Slope;
use tierce_tests::signal::{peak, transform};

use crate::desk::open;

#[test]
fn dragging_slopes_response_sets_cutoff_and_order() {
    let mut desk = open::<Slope, _>("");
    let area = desk.area("Response");
    // The axis runs from 9 Hz to 21 kHz, and half of the order's travel is from 0 to 1.
    let octave = area.width() / (21_000.0_f32 / 9.0).log2();
    desk.drag(area.center(), vec2(-2.0 * octave, 0.25 * area.height()));
    assert_eq!(desk.gestures(), ["Cutoff", "Order"]);
    assert!((desk.value("Cutoff") - 250.0).abs() < 0.1 && (desk.value("Order") - 1.0).abs() < 1e-3);
    desk.click_at(area.center(), 2);
    assert_eq!([desk.value("Cutoff"), desk.value("Order")], [1000.0, 0.5]);
}

#[test]
fn dragging_choruss_pictures_sets_the_sweep_and_the_comb() {
    let mut desk = open::<Chorus, _>("");
    for (picture, names, by) in [
        ("Voices picture", ["Rate", "Depth"], vec2(60.0, -40.0)),
        ("Comb picture", ["Delay", "Feedback"], vec2(-60.0, -40.0)),
    ] {
        let before = names.map(|name| desk.value(name));
        desk.drag(desk.area(picture).center(), by);
        assert_eq!(desk.gestures(), names);
        assert!(desk.value(names[0]) > before[0] && desk.value(names[1]) > before[1]);
    }
}

#[test]
fn the_bell_and_its_keys_strike_and_its_pictures_shape_it() {
    let mut desk = open::<Bell, _>("Model=Handbell;Damper=100");
    let is_at = |sound: &[f32], hz: f64| {
        transform(sound, hz / 48_000.0).norm() > 0.1 * peak(sound) * sound.len() as f64
    };
    desk.click("The bell");
    assert!(is_at(&desk.play(&[0.0; 4800]), 440.0));

    // The fifteenth of the 36 white keys is middle C.
    let keyboard = desk.area("Keyboard");
    let key = keyboard.lerp_inside([14.5 / 36.0, 0.9]);
    desk.button(key, true);
    assert!(is_at(&desk.play(&[0.0; 4800]), 261.63));
    desk.button(key, false);
    assert!(!is_at(&desk.play(&[0.0; 24_000])[19_200..], 261.63) && desk.gestures().is_empty());

    for (picture, names, by) in [
        ("Partials", ["Decay", "Treble Damping"], vec2(-40.0, -30.0)),
        ("Force", ["Hardness", "Hammer Mass"], vec2(40.0, -30.0)),
    ] {
        let before = names.map(|name| desk.value(name));
        desk.drag(desk.area(picture).center(), by);
        assert_eq!(desk.gestures(), names);
        assert!(desk.value(names[0]) > before[0] && desk.value(names[1]) > before[1]);
    }
}

#[test]
fn a_chosen_recording_is_fitted_and_its_bell_goes_into_a_preset() {
    let mut desk = open::<Bell, _>("");
    let file = desk.presets.path().join("Pan.wav");
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: 8000,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = hound::WavWriter::create(&file, format).unwrap();
    for (n, sample) in tierce_tests::signal::sine(8000, 500.0 / 8000.0).into_iter().enumerate() {
        wav.write_sample(sample * (n as f32 / -3000.0).exp()).unwrap();
    }
    wav.finalize().unwrap();
    desk.click("Fit a recording…");
    desk.pick("recording", &file);
    desk.wait_until(|desk| desk.says("Its prime is 500.0 Hz"));
    assert_eq!(desk.gestures(), ["Model"]);
    desk.click("Save");
    desk.type_in("Kitchen", Key::Enter);
    desk.click("Remove");
    assert!(desk.says("The Custom model needs"));
    ["Next preset", "Previous preset"].into_iter().for_each(|label| desk.click(label));
    assert!(desk.value("Model") == 6.0 && !desk.says("The Custom model needs"));
}

#[test]
fn dragging_on_fields_map_moves_the_source_under_the_pointer() {
    // Turned by 90°, source 2 has gone from behind to the right.
    let mut desk = open::<Field, _>("Input=Separate;Sources=2;Rotation=90");
    let (centre, metre) = (desk.area("Map").center(), desk.area("Map").height() / 7.2);
    desk.drag(centre + metre * vec2(3.0, 0.0), metre * vec2(-1.0, -1.0));
    assert_eq!(desk.gestures(), ["Source 2 X", "Source 2 Y"]);
    assert!(
        (desk.value("Source 2 X") - 1.0).abs() < 0.01
            && (desk.value("Source 2 Y") + 2.0).abs() < 0.01
    );
    assert!(desk.says("Source 2 Gain") && !desk.says("Source 1 Gain"));
    desk.click_at(centre - metre * vec2(3.0, 0.0), 1);
    assert!(desk.says("Source 1 Gain") && desk.gestures().is_empty());
}

#[test]
fn one_click_gives_headphones_whose_listener_is_dragged_and_turned() {
    let mut desk = open::<Field, _>("Speakers=40;First Speaker=9");
    assert!(desk.says("The track needs 32 channels"));
    desk.click("Headphones");
    assert!(desk.gestures() == ["Output"] && desk.says("The track needs 2 channels"));
    let (centre, metre) = (desk.area("Map").center(), desk.area("Map").height() / 7.2);
    desk.drag(centre - vec2(0.0, 34.0), vec2(-50.0, 34.0));
    assert!(
        desk.gestures() == ["Listener Facing"]
            && (desk.value("Listener Facing") - 90.0).abs() < 0.1
    );
    desk.drag(centre, metre * vec2(1.0, 0.5));
    assert_eq!(desk.gestures(), ["Listener X", "Listener Y"]);
    assert!(
        (desk.value("Listener X") - 1.0).abs() < 0.01
            && (desk.value("Listener Y") + 0.5).abs() < 0.01
    );
}

#[test]
fn field_says_what_a_narrow_track_plays() {
    let mut desk = open::<Field, _>("");
    for (outputs, text) in [(2, "Stereo track: playing for headphones"), (6, "plays 6 of the 24")] {
        desk.shell.start(AudioConfig { sample_rate_hz: 48_000.0, inputs: 2, outputs });
        desk.wait();
        assert!(desk.says(text), "{text}");
    }
}

#[test]
fn the_speaker_test_plays_until_the_editor_closes() {
    let mut desk = open::<Field, _>("");
    ["Routing", "Tone"].into_iter().for_each(|label| desk.click(label));
    assert!(peak(&desk.play(&[0.0; 9000])) > 0.01);
    desk.wait();
    assert!(desk.says("Output 1"));
    desk.harness.state_mut().close();
    assert!(peak(&desk.play(&[0.0; 9000])[6000..]) < 1e-5);
}

#[test]
fn a_file_is_picked_and_a_bad_or_missing_one_is_shown() {
    let mut desk = open::<Field, _>("");
    let file = desk.presets.path().join("ring.csv");
    std::fs::write(&file, "x,y,correction\n0,far").unwrap();
    ["Files", "Load Layout"].into_iter().for_each(|label| desk.click(label));
    desk.pick("layout", &file);
    desk.wait_until(|desk| desk.says("ring.csv: line 2"));
    assert!(desk.gestures().is_empty());

    std::fs::write(&file, "channel,x,y,correction\n7,0,2,gone.toml").unwrap();
    desk.click("Load Layout");
    desk.pick("layout", &file);
    desk.wait_until(|desk| desk.says("The track needs 7 channels"));
    assert_eq!(desk.gestures(), ["Array"]);
    desk.shell.start(AudioConfig { sample_rate_hz: 48_000.0, inputs: 16, outputs: 24 });
    desk.wait();
    assert!(desk.says("The correction is not in use") && desk.says("gone.toml"));
}

#[test]
fn a_busy_osc_port_is_shown() {
    let (mut desk, busy) = (open::<Field, _>(""), UdpSocket::bind("127.0.0.1:0").unwrap());
    let port = busy.local_addr().unwrap().port();
    ["OSC", "Port"].into_iter().for_each(|label| desk.click(label));
    desk.type_in(&port.to_string(), Key::Enter);
    desk.click("ADM-OSC");
    assert!(
        desk.says(&format!("OSC is waiting for port {port}: another program is using it"))
            && desk.gestures().is_empty()
    );
}
