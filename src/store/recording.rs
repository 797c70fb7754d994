//! A run in progress: its counts, and the folder that keeps them safe.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};

use super::archive::{Archive, CHECKPOINT_INTERVAL, FileNames};
use super::drive::all_taken_back;
use super::folder::{PLOT_FILE, RUN_FILE, STRATA_FILE, SUMMARY_FILE, TRIALS_FILE};
use super::journal::{Journal, TakenBack};
use super::plot_file::{signed, unedited_plot};
use super::run_file::{load_run, to_json};
use super::trial_file::{TrialFile, row_bytes};
use super::trial_rows::Contents;
use super::{Destination, Notify, Work, resume};
use crate::engine::{Engine, Interruption, Progress, Run, Status, Task, Watcher};
use crate::experiment::Trial;
use crate::plot;
use crate::program::{Doubt, Programs, Role};
use crate::report::Report;

const RUN_FILES: FileNames =
    FileNames { counts: RUN_FILE, others: &[TRIALS_FILE, SUMMARY_FILE, STRATA_FILE, PLOT_FILE] };
/// What each point adds to the time between checkpoints, so that they write about a megabyte a second.
const INTERVAL_PER_POINT: Duration = Duration::from_micros(600);
/// The most points for which the summary and the plot are redone at every checkpoint or signal. More take too long.
const MAX_POINTS_FOR_QUICK_FILES: usize = 5000;
/// The user is warned of a `trials.csv` that grows past this.
const LARGE_TRIAL_FILE_BYTES: f64 = 1e9;

pub struct Recording {
    run: Run,
    /// How many of the run's points are asked for. Those after them come from the folder, and are kept as they are.
    wanted: usize,
    /// `None` for a run that stays in memory.
    files: Option<(Archive, TrialFile)>,
    journal: Journal,
    /// When `run.seconds` was last brought up to date.
    clock: Instant,
}

/// Where the trials of a task go.
#[derive(Clone, Copy)]
pub struct RowTarget {
    pub point: usize,
    /// Whether the trials are counted already, and only their rows are missing.
    pub is_counted: bool,
}

impl Recording {
    pub fn in_memory(run: Run) -> Self {
        Self { wanted: run.points.len(), files: None, journal: Journal::new(&run), clock: Instant::now(), run }
    }

    pub fn open(
        mut run: Run,
        destination: Destination,
        programs: &Programs,
        watcher: &mut dyn Watcher,
    ) -> Result<Self> {
        let Some(path) = destination.folder() else {
            watcher.set_unsaved(true);
            return Ok(Self::in_memory(run));
        };
        let mut archive = Archive::claim(path, &RUN_FILES, programs.notify)?;
        if !matches!(destination, Destination::Resumed(_)) || !archive.has_counts() {
            watcher.set_unsaved(true);
            return Self::start_afresh(archive, run);
        }
        // Reading the folder back may take long, and changes nothing.
        let wanted = run.points.len();
        let stored = load_run(path)?;
        let own_views = tables(&Report::of(&stored)).chain(unedited_plot(path).map(|svg| (PLOT_FILE, svg)));
        own_views.for_each(|(name, text)| archive.recognize(name, &text));
        let rows = resume::read_back(&mut run, stored, path, programs)?;
        watcher.set_unsaved(true);
        if rows.may_be_edited {
            archive.keep_copy(TRIALS_FILE)?;
        }
        Ok(Self { wanted, ..Self::attach(archive, run, rows.contents)? })
    }

    /// Starts a run in a folder whose present results move aside.
    pub(super) fn create(path: &Path, run: Run, notify: Notify) -> Result<Self> {
        Self::start_afresh(Archive::claim(path, &RUN_FILES, notify)?, run)
    }

    fn start_afresh(mut archive: Archive, run: Run) -> Result<Self> {
        let is_repeat = load_run(&archive.folder.path).is_ok_and(|stored| {
            let mut pairs = stored.points.iter().zip(&run.points);
            stored.finished
                && stored.difference(&run).is_none()
                && pairs.all(|(old, new)| old.job.trials == new.job.trials)
        });
        archive.start_afresh(is_repeat)?;
        let contents = Contents::empty(&run);
        Self::attach(archive, run, contents)
    }

