//! The real editor windows, on a virtual screen.

use std::collections::HashSet;
use std::io::Write;
use std::process::Command;
use std::time::Duration;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use tierce_tests::host::Plugin;
use tierce_tests::signal::{peak, sine};
use tierce_tests::{PLUGINS, installed};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt as _, CreateWindowAux, ImageFormat,
    MOTION_NOTIFY_EVENT, WindowClass,
};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

/// A host's window at the screen's corner, with a plugin that plays while its editor is used.
struct Desk {
    display: RustConnection,
    window: u32,
    plugin: Plugin,
    gui: PluginGui,
    size: GuiSize,
}

impl Desk {
    fn new(key: &str) -> Self {
        let (display, screen) = x11rb::connect(None).unwrap();
        let (window, root) = (display.generate_id().unwrap(), display.setup().roots[screen].root);
        display
            .create_window(
                0,
                window,
                root,
                0,
                0,
                1200,
                800,
                0,
                WindowClass::INPUT_OUTPUT,
                0,
                &CreateWindowAux::new().background_pixel(0),
            )
            .unwrap();
        display.map_window(window).unwrap().check().unwrap();
        let plugin = Plugin::playing(key, "", 48_000.0);
        let gui = plugin.instance.plugin_shared_handle().get_extension().unwrap();
        Self { display, window, plugin, gui, size: GuiSize { width: 0, height: 0 } }
    }

    fn open(&mut self) {
        let handle = self.plugin.instance.plugin_handle();
        self.gui
            .create(&handle, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .unwrap();
        self.size = self.gui.get_size(&handle).unwrap();
        // SAFETY: the window lasts as long as the connection, and the editor is destroyed first.
        unsafe { self.gui.set_parent(&handle, Window::from_x11_handle(self.window.into())) }
            .unwrap();
        self.gui.show(&handle).unwrap();
        self.wait_until("the editor draws", |desk| desk.colours() > 100);
    }

    fn close(&mut self) {
        self.gui.destroy(&self.plugin.instance.plugin_handle());
        self.wait_until("the editor is gone", |desk| desk.colours() == 1);
    }

    fn pixels(&self) -> Vec<[u8; 3]> {
        let image = self.display.get_image(
            ImageFormat::Z_PIXMAP,
            self.window,
            0,
            0,
            self.size.width as u16,
            self.size.height as u16,
            !0,
        );
        image
            .unwrap()
            .reply()
            .unwrap()
            .data
            .chunks(4)
            .map(|pixel| [pixel[2], pixel[1], pixel[0]])
            .collect()
    }

    fn colours(&self) -> usize {
        self.pixels().into_iter().collect::<HashSet<_>>().len()
    }

    fn wait_until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        let happened = (0..1500).any(|_| {
            self.plugin.render(&sine(512, 0.01), &[]);
            std::thread::sleep(Duration::from_millis(20));
            done(self)
        });
        assert!(happened, "waited in vain until {what}");
    }

    fn mouse(&self, event: u8, [x, y]: [i16; 2]) {
        let button = u8::from(event != MOTION_NOTIFY_EVENT);
        self.display
            .xtest_fake_input(event, button, 0, x11rb::NONE, x, y, 0)
            .unwrap()
            .check()
            .unwrap();
    }

    /// Drags from `from` to `to`, and asserts that the host gets one whole gesture on `name`.
    fn drag(&mut self, name: &str, from: [i16; 2], to: [i16; 2]) {
        let id = self.plugin.id(name);
        let story = |desk: &Self| {
            desk.plugin
                .gestures
                .iter()
                .filter(|gesture| gesture.1 == id)
                .map(|gesture| gesture.0)
                .collect::<String>()
        };
        self.plugin.gestures.clear();
        self.mouse(MOTION_NOTIFY_EVENT, from);
        self.mouse(BUTTON_PRESS_EVENT, from);
        // A slow screen may draw the press and the first move as one frame, so keep moving.
        let mut step = 0;
        self.wait_until("the drag begins", |desk| {
            step += 1;
            desk.mouse(MOTION_NOTIFY_EVENT, [from[0], from[1] - step % 12]);
            story(desk).contains('v')
        });
        let (before, mut waited) = (self.plugin.shown(name), 0);
        self.mouse(MOTION_NOTIFY_EVENT, to);
        self.wait_until("the value moves", |desk| {
            waited += 1;
            waited > 15 && desk.plugin.shown(name) != before
        });
        self.mouse(BUTTON_RELEASE_EVENT, to);
        self.wait_until("the gesture ends", |desk| story(desk).ends_with('e'));
        assert_eq!(story(self).replace('v', ""), "be");
    }

