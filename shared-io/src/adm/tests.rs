use std::sync::{Arc, Mutex};

use proptest::prelude::*;

use super::message::{Member, decode, deliver};
use super::*;
use crate::fuzz::{damaged, edited};

/// A bundle of a position, a reach, a head's turn and a query with wildcards.
const PACKET: &[u8] = b"#bundle\0\0\0\0\0\0\0\0\x01\
    \0\0\0\x24/adm/obj/1/aed\0\0,fff\0\0\0\0\x42\xb4\0\0\0\0\0\0\x3f\0\0\0\
    \0\0\0\x18/adm/obj/*/dmax\0,i\0\0\0\0\0\x04\
    \0\0\0\x24/adm/lis/ypr\0\0\0\0,fff\0\0\0\0\x41\xf0\0\0\0\0\0\0\0\0\0\0\
    \0\0\0\x20/adm/obj/[1-2]/{x,name}\0,\0\0\0\0\0\0\0";

#[derive(Default)]
struct Room(Mutex<(Object, Listener)>);

impl OscTarget for Room {
    fn counts(&self) -> [usize; 2] {
        [1, 1]
    }

    fn with_object(&self, _: usize, visit: &mut dyn FnMut(&mut Object)) {
        visit(&mut self.0.lock().unwrap().0);
    }

    fn with_listener(&self, visit: &mut dyn FnMut(&mut Listener)) {
        visit(&mut self.0.lock().unwrap().1);
    }
}

fn after(packet: &[u8]) -> (Object, Listener) {
    let room = Arc::new(Room::default());
    let member = Member { settings: Settings::default(), stage: room.clone() };
    decode(packet).iter().for_each(|message| drop(deliver(message, &[&member])));
    room.0.lock().unwrap().clone()
}

#[test]
fn a_bundle_is_taken_in_order() {
    let (object, listener) = after(PACKET);
    assert_eq!((object.position_m.x, listener.facing_degrees), (-2.0, 30.0));
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn no_packet_puts_anything_out_of_range(packet in damaged(PACKET.to_vec(), PACKET.len())) {
        let (object, listener) = after(&packet);
        prop_assert!(object.position_m.amax() <= object.reach_m + 1e-6 && object.gain >= 0.0);
        prop_assert!(listener.position_m.amax() <= 10.0 && listener.facing_degrees.abs() <= 180.0);
    }

    #[test]
    fn settings_that_are_read_can_be_stored(text in edited(include_str!("../../../tests/fixtures/osc.toml"))) {
        if let Ok((settings, objects)) = parse(&text) {
            prop_assert_eq!(parse(&to_text(settings, &objects)).unwrap(), (settings, objects));
        }
    }
}
