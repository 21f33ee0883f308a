//! Linux's sound server, which is PipeWire or PulseAudio, by the protocol that both speak.

use std::ffi::{CStr, CString};
use std::io::{BufReader, Cursor, Read};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow, bail};
use pulseaudio::protocol::stream::{BufferAttr, StreamFlags};
use pulseaudio::protocol::{self, ChannelMap, ChannelPosition, Command, CommandReply, SampleSpec};
use tierce_plugin::OutputKind;

use super::interleaver::{Capture, Interleaver};
use super::raw_midi;
use crate::play::drivers::{Device, Driver, Stream, Wiring};
use crate::play::performance::Performance;
use crate::play::status::Status;

/// How much sound waits in the server: little where somebody plays, and otherwise enough for a busy desktop.
const LIVE_BUFFER_S: f64 = 0.03;
const BUFFER_S: f64 = 0.2;

/// Input arrives in pieces of this length.
const FRAGMENT_S: f64 = 0.005;

/// The output that the server makes up when there is no real one.
const NO_OUTPUT: &CStr = c"auto_null";

/// In place of a length, it leaves the choice to the server. In place of a stream, it marks a command.
const UNSET: u32 = u32::MAX;

const SAMPLE_BYTES: usize = size_of::<f32>();

const SURROUND: [ChannelPosition; 8] = {
    use ChannelPosition::*;
    [FrontLeft, FrontRight, FrontCenter, Lfe, RearLeft, RearRight, SideLeft, SideRight]
};

/// A connection to the server, which carries at most one stream.
struct Connection {
    socket: BufReader<UnixStream>,
    version: u16,
}

impl Connection {
    fn open() -> Result<Self> {
        const ABSENT: &str = "neither PipeWire nor PulseAudio is running";
        let socket = UnixStream::connect(pulseaudio::socket_path_from_env().context(ABSENT)?);
        let socket = BufReader::new(socket.ok().context(ABSENT)?);
        let mut connection = Self { socket, version: protocol::MAX_VERSION };
        let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
        let reply: protocol::AuthReply = connection.ask(&Command::Auth(protocol::AuthParams {
            version: protocol::MAX_VERSION,
            supports_shm: false,
            supports_memfd: false,
            cookie: cookie.unwrap_or(vec![0; 256]),
        }))?;
        connection.version = reply.version.min(protocol::MAX_VERSION);
        connection.ask::<protocol::SetClientNameReply>(&Command::SetClientName(names()))?;
        Ok(connection)
    }

    fn ask<T: CommandReply>(&mut self, command: &Command) -> Result<T> {
        protocol::write_command_message(self.socket.get_mut(), 0, command, self.version)?;
        let reply = protocol::read_reply_message(&mut self.socket, self.version);
        Ok(reply.context("the sound server has refused")?.1)
    }

    /// Reads the next message into `body`. If that is a command and not sound, it is returned.
    fn receive(&mut self, body: &mut Vec<u8>) -> Result<Option<Command>> {
        const STOPPED: &str = "the sound server has stopped";
        let descriptor = protocol::read_descriptor(&mut self.socket).ok().context(STOPPED)?;
        body.resize(descriptor.length as usize, 0);
        self.socket.read_exact(body).ok().context(STOPPED)?;
        if descriptor.channel != UNSET {
            return Ok(None);
        }
        // A command that the crate does not know is none that matters here.
        let command = Command::read_tag_prefixed(&mut Cursor::new(&body), self.version);
        Ok(Some(command.map_or(Command::Reply, |(_, command)| command)))
    }
}

fn names() -> protocol::Props {
    let mut props = protocol::Props::new();
    props.set(protocol::Prop::ApplicationName, c"Tierce");
    props.set(protocol::Prop::MediaName, c"Tierce");
    props
}

/// A device that goes takes its stream with it. Moved to another, an array would play wrong unnoticed.
fn stream_flags() -> StreamFlags {
    StreamFlags { no_move: true, adjust_latency: true, ..StreamFlags::default() }
}

fn sample_spec(channels: usize, sample_rate_hz: u32) -> SampleSpec {
    SampleSpec {
        format: protocol::SampleFormat::Float32Le,
        channels: channels as u8,
        sample_rate: sample_rate_hz,
    }
}

