//! The library, and making a bell one's own.

use egui::{Event, Key, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use tierce_bell::{Bell, Resonator};
use tierce_dsp::bell::{Instrument, Mode};
use tierce_io::bell::model::parse_instrument;
use tierce_plugin::Processor;
use tierce_ui::PluginView;

use crate::harness::{EditorHarness, open};

/// The top of the Handbell's second bar, which is three times its prime.
pub fn find_twelfth<P: Processor, V: PluginView>(editor: &mut EditorHarness<P, V>) -> Pos2 {
    const STEP: usize = 8;
    let area = editor.area("Partials");
    for x in (area.center().x as usize - 40..area.center().x as usize + 80).step_by(STEP) {
        for y in (area.top() as usize + 40..area.center().y as usize + 30).step_by(STEP) {
            let place = Pos2::new(x as f32, y as f32);
            editor.send(Event::PointerMoved(place));
            if editor.shows("Drag for its pitch") {
                return place;
            }
        }
    }
    panic!("no bar was found");
}

/// Saves the bell that plays through the dialog, and reads the file.
fn saved<P: Processor, V: PluginView>(editor: &mut EditorHarness<P, V>, name: &str) -> Instrument {
    let path = editor.presets.path().join(name);
    editor.click_each(&["Files", "Save model…"]);
    editor.wait_until(|editor| editor.shows("Save it"));
    let field = editor.ui.get_by_role_and_label(egui::Role::TextInput, "Name").rect();
    editor.click_at(field.center(), 1);
    editor.type_in(path.to_str().unwrap(), Key::Enter);
    parse_instrument(&std::fs::read_to_string(path.with_extension("toml")).unwrap()).unwrap()
}

#[test]
fn a_partial_is_dragged_lengthened_and_muted_and_the_model_saved() {
    let mut editor = open::<Bell, _>("Model=Handbell");
    let before = saved(&mut editor, "before").bells.remove(0).model.modes;
    let top = find_twelfth(&mut editor);
    editor.drag(top, vec2(20.0, 30.0));
    assert_eq!(editor.gestures(), ["Model"]);
    editor.click_each(&["Longer", "Longer", "Longer"]);
    let after = saved(&mut editor, "after").bells.remove(0).model.modes;

    let decay_s = |mode: &Mode| mode.q / mode.frequency_hz;
    for (index, (old, new)) in before.iter().zip(&after).enumerate() {
        if index / 2 == 1 {
            assert!(
                new.frequency_hz > 1.05 * old.frequency_hz && new.level_db < old.level_db - 5.0
            );
            assert!((decay_s(new) / decay_s(old) - 2.0).abs() < 0.01);
        } else {
            assert_eq!(old, new);
        }
    }
    editor.click("Mute");
    assert_eq!(saved(&mut editor, "muted").bells[0].muted_modes, after[2..4]);
    editor.click("Unmute");
    assert_eq!(saved(&mut editor, "back").bells[0].model.modes.len(), after.len());
}

#[test]
fn neither_an_edit_nor_a_save_replaces_the_users_work_unasked() {
    let mut editor = open::<Bell, _>("Model=Handbell");
    let top = find_twelfth(&mut editor);
    editor.drag(top, vec2(0.0, 30.0));
    let own = saved(&mut editor, "own");
    editor.store().find_param("Model").unwrap().set_as_host(3.0);
    editor.wait();
    assert!(saved(&mut editor, "own") == own && editor.shows("already a file"));
    editor.click("Cancel");

    editor.drag(top, vec2(30.0, 0.0));
    assert!(editor.shows("Replace your own bell?"));
    editor.click("Cancel");
    editor.store().find_param("Model").unwrap().set_as_host(6.0);
    assert!(saved(&mut editor, "still") == own);
}

#[test]
fn the_library_loads_into_custom_and_a_model_file_takes_its_place() {
    let mut editor = open::<Resonator, _>("");
    editor.click("Library…");
    assert!(editor.shows("Peabody Essex Museum"));
    editor.click_each(&["Glasses", "Close"]);
    assert_eq!(editor.gestures(), ["Instrument", "Model"]);
    assert_eq!(saved(&mut editor, "glasses").name, "Glasses");

    editor.click("Load Model");
    editor.pick("model", &tierce_tests::fixture("model-2.toml"));
    editor.wait_until(|editor| editor.value("Instrument") == 0.0);
    assert_eq!(saved(&mut editor, "pans").name, "Two pans");
}

#[test]
fn resonators_keys_set_its_pitch() {
    let mut editor = open::<Resonator, _>("");
    // The fifteenth of the 36 white keys is middle C.
    editor.click_at(editor.area("Keyboard").lerp_inside([14.5 / 36.0, 0.9]), 1);
    assert_eq!(editor.gestures(), ["Pitch"]);
    assert_eq!(editor.value("Pitch"), 261.63);
}
