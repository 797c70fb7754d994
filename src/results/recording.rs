//! A run in progress: its counts, and the folder that keeps them safe.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::folder::{Folder, PLOT_FILE, RUN_FILE, STRATA_FILE, SUMMARY_FILE, TRIALS_FILE};
use super::trial_file::{Contents, TrialFile, row_prefix};
use super::{Notify, Report, Run, plot, resume};
use crate::number::counted;
use crate::simulation::{Record, Standing, Task, Trial};

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(2);
/// With more points, the summary and the plot take too long to redo at every checkpoint or signal.
const MAX_POINTS_FOR_QUICK_FILES: usize = 5000;

pub struct Recording {
    run: Run,
    /// How many of the run's points were asked for. The others are kept as they are.
    wanted: usize,
    files: Option<(Folder, TrialFile)>,
    /// When `run.seconds` was last brought up to date.
    clock: Instant,
    next_checkpoint: Instant,
}

/// Where the trials of a task go.
#[derive(Clone, Copy)]
pub struct Slot {
    point: usize,
    /// They are counted already, and only their rows are missing.
    is_counted: bool,
}

impl Slot {
    pub(super) fn rows_of(point: usize) -> Self {
        Self { point, is_counted: true }
    }
}

impl Recording {
    pub fn in_memory(run: Run) -> Self {
        Self {
            wanted: run.points.len(),
            run,
            files: None,
            clock: Instant::now(),
            next_checkpoint: Instant::now() + CHECKPOINT_INTERVAL,
        }
    }

    /// Starts afresh in `path`. What is there moves aside, unless this run will reproduce it.
    pub fn create(path: &Path, run: Run, notify: Notify) -> Result<Self> {
        Self::create_in(Folder::claim(path, notify)?, run, notify)
    }

    fn create_in(folder: Folder, run: Run, notify: Notify) -> Result<Self> {
        let is_same = |stored: Run| stored.finished && stored.shard == run.shard && stored.difference(&run).is_none();
        if !Run::load(&folder.path).is_ok_and(is_same) {
            folder.set_aside(notify)?;
        }
        let contents = Contents::empty(&run);
        Self::in_memory(run).attach(folder, contents)
    }

    /// Goes on from what `path` holds, if it holds a run. Reading it back may take long and changes nothing;
    /// `on_read` is called when that is over.
    pub fn resume(path: &Path, run: Run, notify: Notify, on_read: impl FnOnce()) -> Result<Self> {
        let folder = Folder::claim(path, notify)?;
        if !path.join(RUN_FILE).exists() {
            on_read();
            return Self::create_in(folder, run, notify);
        }
        let mut recording = Self::in_memory(run);
        resume::adopt(&mut recording.run, Run::load(path)?, path, notify)?;
        let contents = Contents::scan_for_resuming(&path.join(TRIALS_FILE), &recording.run)?;
        on_read();
        let recording = recording.attach(folder, contents)?;
        let lost: u64 = recording.lost_rows().map(|(task, _)| task.trials()).fold(0, u64::saturating_add);
        if lost > 0 {
            notify(&format!(
                "{TRIALS_FILE} is cut short or damaged, so {} run again for their rows",
                counted(lost, "trial")
            ));
        }
        Ok(recording)
    }

    fn attach(mut self, folder: Folder, contents: Contents) -> Result<Self> {
        // First, so that no `run.json` calls a half-written folder finished.
        save_run(&folder, &self.run)?;
        let trials = TrialFile::open(&folder.path.join(TRIALS_FILE), contents)?;
        self.files = Some((folder, trials));
        self.save_summary()?;
        Ok(self)
    }

    /// What is left to do, in the order in which it must be added, and the slot of each task.
    pub fn needs(&self) -> (Vec<Task>, Vec<Slot>) {
        let remainder = |(point, standing): (usize, &Standing)| {
            (standing.remainder(self.run.shard), Slot { point, is_counted: false })
        };
        let remainders = self.run.points[..self.wanted].iter().enumerate().map(remainder);
        self.lost_rows().chain(remainders).filter(|(task, _)| task.trials() > 0).unzip()
    }

