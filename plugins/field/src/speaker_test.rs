//! The switch of the speaker test, which the editor and the audio thread share.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use tierce_dsp::wfs::TestSignal;

/// The positions of the switch.
pub const TEST_SIGNALS: [(&str, Option<TestSignal>); 3] =
    [("Off", None), ("Noise", Some(TestSignal::Noise)), ("Tone", Some(TestSignal::Tone))];

const OFF: usize = 0;
const NOISE: usize = 1;

/// It is not a parameter, so that a running test is never saved or automated.
#[derive(Default)]
pub struct TestSwitch {
    /// An index into [`TEST_SIGNALS`].
    choice: AtomicUsize,
    /// The output that sounds, from 1; 0 for none.
    sounding_number: AtomicUsize,
    /// The same for the output that it stays on.
    held_number: AtomicUsize,
}

impl TestSwitch {
    pub fn choice(&self) -> usize {
        self.choice.load(Relaxed)
    }

    /// It then goes round the outputs.
    pub fn set_choice(&self, choice: usize) {
        self.choice.store(choice, Relaxed);
        self.held_number.store(0, Relaxed);
    }

    /// Has it stay on one output, with noise if it was off.
    pub fn hold(&self, output: usize) {
        self.held_number.store(output + 1, Relaxed);
        _ = self.choice.compare_exchange(OFF, NOISE, Relaxed, Relaxed);
    }

    pub fn held_output(&self) -> Option<usize> {
        self.held_number.load(Relaxed).checked_sub(1)
    }

    pub fn turn_off(&self) {
        self.set_choice(OFF);
    }

    pub fn signal(&self) -> Option<TestSignal> {
        let (_name, signal) = TEST_SIGNALS.get(self.choice())?;
        *signal
    }

    /// The output that sounds, from 0.
    pub fn sounding_output(&self) -> Option<usize> {
        self.sounding_number.load(Relaxed).checked_sub(1)
    }

    pub fn set_sounding_output(&self, output: Option<usize>) {
        self.sounding_number.store(output.map_or(0, |output| output + 1), Relaxed);
    }
}
