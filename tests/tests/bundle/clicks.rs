//! While a 200 Hz sine plays, no change puts more than −70 dB of it above 4 kHz.

use std::f32::consts::FRAC_PI_2;

use tierce_tests::host::{Action, Api, Parameter};
use tierce_tests::signal::{RATE_HZ, SINE_AMPLITUDE, append, db, peak, sine, treble_peak};
use tierce_tests::{PLUGINS, test_in_both_formats};

use crate::support::actions::NOTE;
use crate::support::bounds::CLICK_DB;
use crate::support::plugins::is_instrument;

/// Whole cycles of the sine, so that renders join.
const STEP_FRAMES: usize = 9600;

/// A bell with no partial near 4 kHz.
const LOW_BELL: &str = "Model=Church Bell";

/// These give Resonator other modes, which may lie above 4 kHz.
const RESONATOR_TUNINGS: [&str; 4] = ["Pitch", "Model", "Instrument", "Tuned By"];
const DARK_RESONATOR: &str = "Pitch=200;Model=Custom;Decay=10;Treble Damping=30";

/// Settings that raise the sine, by up to 8 and 24 dB.
const FLANGER: &str = "Voices=1;Delay=3;Depth=2;Feedback=60;Through Zero=On";
const BASS_TILT: &str = "Shape=Tilt Down";

/// These slow a bucket brigade's clock until its images can be heard, or add its noise.
const MAKE_A_BRIGADE_HEARD: [&str; 3] = ["Stages", "Delay", "Hiss"];

/// A chorus with every part at work.
const RICH_CHORUS: &str = "Voices=6;Shape=Random;Spread=60;Shimmer Depth=0.3;Feedback=-50;\
                           Fixed Feedback=On;Blend=50;Low Cut=100;High Cut=5k";

/// A source in Field with every part at work.
const FLYING_SOURCE: &str = "Source 1 Y=5;Source 1 Motion=Circle;Source 1 Motion Period=2;\
                             Source 1 Spread=30;Air=100;Limiter=On;Ceiling=-3;Speakers=12";

/// What a click is measured against.
#[derive(Clone, Copy)]
enum Reference {
    /// The sine at the input.
    Input,
    /// The output's peak, if the settings raise the sine.
    Boosted,
    /// The output's peak.
    Output,
}

impl Reference {
    fn of(key: &str, settings: &str) -> Self {
        if is_instrument(key) {
            Self::Output
        } else if [FLANGER, BASS_TILT].contains(&settings) {
            Self::Boosted
        } else {
            Self::Input
        }
    }
}

/// The treble of `output`, after its first step.
fn click_db(output: &[Vec<f32>], reference: Reference) -> f64 {
    let loudest = peak(&output.concat());
    let signal = match reference {
        Reference::Input => SINE_AMPLITUDE,
        Reference::Boosted => loudest.max(SINE_AMPLITUDE),
        Reference::Output => loudest,
    };
    let heard = output.iter().filter(|channel| peak(channel) > 0.0);
    let treble = heard.map(|channel| treble_peak(&channel[STEP_FRAMES..])).fold(0.0, f64::max);
    db(treble / signal)
}

/// It fades in, because feedback would keep the corner of a sudden start.
fn tone(steps: usize) -> Vec<f32> {
    const FADE_FRAMES: u16 = 960;
    let mut tone = sine(steps * STEP_FRAMES, 200.0 / RATE_HZ);
    for (sample, n) in tone.iter_mut().zip(0..FADE_FRAMES) {
        *sample *= (FRAC_PI_2 * f32::from(n) / f32::from(FADE_FRAMES)).sin().powi(2);
    }
    tone
}

/// Picks parameters by their names.
type IsWanted = fn(&str) -> bool;