fn bytes_in(time_s: f64, spec: SampleSpec) -> u32 {
    (time_s * f64::from(spec.sample_rate)) as u32 * u32::from(spec.channels) * SAMPLE_BYTES as u32
}

fn device(
    id: &CStr,
    description: Option<&CStr>,
    spec: SampleSpec,
    default: Option<&CStr>,
) -> Device {
    Device {
        name: description.unwrap_or(id).to_string_lossy().into_owned(),
        id: id.to_string_lossy().into_owned(),
        channels: spec.channels.into(),
        sample_rate_hz: spec.sample_rate,
        is_default: default == Some(id),
    }
}

pub struct System {
    connection: Connection,
    server: protocol::ServerInfo,
    sinks: protocol::SinkInfoList,
    sources: protocol::SourceInfoList,
}

impl System {
    pub fn open() -> Result<Self> {
        let mut connection = Connection::open()?;
        let mut sinks: protocol::SinkInfoList = connection.ask(&Command::GetSinkInfoList)?;
        sinks.retain(|sink| sink.name.as_c_str() != NO_OUTPUT);
        if sinks.is_empty() {
            bail!("the sound server has no output");
        }
        Ok(Self {
            server: connection.ask(&Command::GetServerInfo)?,
            sources: connection.ask(&Command::GetSourceInfoList)?,
            sinks,
            connection,
        })
    }

    /// Surround goes by the speakers' places. All else goes to the device's channels in their order.
    fn open_output(
        &mut self,
        wiring: &Wiring,
        channels: usize,
    ) -> Result<protocol::CreatePlaybackStreamReply> {
        let name = CString::new(wiring.output.id.as_str())?;
        let sink =
            self.sinks.iter().find(|sink| sink.name == name).context("the output has gone")?;
        let own_places = Vec::from_iter(&sink.channel_map);
        let is_surround =
            wiring.kind == OutputKind::Surround && own_places.contains(&ChannelPosition::Lfe);
        let places = if is_surround { &SURROUND[..] } else { &own_places };
        let sample_spec = sample_spec(channels, wiring.output.sample_rate_hz);
        let is_live = wiring.input.is_some()
            || wiring.keyboards.as_ref().is_some_and(|keyboards| !keyboards.is_empty());
        self.connection.ask(&Command::CreatePlaybackStream(protocol::PlaybackStreamParams {
            sample_spec,
            channel_map: ChannelMap::new(places.iter().copied().take(channels)),
            sink_name: Some(name),
            cvolume: Some(protocol::ChannelVolume::norm(channels as u8)),
            buffer_attr: BufferAttr {
                target_length: bytes_in(
                    if is_live { LIVE_BUFFER_S } else { BUFFER_S },
                    sample_spec,
                ),
                ..BufferAttr::default()
            },
            props: names(),
            flags: StreamFlags { no_remix_channels: !is_surround, ..stream_flags() },
            ..Default::default()
        }))
    }

    fn open_input(&self, input: &Device, sample_rate_hz: u32) -> Result<Connection> {
        let name = CString::new(input.id.as_str())?;
        let source =
            self.sources.iter().find(|source| source.name == name).context("the input has gone")?;
        let sample_spec = sample_spec(input.channels, sample_rate_hz);
        let mut connection = Connection::open()?;
        let request = Command::CreateRecordStream(protocol::RecordStreamParams {
            sample_spec,
            channel_map: source.channel_map,
            source_name: Some(name),
            cvolume: Some(protocol::ChannelVolume::norm(sample_spec.channels)),
            buffer_attr: BufferAttr {
                fragment_size: bytes_in(FRAGMENT_S, sample_spec),
                ..BufferAttr::default()
            },
            props: names(),
            flags: stream_flags(),
            ..Default::default()
        });
        connection.ask::<protocol::CreateRecordStreamReply>(&request)?;
        Ok(connection)
    }
}

impl Driver for System {
    fn outputs(&mut self) -> Result<Vec<Device>> {
        let default = self.server.default_sink_name.as_deref();
        let sinks = self.sinks.iter();
        Ok(sinks
            .map(|sink| device(&sink.name, sink.description.as_deref(), sink.sample_spec, default))
            .collect())
    }

