//! The preset bar.

use egui::{Event, Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use tierce_field::Field;
use tierce_plugin::Processor;
use tierce_slope::Slope;
use tierce_ui::PluginView;

use crate::harness::{EditorHarness, open};

/// The preset's name in the bar.
fn shown<P: Processor, V: PluginView>(editor: &EditorHarness<P, V>) -> String {
    editor.ui.get_by_label("Preset").value().unwrap()
}

#[test]
fn presets_are_stepped_chosen_and_marked_once_changed_and_the_host_is_told() {
    let mut editor = open::<Slope, _>("");
    editor.click("Next preset");
    assert_eq!(shown(&editor), "Pink Noise");
    assert_eq!(editor.value("Cutoff"), 1.0);
    assert_eq!(editor.gestures(), ["Cutoff", "Source"]);
    editor.drag(editor.area("Mix").center(), vec2(0.0, 30.0));
    assert_eq!(shown(&editor), "Pink Noise *");
    editor.click("Previous preset");
    assert_eq!(shown(&editor), "Default");
    assert_eq!(editor.value("Mix"), 100.0);
    editor.click_each(&["Preset", "Brown Noise"]);
    assert_eq!(shown(&editor), "Brown Noise");
    assert_eq!(editor.value("Order"), 1.0);
}

#[test]
fn a_and_b_keep_their_own_sounds() {
    let mut editor = open::<Slope, _>("Order=2");
    editor.click("B");
    assert_eq!(editor.value("Order"), 2.0);
    editor.click("Next preset");
    for (label, name, order) in [
        ("A", "Default *", 2.0),
        ("B", "Pink Noise", 0.5),
        ("B → A", "Pink Noise", 0.5),
        ("A", "Pink Noise", 0.5),
    ] {
        editor.click(label);
        assert_eq!(shown(&editor), name);
        assert_eq!(editor.value("Order"), order);
    }
}

#[test]
fn a_preset_is_saved_under_any_name_and_replaced_only_when_asked() {
    let mut editor = open::<Slope, _>("Cutoff=1234.5;Gain=-inf");
    let name = "../Été: 1/f";
    let save = |editor: &mut EditorHarness<_, _>, name| {
        editor.click("Save");
        editor.type_in(name, Key::Enter);
    };
    let text = |editor: &EditorHarness<_, _>| {
        let files: Vec<_> = editor.presets.path().read_dir().unwrap().collect();
        assert_eq!(files.len(), 1);
        std::fs::read_to_string(files[0].as_ref().unwrap().path()).unwrap()
    };
    save(&mut editor, name);
    assert!(shown(&editor) == name);
    assert!(text(&editor).contains("\"Cutoff\" = \"1234.5 Hz\""));
    editor.click_each(&["Next preset", "Previous preset"]);
    assert_eq!([editor.value("Cutoff"), editor.value("Gain")], [1234.5, f64::NEG_INFINITY]);

    editor.store().find_param("Cutoff").unwrap().set_as_host(50.0);
    save(&mut editor, name);
    editor.type_in(name, Key::Enter);
    assert!(editor.shows("already a preset"));
    assert!(text(&editor).contains("1234.5"));
    editor.click("Replace it");
    assert!(shown(&editor) == name);
    assert!(text(&editor).contains("50 Hz"));
    save(&mut editor, "pink noise");
    assert!(editor.shows("is a factory preset"));
    assert!(text(&editor).contains("50 Hz"));
}

#[test]
fn a_faulty_preset_changes_nothing_and_says_why() {
    let mut editor = open::<Field, _>("Rotation=20");
    std::fs::write(editor.presets.path().join("Mine.toml"), "[set]\nRoom = 50\nSpeakers = 8")
        .unwrap();
    editor.click("Preset");
    editor.click("Close");
    editor.click("Previous preset");
    assert!(editor.shows("Mine.toml: line 3: a preset cannot set Speakers"));
    assert!(editor.gestures().is_empty());
}

#[test]
fn no_preset_touches_the_speakers_or_the_listener() {
    let mut editor =
        open::<Field, _>("Array=Line;Speakers=8;Output=Headphones;Listener X=1;Bypass=On");
    for _ in 0..16 {
        editor.click("Next preset");
    }
    let values =
        ["Array", "Speakers", "Output", "Listener X", "Bypass"].map(|name| editor.value(name));
    assert_eq!(values, [1.0, 8.0, 1.0, 1.0, 1.0]);
}

#[test]
fn a_saved_preset_is_in_view_and_is_renamed_found_deleted_and_brought_back() {
    let mut editor = open::<Slope, _>("Cutoff=77");
    editor.click("Save");
    editor.type_in("Thump", Key::Tab);
    editor.type_in("For the kick drum", Key::Enter);
    editor.click("Preset");
    assert!(editor.ui.ctx.content_rect().contains_rect(editor.area("Thump")));
    editor.enter("Rename…", "Wind");
    assert!(editor.shows("is a factory preset"));
    editor.type_in("Boom", Key::Enter);
    assert_eq!(shown(&editor), "Boom");
    editor.click_each(&["Pink Noise", "Close", "Preset"]);

    editor.send(Event::Text("KICK".into()));
    editor.wait();
    assert!(editor.shows("Boom") && !editor.shows("Pink Noise"));
    editor.press(Modifiers::NONE, Key::Enter);
    assert_eq!(editor.value("Cutoff"), 77.0);

    let file = editor.presets.path().join("Boom.toml");
    let text = std::fs::read_to_string(&file).unwrap();
    editor.click_each(&["Preset", "Delete"]);
    assert!(file.exists());
    editor.click_each(&["Delete it?", "Close"]);
    assert_eq!(editor.presets.path().read_dir().unwrap().count(), 0);
    editor.click("Undo");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), text);
    assert_eq!(shown(&editor), "Boom");
}

#[test]
fn the_browser_opens_at_the_current_preset_and_the_arrows_play_through_it() {
    let mut editor = open::<Slope, _>("");
    editor.click_each(&["Previous preset", "Preset"]);
    assert!(editor.area("Surf").bottom() < editor.area("Close").top());
    editor.press(Modifiers::NONE, Key::ArrowUp);
    assert_eq!(shown(&editor), "Stereo Sweep");
}
