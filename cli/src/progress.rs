//! The progress of a long command, and its interruption by the user.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A bar on standard error, if that is a terminal. It is erased when the last clone is dropped.
#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    output: Option<PathBuf>,
}

impl Progress {
    /// Starts a bar of `total` steps, if that is known.
    ///
    /// From here on an interrupt does not end the process but becomes an error, so that an
    /// unfinished `output` is cleared away.
    pub fn new(total: Option<u64>, output: &Path) -> Result<Self> {
        Ok(Self { output: Some(output.to_owned()), ..Self::without_output(total)? })
    }

    /// The same for a command that writes no file.
    pub fn without_output(total: Option<u64>) -> Result<Self> {
        match ctrlc::set_handler(|| INTERRUPTED.store(true, Relaxed)) {
            Ok(()) | Err(ctrlc::Error::MultipleHandlers) => {}
            Err(error) => return Err(error.into()),
        }
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3} %, {eta} left")?;
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr())
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        Ok(Self { bar, output: None })
    }

    /// Takes the bar off the screen for good.
    pub fn hide(&self) {
        self.bar.finish_and_clear();
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
    }

    pub fn is_interrupted(&self) -> bool {
        INTERRUPTED.load(Relaxed)
    }

    /// Fails if the user has interrupted the command.
    pub fn ensure_not_interrupted(&self) -> Result<()> {
        match &self.output {
            _ if !self.is_interrupted() => Ok(()),
            Some(output) => bail!("interrupted; {} is unchanged", output.display()),
            None => bail!("interrupted"),
        }
    }

    /// Shows that so many steps are `done`, of a `total` if that is known. Fails after an interrupt.
    pub fn update(&self, done: usize, total: Option<usize>) -> Result<()> {
        self.ensure_not_interrupted()?;
        self.bar.set_position(done as u64);
        if let Some(total) = total {
            self.bar.set_length(total as u64);
        }
        Ok(())
    }

    /// Prints a `warning`, if there is one, without garbling the bar.
    pub fn warn(&self, warning: Option<String>) {
        if let Some(warning) = warning {
            self.bar.suspend(|| eprintln!("tierce: warning: {warning}"));
        }
    }
}
