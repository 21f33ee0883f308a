//! On X11.

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ConnectionExt as _, CreateWindowAux, ImageFormat,
    InputFocus, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, MOTION_NOTIFY_EVENT, WindowClass,
};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;

use super::{Key, Mouse, SIZE};

pub struct Screen {
    display: RustConnection,
    pub window: u32,
}

impl Screen {
    pub fn new() -> Self {
        let (display, screen) = x11rb::connect(None).unwrap();
        let window = display.generate_id().unwrap();
        let root = display.setup().roots[screen].root;
        let class = WindowClass::INPUT_OUTPUT;
        let black = CreateWindowAux::new().background_pixel(0);
        let [width, height] = SIZE;
        display.create_window(0, window, root, 0, 0, width, height, 0, class, 0, &black).unwrap();
        display.map_window(window).unwrap().check().unwrap();
        let focus = display.set_input_focus(InputFocus::PARENT, window, x11rb::CURRENT_TIME);
        focus.unwrap().check().unwrap();
        Self { display, window }
    }

    /// An editor has a thread and a connection of its own, so the host has nothing to do for it.
    pub fn dispatch_events(&self) {}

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
        match action {
            Mouse::Move => self.send(MOTION_NOTIFY_EVENT, 0, place),
            Mouse::Press => self.send(BUTTON_PRESS_EVENT, LEFT_BUTTON, place),
            Mouse::Release => self.send(BUTTON_RELEASE_EVENT, LEFT_BUTTON, place),
        }
    }

    /// Presses and releases it.
    pub fn tap(&self, key: Key) {
        // Linux's codes, plus 8.
        let code = match key {
            Key::Six => 15,
            Key::Space => 65,
            Key::Enter => 36,
        };
        for event in [KEY_PRESS_EVENT, KEY_RELEASE_EVENT] {
            self.send(event, code, [0, 0]);
        }
    }

    fn send(&self, event: u8, detail: u8, [x, y]: [i16; 2]) {
        let request = self.display.xtest_fake_input(event, detail, 0, x11rb::NONE, x, y, 0);
        request.unwrap().check().unwrap();
    }

    pub fn host_has_keyboard(&self) -> bool {
        self.display.get_input_focus().unwrap().reply().unwrap().focus == self.window
    }

    /// The width and height of the editor's window, if there is one.
    pub fn editor_size(&self) -> Option<[u32; 2]> {
        let children = self.display.query_tree(self.window).unwrap().reply().unwrap().children;
        let editor = self.display.get_geometry(*children.first()?).unwrap().reply().unwrap();
        Some([editor.width, editor.height].map(u32::from))
    }
}