    /// Goes on from these rows of the folder's `trials.csv`.
    fn attach(mut archive: Archive, run: Run, contents: Contents) -> Result<Self> {
        // The counts come first, so that no `run.json` calls a half-written folder finished.
        archive.save_counts(&to_json(&run))?;
        let trials = TrialFile::open(&archive.folder, &run, contents)?;
        let mut recording = Self { files: Some((archive, trials)), ..Self::in_memory(run) };
        recording.save_interim_tables()?;
        Ok(recording)
    }

    /// What is left to do, in the order in which it must be added: lost rows, then the rest of the wanted points.
    fn tasks(&self) -> Vec<(Task, RowTarget)> {
        let Run { points, shard, .. } = &self.run;
        let rows = self.files.iter().flat_map(|(_, trials)| &trials.contents.rows);
        let lost = rows.zip(points).enumerate().map(|(point, (rows, progress))| {
            let task =
                Task { positions: rows.missing(progress, *shard), max_failures: None, ..progress.remainder(*shard) };
            (task, RowTarget { point, is_counted: true })
        });
        let remainder = |(point, progress): (usize, &Progress)| {
            (progress.remainder(*shard), RowTarget { point, is_counted: false })
        };
        lost.chain(points[..self.wanted].iter().enumerate().map(remainder))
            .filter(|(task, _)| task.trials() > 0)
            .collect()
    }

    /// Takes the next trials of a task, and saves a checkpoint when one is due.
    pub(super) fn add(&mut self, target: RowTarget, trials: &[Trial]) -> Result<()> {
        let interval = CHECKPOINT_INTERVAL.max(INTERVAL_PER_POINT * self.run.points.len() as u32);
        let progress = &mut self.run.points[target.point];
        if !target.is_counted {
            progress.add(trials);
            if progress.job.point.settings.decoder.is_external() {
                self.journal.add(target.point, trials);
            }
        }
        let Some((archive, file)) = &mut self.files else { return Ok(()) };
        file.append(&archive.folder, target.point, progress, trials)?;
        if archive.is_checkpoint_due(interval) {
            self.save_counts()?;
            self.save_interim_tables()?;
        }
        Ok(())
    }

    /// Saves all that resuming needs.
    fn save_counts(&mut self) -> Result<()> {
        let Some((archive, trials)) = &mut self.files else { return Ok(()) };
        self.run.seconds += std::mem::replace(&mut self.clock, Instant::now()).elapsed().as_secs_f64();
        trials.sync(&archive.folder)?;
        archive.save_counts(&to_json(&self.run))
    }

    fn save_interim_tables(&mut self) -> Result<()> {
        let Some((archive, _)) = self.files.as_mut().filter(|_| is_quick(&self.run)) else { return Ok(()) };
        tables(&Report::of(&self.run)).try_for_each(|(name, text)| archive.write_view_if_possible(name, &text))
    }

    fn row_bytes_written(&self) -> f64 {
        self.files.as_ref().map_or(0.0, |(_, trials)| trials.contents.length as f64)
    }
}

impl Work for Recording {
    type Results = Report;

    fn advance(&mut self, engine: &Engine, watcher: &mut dyn Watcher) -> Result<()> {
        let (tasks, targets): (Vec<Task>, Vec<RowTarget>) = self.tasks().into_iter().unzip();
        let size_warning =
            |what: &str| format!("trials.csv {what}; --record failures or --record none keeps it smaller");
        let foreseen_bytes: f64 = tasks.iter().filter(|_| self.files.is_some()).map(row_bytes).sum();
        let mut is_warned = foreseen_bytes > LARGE_TRIAL_FILE_BYTES;
        if is_warned {
            watcher.warn(&size_warning(&format!("may grow by {:.1} GB", foreseen_bytes / 1e9)));
        }

        let mut done = self.run.points.iter().map(|progress| progress.total().trials).fold(0, u64::saturating_add);
        let mut total = done;
        // The trials that come before each task. One that `max_failures` ends early counts as done in full.
        let mut starts = Vec::new();
        for task in &tasks {
            starts.push(total);
            total = total.saturating_add(task.trials());
        }
        watcher.start(done);
        for batch in engine.start(tasks) {
            let batch = batch.map_err(Interruption::from)?;
            self.add(targets[batch.task], &batch.trials)?;
            done = starts[batch.task].max(done).saturating_add(batch.trials.len() as u64);
            watcher.advance(Status::Share { done, total })?;
            if !is_warned && self.row_bytes_written() > 0.99 * LARGE_TRIAL_FILE_BYTES {
                is_warned = true;
                watcher.warn(&size_warning("is passing 1 GB"));
            }
        }
        Ok(())
    }

