//! Every public item of the four plugins' crates, as released.

use crate::any;

fn slope_params() {
    let _: tierce_dsp::slope::Settings =
        tierce_slope::Params::settings(any::<&tierce_slope::Params>());
    implements!(tierce_slope::Params: Send + Sync + tierce_plugin::Parameters);
}

fn slope_slope() {
    implements!(tierce_slope::Slope: Send + Sync + tierce_plugin::Product);
}

fn field_params() {
    let _: &tierce_field::Rig = &any::<&tierce_field::Params>().rig;
    let _: tierce_dsp::wfs::Settings =
        tierce_field::Params::settings(any::<&tierce_field::Params>());
    implements!(tierce_field::Params: Send + Sync + tierce_plugin::Parameters);
}

fn field_rig() {
    let _: tierce_dsp::wfs::Array = tierce_field::Rig::array(any::<&tierce_field::Rig>());
    let _: usize = tierce_field::Rig::first_channel(any::<&tierce_field::Rig>());
    implements!(tierce_field::Rig: Send + Sync);
}

fn field_field() {
    implements!(tierce_field::Field: Send + Sync + tierce_plugin::Product);
}

fn field_items() {
    let _: &[(&str, Option<tierce_dsp::wfs::Contour>)] = tierce_field::CONTOURS;
}

fn bell_params() {
    implements!(tierce_bell::Params: Send + Sync + tierce_plugin::Parameters);
}

fn bell_bell() {
    implements!(tierce_bell::Bell: Send + Sync + tierce_plugin::Product);
}

fn chorus_params() {
    let _: tierce_dsp::chorus::Settings =
        tierce_chorus::Params::settings(any::<&tierce_chorus::Params>(), any::<f64>());
    implements!(tierce_chorus::Params: Send + Sync + tierce_plugin::Parameters);
}

fn chorus_chorus() {
    implements!(tierce_chorus::Chorus: Send + Sync + tierce_plugin::Product);
}
