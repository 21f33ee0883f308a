//! The real editor windows, on a virtual screen.

use tierce_tests::host::{Action, Api};
use tierce_tests::signal::sine;
use tierce_tests::{PLUGINS, built, is_on_screen, test_in_both_formats};
use x11rb::protocol::xproto::{
    BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt as _, MOTION_NOTIFY_EVENT,
};

use crate::command_line::write_wav;
use crate::notices::play_until_restart;
use crate::screen::Desk;
use crate::state::{field, set_field};

fn every_editor_opens_draws_takes_a_drag_closes_and_reopens(api: Api) {
    if !is_on_screen() {
        return;
    }
    for (key, name) in PLUGINS.into_iter().zip(["Source 1 X", "Cutoff", "Gain", "Rate"]) {
        let mut desk = Desk::new(api, key, "");
        desk.open();
        desk.close();
        desk.open();
        if name != "Gain" {
            desk.drag(name, [300, 200], [400, 260]);
        }
        desk.drag("Gain", [854, 570], [854, 540]);
        desk.close();
    }
}

fn a_windows_size_and_zoom_come_back_from_the_state(api: Api) {
    if !is_on_screen() {
        return;
    }
    let mut desk = Desk::new(api, "slope", "");
    desk.open();
    desk.mouse(MOTION_NOTIFY_EVENT, [970, 650]);
    desk.mouse(BUTTON_PRESS_EVENT, [970, 650]);
    // A press and a move in one frame count where the move ends, so stay on the corner at first.
    let mut step = 0;
    desk.wait_until("the corner is held", |desk| {
        step += 1;
        desk.mouse(MOTION_NOTIFY_EVENT, [968 - step % 2, 648]);
        !field(&mut desk.plugin, "window").is_empty()
    });
    desk.mouse(MOTION_NOTIFY_EVENT, [890, 590]);
    desk.wait_until("the window has shrunk", |desk| {
        field(&mut desk.plugin, "window") == "900 600 100"
    });
    desk.mouse(BUTTON_RELEASE_EVENT, [890, 590]);
    desk.click_until_it_shows("the zoom's menu opens", [855, 586], [852, 570]);
    desk.click_until("it zooms", [855, 505], |desk| {
        field(&mut desk.plugin, "window") == "900 600 150"
    });
    desk.close();

    let mut copy = Desk::new(api, "slope", "");
    set_field(&mut copy.plugin, "window", "900 600 150");
    copy.open();
    assert_eq!(copy.size, [1350, 900]);
    // The knob keeps its place from the corner, in points.
    copy.drag("Gain", [1161, 765], [1161, 720]);
    assert_eq!(field(&mut copy.plugin, "window"), "900 600 150");
    copy.close();
}

fn a_host_survives_destroying_a_plugin_in_the_middle_of_a_drag(api: Api) {
    if !is_on_screen() {
        return;
    }
    let mut desk = Desk::new(api, "slope", "");
    desk.open();
    desk.begin_drag("Gain", [854, 570]);
    let Desk { plugin, display, window, .. } = desk;
    drop(plugin);
    assert!(display.query_tree(window).unwrap().reply().unwrap().children.is_empty());
}

fn a_drag_of_radius_restarts_the_host_only_when_the_knob_is_let_go(api: Api) {
    const RADIUS: [i16; 2] = [369, 567];
    if !is_on_screen() {
        return;
    }
    let mut desk = Desk::new(api, "field", "");
    desk.open();
    desk.click_until_it_shows("the array's page opens", [303, 486], [303, 500]);
    desk.begin_drag("Radius", RADIUS);
    desk.mouse(MOTION_NOTIFY_EVENT, [RADIUS[0], RADIUS[1] - 40]);
    // The hand rests for a second of sound.
    let mut blocks = 0;
    desk.wait_until("the hand has rested", |_| {
        blocks += 1;
        blocks > 100
    });
    assert_eq!(desk.plugin.log().restarts.get(), 0);
    desk.mouse(BUTTON_RELEASE_EVENT, RADIUS);
    play_until_restart(&mut desk.plugin);
    assert_eq!(desk.plugin.log().restarts.get(), 1);
}

