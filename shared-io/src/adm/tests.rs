use std::sync::{Arc, Mutex};

use proptest::prelude::*;

use super::dispatch::dispatch;
use super::packet::decode;
use super::target::Subscriber;
use super::*;
use crate::test_support::{damaged, edited, seeded};

const STORED_SETTINGS: &str = include_str!("../../../tests/fixtures/osc.toml");

/// A bundle: object 1 at 90° and a distance of 0.5, a `dmax` of 4 for all, a yaw of 30°, and a query
/// with wildcards. Each message follows its length.
const PACKET: &[u8] = b"#bundle\0\0\0\0\0\0\0\0\x01\
    \0\0\0\x24/adm/obj/1/aed\0\0,fff\0\0\0\0\x42\xb4\0\0\0\0\0\0\x3f\0\0\0\
    \0\0\0\x18/adm/obj/*/dmax\0,i\0\0\0\0\0\x04\
    \0\0\0\x24/adm/lis/ypr\0\0\0\0,fff\0\0\0\0\x41\xf0\0\0\0\0\0\0\0\0\0\0\
    \0\0\0\x20/adm/obj/[1-2]/{x,name}\0,\0\0\0\0\0\0\0";

#[derive(Clone, Default)]
struct State {
    object: Object,
    listener: Listener,
}

/// A target with one object, which plays.
#[derive(Default)]
struct TestTarget {
    state: Mutex<State>,
}

impl OscTarget for TestTarget {
    fn counts(&self) -> [usize; 2] {
        [1, 1]
    }

    fn with_object(&self, _: usize, visit: &mut dyn FnMut(&mut Object)) {
        visit(&mut self.state.lock().unwrap().object);
    }

    fn with_listener(&self, visit: &mut dyn FnMut(&mut Listener)) {
        visit(&mut self.state.lock().unwrap().listener);
    }
}

fn state_after(packet: &[u8]) -> State {
    let target = Arc::new(TestTarget::default());
    let subscriber = Subscriber { settings: Settings::default(), target: target.clone() };
    for message in decode(packet) {
        dispatch(&message, &[&subscriber]);
    }
    target.state.lock().unwrap().clone()
}

#[test]
fn a_bundle_is_taken_in_order() {
    let State { object, listener } = state_after(PACKET);
    assert_eq!(object.position_m.x, -2.0);
    assert_eq!(listener.facing_degrees, 30.0);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_packet_puts_anything_out_of_range(packet in damaged(PACKET.to_vec(), PACKET.len())) {
        let State { object, listener } = state_after(&packet);
        prop_assert!(object.position_m.amax() <= object.dmax_m + 1e-6);
        prop_assert!(object.gain >= 0.0);
        prop_assert!(listener.position_m.amax() <= 10.0);
        prop_assert!(listener.facing_degrees.abs() <= 180.0);
    }

    #[test]
    fn settings_that_are_read_can_be_stored(text in edited(STORED_SETTINGS)) {
        if let Ok((settings, objects)) = parse(&text) {
            prop_assert_eq!(parse(&to_text(settings, &objects)).unwrap(), (settings, objects));
        }
    }
}
