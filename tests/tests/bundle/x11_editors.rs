//! The real editor windows, on a virtual X11 screen.
//!
//! Places are in pixels from the window's top left corner. `cargo xtask screenshots` shows them.

use tierce_tests::host::{Action, Api};
use tierce_tests::signal::{RATE_HZ, sine};
use tierce_tests::wav::write_wav;
use tierce_tests::{PLUGINS, built, is_on_screen, test_in_both_formats};
use x11rb::protocol::xproto::{
    BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt as _, MOTION_NOTIFY_EVENT,
};

use crate::support::host_window::HostWindow;
use crate::support::restart::play_until_restart;
use crate::support::state::{set_state_text, state_text};

/// The same in every editor, at the usual size.
const GAIN_KNOB: [i16; 2] = [854, 570];

/// A parameter that a drag in the plugin's view moves, if there is one at the place that is tried.
fn dragged_in_view(key: &str) -> Option<&'static str> {
    match key {
        "field" => Some("Source 1 X"),
        "slope" => Some("Cutoff"),
        "chorus" => Some("Rate"),
        _ => None,
    }
}

fn every_editor_opens_draws_takes_a_drag_closes_and_reopens(api: Api) {
    if !is_on_screen() {
        return;
    }
    for key in PLUGINS {
        let mut host = HostWindow::new(api, key, "");
        host.open();
        host.close();
        host.open();
        if let Some(name) = dragged_in_view(key) {
            host.drag(name, [300, 200], [400, 260]);
        }
        host.drag("Gain", GAIN_KNOB, [854, 540]);
        host.close();
    }
}

/// The state has the window's width and height in points, and its zoom in percent.
fn a_windows_size_and_zoom_come_back_from_the_state(api: Api) {
    const CORNER: [i16; 2] = [970, 650];
    /// It takes the usual 980 × 660 to 900 × 600.
    const CORNER_DRAGGED: [i16; 2] = [890, 590];
    if !is_on_screen() {
        return;
    }
    let mut host = HostWindow::new(api, "slope", "");
    host.open();
    host.mouse(MOTION_NOTIFY_EVENT, CORNER);
    host.mouse(BUTTON_PRESS_EVENT, CORNER);
    // A press and a move in one frame count where the move ends, so stay on the corner at first.
    let mut step = 0;
    host.wait_until("the corner is held", |host| {
        step += 1;
        host.mouse(MOTION_NOTIFY_EVENT, [968 - step % 2, 648]);
        !state_text(&mut host.plugin, "window").is_empty()
    });
    host.mouse(MOTION_NOTIFY_EVENT, CORNER_DRAGGED);
    host.wait_until("the window has shrunk", |host| {
        state_text(&mut host.plugin, "window") == "900 600 100"
    });
    host.mouse(BUTTON_RELEASE_EVENT, CORNER_DRAGGED);
    host.click_until_it_shows("the zoom's menu opens", [855, 586], [852, 570]);
    host.click_until("it zooms", [855, 505], |host| {
        state_text(&mut host.plugin, "window") == "900 600 150"
    });
    host.close();

    let mut copy = HostWindow::new(api, "slope", "");
    set_state_text(&mut copy.plugin, "window", "900 600 150");
    copy.open();
    assert_eq!(copy.size, [1350, 900]);
    // The knob keeps its place from the corner, in points.
    copy.drag("Gain", [1161, 765], [1161, 720]);
    assert_eq!(state_text(&mut copy.plugin, "window"), "900 600 150");
    copy.close();
}

fn a_host_survives_destroying_a_plugin_in_the_middle_of_a_drag(api: Api) {
    if !is_on_screen() {
        return;
    }
    let mut host = HostWindow::new(api, "slope", "");
    host.open();
    host.begin_drag("Gain", GAIN_KNOB);
    let HostWindow { plugin, display, window, .. } = host;
    drop(plugin);
    assert!(display.query_tree(window).unwrap().reply().unwrap().children.is_empty());
}

