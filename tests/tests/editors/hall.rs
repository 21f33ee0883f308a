//! Setting up and checking the speakers in Field's editor.

use egui::vec2;
use tierce_dsp::wfs::Speaker;
use tierce_field::Field;
use tierce_io::layout::Layout;
use tierce_tests::signal::peak;
use tierce_ui::PluginView;

use crate::harness::{EditorHarness, open};

impl<V: PluginView> EditorHarness<Field, V> {
    /// Saves the layout as a user does, and reads that file.
    fn saved_speakers(&mut self, name: &str) -> Vec<Speaker> {
        let file = self.presets.path().join(name);
        self.click("Save layout…");
        self.wait_until(|editor| editor.shows("Save it") && !editor.ui.ctx.has_requested_repaint());
        self.enter("Name", file.to_str().unwrap());
        Layout::read(&file).unwrap().speakers(1.0)
    }
}

#[test]
fn a_room_is_typed_its_speakers_are_edited_in_the_table_and_it_is_saved() {
    let mut editor = open::<Field, _>("");
    editor.click("Edit hall");
    for (label, text) in [("Room width", "10"), ("Room depth", "4"), ("Room's speakers", "14")] {
        editor.enter(label, text);
    }
    editor.click("Line its walls");
    assert_eq!(editor.gestures(), ["Array"]);
    let speakers = editor.saved_speakers("room.csv");
    assert_eq!(speakers.len(), 14);
    for Speaker { position_m, facing, .. } in speakers {
        let gap_m = (position_m.x.abs() - 5.0).abs().min((position_m.y.abs() - 2.0).abs());
        assert!(gap_m < 1e-3 && facing.dot(&position_m) < 0.0, "{position_m}");
    }

    editor.enter("Speaker 2 X", "-1.25");
    editor.enter("Speaker 2 gain", "-3");
    editor.enter("Speaker 2 channel", "3");
    assert!(editor.shows("Not changed"), "that channel is taken");
    editor.click_each(&["Speaker 1 X", "Delete speaker"]);
    let speakers = editor.saved_speakers("fewer.csv");
    assert_eq!(speakers.len(), 13);
    assert_eq!(
        (speakers[0].channel, speakers[0].position_m.x, speakers[0].gain_db),
        (1, -1.25, -3.0)
    );
    editor.click("Add speaker");
    assert!(editor.saved_speakers("more.csv").iter().any(|speaker| speaker.channel == 0));
}

#[test]
fn a_speaker_is_dragged_and_turned_on_the_map() {
    let mut editor = open::<Field, _>("Speakers=4;Source 1 Y=-3");
    editor.click("Edit hall");
    let (centre, metre) = editor.map();
    editor.drag(centre - metre * vec2(0.0, 1.5), metre * vec2(0.5, -0.5));
    // Its dot is 30 points in front of it, and is taken round to its left.
    editor.drag(centre + metre * vec2(0.5, -2.0) + vec2(0.0, 30.0), vec2(-60.0, -30.0));
    let Speaker { position_m, facing, .. } = editor.saved_speakers("hall.csv")[0];
    assert!((position_m.x - 0.5).hypot(position_m.y - 2.0) < 0.01, "{position_m}");
    assert!(facing.x < -0.99, "{facing}");
}

#[test]
fn a_clicked_speaker_is_muted_soloed_and_tested() {
    let mut editor = open::<Field, _>("");
    let (centre, metre) = editor.map();
    let [front, left] = [vec2(0.0, -1.5), vec2(-1.5, 0.0)].map(|at_m| centre + metre * at_m);
    editor.click_at(front, 1);
    editor.click("Mute speaker");
    assert!(editor.first_output_peak() < 1e-5);
    editor.click("Hear all");
    assert!(editor.first_output_peak() > 0.01);
    editor.click_at(left, 1);
    editor.click("Solo speaker");
    assert!(editor.first_output_peak() < 1e-5);
    editor.click_at(front, 1);
    editor.click_each(&["Hear all", "Test speaker"]);
    // By itself the test would move on within that time.
    assert!(peak(&editor.play(&vec![0.0; 150_000])[100_000..]) > 0.01);
    assert!(editor.gestures().is_empty());
}
