//! Field's simulated pressure beside the ideal one.

use anyhow::{Result, ensure};
use plotters::prelude::*;
use tierce_dsp::wfs::Point;
use tierce_field::Field;
use tierce_plugin::AudioConfig;

use super::Page;
use crate::room::{Room, measure};
use crate::setup::{Setup, check};

const CELLS: i32 = 130;

pub fn plot(page: Page, setup: &Setup, frequency_hz: f64) -> Result<()> {
    let mut shell = setup.plugin::<Field>()?;
    let (panel, sample_rate_hz) = (shell.store().clone(), f64::from(setup.sample_rate_hz()));
    let (array, source) = (panel.own.rig.array(), panel.own.settings().transformed_source(0));
    let outputs = array.channels().max(3);
    ensure!(
        !panel.own.settings().headphones && panel.own.rig.first_channel() == 0,
        "the plot needs Output=Speakers and First Speaker=1"
    );
    shell.start(AudioConfig { sample_rate_hz, inputs: 2, outputs });
    check(&panel)?;
    let gains = measure(outputs, sample_rate_hz, frequency_hz, |block| {
        shell.run(block, std::iter::empty())
    });
    let room = Room { array: &array, frequency_hz };
    let at_origin = room.pressure(&gains, Point::zeros());
    ensure!(at_origin.norm() > 0.0, "the source is silent, so there is nothing to plot");

    let farthest_m =
        array.speakers().iter().map(|speaker| speaker.position_m.amax()).fold(0.5, f64::max);
    let reach_m = 1.15 * source.position_m.amax().clamp(farthest_m, 2.0 * farthest_m);
    let step_m = reach_m / f64::from(CELLS);
    for (area, is_ideal) in page.split_evenly((1, 2)).iter().zip([false, true]) {
        let mut builder = ChartBuilder::on(area);
        let title = format!(
            "{} at {frequency_hz} Hz",
            if is_ideal { "The ideal source" } else { "Tierce Field" }
        );
        builder
            .caption(title, ("sans-serif", 24))
            .margin(14)
            .x_label_area_size(42)
            .y_label_area_size(52);
        let mut chart = builder.build_cartesian_2d(-reach_m..reach_m, -reach_m..reach_m)?;
        chart
            .configure_mesh()
            .disable_mesh()
            .x_desc("x in metres")
            .y_desc("y in metres")
            .label_style(("sans-serif", 17))
            .draw()?;
        let cells = (-CELLS..CELLS)
            .flat_map(|x| (-CELLS..CELLS).map(move |y| step_m * Point::new(x.into(), y.into())));
        chart.draw_series(cells.map(|point| {
            let pressure = if is_ideal {
                room.ideal(source, point)
            } else {
                room.pressure(&gains, point) / at_origin
            };
            let pale = (255.0 * (1.0 - (pressure.re.abs() / 2.0).min(1.0))) as u8;
            let colour = if pressure.re > 0.0 {
                RGBColor(255, pale, pale)
            } else {
                RGBColor(pale, pale, 255)
            };
            Rectangle::new(
                [(point.x, point.y), (point.x + step_m, point.y + step_m)],
                colour.filled(),
            )
        }))?;
        chart.draw_series(array.speakers().iter().map(|speaker| {
            Circle::new((speaker.position_m.x, speaker.position_m.y), 4, BLACK.filled())
        }))?;
    }
    Ok(page.present()?)
}
