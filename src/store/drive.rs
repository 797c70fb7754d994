//! The one call that takes a run from its plan to its results.

use std::path::Path;

use anyhow::Result;

use super::folder::Folder;
use super::recording::{Recording, RowTarget};
use super::resume;
use super::trial_file::row_bytes;
use crate::engine::{Engine, Run, Task, TrialError};
use crate::error::refuse;
use crate::report::Report;

const LARGE_TRIAL_FILE_BYTES: f64 = 1e9;
pub const TAKEN_BACK: &str =
    "nothing shows when the external decoder fell out of step, so none of its new trials are kept";

#[derive(Clone, Copy)]
pub enum Destination<'a> {
    Memory,
    /// What the folder holds moves aside.
    Fresh(&'a Path),
    /// Goes on from what the folder holds, if it holds a run.
    Resumed(&'a Path),
}

impl<'a> Destination<'a> {
    pub fn new(folder: Option<&'a Path>, resume: bool) -> Self {
        folder.map_or(Self::Memory, if resume { Self::Resumed } else { Self::Fresh })
    }

    pub fn folder(self) -> Option<&'a Path> {
        match self {
            Self::Memory => None,
            Self::Fresh(folder) | Self::Resumed(folder) => Some(folder),
        }
    }
}

/// Whoever started the run.
pub trait Watcher {
    fn notice(&self, _text: &str) {}
    fn warn(&self, _text: &str) {}
    /// Whether ending the process now would lose work.
    fn set_unsaved(&mut self, _is_unsaved: bool) {}
    /// The folder can be resumed from here on, and so many of its trials are done.
    fn start(&mut self, _done: u64) {}
    /// Is told how far the run has come, and says whether to go on.
    fn advance(&mut self, _done: u64, _total: u64) -> bool {
        true
    }
}

/// Nobody.
impl Watcher for () {}

/// Why a run saved and stopped before its end.
pub enum Interruption {
    ByWatcher,
    ByError(TrialError),
}

pub fn drive(
    run: Run,
    destination: Destination,
    engine: &Engine,
    watcher: &mut dyn Watcher,
) -> Result<(Report, Option<Interruption>)> {
    let wanted = run.points.len();
    let mut recording = open(run, destination, engine, watcher)?;
    let (tasks, targets): (Vec<Task>, Vec<RowTarget>) = recording.needs(wanted).into_iter().unzip();
    let bytes: f64 = if matches!(destination, Destination::Memory) { 0.0 } else { tasks.iter().map(row_bytes).sum() };
    let size_warning = |what| format!("trials.csv {what}; --record failures or --record none keeps it smaller");
    let mut is_warned = bytes > LARGE_TRIAL_FILE_BYTES;
    if is_warned {
        watcher.warn(&size_warning(format!("may grow by {:.1} GB", bytes / 1e9)));
    }

    // A task that `max_failures` ends early counts as done in full.
    let mut done = recording.trials_done();
    let mut total = done;
    let mut starts = Vec::new();
    for task in &tasks {
        starts.push(total);
        total = total.saturating_add(task.trials());
    }
    watcher.start(done);
    let (mut error, mut is_stopped) = (None, false);
    for batch in engine.start(tasks) {
        let batch = match batch {
            Ok(batch) => batch,
            Err(found) => {
                error = Some(found);
                break;
            }
        };
        recording.add(targets[batch.task], &batch.trials, &|text| watcher.notice(text))?;
        done = starts[batch.task].max(done).saturating_add(batch.trials.len() as u64);
        is_stopped = !watcher.advance(done, total);
        if is_stopped {
            break;
        } else if !is_warned && recording.row_bytes_written() > 0.99 * LARGE_TRIAL_FILE_BYTES {
            is_warned = true;
            watcher.warn(&size_warning("is passing 1 GB".into()));
        }
    }
    let (error, doubted) = engine.dismiss_programs(error);
    if !doubted.is_empty() {
        recording.roll_back(&doubted)?;
        watcher.warn(TAKEN_BACK);
    }
    if let Some(interruption) = error.map(Interruption::ByError).or(is_stopped.then_some(Interruption::ByWatcher)) {
        return Ok((recording.suspend(&|text| watcher.notice(text))?, Some(interruption)));
    }
    let saved = recording.save()?;
    // Putting a large trials.csv in order takes long, and can be done again.
    watcher.set_unsaved(false);
    Ok((saved.finish(&|text| watcher.notice(text))?, None))
}

fn open(mut run: Run, destination: Destination, engine: &Engine, watcher: &mut dyn Watcher) -> Result<Recording> {
    let Some(path) = destination.folder() else {
        watcher.set_unsaved(true);
        return Ok(Recording::in_memory(run));
    };
    let folder = Folder::claim(path, &|text| watcher.notice(text))?;
    if !matches!(destination, Destination::Resumed(_)) || !folder.has_run() {
        watcher.set_unsaved(true);
        return Recording::create(folder, run, &|text| watcher.notice(text));
    }
    // Reading it back may take long, and changes nothing.
    let contents = resume::read_back(&mut run, path, &|text| watcher.notice(text))?;
    let mut incomplete = contents.rows.iter().zip(&run.points).filter(|(rows, progress)| !rows.are_those_of(progress));
    if let Some(fix) = incomplete.find_map(|(_, progress)| engine.programs.lack(progress.job.point.settings.decoder)) {
        refuse!("cannot resume {}: rows of trials.csv must be written again, and {fix}", path.display());
    }
    watcher.set_unsaved(true);
    Recording::attach(folder, run, contents, &|text| watcher.notice(text))
}
