//! The habits that users bring to a control.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use egui::{Event, Key, Modifiers, Rect, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use tierce_plugin::{Param, Parameters, Processor};
use tierce_slope::Slope;
use tierce_tests::PLUGINS;
use tierce_tests::signal::noise;
use tierce_ui::{Editor, PluginView, SMALLEST};

use crate::harness::{EditorHarness, open};

#[test]
fn a_knob_takes_a_drag_a_fine_drag_the_wheel_and_a_double_click_each_as_one_gesture() {
    let mut editor = open::<Slope, _>("");
    let knob = editor.area("Resonance").center();
    // 220 points cover the range, and with Shift a tenth of it.
    editor.drag(knob, vec2(0.0, -110.0));
    assert_eq!(editor.gestures(), ["Resonance"]);
    assert_eq!(editor.value("Resonance"), 50.0);
    editor.send(Event::ModifiersChanged(Modifiers::SHIFT));
    editor.drag(knob, vec2(0.0, -110.0));
    editor.send(Event::ModifiersChanged(Modifiers::NONE));
    assert_eq!(editor.gestures().len(), 1);
    assert_eq!(editor.value("Resonance"), 55.0);
    editor.wheel(knob, 5);
    assert_eq!(editor.gestures().len(), 1);
    assert_eq!(editor.value("Resonance"), 65.0);
    assert!(editor.shows(editor.store().find_param("Resonance").unwrap().hint()));
    editor.click_at(knob, 2);
    assert_eq!(editor.gestures().len(), 1);
    assert_eq!(editor.value("Resonance"), 0.0);
}

#[test]
fn a_typed_value_is_taken_or_goes_to_the_limit_or_is_refused_with_a_reason() {
    let mut editor = open::<Slope, _>("");
    for (text, cutoff_hz) in [("2,5k", 2500.0), ("C3", 130.81), ("30k", 20_000.0)] {
        editor.enter("Cutoff value", text);
        assert_eq!(editor.value("Cutoff"), cutoff_hz);
        assert_eq!(editor.gestures(), ["Cutoff"]);
    }
    assert!(editor.shows("Cutoff goes no further than 20 kHz"));
    editor.enter("Cutoff value", "loud");
    assert!(editor.shows("Cutoff cannot be \"loud\"; it takes 1 Hz to 20 kHz"));
    editor.type_in("300", Key::Escape);
    assert!(editor.gestures().is_empty() && !editor.shows("New Cutoff"));
}

#[test]
fn a_right_click_types_resets_and_pastes_on_every_kind_of_control() {
    let mut editor = open::<Slope, _>("");
    for (name, text, value) in
        [("Mix", "30%", 30.0), ("Shape", "tilt up", 3.0), ("Bypass", "on", 1.0)]
    {
        let default = editor.value(name);
        editor.right_click(name);
        editor.enter("Type a value…", text);
        assert_eq!(editor.value(name), value);
        editor.right_click(name);
        editor.click("Reset");
        assert_eq!(editor.value(name), default);
        editor.right_click(name);
        editor.click("Paste");
        editor.send(Event::Paste(text.into()));
        assert_eq!(editor.value(name), value);
    }
}

#[test]
fn a_number_that_is_no_parameter_has_the_menu_and_the_reasons_too() {
    let mut editor = open::<tierce_field::Field, _>("");
    editor.click("OSC");
    editor.enter("Port", "many");
    assert!(editor.shows("Port cannot be \"many\""));
    editor.right_click("Port");
    editor.enter("Type a value…", "70000");
    assert!(editor.state_field("osc").contains("port = 65535"));
}

#[test]
fn help_gives_the_version() {
    let mut editor = open::<Slope, _>("");
    editor.click("Help");
    assert!(
        editor.shows(concat!("Tierce ", env!("CARGO_PKG_VERSION")))
            && editor.shows("Open the manual")
    );
}

#[test]
fn choices_and_switches_take_clicks_and_controls_follow_the_host() {
    let mut editor = open::<Slope, _>("");
    editor.click_each(&["Shape", "Tilt Up", "Bypass"]);
    assert_eq!(editor.gestures(), ["Shape", "Bypass"]);
    assert_eq!([editor.value("Shape"), editor.value("Bypass")], [3.0, 1.0]);
    editor.store().find_param("Mix").unwrap().set_as_host(30.0);
    editor.wait();
    assert_eq!(editor.ui.get_by_label("Mix").accesskit_node().numeric_value(), Some(30.0));
}

#[test]
fn closing_ends_a_gesture_and_the_metering() {
    let mut editor = open::<Slope, _>("");
    let knob = editor.area("Mix").center();
    editor.button(knob, true);
    editor.send(Event::PointerMoved(knob + vec2(0.0, 40.0)));
    editor.ui.state_mut().close();
    assert_eq!(editor.gestures(), ["Mix"]);
    editor.play(&noise(512, 1));
    assert_eq!(editor.store().signals.take_peaks(), [0.0; 2]);
}

