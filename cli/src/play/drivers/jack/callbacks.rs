//! What JACK's threads call.

use std::ffi::{c_int, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Result, ensure};
use tierce_plugin::read_midi;

use super::client::Client;
use super::library::{Handle, Library, MidiEvent};
use crate::play::performance::{Performance, Ports};
use crate::play::status::Status;

/// What all threads share.
pub struct Signals {
    /// Until the ports are connected nothing plays, so that the start is not lost.
    pub is_connected: AtomicBool,
    pub has_shut_down: AtomicBool,
    status: Arc<Status>,
}

pub struct OwnPorts {
    pub outputs: Vec<Handle>,
    pub inputs: Vec<Handle>,
    pub midi: Option<Handle>,
}

/// What only the audio thread has.
struct Process {
    library: &'static Library,
    ports: OwnPorts,
    performance: Performance,
    signals: &'static Signals,
}

/// Has the `client` call the `performance`. What the callbacks use is never freed, since JACK may
/// still call one while it shuts down.
pub fn activate(
    client: &Client,
    ports: OwnPorts,
    performance: Performance,
) -> Result<&'static Signals> {
    let Client { library, handle } = *client;
    let status = performance.status.clone();
    let signals: &Signals = Box::leak(Box::new(Signals {
        is_connected: false.into(),
        has_shut_down: false.into(),
        status,
    }));
    let shared = std::ptr::from_ref(signals).cast_mut().cast();
    let process = Box::into_raw(Box::new(Process { library, ports, performance, signals }));
    // SAFETY: the client is open and inactive, and each callback gets the type that it expects.
    let code = unsafe {
        (library.set_process_callback)(handle, on_process, process.cast());
        (library.set_xrun_callback)(handle, on_xrun, shared);
        (library.on_shutdown)(handle, on_shutdown, shared);
        (library.activate)(handle)
    };
    ensure!(code == 0, "JACK would not start the client");
    Ok(signals)
}

unsafe extern "C" fn on_process(frames: u32, process: *mut c_void) -> c_int {
    // SAFETY: `activate` gave this pointer, and only the audio thread uses it.
    unsafe { &mut *process.cast::<Process>() }.run(frames);
    0
}

unsafe extern "C" fn on_xrun(signals: *mut c_void) -> c_int {
    // SAFETY: `activate` gave this pointer.
    let signals = unsafe { &*signals.cast::<Signals>() };
    if signals.is_connected.load(Relaxed) {
        signals.status.count_dropout();
    }
    0
}

unsafe extern "C" fn on_shutdown(signals: *mut c_void) {
    // SAFETY: `activate` gave this pointer.
    unsafe { &*signals.cast::<Signals>() }.has_shut_down.store(true, Relaxed);
}

impl Process {
    /// Plays one period, in pieces that end at each MIDI event.
    fn run(&mut self, frames: u32) {
        let Self { library, ports, performance, signals } = self;
        let mut period = Period { library, ports, frames, start: 0 };
        for &port in &ports.outputs {
            period.samples(port, 0).fill(0.0);
        }
        if !signals.is_connected.load(Relaxed) {
            return;
        }
        if let Some(port) = ports.midi {
            // SAFETY: this is the process callback, and the port is one of MIDI.
            let buffer = unsafe { (library.port_get_buffer)(port, frames) };
            // SAFETY: the buffer is that port's.
            for index in 0..unsafe { (library.midi_get_event_count)(buffer) } {
                let mut event = MidiEvent { frame: 0, length: 0, bytes: std::ptr::null() };
                // SAFETY: as above.
                if unsafe { (library.midi_event_get)(&mut event, buffer, index) } != 0 {
                    continue;
                }
                let frame = (event.frame.min(frames) as usize).max(period.start);
                performance.play(frame - period.start, &mut period);
                period.start = frame;
                // SAFETY: JACK has just given both.
                let message = unsafe { std::slice::from_raw_parts(event.bytes, event.length) };
                read_midi(0, message, |event| performance.take_event(event));
            }
        }
        performance.play(frames as usize - period.start, &mut period);
    }
}

/// The ports' buffers in one call of the process callback, from the frame `start` on.
struct Period<'a> {
    library: &'a Library,
    ports: &'a OwnPorts,
    frames: u32,
    start: usize,
}

impl Period<'_> {
    fn samples(&mut self, port: Handle, first_frame: usize) -> &mut [f32] {
        // SAFETY: within the callback an audio port has so many frames, and one is borrowed at a time.
        let samples = unsafe {
            let buffer = (self.library.port_get_buffer)(port, self.frames);
            std::slice::from_raw_parts_mut(buffer.cast(), self.frames as usize)
        };
        &mut samples[self.start + first_frame..]
    }
}

impl Ports for Period<'_> {
    fn read(&mut self, input: usize, first_frame: usize, samples: &mut [f32]) {
        samples
            .copy_from_slice(&self.samples(self.ports.inputs[input], first_frame)[..samples.len()]);
    }

    fn write(&mut self, output: usize, first_frame: usize, samples: &[f32]) {
        self.samples(self.ports.outputs[output], first_frame)[..samples.len()]
            .copy_from_slice(samples);
    }
}
