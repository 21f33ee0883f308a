//! The hammer's force over time, for a hard, a medium and a soft blow.

use egui::{Pos2, Rect, Ui};
use tierce_dsp::bell::{ModeTable, PartialInfo, StrikeSettings};
use tierce_ui::Plot;

use super::style::ACCENT;

const HARD_VELOCITY: f64 = 1.0;
const MEDIUM_VELOCITY: f64 = 0.7;
const SOFT_VELOCITY: f64 = 0.4;

const HARD_OPACITY: f32 = 1.0;
const MEDIUM_OPACITY: f32 = 0.6;
const SOFT_OPACITY: f32 = 0.38;

/// The opacity of the area under a pulse, over that of its line.
const FILL_OPACITY: f32 = 0.45;

/// The room to the left of the axes' origin and below it, as fractions of their spans.
const LEFT_MARGIN: f64 = 0.08;
const BOTTOM_MARGIN: f64 = 0.12;

/// The time axis is at most this many ticks long.
const MAX_TICK_STEPS: f64 = 3.5;

/// Stand-ins that keep the axes from being empty, for a bell with no modes.
const MIN_CONTACT_PERIODS: f64 = 1e-3;
const MIN_FORCE: f64 = 1e-9;

/// Keeps the pulses until the hammer or the bell changes, since each takes a simulation.
#[derive(Default)]
pub struct ForcePlot {
    pulses: Option<Pulses>,
}

struct Pulses {
    partials: Vec<PartialInfo>,
    blow: StrikeSettings,
    hard: Pulse,
    medium: Pulse,
    soft: Pulse,
}

struct Pulse {
    samples: Vec<ForceSample>,
}

struct ForceSample {
    /// In periods of the prime, so that a pulse serves every key.
    time_periods: f64,
    force: f64,
}

impl Pulse {
    fn new(table: &ModeTable, blow: StrikeSettings, velocity: f64) -> Self {
        let points = table.force_pulse(blow, velocity).into_iter();
        let samples = points.map(|[time_periods, force]| ForceSample { time_periods, force });
        Self { samples: samples.collect() }
    }

    fn contact_ms(&self, key_hz: f64) -> f64 {
        let last_touch = self.samples.iter().rfind(|sample| sample.force > 0.0);
        1e3 / key_hz * last_touch.map_or(MIN_CONTACT_PERIODS, |sample| sample.time_periods)
    }

    fn peak_force(&self) -> f64 {
        self.samples.iter().map(|sample| sample.force).fold(MIN_FORCE, f64::max)
    }
}

impl ForcePlot {
    pub fn draw(
        &mut self,
        ui: &Ui,
        area: Rect,
        table: &ModeTable,
        blow: StrikeSettings,
        key_hz: f64,
        key_name: &str,
    ) {
        let Pulses { hard, medium, soft, .. } = self.pulses(table, blow);

        // Axes that fitted the pulses would show no change. So a sharper hammer gets more room in
        // time and less in force, and is seen to be shorter and higher. The factors are by eye.
        let sharpness = sharpness(blow);
        let span_ms = soft.contact_ms(key_hz) * (1.1 + 1.2 * sharpness);
        let top_force = hard.peak_force() * (2.3 - 1.9 * sharpness);
        let plot = Plot::new(
            ui.painter(),
            area,
            (-LEFT_MARGIN * span_ms) as f32..=span_ms as f32,
            (-BOTTOM_MARGIN * top_force) as f32..=top_force as f32,
        );
        draw_grid(&plot, span_ms);

        // A plot fills down to its lower edge, so the fills use one that ends at zero force.
        let baseline_y = plot.at(0.0, 0.0).y;
        let above_baseline =
            Plot::new(ui.painter(), area.with_max_y(baseline_y), 0.0..=1.0, 0.0..=1.0);
        let draw_pulse = |pulse: &Pulse, opacity: f32| {
            let to_screen =
                |sample: &ForceSample| plot.at(1e3 * sample.time_periods / key_hz, sample.force);
            let points: Vec<Pos2> = pulse.samples.iter().map(to_screen).collect();
            above_baseline.fill(&points, ACCENT.gamma_multiply(FILL_OPACITY * opacity));
            plot.glow(points, ACCENT.gamma_multiply(opacity));
        };
        draw_pulse(soft, SOFT_OPACITY);
        draw_pulse(medium, MEDIUM_OPACITY);
        draw_pulse(hard, HARD_OPACITY);

        let contact = format!("{:.2} ms", hard.contact_ms(key_hz));
        plot.readout(&contact, &format!("Hard contact on {key_name}"));
    }

    fn pulses(&mut self, table: &ModeTable, blow: StrikeSettings) -> &Pulses {
        let partials = table.partials(0.0);
        if self
            .pulses
            .as_ref()
            .is_some_and(|pulses| pulses.blow != blow || pulses.partials != partials)
        {
            self.pulses = None;
        }
        self.pulses.get_or_insert_with(|| Pulses {
            partials,
            blow,
            hard: Pulse::new(table, blow, HARD_VELOCITY),
            medium: Pulse::new(table, blow, MEDIUM_VELOCITY),
            soft: Pulse::new(table, blow, SOFT_VELOCITY),
        })
    }
}

/// From 0, for the softest and heaviest hammer, to 0.5, for the hardest and lightest.
fn sharpness(blow: StrikeSettings) -> f64 {
    // The mass spans a decade to each side, and each counts as this much hardness.
    const PER_DECADE: f64 = 0.3;
    let above_dullest = blow.hardness - PER_DECADE * blow.mass.log10() + PER_DECADE;
    0.5 * above_dullest / (1.0 + 2.0 * PER_DECADE)
}

/// The line of zero force, and ticks 1, 2 or 5 times a power of ten apart.
fn draw_grid(plot: &Plot, span_ms: f64) {
    let decade_ms = 10_f64.powf((span_ms / MAX_TICK_STEPS.floor()).log10().floor());
    let round_steps_ms = [1.0, 2.0, 5.0, 10.0].map(|multiple| multiple * decade_ms);
    let step_ms = round_steps_ms.into_iter().find(|step_ms| MAX_TICK_STEPS * step_ms > span_ms);
    for tick in 0..=MAX_TICK_STEPS as u32 {
        let time_ms = f64::from(tick) * step_ms.unwrap_or(span_ms);
        let rounded_ms = (1e4 * time_ms).round() / 1e4;
        plot.column(time_ms, format!("{rounded_ms} ms"));
    }
    plot.row(0.0, "");
}
