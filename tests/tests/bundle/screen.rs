//! A host's window on a virtual screen, with a mouse and a keyboard.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use tierce_tests::built;
use tierce_tests::host::{Api, Plugin};
use tierce_tests::signal::noise;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt as _, CreateWindowAux, ImageFormat,
    MOTION_NOTIFY_EVENT, WindowClass,
};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

use crate::state::field;

/// A host's window at the screen's corner, with a plugin that plays while its editor is used.
pub struct Desk {
    pub display: RustConnection,
    pub window: u32,
    pub plugin: Plugin,
    /// The editor's width and height.
    pub size: [u32; 2],
}

impl Desk {
    pub fn new(api: Api, key: &str, settings: &str) -> Self {
        let (display, screen) = x11rb::connect(None).unwrap();
        let (window, root) = (display.generate_id().unwrap(), display.setup().roots[screen].root);
        display
            .create_window(
                0,
                window,
                root,
                0,
                0,
                1920,
                1200,
                0,
                WindowClass::INPUT_OUTPUT,
                0,
                &CreateWindowAux::new().background_pixel(0),
            )
            .unwrap();
        display.map_window(window).unwrap().check().unwrap();
        let plugin = api.playing(key, settings, 48_000.0);
        Self { display, window, plugin, size: [0, 0] }
    }

    pub fn open(&mut self) {
        self.size = self.plugin.main.open_editor(self.window).unwrap();
        self.wait_until("the editor draws", |desk| desk.colours() > 100);
    }

    pub fn close(&mut self) {
        self.plugin.main.close_editor();
        self.wait_until("the editor is gone", |desk| desk.colours() == 1);
    }

    pub fn pixels(&self) -> Vec<[u8; 3]> {
        let image = self.display.get_image(
            ImageFormat::Z_PIXMAP,
            self.window,
            0,
            0,
            self.size[0] as u16,
            self.size[1] as u16,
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

    pub fn colours(&self) -> usize {
        self.pixels().into_iter().collect::<HashSet<_>>().len()
    }

    pub fn wait_until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        let happened = (0..1500).any(|seed| {
            self.plugin.render(&noise(512, seed), &[]);
            std::thread::sleep(Duration::from_millis(20));
            done(self)
        });
        if !happened {
            let picture = built("").join(format!("{what}.png"));
            self.photograph(&picture);
            let window = field(&mut self.plugin, "window");
            panic!("waited in vain until {what}, in a window of {window:?}: see {picture:?}");
        }
    }

    pub fn mouse(&self, event: u8, [x, y]: [i16; 2]) {
        let button = u8::from(event != MOTION_NOTIFY_EVENT);
        self.display
            .xtest_fake_input(event, button, 0, x11rb::NONE, x, y, 0)
            .unwrap()
            .check()
            .unwrap();
    }

    /// The kinds of the gesture events that the host has had for `name`.
    pub fn story(&self, name: &str) -> String {
        self.plugin.log().gestures_on(self.plugin.id(name))
    }

    pub fn begin_drag(&mut self, name: &str, from: [i16; 2]) {
        self.plugin.log().forget_gestures();
        self.mouse(MOTION_NOTIFY_EVENT, from);
        self.mouse(BUTTON_PRESS_EVENT, from);
        // A slow screen may draw the press and the first move as one frame, so keep moving.
        let mut step = 0;
        self.wait_until("the drag begins", |desk| {
            step += 1;
            desk.mouse(MOTION_NOTIFY_EVENT, [from[0] + step % 12, from[1] - step % 12]);
            desk.story(name).contains('v')
        });
    }

    /// Drags from `from` to `to`, and asserts that the host gets one whole gesture on `name`.
    pub fn drag(&mut self, name: &str, from: [i16; 2], to: [i16; 2]) {
        self.begin_drag(name, from);
        let (before, mut waited) = (self.plugin.shown(name), 0);
        self.mouse(MOTION_NOTIFY_EVENT, to);
        self.wait_until("the value moves", |desk| {
            waited += 1;
            waited > 15 && desk.plugin.shown(name) != before
        });
        self.mouse(BUTTON_RELEASE_EVENT, to);
        self.wait_until("the gesture ends", |desk| desk.story(name).ends_with('e'));
        assert_eq!(self.story(name).replace('v', ""), "be");
    }

    /// Clicks at a place until `done`, leaving the editor time to answer each click.
    pub fn click_until(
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

    /// Clicks at a place until the pixel at `sign` changes.
    pub fn click_until_it_shows(&mut self, what: &str, place: [i16; 2], [x, y]: [usize; 2]) {
        let pixel = |desk: &Self| desk.pixels()[y * desk.size[0] as usize + x];
        let before = pixel(self);
        self.click_until(what, place, |desk| pixel(desk) != before);
    }

    pub fn photograph(&self, file: &Path) {
        let pixels = self.pixels().into_flattened();
        image::save_buffer(file, &pixels, self.size[0], self.size[1], image::ColorType::Rgb8)
            .unwrap();
    }
}
