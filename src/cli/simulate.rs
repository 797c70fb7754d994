//! What `run`, `check` and `threshold` share: driving their work under the user's eyes, and printing its results.

use anyhow::{Result, anyhow};

use super::console::{self, shell_word};
use super::progress::Meter;
use super::question::with_saved_question;
use super::signals::{Interrupted, Signals};
use crate::engine::{Engine, Interruption, Progress, Run, Status, Watcher};
use crate::report::{Report, Results, Style};
use crate::store::{Destination, Recording, Work, drive};

pub struct Simulation<'a> {
    pub engine: &'a Engine,
    pub signals: &'a Signals,
    pub destination: Destination<'a>,
    pub style: &'a Style,
    pub quiet: bool,
}

impl Simulation<'_> {
    pub fn complete_run(&self, run: Run) -> Result<Report> {
        // Every point has the same columns, so the first shows whether the picked ones exist.
        let first =
            Run { points: vec![Progress::clone(&run.points[0])], name: String::new(), backend: String::new(), ..run };
        self.style.check_columns(&Report::of(&first), true)?;
        self.complete(|watcher| Recording::open(run, self.destination, &self.engine.programs, watcher))
    }

    /// Does the work that `open` gives, and prints its results. They are an error if they are partial.
    pub fn complete<W: Work<Results: Results>>(
        &self,
        open: impl FnOnce(&mut dyn Watcher) -> Result<W>,
    ) -> Result<W::Results> {
        let mut user = User { signals: self.signals, quiet: self.quiet, meter: None };
        let work = open(&mut user)?;
        let result = drive(work, self.engine, &mut user);
        drop(user);
        let with_advice = |error: anyhow::Error| anyhow!("{error:#}\n{}", how_to_continue(self.destination));
        let (results, interruption) = result.map_err(with_advice)?;
        console::present(&self.style.render(&results))?;
        match interruption {
            None => Ok(results),
            Some(Interruption::ByWatcher) => Err(Interrupted(how_to_continue(self.destination)).into()),
            Some(Interruption::ByError(error)) => {
                Err(with_advice(with_saved_question(error.into(), self.destination.folder())))
            }
        }
    }
}

/// The person at the terminal, or the log that stands for them.
struct User<'a> {
    signals: &'a Signals,
    quiet: bool,
    /// `None` until the trials start.
    meter: Option<Meter>,
}

impl Watcher for User<'_> {
    fn warn(&self, text: &str) {
        console::warn(text);
    }

    fn set_unsaved(&mut self, is_unsaved: bool) {
        self.signals.defer(is_unsaved);
    }

    fn start(&mut self, done: u64) {
        self.meter = Some(Meter::new("trials", done, self.quiet));
    }

    fn advance(&mut self, status: Status) -> Result<(), Interruption> {
        match (&mut self.meter, status) {
            (Some(meter), Status::Share { done, total }) => meter.show_share(done, total),
            (Some(meter), Status::Open(activity)) => meter.show_activity(activity),
            (None, _) => {}
        }
        if self.signals.is_noted() { Err(Interruption::ByWatcher) } else { Ok(()) }
    }
}

fn how_to_continue(destination: Destination) -> String {
    let mut words: Vec<_> = std::env::args_os().map(|word| shell_word(&word.to_string_lossy())).collect();
    let folder = match destination {
        Destination::Memory => return "the results are partial, and without --out none were saved".into(),
        Destination::Resumed(folder) => folder,
        Destination::Fresh(folder) => {
            // The flag goes right after the command's name, where no `--` can hide it.
            words.insert(2, "--resume".into());
            folder
        }
    };
    format!("partial results are in {}; to continue, run\n  {}", folder.display(), words.join(" "))
}
