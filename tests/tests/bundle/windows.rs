//! The real editor windows, on a virtual screen.

use tierce_tests::host::{Action, Api};
use tierce_tests::{PLUGINS, built, is_on_screen, test_in_both_formats};
use x11rb::protocol::xproto::{
    BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt as _, MOTION_NOTIFY_EVENT,
};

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
    let menu_pixel = |desk: &Desk| desk.pixels()[570 * 980 + 852];
    let closed = menu_pixel(&desk);
    desk.click_until("the zoom's menu opens", [855, 586], |desk| menu_pixel(desk) != closed);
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
);