/// The settings in which a plugin is tried, each with the parameters that are moved.
fn trials(key: &str) -> Vec<(&'static str, IsWanted)> {
    let all: IsWanted = |_| true;
    // Noise is treble by nature, unless the filter takes that away.
    let keeps_noise_off: IsWanted = |name| name != "Source";
    let keeps_noise_low: IsWanted =
        |name| !["Order", "Cutoff", "Shape", "Noise Band"].iter().any(|end| name.ends_with(end));
    let is_shared_or_first: IsWanted = |name| source_number(name) <= Some(1);
    match key {
        "slope" => vec![
            ("", keeps_noise_off),
            ("Order=2;Resonance=60;Cutoff=300", keeps_noise_off),
            ("Shape=High-pass;Order=1.5;Mix=70", keeps_noise_off),
            ("Resonance=100", keeps_noise_off),
            (
                "Order=2;LFO to Cutoff=3;LFO Rate=5;Stereo Phase=90;Envelope to Order=1",
                keeps_noise_off,
            ),
            ("Shape=Tilt Up", keeps_noise_off),
            (BASS_TILT, keeps_noise_off),
            ("Source=Noise;Order=4;Cutoff=100", keeps_noise_low),
        ],
        "chorus" => vec![
            ("", all),
            ("Character=Bucket Brigade;Stages=4096;Keep Bass=100", |name| {
                !MAKE_A_BRIGADE_HEARD.contains(&name)
            }),
            (RICH_CHORUS, |name| name != "Character"),
            // With all its feedback, a flanger's own sweep makes treble of the sine.
            (FLANGER, |name| name != "Feedback"),
        ],
        "bell" => vec![
            (LOW_BELL, all),
            ("Model=Singing Bowl;Hardness=20;Width=100", |name| name != "Hardness"),
        ],
        "resonator" => vec![
            ("Tuned By=Pitch;Pitch=200;Model=Church Bell;Decay=10", |name| {
                !RESONATOR_TUNINGS.contains(&name)
            }),
            (DARK_RESONATOR, |name| RESONATOR_TUNINGS.contains(&name)),
        ],
        "field" => vec![
            ("", is_shared_or_first),
            ("Room=60;Source 1 X=1;Source 1 Directivity=70", is_shared_or_first),
            ("Output=Headphones;Room=30;Source 1 X=-2", is_shared_or_first),
            ("Input=Stereo Pair;Source 1 Type=Plane", is_shared_or_first),
            ("Source 1 Y=0.7;Doppler=Off", is_shared_or_first),
            ("Delivery=Binaural;Room=30;Source 1 X=-2;Air=100", is_shared_or_first),
            ("Delivery=5.1;Source 1 X=1;Source 1 Spread=20", is_shared_or_first),
            (FLYING_SOURCE, is_shared_or_first),
            ("Input=Separate;Sources=16;Speakers=8;Room=20", |name| source_number(name) > Some(1)),
        ],
        _ => vec![("", all)],
    }
}

/// The number in a name such as `Source 3 X`.
fn source_number(name: &str) -> Option<u8> {
    name.split(' ').nth(1)?.parse().ok()
}

/// Jumps across a parameter's range and back, one in each step. A short list of choices is taken
/// through every one.
fn jumps(parameter: &Parameter) -> Vec<(usize, Action)> {
    const SHORT_LIST: f64 = 15.0;
    let mut values = vec![0.0, parameter.max];
    if parameter.max < SHORT_LIST {
        values.extend((1..parameter.max as u32).map(f64::from));
    }
    values.push(0.0);
    let mut actions = Vec::new();
    for (step, value) in values.into_iter().enumerate() {
        // Each jump meets the sine at another phase, and the first is there from the start.
        let offset = if step == 0 { 0 } else { 237 + 61 * step };
        actions.push((step * STEP_FRAMES + offset, Action::Set(parameter.id, value)));
    }
    actions
}

