//! JACK. A device is another client, and its channels are that client's ports in their order.

mod callbacks;
mod client;
mod library;

use std::ffi::{CStr, c_ulong};
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Result, bail, ensure};

use super::{Device, Driver, Stream, Wiring};
use crate::play::performance::Performance;
use callbacks::{OwnPorts, Signals};
use client::Client;
use library::{AUDIO, MIDI, PORT_IS_INPUT, PORT_IS_OUTPUT, PORT_IS_PHYSICAL};

/// The name of the output where no client has physical ports.
const NO_CLIENT: &str = "JACK";

pub struct Jack(Client);

impl Jack {
    pub fn open() -> Result<Self> {
        Ok(Self(Client::open()?))
    }

    /// The clients that have audio ports in a `direction`. The first with physical ones is the default.
    fn clients(&self, direction: c_ulong) -> Vec<Device> {
        let physical = self.0.port_names(AUDIO, direction | PORT_IS_PHYSICAL);
        let default = physical.first().map(|port| client_of(port));
        let mut devices: Vec<Device> = Vec::new();
        for port in self.0.port_names(AUDIO, direction) {
            let name = client_of(&port);
            match devices.iter_mut().find(|device| device.name == name) {
                Some(device) => device.channels += 1,
                None => devices.push(self.device(name, 1, default == Some(name))),
            }
        }
        devices
    }

    fn device(&self, name: &str, channels: usize, is_default: bool) -> Device {
        let sample_rate_hz = self.0.sample_rate_hz();
        Device { name: name.to_owned(), id: name.to_owned(), channels, sample_rate_hz, is_default }
    }

    fn ports_of(&self, device: &Device, direction: c_ulong) -> Vec<String> {
        let mut ports = self.0.port_names(AUDIO, direction);
        ports.retain(|port| client_of(port) == device.id);
        ports
    }

    fn add_ports(&self, wiring: &Wiring) -> Result<OwnPorts> {
        let output = |name: &String| self.0.add_port(name, AUDIO, PORT_IS_OUTPUT);
        let input = |number: usize| self.0.add_port(&format!("in_{number}"), AUDIO, PORT_IS_INPUT);
        let midi = |_| self.0.add_port("midi_in", MIDI, PORT_IS_INPUT);
        Ok(OwnPorts {
            outputs: wiring.output_names.iter().map(output).collect::<Result<_>>()?,
            inputs: (1..=wiring.inputs).map(input).collect::<Result<_>>()?,
            midi: wiring.keyboards.as_ref().map(midi).transpose()?,
        })
    }

    /// Each connection that the `wiring` asks for.
    fn cables(&self, wiring: &Wiring, own: &OwnPorts) -> Vec<Cable> {
        let mut cables = Vec::new();
        let mut add = |port, other: &String, kind, other_direction| {
            cables.push(Cable {
                own: self.0.name_of(port),
                other: other.clone(),
                kind,
                other_direction,
            });
        };
        let outputs = own.outputs.repeat(if wiring.doubles_mono() { 2 } else { 1 });
        for (port, other) in outputs.into_iter().zip(&self.ports_of(&wiring.output, PORT_IS_INPUT))
        {
            add(port, other, AUDIO, PORT_IS_INPUT);
        }
        if let Some(input) = &wiring.input {
            for (&port, other) in
                own.inputs.iter().zip(self.ports_of(input, PORT_IS_OUTPUT).iter().cycle())
            {
                add(port, other, AUDIO, PORT_IS_OUTPUT);
            }
        }
        if let (Some(port), Some(keyboards)) = (own.midi, &wiring.keyboards) {
            for keyboard in keyboards {
                add(port, &keyboard.id, MIDI, PORT_IS_OUTPUT);
            }
        }
        cables
    }
}

fn client_of(port: &str) -> &str {
    port.split(':').next().unwrap_or_default()
}

/// A connection between one of its own ports and another client's.
struct Cable {
    own: String,
    other: String,
    kind: &'static CStr,
    other_direction: c_ulong,
}

impl Driver for Jack {
    fn has_ports(&self) -> bool {
        true
    }

    fn outputs(&mut self) -> Result<Vec<Device>> {
        let mut devices = self.clients(PORT_IS_INPUT);
        if !devices.iter().any(|device| device.is_default) {
            devices.push(self.device(NO_CLIENT, 0, true));
        }
        Ok(devices)
    }

    fn inputs(&mut self) -> Result<Vec<Device>> {
        Ok(self.clients(PORT_IS_OUTPUT))
    }

    fn keyboards(&mut self) -> Result<Vec<Device>> {
        let physical = self.0.port_names(MIDI, PORT_IS_OUTPUT | PORT_IS_PHYSICAL);
        let keyboard = |port: String| Device {
            is_default: physical.contains(&port),
            ..Device::keyboard(port.clone(), port)
        };
        Ok(self.0.port_names(MIDI, PORT_IS_OUTPUT).into_iter().map(keyboard).collect())
    }

    fn start(
        self: Box<Self>,
        wiring: &Wiring,
        performance: Performance,
    ) -> Result<Box<dyn Stream>> {
        let ports = self.add_ports(wiring)?;
        let cables = self.cables(wiring, &ports);
        let Self(client) = *self;
        let signals = callbacks::activate(&client, ports, performance)?;
        for Cable { own, other, other_direction, .. } in &cables {
            let [from, to] =
                if *other_direction == PORT_IS_INPUT { [own, other] } else { [other, own] };
            client.connect(from, to)?;
        }
        signals.is_connected.store(true, Relaxed);
        Ok(Box::new(JackStream {
            sample_rate_hz: client.sample_rate_hz(),
            client,
            signals,
            cables,
        }))
    }
}

struct JackStream {
    client: Client,
    signals: &'static Signals,
    sample_rate_hz: u32,
    cables: Vec<Cable>,
}

impl Stream for JackStream {
    /// Under PipeWire the server outlives a device, whose ports just go.
    fn check(&mut self) -> Result<()> {
        ensure!(!self.signals.has_shut_down.load(Relaxed), "the JACK server has stopped");
        ensure!(
            self.client.sample_rate_hz() == self.sample_rate_hz,
            "JACK's sample rate has changed"
        );
        let ports = self.client.port_names(AUDIO, 0);
        match self.cables.iter().find(|cable| cable.kind == AUDIO && !ports.contains(&cable.other))
        {
            Some(cable) => bail!("the port {} has gone", cable.other),
            None => Ok(()),
        }
    }
}
