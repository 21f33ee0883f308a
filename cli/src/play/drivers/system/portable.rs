//! Windows and macOS, through cpal and midir.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use anyhow::{Context, Result, anyhow, bail, ensure};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, StreamConfig, SupportedStreamConfig};
use midir::{Ignore, MidiInput, MidiInputConnection};

use super::interleaver::{Interleaver, MidiSender};
use crate::play::drivers::{Device, Driver, Stream, Wiring};
use crate::play::performance::Performance;
use crate::play::status::Status;

const CLIENT_NAME: &str = "Tierce";

pub struct System(cpal::Host);

impl System {
    pub fn open() -> Result<Self> {
        let host = cpal::default_host();
        ensure!(host.default_output_device().is_some(), "the system has no output");
        Ok(Self(host))
    }

    fn find(&self, device: &Device) -> Result<cpal::Device> {
        let found = device.id.parse().ok().and_then(|id| self.0.device_by_id(&id));
        found.with_context(|| format!("{} has gone", device.name))
    }
}

/// Those of the `devices` that say what they are.
fn described(
    devices: impl Iterator<Item = cpal::Device>,
    default: Option<cpal::Device>,
    config_of: fn(&cpal::Device) -> Result<SupportedStreamConfig, cpal::Error>,
) -> Vec<Device> {
    let default_id = default.and_then(|device| device.id().ok());
    let describe = |device: cpal::Device| {
        let config = config_of(&device).ok()?;
        let id = device.id().ok()?;
        Some(Device {
            name: device.description().ok()?.name().to_owned(),
            id: id.to_string(),
            channels: config.channels().into(),
            sample_rate_hz: config.sample_rate(),
            is_default: default_id == Some(id),
        })
    };
    devices.filter_map(describe).collect()
}

/// Counts a stream's dropouts, and passes on any error that ends it.
fn on_error(
    status: Arc<Status>,
    failures: SyncSender<cpal::Error>,
) -> impl FnMut(cpal::Error) + Send {
    move |error| match error.kind() {
        ErrorKind::Xrun => status.count_dropout(),
        ErrorKind::RealtimeDenied => {}
        _ => _ = failures.try_send(error),
    }
}

fn listen(keyboard: &Device, sender: MidiSender) -> Result<MidiInputConnection<()>> {
    let mut input = MidiInput::new(CLIENT_NAME)?;
    input.ignore(Ignore::TimeAndActiveSense);
    let port = input
        .find_port_by_id(&keyboard.id)
        .with_context(|| format!("{} has gone", keyboard.name))?;
    let connection =
        input.connect(&port, CLIENT_NAME, move |_, message, ()| sender.send(message), ());
    connection.map_err(|error| anyhow!("{}: {error}", keyboard.name))
}

impl Driver for System {
    fn outputs(&mut self) -> Result<Vec<Device>> {
        Ok(described(
            self.0.output_devices()?,
            self.0.default_output_device(),
            cpal::Device::default_output_config,
        ))
    }

    fn inputs(&mut self) -> Result<Vec<Device>> {
        Ok(described(
            self.0.input_devices()?,
            self.0.default_input_device(),
            cpal::Device::default_input_config,
        ))
    }

    fn keyboards(&mut self) -> Result<Vec<Device>> {
        let input = MidiInput::new(CLIENT_NAME)?;
        let keyboard = |port| Some(Device::keyboard(input.port_name(&port).ok()?, port.id()));
        Ok(input.ports().into_iter().filter_map(keyboard).collect())
    }

    fn start(
        self: Box<Self>,
        wiring: &Wiring,
        performance: Performance,
    ) -> Result<Box<dyn Stream>> {
        let config_of = |device: &Device| StreamConfig {
            channels: device.channels as u16,
            sample_rate: wiring.output.sample_rate_hz,
            buffer_size: BufferSize::Default,
        };
        let status = performance.status.clone();
        let (sender, failures) = sync_channel(1);
        let on_error = || on_error(status.clone(), sender.clone());
        let (mut interleaver, mut capture, midi) =
            Interleaver::new(wiring, wiring.output.channels, performance);

        let keyboards =
            wiring.keyboards.iter().flatten().map(|keyboard| listen(keyboard, midi.clone()));
        let keyboards = keyboards.collect::<Result<_>>()?;
        let mut streams = Vec::new();
        if let Some(input) = &wiring.input {
            let record = move |samples: &[f32], _: &_| capture.push(samples);
            let stream =
                self.find(input)?.build_input_stream(config_of(input), record, on_error(), None);
            streams.push(stream.with_context(|| input.name.clone())?);
        }
        let output = &wiring.output;
        let play = move |samples: &mut [f32], _: &_| interleaver.fill(samples);
        let stream =
            self.find(output)?.build_output_stream(config_of(output), play, on_error(), None);
        streams.push(stream.with_context(|| output.name.clone())?);
        for stream in &streams {
            stream.play()?;
        }
        Ok(Box::new(Streams { _streams: streams, _keyboards: keyboards, failures }))
    }
}

struct Streams {
    _streams: Vec<cpal::Stream>,
    _keyboards: Vec<MidiInputConnection<()>>,
    failures: Receiver<cpal::Error>,
}

impl Stream for Streams {
    fn check(&mut self) -> Result<()> {
        match self.failures.try_recv() {
            Ok(error) => bail!("the device has failed: {error}"),
            Err(_) => Ok(()),
        }
    }
}