/// Makes those jumps with each automatable parameter that `is_wanted`.
fn assert_no_clicks(api: Api, key: &str, settings: &str, is_wanted: IsWanted) {
    let mut plugin = api.playing(key, settings, RATE_HZ);
    plugin.fed_inputs = usize::MAX;
    let state = plugin.save();
    let mut parameters = plugin.parameters.clone();
    parameters.retain(|parameter| parameter.automatable && is_wanted(&parameter.name));
    assert!(!parameters.is_empty());
    let mut clicks = Vec::new();
    for parameter in parameters {
        let mut actions = jumps(&parameter);
        let input = tone(actions.len());
        // The note is struck with the parameter's first value.
        actions.insert(1, NOTE);
        plugin.load(&state);
        plugin.reset();
        let click_db = click_db(&plugin.render(&input, &actions), Reference::of(key, settings));
        if click_db > CLICK_DB {
            clicks.push(format!("{}: {click_db:.1} dB", parameter.name));
        }
    }
    assert!(clicks.is_empty(), "{key} with {settings}: {clicks:#?}");
}

fn no_parameter_clicks(api: Api) {
    for key in PLUGINS {
        let mut untried = api.plugin(key, "").parameters.clone();
        untried.retain(|parameter| parameter.automatable);
        for (settings, is_wanted) in trials(key) {
            assert_no_clicks(api, key, settings, is_wanted);
            untried.retain(|parameter| !is_wanted(&parameter.name));
        }
        assert!(untried.is_empty(), "{key}: {untried:?}");
    }
}

fn a_resonance_sweeps_through_the_top_octave_without_a_click(api: Api) {
    let mut plugin = api.playing("slope", "Order=2;Resonance=100;Cutoff=10k", RATE_HZ);
    let input = tone(6);
    let step =
        |n: usize| (STEP_FRAMES + 48 * n, plugin.typed("Cutoff", &(10_000 + 10 * n).to_string()));
    let sweep = Vec::from_iter((0..1000).map(step));
    assert!(click_db(&plugin.render(&input, &sweep), Reference::Input) < CLICK_DB);
}

fn no_preset_clicks_when_it_comes_as_parameters_as_a_state_or_from_the_hosts_menu(api: Api) {
    let mut clicks = Vec::new();
    for key in PLUGINS {
        let with_preset = |name: &str| {
            let mut plugin = api.plugin(key, "");
            plugin.main.load_preset(name);
            plugin
        };
        let mut names = api.plugin(key, "").main.preset_names();
        let makes_noise = |name: &str| with_preset(name).shown("Source") == "Noise";
        names.retain(|name| key != "slope" || !makes_noise(name));
        // A short bucket brigade's clock can be heard while it has the last preset's delay.
        names.retain(|name| key != "chorus" || with_preset(name).shown("Stages") == "1024");
        for index in 0..names.len() {
            let [first, second, third] = [0, 1, 2].map(|step| &names[(index + step) % names.len()]);
            let settings = if key == "bell" { LOW_BELL } else { "" };
            let mut plugin = api.playing(key, settings, RATE_HZ);
            let mut actions = vec![NOTE];
            for action in with_preset(first).as_actions() {
                actions.push((STEP_FRAMES + 297, action));
            }
            let mut output = plugin.render(&tone(2), &actions);
            assert!(plugin.load(&with_preset(second).save()));
            append(&mut output, plugin.render(&tone(2)[STEP_FRAMES..], &[]));
            plugin.main.load_preset(third);
            append(&mut output, plugin.render(&tone(2)[STEP_FRAMES..], &[]));
            let click_db = click_db(&output, Reference::of(key, settings));
            if click_db > CLICK_DB {
                clicks.push(format!("{key}: {first}, {second} and {third}: {click_db:.1} dB"));
            }
        }
    }
    assert!(clicks.is_empty(), "{clicks:#?}");
}

test_in_both_formats!(
    no_parameter_clicks,
    a_resonance_sweeps_through_the_top_octave_without_a_click,
    no_preset_clicks_when_it_comes_as_parameters_as_a_state_or_from_the_hosts_menu,
);
