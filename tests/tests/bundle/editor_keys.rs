//! Keys, undo, zoom and menus in the real editor windows. Places are in pixels from the window's top
//! left corner, and are the same in every editor.

use ::vst3::Steinberg::VirtualKeyCodes_::{KEY_BACK, KEY_F1, KEY_RETURN, KEY_SPACE};
use tierce_tests::host::{Api, HOST_MENU_ACTION, vst3};
use tierce_tests::{is_on_screen, test_in_both_formats};

use crate::support::editors::GAIN_KNOB;
use crate::support::host_window::HostWindow;
use crate::support::screen::{Key, Mouse};
use crate::support::state::{set_state_text, state_text};

const GAIN_VALUE: [i16; 2] = [854, 612];
/// Inside the field that then opens, beside its text.
const IN_GAIN_FIELD: [usize; 2] = [812, 612];

fn open_slope(api: Api) -> HostWindow {
    let mut host = HostWindow::new(api, "slope", "");
    host.open();
    host
}

impl HostWindow {
    fn start_typing_gain(&mut self) {
        self.click_until_it_shows("a field opens", GAIN_VALUE, IN_GAIN_FIELD);
        self.play_blocks(10);
    }

    fn wait_for_gain(&mut self, text: &str) {
        self.wait_until(&format!("the gain is {text}"), |host| host.plugin.shown("Gain") == text);
    }

    /// Presses `keys`, of which the last must reach the host.
    fn assert_host_gets(&mut self, keys: &[Key]) {
        let key = *keys.last().unwrap();
        let before = self.screen.host_presses(key);
        self.screen.chord(keys);
        self.wait_until("the host has the key", |host| host.screen.host_presses(key) > before);
    }

    fn use_keys_after_a_drag(&mut self) {
        self.drag("Gain", GAIN_KNOB, [854, 600]);
        let dragged = self.plugin.shown("Gain");
        self.assert_host_gets(&[Key::Space]);
        self.assert_host_gets(&[Key::Control, Key::Q]);

        self.screen.chord(&[Key::Control, Key::Z]);
        self.wait_for_gain("0 dB");
        self.screen.chord(&[Key::Control, Key::Shift, Key::Z]);
        self.wait_for_gain(&dragged);

        self.start_typing_gain();
        for key in [Key::Six, Key::Space, Key::Enter] {
            self.screen.tap(key);
        }
        self.wait_for_gain("6 dB");
        self.play_blocks(10);
        let presses = [Key::Space, Key::Z, Key::Enter].map(|key| self.screen.host_presses(key));
        assert_eq!(presses, [1, 0, 0]);
        self.assert_host_gets(&[Key::Space]);
    }
}

