//! `tierce play`.
//!
//! ```text
//! files ─► a thread that decodes ─┐
//!            feed.rs              ├─► the device's thread: players, sum, fade ─► a driver
//! live inputs, MIDI ──────────────┘     performance.rs                            drivers/
//!                                         │ levels, load, dropouts
//!                                         ▼
//!                                       the main thread, which watches: status.rs
//! ```
//!
//! The players are those of `tierce render`, so the sound is the same.

mod arguments;
mod drivers;
mod feed;
mod performance;
mod route;
mod status;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::plugins;
use crate::progress::Progress;
use crate::render::{self, Destination, Live};
use drivers::Stream;
use feed::Decoder;
use performance::Performance;

use status::{Status, StatusLine};

pub use arguments::Arguments;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// A device that asks for no sound in so many polls is gone. A sleeping receiver may take 2 s to wake.
const MAX_IDLE_POLLS: u32 = 50;

/// Longer than any driver's buffer, so that the end is heard.
const DRAINING_TIME: Duration = Duration::from_millis(300);

/// The longest wait for the fade after an interrupt.
const MAX_STOPPING_TIME: Duration = Duration::from_secs(2);

const MAX_CLOSING_TIME: Duration = Duration::from_secs(5);

pub fn run(arguments: &Arguments) -> Result<()> {
    if arguments.list_devices {
        return drivers::print_devices(arguments.driver);
    }
    let piece = &arguments.piece;
    let plugin = &piece.options.plugin;
    ensure!(!plugin.is_empty(), "name a plugin: {}", plugins::listed("or"));
    plugins::find_key(plugin)?;
    let mut driver = drivers::open(arguments.driver)?;
    let output = route::choose_output(&mut *driver, arguments)?;
    let live = Live {
        sample_rate_hz: output.sample_rate_hz,
        is_looped: arguments.looped,
        max_channels: arguments.channels.map_or(usize::MAX, usize::from),
        osc: arguments.osc_settings(),
    };
    let mut ensemble = render::prepare(piece, Destination::Device(live))?;
    let wiring = route::wire(&mut *driver, output, &ensemble, arguments)?;

    let (decoder, feeds) = Decoder::start(&mut ensemble)?;
    let status = Arc::new(Status::new(ensemble.channels));
    let performance = Performance::new(&mut ensemble, feeds, piece, status.clone());
    ensemble.progress.hide();
    let mut stream = driver.start(&wiring, performance)?;
    eprintln!("tierce: {}. Ctrl+C stops it.", wiring.describe());

    let mut line = StatusLine::new(status.clone(), live.sample_rate_hz);
    let outcome = watch(&mut *stream, decoder, &status, &mut line, &ensemble.progress);
    line.finish();
    close(stream, &outcome);
    outcome
}

/// Closing a device that has failed can hang, and a service must end to be started again.
fn close(stream: Box<dyn Stream>, outcome: &Result<()>) {
    let failure = outcome.as_ref().err().map(|error| format!("{error:#}"));
    std::thread::spawn(move || {
        std::thread::sleep(MAX_CLOSING_TIME);
        eprintln!("tierce: {}", failure.as_deref().unwrap_or("the device would not close"));
        std::process::exit(1);
    });
    drop(stream);
}

/// Shows the status until the piece is over, or something fails.
fn watch(
    stream: &mut dyn Stream,
    mut decoder: Decoder,
    status: &Status,
    line: &mut StatusLine,
    progress: &Progress,
) -> Result<()> {
    let mut idle_polls = 0;
    let mut interrupted_at: Option<Instant> = None;
    while !status.is_over() && interrupted_at.is_none_or(|at| at.elapsed() < MAX_STOPPING_TIME) {
        std::thread::sleep(POLL_INTERVAL);
        if progress.is_interrupted() {
            interrupted_at.get_or_insert_with(Instant::now);
            status.ask_to_stop();
        }
        stream.check()?;
        decoder.check()?;
        idle_polls = if status.take_heartbeat() { 0 } else { idle_polls + 1 };
        ensure!(idle_polls < MAX_IDLE_POLLS, "the device has stopped asking for sound");
        line.update();
    }
    std::thread::sleep(DRAINING_TIME);
    Ok(())
}
