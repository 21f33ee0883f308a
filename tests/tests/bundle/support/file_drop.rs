//! Dropping a file on a window, as a file manager does on X11 (the XDND protocol).

use std::path::Path;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt as _, CreateWindowAux, EventMask, PropMode,
    SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;

const PROTOCOL_VERSION: u32 = 5;

/// Returns whether the `target` took it.
pub fn drop_file(target: u32, file: &Path) -> bool {
    let (display, screen) = x11rb::connect(None).unwrap();
    let atom =
        |name: &str| display.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let source = display.generate_id().unwrap();
    let root = display.setup().roots[screen].root;
    let class = WindowClass::INPUT_ONLY;
    display
        .create_window(0, source, root, 0, 0, 1, 1, 0, class, 0, &CreateWindowAux::new())
        .unwrap();
    display.set_selection_owner(source, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
    let send = |name: &str, data: [u32; 5]| {
        let message = ClientMessageEvent::new(32, target, atom(name), data);
        display.send_event(false, target, EventMask::NO_EVENT, message).unwrap().check().unwrap();
    };
    send("XdndEnter", [source, PROTOCOL_VERSION << 24, atom("text/uri-list"), 0, 0]);
    send("XdndPosition", [source, 0, 200 << 16 | 200, x11rb::CURRENT_TIME, atom("XdndActionCopy")]);
    loop {
        match display.wait_for_event().unwrap() {
            Event::SelectionRequest(request) => {
                let uri = format!("file://{}\r\n", file.display()).replace(' ', "%20");
                let window = request.requestor;
                display
                    .change_property8(
                        PropMode::REPLACE,
                        window,
                        request.property,
                        request.target,
                        uri.as_bytes(),
                    )
                    .unwrap();
                let answer = SelectionNotifyEvent {
                    response_type: SELECTION_NOTIFY_EVENT,
                    sequence: 0,
                    time: request.time,
                    requestor: window,
                    selection: request.selection,
                    target: request.target,
                    property: request.property,
                };
                display
                    .send_event(false, window, EventMask::NO_EVENT, answer)
                    .unwrap()
                    .check()
                    .unwrap();
            }
            Event::ClientMessage(message) if message.type_ == atom("XdndStatus") => {
                send("XdndDrop", [source, 0, x11rb::CURRENT_TIME, 0, 0]);
            }
            Event::ClientMessage(message) if message.type_ == atom("XdndFinished") => {
                return message.data.as_data32()[1] & 1 == 1;
            }
            _ => {}
        }
    }
}
