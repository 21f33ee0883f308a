//! The preset bar.

use egui::{Key, vec2};
use egui_kittest::kittest::Queryable;
use tierce_field::Field;
use tierce_plugin::Processor;
use tierce_slope::Slope;
use tierce_ui::PluginView;

use crate::desk::{Desk, open};

fn shown<P: Processor, V: PluginView>(desk: &Desk<P, V>) -> String {
    desk.harness.get_by_label("Preset").value().unwrap()
}

#[test]
fn presets_are_stepped_chosen_and_marked_once_changed_and_the_host_is_told() {
    let mut desk = open::<Slope, _>("");
    desk.click("Next preset");
    assert_eq!((shown(&desk), desk.value("Cutoff")), ("Pink Noise".into(), 1.0));
    assert_eq!(desk.gestures(), ["Cutoff", "Source"]);
    desk.drag(desk.area("Mix").center(), vec2(0.0, 30.0));
    assert_eq!(shown(&desk), "Pink Noise *");
    desk.click("Previous preset");
    assert_eq!((shown(&desk), desk.value("Mix")), ("Default".into(), 100.0));
    ["Preset", "Brown Noise"].into_iter().for_each(|label| desk.click(label));
    assert_eq!((shown(&desk), desk.value("Order")), ("Brown Noise".into(), 1.0));
}

#[test]
fn a_and_b_keep_their_own_sounds() {
    let mut desk = open::<Slope, _>("Order=2");
    desk.click("B");
    assert_eq!(desk.value("Order"), 2.0);
    desk.click("Next preset");
    for (label, name, order) in [
        ("A", "Default *", 2.0),
        ("B", "Pink Noise", 0.5),
        ("B → A", "Pink Noise", 0.5),
        ("A", "Pink Noise", 0.5),
    ] {
        desk.click(label);
        assert_eq!((shown(&desk), desk.value("Order")), (name.into(), order));
    }
}

#[test]
fn a_preset_is_saved_under_any_name_and_replaced_only_when_asked() {
    let (mut desk, name) = (open::<Slope, _>("Cutoff=1234.5;Gain=-inf"), "../Été: 1/f");
    let save = |desk: &mut Desk<_, _>, name| {
        desk.click("Save");
        desk.type_in(name, Key::Enter);
    };
    let text = |desk: &Desk<_, _>| {
        let files: Vec<_> = desk.presets.path().read_dir().unwrap().collect();
        assert_eq!(files.len(), 1);
        std::fs::read_to_string(files[0].as_ref().unwrap().path()).unwrap()
    };
    save(&mut desk, name);
    assert!(shown(&desk) == name && text(&desk).contains("\"Cutoff\" = \"1234.5 Hz\""));
    ["Next preset", "Previous preset"].into_iter().for_each(|label| desk.click(label));
    assert_eq!([desk.value("Cutoff"), desk.value("Gain")], [1234.5, f64::NEG_INFINITY]);

    desk.panel().find_param("Cutoff").unwrap().set_as_host(50.0);
    save(&mut desk, name);
    desk.type_in(name, Key::Enter);
    assert!(desk.says("already a preset") && text(&desk).contains("1234.5"));
    desk.click("Replace it");
    assert!(shown(&desk) == name && text(&desk).contains("50 Hz"));
    save(&mut desk, "pink noise");
    assert!(desk.says("is a factory preset") && text(&desk).contains("50 Hz"));
}

#[test]
fn a_faulty_preset_changes_nothing_and_says_why() {
    let mut desk = open::<Field, _>("Rotation=20");
    std::fs::write(desk.presets.path().join("Mine.toml"), "[set]\nRoom = 50\nSpeakers = 8")
        .unwrap();
    desk.click("Preset");
    desk.harness.key_press(Key::Escape);
    desk.click("Previous preset");
    assert!(
        desk.says("Mine.toml: line 3: a preset cannot set Speakers") && desk.gestures().is_empty()
    );
}

#[test]
fn no_preset_touches_the_speakers_or_the_listener() {
    let mut desk =
        open::<Field, _>("Array=Line;Speakers=8;Output=Headphones;Listener X=1;Bypass=On");
    (0..16).for_each(|_| desk.click("Next preset"));
    let values =
        ["Array", "Speakers", "Output", "Listener X", "Bypass"].map(|name| desk.value(name));
    assert_eq!(values, [1.0, 8.0, 1.0, 1.0, 1.0]);
}
