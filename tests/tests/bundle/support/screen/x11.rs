//! On X11.

use std::cell::RefCell;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt as _, CreateWindowAux, EventMask,
    ImageFormat, InputFocus, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, MOTION_NOTIFY_EVENT, WindowClass,
};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

use super::{Key, Mouse, SIZE};

pub struct Screen {
    display: RustConnection,
    pub window: u32,
    /// The codes of the keys that have gone down in the host.
    host_keys: RefCell<Vec<u8>>,
}

impl Screen {
    pub fn new() -> Self {
        let (display, screen) = x11rb::connect(None).unwrap();
        let window = display.generate_id().unwrap();
        let root = display.setup().roots[screen].root;
        let class = WindowClass::INPUT_OUTPUT;
        let black = CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        let [width, height] = SIZE;
        display.create_window(0, window, root, 0, 0, width, height, 0, class, 0, &black).unwrap();
        display.map_window(window).unwrap().check().unwrap();
        let focus = display.set_input_focus(InputFocus::PARENT, window, x11rb::CURRENT_TIME);
        focus.unwrap().check().unwrap();
        Self { display, window, host_keys: RefCell::default() }
    }

    /// Moves the focus to an unseen window beside the editor, as GTK does.
    pub fn focus_on_proxy(&self) {
        let proxy = self.display.generate_id().unwrap();
        let keys = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
        let class = WindowClass::INPUT_ONLY;
        self.display
            .create_window(0, proxy, self.window, -1, -1, 1, 1, 0, class, 0, &keys)
            .unwrap();
        self.display.map_window(proxy).unwrap();
        let focus = self.display.set_input_focus(InputFocus::PARENT, proxy, x11rb::CURRENT_TIME);
        focus.unwrap().check().unwrap();
    }

    /// An editor has a thread and a connection of its own, so the host only notes its keys.
    pub fn dispatch_events(&self) {
        while let Some(event) = self.display.poll_for_event().unwrap() {
            if let Event::KeyPress(press) = event {
                self.host_keys.borrow_mut().push(press.detail);
            }
        }
    }

    /// How often the host has had a key.
    pub fn host_presses(&self, key: Key) -> usize {
        self.host_keys.borrow().iter().filter(|&&code| code == code_of(key)).count()
    }

    /// The red, green and blue of an area at the window's corner, row by row.
    pub fn pixels(&self, size: [u32; 2]) -> Vec<[u8; 3]> {
        const ALL_PLANES: u32 = !0;
        let [width, height] = size.map(|side| side as u16);
        let format = ImageFormat::Z_PIXMAP;
        let request = self.display.get_image(format, self.window, 0, 0, width, height, ALL_PLANES);
        let image = request.unwrap().reply().unwrap();
        image.data.chunks(4).map(|bgrx| [bgrx[2], bgrx[1], bgrx[0]]).collect()
    }

    pub fn mouse(&self, action: Mouse, place: [i16; 2]) {
        const LEFT_BUTTON: u8 = 1;
        const RIGHT_BUTTON: u8 = 3;
        match action {
            Mouse::Move => self.send(MOTION_NOTIFY_EVENT, 0, place),
            Mouse::Press => self.send(BUTTON_PRESS_EVENT, LEFT_BUTTON, place),
            Mouse::Release => self.send(BUTTON_RELEASE_EVENT, LEFT_BUTTON, place),
            Mouse::RightClick => {
                self.send(BUTTON_PRESS_EVENT, RIGHT_BUTTON, place);
                self.send(BUTTON_RELEASE_EVENT, RIGHT_BUTTON, place);
            }
        }
    }

    pub(super) fn key(&self, key: Key, is_down: bool) {
        self.send(if is_down { KEY_PRESS_EVENT } else { KEY_RELEASE_EVENT }, code_of(key), [0, 0]);
    }

    fn send(&self, event: u8, detail: u8, [x, y]: [i16; 2]) {
        let request = self.display.xtest_fake_input(event, detail, 0, x11rb::NONE, x, y, 0);
        request.unwrap().check().unwrap();
    }

    /// The width and height of the editor's window, if there is one.
    pub fn editor_size(&self) -> Option<[u32; 2]> {
        let editor = self.display.get_geometry(self.editor()?).unwrap().reply().unwrap();
        Some([editor.width, editor.height].map(u32::from))
    }

    pub fn editor(&self) -> Option<u32> {
        self.display.query_tree(self.window).unwrap().reply().unwrap().children.first().copied()
    }
}

/// Linux's codes, plus 8.
fn code_of(key: Key) -> u8 {
    match key {
        Key::Control => 37,
        Key::Shift => 50,
        Key::Space => 65,
        Key::Enter => 36,
        Key::Tab => 23,
        Key::Escape => 9,
        Key::Up => 111,
        Key::Six => 15,
        Key::Zero => 19,
        Key::Equals => 21,
        Key::Minus => 20,
        Key::Q => 24,
        Key::Z => 52,
        Key::E => 26,
        Key::W => 25,
        Key::LeftBracket => 34,
    }
}
