//! A run in progress: its counts, and the folder that keeps them safe.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};

use super::Notify;
use super::folder::{Folder, PLOT_FILE, RUN_FILE, RUN_FILES, STRATA_FILE, SUMMARY_FILE, TRIALS_FILE, moved_to};
use super::plot_file::{keep_users_plot, signed};
use super::run_file::{load_run, to_json};
use super::trial_file::TrialFile;
use super::trial_rows::Contents;
use crate::decoder::Kind;
use crate::engine::{Progress, Run, Task};
use crate::experiment::Trial;
use crate::plot;
use crate::report::Report;

pub const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(2);
/// A run of many points has its checkpoints further apart, so that they write about a megabyte a second.
const INTERVAL_PER_POINT: Duration = Duration::from_micros(600);
/// With more points, the summary and the plot take too long to redo at every checkpoint or signal.
const MAX_POINTS_FOR_QUICK_FILES: usize = 5000;

pub struct Recording {
    run: Run,
    files: Option<(Folder, TrialFile)>,
    /// Where the finished results of the same experiment wait, until this run has reproduced them.
    replaced: Option<PathBuf>,
    /// The points of external decoders, by their indices, as they were before this process counted anything.
    external_starts: Vec<(usize, Progress)>,
    /// When `run.seconds` was last brought up to date.
    clock: Instant,
}

/// A recording whose tasks are all done and saved.
pub struct Saved(Recording);

/// Where the trials of a task go.
#[derive(Clone, Copy)]
pub struct RowTarget {
    pub point: usize,
    /// They are counted already, and only their rows are missing.
    pub is_counted: bool,
}

impl Recording {
    pub fn in_memory(run: Run) -> Self {
        let is_external = |(_, progress): &(usize, &Progress)| progress.job.point.settings.decoder.is_external();
        let external_starts =
            run.points.iter().enumerate().filter(is_external).map(|(index, start)| (index, start.clone())).collect();
        Self { run, files: None, replaced: None, external_starts, clock: Instant::now() }
    }

    /// Starts afresh. What the folder holds moves aside.
    pub fn create(folder: Folder, run: Run, notify: Notify) -> Result<Self> {
        let is_repeat = load_run(&folder.path).is_ok_and(|stored| {
            let mut pairs = stored.points.iter().zip(&run.points);
            stored.finished
                && stored.difference(&run).is_none()
                && pairs.all(|(old, new)| old.job.trials == new.job.trials)
        });
        if is_repeat {
            keep_users_plot(&folder, notify)?;
        }
        let mut previous = folder.set_aside(RUN_FILES)?;
        previous.take_if(|_| !is_repeat).inspect(|previous| notify(&moved_to(previous)));
        let contents = Contents::empty(&run);
        Ok(Self { replaced: previous, ..Self::attach(folder, run, contents, notify)? })
    }

    /// Goes on from these rows of the folder's `trials.csv`.
    pub fn attach(folder: Folder, run: Run, contents: Contents, notify: Notify) -> Result<Self> {
        // First, so that no `run.json` calls a half-written folder finished.
        folder.write(RUN_FILE, &to_json(&run))?;
        let trials = TrialFile::open(&folder, &run, contents)?;
        let recording = Self { files: Some((folder, trials)), ..Self::in_memory(run) };
        recording.save_interim_summary(notify)?;
        Ok(recording)
    }

    /// What is left to do, in the order in which it must be added: lost rows, then the rest of the first `wanted`
    /// points. The others are kept as they are.
    pub fn needs(&self, wanted: usize) -> Vec<(Task, RowTarget)> {
        let (points, shard) = (&self.run.points, self.run.shard);
        let rows = self.files.iter().flat_map(|(_, trials)| &trials.contents.rows);
        let lost = rows.zip(points).enumerate().map(|(point, (rows, progress))| {
            let task =
                Task { positions: rows.missing(progress, shard), max_failures: None, ..progress.remainder(shard) };
            (task, RowTarget { point, is_counted: true })
        });
        let remainder =
            |(point, progress): (usize, &Progress)| (progress.remainder(shard), RowTarget { point, is_counted: false });
        lost.chain(points[..wanted].iter().enumerate().map(remainder)).filter(|(task, _)| task.trials() > 0).collect()
    }

    pub fn trials_done(&self) -> u64 {
        self.run.points.iter().map(|progress| progress.total().trials).fold(0, u64::saturating_add)
    }

    pub fn row_bytes_written(&self) -> f64 {
        self.files.as_ref().map_or(0.0, |(_, trials)| trials.contents.length as f64)
    }