fn keys_are_the_hosts_but_for_undo_and_a_text_field(api: Api) {
    if is_on_screen() {
        open_slope(api).use_keys_after_a_drag();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn keys_are_shared_with_a_host_whose_focus_is_beside_the_editor() {
    if is_on_screen() {
        let mut host = open_slope(Api::Clap);
        host.screen.focus_on_proxy();
        host.use_keys_after_a_drag();
        host.close();
        host.assert_host_gets(&[Key::Space]);
    }
}

#[test]
fn tab_gives_a_knob_the_arrows_and_the_space_until_escape() {
    if !is_on_screen() {
        return;
    }
    let mut host = open_slope(Api::Clap);
    host.drag("Gain", GAIN_KNOB, [854, 600]);
    host.plugin.log().forget_gestures();
    for key in [Key::Tab, Key::Space, Key::Up] {
        host.screen.tap(key);
        host.play_blocks(15);
    }
    host.wait_until("the arrow is a gesture", |host| host.gestures_on("Gain") == "bve");
    assert_eq!(host.screen.host_presses(Key::Space), 0);
    host.screen.tap(Key::Escape);
    host.play_blocks(15);
    host.assert_host_gets(&[Key::Space]);
}

#[test]
fn keys_that_a_vst3_host_catches_reach_a_text_field_and_otherwise_stay_with_the_host() {
    if !is_on_screen() {
        return;
    }
    let offer = |host: &mut HostWindow, key| host.plugin.native::<vst3::Instance>().offer_key(key);
    let mut host = open_slope(Api::Vst3);
    assert!(!offer(&mut host, KEY_SPACE));
    host.start_typing_gain();
    host.screen.tap(Key::Six);
    host.screen.tap(Key::Six);
    host.play_blocks(25);
    assert!(!offer(&mut host, KEY_F1));
    for key in [KEY_BACK, KEY_SPACE, KEY_RETURN] {
        assert!(offer(&mut host, key));
    }
    host.wait_for_gain("6 dB");
    host.wait_until("a space is the host's", |host| !offer(host, KEY_SPACE));
}

/// Its A is where an American Q is, its Z at W, and a dead circumflex at the left bracket.
#[test]
#[cfg(target_os = "linux")]
fn a_french_keyboard_has_its_own_shortcuts_and_its_dead_keys() {
    const SAVE: [i16; 2] = [604, 26];
    const BEHIND_DIALOG: [usize; 2] = [900, 5];
    if !is_on_screen() {
        return;
    }
    let mut host = open_slope(Api::Clap);
    assert!(std::process::Command::new("setxkbmap").arg("fr").status().unwrap().success());
    host.drag("Gain", GAIN_KNOB, [854, 600]);
    host.screen.chord(&[Key::Control, Key::W]);
    host.wait_for_gain("0 dB");

    host.click_until_it_shows("the dialog opens", SAVE, BEHIND_DIALOG);
    host.play_blocks(15);
    host.screen.tap(Key::Z);
    host.screen.chord(&[Key::Control, Key::Q]);
    for key in [Key::Q, Key::LeftBracket, Key::E, Key::Enter] {
        host.screen.tap(key);
    }
    host.wait_until("it is saved", |host| !state_text(&mut host.plugin, "preset").is_empty());
    assert_eq!(state_text(&mut host.plugin, "preset"), "aê");
}

fn keys_zoom_the_window_and_it_never_outgrows_the_screen(api: Api) {
    /// The virtual screen's, less room for the host's title bar.
    const ROOM: [u32; 2] = [1920, 1150];
    if !is_on_screen() {
        return;
    }
    let fits = |[width, height]: [u32; 2]| width <= ROOM[0] && height <= ROOM[1];
    let mut host = open_slope(api);
    host.drag("Gain", GAIN_KNOB, [854, 600]);
    host.screen.mouse(Mouse::Move, [5, 5]);
    let mut zoom = |key: Key, percent: u32| {
        host.screen.chord(&[Key::Control, key]);
        host.wait_until(&format!("the zoom is {percent}"), |host| {
            let saved = state_text(&mut host.plugin, "window");
            let numbers = Vec::from_iter(saved.split(' ').flat_map(str::parse::<u32>));
            let [width, _, saved_percent] = numbers[..] else { return false };
            let shown_width = host.screen.editor_size().unwrap()[0];
            saved_percent == percent && shown_width.abs_diff(width * percent / 100) <= 1
        });
        host.play_blocks(10);
        host.screen.editor_size().unwrap()
    };
    assert_eq!(zoom(Key::Minus, 75), [735, 495]);
    for percent in [100, 125, 150, 175, 200] {
        assert!(fits(zoom(Key::Equals, percent)), "at {percent} %");
    }
    assert_eq!(zoom(Key::Zero, 100), [980, 660]);
    host.close();

    set_state_text(&mut host.plugin, "window", "1920 1200 200");
    host.open();
    assert!(fits(host.size), "{:?}", host.size);
}

fn a_right_click_offers_the_hosts_entries_and_copies_and_pastes(api: Api) {
    const ORDER_KNOB: [i16; 2] = [156, 570];
    const CUTOFF_KNOB: [i16; 2] = [268, 570];
    /// From the pointer to the menu's entries, which open above it.
    const TO_HOSTS_ENTRY: [i16; 2] = [40, -18];
    const TO_PASTE: [i16; 2] = [40, -58];
    const TO_COPY: [i16; 2] = [40, -88];
    if !is_on_screen() {
        return;
    }
    let choose = |host: &mut HostWindow, [x, y]: [i16; 2], [right, down]: [i16; 2]| {
        let entry = [x + right, y + down];
        let steps = [
            (Mouse::Move, [x, y]),
            (Mouse::RightClick, [x, y]),
            (Mouse::Move, entry),
            (Mouse::Press, entry),
            (Mouse::Release, entry),
        ];
        for (action, place) in steps {
            host.screen.mouse(action, place);
            host.play_blocks(if matches!(action, Mouse::RightClick) { 30 } else { 8 });
        }
    };
    let mut host = open_slope(api);
    choose(&mut host, ORDER_KNOB, TO_HOSTS_ENTRY);
    let expected = Some((host.plugin.id("Order"), HOST_MENU_ACTION));
    host.wait_until("the host acts", |host| {
        *host.plugin.log().menu_action.lock().unwrap() == expected
    });
    choose(&mut host, CUTOFF_KNOB, TO_COPY);
    host.drag("Cutoff", CUTOFF_KNOB, [268, 600]);
    choose(&mut host, CUTOFF_KNOB, TO_PASTE);
    host.wait_until("it is pasted", |host| host.plugin.shown("Cutoff") == "1 kHz");
}

#[test]
#[cfg(target_os = "linux")]
fn a_dropped_file_is_loaded_and_its_name_is_kept() {
    if !is_on_screen() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("Small hall.csv");
    std::fs::write(&file, "x,y\n0,2\n2,0\n0,-2\n-2,0").unwrap();
    let mut host = HostWindow::new(Api::Clap, "field", "");
    host.open();
    assert!(crate::support::file_drop::drop_file(host.screen.editor().unwrap(), &file));
    host.wait_until("the layout plays", |host| host.plugin.shown("Array") == "File");
    assert_eq!(state_text(&mut host.plugin, "layout_file"), "Small hall.csv");
}

test_in_both_formats!(
    keys_are_the_hosts_but_for_undo_and_a_text_field,
    keys_zoom_the_window_and_it_never_outgrows_the_screen,
    a_right_click_offers_the_hosts_entries_and_copies_and_pastes,
);
