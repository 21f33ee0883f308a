//! What moves the filter from within: an LFO, and an envelope that follows the input.
//!
//! ```text
//! order  = set order  +      lfo_order·lfo + envelope_order·envelope
//! cutoff = set cutoff · 2^(lfo_octaves·lfo + envelope_octaves·envelope)
//! ```
//!
//! Once in a control tick these become the targets of the filter's smoothers, just as automation
//! does. So the filter is as bounded and as free of clicks at any depth as it is under automation.

use super::envelope::Follower;
use super::settings::{MAX_ORDER, Settings};
use crate::Block;
use crate::delay::Phase;
use crate::lfo::{LfoShape, SongOscillator, SongPosition};

/// The range of [`Settings::cutoff_hz`].
const CUTOFFS_HZ: [f64; 2] = [1.0, 20_000.0];

/// The settings of the LFO and the envelope. By default they move nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Modulation {
    /// The LFO's frequency.
    pub lfo_rate_hz: f64,
    /// Its wave.
    pub lfo_shape: LfoShape,
    /// How far it is ahead in every second channel, in cycles.
    pub stereo_phase: f64,
    /// How far it moves the cutoff to each side.
    pub lfo_octaves: f64,
    /// And the order.
    pub lfo_order: f64,
    /// How far a full envelope moves the cutoff.
    pub envelope_octaves: f64,
    /// And the order.
    pub envelope_order: f64,
    /// The time constant with which the envelope rises.
    pub attack_s: f64,
    /// And that with which it falls.
    pub release_s: f64,
    /// The input's peak level at which the envelope begins to rise. It is full 24 dB above.
    pub threshold_db: f64,
    /// The envelope does not hear what lies below this.
    pub low_cut_hz: Option<f64>,
}

impl Default for Modulation {
    fn default() -> Self {
        Self {
            lfo_rate_hz: 0.5,
            lfo_shape: LfoShape::Sine,
            stereo_phase: 0.0,
            lfo_octaves: 0.0,
            lfo_order: 0.0,
            envelope_octaves: 0.0,
            envelope_order: 0.0,
            attack_s: 0.01,
            release_s: 0.15,
            threshold_db: -36.0,
            low_cut_hz: None,
        }
    }
}

impl Modulation {
    /// Whether the LFO moves anything.
    pub fn has_lfo(&self) -> bool {
        self.lfo_octaves != 0.0 || self.lfo_order != 0.0
    }

    /// Whether the envelope does.
    pub fn has_envelope(&self) -> bool {
        self.envelope_octaves != 0.0 || self.envelope_order != 0.0
    }

    /// `settings` with the LFO at `lfo`, within ±1, and the envelope at `envelope`, from 0 to 1.
    pub(super) fn applied(&self, settings: &Settings, lfo: f64, envelope: f64) -> Settings {
        let [lowest_hz, highest_hz] = CUTOFFS_HZ;
        let order = settings.order + self.lfo_order * lfo + self.envelope_order * envelope;
        let octaves = self.lfo_octaves * lfo + self.envelope_octaves * envelope;
        Settings {
            order: order.clamp(0.0, MAX_ORDER),
            cutoff_hz: (settings.cutoff_hz * octaves.exp2()).clamp(lowest_hz, highest_hz),
            ..*settings
        }
    }
}

/// What the even and the odd channels are to play.
#[derive(Clone, Copy)]
pub struct Targets {
    pub even: Settings,
    /// None if they play the same.
    pub odd: Option<Settings>,
}

pub struct Modulator {
    pub settings: Modulation,
    oscillator: SongOscillator,
    follower: Follower,
}

impl Modulator {
    pub fn new(sample_rate_hz: f64, channels: usize) -> Self {
        crate::lfo::build_tables();
        Self {
            settings: Modulation::default(),
            oscillator: SongOscillator::new(sample_rate_hz),
            follower: Follower::new(sample_rate_hz, channels),
        }
    }

    pub fn reset(&mut self, sample_rate_hz: f64) {
        self.oscillator = SongOscillator::new(sample_rate_hz);
        self.oscillator.set_rate(self.settings.lfo_rate_hz);
        self.follower.clear();
    }

    pub fn set(&mut self, modulation: &Modulation) {
        self.settings = *modulation;
        self.oscillator.set_rate(modulation.lfo_rate_hz);
        if modulation.has_envelope() {
            self.follower.set(modulation);
        } else {
            self.follower.clear();
        }
    }

    pub fn is_on(&self) -> bool {
        self.settings.has_lfo() || self.settings.has_envelope()
    }

    /// The filter's smoothers make a jump of the phase safe.
    pub fn follow_song(&mut self, position: SongPosition) {
        self.oscillator.follow(position);
    }

    /// Moves on through a block of the `input`.
    pub fn advance(&mut self, input: Block) {
        self.oscillator.advance(input.frames());
        if self.settings.has_envelope() {
            self.follower.listen(input);
        }
    }

    /// The same through `frames` of silence.
    pub fn skip(&mut self, frames: usize) {
        self.oscillator.advance(frames);
        self.follower.skip(frames);
    }

    /// Where `settings` are moved to now. The LFO is read `lead_s` ahead.
    pub fn targets(&self, settings: &Settings, lead_s: f64) -> Targets {
        if !self.is_on() {
            return Targets { even: *settings, odd: None };
        }
        let Modulation { lfo_shape, stereo_phase, .. } = self.settings;
        let envelope = self.follower.amount();
        let at = |phase: Phase| self.settings.applied(settings, lfo_shape.at(phase, 0), envelope);
        let phase = self.oscillator.phase_in(lead_s);
        let is_stereo = stereo_phase != 0.0 && self.settings.has_lfo();
        Targets {
            even: at(phase),
            odd: is_stereo.then(|| at(phase + Phase::from_cycles(stereo_phase))),
        }
    }
}
