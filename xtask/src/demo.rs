//! `cargo xtask demo`.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::bundle;
use crate::platform::Platform;
use crate::process::run;

/// The notes of a ring of six bells, from the highest down.
const BELL_NOTES: [&str; 6] = ["E5", "D5", "C5", "B4", "A4", "G4"];

/// The order in which they are rung, row by row: twice down the scale ("rounds"), and then the
/// first changes of the method that ringers call a plain hunt.
const ROWS: [[usize; 6]; 5] = [
    [0, 1, 2, 3, 4, 5],
    [0, 1, 2, 3, 4, 5],
    [1, 0, 3, 2, 5, 4],
    [1, 3, 0, 5, 2, 4],
    [3, 1, 5, 0, 4, 2],
];

/// The time from one strike to the next, which makes a row last about two seconds.
const BEAT_MS: usize = 320;

/// Ringers leave one beat silent after every second row.
const STRIKES_BETWEEN_RESTS: usize = 2 * BELL_NOTES.len();

/// Renders pieces into a folder.
struct Renderer {
    tierce: PathBuf,
    folder: PathBuf,
}

impl Renderer {
    fn render(&self, file: &str, description: &str, arguments: &[&str]) -> Result<()> {
        let mut command = Command::new(&self.tierce);
        command.current_dir(&self.folder).arg("render").args(arguments).args(["-o", file]);
        run(&mut command)?;
        println!("  {}: {description}", self.folder.join(file).display());
        Ok(())
    }
}

pub fn render(target: &Path) -> Result<()> {
    bundle::build(target)?;
    let renderer =
        Renderer { tierce: Platform::default().command_path(target), folder: target.join("demo") };
    std::fs::create_dir_all(&renderer.folder)?;

    println!("\nListen to these:");
    let sweep = "--automate=Order=0s:0.5,2s:0.5,4s:0,7s:1.2,9s:0.5";
    renderer.render(
        "slope.wav",
        "pink noise, swept to white, past brown and back",
        &["slope", "--preset=Pink Noise", "--seconds=10", sweep],
    )?;

    let notes = peal_notes();
    let mut peal = vec!["bell", "--set=Width=60", "--set=Gain=3", "--tail=6"];
    peal.extend(notes.iter().map(String::as_str));
    renderer.render("bell.wav", "a peal of six bells", &peal)?;
    let mut carillon = vec!["bell", "--preset=Westerkerk", "--set=Gain=3", "--tail=6"];
    carillon.extend(notes.iter().map(String::as_str));
    renderer.render(
        "carillon.wav",
        "the peal on the Westerkerk's carillon, as measured",
        &carillon,
    )?;
    renderer.render(
        "resonator.wav",
        "the swept noise ringing a hang",
        &["resonator", "slope.wav", "--preset=Inside a Hang", "--tail=3"],
    )?;
    renderer.render(
        "chorus.wav",
        "the peal through the chorus",
        &["chorus", "bell.wav", "--preset=Choir"],
    )?;
    renderer.render(
        "field.wav",
        "the peal circling 24 speakers, in 24 channels",
        &["field", "bell.wav", "--set=Gain=6", "--automate=Rotation=0s:-180,11s:180"],
    )?;

    let scene = format!("--scene={}", std::path::absolute("examples/shore.toml")?.display());
    renderer.render(
        "shore.wav",
        "a soundscape of five sources, for headphones",
        &["field", &scene, "--set=Output=Headphones"],
    )?;
    println!(
        "\nTo use the plugins in your DAW, run `cargo xtask install` and let the DAW scan for plugins."
    );
    Ok(())
}

/// A `--note` option for each strike of the peal.
fn peal_notes() -> Vec<String> {
    let mut notes = Vec::new();
    for (strike, &bell) in ROWS.as_flattened().iter().enumerate() {
        let beat = strike + strike / STRIKES_BETWEEN_RESTS;
        notes.push(format!("--note={}@{}ms", BELL_NOTES[bell], BEAT_MS * beat));
    }
    notes
}
