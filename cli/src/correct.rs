//! `tierce correct`.

use std::io::{Write, stdout};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use tierce_dsp::gain_to_db;
use tierce_dsp::warped::{Form, Response, Target};
use tierce_io::audio::Reader;
use tierce_io::correction::{MAX_BOOST_DB, to_text};
use tierce_io::output::PendingFile;
use tierce_io::text::{find, leading_number};

use crate::stream::{Progress, spare};
use crate::typed::{hertz, png_name};

const FORMS: [(&str, Form); 4] =
    [("plain", Form::Plain), ("fir", Form::Fir), ("laguerre", Form::Laguerre), ("iir", Form::Iir)];

const LONGEST_S: f64 = 30.0;
const BASS_HZ: f64 = 500.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// The speaker's impulse response. Of several channels, the first is used.
    input: PathBuf,
    /// The equaliser to write.
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How many coefficients it has.
    #[arg(long, default_value_t = 32, value_parser = clap::value_parser!(u8).range(2..=127))]
    length: u8,
    /// The most that it may boost any frequency.
    #[arg(long, value_name = "DB", default_value = "6", value_parser = boost_db)]
    boost: f64,
    /// Where to start correcting. [default: where the speaker starts to play]
    #[arg(long, value_name = "HZ", value_parser = hertz(10..=20_000))]
    from: Option<u32>,
    /// Where to stop. [default: where the speaker stops]
    #[arg(long, value_name = "HZ", value_parser = hertz(10..=20_000))]
    to: Option<u32>,
    /// fir, laguerre or iir, which are warped; or plain. [default: the best]
    #[arg(long)]
    form: Option<String>,
    /// Draws the response before and after, as PNG.
    #[arg(long, value_name = "FILE", value_parser = png_name())]
    plot: Option<PathBuf>,
}

fn boost_db(text: &str) -> Result<f64> {
    let number = leading_number(text, false).filter(|(_, unit)| ["", "dB"].contains(unit));
    (number.map(|number| number.0).filter(|boost_db| (0.0..=MAX_BOOST_DB).contains(boost_db)))
        .with_context(|| format!("\"{text}\" is not a level from 0 to {MAX_BOOST_DB} dB"))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let wanted = arguments
        .form
        .as_ref()
        .map(|name| find("form", name, &FORMS, |form| form.0))
        .transpose()?;
    let input = &arguments.input;
    for output in [&arguments.output].into_iter().chain(&arguments.plot) {
        spare(input, output)?;
    }
    if let Some(plot) = &arguments.plot {
        spare(plot, &arguments.output).context("--plot and --output name one file")?;
    }
    let (mut reader, mut progress) =
        (Reader::open(input)?, Progress::new(None, &arguments.output)?);
    let channels = reader.read_whole(16, LONGEST_S)?;
    progress.warn(reader.warning());
    let rate_hz = f64::from(reader.header().sample_rate_hz);
    let response = Response::new(&channels[0], rate_hz)
        .with_context(|| format!("{}: it is silent", input.display()))?;
    let low_hz = arguments.from.map_or(*response.band_hz().start(), f64::from);
    let high_hz = arguments.to.map_or(*response.band_hz().end(), f64::from).min(0.45 * rate_hz);
    ensure!(low_hz < high_hz, "there is no band to correct from {low_hz:.0} to {high_hz:.0} Hz");
    let target =
        Target { response: &response, band_hz: low_hz..=high_hz, boost_db: arguments.boost };
    let filters = FORMS.map(|(_, form)| target.design(form, arguments.length.into()));
    let error_db = |index: usize| response.error_db(Some(&filters[index]), low_hz..=high_hz);
    let allowed = (0..FORMS.len()).filter(|&index| wanted.is_none_or(|form| *form == FORMS[index]));
    let chosen = allowed.min_by(|&a, &b| error_db(a).total_cmp(&error_db(b))).unwrap_or(0);

    progress.reach(0, None)?;
    drop(progress);
    let file = PendingFile::with_contents(&arguments.output, to_text(&filters[chosen]).as_bytes())?;
    if let Some(path) = &arguments.plot {
        let filters = [&filters[0], &filters[chosen]];
        crate::plot::save(path, (1000, 560), |page| {
            crate::plot::correction::plot(page, &response, filters, rate_hz)
        })?;
    }
    file.finish()?;
    eprintln!("tierce: wrote the {} form, for {low_hz:.0} to {high_hz:.0} Hz", FORMS[chosen].0);
    writeln!(stdout(), "form,error_below_500_hz_db,error_db,boost_db")?;
    let rows = FORMS.iter().zip(&filters).map(|(form, filter)| (form.0, Some(filter)));
    for (name, filter) in [("before", None)].into_iter().chain(rows) {
        let bass = (low_hz < BASS_HZ)
            .then(|| format!("{:.2}", response.error_db(filter, low_hz..=high_hz.min(BASS_HZ))));
        let boost_db = filter.map_or(0.0, |filter| gain_to_db(filter.peak_gain()));
        let error_db = response.error_db(filter, low_hz..=high_hz);
        writeln!(stdout(), "{name},{},{error_db:.2},{boost_db:.2}", bass.unwrap_or_default())?;
    }
    Ok(())
}
