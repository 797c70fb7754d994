//! What `run` and `check` share: driving a run under the user's eyes, and printing its summary.

use anyhow::{Result, anyhow};

use super::console::{self, shell_word};
use super::progress::Meter;
use super::question::with_saved_question;
use super::signals::{Interrupted, Signals};
use crate::engine::{Engine, Run};
use crate::report::{Report, Style};
use crate::store::{Destination, Interruption, Watcher, drive};

pub struct Simulation<'a> {
    pub engine: &'a Engine,
    pub signals: &'a Signals,
    pub destination: Destination<'a>,
    pub style: Style,
    pub quiet: bool,
}

impl Simulation<'_> {
    pub fn complete(&self, run: Run) -> Result<Report> {
        let mut user = User { signals: self.signals, quiet: self.quiet, meter: None };
        let result = drive(run, self.destination, self.engine, &mut user);
        let has_started = user.meter.take().is_some();
        let with_advice = |error: anyhow::Error| anyhow!("{error:#}\n{}", how_to_continue(self.destination));
        let (report, interruption) = result.map_err(|error| if has_started { with_advice(error) } else { error })?;
        console::present(&report.render(self.style))?;
        match interruption {
            None => Ok(report),
            Some(Interruption::ByWatcher) => Err(Interrupted(how_to_continue(self.destination)).into()),
            Some(Interruption::ByError(error)) => {
                Err(with_advice(with_saved_question(error.into(), self.destination.folder())))
            }
        }
    }
}

struct User<'a> {
    signals: &'a Signals,
    quiet: bool,
    /// Once the trials have started.
    meter: Option<Meter>,
}

impl Watcher for User<'_> {
    fn notice(&self, text: &str) {
        console::notice(text);
    }

    fn warn(&self, text: &str) {
        console::warn(text);
    }

    fn set_unsaved(&mut self, is_unsaved: bool) {
        self.signals.defer(is_unsaved);
    }

    fn start(&mut self, done: u64) {
        self.meter = Some(Meter::new("trials", done, self.quiet));
    }

    fn advance(&mut self, done: u64, total: u64) -> bool {
        if let Some(meter) = &mut self.meter {
            meter.show_share(done, total);
        }
        !self.signals.is_noted()
    }
}

pub fn how_to_continue(destination: Destination) -> String {
    let mut words: Vec<_> = std::env::args_os().map(|word| shell_word(&word.to_string_lossy())).collect();
    let folder = match destination {
        Destination::Memory => return "the results are partial, and without --out none were saved".into(),
        Destination::Resumed(folder) => folder,
        Destination::Fresh(folder) => {
            // Right after the command's name, where no `--` can hide it.
            words.insert(2, "--resume".into());
            folder
        }
    };
    format!("partial results are in {}; to continue, run\n  {}", folder.display(), words.join(" "))
}
