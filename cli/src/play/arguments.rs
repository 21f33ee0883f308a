//! The arguments of `tierce play`.

use tierce_io::adm;

use super::drivers::DriverKind;
use crate::render::Piece;

#[derive(clap::Args)]
#[command(mut_args(with_optional_plugin))]
#[group(id = "play")]
pub struct Arguments {
    #[command(flatten)]
    pub piece: Piece,
    /// Repeats the scene, the input file or the MIDI file, until Ctrl+C or --seconds.
    #[arg(long = "loop")]
    pub looped: bool,
    /// How the sound leaves. [default: the system's own audio, or else JACK]
    #[arg(long, ignore_case = true)]
    pub driver: Option<DriverKind>,
    /// The output, by any part of its name. In JACK it is a client.
    #[arg(long, value_name = "NAME")]
    pub device: Option<String>,
    /// Plays only the first so many outputs, such as one slice of an array.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub channels: Option<u16>,
    /// What an effect with no input file hears: a device's name, or "default".
    #[arg(long, value_name = "NAME", conflicts_with_all = ["input", "scene"])]
    pub input_device: Option<String>,
    /// The keyboard that plays bell or resonator. [default: all]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["note", "midi"])]
    pub midi_device: Option<String>,
    /// Lists the outputs, inputs and keyboards, and plays nothing.
    #[arg(long)]
    pub list_devices: bool,
    /// For field: takes ADM-OSC from this computer.
    #[arg(long)]
    osc: bool,
    /// Takes it from the network too. OSC has no passwords.
    #[arg(long, requires = "osc")]
    osc_network: bool,
    /// The UDP port on which it listens.
    #[arg(long, value_name = "PORT", requires = "osc", default_value_t = adm::Settings::default().port, value_parser = clap::value_parser!(u16).range(1..))]
    osc_port: u16,
    /// The sender's port to which it answers.
    #[arg(long, value_name = "PORT", requires = "osc", default_value_t = adm::Settings::default().reply_port, value_parser = clap::value_parser!(u16).range(1..))]
    osc_reply_port: u16,
}

impl Arguments {
    pub fn osc_settings(&self) -> Option<adm::Settings> {
        self.osc.then(|| adm::Settings {
            enabled: true,
            networked: self.osc_network,
            port: self.osc_port,
            reply_port: self.osc_reply_port,
            ..adm::Settings::default()
        })
    }
}

/// `--list-devices` needs no plugin.
fn with_optional_plugin(argument: clap::Arg) -> clap::Arg {
    if argument.get_id() != "plugin" {
        return argument;
    }
    argument.required(false).default_value("").hide_default_value(true)
}
