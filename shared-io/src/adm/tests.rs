use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use rosc::{OscMessage, OscType};

use super::arguments::to_floats;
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
    let subscriber = Subscriber::new(Settings::default(), target.clone());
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

/// The addresses and ranges are those of the specification's table.
#[test]
fn every_message_is_answered_with_what_it_was_sent_within_its_range() {
    let target = Arc::new(TestTarget::default());
    let subscriber = Subscriber::new(Settings::default(), target.clone());
    let send = |address: &str, args: Vec<OscType>| {
        let replies =
            dispatch(&OscMessage { addr: format!("/adm/{address}"), args }, &[&subscriber]);
        Vec::from_iter(replies.into_iter().flat_map(|reply| reply.message.args))
    };
    assert_eq!(send("obj/1/dref", vec![]), to_floats(&[1.0]));
    let cases: [(&str, &[f64], &[f64]); 6] = [
        ("obj/1/w", &[0.25], &[0.25]),
        ("obj/1/dref", &[7.0], &[1.0]),
        ("obj/1/dmax", &[4.0], &[4.0]),
        ("obj/1/xyz", &[1.0, -1.0, 0.5], &[1.0, -1.0, 0.5]),
        ("lis/xyz", &[0.5, -3.0, 0.25], &[0.5, -1.0, 0.25]),
        ("lis/ypr", &[-45.0, 30.0, 5.0], &[-45.0, 30.0, 5.0]),
    ];
    for (address, sent, answered) in cases {
        send(address, to_floats(sent));
        assert_eq!(send(address, vec![]), to_floats(answered), "{address}");
    }
    assert_eq!(
        send("obj/1/dist", vec![]),
        to_floats(&[1.0]),
        "a corner of the cube is beyond the sphere"
    );
    assert_eq!(target.state.lock().unwrap().listener.position_m.x, 2.0, "half of dmax");
    send("env/change", vec!["day".into()]);
    assert_eq!(send("env/change", vec![]), ["day".into()]);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_packet_puts_anything_out_of_range(packet in damaged(PACKET.to_vec(), PACKET.len())) {
        let State { object, listener } = state_after(&packet);
        prop_assert!(object.position_m.amax() <= object.dmax_m + 1e-6);
        prop_assert!(object.gain >= 0.0);
        prop_assert!(listener.position_m.amax() <= 1000.0);
        prop_assert!(listener.facing_degrees.abs() <= 180.0);
    }

    #[test]
    fn settings_that_are_read_can_be_stored(text in edited(STORED_SETTINGS)) {
        if let Ok((settings, objects)) = parse(&text) {
            prop_assert_eq!(parse(&to_text(settings, &objects)).unwrap(), (settings, objects));
        }
    }
}
