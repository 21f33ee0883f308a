//! Field under ADM-OSC, on loopback, with no editor.

use std::net::UdpSocket;
use std::process::Command;
use std::time::Duration;

use tierce_tests::host::{Api, Plugin};
use tierce_tests::provided;
use tierce_tests::signal::{RATE_HZ, difference_db, noise};

use crate::support::hall::{in_hall, positions_table, room_m};
use crate::support::process::{script, succeed};
use crate::support::state::{set_state_text, state_text};

/// A socket on a port that was free.
fn socket() -> (UdpSocket, u16) {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = socket.local_addr().unwrap().port();
    (socket, port)
}

fn free_port() -> u16 {
    let (_, port) = socket();
    port
}

#[derive(Clone, Copy)]
struct Ports {
    listen: u16,
    reply: u16,
}

impl Ports {
    /// For a test that reads no replies.
    fn only(port: u16) -> Self {
        Self { listen: port, reply: port }
    }
}

fn listening(settings: &str, ports: Ports, first_object: u16) -> Plugin {
    listen(Plugin::new("field", settings), ports, first_object)
}

fn listen(mut plugin: Plugin, ports: Ports, first_object: u16) -> Plugin {
    let Ports { listen: port, reply: reply_port } = ports;
    let text = format!(
        "enabled = true\nport = {port}\nreply_port = {reply_port}\nfirst_object = {first_object}\nobjects = []"
    );
    set_state_text(&mut plugin, "osc", &text);
    plugin.activate(RATE_HZ)
}

fn sound(plugin: &mut Plugin) -> Vec<Vec<f32>> {
    plugin.reset();
    plugin.render(&noise(8000, 1), &[])
}

fn assert_sounds_like(plugin: &mut Plugin, settings: &str) {
    let expected = sound(&mut Plugin::playing("field", settings, RATE_HZ));
    assert!(difference_db(&expected, &sound(plugin)) < -70.0, "{settings}");
}

/// Sends x = 0.5 to object 1 until the plugin has it, as 5 m.
fn nudge(plugin: &mut Plugin, port: u16) {
    send_until(plugin, port, &[("/adm/obj/1/x", &[0.5])], "source1_x=5");
}

#[test]
fn an_independent_client_moves_every_slice_and_gets_answers() {
    let Some(python) = provided("TIERCE_PYTHON") else { return };
    // Both sockets are open at once, so their ports differ.
    let [listen, reply] = [socket(), socket()].map(|(_, port)| port);
    let ports = Ports { listen, reply };
    let slices = ["Speakers=48", "Speakers=48;First Speaker=25"];
    let [mut first, mut second] = slices.map(|slice| listening(slice, ports, 1));
    let mut other = listening("", ports, 17);
    let arguments = [listen, reply].map(|port| port.to_string());
    succeed(Command::new(python).arg(script("osc_client.py")).args(arguments));

    // What that script sends, in metres and decibels.
    let moved = "Source 1 X=-4;Source 1 Y=0;Source 1 Gain=-6.0206";
    assert_sounds_like(&mut first, &format!("{};{moved}", slices[0]));
    assert_eq!(state_text(&mut first, "overrides"), state_text(&mut second, "overrides"));
    assert_sounds_like(&mut other, "Source 1 X=10;Source 1 Y=-2;Source 1 Gain=-6.0206");

    let state = first.save();
    let mut copy = Plugin::new("field", "");
    assert!(copy.load(&state));
    assert!(copy.save() == state);
    assert!(state_text(&mut copy, "osc").contains("Gull"));
    assert_sounds_like(&mut copy.activate(RATE_HZ), &format!("{};{moved}", slices[0]));
}

#[test]
fn an_objects_width_is_its_spread() {
    let port = free_port();
    let mut plugin = listening("", Ports::only(port), 1);
    send_until(&mut plugin, port, &[("/adm/obj/1/w", &[0.5])], "source1_spread=50");
    assert_sounds_like(&mut plugin, "Source 1 Spread=50");
}

/// Sends messages of floats until the plugin's overrides hold `expected`.
fn send_until(plugin: &mut Plugin, port: u16, messages: &[(&str, &[f32])], expected: &str) {
    let padded = |text: &str| [text.as_bytes(), &[0; 4][text.len() % 4..]].concat();
    let (sender, _) = socket();
    let arrived = (0..2000).any(|_| {
        for (address, values) in messages {
            let mut packet =
                [padded(address), padded(&format!(",{}", "f".repeat(values.len())))].concat();
            packet.extend(values.iter().flat_map(|value| value.to_be_bytes()));
            sender.send_to(&packet, ("127.0.0.1", port)).unwrap();
        }
        std::thread::sleep(Duration::from_millis(10));
        state_text(plugin, "overrides").contains(expected)
    });
    assert!(arrived, "{}", state_text(plugin, "overrides"));
}

#[test]
fn a_position_beyond_the_knobs_keeps_its_direction_and_distance_in_the_state_too() {
    let port = free_port();
    let mut plugin = listening("", Ports::only(port), 1);
    let messages: [(_, &[f32]); 2] =
        [("/adm/obj/1/dmax", &[30.0]), ("/adm/obj/1/aed", &[20.0, 0.0, 1.0])];
    // 30 m · cos 20°.
    send_until(&mut plugin, port, &messages, "source1_y=28.19");
    let same_place = "Source 1 Y=3;Scale=10;Rotation=20";
    assert_sounds_like(&mut plugin, same_place);
    let mut copy = Plugin::new("field", "");
    assert!(copy.load(&plugin.save()));
    assert_sounds_like(&mut copy.activate(RATE_HZ), same_place);
}

