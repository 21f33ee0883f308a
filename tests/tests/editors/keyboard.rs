//! Using an editor with no mouse.

use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::{NodeT, Queryable};
use tierce_field::Field;
use tierce_plugin::Processor;
use tierce_slope::Slope;
use tierce_ui::PluginView;

use crate::harness::{EditorHarness, open};

fn tab_to<P: Processor, V: PluginView>(editor: &mut EditorHarness<P, V>, label: &str) {
    const MAX_CONTROLS: usize = 80;
    for _ in 0..MAX_CONTROLS {
        editor.ui.key_press(Key::Tab);
        editor.ui.run_steps(3);
        if editor.ui.get_all_by_label(label).any(|node| node.accesskit_node().is_focused()) {
            return;
        }
    }
    panic!("Tab does not reach {label}");
}

#[test]
fn a_knob_with_the_focus_takes_arrows_ends_typing_and_a_reset() {
    let mut editor = open::<Slope, _>("");
    tab_to(&mut editor, "Resonance");
    for (modifiers, key, resonance) in [
        (Modifiers::NONE, Key::PageUp, 10.0),
        (Modifiers::NONE, Key::ArrowUp, 11.0),
        (Modifiers::SHIFT, Key::ArrowLeft, 10.9),
        (Modifiers::NONE, Key::End, 100.0),
        (Modifiers::NONE, Key::Delete, 0.0),
    ] {
        editor.press(modifiers, key);
        assert_eq!(editor.value("Resonance"), resonance);
        assert_eq!(editor.gestures(), ["Resonance"]);
    }
    editor.press(Modifiers::NONE, Key::Enter);
    editor.type_in("42", Key::Enter);
    editor.press(Modifiers::NONE, Key::ArrowRight);
    assert_eq!(editor.value("Resonance"), 43.0);
    editor.send(Event::Paste("7 %".into()));
    assert_eq!(editor.value("Resonance"), 7.0);
    editor.press(Modifiers::SHIFT, Key::F10);
    editor.click("Reset");
    assert_eq!(editor.value("Resonance"), 0.0);
}

#[test]
fn menus_switches_and_the_map_take_keys() {
    let mut editor = open::<Field, _>("");
    tab_to(&mut editor, "Bypass");
    editor.press(Modifiers::NONE, Key::Space);
    assert_eq!(editor.value("Bypass"), 1.0);
    tab_to(&mut editor, "Map");
    editor.press(Modifiers::NONE, Key::ArrowLeft);
    assert!(editor.value("Source 1 X") < -0.05);
    tab_to(&mut editor, "Source 1 Type");
    editor.press(Modifiers::NONE, Key::ArrowDown);
    assert_eq!(editor.value("Source 1 Type"), 1.0);
}
