//! The editors with OpenGL and without.

use tierce_tests::host::Api;
use tierce_tests::{PLUGINS, is_on_screen, is_on_screen_without_opengl, test_in_both_formats};

use crate::support::editors::use_every_editor;
use crate::support::host_window::HostWindow;

#[test]
fn an_editor_opens_where_opengl_fails() {
    if is_on_screen_without_opengl() {
        HostWindow::new(Api::Clap, "slope", "").open();
    }
}

/// The virtual screen has no graphics card, so its OpenGL is used only if that is asked for.
fn every_editor_works_with_opengl(api: Api) {
    if is_on_screen() {
        // SAFETY: this test has its process to itself, and no editor is open.
        unsafe { std::env::set_var("TIERCE_RENDERER", "opengl") };
        use_every_editor(api);
    }
}

/// An editor that is still, as `renderer` paints it.
fn picture(key: &str, renderer: &str) -> Vec<[u8; 3]> {
    // SAFETY: this test has its process to itself, and no editor is open.
    unsafe { std::env::set_var("TIERCE_RENDERER", renderer) };
    let mut host = HostWindow::new(Api::Clap, key, "");
    host.is_playing = false;
    host.open();
    let mut last = Vec::new();
    let mut unchanged_polls = 0;
    host.wait_until("it is still", |host| {
        let now = host.pixels();
        unchanged_polls = if now == last { unchanged_polls + 1 } else { 0 };
        last = now;
        unchanged_polls > 15
    });
    host.close();
    last
}

#[test]
fn it_paints_what_opengl_paints() {
    /// OpenGL dithers, and rounds after each layer.
    const ROUNDING: u8 = 4;
    if !is_on_screen() {
        return;
    }
    for key in PLUGINS {
        let [opengl, software] = ["opengl", "software"].map(|renderer| picture(key, renderer));
        assert!(opengl != software, "{key} was painted twice in the same way");
        let pairs = opengl.as_flattened().iter().zip(software.as_flattened());
        let unlike = pairs.filter(|&(a, &b)| a.abs_diff(b) > ROUNDING).count();
        assert!(unlike < opengl.len() / 1000, "{key}: {unlike} values differ");
    }
}

test_in_both_formats!(every_editor_works_with_opengl);
