//! What Field's map and tabs do.

use std::net::UdpSocket;

use egui::{Key, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use tierce_field::Field;
use tierce_plugin::AudioConfig;
use tierce_tests::signal::{RATE_HZ, noise, peak};
use tierce_ui::PluginView;

use crate::harness::{EditorHarness, open};

impl<V: PluginView> EditorHarness<Field, V> {
    /// The map's centre and the points in a metre, while nothing lies far out.
    pub fn map(&self) -> (Pos2, f32) {
        const MAP_HEIGHT_M: f32 = 7.2;
        let area = self.area("Map");
        (area.center(), area.height() / MAP_HEIGHT_M)
    }

    /// The peak of noise at the first output, once any change has settled.
    pub fn first_output_peak(&mut self) -> f64 {
        peak(&self.play(&noise(16_000, 1))[12_000..])
    }
}

#[test]
fn dragging_on_fields_map_moves_the_source_under_the_pointer() {
    // Turned by 90°, source 2 has gone from behind to the right.
    let mut editor = open::<Field, _>("Input=Separate;Sources=2;Rotation=90");
    let (centre, metre) = editor.map();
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
    let (centre, metre) = editor.map();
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
    assert!(editor.shows("On outputs 1 to 32"));
    editor.click("Headphones");
    assert!(editor.gestures() == ["Output"]);
    assert!(editor.shows("On outputs 1 and 2"));
    let (centre, metre) = editor.map();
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
    for (delivery, outputs, text) in [
        ("Automatic", 2, "Stereo track. Speakers need 24"),
        ("Array", 2, "Stereo track: playing for headphones"),
        ("Automatic", 6, "plays 6 of the 24"),
        ("7.1", 6, "7.1 needs 8 channels"),
        ("AmbiX", 10, "AmbiX of order 2"),
    ] {
        let mut editor = open::<Field, _>(&format!("Delivery={delivery}"));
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
    editor.wait_until(|editor| editor.shows("On outputs 1 to 7"));
    assert_eq!(editor.ui.get_by_label("Load Layout").value().unwrap(), "ring.csv");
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

#[test]
fn the_floor_pans_the_wheel_zooms_about_the_pointer_and_fit_undoes_both() {
    let mut editor = open::<Field, _>("Source 1 Y=2");
    let (centre, metre) = editor.map();
    let source = centre - metre * vec2(0.0, 2.0);
    editor.drag(centre + metre * vec2(4.0, 1.0), vec2(100.0, 30.0));
    assert!(editor.gestures().is_empty());
    // Each notch shows a tenth less.
    editor.wheel(source + vec2(100.0, 30.0), 3);
    editor.drag(source + vec2(100.0, 30.0), vec2(metre, 0.0));
    assert_eq!(editor.gestures(), ["Source 1 X", "Source 1 Y"]);
    assert!((editor.value("Source 1 X") - 0.729).abs() < 0.01);
    editor.click("Fit");
    editor.drag(source + metre * vec2(0.729, 0.0), vec2(metre, 0.0));
    assert!((editor.value("Source 1 X") - 1.729).abs() < 0.02);
}

#[test]
fn a_source_is_added_by_one_button_named_and_soloed() {
    let mut editor = open::<Field, _>("");
    editor.click("Add source");
    assert_eq!(editor.gestures(), ["Input", "Sources"]);
    assert!(editor.value("Sources") == 2.0 && editor.shows("Source 2 Gain"));
    editor.click("Source's name");
    editor.type_in("Oboe", Key::Enter);
    assert!(editor.state_field("osc").contains("Oboe"));

    // Source 2 is behind, so only source 1 plays from the first speaker.
    assert!(editor.first_output_peak() > 0.01);
    editor.click("Solo");
    assert!(editor.first_output_peak() < 1e-5);
    editor.ui.state_mut().close();
    assert!(editor.first_output_peak() > 0.01);
}

#[test]
fn the_map_tells_the_true_place_under_scale() {
    assert!(open::<Field, _>("Source 1 X=-1;Scale=4").shows("At −4.0 m, 12.0 m"));
}

#[test]
fn a_paths_points_are_added_moved_and_removed() {
    let mut editor = open::<Field, _>("Source 1 Y=0;Source 1 Motion=Drawn");
    let (centre, metre) = editor.map();
    // The path starts with four points, in units of its size of 2 m.
    let points = |editor: &EditorHarness<Field, _>| {
        let text = editor.state_field("paths");
        let numbers = text.trim().split([' ', ',']).filter_map(|word| word.parse::<f64>().ok());
        Vec::from_iter(numbers.map(|number| (10.0 * number).round() / 10.0))
    };
    editor.click_at(centre + metre * vec2(-2.4, -1.6), 2);
    assert_eq!(points(&editor), [0.0, 1.0, -1.2, 0.8, -1.0, -0.4, 0.0, -0.1, 1.0, -0.4]);
    editor.drag(centre + metre * vec2(2.0, 0.8), metre * vec2(1.0, 0.0));
    editor.click_at(centre + metre * vec2(-2.0, 0.8), 2);
    assert_eq!(points(&editor), [0.0, 1.0, -1.2, 0.8, 0.0, -0.1, 1.5, -0.4]);
    assert!(editor.gestures().is_empty());
}

#[test]
fn the_picker_lists_files_of_its_kind_and_starts_where_it_was_last_used() {
    let mut editor = open::<Field, _>("");
    let folder = editor.presets.path().join("Halls");
    std::fs::create_dir(&folder).unwrap();
    for name in ["Ring.CSV", "Photo.jpg"] {
        std::fs::write(folder.join(name), "x,y\n0,2").unwrap();
    }
    editor.click_each(&["Files", "Load Layout"]);
    editor.pick("layout", &folder);
    editor.wait_until(|editor| editor.shows("Ring.CSV"));
    assert!(!editor.shows("Photo.jpg"));
    editor.click("All files");
    assert!(editor.shows("Photo.jpg"));
    editor.click("Ring.CSV");
    editor.wait_until(|editor| editor.shows("Remove"));

    editor.click("Load Head");
    editor.wait_until(|editor| editor.shows("no files of this kind"));
    let path = editor.ui.get_by_role_and_label(egui::Role::TextInput, "Load a head").value();
    assert_eq!(path.as_deref(), folder.to_str());
}
