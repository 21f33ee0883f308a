//! The habits that users bring to a control.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use egui::{Event, Key, Modifiers, Rect, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use tierce_plugin::Processor;
use tierce_slope::Slope;
use tierce_tests::signal::noise;
use tierce_ui::{Editor, PluginView, SMALLEST};

use crate::desk::open;

#[test]
fn a_knob_takes_a_drag_a_fine_drag_the_wheel_and_a_double_click_each_as_one_gesture() {
    let mut desk = open::<Slope, _>("");
    let knob = desk.area("Resonance").center();
    desk.drag(knob, vec2(0.0, -110.0));
    assert_eq!((desk.gestures(), desk.value("Resonance")), (vec!["Resonance".into()], 50.0));
    desk.send(Event::ModifiersChanged(Modifiers::SHIFT));
    desk.drag(knob, vec2(0.0, -110.0));
    desk.send(Event::ModifiersChanged(Modifiers::NONE));
    assert_eq!((desk.gestures().len(), desk.value("Resonance")), (1, 55.0));
    desk.wheel(knob, 5);
    assert_eq!((desk.gestures().len(), desk.value("Resonance")), (1, 65.0));
    assert!(desk.says(desk.panel().find_param("Resonance").unwrap().hint()));
    desk.click_at(knob, 2);
    assert_eq!((desk.gestures().len(), desk.value("Resonance")), (1, 0.0));
}

#[test]
fn a_typed_value_is_taken_unless_it_is_wrong_or_cancelled() {
    let mut desk = open::<Slope, _>("");
    for (text, key) in
        [("2,5k", Key::Enter), ("loud", Key::Enter), ("99 kHz", Key::Enter), ("300", Key::Escape)]
    {
        desk.click("Cutoff value");
        desk.type_in(text, key);
        assert_eq!(desk.value("Cutoff"), 2500.0, "{text}");
    }
    assert_eq!(desk.gestures(), ["Cutoff"]);
}

#[test]
fn choices_and_switches_take_clicks_and_controls_follow_the_host() {
    let mut desk = open::<Slope, _>("");
    ["Shape", "Tilt Up", "Bypass"].into_iter().for_each(|label| desk.click(label));
    assert_eq!(desk.gestures(), ["Shape", "Bypass"]);
    assert_eq!([desk.value("Shape"), desk.value("Bypass")], [3.0, 1.0]);
    desk.panel().find_param("Mix").unwrap().set_as_host(30.0);
    desk.wait();
    assert_eq!(desk.harness.get_by_label("Mix").accesskit_node().numeric_value(), Some(30.0));
}

#[test]
fn closing_ends_a_gesture_and_the_metering() {
    let mut desk = open::<Slope, _>("");
    let knob = desk.area("Mix").center();
    desk.button(knob, true);
    desk.send(Event::PointerMoved(knob + vec2(0.0, 40.0)));
    desk.harness.state_mut().close();
    assert_eq!(desk.gestures(), ["Mix"]);
    desk.play(&noise(512, 1));
    assert_eq!(desk.panel().signals.take_peaks(), [0.0; 2]);
}

#[test]
fn the_clip_light_holds_until_it_is_clicked() {
    let mut desk = open::<Slope, _>("Order=0");
    let mut is_lit_after = |level: f32, click: bool| {
        desk.play(&[level; 64]);
        desk.wait();
        click.then(|| desk.click("Clip light"));
        desk.harness.get_by_label("Clip light").accesskit_node().toggled() == Some(true.into())
    };
    assert_eq!(
        [(0.9, false), (1.1, false), (0.1, false), (0.1, true)]
            .map(|(level, click)| is_lit_after(level, click)),
        [false, true, true, false]
    );
}

/// Checks what holds for every editor.
fn check<P: Processor<Editor = Editor<V>>, V: PluginView<Params = P::Params>>() {
    let (mut desk, wakes) = (open::<P, V>(""), Arc::new(AtomicUsize::new(0)));
    let counter = wakes.clone();
    desk.panel().on_change(move || _ = counter.fetch_add(1, Relaxed));
    desk.wait();
    desk.play(&[0.0; 512]);
    assert!(
        !desk.harness.ctx.has_requested_repaint() && wakes.load(Relaxed) == 0,
        "{} does not rest",
        P::NAME
    );
    if P::LAYOUTS[0].main_input_channels.is_some() {
        desk.play(&noise(4000, 1));
        desk.harness.step();
        assert!(
            desk.harness.ctx.has_requested_repaint() && wakes.load(Relaxed) == 1,
            "{} does not wake",
            P::NAME
        );
        desk.harness.run_steps(150);
        assert!(!desk.harness.ctx.has_requested_repaint());
    }

    // At the smallest size, every parameter has a control of its own that is whole and in sight.
    let controls = desk.panel().all_params().to_vec();
    for group in controls.chunk_by(|a, b| a.group() == b.group()) {
        let tab = group[0].group();
        if tab.starts_with("Source ") && tab != "Source 1" {
            continue;
        }
        let tab = desk
            .harness
            .query_all_by_role_and_label(Role::Button, tab)
            .next()
            .map(|tab| tab.rect());
        if let Some(tab) = tab {
            desk.click_at(tab.center(), 1);
        }
        let is_control = |node: &egui_kittest::Node| node.accesskit_node().role() != Role::Button;
        let areas: Vec<Rect> = (group.iter())
            .map(|control| {
                desk.harness.get_all_by_label(control.name()).find(is_control).unwrap().rect()
            })
            .collect();
        for (index, (area, control)) in areas.iter().zip(group).enumerate() {
            assert!(
                Rect::from_min_size(egui::Pos2::ZERO, SMALLEST).contains_rect(*area)
                    && area.width() > 50.0,
                "{}",
                control.name()
            );
            assert!(
                areas[..index].iter().all(|other| !other.intersects(*area))
                    && !control.hint().is_empty()
            );
        }
    }
}

#[test]
fn every_editor_rests_in_silence_wakes_for_sound_and_fits_its_smallest_window() {
    check::<Slope, _>();
    check::<tierce_field::Field, _>();
    check::<tierce_bell::Bell, _>();
    check::<tierce_chorus::Chorus, _>();
}