    /// Takes the next trials of a task, and saves a checkpoint when one is due.
    pub fn add(&mut self, target: RowTarget, trials: &[Trial], notify: Notify) -> Result<()> {
        let interval = CHECKPOINT_INTERVAL.max(INTERVAL_PER_POINT * self.run.points.len() as u32);
        let progress = &mut self.run.points[target.point];
        if !target.is_counted {
            progress.add(trials);
        }
        let Some((folder, file)) = &mut self.files else { return Ok(()) };
        file.append(folder, target.point, progress, trials)?;
        if self.clock.elapsed() >= interval {
            self.save_counts()?;
            self.save_interim_summary(notify)?;
        }
        Ok(())
    }

    /// Saves all that resuming needs.
    fn save_counts(&mut self) -> Result<()> {
        let Some((folder, trials)) = &mut self.files else { return Ok(()) };
        self.run.seconds += self.clock.elapsed().as_secs_f64();
        trials.sync(folder)?;
        folder.write(RUN_FILE, &to_json(&self.run))?;
        self.clock = Instant::now();
        Ok(())
    }

    fn is_quick(&self) -> bool {
        self.run.points.len() <= MAX_POINTS_FOR_QUICK_FILES
    }

    fn save_interim_summary(&self, notify: Notify) -> Result<()> {
        let Some((folder, _)) = self.files.as_ref().filter(|_| self.is_quick()) else { return Ok(()) };
        tables(&Report::of(&self.run)).try_for_each(|(name, text)| folder.write_if_possible(name, &text, notify))
    }

    /// Takes back all that this process has counted for these decoders, with its rows.
    pub fn roll_back(&mut self, decoders: &[Kind]) -> Result<()> {
        for (index, start) in
            self.external_starts.iter().filter(|(_, start)| decoders.contains(&start.job.point.settings.decoder))
        {
            self.run.points[*index] = start.clone();
        }
        self.save_counts()?;
        let Some((folder, trials)) = &mut self.files else { return Ok(()) };
        *trials = TrialFile::open(
            folder,
            &self.run,
            Contents::scan_for_resuming(&folder.path.join(TRIALS_FILE), &self.run)?,
        )?;
        Ok(())
    }

    /// Saves everything so far, so that the folder resumes.
    pub fn suspend(mut self, notify: Notify) -> Result<Report> {
        self.save_counts()?;
        let report = Report::of(&self.run);
        if let Some((folder, _)) = &self.files {
            let plot = if self.is_quick() { plot_for(folder, &report, notify)? } else { None };
            tables(&report).chain(plot).try_for_each(|(name, text)| folder.write_if_possible(name, &text, notify))?;
        }
        self.replaced.inspect(|previous| {
            notify(&format!("the finished results of the earlier run are in {}", previous.display()))
        });
        Ok(report)
    }

    /// Once every task is done.
    pub fn save(mut self) -> Result<Saved> {
        self.save_counts().map(|()| Saved(self))
    }
}

impl Saved {
    /// Completes the folder.
    pub fn finish(self, notify: Notify) -> Result<Report> {
        let report = Report::of(&self.0.run);
        let Recording { mut run, files: Some((folder, mut trials)), replaced, .. } = self.0 else { return Ok(report) };
        for (name, text) in tables(&report).chain(plot_for(&folder, &report, notify)?) {
            folder.write(name, &text).map_err(|error| {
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
        trials.close(&folder)?;
        run.finished = run.points.iter().all(|progress| progress.is_finished(run.shard));
        folder.write(RUN_FILE, &to_json(&run))?;
        match replaced {
            Some(previous) if load_run(&previous).is_ok_and(|old| old.points == run.points) => {
                Folder::discard(&previous, RUN_FILES)
            }
            Some(previous) => notify(&moved_to(&previous)),
            None => {}
        }
        Ok(report)
    }
}

/// The names and the contents of the files that summarise a run.
fn tables(report: &Report) -> impl Iterator<Item = (&'static str, String)> + use<> {
    [(SUMMARY_FILE, report.summary_csv())].into_iter().chain(report.strata_csv().map(|csv| (STRATA_FILE, csv)))
}

/// The same for its plot, if it has one, with the way cleared.
fn plot_for(folder: &Folder, report: &Report, notify: Notify) -> Result<Option<(&'static str, String)>> {
    let Some(plot) = plot::of_sweep(report) else { return Ok(None) };
    plot.omissions.iter().for_each(|omission| notify(&format!("{PLOT_FILE} {omission}")));
    keep_users_plot(folder, notify)?;
    Ok(Some((PLOT_FILE, signed(&plot.figure.svg()))))
}