    fn inputs(&mut self) -> Result<Vec<Device>> {
        let default = self.server.default_source_name.as_deref();
        let sources = self.sources.iter();
        Ok(sources
            .map(|source| {
                device(&source.name, source.description.as_deref(), source.sample_spec, default)
            })
            .collect())
    }

    fn keyboards(&mut self) -> Result<Vec<Device>> {
        Ok(raw_midi::keyboards())
    }

    fn keyboard_at(&self, path: &str) -> Option<Device> {
        (path.contains('/') && Path::new(path).exists())
            .then(|| Device::keyboard(path.to_owned(), path.to_owned()))
    }

    fn start(
        mut self: Box<Self>,
        wiring: &Wiring,
        performance: Performance,
    ) -> Result<Box<dyn Stream>> {
        let channels = wiring.output_names.len() + usize::from(wiring.doubles_mono());
        let status = performance.status.clone();
        let (interleaver, capture, midi) = Interleaver::new(wiring, channels, performance);
        for keyboard in wiring.keyboards.iter().flatten() {
            raw_midi::listen(keyboard, midi.clone())?;
        }
        let mut threads = Vec::new();
        if let Some(input) = &wiring.input {
            let connection = self.open_input(input, wiring.output.sample_rate_hz)?;
            let channels = input.channels;
            threads.push(
                std::thread::Builder::new().spawn(move || record(connection, channels, capture))?,
            );
        }
        let stream = self.open_output(wiring, channels)?;
        let play = move || play(self.connection, &stream, interleaver, &status);
        threads.push(std::thread::Builder::new().spawn(play)?);
        Ok(Box::new(Threads(threads)))
    }
}

/// Answers each of the server's requests for sound, until that fails.
fn play(
    mut connection: Connection,
    stream: &protocol::CreatePlaybackStreamReply,
    mut interleaver: Interleaver,
    status: &Status,
) -> Result<()> {
    let channels = usize::from(stream.sample_spec.channels);
    let mut samples = Vec::new();
    let mut bytes = Vec::new();
    let mut wanted_bytes = stream.requested_bytes as usize;
    loop {
        samples.resize(wanted_bytes / SAMPLE_BYTES / channels * channels, 0.0);
        if !samples.is_empty() {
            interleaver.fill(&mut samples);
            bytes.clear();
            bytes.extend(samples.iter().flat_map(|sample| sample.to_le_bytes()));
            let written =
                protocol::write_memblock(connection.socket.get_mut(), stream.channel, &bytes, 0);
            written.ok().context("the sound server has stopped")?;
            wanted_bytes -= bytes.len();
        }
        match connection.receive(&mut bytes)? {
            Some(Command::Request(request)) => wanted_bytes += request.length as usize,
            Some(Command::Underflow(_)) => status.count_dropout(),
            Some(Command::PlaybackStreamKilled(_)) => bail!("the output has gone"),
            _ => {}
        }
    }
}

/// Passes on all that the server records, until that fails.
fn record(mut connection: Connection, channels: usize, mut capture: Capture) -> Result<()> {
    let mut body = Vec::new();
    // A message may end within a frame.
    let mut bytes = Vec::new();
    loop {
        match connection.receive(&mut body)? {
            None => bytes.extend(&body),
            Some(Command::RecordStreamKilled(_)) => bail!("the input has gone"),
            Some(_) => continue,
        }
        let whole_bytes = bytes.len() - bytes.len() % (channels * SAMPLE_BYTES);
        let (samples, _) = bytes[..whole_bytes].as_chunks();
        capture.push(&Vec::from_iter(samples.iter().copied().map(f32::from_le_bytes)));
        bytes.drain(..whole_bytes);
    }
}

/// Each ends only with an error, or with the process.
struct Threads(Vec<JoinHandle<Result<()>>>);

impl Stream for Threads {
    fn check(&mut self) -> Result<()> {
        match self.0.iter().position(JoinHandle::is_finished) {
            Some(index) => {
                self.0.remove(index).join().map_err(|_| anyhow!("the plugin has failed"))?
            }
            None => Ok(()),
        }
    }
}
