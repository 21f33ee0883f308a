//! What a key means on the user's keyboard, from libxkbcommon.

use std::ffi::CString;
use std::ptr::{NonNull, null_mut};

use keyboard_types::{Code, Key, KeyState, KeyboardEvent, Modifiers, NamedKey};
use x11rb::protocol::xproto::{KeyButMask, KeyPressEvent, Keycode};
use x11rb::xcb_ffi::XCBConnection;
use xkbcommon_dl::x11::{XkbCommonX11, xkb_x11_setup_xkb_extension_flags};
use xkbcommon_dl::{
    XkbCommon, XkbCommonCompose, keysyms, xkb_compose_compile_flags, xkb_compose_state,
    xkb_compose_state_flags, xkb_compose_status, xkb_context, xkb_context_flags,
    xkb_keymap_compile_flags, xkb_keysym_t,
};

/// An event's state has the modifiers in its lowest byte, and the layout in the two bits from here.
const LAYOUT_SHIFT: u32 = 13;

/// Its rules for dead keys are those that most others build on.
const FALLBACK_LOCALE: &str = "en_US.UTF-8";

pub struct Keymap {
    xkb: &'static XkbCommon,
    xkb_x11: &'static XkbCommonX11,
    xkb_compose: &'static XkbCommonCompose,
    context: NonNull<xkb_context>,
    /// It is made for the first key that is typed, since its rules take a while to read.
    composer: Option<NonNull<xkb_compose_state>>,
}

impl Keymap {
    /// `None` if the library or the server's extension is missing.
    pub fn new(connection: &XCBConnection) -> Option<Self> {
        let xkb = xkbcommon_dl::xkbcommon_option()?;
        let xkb_x11 = xkbcommon_dl::x11::xkbcommon_x11_option()?;
        let xkb_compose = xkbcommon_dl::xkbcommon_compose_option()?;
        let raw = connection.get_raw_xcb_connection();
        let flags = xkb_x11_setup_xkb_extension_flags::XKB_X11_SETUP_XKB_EXTENSION_NO_FLAGS;
        // SAFETY: the connection is open, and the four answers may each be null.
        let has_extension = unsafe {
            (xkb_x11.xkb_x11_setup_xkb_extension)(
                raw,
                1,
                0,
                flags,
                null_mut(),
                null_mut(),
                null_mut(),
                null_mut(),
            )
        };
        if has_extension == 0 {
            return None;
        }
        // SAFETY: it takes only flags.
        let context = unsafe { (xkb.xkb_context_new)(xkb_context_flags::XKB_CONTEXT_NO_FLAGS) };
        Some(Self { xkb, xkb_x11, xkb_compose, context: NonNull::new(context)?, composer: None })
    }

    /// While the user `is_typing`, a dead key is joined to the next one.
    pub fn read(
        &mut self,
        connection: &XCBConnection,
        event: &KeyPressEvent,
        state: KeyState,
        is_typing: bool,
    ) -> Option<KeyboardEvent> {
        let symbol = self.symbol(connection, event)?;
        let composed =
            if is_typing && state == KeyState::Down { self.compose(symbol) } else { None };
        Some(KeyboardEvent {
            state,
            key: composed.unwrap_or_else(|| self.key_of(symbol)),
            code: place_of(event.detail),
            modifiers: modifiers_of(event.state),
            ..KeyboardEvent::default()
        })
    }

    /// The map is fetched for each key, which takes about a millisecond, so a new one counts at once.
    fn symbol(&self, connection: &XCBConnection, event: &KeyPressEvent) -> Option<xkb_keysym_t> {
        let Self { xkb, xkb_x11, context, .. } = self;
        let raw = connection.get_raw_xcb_connection();
        let flags = xkb_keymap_compile_flags::XKB_KEYMAP_COMPILE_NO_FLAGS;
        let held = u32::from(u16::from(event.state));
        // SAFETY: the connection and the context are alive, and each object is checked before it is used.
        unsafe {
            let device = (xkb_x11.xkb_x11_get_core_keyboard_device_id)(raw);
            let map =
                (xkb_x11.xkb_x11_keymap_new_from_device)(context.as_ptr(), raw, device, flags);
            let state = (xkb.xkb_state_new)(NonNull::new(map)?.as_ptr());
            (xkb.xkb_keymap_unref)(map);
            NonNull::new(state)?;
            (xkb.xkb_state_update_mask)(state, held & 0xFF, 0, 0, 0, 0, held >> LAYOUT_SHIFT & 3);
            let symbol = (xkb.xkb_state_key_get_one_sym)(state, event.detail.into());
            (xkb.xkb_state_unref)(state);
            Some(symbol)
        }
    }

