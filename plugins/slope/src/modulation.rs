//! The parameters of the LFO and of the envelope.

use std::sync::Arc;

use tierce_dsp::lfo::{LfoShape, SongPosition};
use tierce_dsp::slope::{MAX_ORDER, Modulation};
use tierce_plugin::{
    Choice, Curve, CycleLength, Param, ParamBuilder, ParamRange, SongTime, Unit, lfo,
};

const OCTAVES: ParamRange = ParamRange::new(-8.0, 8.0, Curve::Linear, Unit::None);
const ORDERS: ParamRange = ParamRange::new(-MAX_ORDER, MAX_ORDER, Curve::Linear, Unit::None);

/// It is off at the bottom of its range.
const LOW_CUT: ParamRange = ParamRange::new(20.0, 10_000.0, Curve::Logarithmic, Unit::Hertz);

pub struct ModulationParams {
    lfo_to_cutoff: Arc<Param>,
    lfo_to_order: Arc<Param>,
    rate: Arc<Param>,
    sync: Choice<Option<CycleLength>>,
    shape: Choice<LfoShape>,
    stereo_phase: Arc<Param>,
    song_lock: Arc<Param>,
    envelope_to_cutoff: Arc<Param>,
    envelope_to_order: Arc<Param>,
    attack: Arc<Param>,
    release: Arc<Param>,
    threshold: Arc<Param>,
    low_cut: Arc<Param>,
}

impl ModulationParams {
    pub fn new(builder: &mut ParamBuilder) -> Self {
        let default = Modulation::default();
        let times = |min_ms, max_ms| {
            ParamRange::new(min_ms, max_ms, Curve::Logarithmic, Unit::Milliseconds)
        };
        Self {
            lfo_to_cutoff: builder.group("LFO").in_octaves().float(
                "lfo_to_cutoff",
                "LFO to Cutoff",
                OCTAVES,
                0.0,
                "How far the LFO moves the cutoff to each side.",
            ),
            lfo_to_order: builder.float(
                "lfo_to_order",
                "LFO to Order",
                ORDERS,
                0.0,
                "How far the LFO moves the order to each side.",
            ),
            rate: builder.float(
                "lfo_rate",
                "LFO Rate",
                lfo::RATES,
                default.lfo_rate_hz,
                "How fast the LFO is.",
            ),
            sync: builder.choice(
                "lfo_sync",
                "LFO Sync",
                lfo::SYNC_LENGTHS,
                "Locks the LFO to the host's tempo and position, in place of its rate.",
            ),
            shape: builder.choice("lfo_shape", "LFO Shape", lfo::SHAPES, "The shape of the sweep."),
            stereo_phase: builder.float(
                "lfo_stereo_phase",
                "Stereo Phase",
                lfo::STEREO_PHASES,
                0.0,
                "How far the right channel's LFO is ahead of the left's.",
            ),
            song_lock: builder.switch(
                "lfo_song_lock",
                "Song Lock",
                false,
                "Locks a free LFO to the song's time, so that every pass sounds the same.",
            ),
            envelope_to_cutoff: builder.group("Envelope").in_octaves().float(
                "envelope_to_cutoff",
                "Envelope to Cutoff",
                OCTAVES,
                0.0,
                "How far a loud input moves the cutoff.",
            ),
            envelope_to_order: builder.float(
                "envelope_to_order",
                "Envelope to Order",
                ORDERS,
                0.0,
                "How far a loud input moves the order.",
            ),
            attack: builder.float(
                "attack",
                "Attack",
                times(1.0, 1000.0),
                1e3 * default.attack_s,
                "How fast the envelope rises.",
            ),
            release: builder.float(
                "release",
                "Release",
                times(10.0, 5000.0),
                1e3 * default.release_s,
                "How fast it falls.",
            ),
            threshold: builder.float(
                "threshold",
                "Threshold",
                ParamRange::new(-80.0, 0.0, Curve::Linear, Unit::Decibels),
                default.threshold_db,
                "The peak level at which the envelope begins to rise. It is full 24 dB above.",
            ),
            low_cut: builder.float(
                "envelope_low_cut",
                "Envelope Low Cut",
                LOW_CUT,
                LOW_CUT.min,
                "Has the envelope follow only what lies above this; off at 20 Hz.",
            ),
        }
    }

    /// The engine's settings, in a `song` that `LFO Sync` may follow.
    pub fn settings_in(&self, song: SongTime) -> Modulation {
        let mut modulation = Modulation::default();
        modulation.lfo_rate_hz =
            self.sync.get().map_or(self.rate.value(), |length| song.rate_hz(length));
        modulation.lfo_shape = self.shape.get();
        modulation.stereo_phase = self.stereo_phase.value() / 360.0;
        modulation.lfo_octaves = self.lfo_to_cutoff.value();
        modulation.lfo_order = self.lfo_to_order.value();
        modulation.envelope_octaves = self.envelope_to_cutoff.value();
        modulation.envelope_order = self.envelope_to_order.value();
        modulation.attack_s = self.attack.value() / 1e3;
        modulation.release_s = self.release.value() / 1e3;
        modulation.threshold_db = self.threshold.value();
        modulation.low_cut_hz = Some(self.low_cut.value()).filter(|&hz| hz > LOW_CUT.min);
        modulation
    }

    /// Where the LFO should be in `song`, if it follows that.
    pub fn position(&self, song: SongTime) -> Option<SongPosition> {
        song.position(self.sync.get(), self.song_lock.is_on())
    }

    /// Whether either moves anything.
    pub fn is_on(&self) -> bool {
        let modulation = self.settings_in(SongTime::default());
        modulation.has_lfo() || modulation.has_envelope()
    }

    /// Whether `param` is one of these, and has no effect now.
    pub fn is_idle(&self, param: &Param) -> bool {
        let is_among =
            |params: &[&Arc<Param>]| params.iter().any(|other| std::ptr::eq(param, &***other));
        let modulation = self.settings_in(SongTime::default());
        if is_among(&[&self.rate, &self.song_lock]) {
            !modulation.has_lfo() || self.sync.get().is_some()
        } else if is_among(&[&self.sync.control, &self.shape.control, &self.stereo_phase]) {
            !modulation.has_lfo()
        } else {
            is_among(&[&self.attack, &self.release, &self.threshold, &self.low_cut])
                && !modulation.has_envelope()
        }
    }
}
