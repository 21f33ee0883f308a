//! Choosing the devices, and naming the channels.

use anyhow::{Result, bail, ensure};
use tierce_plugin::OutputKind;

use super::arguments::Arguments;
use super::drivers::{Device, Driver, Wiring, listed};
use crate::render::{Ensemble, Keyboard};

const STEREO_NAMES: [&str; 2] = ["left", "right"];
const SURROUND_NAMES: [&str; 8] =
    ["left", "right", "centre", "lfe", "rear_left", "rear_right", "side_left", "side_right"];

/// The output device, whose sample rate the piece then takes.
pub fn choose_output(driver: &mut dyn Driver, arguments: &Arguments) -> Result<Device> {
    let output =
        choose("output", &driver.outputs()?, arguments.device.as_deref().unwrap_or(DEFAULT))?;
    let rate_hz = output.sample_rate_hz;
    ensure!(
        arguments.piece.options.rate.is_none_or(|wanted_hz| wanted_hz == rate_hz),
        "{} runs at {rate_hz} Hz, which --rate cannot change",
        output.name
    );
    Ok(output)
}

/// The name that stands for the device which the system prefers.
const DEFAULT: &str = "default";

/// The one of the `devices` that has a `name`, or that alone has it in its name.
fn choose(kind: &str, devices: &[Device], name: &str) -> Result<Device> {
    let is_named = |device: &&Device| {
        device.name == name || device.id == name || (name == DEFAULT && device.is_default)
    };
    let has_part = |device: &&Device| device.name.to_lowercase().contains(&name.to_lowercase());
    let candidates = match devices.iter().find(is_named) {
        Some(device) => vec![device],
        None => devices.iter().filter(has_part).collect(),
    };
    match candidates[..] {
        [device] => Ok(device.clone()),
        [] => bail!("no {kind} is named \"{name}\". {}", listed(kind, devices)),
        _ => bail!("several {kind}s are named \"{name}\". {}", listed(kind, devices)),
    }
}

/// All that a driver is to connect for an `ensemble` that plays on `output`.
pub fn wire(
    driver: &mut dyn Driver,
    output: Device,
    ensemble: &Ensemble,
    arguments: &Arguments,
) -> Result<Wiring> {
    let channels = ensemble.channels;
    if output.channels < channels {
        let is_array = matches!(ensemble.kind, OutputKind::Speakers { .. });
        let remedy = if is_array { " For headphones, add --set Delivery=Binaural." } else { "" };
        let message = format!(
            "{} has {} channels, and this needs {channels}.{remedy} {}",
            output.name,
            output.channels,
            listed("output", &driver.outputs()?)
        );
        ensure!(driver.has_ports() && arguments.device.is_none(), message);
        ensemble.progress.warn(Some(format!("{message}\nConnect the other ports yourself.")));
    }
    Ok(Wiring {
        output,
        output_names: (0..channels).map(|index| output_name(ensemble, index)).collect(),
        kind: ensemble.kind,
        input: choose_input(driver, ensemble, arguments)?,
        inputs: ensemble.live_inputs,
        keyboards: choose_keyboards(driver, ensemble, arguments)?,
    })
}

fn output_name(ensemble: &Ensemble, index: usize) -> String {
    match ensemble.kind {
        OutputKind::Speakers { first } => format!("speaker_{}", first + index),
        OutputKind::Ambisonic => format!("acn_{index}"),
        OutputKind::Surround => SURROUND_NAMES[index].to_owned(),
        _ if ensemble.channels == STEREO_NAMES.len() => STEREO_NAMES[index].to_owned(),
        _ => format!("out_{}", index + 1),
    }
}

/// None is opened unasked, since a microphone beside the speakers would howl.
fn choose_input(
    driver: &mut dyn Driver,
    ensemble: &Ensemble,
    arguments: &Arguments,
) -> Result<Option<Device>> {
    let plugin = &arguments.piece.options.plugin;
    let wanted = ensemble.live_inputs;
    let Some(name) = &arguments.input_device else {
        ensure!(
            wanted == 0 || driver.has_ports(),
            "{plugin} needs an input file, or --input-device. {}",
            listed("input", &driver.inputs()?)
        );
        return Ok(None);
    };
    ensure!(wanted > 0, "{plugin} takes no input with these settings");
    let inputs = driver.inputs()?;
    let input = choose("input", &inputs, name)?;
    // One microphone feeds both sides of a stereo input.
    ensure!(
        input.channels >= wanted || wanted == STEREO_NAMES.len(),
        "{} has {} channels, and this needs {wanted}. {}",
        input.name,
        input.channels,
        listed("input", &inputs)
    );
    Ok(Some(input))
}

/// `None` if the piece takes no live MIDI.
fn choose_keyboards(
    driver: &mut dyn Driver,
    ensemble: &Ensemble,
    arguments: &Arguments,
) -> Result<Option<Vec<Device>>> {
    let plugin = &arguments.piece.options.plugin;
    if ensemble.keyboard == Keyboard::Unused {
        ensure!(arguments.midi_device.is_none(), "{plugin} plays no notes");
        return Ok(None);
    }
    let mut keyboards = driver.keyboards()?;
    if let Some(name) = &arguments.midi_device {
        let named =
            driver.keyboard_at(name).map_or_else(|| choose("keyboard", &keyboards, name), Ok);
        return Ok(Some(vec![named?]));
    }
    keyboards.retain(|keyboard| keyboard.is_default);
    ensure!(
        !keyboards.is_empty() || ensemble.keyboard == Keyboard::Optional || driver.has_ports(),
        "{plugin} needs a MIDI keyboard, a --midi file, or a note such as --note A4"
    );
    Ok(Some(keyboards))
}
