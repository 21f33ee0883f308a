//! The values that a CLAP host sees. A continuous parameter's is normalized, from 0 to 1. Any other
//! counts its steps from 0.

use crate::hosted::HostParam;

pub fn max_value(host_param: &HostParam) -> f64 {
    host_param.steps().unwrap_or(1) as f64
}

pub fn to_normalized(host_param: &HostParam, value: f64) -> f32 {
    (value / max_value(host_param)) as f32
}

pub fn to_value(host_param: &HostParam, normalized: f32) -> f64 {
    match host_param.steps() {
        Some(steps) => (f64::from(normalized) * steps as f64).round(),
        None => normalized.into(),
    }
}