#[test]
fn the_clip_light_holds_until_it_is_clicked() {
    let mut editor = open::<Slope, _>("Order=0");
    let mut is_lit_after = |level: f32, is_clicked: bool| {
        editor.play(&[level; 64]);
        editor.wait();
        if is_clicked {
            editor.click("Clip light");
        }
        editor.ui.get_by_label("Clip light").accesskit_node().toggled() == Some(true.into())
    };
    assert!(!is_lit_after(0.9, false));
    assert!(is_lit_after(1.1, false));
    assert!(is_lit_after(0.1, false));
    assert!(!is_lit_after(0.1, true));
}

/// Checks what holds for every editor.
fn assert_rests_in_silence_and_wakes_for_sound<P: Processor, V: PluginView>(
    editor: &mut EditorHarness<P, V>,
) {
    let wakes = Arc::new(AtomicUsize::new(0));
    let counter = wakes.clone();
    editor.store().on_change(move || _ = counter.fetch_add(1, Relaxed));
    editor.wait();
    editor.play(&[0.0; 512]);
    let is_resting = !editor.ui.ctx.has_requested_repaint() && wakes.load(Relaxed) == 0;
    assert!(is_resting, "{} does not rest", P::NAME);
    if P::LAYOUTS[0].main_input_channels.is_some() {
        editor.play(&noise(4000, 1));
        editor.ui.step();
        let is_awake = editor.ui.ctx.has_requested_repaint() && wakes.load(Relaxed) == 1;
        assert!(is_awake, "{} does not wake", P::NAME);
        // Three seconds, in which the meters fall.
        editor.ui.run_steps(150);
        assert!(!editor.ui.ctx.has_requested_repaint());
    }
}

/// Screen readers need a name for all that can be used, and a value for each knob and menu.
fn assert_controls_have_names<P: Processor, V: PluginView>(editor: &EditorHarness<P, V>) {
    for node in
        editor.ui.query_all_by(|node| node.data().supports_action(egui::accesskit::Action::Focus))
    {
        let node = node.accesskit_node();
        assert!(node.label().is_some_and(|label| !label.is_empty()), "{:?}", node.data());
        let needs_value = matches!(node.role(), Role::Slider | Role::ComboBox);
        assert!(!needs_value || node.value().is_some(), "{:?}", node.label());
    }
}

/// Opens a group's tab. Each parameter must have a hint, and a control of its own that is in sight.
fn assert_group_fits<P: Processor, V: PluginView>(
    editor: &mut EditorHarness<P, V>,
    group: &[Arc<Param>],
) {
    /// In points. A narrower control has been squeezed by its neighbours.
    const LEAST_WIDTH: f32 = 50.0;
    let tab =
        editor.ui.query_all_by_role_and_label(Role::Button, V::label(group[0].group())).next();
    if let Some(place) = tab.map(|tab| tab.rect().center()) {
        editor.click_at(place, 1);
    }
    let window = Rect::from_min_size(egui::Pos2::ZERO, SMALLEST);
    // A tab may have the same label as a parameter.
    let is_control = |node: &egui_kittest::Node| node.accesskit_node().role() != Role::Button;
    let mut areas: Vec<Rect> = Vec::new();
    assert_controls_have_names(editor);
    for param in
        group.iter().filter(|param| V::MOVED_PARAMS.iter().all(|(id, _)| *id != param.id()))
    {
        let name = param.name();
        let area = editor.ui.get_all_by_label(name).find(is_control).unwrap().rect();
        assert!(window.contains_rect(area), "{name}");
        assert!(area.width() > LEAST_WIDTH, "{name}");
        assert!(areas.iter().all(|other| !other.intersects(area)), "{name} overlaps another");
        assert!(!param.hint().is_empty(), "{name} has no hint");
        areas.push(area);
    }
}

/// Checks what holds for every editor, and returns the plugin's key.
fn check<P: Processor<Editor = Editor<V>>, V: PluginView<Params = P::Params>>() -> &'static str {
    let mut editor = open::<P, V>("");
    assert_rests_in_silence_and_wakes_for_sound(&mut editor);
    let params = editor.store().all_params().to_vec();
    for group in params.chunk_by(|a, b| a.group() == b.group()) {
        // Field shows only the source that is selected.
        let name = group[0].group();
        let is_hidden = name.starts_with("Source ") && name.split(' ').nth(1) != Some("1");
        if !is_hidden {
            assert_group_fits(&mut editor, group);
        }
    }
    assert_eq!(P::Params::DESCRIBED_PRESETS.len(), P::Params::PRESETS.len());
    P::Params::KEY
}

#[test]
fn every_editor_rests_in_silence_wakes_for_sound_and_fits_its_smallest_window() {
    // A `tierce_suite::Job` cannot name the type of a plugin's view, so they are listed here.
    let checked = [
        check::<Slope, _>(),
        check::<tierce_field::Field, _>(),
        check::<tierce_bell::Bell, _>(),
        check::<tierce_chorus::Chorus, _>(),
        check::<tierce_bell::Resonator, _>(),
    ];
    for key in PLUGINS {
        assert!(checked.contains(&key), "add the plugin {key} to this test's list");
    }
}
