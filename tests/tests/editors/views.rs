//! What the views of Slope, Chorus and Bell do.

use egui::{Key, vec2};
use egui_kittest::kittest::Queryable;
use tierce_bell::Bell;
use tierce_chorus::Chorus;
use tierce_slope::Slope;
use tierce_tests::signal::{RATE_HZ, peak, sine, transform};
use tierce_tests::wav::write_wav;

use crate::harness::open;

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
    let message = editor.ui.get_by_label_contains("Its prime").rect();
    for control in ["Keyboard", "Fit a recording…"] {
        assert!(!message.intersects(editor.area(control)), "{control}");
    }
    editor.click("Save");
    editor.type_in("Kitchen", Key::Enter);
    editor.click("Remove");
    assert!(editor.shows("The Custom model needs"));
    editor.click_each(&["Next preset", "Previous preset"]);
    assert!(editor.value("Model") == 6.0);
    assert!(!editor.shows("The Custom model needs"));
}

#[test]
fn choruss_sync_is_beside_its_rate() {
    let editor = open::<Chorus, _>("");
    let gap = editor.area("Sync").left() - editor.area("Rate").right();
    assert!((0.0..30.0).contains(&gap), "{gap}");
}