fn a_drag_of_radius_restarts_the_host_only_when_the_knob_is_let_go(api: Api) {
    const RADIUS_KNOB: [i16; 2] = [369, 567];
    if !is_on_screen() {
        return;
    }
    let mut host = HostWindow::new(api, "field", "");
    host.open();
    host.click_until("the array's tab is underlined in blue", [303, 486], |host| {
        let [_red, _green, blue] = host.pixels()[500 * host.size[0] as usize + 303];
        blue > 200
    });
    host.hover_until_hint(RADIUS_KNOB);
    host.begin_drag("Radius", RADIUS_KNOB);
    host.mouse(MOTION_NOTIFY_EVENT, [RADIUS_KNOB[0], RADIUS_KNOB[1] - 40]);
    // The mouse rests for a second of sound.
    host.play_blocks(101);
    assert_eq!(host.plugin.log().restarts.get(), 0);
    host.mouse(BUTTON_RELEASE_EVENT, RADIUS_KNOB);
    play_until_restart(&mut host.plugin);
    assert_eq!(host.plugin.log().restarts.get(), 1);
}

/// Opens Bell, and has it start to fit a recording of that many seconds.
fn fit_a_recording(api: Api, duration_s: usize) -> HostWindow {
    /// A pixel that changes when the file picker opens or closes.
    const BEHIND_PICKER: [usize; 2] = [600, 20];
    let mut strike = sine(48_000 * duration_s, 500.0 / RATE_HZ);
    for (frame, sample) in strike.iter_mut().enumerate() {
        *sample *= (frame as f32 / -20_000.0).exp();
    }
    write_wav(&std::env::home_dir().unwrap().join("Pan.wav"), 48_000, &[strike]);
    let mut host = HostWindow::new(api, "bell", "");
    host.open();
    host.click_until_it_shows("the picker opens", [97, 385], BEHIND_PICKER);
    assert_eq!(host.plugin.log().dirty_marks.get(), 0);
    host.click_until_it_shows("the file is chosen", [255, 207], BEHIND_PICKER);
    host
}

fn a_fit_marks_the_project_as_changed(api: Api) {
    if !is_on_screen() {
        return;
    }
    let mut host = fit_a_recording(api, 1);
    host.wait_until("the host is told", |host| host.plugin.log().dirty_marks.get() > 0);
    host.wait_until("the bell is chosen", |host| host.plugin.shown("Model") == "Custom");
}

fn a_host_survives_removing_bell_in_the_middle_of_a_fit(api: Api) {
    if !is_on_screen() {
        return;
    }
    let HostWindow { plugin, display, window, .. } = fit_a_recording(api, 30);
    drop(plugin);
    assert!(display.query_tree(window).unwrap().reply().unwrap().children.is_empty());
}

/// Settings that give each view something to show.
fn screenshot_settings(key: &str) -> &'static str {
    match key {
        "field" => {
            "Input=Separate;Sources=3;Source 1 X=-1.7;Source 1 Y=2.3;Source 2 X=3.4;Source 2 Y=-1.6;\
             Source 2 Type=Plane;Source 3 X=-4.6;Source 3 Y=-1;Source 3 Directivity=80;\
             Source 2 Gain=-20;Gain=6"
        }
        "slope" => "Order=1.4;Cutoff=700;Resonance=45;Gain=0",
        "bell" => "Model=Church Bell",
        "chorus" => "Voices=3;Delay=4;Depth=1.5;Feedback=45",
        _ => "",
    }
}

/// Saves each editor as it plays, at its usual, smallest and largest size.
#[test]
#[ignore = "`cargo xtask screenshots` runs it"]
fn screenshots() {
    if !is_on_screen() {
        return;
    }

    let folder = built("").join("screenshots");
    std::fs::create_dir_all(&folder).unwrap();
    for key in PLUGINS {
        for (suffix, window) in
            [("", ""), ("-smallest", "860 540 100"), ("-largest", "1920 1200 100")]
        {
            let mut host = HostWindow::new(Api::Clap, key, screenshot_settings(key));
            set_state_text(&mut host.plugin, "window", window);
            host.mouse(MOTION_NOTIFY_EVENT, [5, 5]);
            host.open();
            host.plugin.render(&[0.0], &[57, 64].map(|key| (0, Action::note_on(key, 110))));
            host.play_blocks(71);
            host.save_screenshot(&folder.join(format!("{key}{suffix}.png")));
            host.close();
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
