//! Keyboards on Linux, as the kernel's files of raw MIDI.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use midly::stream::MidiStream;

use super::interleaver::MidiSender;
use crate::play::drivers::Device;

const FOLDER: &str = "/dev/snd";

/// Each is named `midiC1D0`, for its card and its number there.
pub fn keyboards() -> Vec<Device> {
    let mut keyboards = Vec::new();
    for entry in Path::new(FOLDER).read_dir().into_iter().flatten().flatten() {
        let file_name = entry.file_name().to_string_lossy().into_owned();
        let Some((card, _)) = file_name.strip_prefix("midiC").and_then(|rest| rest.split_once('D'))
        else {
            continue;
        };
        let card_name =
            std::fs::read_to_string(format!("/proc/asound/card{card}/id")).unwrap_or_default();
        let name = format!("{} ({file_name})", card_name.trim());
        keyboards.push(Device::keyboard(name, entry.path().display().to_string()));
    }
    keyboards
}

/// Has a thread pass on what a `keyboard` sends, until that is unplugged.
pub fn listen(keyboard: &Device, sender: MidiSender) -> Result<()> {
    let mut file = File::open(&keyboard.id).with_context(|| keyboard.name.clone())?;
    let name = keyboard.name.clone();
    std::thread::Builder::new().spawn(move || {
        let mut stream = MidiStream::new();
        let mut bytes = [0; 256];
        while let Ok(count @ 1..) = file.read(&mut bytes) {
            stream.feed(&bytes[..count], |event| {
                let mut message = Vec::new();
                if event.write(&mut message).is_ok() {
                    sender.send(&message);
                }
            });
        }
        eprintln!("tierce: warning: the keyboard {name} has gone");
    })?;
    Ok(())
}