    fn take_back(&mut self, role: Role, doubt: Doubt) -> Result<Option<String>> {
        let warning = match self.journal.take_back(&mut self.run, role, doubt) {
            TakenBack::Nothing => return Ok(None),
            TakenBack::FromTrial(index) => {
                format!("{role} answered trial {index} twice, so that trial and the later ones are not kept")
            }
            TakenBack::Everything => all_taken_back(role),
        };
        self.save_counts()?;
        if let Some((archive, trials)) = &mut self.files {
            let contents = Contents::scan_for_resuming(&archive.folder.path.join(TRIALS_FILE), &self.run)?;
            *trials = TrialFile::open(&archive.folder, &self.run, contents)?;
        }
        Ok(Some(warning))
    }

    fn suspend(mut self) -> Result<Report> {
        self.save_counts()?;
        let report = Report::of(&self.run);
        if let Some((mut archive, _)) = self.files {
            let plot = is_quick(&self.run).then(|| plot_of(&report, archive.folder.notify)).flatten();
            tables(&report).chain(plot).try_for_each(|(name, text)| archive.write_view_if_possible(name, &text))?;
            archive.suspend();
        }
        Ok(report)
    }

    fn finish(mut self, watcher: &mut dyn Watcher) -> Result<Report> {
        self.save_counts()?;
        // Putting a large trials.csv in order takes long, and can be done again.
        watcher.set_unsaved(false);
        let report = Report::of(&self.run);
        let Self { mut run, files: Some((mut archive, mut trials)), .. } = self else { return Ok(report) };
        for (name, text) in tables(&report).chain(plot_of(&report, archive.folder.notify)) {
            archive.write_view(name, &text).map_err(|error| {
                anyhow!("{error:#}. Every trial is done and saved; if another program has that file open, close it")
            })?;
        }
        let mut pairs = trials.contents.rows.iter().zip(&run.points);
        if let Some(index) = pairs.position(|(rows, progress)| !rows.are_those_of(progress)) {
            trials.cut_from(index)?;
            bail!(
                "the rows of point {} in {TRIALS_FILE} did not match its counts, and were dropped",
                run.points[index].job.id()
            );
        }
        trials.close(&archive.folder)?;
        run.finished = run.points.iter().all(|progress| progress.is_finished(run.shard));
        archive.save_counts(&to_json(&run))?;
        archive.finish(|previous| is_repeated_by(previous, run));
        Ok(report)
    }
}

fn is_quick(run: &Run) -> bool {
    run.points.len() <= MAX_POINTS_FOR_QUICK_FILES
}

/// Whether the `run.json` of `previous` says nothing that that of `run` does not, apart from how it was run.
fn is_repeated_by(previous: &Path, run: Run) -> bool {
    let Ok(Run { backend, threads, seconds, .. }) = load_run(previous) else { return false };
    let as_then = to_json(&Run { backend, threads, seconds, ..run });
    fs::read_to_string(previous.join(RUN_FILE)).is_ok_and(|stored| stored == as_then)
}

/// The names and the contents of the files that summarise a run.
fn tables(report: &Report) -> impl Iterator<Item = (&'static str, String)> + use<> {
    [(SUMMARY_FILE, report.summary_csv())].into_iter().chain(report.strata_csv().map(|csv| (STRATA_FILE, csv)))
}

/// The name and the contents of a run's plot, if it has one.
fn plot_of(report: &Report, notify: Notify) -> Option<(&'static str, String)> {
    let plot = plot::of_sweep(report)?;
    plot.omissions.iter().for_each(|omission| notify(&format!("{PLOT_FILE} {omission}")));
    Some((PLOT_FILE, signed(&plot.figure.svg())))
}