    /// Clicks at a place until `done`, leaving the editor time to answer each click.
    fn click_until(
        &mut self,
        what: &str,
        place: [i16; 2],
        mut done: impl FnMut(&mut Self) -> bool,
    ) {
        let mut step = 0;
        self.wait_until(what, |desk| {
            if let Some(&event) =
                [MOTION_NOTIFY_EVENT, BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT].get(step % 40)
            {
                desk.mouse(event, place);
            }
            step += 1;
            step % 40 > 2 && done(desk)
        });
    }

    /// Runs Field's speaker test, and loads the one layout in the home folder.
    fn use_fields_toolbar(&mut self) {
        let x_before = self.plugin.shown("Source 1 X");
        let silence_sounds = |desk: &mut Self| {
            desk.plugin
                .render(&[0.0; 60_000], &[])
                .iter()
                .any(|output| peak(&output[12_000..]) > 0.01)
        };
        self.click_until("the test tone plays", [208, 92], silence_sounds);
        self.click_until("the test tone stops", [99, 92], |desk| !silence_sounds(desk));
        let corner = |desk: &Self| desk.pixels()[0];
        let undimmed = corner(self);
        self.click_until("the picker opens", [96, 65], |desk| corner(desk) != undimmed);
        self.click_until("the layout is loaded", [222, 219], |desk| {
            desk.plugin.shown("Array") == "File"
        });
        assert!(String::from_utf8_lossy(&self.plugin.save()).contains("7,0,2,"));
        assert_eq!(
            self.plugin.shown("Source 1 X"),
            x_before,
            "a click on a button moved the source"
        );
    }

    /// Saves a picture in the folder that `TIERCE_SCREENSHOTS` names, if it names one.
    fn photograph(&self, key: &str) {
        if let Some(folder) = std::env::var_os("TIERCE_SCREENSHOTS") {
            let mut file =
                std::fs::File::create(std::path::Path::new(&folder).join(format!("{key}.ppm")))
                    .unwrap();
            writeln!(file, "P6 {} {} 255", self.size.width, self.size.height).unwrap();
            file.write_all(self.pixels().as_flattened()).unwrap();
        }
    }
}

#[test]
fn every_editor_opens_draws_takes_a_drag_closes_and_reopens() {
    // The screen must exist before the bundle is loaded, so the test runs itself again under one.
    if std::env::var_os("TIERCE_ON_VIRTUAL_SCREEN").is_none() {
        if installed("xvfb-run") {
            let mut again = Command::new("xvfb-run");
            again
                .args(["-a", "-s", "-screen 0 1280x900x24 -noreset"])
                .arg(std::env::current_exe().unwrap())
                .args(["--exact", std::thread::current().name().unwrap()]);
            // The file picker opens in the home folder.
            let home = tempfile::tempdir().unwrap();
            std::fs::write(home.path().join("ring.csv"), "channel,x,y\n7,0,2\n").unwrap();
            let outcome = again
                .env("HOME", home.path())
                .env("TIERCE_ON_VIRTUAL_SCREEN", "1")
                .output()
                .unwrap();
            let said = String::from_utf8_lossy(&outcome.stdout);
            assert!(
                said.contains(" 1 passed"),
                "{}{}",
                said.replace("test result", "result"),
                String::from_utf8_lossy(&outcome.stderr)
            );
        }
        return;
    }
    for key in PLUGINS {
        let mut desk = Desk::new(key);
        desk.open();
        desk.close();
        desk.open();
        desk.photograph(key);
        match key {
            "field" => desk.drag("Source 1 X", [450, 80], [600, 236]),
            "slope" => desk.drag("Cutoff", [600, 200], [300, 200]),
            "bell" => desk.drag("Decay", [190, 515], [190, 470]),
            _ => desk.drag("Delay", [190, 515], [190, 470]),
        }
        if key == "field" {
            // The map is 7.2 m over 376 points, and its centre is at (450, 234).
            let x_m: f64 = desk.plugin.shown("Source 1 X").trim_end_matches(" m").parse().unwrap();
            assert!((x_m - 150.0 * 7.2 / 376.0).abs() < 0.05, "{x_m} m");
            desk.use_fields_toolbar();
        }
        desk.close();
    }
}
