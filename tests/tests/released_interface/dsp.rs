//! Every public item of `tierce-dsp`, as released.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fmt::Display;
use std::ops::Add;
use std::ops::Range;
use std::ops::RangeInclusive;

use tierce_dsp::{
    Block, Complex, bell, chorus, control, db_to_gain, delay, fractional, gain_to_db, head, reverb,
    slope, spectrum, warped, wdf, wfs,
};

use crate::any;

fn bell_casting() {
    let _: bell::Casting = bell::Casting::new(any::<&bell::Model>());
    let _: bell::Casting = bell::Casting::voiced(any::<&bell::Model>());
    let _: Vec<bell::Tone> = bell::Casting::partials(any::<&bell::Casting>(), any::<f64>());
    let _: Vec<[f64; 2]> =
        bell::Casting::force_pulse(any::<&bell::Casting>(), any::<bell::Blow>(), any::<f64>());
    implements!(bell::Casting: Send + Sync + Clone + Debug);
}

fn bell_tone() {
    let _: bell::Tone =
        bell::Tone { ratio: any::<f64>(), tuned_ratio: any::<f64>(), amplitude: any::<f64>() };
    implements!(bell::Tone: Send + Sync + Clone + Copy + Debug + PartialEq);
}

fn bell_fit() {
    let _: bell::Fit = bell::Fit {
        model: any::<bell::Model>(),
        strike_s: any::<f64>(),
        residual_db: any::<f64>(),
    };
    implements!(bell::Fit: Send + Sync + Clone + Debug);
}

fn bell_no_bell() {
    use bell::NoBell::*;
    let (Silent | NothingRings | OtherSound) = any::<bell::NoBell>();
    implements!(bell::NoBell: Send + Sync + Clone + Copy + Debug + PartialEq + Eq + Display + std::error::Error);
}

fn bell_fit_2(samples: &[f32], sample_rate_hz: f64, progress: impl FnMut(f64)) {
    let _: Result<bell::Fit, bell::NoBell> = bell::fit(samples, sample_rate_hz, progress);
}

