//! Finding one strike in a recording.
//!
//! ```text
//! samples ─► high-pass ─► power envelope ─► jumps ─► the best one ─► its onset and its end
//! ```

use std::f64::consts::TAU;
use std::ops::Range;

/// Strikes are sought above this, where hum and rumble are well down. A higher corner would miss
/// the soft blow on a low bell.
const HIGH_PASS_HZ: f64 = 1000.0;

/// The step of the power envelope.
const HOP_S: f64 = 0.005;

/// The envelope sums this many hops, 30 ms. Fewer would follow the waveform of a low partial, and
/// more would blur the attack.
const WINDOW_HOPS: usize = 6;

// Jumps. Lower thresholds notice softer strikes, and take beats or noises for strikes.

/// A strike has this many times the greatest power of so many hops before it: 4 dB in 250 ms.
const MIN_JUMP_RATIO: f64 = 2.5;
const MEMORY_HOPS: usize = 50;

/// And it is within 25 dB of the greatest power of the recording.
const MIN_STRIKE_POWER_FRACTION: f64 = 3e-3;

/// A jump is placed where the envelope first has this fraction of its greatest in the next 60 ms.
const RISEN_POWER_FRACTION: f64 = 0.7;
const RISE_HOPS: usize = 2 * WINDOW_HOPS;

/// For this long after a jump, 90 ms, another is the same strike or its echo.
const HOLD_OFF_HOPS: usize = 3 * WINDOW_HOPS;

/// A strike's merit is its amplitude times how long it rings undisturbed, up to this time. More
/// would prefer a soft strike with a long tail to a loud one that is long enough.
const AMPLE_RINGING_S: f64 = 3.0;

// The attack.

/// The onset is the first sample that exceeds this many times the peak of the 30 ms before, and
/// this fraction of the attack's peak. Lower ones are earlier, and may fire on noise.
const ONSET_OVER_BACKGROUND: f32 = 1.5;
const BACKGROUND_S: f64 = 0.03;
const MIN_ONSET_FRACTION: f32 = 0.1;

/// The attack has risen when it reaches this fraction of its peak.
const RISEN_AMPLITUDE_FRACTION: f32 = 0.7;

/// The fit starts one and a half rise times and this margin after the onset. Later is surer to miss
/// the hammer, and loses more of the short modes.
const CONTACT_MARGIN_S: f64 = 0.002;

// The end.

/// The sound has died away once it is 100 dB below the strike.
const SILENT_POWER_FRACTION: f64 = 1e-10;

/// It is cut off if it falls by 30 dB within one window and stays down. In the first 120 ms that
/// may be only the click of the strike ending.
const CUT_POWER_FRACTION: f64 = 1e-3;
const MIN_HOPS_BEFORE_CUT: usize = 4 * WINDOW_HOPS;

/// The last fiftieth, up to 0.1 s, is left out, since an editor may have faded it.
const FADE_DIVISOR: usize = 50;
const MAX_FADE_S: f64 = 0.1;

/// The most of a strike that is used. Even the longest decay is plain to see by then.
const MAX_RINGING_S: f64 = 12.0;

/// Less than this holds too few periods to fit.
const MIN_RINGING_S: f64 = 0.05;

/// Where one strike lies, in frames.
#[derive(Clone, Debug)]
pub struct Strike {
    /// The hammer lands.
    pub onset: usize,
    /// The hammer has left, and nothing else has happened yet.
    pub ringing: Range<usize>,
}

/// The loud strike that rings for longest; none in silence.
pub fn find(samples: &[f32], sample_rate_hz: f64) -> Option<Strike> {
    let to_frames = |time_s: f64| (time_s * sample_rate_hz).ceil() as usize;
    let treble = high_pass(samples, sample_rate_hz);
    let hop_frames = to_frames(HOP_S);
    let envelope = power_envelope(&treble, hop_frames);
    let hops = best_strike(&envelope)?;

    let attack_start = hops.start.saturating_sub(WINDOW_HOPS) * hop_frames;
    let attack_end = (hops.start + WINDOW_HOPS - 1) * hop_frames;
    let background_start = attack_start.saturating_sub(to_frames(BACKGROUND_S));
    let rise =
        find_rise(&treble[attack_start..attack_end], &treble[background_start..attack_start]);
    let onset = attack_start + rise.start;
    let start = onset + rise.len() * 3 / 2 + to_frames(CONTACT_MARGIN_S);

    let sound_end = (hops.start + sounding_hops(&envelope[hops])) * hop_frames;
    let fade_frames = (sound_end.saturating_sub(start) / FADE_DIVISOR).min(to_frames(MAX_FADE_S));
    let end = sound_end.min(start + to_frames(MAX_RINGING_S)) - fade_frames;
    let is_long_enough = end > start + to_frames(MIN_RINGING_S);
    is_long_enough.then_some(Strike { onset, ringing: start..end })
}