#[test]
fn positions_are_measured_from_the_reference() {
    let port = free_port();
    let mut plugin = listen(in_hall(&positions_table(&room_m()), ""), Ports::only(port), 1);
    let messages: [(_, &[f32]); 2] =
        [("/adm/obj/1/xy", &[-0.5, 0.25]), ("/adm/lis/xyz", &[0.125, 0.0, 0.0])];
    send_until(&mut plugin, port, &messages, "listener_x");
    let overrides = state_text(&mut plugin, "overrides");
    let values = overrides.split_terminator(';').map(|pair| pair.split_once('=').unwrap().1);
    let values_cm =
        Vec::from_iter(values.map(|value| (100.0 * value.parse::<f64>().unwrap()).round()));
    assert_eq!(values_cm, [-100.0, 550.0, 525.0], "{overrides}");
}

#[test]
fn an_override_holds_until_its_parameter_next_changes() {
    let port = free_port();
    let mut plugin = listening("Source 1 X=1", Ports::only(port), 1);
    let state = plugin.save();
    nudge(&mut plugin, port);
    let actions = [("Source 1 X", "1"), ("Source 1 Y", "2")]
        .map(|(name, text)| (0, plugin.typed(name, text)));
    plugin.render(&[0.0; 64], &actions);
    assert_sounds_like(&mut plugin, "Source 1 X=5;Source 1 Y=2");
    let action = plugin.typed("Source 1 X", "-1");
    plugin.render(&[0.0; 64], &[(0, action)]);
    assert_sounds_like(&mut plugin, "Source 1 X=-1;Source 1 Y=2");
    nudge(&mut plugin, port);
    plugin.load(&state);
    assert_sounds_like(&mut plugin, "Source 1 X=1");
}

#[test]
fn a_move_marks_the_project_as_changed_and_opening_the_project_does_not() {
    for api in Api::ALL {
        let port = free_port();
        let mut plugin = listen(api.plugin("field", ""), Ports::only(port), 1);
        sound(&mut plugin);
        assert_eq!(plugin.log().dirty_marks.get(), 0, "{api:?}");
        nudge(&mut plugin, port);
        sound(&mut plugin);
        assert!(plugin.log().dirty_marks.get() > 0, "{api:?}");
    }
}

#[test]
fn a_busy_port_is_taken_once_it_is_free_and_given_up_with_the_plugin() {
    let (busy, port) = socket();
    let mut plugin = listening("", Ports::only(port), 1);
    assert_sounds_like(&mut plugin, "");
    drop(busy);
    nudge(&mut plugin, port);
    drop(plugin);
    // A test beside this one may be starting a program, which holds the socket for a moment.
    let is_released = (0..500).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        UdpSocket::bind(("127.0.0.1", port)).is_ok()
    });
    assert!(is_released);
    let default_settings = state_text(&mut Plugin::new("field", ""), "osc");
    assert!(default_settings.starts_with("enabled = false\nnetworked = false"));
}

#[test]
fn a_flood_of_malformed_packets_changes_nothing() {
    let port = free_port();
    let (sender, reply_port) = socket();
    let mut plugin = listening("", Ports { listen: port, reply: reply_port }, 1);
    let mut nested_bundles = b"/adm/obj/1/q\0\0\0\0,\0\0\0".to_vec();
    while nested_bundles.len() < 8000 {
        let length = (nested_bundles.len() as u32).to_be_bytes();
        nested_bundles = [b"#bundle\0\0\0\0\0\0\0\0\x01", &length[..], &nested_bundles].concat();
    }
    let packets: [&[u8]; 7] = [
        b"",
        b"/adm/obj/1/x\0\0\0\0,f\0\0\x7f\xc0\0\0", // NaN.
        b"/adm/obj/1/x\0\0\0\0,f\0\0\x3f",         // A number that is cut short.
        b"/adm/obj/1/x\0\0\0\0,s\0\0abc\0",        // Text for a number.
        b"/*/*/[9-/{\0\0,f\0\0\x3f\0\0\0",         // A broken pattern.
        b"/*/*/*/*\0\0\0\0,\0\0\0",                // A query for everything.
        &nested_bundles,
    ];
    let before = sound(&mut plugin);
    std::thread::scope(|scope| {
        let flood = scope.spawn(|| {
            for (seed, packet) in (0..20_000).zip(packets.iter().cycle()) {
                let garbage: Vec<u8> =
                    noise(12, seed).iter().map(|x| (256.0 * (x + 0.5)) as u8).collect();
                let garbled_bundle = [b"#bundle\0", &garbage[..]].concat();
                for packet in [packet, &garbled_bundle[..]] {
                    drop(sender.send_to(packet, ("127.0.0.1", port)));
                }
            }
        });
        while !flood.is_finished() {
            assert!(sound(&mut plugin) == before);
        }
    });
    assert_eq!(state_text(&mut plugin, "overrides"), "");
    nudge(&mut plugin, port);
}