fn bell_builtin() {
    use bell::Builtin::*;
    let (Belfort | Church | Carillon | Handbell | Tubular | Bowl) = any::<bell::Builtin>();
    let _: [bell::Builtin; 6] = bell::Builtin::ALL;
    let _: bell::Model = bell::Builtin::model(any::<bell::Builtin>());
    let _: &'static bell::Casting = bell::Builtin::casting(any::<bell::Builtin>());
    implements!(bell::Builtin: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn bell_blow() {
    let _: bell::Blow =
        bell::Blow { hardness: any::<f64>(), mass: any::<f64>(), position: any::<f64>() };
    implements!(bell::Blow: Send + Sync + Clone + Copy + Debug + PartialEq + Default);
}

fn bell_note() {
    let _: bell::Note = bell::Note {
        channel: any::<Option<u8>>(),
        key: any::<Option<u8>>(),
        id: any::<Option<i32>>(),
    };
    implements!(bell::Note: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq);
}

fn bell_mode() {
    let _: bell::Mode = bell::Mode {
        frequency_hz: any::<f64>(),
        q: any::<f64>(),
        level_db: any::<f64>(),
        phase_degrees: any::<f64>(),
    };
    implements!(bell::Mode: Send + Sync + Clone + Copy + Debug + PartialEq);
}

fn bell_model() {
    let _: bell::Model = bell::Model {
        name: any::<String>(),
        prime_hz: any::<f64>(),
        modes: any::<Vec<bell::Mode>>(),
    };
    bell::Model::move_prime(any::<&mut bell::Model>(), any::<f64>());
    implements!(bell::Model: Send + Sync + Clone + Debug + PartialEq);
}

fn bell_settings() {
    let _: bell::Settings = bell::Settings {
        decay: any::<f64>(),
        decay_tracking: any::<f64>(),
        treble_damping: any::<f64>(),
        damper: any::<f64>(),
        beating: any::<f64>(),
        third_cents: any::<f64>(),
        tune_cents: any::<f64>(),
        width: any::<f64>(),
        blow: any::<bell::Blow>(),
        bend_semitones: any::<f64>(),
        mpe: any::<bool>(),
    };
    implements!(bell::Settings: Send + Sync + Clone + Copy + Debug + PartialEq + Default);
}

fn bell_ringing() {
    let _: bell::Ringing = bell::Ringing { ratio: any::<f64>(), phasor: any::<Complex>() };
    implements!(bell::Ringing: Send + Sync + Clone + Copy + Debug + PartialEq);
}

fn bell_bell() {
    let _: bell::Bell = bell::Bell::new(any::<f64>(), any::<&bell::Settings>());
    bell::Bell::reset(any::<&mut bell::Bell>(), any::<&bell::Settings>());
    bell::Bell::set(any::<&mut bell::Bell>(), any::<&bell::Settings>());
    bell::Bell::strike(
        any::<&mut bell::Bell>(),
        any::<bell::Note>(),
        any::<f64>(),
        any::<f64>(),
        any::<&bell::Casting>(),
    );
    bell::Bell::release(any::<&mut bell::Bell>(), any::<bell::Note>());
    bell::Bell::choke(any::<&mut bell::Bell>(), any::<bell::Note>());
    bell::Bell::retune(any::<&mut bell::Bell>(), any::<bell::Note>(), any::<f64>());
    bell::Bell::bend(any::<&mut bell::Bell>(), any::<u8>(), any::<f64>());
    bell::Bell::control(any::<&mut bell::Bell>(), any::<u8>(), any::<u8>(), any::<u8>());
    let _: usize = bell::Bell::tail_frames(any::<&bell::Bell>());
    let _: Option<bell::Ringing> = bell::Bell::ringing(any::<&bell::Bell>()).next();
    bell::Bell::process(any::<&mut bell::Bell>(), any::<Block<'_, '_>>());
    implements!(bell::Bell: Send + Sync);
}

fn chorus_settings() {
    let _: chorus::Settings = chorus::Settings {
        voices: any::<usize>(),
        delay_s: any::<f64>(),
        depth_s: any::<f64>(),
        rate_hz: any::<f64>(),
        wave: any::<chorus::Wave>(),
        spread: any::<f64>(),
        stereo_phase: any::<f64>(),
        shimmer_depth_s: any::<f64>(),
        shimmer_rate_hz: any::<f64>(),
        feedback: any::<f64>(),
        fixed_feedback: any::<bool>(),
        blend: any::<f64>(),
        feedforward: any::<f64>(),
        through_zero: any::<bool>(),
        low_cut_hz: any::<Option<f64>>(),
        high_cut_hz: any::<Option<f64>>(),
        width: any::<f64>(),
        mix: any::<f64>(),
        interpolator: any::<delay::Interpolator>(),
    };
    let _: [f64; 2] = chorus::Settings::delay_range_s(any::<&chorus::Settings>());
    let _: f64 = chorus::Settings::voice_delay_s(
        any::<&chorus::Settings>(),
        any::<usize>(),
        any::<usize>(),
        any::<[delay::Phase; 2]>(),
    );
    let _: Complex = chorus::Settings::response(
        any::<&chorus::Settings>(),
        any::<usize>(),
        any::<[delay::Phase; 2]>(),
        any::<f64>(),
        any::<f64>(),
    );
    implements!(chorus::Settings: Send + Sync + Clone + Copy + Debug + PartialEq + Default);
}

fn chorus_wave() {
    use chorus::Wave::*;
    let (Sine | Triangle | Random | SoftTriangle) = any::<chorus::Wave>();
    implements!(chorus::Wave: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn chorus_chorus() {
    let _: chorus::Chorus = chorus::Chorus::new(any::<f64>(), any::<&chorus::Settings>());
    chorus::Chorus::reset(any::<&mut chorus::Chorus>(), any::<&chorus::Settings>());
    chorus::Chorus::set(any::<&mut chorus::Chorus>(), any::<&chorus::Settings>());
    chorus::Chorus::follow(any::<&mut chorus::Chorus>(), any::<f64>());
    let _: [delay::Phase; 2] = chorus::Chorus::phases(any::<&chorus::Chorus>());
    let _: usize = chorus::Chorus::tail_frames(any::<&chorus::Chorus>());
    chorus::Chorus::process(any::<&mut chorus::Chorus>(), any::<Block<'_, '_>>());
    implements!(chorus::Chorus: Send + Sync);
}

fn control_glide() {
    let _: control::Glide = control::Glide::new(any::<f64>(), any::<f64>(), any::<f64>());
    let _: control::Glide = control::Glide::for_gain(any::<f64>());
    control::Glide::snap(any::<&mut control::Glide>(), any::<f64>());
    control::Glide::set(any::<&mut control::Glide>(), any::<f64>());
    let _: f64 = control::Glide::value(any::<&control::Glide>());
    let _: f64 = control::Glide::target(any::<&control::Glide>());
    let _: bool = control::Glide::is_moving(any::<&control::Glide>());
    let _: bool = control::Glide::rests_at(any::<&control::Glide>(), any::<f64>());
    let _: f64 = control::Glide::step(any::<&mut control::Glide>());
    control::Glide::fill(any::<&mut control::Glide>(), any::<&mut [f32]>());
    implements!(control::Glide: Send + Sync + Clone + Copy + Debug);
}

fn delay_comb() {
    let _: delay::Comb =
        delay::Comb::universal(any::<f64>(), any::<f32>(), any::<f32>(), any::<f32>());
    let _: delay::Comb = delay::Comb::fir(any::<f64>(), any::<f32>());
    let _: delay::Comb = delay::Comb::iir(any::<f64>(), any::<f32>());
    let _: f32 = delay::Comb::process(any::<&mut delay::Comb>(), any::<f32>());
    implements!(delay::Comb: Send + Sync + Clone + Debug);
}

fn delay_farrow() {
    let _: delay::Farrow = delay::Farrow::lagrange(any::<usize>());
    let _: delay::Farrow =
        delay::Farrow::least_squares(any::<usize>(), any::<usize>(), any::<f64>());
    let _: &[Vec<f32>] = delay::Farrow::filters(any::<&delay::Farrow>());
    let _: f32 = delay::Farrow::interpolate(any::<&delay::Farrow>(), any::<&[f32]>(), any::<f32>());
    implements!(delay::Farrow: Send + Sync + Clone + Debug);
}

fn delay_interpolator() {
    use delay::Interpolator::*;
    let (LeastSquares | Linear | WindowedSinc | Lagrange | BSpline | AllPass | Thiran | Farrow
    | FarrowLeastSquares | Newton) = any::<delay::Interpolator>();
    let _: [delay::Interpolator; 10] = delay::Interpolator::ALL;
    let _: usize = delay::Interpolator::length(any::<delay::Interpolator>());
    let _: usize = delay::Interpolator::latency_samples(any::<delay::Interpolator>());
    let _: f32 = delay::Interpolator::read(
        any::<delay::Interpolator>(),
        any::<&delay::DelayLine>(),
        any::<f64>(),
    );
    implements!(delay::Interpolator: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn delay_delay_line() {
    let _: delay::DelayLine = delay::DelayLine::new(any::<usize>());
    delay::DelayLine::clear(any::<&mut delay::DelayLine>());
    delay::DelayLine::push(any::<&mut delay::DelayLine>(), any::<f32>());
    delay::DelayLine::write(any::<&mut delay::DelayLine>(), any::<&[f32]>());
    let _: f32 = delay::DelayLine::tap(any::<&delay::DelayLine>(), any::<usize>());
    let _: &[f32] =
        delay::DelayLine::window(any::<&delay::DelayLine>(), any::<usize>(), any::<usize>());
    implements!(delay::DelayLine: Send + Sync + Clone + Debug);
}

fn delay_phase() {
    let _: delay::Phase = delay::Phase::from_cycles(any::<f64>());
    let _: delay::Phase = delay::Phase::times(any::<delay::Phase>(), any::<usize>());
    let _: f64 = delay::Phase::cycles(any::<delay::Phase>());
    let _: f64 = delay::Phase::fraction(any::<delay::Phase>());
    let _: f64 = delay::Phase::triangle(any::<delay::Phase>());
    let _: f64 = delay::Phase::sine(any::<delay::Phase>());
    let _: f64 = delay::Phase::cosine(any::<delay::Phase>());
    let _: f64 = delay::Phase::wander(any::<delay::Phase>(), any::<u64>());
    implements!(delay::Phase: Send + Sync + Clone + Copy + Debug + Default + PartialEq + Eq + Add);
}

fn delay_resampler() {
    let _: delay::Resampler = delay::Resampler::new(any::<u32>(), any::<u32>());
    delay::Resampler::push(any::<&mut delay::Resampler>(), any::<&[f32]>(), any::<&mut Vec<f32>>());
    delay::Resampler::finish(any::<delay::Resampler>(), any::<&mut Vec<f32>>());
    implements!(delay::Resampler: Send + Sync + Clone + Debug);
}

fn delay_wavetable() {
    let _: delay::Wavetable = delay::Wavetable::new(any::<&[f64]>());
    let _: delay::Wavetable = delay::Wavetable::triangle(any::<u32>());
    let _: f64 = delay::Wavetable::at(any::<&delay::Wavetable>(), any::<delay::Phase>());
    implements!(delay::Wavetable: Send + Sync + Clone + Debug);
}

fn fractional_approximation() {
    let _: fractional::Approximation = fractional::Approximation {
        poles: any::<Vec<f64>>(),
        weights: any::<Vec<f64>>(),
        direct: any::<f64>(),
    };
    let _: fractional::Approximation = fractional::Approximation::interpolate(
        any::<f64>(),
        any::<usize>(),
        any::<RangeInclusive<f64>>(),
    );
    let _: fractional::Approximation =
        fractional::Approximation::fit(any::<f64>(), any::<&[f64]>(), any::<RangeInclusive<f64>>());
    let _: Complex =
        fractional::Approximation::response(any::<&fractional::Approximation>(), any::<Complex>());
    let _: f64 = fractional::Approximation::worst_error(
        any::<&fractional::Approximation>(),
        any::<f64>(),
        any::<RangeInclusive<f64>>(),
    );
    implements!(fractional::Approximation: Send + Sync + Clone + Debug + PartialEq);
}

fn fractional_bilinear() {
    let _: fractional::Bilinear<'_> = fractional::Bilinear::<'_>::new(
        any::<&fractional::OrderTable>(),
        any::<f64>(),
        any::<f64>(),
        any::<f64>(),
    );
    fractional::Bilinear::<'_>::set(
        any::<&mut fractional::Bilinear<'_>>(),
        any::<f64>(),
        any::<f64>(),
    );
    let _: f64 =
        fractional::Bilinear::<'_>::process(any::<&mut fractional::Bilinear<'_>>(), any::<f64>());
    implements!(fractional::Bilinear: Send + Sync + Clone + Debug);
}

fn fractional_order_table() {
    let _: fractional::OrderTable =
        fractional::OrderTable::new(any::<usize>(), any::<&[f64]>(), any::<RangeInclusive<f64>>());
    let _: &[f64] = fractional::OrderTable::poles(any::<&fractional::OrderTable>());
    fractional::OrderTable::write(
        any::<&fractional::OrderTable>(),
        any::<f64>(),
        any::<&mut [f64]>(),
    );
    let _: fractional::Approximation =
        fractional::OrderTable::approximation(any::<&fractional::OrderTable>(), any::<f64>());
    implements!(fractional::OrderTable: Send + Sync + Clone + Debug);
}

fn head_measurement() {
    let _: head::Measurement = head::Measurement {
        azimuth_degrees: any::<f64>(),
        responses: any::<[Vec<f32>; 2]>(),
        delays_s: any::<[f64; 2]>(),
    };
    implements!(head::Measurement: Send + Sync + Clone + Debug);
}

fn head_head() {
    let _: head::Head = head::Head::measured(any::<f64>(), any::<&[head::Measurement]>());
    implements!(head::Head: Send + Sync + Clone + Debug + Default);
}

fn reverb_impulse_response() {
    let _: reverb::ImpulseResponse =
        reverb::ImpulseResponse { sample_rate_hz: any::<u32>(), channels: any::<Vec<Vec<f32>>>() };
    implements!(reverb::ImpulseResponse: Send + Sync + Clone + Debug);
}

fn reverb_hall() {
    let _: reverb::Hall =
        reverb::Hall { size_m: any::<f64>(), decay_s: any::<f64>(), damping: any::<f64>() };
    implements!(reverb::Hall: Send + Sync + Clone + Copy + Debug + PartialEq + Default);
}

fn slope_response() {
    let _: slope::Response = slope::Response::new(any::<&slope::Settings>(), any::<f64>());
    let _: Complex = slope::Response::at(any::<&slope::Response>(), any::<f64>());
    implements!(slope::Response: Send + Sync + Clone + Debug);
}

fn slope_shape() {
    use slope::Shape::*;
    let (LowPass | HighPass | TiltDown | TiltUp) = any::<slope::Shape>();
    let _: bool = slope::Shape::rises(any::<slope::Shape>());
    implements!(slope::Shape: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn slope_source() {
    use slope::Source::*;
    let (Input | Noise) = any::<slope::Source>();
    implements!(slope::Source: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn slope_band() {
    use slope::Band::*;
    let (Full | Calibration) = any::<slope::Band>();
    implements!(slope::Band: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn slope_settings() {
    let _: slope::Settings = slope::Settings {
        order: any::<f64>(),
        cutoff_hz: any::<f64>(),
        shape: any::<slope::Shape>(),
        resonance: any::<f64>(),
        source: any::<slope::Source>(),
        noise_level_db: any::<f64>(),
        band: any::<slope::Band>(),
        seed: any::<u64>(),
        linked: any::<bool>(),
        mix: any::<f64>(),
    };
    implements!(slope::Settings: Send + Sync + Clone + Copy + Debug + PartialEq + Default);
}

fn slope_slope() {
    let _: slope::Slope =
        slope::Slope::new(any::<f64>(), any::<usize>(), any::<&slope::Settings>());
    slope::Slope::reset(any::<&mut slope::Slope>(), any::<&slope::Settings>());
    slope::Slope::set(any::<&mut slope::Slope>(), any::<&slope::Settings>());
    let _: Option<usize> = slope::Slope::tail_frames(any::<&slope::Slope>());
    slope::Slope::process(any::<&mut slope::Slope>(), any::<Block<'_, '_>>());
    implements!(slope::Slope: Send + Sync);
}

fn spectrum_transform<T: Copy + Into<f64>>(signal: &[T], cycles_per_sample: f64) {
    let _: Complex = spectrum::transform::<T>(signal, cycles_per_sample);
}

fn spectrum_forward<T: Copy + Into<f64>>(signal: &[T], length: usize) {
    let _: Vec<Complex> = spectrum::forward::<T>(signal, length);
}

fn warped_form() {
    use warped::Form::*;
    let (Plain | Fir | Laguerre | Iir) = any::<warped::Form>();
    implements!(warped::Form: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn warped_response() {
    let _: Option<warped::Response> = warped::Response::new(any::<&[f32]>(), any::<f64>());
    let _: f64 = warped::Response::level_db(any::<&warped::Response>(), any::<f64>());
    let _: RangeInclusive<f64> = warped::Response::band_hz(any::<&warped::Response>());
    let _: f64 = warped::Response::error_db(
        any::<&warped::Response>(),
        any::<Option<&warped::Filter>>(),
        any::<RangeInclusive<f64>>(),
    );
}

fn warped_target() {
    let _: warped::Target = warped::Target {
        response: any::<&warped::Response>(),
        band_hz: any::<RangeInclusive<f64>>(),
        boost_db: any::<f64>(),
    };
    let _: warped::Filter = warped::Target::<'_>::design(
        any::<&warped::Target<'_>>(),
        any::<warped::Form>(),
        any::<usize>(),
    );
}

fn warped_filter() {
    let _: Option<warped::Filter> =
        warped::Filter::new(any::<f64>(), any::<Vec<f64>>(), any::<Vec<f64>>());
    let _: f64 = warped::Filter::pivot_hz(any::<&warped::Filter>());
    let _: [&[f64]; 2] = warped::Filter::coefficients(any::<&warped::Filter>());
    let _: Complex = warped::Filter::response(any::<&warped::Filter>(), any::<f64>(), any::<f64>());
    let _: f64 = warped::Filter::peak_gain(any::<&warped::Filter>());
    implements!(warped::Filter: Send + Sync + Clone + Debug + PartialEq);
}

fn wdf_dualizer_is_clone<P: Clone>(this: wdf::Dualizer<P>) {
    fn take(_: impl Clone) {}
    take(this);
}

fn wdf_dualizer_is_copy<P: Copy>(this: wdf::Dualizer<P>) {
    fn take(_: impl Copy) {}
    take(this);
}

fn wdf_dualizer_is_debug<P: Debug>(this: wdf::Dualizer<P>) {
    fn take(_: impl Debug) {}
    take(this);
}

fn wdf_dualizer_is_port<P: wdf::Port>(this: wdf::Dualizer<P>) {
    fn take(_: impl wdf::Port) {}
    take(this);
}

fn wdf_dualizer<P>() {
    let _: wdf::Dualizer<P> = wdf::Dualizer(any::<P>());
}

fn wdf_parallel_is_clone<A: Clone, B: Clone>(this: wdf::Parallel<A, B>) {
    fn take(_: impl Clone) {}
    take(this);
}

fn wdf_parallel_is_copy<A: Copy, B: Copy>(this: wdf::Parallel<A, B>) {
    fn take(_: impl Copy) {}
    take(this);
}

fn wdf_parallel_is_debug<A: Debug, B: Debug>(this: wdf::Parallel<A, B>) {
    fn take(_: impl Debug) {}
    take(this);
}

fn wdf_parallel_is_port<A: wdf::Port, B: wdf::Port>(this: wdf::Parallel<A, B>) {
    fn take(_: impl wdf::Port) {}
    take(this);
}

fn wdf_parallel<A, B>() {
    let _: wdf::Parallel<A, B> = wdf::Parallel(any::<A>(), any::<B>());
}

fn wdf_series_is_clone<A: Clone, B: Clone>(this: wdf::Series<A, B>) {
    fn take(_: impl Clone) {}
    take(this);
}

fn wdf_series_is_copy<A: Copy, B: Copy>(this: wdf::Series<A, B>) {
    fn take(_: impl Copy) {}
    take(this);
}

fn wdf_series_is_debug<A: Debug, B: Debug>(this: wdf::Series<A, B>) {
    fn take(_: impl Debug) {}
    take(this);
}

fn wdf_series_is_port<A: wdf::Port, B: wdf::Port>(this: wdf::Series<A, B>) {
    fn take(_: impl wdf::Port) {}
    take(this);
}

fn wdf_series<A, B>() {
    let _: wdf::Series<A, B> = wdf::Series(any::<A>(), any::<B>());
}

fn wdf_transformer_is_clone<P: Clone>(this: wdf::Transformer<P>) {
    fn take(_: impl Clone) {}
    take(this);
}

fn wdf_transformer_is_copy<P: Copy>(this: wdf::Transformer<P>) {
    fn take(_: impl Copy) {}
    take(this);
}

fn wdf_transformer_is_debug<P: Debug>(this: wdf::Transformer<P>) {
    fn take(_: impl Debug) {}
    take(this);
}

fn wdf_transformer_is_port<P: wdf::Port>(this: wdf::Transformer<P>) {
    fn take(_: impl wdf::Port) {}
    take(this);
}

fn wdf_transformer<P>() {
    let _: wdf::Transformer<P> = wdf::Transformer { port: any::<P>(), ratio: any::<f64>() };
}

fn wdf_transmission_line_methods<P: wdf::Port>() {
    let _: wdf::TransmissionLine<P> =
        wdf::TransmissionLine::<P>::new(any::<P>(), any::<f64>(), any::<usize>());
}

fn wdf_transmission_line_is_clone<P: Clone>(this: wdf::TransmissionLine<P>) {
    fn take(_: impl Clone) {}
    take(this);
}

fn wdf_transmission_line_is_debug<P: Debug>(this: wdf::TransmissionLine<P>) {
    fn take(_: impl Debug) {}
    take(this);
}

fn wdf_transmission_line_is_port<P: wdf::Port>(this: wdf::TransmissionLine<P>) {
    fn take(_: impl wdf::Port) {}
    take(this);
}

fn wdf_consolidated_methods<Z: wdf::Immittance>() {
    let _: wdf::Consolidated<Z> = wdf::Consolidated::<Z>::new(any::<Z>());
}

fn wdf_consolidated_is_clone<Z: Clone>(this: wdf::Consolidated<Z>) {
    fn take(_: impl Clone) {}
    take(this);
}

fn wdf_consolidated_is_debug<Z: Debug>(this: wdf::Consolidated<Z>) {
    fn take(_: impl Debug) {}
    take(this);
}

fn wdf_consolidated_is_port<Z: wdf::Immittance>(this: wdf::Consolidated<Z>) {
    fn take(_: impl wdf::Port) {}
    take(this);
}

fn wdf_immittance<T: wdf::Immittance>() {
    let _: f64 = T::direct(any::<&T>());
    let _: f64 = T::delayed(any::<&T>());
    T::push(any::<&mut T>(), any::<f64>());
}

#[derive(Default)]
struct OwnImmittance;

impl wdf::Immittance for OwnImmittance {
    fn direct(&self) -> f64 {
        any()
    }
    fn delayed(&self) -> f64 {
        any()
    }
    fn push(&mut self, _: f64) {
        any()
    }
}

fn wdf_lumped() {
    let _: wdf::Lumped = wdf::Lumped::series(
        any::<Option<f64>>(),
        any::<Option<f64>>(),
        any::<Option<f64>>(),
        any::<f64>(),
    );
    let _: wdf::Lumped = wdf::Lumped::parallel(
        any::<Option<f64>>(),
        any::<Option<f64>>(),
        any::<Option<f64>>(),
        any::<f64>(),
    );
    implements!(wdf::Lumped: Send + Sync + Clone + Copy + Debug + wdf::Port);
}

fn wdf_polynomial_is_clone<const N: usize>(this: wdf::Polynomial<N>) {
    fn take(_: impl Clone) {}
    take(this);
}

fn wdf_polynomial_is_copy<const N: usize>(this: wdf::Polynomial<N>) {
    fn take(_: impl Copy) {}
    take(this);
}

fn wdf_polynomial_is_debug<const N: usize>(this: wdf::Polynomial<N>) {
    fn take(_: impl Debug) {}
    take(this);
}

fn wdf_polynomial_is_immittance<const N: usize>(this: wdf::Polynomial<N>) {
    fn take(_: impl wdf::Immittance) {}
    take(this);
}

fn wdf_polynomial<const N: usize>() {
    let _: wdf::Polynomial<N> = wdf::Polynomial::<N>::new(any::<[f64; N]>());
}

fn wdf_rational_methods() {
    let _: wdf::Rational<3> =
        wdf::Rational::<3>::mode(any::<f64>(), any::<f64>(), any::<f64>(), any::<f64>());
}

fn wdf_rational_is_clone<const N: usize>(this: wdf::Rational<N>) {
    fn take(_: impl Clone) {}
    take(this);
}

fn wdf_rational_is_copy<const N: usize>(this: wdf::Rational<N>) {
    fn take(_: impl Copy) {}
    take(this);
}

fn wdf_rational_is_debug<const N: usize>(this: wdf::Rational<N>) {
    fn take(_: impl Debug) {}
    take(this);
}

fn wdf_rational_is_immittance<const N: usize>(this: wdf::Rational<N>) {
    fn take(_: impl wdf::Immittance) {}
    take(this);
}

fn wdf_rational<const N: usize>() {
    let _: wdf::Rational<N> = wdf::Rational::<N>::new(any::<[f64; N]>(), any::<[f64; N]>());
}

fn wdf_section() {
    let _: wdf::Section = any::<wdf::Rational<3>>();
}

fn wdf_reactance() {
    let _: wdf::Reactance = wdf::Reactance::capacitor(any::<f64>(), any::<f64>());
    let _: wdf::Reactance = wdf::Reactance::inductor(any::<f64>(), any::<f64>());
    let _: wdf::Reactance = wdf::Reactance::mass(any::<f64>(), any::<f64>(), any::<f64>());
    implements!(wdf::Reactance: Send + Sync + Clone + Copy + Debug + wdf::Port);
}

fn wdf_resistor() {
    let _: wdf::Resistor = wdf::Resistor::new(any::<f64>());
    wdf::Resistor::set_voltage(any::<&mut wdf::Resistor>(), any::<f64>());
    wdf::Resistor::set_current(any::<&mut wdf::Resistor>(), any::<f64>());
    implements!(wdf::Resistor: Send + Sync + Clone + Copy + Debug + wdf::Port);
}

fn wdf_modal_port_set_modes(
    this: &mut wdf::ModalPort,
    modes: impl Iterator<Item = (Complex, f64, impl Into<Complex>)>,
) {
    wdf::ModalPort::set_modes(this, modes);
}

fn wdf_modal_port() {
    wdf::ModalPort::clear(any::<&mut wdf::ModalPort>());
    implements!(wdf::ModalPort: Send + Sync + Clone + Debug + Default + wdf::Port);
}

fn wdf_port<T: wdf::Port>() {
    let _: f64 = T::resistance(any::<&T>());
    let _: f64 = T::reflected(any::<&mut T>());
    T::incident(any::<&mut T>(), any::<f64>());
    let _: f64 = T::apply_voltage(any::<&mut T>(), any::<f64>());
    let _: f64 = T::apply_current(any::<&mut T>(), any::<f64>());
}

#[derive(Default)]
struct OwnPort;

impl wdf::Port for OwnPort {
    fn resistance(&self) -> f64 {
        any()
    }
    fn reflected(&mut self) -> f64 {
        any()
    }
    fn incident(&mut self, _: f64) {
        any()
    }
}

fn wfs_array() {
    let _: wfs::Array = wfs::Array::new(any::<Vec<wfs::Speaker>>(), any::<f64>());
    let _: &[wfs::Speaker] = wfs::Array::speakers(any::<&wfs::Array>());
    let _: usize = wfs::Array::channels(any::<&wfs::Array>());
    let _: f64 = wfs::Array::length_m(any::<&wfs::Array>(), any::<usize>());
    let _: f64 = wfs::Array::weight_m(any::<&wfs::Array>(), any::<usize>());
    let _: (f64, f64) =
        wfs::Array::travel(any::<&wfs::Array>(), any::<&wfs::Speaker>(), any::<wfs::Point>());
    let _: f64 = wfs::Array::speed_m_per_s(any::<&wfs::Array>());
    let _: f64 = wfs::Array::aliasing_hz(any::<&wfs::Array>());
    implements!(wfs::Array: Send + Sync + Clone + Debug + PartialEq);
}

fn wfs_contour() {
    use wfs::Contour::*;
    let (Circle | Line | ConcaveArc | ConvexArc | Square) = any::<wfs::Contour>();
    let _: Vec<wfs::Speaker> =
        wfs::Contour::speakers(any::<wfs::Contour>(), any::<usize>(), any::<f64>(), any::<f64>());
    implements!(wfs::Contour: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn wfs_speaker() {
    let _: wfs::Speaker = wfs::Speaker {
        channel: any::<usize>(),
        position_m: any::<wfs::Point>(),
        facing: any::<wfs::Point>(),
        subwoofer: any::<bool>(),
        gain_db: any::<f64>(),
        delay_s: any::<f64>(),
        length_m: any::<Option<f64>>(),
    };
    let _: wfs::Speaker =
        wfs::Speaker::new(any::<usize>(), any::<wfs::Point>(), any::<wfs::Point>());
    implements!(wfs::Speaker: Send + Sync + Clone + Copy + Debug + PartialEq);
}

fn wfs_speaker_test() {
    let _: wfs::SpeakerTest = wfs::SpeakerTest::new(any::<f64>());
    let _: Option<usize> = wfs::SpeakerTest::process(
        any::<&mut wfs::SpeakerTest>(),
        any::<Block<'_, '_>>(),
        any::<Option<wfs::TestSignal>>(),
        any::<usize>(),
    );
    implements!(wfs::SpeakerTest: Send + Sync);
}

fn wfs_test_signal() {
    use wfs::TestSignal::*;
    let (Noise | Tone) = any::<wfs::TestSignal>();
    implements!(wfs::TestSignal: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn wfs_drive() {
    let _: &Vec<wfs::Feed> = &any::<&wfs::Drive>().feeds;
    let _: &[f64; 2] = &any::<&wfs::Drive>().prefilter_hz;
    let _: wfs::Drive = wfs::Drive::new(any::<&wfs::Array>());
    wfs::Drive::aim(
        any::<&mut wfs::Drive>(),
        any::<&wfs::Array>(),
        any::<wfs::Wavefront>(),
        any::<wfs::Point>(),
        any::<f64>(),
    );
    implements!(wfs::Drive: Send + Sync + Clone + Debug);
}

fn wfs_feed() {
    let _: wfs::Feed = wfs::Feed { gain: any::<f64>(), lag_m: any::<f64>() };
    implements!(wfs::Feed: Send + Sync + Clone + Copy + Debug + Default + PartialEq);
}

fn wfs_wavefront() {
    use wfs::Wavefront::*;
    let (Point | Plane) = any::<wfs::Wavefront>();
    implements!(wfs::Wavefront: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn wfs_shanks_filter() {
    let _: wfs::ShanksFilter = wfs::ShanksFilter::new(any::<f64>(), any::<f64>());
    let _: f64 = wfs::ShanksFilter::gain(any::<&wfs::ShanksFilter>());
    let _: [Vec<f64>; 2] = wfs::ShanksFilter::roots(any::<&wfs::ShanksFilter>());
    let _: Complex = wfs::ShanksFilter::response(any::<&wfs::ShanksFilter>(), any::<f64>());
    implements!(wfs::ShanksFilter: Send + Sync + Clone + Debug);
}

fn wfs_wave() {
    let _: wfs::Wave = wfs::Wave::new(any::<&wfs::Array>(), any::<&wfs::Source>(), any::<f64>());
    let _: usize = wfs::Wave::speakers(any::<&wfs::Wave>());
    let _: Vec<f32> =
        wfs::Wave::row(any::<&wfs::Wave>(), any::<wfs::Point>(), any::<f64>(), any::<usize>());
    implements!(wfs::Wave: Send + Sync);
}

fn wfs_point() {
    let _: wfs::Point = any::<nalgebra::Vector2<f64>>();
}

fn wfs_listener() {
    let _: wfs::Listener =
        wfs::Listener { position_m: any::<wfs::Point>(), facing_degrees: any::<f64>() };
    implements!(wfs::Listener: Send + Sync + Clone + Copy + Debug + Default + PartialEq);
}

fn wfs_routing() {
    use wfs::Routing::*;
    let (MonoSum | StereoPair | Separate) = any::<wfs::Routing>();
    implements!(wfs::Routing: Send + Sync + Clone + Copy + Debug + PartialEq + Eq);
}

fn wfs_source() {
    let _: wfs::Source = wfs::Source {
        position_m: any::<wfs::Point>(),
        wavefront: any::<wfs::Wavefront>(),
        gain_db: any::<f64>(),
        directivity: any::<f64>(),
        facing_degrees: any::<f64>(),
        send: any::<f64>(),
    };
    implements!(wfs::Source: Send + Sync + Clone + Copy + Debug + PartialEq);
}

fn wfs_settings() {
    let _: wfs::Settings = wfs::Settings {
        routing: any::<wfs::Routing>(),
        count: any::<usize>(),
        sources: any::<[wfs::Source; 16]>(),
        width_m: any::<f64>(),
        rotation_degrees: any::<f64>(),
        scale: any::<f64>(),
        rolloff_db: any::<f64>(),
        doppler: any::<bool>(),
        room: any::<f64>(),
        hall: any::<reverb::Hall>(),
        headphones: any::<bool>(),
        listener: any::<wfs::Listener>(),
    };
    let _: usize = wfs::Settings::playing(any::<&wfs::Settings>());
    let _: wfs::Source = wfs::Settings::placed(any::<&wfs::Settings>(), any::<usize>());
    implements!(wfs::Settings: Send + Sync + Clone + Copy + Debug + PartialEq + Default);
}

fn wfs_setup() {
    let _: wfs::Setup = wfs::Setup {
        array: any::<wfs::Array>(),
        channels: any::<Range<usize>>(),
        crossover_hz: any::<f64>(),
        corrections: any::<BTreeMap<usize, warped::Filter>>(),
        head: any::<head::Head>(),
        room: any::<Option<reverb::ImpulseResponse>>(),
    };
    let _: wfs::Setup = wfs::Setup::new(any::<wfs::Array>());
    implements!(wfs::Setup: Send + Sync + Clone + Debug);
}

fn wfs_field() {
    let _: wfs::Field = wfs::Field::new(any::<f64>(), any::<wfs::Setup>(), any::<&wfs::Settings>());
    wfs::Field::reset(any::<&mut wfs::Field>(), any::<&wfs::Settings>());
    wfs::Field::set(any::<&mut wfs::Field>(), any::<&wfs::Settings>());
    let _: usize = wfs::Field::latency_frames(any::<&wfs::Field>());
    let _: usize = wfs::Field::tail_frames(any::<&wfs::Field>());
    let _: Option<(usize, f32)> = wfs::Field::take_peaks(any::<&mut wfs::Field>()).next();
    wfs::Field::process(any::<&mut wfs::Field>(), any::<Block<'_, '_>>());
    implements!(wfs::Field: Send + Sync);
}

fn block() {
    let _: Block<'_, '_> = Block::<'_, '_>::new(any::<&mut [&mut [f32]]>());
    let _: usize = Block::<'_, '_>::frames(any::<&Block<'_, '_>>());
    let _: usize = Block::<'_, '_>::channels(any::<&Block<'_, '_>>());
    let _: &mut [f32] = Block::<'_, '_>::channel(any::<&mut Block<'_, '_>>(), any::<usize>());
    let _: Option<&mut [f32]> = Block::<'_, '_>::iter_mut(any::<&mut Block<'_, '_>>()).next();
    let _: Block<'_, '_> = Block::<'_, '_>::take(any::<&mut Block<'_, '_>>(), any::<usize>());
    let _: Block<'_, '_> = Block::<'_, '_>::reborrow(any::<&mut Block<'_, '_>>());
    Block::<'_, '_>::clear(any::<&mut Block<'_, '_>>());
    implements!(Block: Send + Sync);
}

fn complex() {
    let _: Complex = any::<nalgebra::Complex<f64>>();
}

fn bell_items() {
    let _: [[f64; 3]; 20] = bell::TABLE_III;
    let _: f64 = bell::key_hz(any::<u8>());
    let _: usize = bell::MAX_VOICES;
}

fn chorus_items() {
    let _: f64 = chorus::MAX_DELAY_S;
    let _: usize = chorus::MAX_VOICES;
}

fn fractional_items() {
    let _: f64 = fractional::density(any::<f64>(), any::<f64>());
    let _: Complex = fractional::ideal(any::<f64>(), any::<Complex>());
    let _: Vec<f64> = fractional::paper_poles();
}

fn reverb_items() {
    let _: usize = reverb::MAX_DIRECTIONS;
}

fn slope_items() {
    let _: f64 = slope::MAX_ORDER;
    let _: f64 = slope::TILT_CEILING_DB;
}

fn spectrum_items() {
    let _ = spectrum::smoothed_power(any::<&[Complex]>(), any::<f64>());
}

fn warped_items() {
    let _: usize = warped::MAX_LENGTH;
}

fn wdf_items() {
    let _: usize = wdf::MAX_MODES;
}

fn wfs_items() {
    let _: usize = wfs::MAX_SPEAKERS;
    let _: f64 = wfs::SPEED_OF_SOUND;
    let _: wfs::Point = wfs::direction(any::<f64>());
    let _: usize = wfs::MAX_SOURCES;
    let _: f64 = wfs::MAX_DISTANCE_M;
}

fn root_items() {
    let _: f64 = db_to_gain(any::<f64>());
    let _: f64 = gain_to_db(any::<f64>());
}