/// The signal less a one-pole low-pass of it, which starts at the first sample so that an offset
/// makes no click.
fn high_pass(samples: &[f32], sample_rate_hz: f64) -> Vec<f32> {
    let coefficient = 1.0 - (-TAU * HIGH_PASS_HZ / sample_rate_hz).exp() as f32;
    let mut bass = samples.first().copied().unwrap_or(0.0);
    let mut treble = Vec::with_capacity(samples.len());
    for sample in samples {
        let difference = sample - bass;
        bass += coefficient * difference;
        treble.push(difference);
    }
    treble
}

/// For each hop, the sum of the mean powers of the [`WINDOW_HOPS`] from there on.
fn power_envelope(signal: &[f32], hop_frames: usize) -> Vec<f64> {
    let mean_power = |hop: &[f32]| {
        let squares: f64 = hop.iter().map(|&sample| f64::from(sample).powi(2)).sum();
        squares / hop_frames as f64
    };
    let powers: Vec<f64> = signal.chunks(hop_frames).map(mean_power).collect();
    powers.windows(WINDOW_HOPS).map(|window| window.iter().sum()).collect()
}

/// The hops of the strike with the most merit, from its jump until the next strike shows.
fn best_strike(envelope: &[f64]) -> Option<Range<usize>> {
    let jumps = find_jumps(envelope);
    let strikes = jumps.iter().enumerate().map(|(index, &jump)| match jumps.get(index + 1) {
        Some(next_jump) => jump..next_jump - WINDOW_HOPS,
        None => jump..envelope.len(),
    });
    let merit = |hops: &Range<usize>| {
        let ringing_s = hops.len() as f64 * HOP_S;
        envelope[hops.start].sqrt() * ringing_s.min(AMPLE_RINGING_S)
    };
    strikes.max_by(|a, b| merit(a).total_cmp(&merit(b)))
}

/// The hops at which the power has just jumped.
fn find_jumps(envelope: &[f64]) -> Vec<usize> {
    let greatest = |powers: &[f64]| powers.iter().copied().fold(0.0, f64::max);
    let min_power = MIN_STRIKE_POWER_FRACTION * greatest(envelope);
    let mut jumps = Vec::new();
    let mut hop = 0;
    while hop < envelope.len() {
        // The windows that end before this one begins.
        let earlier =
            &envelope[hop.saturating_sub(MEMORY_HOPS)..(hop + 1).saturating_sub(WINDOW_HOPS)];
        if envelope[hop] > min_power.max(MIN_JUMP_RATIO * greatest(earlier)) {
            let rising = &envelope[hop..envelope.len().min(hop + RISE_HOPS)];
            let risen_power = RISEN_POWER_FRACTION * greatest(rising);
            hop += rising.iter().position(|&power| power >= risen_power).unwrap_or(0);
            jumps.push(hop);
            hop += HOLD_OFF_HOPS;
        }
        hop += 1;
    }
    jumps
}

/// The frames of `attack` from its onset until it has risen. `background` comes just before it.
fn find_rise(attack: &[f32], background: &[f32]) -> Range<usize> {
    let peak = |samples: &[f32]| samples.iter().map(|sample| sample.abs()).fold(0.0, f32::max);
    let first_at = |level: f32| attack.iter().position(|sample| sample.abs() >= level).unwrap_or(0);
    let attack_peak = peak(attack);
    let risen_level = RISEN_AMPLITUDE_FRACTION * attack_peak;
    let onset_level =
        (ONSET_OVER_BACKGROUND * peak(background)).max(MIN_ONSET_FRACTION * attack_peak);
    first_at(onset_level.min(risen_level))..first_at(risen_level)
}

/// How many hops of a strike's `envelope` pass before the sound is cut off or has died away.
fn sounding_hops(envelope: &[f64]) -> usize {
    let mut end = envelope.len();
    let mut greatest_from_here = 0.0_f64;
    for hop in (WINDOW_HOPS..envelope.len()).rev() {
        greatest_from_here = greatest_from_here.max(envelope[hop]);
        let has_died_away = greatest_from_here < SILENT_POWER_FRACTION * envelope[0];
        let is_cut_off = hop > MIN_HOPS_BEFORE_CUT
            && greatest_from_here < CUT_POWER_FRACTION * envelope[hop - WINDOW_HOPS];
        if has_died_away || is_cut_off {
            end = hop - 1;
        }
    }
    end
}
