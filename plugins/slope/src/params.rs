//! Slope's parameters.

use std::sync::Arc;

use tierce_dsp::slope::{Band, MAX_ORDER, Settings, Shape, Source};
use tierce_plugin::{
    Choice, Curve, DescribedPreset, HostLink, Param, ParamBuilder, ParamRange, ParamStore,
    Parameters, Preset, Unit,
};

use crate::modulation::ModulationParams;
use crate::motion_readout::MotionReadout;
use crate::noise_stream::{self, NoiseStream};

const SHAPES: &[(&str, Shape)] = &[
    ("Low-pass", Shape::LowPass),
    ("High-pass", Shape::HighPass),
    ("Tilt Down", Shape::TiltDown),
    ("Tilt Up", Shape::TiltUp),
];
const SOURCES: &[(&str, Source)] = &[("Input", Source::Input), ("Noise", Source::Noise)];
const BANDS: &[(&str, Band)] = &[("Full", Band::Full), ("Calibration", Band::Calibration)];

/// Slope's parameters.
pub struct Params {
    pub(crate) order: Arc<Param>,
    pub(crate) cutoff: Arc<Param>,
    shape: Choice<Shape>,
    pub(crate) resonance: Arc<Param>,
    mix: Arc<Param>,
    source: Choice<Source>,
    noise_level: Arc<Param>,
    noise_band: Choice<Band>,
    seed: Arc<Param>,
    link_channels: Arc<Param>,
    pub(crate) modulation: ModulationParams,
    noise_stream: NoiseStream,
    /// Not a parameter: it is here because the audio thread and the editor share this struct.
    pub(crate) motion_readout: MotionReadout,
}

impl Parameters for Params {
    const KEY: &'static str = "slope";
    const FIRST_RELEASE_PARAMS: usize = 10;
    const PRESETS: &'static [Preset] = crate::presets::PRESETS;
    const DESCRIBED_PRESETS: &'static [DescribedPreset] = crate::presets::DESCRIBED;

    fn declare(builder: &mut ParamBuilder) -> Self {
        let order_range = ParamRange::new(0.0, MAX_ORDER, Curve::Split(1.0), Unit::Order);
        let cutoff_range = ParamRange::new(1.0, 20_000.0, Curve::Logarithmic, Unit::Hertz);
        let level_range = ParamRange::new(-80.0, 0.0, Curve::Linear, Unit::Decibels);
        Self {
            order: builder.group("Filter").float(
                "order",
                "Order",
                order_range,
                0.5,
                "How steep the slope is: 6.02 dB per octave for each order.",
            ),
            cutoff: builder.float(
                "cutoff",
                "Cutoff",
                cutoff_range,
                1000.0,
                "Where the slope starts; a tilt passes 0 dB here.",
            ),
            shape: builder.choice(
                "shape",
                "Shape",
                SHAPES,
                "Which way the slope runs. A tilt is straight, up to +24 dB.",
            ),
            resonance: builder.float(
                "resonance",
                "Resonance",
                ParamRange::PERCENT,
                0.0,
                "A peak of up to 30 dB at the cutoff.",
            ),
            mix: builder.float(
                "mix",
                "Mix",
                ParamRange::PERCENT,
                100.0,
                "From the input alone to the filter alone. Between them, a steep slope cancels the input.",
            ),
            source: builder.group("Noise").choice(
                "source",
                "Source",
                SOURCES,
                "Filters the input, or makes noise of the filter's colour.",
            ),
            noise_level: builder.float(
                "noise_level",
                "Noise Level",
                level_range,
                -20.0,
                "The noise's RMS from 20 Hz to 20 kHz in dBFS, whatever the slope.",
            ),
            noise_band: builder.choice(
                "noise_band",
                "Noise Band",
                BANDS,
                "20 Hz to 20 kHz, or 500 Hz to 2 kHz for matching the levels of speakers.",
            ),
            seed: builder.int(
                "seed",
                "Seed",
                [0, 999],
                0,
                "Chooses another sequence. Change it in a copy of an instance, which has the same noise.",
            ),
            link_channels: builder.switch(
                "link",
                "Link Channels",
                false,
                "Gives every channel the same noise.",
            ),
            modulation: ModulationParams::new(builder),
            noise_stream: NoiseStream::default(),
            motion_readout: MotionReadout::default(),
        }
    }

    fn meet_host(store: &Arc<ParamStore<Self>>, _: &Arc<HostLink>) {
        store.own.noise_stream.draw();
    }

    fn save(&self) -> Vec<(&'static str, String)> {
        vec![(noise_stream::STATE_KEY, self.noise_stream.to_text())]
    }

    fn restore(&self, text_of: &dyn Fn(&str) -> String) {
        self.noise_stream.restore(&text_of(noise_stream::STATE_KEY));
    }
}

impl Params {
    /// The engine's settings.
    pub fn settings(&self) -> Settings {
        Settings {
            order: self.order.value(),
            cutoff_hz: self.cutoff.value(),
            shape: self.shape.get(),
            resonance: self.resonance.fraction(),
            source: self.source.get(),
            noise_level_db: self.noise_level.value(),
            band: self.noise_band.get(),
            seed: self.noise_stream.seed(self.seed.value() as u64),
            linked: self.link_channels.is_on(),
            mix: self.mix.fraction(),
        }
    }

    /// Whether `param` has an effect only while the source is noise.
    pub(crate) fn is_for_noise_only(&self, param: &Param) -> bool {
        let noise_params: [&Param; 4] =
            [&self.noise_level, &self.noise_band.control, &self.seed, &self.link_channels];
        noise_params.into_iter().any(|noise_param| std::ptr::eq(noise_param, param))
    }
}
