//! What an open editor costs while sound plays, on a virtual screen with no graphics card.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Result;
use tierce_tests::host::{Action, Api};
use tierce_tests::signal::{RATE_HZ, noise};
use tierce_tests::{PLUGINS, VirtualScreen};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, ImageFormat, WindowClass};

use crate::measure::stdout_of;
use crate::table::{print_heading, print_row};

/// The argument with which the benchmark runs itself on the screen, before a plugin's name.
pub const ON_SCREEN: &str = "--editor-on-screen";

const BLOCK_FRAMES: usize = 480;
const BLOCK: Duration = Duration::from_millis(10);
const MEASURED_BLOCKS: u32 = 250;

/// A sound begins this often, so that the meter moves in every frame.
const BLOCKS_PER_SOUND: u32 = 50;

/// The meter's place and size in the window, in pixels.
const METER_CORNER: [i16; 2] = [905, 495];
const METER_SIZE: [u16; 2] = [20, 125];

pub fn print_editors() -> Result<()> {
    let Some(screen) = VirtualScreen::start() else { return Ok(()) };
    print_heading(&[
        "Share of a core; frames a second; ms a frame",
        "Software OpenGL",
        "Tierce's own painter",
    ]);
    for key in PLUGINS {
        let mut cells = Vec::new();
        for renderer in ["opengl", "software"] {
            let mut command = Command::new(std::env::current_exe()?);
            command.env("DISPLAY", &screen.display).env("TIERCE_RENDERER", renderer);
            cells.push(stdout_of(command.args([ON_SCREEN, key]))?);
        }
        print_row(key, &cells);
    }
    Ok(())
}

/// Prints one cell. Frames are counted by the changes of the meter.
pub fn print_on_screen(key: &str) -> Result<()> {
    let (display, screen) = x11rb::connect(None)?;
    let window = display.generate_id()?;
    let root = display.setup().roots[screen].root;
    let class = WindowClass::INPUT_OUTPUT;
    display.create_window(0, window, root, 0, 0, 980, 660, 0, class, 0, &CreateWindowAux::new())?;
    display.map_window(window)?.check()?;
    let mut plugin = Api::Clap.playing(key, "", RATE_HZ);
    plugin.main.open_editor(window, None).expect("the editor opens");

    let mut play = |is_shown: bool| -> Result<[f64; 2]> {
        let start = Instant::now();
        let start_s = editor_time_s()?;
        let mut meter = Vec::new();
        let mut frames = 0;
        for block in 0..MEASURED_BLOCKS {
            if block % BLOCKS_PER_SOUND == 0 {
                plugin.render(&noise(BLOCK_FRAMES, block.into()), &[(0, Action::note_on(69, 110))]);
            } else {
                plugin.render(&[0.0; BLOCK_FRAMES], &[]);
            }
            std::thread::sleep(
                (start + (block + 1) * BLOCK).saturating_duration_since(Instant::now()),
            );
            if is_shown {
                let [x, y] = METER_CORNER;
                let [width, height] = METER_SIZE;
                let image =
                    display.get_image(ImageFormat::Z_PIXMAP, window, x, y, width, height, !0)?;
                let pixels = image.reply()?.data;
                frames += u32::from(pixels != meter);
                meter = pixels;
            }
        }
        let elapsed_s = start.elapsed().as_secs_f64();
        Ok([(editor_time_s()? - start_s) / elapsed_s, f64::from(frames) / elapsed_s])
    };
    // The first frames compile shaders and lay out the type.
    play(true)?;
    let [share, frames_per_s] = play(true)?;
    display.unmap_window(window)?.check()?;
    let [hidden_share, _] = play(false)?;
    println!(
        "{:.0} %; {frames_per_s:.0}; {:.0} (hidden: {:.0} %)",
        100.0 * share,
        1e3 * share / frames_per_s,
        100.0 * hidden_share
    );
    Ok(())
}

/// The processor time of every thread but this one, which plays the sound.
fn editor_time_s() -> Result<f64> {
    let mut total_ns = 0.0;
    for thread in std::fs::read_dir("/proc/self/task")? {
        let thread = thread?;
        if thread.file_name() != *std::process::id().to_string() {
            let figures = std::fs::read_to_string(thread.path().join("schedstat"))?;
            total_ns += figures.split(' ').next().unwrap_or_default().parse::<f64>()?;
        }
    }
    Ok(total_ns / 1e9)
}
