//! The real editor windows, on a virtual screen: X11's, or Wine's.
//!
//! Places are in pixels from the window's top left corner. `cargo xtask screenshots` shows them.

use tierce_tests::host::{Action, Api};
use tierce_tests::signal::{RATE_HZ, sine};
use tierce_tests::wav::write_wav;
use tierce_tests::{PLUGINS, built, is_on_screen, test_in_both_formats};

use crate::support::editors::{FIRST_SOURCE, GAIN_KNOB, use_every_editor};
use crate::support::host_window::HostWindow;
use crate::support::restart::play_until_restart;
use crate::support::screen::Mouse;
use crate::support::state::{set_state_text, state_text};

fn every_editor_opens_draws_takes_a_drag_closes_and_reopens(api: Api) {
    if is_on_screen() {
        use_every_editor(api);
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
    host.screen.mouse(Mouse::Move, CORNER);
    host.screen.mouse(Mouse::Press, CORNER);
    // A press and a move in one frame count where the move ends, so stay on the corner at first.
    let mut step = 0;
    host.wait_until("the corner is held", |host| {
        step += 1;
        host.screen.mouse(Mouse::Move, [968 - step % 2, 648]);
        !state_text(&mut host.plugin, "window").is_empty()
    });
    host.screen.mouse(Mouse::Move, CORNER_DRAGGED);
    host.wait_until("the window has shrunk", |host| {
        state_text(&mut host.plugin, "window") == "900 600 100"
    });
    host.screen.mouse(Mouse::Release, CORNER_DRAGGED);
    // The size is saved before the window is drawn at it.
    host.play_blocks(25);
    host.click_until_it_shows("the zoom's menu opens", [855, 586], [852, 570]);
    host.click_until("it zooms", [860, 497], |host| {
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

/// Windows tells a window its scale, so there the host's word counts only in old systems.
#[test]
#[cfg(target_os = "linux")]
fn the_window_and_its_host_agree_on_its_size_at_the_hosts_scale() {
    if !is_on_screen() {
        return;
    }
    for api in Api::ALL {
        let mut host = HostWindow::new(api, "slope", "");
        host.open_at_scale(Some(1.5));
        host.size = host.plugin.log().requested_size.lock().unwrap().unwrap_or(host.size);
        assert_eq!([Some(host.size), host.screen.editor_size()], [Some([1470, 990]); 2], "{api:?}");
        host.drag("Gain", GAIN_KNOB.map(|place| place * 3 / 2), [1281, 800]);
        assert_eq!(state_text(&mut host.plugin, "window"), "", "its size in points is as before");
        host.close();
    }
}

fn a_host_survives_destroying_a_plugin_in_the_middle_of_a_drag(api: Api) {
    if !is_on_screen() {
        return;
    }
    let mut host = HostWindow::new(api, "slope", "");
    host.open();
    host.begin_drag("Gain", GAIN_KNOB);
    let HostWindow { plugin, screen, .. } = host;
    drop(plugin);
    assert_eq!(screen.editor_size(), None);
}

fn a_drag_of_radius_restarts_the_host_only_when_the_knob_is_let_go(api: Api) {
    const RADIUS_KNOB: [i16; 2] = [282, 567];
    if !is_on_screen() {
        return;
    }
    let mut host = HostWindow::new(api, "field", "");
    host.open();
    host.click_until("the array's tab is underlined in blue", [420, 486], |host| {
        let [_red, _green, blue] = host.pixels()[500 * host.size[0] as usize + 420];
        blue > 200
    });
    host.hover_until_hint(RADIUS_KNOB);
    host.begin_drag("Radius", RADIUS_KNOB);
    host.screen.mouse(Mouse::Move, [RADIUS_KNOB[0], RADIUS_KNOB[1] - 40]);
    // The mouse rests for a second of sound.
    host.play_blocks(101);
    assert_eq!(host.plugin.log().restarts.get(), 0);
    host.screen.mouse(Mouse::Release, RADIUS_KNOB);
    host.wait_until("the gesture ends", |host| host.gestures_on("Radius").ends_with('e'));
    play_until_restart(&mut host.plugin);
    assert_eq!(host.plugin.log().restarts.get(), 1);
}

/// Opens Bell, and has it start to fit a recording of that many seconds.
fn fit_a_recording(api: Api, duration_s: usize) -> HostWindow {
    /// A pixel that changes when the file picker opens or closes.
    const BEHIND_PICKER: [usize; 2] = [600, 20];
    const DRIVE_D: [i16; 2] = [200, 406];
    const FIRST_ENTRY: [i16; 2] = [400, 190];
    let mut strike = sine(48_000 * duration_s, 500.0 / RATE_HZ);
    for (frame, sample) in strike.iter_mut().enumerate() {
        *sample *= (frame as f32 / -20_000.0).exp();
    }
    let folder = if cfg!(windows) { r"D:\".into() } else { std::env::home_dir().unwrap() };
    // It is the first entry there.
    write_wav(&folder.join("Pan.wav"), 48_000, &[strike]);
    let mut host = HostWindow::new(api, "bell", "");
    host.open();
    host.click_until_it_shows("the picker opens", [97, 385], BEHIND_PICKER);
    assert_eq!(host.plugin.log().dirty_marks.get(), 0);
    if cfg!(windows) {
        host.play_blocks(25);
        host.click_until("drive D is chosen", DRIVE_D, |_| true);
        host.play_blocks(40);
    }
    host.click_until_it_shows("the file is chosen", FIRST_ENTRY, BEHIND_PICKER);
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
    let HostWindow { plugin, screen, .. } = fit_a_recording(api, 30);
    drop(plugin);
    assert_eq!(screen.editor_size(), None);
}

fn another_tracks_source_has_its_colour_and_a_drag_of_it_reaches_its_host(api: Api) {
    if !is_on_screen() {
        return;
    }
    let mut other = api.playing("field", "Group=10", RATE_HZ);
    let mut host = HostWindow::new(api, "field", "Source 1 Y=-3;Group=10");
    host.open();
    other.main.label_track("Voice", [0, 255, 0]);
    host.wait_until("the source is green", |host| {
        let [x, y] = FIRST_SOURCE.map(|place| place as usize);
        // Beside its number.
        let [red, green, blue] = host.pixels()[y * host.size[0] as usize + x - 7];
        green > 200 && red.max(blue) < 100
    });

    let mut gestures = || {
        other.render(&[0.0; 512], &[]);
        other.log().gestures_on(other.id("Source 1 X"))
    };
    host.screen.mouse(Mouse::Move, FIRST_SOURCE);
    host.screen.mouse(Mouse::Press, FIRST_SOURCE);
    let mut step = 0;
    host.wait_until("the other host hears the drag", |host| {
        step += 1;
        host.screen.mouse(Mouse::Move, [FIRST_SOURCE[0] + 4 + step % 12, FIRST_SOURCE[1]]);
        gestures().contains('v')
    });
    host.screen.mouse(Mouse::Release, [FIRST_SOURCE[0] + 15, FIRST_SOURCE[1]]);
    host.wait_until("its gesture ends", |_| gestures().ends_with('e'));
    assert_eq!(gestures().replace('v', ""), "be");
    let id = other.id("Source 1 X");
    assert!(other.main.value(id) > 0.5, "it has moved to the right");
    assert_eq!(host.gestures_on("Source 1 X"), "");
    host.close();
}

/// Settings that give each view something to show.
fn screenshot_settings(key: &str) -> &'static str {
    match key {
        "field" => {
            "Input=Separate;Sources=3;Source 1 X=-1.7;Source 1 Y=2.3;Source 2 X=3.4;Source 2 Y=-1.6;\
             Source 2 Type=Plane;Source 3 X=-4.6;Source 3 Y=-1;Source 3 Directivity=80;\
             Source 2 Gain=-20;Source 3 Motion=Figure Eight;Source 3 Motion Size=1.4;Gain=6"
        }
        "slope" => "Order=1.4;Cutoff=700;Resonance=45;LFO to Cutoff=1.5;Stereo Phase=180",
        "bell" => "Model=Church Bell",
        "resonator" => "Model=Custom;Instrument=Hang;Pitch=D4;Gain=-9",
        "chorus" => "Voices=3;Delay=4;Depth=1.5;Feedback=45;Gain=-4",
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
            host.screen.mouse(Mouse::Move, [5, 5]);
            host.open();
            host.plugin.render(&[0.0], &[57, 64].map(|key| (0, Action::note_on(key, 110))));
            host.play_blocks(71);
            host.save_screenshot(&folder.join(format!("{key}{suffix}.png")));
            host.close();
        }
    }
}

/// Saves a busy project: sixteen sources on five tracks, in a hall of 64 speakers.
#[test]
#[ignore = "`cargo xtask screenshots` runs it"]
fn screenshots_of_a_group() {
    const HALL: &str = "Array=Square;Speakers=64;Radius=3;Stretch=1.6;Input=Separate;Sources=12;\
                        Scale=1.6;Source 1 Motion=Drawn;Source 1 Motion Size=0.8;Group=11";
    const TRACKS: [(&str, [u8; 3], &str); 4] = [
        ("Voice", [230, 90, 60], "Source 1 X=2;Source 1 Y=1"),
        ("Gulls", [90, 200, 120], "Source 1 X=-8;Source 1 Y=2;Source 1 Motion=Wander"),
        ("Sea", [70, 130, 240], "Source 1 X=8;Source 1 Y=-2;Source 1 Spread=50"),
        ("Bells", [230, 190, 60], "Source 1 X=8;Source 1 Motion=Circle;Source 1 Motion Size=1"),
    ];
    const EDIT_HALL: [i16; 2] = [925, 108];
    const IN_PANEL: [usize; 2] = [580, 300];
    if !is_on_screen() {
        return;
    }
    let folder = built("").join("screenshots");
    std::fs::create_dir_all(&folder).unwrap();
    let mut host = HostWindow::new(Api::Clap, "field", HALL);
    let _others = TRACKS.map(|(name, colour, settings)| {
        let mut other = Api::Clap.playing("field", &format!("{settings};Group=11"), RATE_HZ);
        other.main.label_track(name, colour);
        other.render(&[0.0; 512], &[]);
        other
    });
    host.screen.mouse(Mouse::Move, [5, 5]);
    host.open();
    host.play_blocks(71);
    host.save_screenshot(&folder.join("field-group.png"));
    host.click_until_it_shows("the hall is edited", EDIT_HALL, IN_PANEL);
    host.play_blocks(25);
    host.save_screenshot(&folder.join("field-hall.png"));
    host.close();
}

test_in_both_formats!(
    every_editor_opens_draws_takes_a_drag_closes_and_reopens,
    a_windows_size_and_zoom_come_back_from_the_state,
    a_host_survives_destroying_a_plugin_in_the_middle_of_a_drag,
    a_drag_of_radius_restarts_the_host_only_when_the_knob_is_let_go,
    a_fit_marks_the_project_as_changed,
    another_tracks_source_has_its_colour_and_a_drag_of_it_reaches_its_host,
    a_host_survives_removing_bell_in_the_middle_of_a_fit,
);