    /// `None` for a key that is no part of a sequence.
    fn compose(&mut self, symbol: xkb_keysym_t) -> Option<Key> {
        if self.composer.is_none() {
            self.composer =
                self.new_composer(&users_locale()).or_else(|| self.new_composer(FALLBACK_LOCALE));
        }
        let composer = self.composer?.as_ptr();
        let xkb = self.xkb_compose;
        let mut text = [0_u8; 32];
        // SAFETY: the composer is alive, and is told how long the text may be.
        unsafe {
            (xkb.xkb_compose_state_feed)(composer, symbol);
            match (xkb.xkb_compose_state_get_status)(composer) {
                xkb_compose_status::XKB_COMPOSE_COMPOSING => {
                    return Some(Key::Named(NamedKey::Dead));
                }
                xkb_compose_status::XKB_COMPOSE_COMPOSED => {}
                _ => return None,
            }
            (xkb.xkb_compose_state_get_utf8)(composer, text.as_mut_ptr().cast(), text.len());
            (xkb.xkb_compose_state_reset)(composer);
        }
        Some(Key::Character(String::from_utf8_lossy(&text).trim_end_matches('\0').to_owned()))
    }

    fn new_composer(&self, locale: &str) -> Option<NonNull<xkb_compose_state>> {
        let xkb = self.xkb_compose;
        let locale = CString::new(locale).ok()?;
        let flags = xkb_compose_compile_flags::XKB_COMPOSE_COMPILE_NO_FLAGS;
        // SAFETY: the context is alive, and the table is checked before it is used.
        unsafe {
            let table = (xkb.xkb_compose_table_new_from_locale)(
                self.context.as_ptr(),
                locale.as_ptr(),
                flags,
            );
            let flags = xkb_compose_state_flags::XKB_COMPOSE_STATE_NO_FLAGS;
            let composer = (xkb.xkb_compose_state_new)(NonNull::new(table)?.as_ptr(), flags);
            (xkb.xkb_compose_table_unref)(table);
            NonNull::new(composer)
        }
    }

    fn key_of(&self, symbol: xkb_keysym_t) -> Key {
        if let Some(name) = name_of(symbol) {
            return Key::Named(name);
        }
        // SAFETY: it takes any symbol.
        let character = char::from_u32(unsafe { (self.xkb.xkb_keysym_to_utf32)(symbol) });
        match character.filter(|character| !character.is_control()) {
            Some(character) => Key::Character(character.into()),
            None => Key::Named(NamedKey::Unidentified),
        }
    }
}

impl Drop for Keymap {
    fn drop(&mut self) {
        // SAFETY: nothing uses either of them afterwards.
        unsafe {
            if let Some(composer) = self.composer {
                (self.xkb_compose.xkb_compose_state_unref)(composer.as_ptr());
            }
            (self.xkb.xkb_context_unref)(self.context.as_ptr());
        }
    }
}

fn users_locale() -> String {
    let mut locales = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().flat_map(std::env::var);
    locales.find(|locale| locale.to_lowercase().contains("utf")).unwrap_or(FALLBACK_LOCALE.into())
}

fn name_of(symbol: xkb_keysym_t) -> Option<NamedKey> {
    Some(match symbol {
        keysyms::Return | keysyms::KP_Enter => NamedKey::Enter,
        keysyms::Tab | keysyms::ISO_Left_Tab => NamedKey::Tab,
        keysyms::Escape => NamedKey::Escape,
        keysyms::BackSpace => NamedKey::Backspace,
        keysyms::Delete | keysyms::KP_Delete => NamedKey::Delete,
        keysyms::Left | keysyms::KP_Left => NamedKey::ArrowLeft,
        keysyms::Right | keysyms::KP_Right => NamedKey::ArrowRight,
        keysyms::Up | keysyms::KP_Up => NamedKey::ArrowUp,
        keysyms::Down | keysyms::KP_Down => NamedKey::ArrowDown,
        keysyms::Home | keysyms::KP_Home => NamedKey::Home,
        keysyms::End | keysyms::KP_End => NamedKey::End,
        keysyms::Page_Up | keysyms::KP_Page_Up => NamedKey::PageUp,
        keysyms::Page_Down | keysyms::KP_Page_Down => NamedKey::PageDown,
        keysyms::F10 => NamedKey::F10,
        _ => return None,
    })
}

/// The places of the shortcuts' keys, by Linux's codes plus 8.
fn place_of(keycode: Keycode) -> Code {
    match keycode {
        19 => Code::Digit0,
        29 => Code::KeyY,
        38 => Code::KeyA,
        52 => Code::KeyZ,
        53 => Code::KeyX,
        54 => Code::KeyC,
        55 => Code::KeyV,
        _ => Code::Unidentified,
    }
}

fn modifiers_of(held: KeyButMask) -> Modifiers {
    let mut modifiers = Modifiers::empty();
    modifiers.set(Modifiers::SHIFT, held.contains(KeyButMask::SHIFT));
    modifiers.set(Modifiers::CONTROL, held.contains(KeyButMask::CONTROL));
    modifiers.set(Modifiers::ALT, held.contains(KeyButMask::MOD1));
    modifiers
}
