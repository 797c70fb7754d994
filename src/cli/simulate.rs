//! What `run` and `check` share: running all that a recording lacks, and printing its summary.

use std::path::Path;

use anyhow::{Result, anyhow};

use super::console::{self, shell_word};
use super::signals::{Interrupted, Signals};
use crate::results::{Format, Recording, Report, Run};
use crate::simulation::{Engine, Task};

const LARGE_TRIAL_FILE_BYTES: f64 = 1e9;

pub struct Simulation<'a> {
    pub engine: &'a Engine,
    pub signals: &'a Signals,
    /// Without one, nothing is written.
    pub folder: Option<&'a Path>,
    pub resume: bool,
    pub format: Format,
    pub quiet: bool,
}

impl Simulation<'_> {
    pub fn complete(&self, run: Run) -> Result<Report> {
        self.signals.defer(!self.resume);
        let mut recording = match self.folder {
            Some(folder) if self.resume => {
                Recording::resume(folder, run, &console::notice, || self.signals.defer(true))?
            }
            Some(folder) => Recording::create(folder, run, &console::notice)?,
            None => Recording::in_memory(run),
        };
        let with_advice = |error| anyhow!("{error:#}\n{}", self.how_to_continue());
        if let Some(status) = self.run_trials(&mut recording).map_err(with_advice)? {
            console::print(&recording.suspend().map_err(with_advice)?.render(self.format))?;
            return Err(Interrupted { status, advice: self.how_to_continue() }.into());
        }
        // Putting a large trials.csv in order takes long, so from there on a signal ends the program at once.
        let report = recording.finish(|| self.signals.defer(false)).map_err(with_advice)?;
        console::print(&report.render(self.format))?;
        Ok(report)
    }

    /// Returns the exit status of the signal that cut it short, if one did.
    fn run_trials(&self, recording: &mut Recording) -> Result<Option<u8>> {
        let (tasks, slots) = recording.needs();
        let bytes: f64 = tasks.iter().zip(&slots).map(|(task, &slot)| recording.row_bytes(task, slot)).sum();
        let mut is_warned = bytes > LARGE_TRIAL_FILE_BYTES;
        if is_warned {
            warn_of_size(&format!("may grow by {:.1} GB", bytes / 1e9));
        }
        // A task that `max_failures` ends early counts as done in full.
        let starts: Vec<u64> = tasks
            .iter()
            .scan(0u64, |sum, task| Some(std::mem::replace(sum, sum.saturating_add(task.trials()))))
            .collect();
        let bar = console::progress_bar(Some(tasks.iter().map(Task::trials).fold(0, u64::saturating_add)), self.quiet);

        for batch in self.engine.start(tasks) {
            recording.add(slots[batch.task], &batch.trials)?;
            bar.set_position(bar.position().max(starts[batch.task]).saturating_add(batch.trials.len() as u64));
            if !is_warned && recording.row_bytes_written() > 0.99 * LARGE_TRIAL_FILE_BYTES {
                is_warned = true;
                bar.suspend(|| warn_of_size("is passing 1 GB"));
            }
            if let Some(status) = self.signals.noted() {
                return Ok(Some(status));
            }
        }
        Ok(self.signals.noted())
    }

    fn how_to_continue(&self) -> String {
        let Some(folder) = self.folder else {
            return "the results are partial, and without --out none were saved".into();
        };
        let mut words: Vec<_> = std::env::args_os().map(|word| shell_word(&word.to_string_lossy())).collect();
        if !self.resume {
            // Right after the command's name, where no `--` can hide it.
            words.insert(2, "--resume".into());
        }
        format!("partial results are in {}; to continue, run\n  {}", folder.display(), words.join(" "))
    }
}

fn warn_of_size(what: &str) {
    console::tell(&format!("warning: trials.csv {what}; --record failures or --record none keeps it smaller"));
}