    fn lost_rows(&self) -> impl Iterator<Item = (Task, Slot)> {
        let rows = self.files.iter().flat_map(|(_, trials)| &trials.contents.rows);
        rows.zip(&self.run.points).enumerate().map(|(point, (rows, standing))| {
            let positions = rows.missing(standing, &self.run);
            (Task { positions, max_failures: None, ..standing.remainder(self.run.shard) }, Slot::rows_of(point))
        })
    }

    /// About how many bytes of rows the task adds, leaving out those of failures, which nobody can foresee.
    pub fn row_bytes(&self, task: &Task, slot: Slot) -> f64 {
        const TAIL_BYTES: usize = 24;
        let job = &self.run.points[slot.point].job;
        let is_written = self.files.is_some() && job.record == Record::All;
        if is_written { task.trials() as f64 * (row_prefix(job).len() + TAIL_BYTES) as f64 } else { 0.0 }
    }

    pub fn row_bytes_written(&self) -> f64 {
        self.files.as_ref().map_or(0.0, |(_, trials)| trials.contents.length as f64)
    }

    /// Takes the next trials of a task, and saves a checkpoint when one is due.
    pub fn add(&mut self, slot: Slot, trials: &[Trial]) -> Result<()> {
        let standing = &mut self.run.points[slot.point];
        if !slot.is_counted {
            standing.add(trials);
        }
        let Some((_, file)) = &mut self.files else { return Ok(()) };
        file.append(slot.point, &standing.job, trials)?;
        if Instant::now() >= self.next_checkpoint {
            self.save_counts()?;
            if self.is_quick() {
                self.save_summary()?;
            }
            self.next_checkpoint = Instant::now() + CHECKPOINT_INTERVAL;
        }
        Ok(())
    }

    fn is_quick(&self) -> bool {
        self.run.points.len() <= MAX_POINTS_FOR_QUICK_FILES
    }

    /// Saves all that resuming needs.
    fn save_counts(&mut self) -> Result<()> {
        let now = Instant::now();
        self.run.seconds += (now - std::mem::replace(&mut self.clock, now)).as_secs_f64();
        let Some((folder, trials)) = &mut self.files else { return Ok(()) };
        trials.flush()?;
        save_run(folder, &self.run)
    }

    fn save_summary(&self) -> Result<Report> {
        let report = Report::of(&self.run);
        if let Some((folder, _)) = &self.files {
            folder.write(SUMMARY_FILE, report.summary_csv().as_bytes())?;
            report.strata_csv().map_or(Ok(()), |csv| folder.write(STRATA_FILE, csv.as_bytes()))?;
        }
        Ok(report)
    }

    fn save_plot(&self, report: &Report) -> Result<()> {
        let Some((folder, _)) = &self.files else { return Ok(()) };
        plot::of_sweep(report).map_or(Ok(()), |svg| folder.write(PLOT_FILE, svg.as_bytes()))
    }

    /// Saves everything so far, so that the folder resumes.
    pub fn suspend(&mut self) -> Result<Report> {
        self.save_counts()?;
        let report = self.save_summary()?;
        if self.is_quick() {
            self.save_plot(&report)?;
        }
        Ok(report)
    }

    /// Completes the folder, once every task is done. `on_saved` is called when a cut would lose no trial.
    pub fn finish(mut self, on_saved: impl FnOnce()) -> Result<Report> {
        self.save_counts()?;
        on_saved();
        let report = self.save_summary()?;
        self.save_plot(&report)?;
        let Some((folder, mut trials)) = self.files else { return Ok(report) };
        let mut pairs = trials.contents.rows.iter().zip(&self.run.points);
        if let Some(index) = pairs.position(|(rows, standing)| !rows.are_those_of(standing)) {
            trials.cut_from(index)?;
            bail!(
                "the rows of point {} in {TRIALS_FILE} did not match its counts, and were dropped",
                self.run.points[index].job.id
            );
        }
        trials.put_in_order()?;
        self.run.finished = self.run.points.iter().all(|standing| standing.is_finished(self.run.shard));
        save_run(&folder, &self.run)?;
        Ok(report)
    }
}

fn save_run(folder: &Folder, run: &Run) -> Result<()> {
    folder.write(RUN_FILE, (serde_json::to_string_pretty(run)? + "\n").as_bytes())
}
