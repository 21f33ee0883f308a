//! The ways to a sound device.
//!
//! On Linux no driver links to a library, so `tierce` builds and starts where there is none.

mod jack;
mod system;

use std::fmt::Write as _;
use std::io::Write as _;

use anyhow::{Result, anyhow};
use clap::ValueEnum;
use tierce_plugin::OutputKind;

use super::performance::Performance;

#[derive(Clone, Copy, ValueEnum)]
pub enum DriverKind {
    /// PipeWire or PulseAudio on Linux, WASAPI on Windows, and Core Audio on macOS.
    System,
    /// JACK, or PipeWire in its place, with a named port for each channel.
    Jack,
}

/// An output, an input or a keyboard.
#[derive(Clone)]
pub struct Device {
    pub name: String,
    /// What its driver knows it by.
    pub id: String,
    /// These two are 0 for a keyboard.
    pub channels: usize,
    pub sample_rate_hz: u32,
    /// Whether it is taken unless another is named. Several keyboards may be.
    pub is_default: bool,
}

impl Device {
    fn keyboard(name: String, id: String) -> Self {
        Self { name, id, channels: 0, sample_rate_hz: 0, is_default: true }
    }
}

/// What a performance is connected to.
pub struct Wiring {
    pub output: Device,
    pub output_names: Vec<String>,
    pub kind: OutputKind,
    pub input: Option<Device>,
    /// How many live inputs the performance reads.
    pub inputs: usize,
    /// `None` if it takes no MIDI.
    pub keyboards: Option<Vec<Device>>,
}

impl Wiring {
    /// Whether the one output plays on the device's first two channels.
    fn doubles_mono(&self) -> bool {
        self.kind == OutputKind::Plain && self.output_names.len() == 1 && self.output.channels > 1
    }

    pub fn describe(&self) -> String {
        let Device { name, sample_rate_hz, .. } = &self.output;
        let mut text = format!("playing on {name} at {sample_rate_hz} Hz");
        match &self.input {
            Some(input) => _ = write!(text, ", from {}", input.name),
            None if self.inputs > 0 => {
                text += ", from the ports in_1 and on, once you connect them"
            }
            None => {}
        }
        match self.keyboards.as_deref() {
            Some([]) | None => {}
            Some(keyboards) => {
                let names = Vec::from_iter(keyboards.iter().map(|keyboard| keyboard.name.as_str()));
                _ = write!(text, ", with MIDI from {}", names.join(" and "));
            }
        }
        text
    }
}

pub trait Driver {
    /// Whether the user can connect its channels while it plays.
    fn has_ports(&self) -> bool {
        false
    }

    fn outputs(&mut self) -> Result<Vec<Device>>;

    fn inputs(&mut self) -> Result<Vec<Device>>;

    fn keyboards(&mut self) -> Result<Vec<Device>>;

    /// The keyboard at a `path`, if keyboards are files.
    fn keyboard_at(&self, _path: &str) -> Option<Device> {
        None
    }

    fn start(self: Box<Self>, wiring: &Wiring, performance: Performance)
    -> Result<Box<dyn Stream>>;
}

/// It plays until it is dropped.
pub trait Stream {
    /// Fails once a device has gone.
    fn check(&mut self) -> Result<()>;
}

/// The driver of a `kind`; with none, the first that works.
pub fn open(kind: Option<DriverKind>) -> Result<Box<dyn Driver>> {
    match kind {
        Some(DriverKind::System) => Ok(Box::new(system::System::open()?)),
        Some(DriverKind::Jack) => Ok(Box::new(jack::Jack::open()?)),
        None => open(Some(DriverKind::System)).or_else(|system_error| {
            open(Some(DriverKind::Jack)).map_err(|jack_error| {
                anyhow!("there is no sound device: {system_error:#}, and {jack_error:#}")
            })
        }),
    }
}

/// A sentence and a line for each of the `devices`, which are of one `kind`.
pub fn listed(kind: &str, devices: &[Device]) -> String {
    if devices.is_empty() {
        return format!("There are no {kind}s.");
    }
    let mut text = format!("The {kind}s are:");
    for Device { name, channels, sample_rate_hz, is_default, .. } in devices {
        _ = write!(text, "\n  {name}");
        if *channels > 0 {
            _ = write!(text, ": {channels} channels at {sample_rate_hz} Hz");
        }
        if *is_default {
            text += " (default)";
        }
    }
    text
}

/// Prints the devices of one `kind` of driver, or of all.
pub fn print_devices(kind: Option<DriverKind>) -> Result<()> {
    let mut stdout = std::io::stdout();
    for kind in kind.map_or(DriverKind::value_variants().to_vec(), |kind| vec![kind]) {
        let name = kind.to_possible_value().expect("none is skipped");
        writeln!(stdout, "With --driver {}", name.get_name())?;
        match open(Some(kind)) {
            Ok(mut driver) => {
                writeln!(stdout, "{}", listed("output", &driver.outputs()?))?;
                writeln!(stdout, "{}", listed("input", &driver.inputs()?))?;
                writeln!(stdout, "{}\n", listed("keyboard", &driver.keyboards()?))?;
            }
            Err(error) => writeln!(stdout, "There is nothing: {error:#}.\n")?,
        }
    }
    Ok(())
}
