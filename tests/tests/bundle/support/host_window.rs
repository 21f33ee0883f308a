//! A plugin that plays while its editor is used, in a host's window.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use tierce_tests::built;
use tierce_tests::host::{Api, Plugin};
use tierce_tests::signal::{RATE_HZ, noise};

use super::screen::{Mouse, Screen};
use super::state::state_text;

/// The pause between two looks at the screen. One block of sound is played for each.
const POLL_PERIOD: Duration = Duration::from_millis(20);
/// Half a minute or more, which is enough for software OpenGL on a busy machine.
const MAX_POLLS: u64 = 1500;
/// An editor that has drawn itself has more colours than this, from its smoothed edges alone.
const LEAST_COLOURS: usize = 100;

pub struct HostWindow {
    /// It is dropped before its window.
    pub plugin: Plugin,
    pub screen: Screen,
    /// The editor's width and height.
    pub size: [u32; 2],
    /// Whether it plays noise while it waits.
    pub is_playing: bool,
}

impl HostWindow {
    pub fn new(api: Api, key: &str, settings: &str) -> Self {
        Self {
            plugin: api.playing(key, settings, RATE_HZ),
            screen: Screen::new(),
            size: [0, 0],
            is_playing: true,
        }
    }

    pub fn open(&mut self) {
        self.open_at_scale(None);
    }

    /// `scale` is the host's pixels to a point, if it says.
    pub fn open_at_scale(&mut self, scale: Option<f64>) {
        self.size = self.plugin.main.open_editor(self.screen.window, scale).unwrap();
        self.wait_until("the editor draws", |host| host.colours() > LEAST_COLOURS);
    }

    pub fn close(&mut self) {
        self.plugin.main.close_editor();
        self.wait_until("the editor is gone", |host| host.colours() == 1);
    }

    /// The red, green and blue of the editor's area, row by row.
    pub fn pixels(&self) -> Vec<[u8; 3]> {
        self.screen.pixels(self.size)
    }

    fn colours(&self) -> usize {
        let mut pixels = self.pixels();
        // Most are like their neighbours, and hashing them all is slow.
        pixels.dedup();
        pixels.into_iter().collect::<HashSet<_>>().len()
    }

    /// Plays until `done`. If that never comes, it fails with a screenshot named after `what`.
    pub fn wait_until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        for seed in 0..MAX_POLLS {
            if self.is_playing {
                self.plugin.render(&noise(512, seed), &[]);
            }
            std::thread::sleep(POLL_PERIOD);
            self.screen.dispatch_events();
            if done(self) {
                return;
            }
        }
        let screenshot = built("").join(format!("{what}.png"));
        self.save_screenshot(&screenshot);
        let window = state_text(&mut self.plugin, "window");
        panic!("waited in vain until {what}, in a window of {window:?}: see {screenshot:?}");
    }

    /// Plays so many blocks at about their own pace.
    pub fn play_blocks(&mut self, count: usize) {
        let mut played = 0;
        self.wait_until("it has played", |_| {
            played += 1;
            played >= count
        });
    }

    /// The steps that the host has had for `name`: `b` for a begin, `v` for a value, `e` for an end.
    pub fn gestures_on(&self, name: &str) -> String {
        self.plugin.log().gestures_on(self.plugin.id(name))
    }

    /// Moves to a control, and waits for its hint. A press before that could miss a new page.
    pub fn hover_until_hint(&mut self, place: [i16; 2]) {
        /// From the window's bottom to the middle of its line of hints.
        const HINT_OFFSET: usize = 14;
        let [width, height] = self.size.map(|side| side as usize);
        let hint = |host: &Self| host.pixels()[(height - HINT_OFFSET) * width..][..width].to_vec();
        let before = hint(self);
        self.screen.mouse(Mouse::Move, place);
        self.wait_until("a hint shows", |host| hint(host) != before);
    }

    pub fn begin_drag(&mut self, name: &str, from: [i16; 2]) {
        self.plugin.log().forget_gestures();
        self.screen.mouse(Mouse::Move, from);
        self.screen.mouse(Mouse::Press, from);
        // A slow screen may draw the press and the first move as one frame, so keep moving.
        let mut step = 0;
        self.wait_until("the drag begins", |host| {
            step += 1;
            host.screen.mouse(Mouse::Move, [from[0] + step % 12, from[1] - step % 12]);
            host.gestures_on(name).contains('v')
        });
    }

    /// Drags from `from` to `to`, and asserts that the host gets one whole gesture on `name`.
    pub fn drag(&mut self, name: &str, from: [i16; 2], to: [i16; 2]) {
        self.begin_drag(name, from);
        let before = self.plugin.shown(name);
        let mut waited = 0;
        self.screen.mouse(Mouse::Move, to);
        self.wait_until("the value moves", |host| {
            waited += 1;
            waited > 15 && host.plugin.shown(name) != before
        });
        self.screen.mouse(Mouse::Release, to);
        self.wait_until("the gesture ends", |host| host.gestures_on(name).ends_with('e'));
        assert_eq!(self.gestures_on(name).replace('v', ""), "be");
    }

    /// Clicks at a place until `done`, leaving the editor time to answer each click.
    pub fn click_until(
        &mut self,
        what: &str,
        place: [i16; 2],
        mut done: impl FnMut(&mut Self) -> bool,
    ) {
        const CLICK: [Mouse; 3] = [Mouse::Move, Mouse::Press, Mouse::Release];
        const POLLS_PER_CLICK: usize = 40;
        let mut poll = 0;
        self.wait_until(what, |host| {
            if let Some(&event) = CLICK.get(poll) {
                host.screen.mouse(event, place);
            }
            poll = (poll + 1) % POLLS_PER_CLICK;
            poll >= CLICK.len() && done(host)
        });
    }

    /// Clicks at a place until the pixel at `[x, y]` changes.
    pub fn click_until_it_shows(&mut self, what: &str, place: [i16; 2], [x, y]: [usize; 2]) {
        let pixel = |host: &Self| host.pixels()[y * host.size[0] as usize + x];
        let before = pixel(self);
        self.click_until(what, place, |host| pixel(host) != before);
    }

    pub fn save_screenshot(&self, file: &Path) {
        let pixels = self.pixels().into_flattened();
        image::save_buffer(file, &pixels, self.size[0], self.size[1], image::ColorType::Rgb8)
            .unwrap();
    }
}
