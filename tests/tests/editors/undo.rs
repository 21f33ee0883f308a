//! Undo and redo.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use tierce_bell::Bell;
use tierce_field::Field;
use tierce_slope::Slope;

use crate::bell::find_twelfth;
use crate::harness::open;

#[test]
fn each_gesture_is_a_step_that_leaves_automation_alone() {
    let mut editor = open::<Slope, _>("");
    editor.drag(editor.area("Response").center(), vec2(-80.0, 40.0));
    let dragged = ["Cutoff", "Order"].map(|name| editor.value(name));
    editor.wheel(editor.area("Resonance").center(), 5);
    editor.store().find_param("Mix").unwrap().set_as_host(30.0);
    editor.gestures();

    editor.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(editor.gestures(), ["Resonance"]);
    editor.click("Undo");
    assert_eq!(editor.gestures(), ["Cutoff", "Order"]);
    let values = ["Cutoff", "Order", "Resonance", "Mix"].map(|name| editor.value(name));
    assert_eq!(values, [1000.0, 0.5, 0.0, 30.0]);

    editor.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(["Cutoff", "Order"].map(|name| editor.value(name)), dragged);
    editor.click_each(&["Bypass", "Redo"]);
    assert_eq!(editor.value("Resonance"), 0.0, "a new step ends what could be redone");
}

#[test]
fn a_scene_that_a_preset_has_wiped_comes_back_and_so_do_a_and_b() {
    let mut editor = open::<Field, _>("Input=Separate;Sources=5;Source 5 X=3.21;Room=40");
    let scene = editor.store().snapshot();
    editor.click_each(&["B", "Next preset", "B → A"]);
    assert!(!scene.is_current());
    editor.click_each(&["Undo", "Undo"]);
    assert!(scene.is_current());
    assert_eq!(editor.ui.get_by_label("Preset").value().unwrap(), "Default *");
    editor.click_each(&["Redo", "A"]);
    assert!(scene.is_current());
}

#[test]
fn a_file_and_the_edits_of_a_hall_are_undone_one_by_one() {
    let mut editor = open::<Field, _>("");
    let file = editor.presets.path().join("ring.csv");
    std::fs::write(&file, "x,y\n0,2\n2,0\n0,-2\n-2,0").unwrap();
    editor.click_each(&["Files", "Load Layout"]);
    editor.pick("layout", &file);
    editor.wait_until(|editor| editor.shows("Remove"));
    let loaded = editor.state_field("layout");
    editor.click("Edit hall");
    editor.drag(editor.area("Speaker 2 X").center(), vec2(40.0, 0.0));
    let edited = editor.state_field("layout");
    assert_ne!(edited, loaded);
    editor.click("Remove");

    for layout in [&edited, &loaded] {
        editor.click("Undo");
        assert_eq!(editor.state_field("layout"), *layout);
    }
    assert_eq!(editor.state_field("layout_file"), "ring.csv");
    editor.click("Undo");
    assert!(editor.state_field("layout").is_empty() && editor.value("Array") == 0.0);
}

#[test]
fn the_edit_of_a_partial_is_undone_with_its_change_of_model() {
    let mut editor = open::<Bell, _>("Model=Handbell");
    let handbell = editor.value("Model");
    let top = find_twelfth(&mut editor);
    editor.drag(top, vec2(20.0, 30.0));
    let edited = editor.state_field("model");
    editor.click("Undo");
    assert!(editor.state_field("model").is_empty() && editor.value("Model") == handbell);
    editor.click("Redo");
    assert!(editor.state_field("model") == edited && editor.value("Model") != handbell);
}
