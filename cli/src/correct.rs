//! `tierce correct`: designs a speaker's equaliser in each form, and writes the best.

use std::io::{Write, stdout};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tierce_dsp::gain_to_db;
use tierce_dsp::warped::{Filter, Form, Response, Target};
use tierce_io::audio::Reader;
use tierce_io::correction::{MAX_BOOST_DB, to_text};
use tierce_io::output::PendingFile;
use tierce_io::text::find;

use crate::overwrite::protect_input;
use crate::progress::Progress;
use crate::{parse, plot};

/// A form of filter, with its name in `--form` and in the table.
struct NamedForm {
    name: &'static str,
    form: Form,
}

const FORMS: [NamedForm; 4] = [
    NamedForm { name: "plain", form: Form::Plain },
    NamedForm { name: "fir", form: Form::Fir },
    NamedForm { name: "laguerre", form: Form::Laguerre },
    NamedForm { name: "iir", form: Form::Iir },
];

/// The most that an impulse response may hold. It is read whole, so these bound the memory.
const MAX_RESPONSE_CHANNELS: usize = 16;
const MAX_RESPONSE_S: f64 = 30.0;

/// The top of the band as a fraction of the sample rate, which is also the designer's own limit.
const MAX_BAND_FRACTION: f64 = 0.45;

/// The table gives the error below this frequency apart, since a short plain FIR fails there.
const BASS_LIMIT_HZ: f64 = 500.0;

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
    #[arg(long, value_name = "DB", default_value = "6", value_parser = parse_boost_db)]
    boost: f64,
    /// Where to start correcting. [default: where the speaker starts to play]
    #[arg(long, value_name = "HZ", value_parser = parse::whole_hertz(10..=20_000))]
    from: Option<u32>,
    /// Where to stop. [default: where the speaker stops]
    #[arg(long, value_name = "HZ", value_parser = parse::whole_hertz(10..=20_000))]
    to: Option<u32>,
    /// fir, laguerre or iir, which are warped; or plain. [default: the best]
    #[arg(long)]
    form: Option<String>,
    /// Draws the response before and after, as PNG.
    #[arg(long, value_name = "FILE", value_parser = parse::png_path())]
    plot: Option<PathBuf>,
}

fn parse_boost_db(text: &str) -> Result<f64> {
    parse::quantity(text, "dB", 0.0..=MAX_BOOST_DB)
        .with_context(|| format!("\"{text}\" is not a level from 0 to {MAX_BOOST_DB} dB"))
}

/// The equaliser in one form.
struct Design {
    name: &'static str,
    form: Form,
    filter: Filter,
    /// The RMS error that it leaves in the band.
    error_db: f64,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let wanted_form = match &arguments.form {
        Some(name) => Some(find("form", name, &FORMS, |named| named.name)?.form),
        None => None,
    };
    protect_files(arguments)?;
    let reader = Reader::open(&arguments.input)?;
    let rate_hz = f64::from(reader.header().sample_rate_hz);
    let progress = Progress::new(None, &arguments.output)?;
    let response = read_response(reader, &arguments.input, &progress)?;
    let band_hz = band_to_correct(arguments, &response, rate_hz)?;

    let target =
        Target { response: &response, band_hz: band_hz.clone(), boost_db: arguments.boost };
    let designs = FORMS.map(|NamedForm { name, form }| {
        let filter = target.design(form, arguments.length.into());
        let error_db = response.error_db(Some(&filter), band_hz.clone());
        Design { name, form, filter, error_db }
    });
    let chosen = best_design(&designs, wanted_form);
    progress.ensure_not_interrupted()?;
    drop(progress);

    let file = PendingFile::with_contents(&arguments.output, to_text(&chosen.filter).as_bytes())?;
    if let Some(path) = &arguments.plot {
        let plain = best_design(&designs, Some(Form::Plain));
        plot::correction::save(path, &response, &plain.filter, &chosen.filter, rate_hz)?;
    }
    file.finish()?;
    eprintln!(
        "tierce: wrote the {} form, for {:.0} to {:.0} Hz",
        chosen.name,
        band_hz.start(),
        band_hz.end()
    );
    print_table(&response, &designs, &band_hz)
}

/// Fails unless the input, the equaliser and the plot are all different files.
fn protect_files(Arguments { input, output, plot, .. }: &Arguments) -> Result<()> {
    protect_input(input, output)?;
    if let Some(plot) = plot {
        protect_input(input, plot)?;
        protect_input(plot, output).context("--plot and --output name one file")?;
    }
    Ok(())
}

fn read_response(mut reader: Reader, path: &Path, progress: &Progress) -> Result<Response> {
    let channels = reader.read_whole(MAX_RESPONSE_CHANNELS, MAX_RESPONSE_S)?;
    progress.warn(reader.warning());
    let rate_hz = f64::from(reader.header().sample_rate_hz);
    Response::new(&channels[0], rate_hz)
        .with_context(|| format!("{}: it is silent", path.display()))
}

/// From `--from` to `--to`, which default to the ends of the speaker's own band.
fn band_to_correct(
    arguments: &Arguments,
    response: &Response,
    rate_hz: f64,
) -> Result<RangeInclusive<f64>> {
    let speaker_band_hz = response.band_hz();
    let low_hz = arguments.from.map_or(*speaker_band_hz.start(), f64::from);
    let wanted_high_hz = arguments.to.map_or(*speaker_band_hz.end(), f64::from);
    let high_hz = wanted_high_hz.min(MAX_BAND_FRACTION * rate_hz);
    ensure!(low_hz < high_hz, "there is no band to correct from {low_hz:.0} to {high_hz:.0} Hz");
    Ok(low_hz..=high_hz)
}

/// The design in the `wanted` form, or else the one with the least error.
fn best_design(designs: &[Design], wanted: Option<Form>) -> &Design {
    let allowed = designs.iter().filter(|design| wanted.is_none_or(|form| form == design.form));
    allowed.min_by(|a, b| a.error_db.total_cmp(&b.error_db)).expect("each form has its design")
}

fn print_table(
    response: &Response,
    designs: &[Design],
    band_hz: &RangeInclusive<f64>,
) -> Result<()> {
    let low_hz = *band_hz.start();
    let bass_band_hz = low_hz..=band_hz.end().min(BASS_LIMIT_HZ);
    let print_row = |name: &str, filter: Option<&Filter>| {
        let bass_error = if low_hz < BASS_LIMIT_HZ {
            format!("{:.2}", response.error_db(filter, bass_band_hz.clone()))
        } else {
            String::new()
        };
        let error_db = response.error_db(filter, band_hz.clone());
        let boost_db = filter.map_or(0.0, |filter| gain_to_db(filter.peak_gain()));
        writeln!(stdout(), "{name},{bass_error},{error_db:.2},{boost_db:.2}")
    };
    writeln!(stdout(), "form,error_below_{BASS_LIMIT_HZ}_hz_db,error_db,boost_db")?;
    print_row("before", None)?;
    for design in designs {
        print_row(design.name, Some(&design.filter))?;
    }
    Ok(())
}
