//! On Windows.
#![expect(
    clippy::undocumented_unsafe_blocks,
    reason = "each block passes handles that Windows checks, and places that outlive the call"
)]

use std::cell::RefCell;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use super::{Key, Mouse, SIZE};

pub struct Screen {
    /// Only the low 32 bits of a window's handle count.
    pub window: u32,
    /// The keys that have gone down in the host.
    host_keys: RefCell<Vec<VIRTUAL_KEY>>,
}

impl Screen {
    pub fn new() -> Self {
        let class = WNDCLASSW {
            lpfnWndProc: Some(DefWindowProcW),
            lpszClassName: w!("host"),
            hbrBackground: unsafe { GetStockObject(BLACK_BRUSH) },
            ..WNDCLASSW::default()
        };
        let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
        let [width, height] = SIZE.map(i32::from);
        let name = class.lpszClassName;
        let none = null_mut();
        let window = unsafe {
            RegisterClassW(&class);
            CreateWindowExW(0, name, name, style, 0, 0, width, height, none, none, none, null())
        };
        assert!(!window.is_null());
        unsafe { SetForegroundWindow(window) };
        Self { window: window as u32, host_keys: RefCell::default() }
    }

    fn handle(&self) -> HWND {
        self.window as HWND
    }

    /// One turn of the host's message loop, in which the editor runs.
    pub fn dispatch_events(&self) {
        /// An editor that draws slowly always has another message, so the turn must end by itself.
        const MAX_MESSAGES: usize = 16;
        let mut message = MSG::default();
        for _ in 0..MAX_MESSAGES {
            unsafe {
                if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                    return;
                }
                if message.message == WM_KEYDOWN && message.hwnd == self.handle() {
                    self.host_keys.borrow_mut().push(message.wParam as VIRTUAL_KEY);
                }
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
    }

    /// The red, green and blue of an area at the window's corner, row by row.
    pub fn pixels(&self, size: [u32; 2]) -> Vec<[u8; 3]> {
        let [width, height] = size.map(|side| side as i32);
        let header = BITMAPINFOHEADER {
            biSize: size_of::<BITMAPINFOHEADER>() as u32,
            biWidth: width,
            // From the top down.
            biHeight: -height,
            biPlanes: 1,
            biBitCount: 32,
            ..BITMAPINFOHEADER::default()
        };
        let info = BITMAPINFO { bmiHeader: header, ..BITMAPINFO::default() };
        let mut bits = null_mut();
        unsafe {
            let screen = GetDC(null_mut());
            let copy = CreateCompatibleDC(screen);
            let bitmap = CreateDIBSection(copy, &info, DIB_RGB_COLORS, &mut bits, null_mut(), 0);
            SelectObject(copy, bitmap);
            assert_ne!(BitBlt(copy, 0, 0, width, height, screen, 0, 0, SRCCOPY), 0);
            let bgrx =
                std::slice::from_raw_parts(bits.cast::<[u8; 4]>(), (width * height) as usize);
            let pixels = bgrx.iter().map(|&[blue, green, red, _]| [red, green, blue]).collect();
            DeleteDC(copy);
            DeleteObject(bitmap);
            ReleaseDC(null_mut(), screen);
            pixels
        }
    }

    pub fn mouse(&self, action: Mouse, [x, y]: [i16; 2]) {
        match action {
            Mouse::Move => assert_ne!(unsafe { SetCursorPos(x.into(), y.into()) }, 0),
            Mouse::Press => unsafe { mouse_event(MOUSEEVENTF_LEFTDOWN, 0, 0, 0, 0) },
            Mouse::Release => unsafe { mouse_event(MOUSEEVENTF_LEFTUP, 0, 0, 0, 0) },
            Mouse::RightClick => unsafe {
                mouse_event(MOUSEEVENTF_RIGHTDOWN | MOUSEEVENTF_RIGHTUP, 0, 0, 0, 0)
            },
        }
    }

    pub(super) fn key(&self, key: Key, is_down: bool) {
        let scan_code = unsafe { MapVirtualKeyW(code_of(key).into(), MAPVK_VK_TO_VSC) };
        let direction = if is_down { 0 } else { KEYEVENTF_KEYUP };
        let block = if key == Key::Up { KEYEVENTF_EXTENDEDKEY } else { 0 };
        unsafe { keybd_event(code_of(key) as u8, scan_code as u8, direction | block, 0) };
    }

    /// How often the host has had a key.
    pub fn host_presses(&self, key: Key) -> usize {
        self.host_keys.borrow().iter().filter(|&&code| code == code_of(key)).count()
    }

    /// The width and height of the editor's window, if there is one.
    pub fn editor_size(&self) -> Option<[u32; 2]> {
        let mut area = RECT::default();
        let is_there = unsafe { GetClientRect(GetWindow(self.handle(), GW_CHILD), &mut area) } != 0;
        is_there.then_some([area.right as u32, area.bottom as u32])
    }
}

fn code_of(key: Key) -> VIRTUAL_KEY {
    match key {
        Key::Control => VK_CONTROL,
        Key::Shift => VK_SHIFT,
        Key::Space => VK_SPACE,
        Key::Enter => VK_RETURN,
        Key::Tab => VK_TAB,
        Key::Escape => VK_ESCAPE,
        Key::Up => VK_UP,
        Key::Six => VK_6,
        Key::Zero => VK_0,
        Key::Equals => VK_OEM_PLUS,
        Key::Minus => VK_OEM_MINUS,
        Key::Q => VK_Q,
        Key::Z => VK_Z,
    }
}

impl Drop for Screen {
    /// The mouse is the whole system's, so the next test must not find its button down.
    fn drop(&mut self) {
        self.mouse(Mouse::Release, [0, 0]);
        unsafe { DestroyWindow(self.handle()) };
    }
}
