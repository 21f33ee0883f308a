//! Between the arguments of an OSC message and numbers.

use rosc::OscType;

/// The arguments as numbers, if they all are. Any numeric type will do, but NaN will not.
pub(super) fn to_numbers(arguments: &[OscType]) -> Option<Vec<f64>> {
    arguments.iter().map(to_number).collect()
}

fn to_number(argument: &OscType) -> Option<f64> {
    let number = match *argument {
        OscType::Float(number) => f64::from(number),
        OscType::Double(number) => number,
        OscType::Int(number) => f64::from(number),
        OscType::Long(number) => number as f64,
        OscType::Bool(on) => f64::from(on),
        _ => return None,
    };
    if number.is_nan() { None } else { Some(number) }
}

/// The one string among the arguments, cut to the specification's 128 characters.
pub(super) fn to_label(arguments: &[OscType]) -> Option<String> {
    const MAX_CHARS: usize = 128;
    let [OscType::String(label)] = arguments else { return None };
    Some(label.chars().take(MAX_CHARS).collect())
}

pub(super) fn to_floats(numbers: &[f64]) -> Vec<OscType> {
    // Adding 0 turns −0 into 0.
    numbers.iter().map(|&number| OscType::Float(number as f32 + 0.0)).collect()
}