/// Opens Bell, and has it start to fit a recording of that many seconds.
fn fit_a_recording(api: Api, duration_s: usize) -> Desk {
    let mut strike = sine(48_000 * duration_s, 500.0 / 48_000.0);
    for (frame, sample) in strike.iter_mut().enumerate() {
        *sample *= (frame as f32 / -20_000.0).exp();
    }
    write_wav(&std::env::home_dir().unwrap().join("Pan.wav"), 48_000, &[strike]);
    let mut desk = Desk::new(api, "bell", "");
    desk.open();
    desk.click_until_it_shows("the picker opens", [97, 385], [600, 20]);
    assert_eq!(desk.plugin.log().dirty_marks.get(), 0);
    desk.click_until_it_shows("the file is chosen", [255, 207], [600, 20]);
    desk
}

fn a_fit_marks_the_project_as_changed(api: Api) {
    if !is_on_screen() {
        return;
    }
    let mut desk = fit_a_recording(api, 1);
    desk.wait_until("the host is told", |desk| desk.plugin.log().dirty_marks.get() > 0);
    desk.wait_until("the bell is chosen", |desk| desk.plugin.shown("Model") == "Custom");
}

fn a_host_survives_removing_bell_in_the_middle_of_a_fit(api: Api) {
    if !is_on_screen() {
        return;
    }
    let Desk { plugin, display, window, .. } = fit_a_recording(api, 30);
    drop(plugin);
    assert!(display.query_tree(window).unwrap().reply().unwrap().children.is_empty());
}

/// Saves each editor as it plays, at its usual, smallest and largest size.
#[test]
#[ignore = "`cargo xtask screenshots` runs it"]
fn screenshots() {
    if !is_on_screen() {
        return;
    }
    let settings = [
        "Input=Separate;Sources=3;Source 1 X=-1.7;Source 1 Y=2.3;Source 2 X=3.4;Source 2 Y=-1.6;Source 2 Type=Plane;\
         Source 3 X=-4.6;Source 3 Y=-1;Source 3 Directivity=80;Source 2 Gain=-20;Gain=6",
        "Order=1.4;Cutoff=700;Resonance=45;Gain=0",
        "Model=Church Bell",
        "Voices=3;Delay=4;Depth=1.5;Feedback=45",
    ];
    let folder = built("").join("screenshots");
    std::fs::create_dir_all(&folder).unwrap();
    for (key, settings) in PLUGINS.into_iter().zip(settings) {
        for (suffix, window) in
            [("", ""), ("-smallest", "860 540 100"), ("-largest", "1920 1200 100")]
        {
            let (mut desk, mut step) = (Desk::new(Api::Clap, key, settings), 0);
            set_field(&mut desk.plugin, "window", window);
            desk.mouse(MOTION_NOTIFY_EVENT, [5, 5]);
            desk.open();
            desk.plugin.render(&[0.0], &[57, 64].map(|key| (0, Action::Midi([0x90, key, 110]))));
            desk.wait_until("it has played", |_| {
                step += 1;
                step > 70
            });
            desk.photograph(&folder.join(format!("{key}{suffix}.png")));
            desk.close();
        }
    }
}

test_in_both_formats!(
    every_editor_opens_draws_takes_a_drag_closes_and_reopens,
    a_windows_size_and_zoom_come_back_from_the_state,
    a_host_survives_destroying_a_plugin_in_the_middle_of_a_drag,
    a_drag_of_radius_restarts_the_host_only_when_the_knob_is_let_go,
    a_fit_marks_the_project_as_changed,
    a_host_survives_removing_bell_in_the_middle_of_a_fit,
);
