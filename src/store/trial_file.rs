//! Writing `trials.csv`.
//!
//! Rows are only ever added at the end, and `run.json` says which of them count. So reading the file back finds
//! where a crash or a cut left it, and the rows that are missing can be computed again.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::files::{sync, write_atomically};
use super::folder::{Folder, TRIALS_FILE};
use super::trial_layout::{Layout, RowFormat};
use super::trial_rows::{Contents, Stretches};
use crate::engine::{Progress, Run, Task};
use crate::experiment::{Record, Trial};

const BUFFER_BYTES: usize = 1 << 18;

/// About how many bytes of rows the task adds, leaving out those of failures, which nobody can foresee.
pub fn row_bytes(task: &Task) -> f64 {
    const ROW_BYTES: f64 = 105.0;
    if task.job.record == Record::All { task.trials() as f64 * ROW_BYTES } else { 0.0 }
}

pub struct TrialFile {
    path: PathBuf,
    file: File,
    /// Rows that wait to be written. They are lost when this is dropped, since by then the folder may be another
    /// process's.
    pending: Vec<u8>,
    /// The format of the latest rows, with the index of their point.
    latest_format: Option<(usize, RowFormat)>,
    pub contents: Contents,
}

impl TrialFile {
    /// Cuts the file back to `contents`, and gives it the columns that `run` needs.
    pub fn open(folder: &Folder, run: &Run, mut contents: Contents) -> Result<Self> {
        let path = folder.path.join(TRIALS_FILE);
        let layout = Layout::of(run);
        if contents.length == 0 || contents.has_stale_suffix || contents.layout.header() != layout.header() {
            write_atomically(&path, &mut |file| {
                file.write_all(layout.header().as_bytes())?;
                for (index, progress) in
                    run.points.iter().enumerate().filter(|(index, _)| !contents.rows[*index].is_empty())
                {
                    let format = layout.rows_of(progress);
                    let mut row = Vec::new();
                    for trial in contents.read(&path, index, progress) {
                        row.clear();
                        format.write(&trial?, &mut row);
                        file.write_all(&row)?;
                    }
                }
                Ok(())
            })?;
            contents = Contents::scan(&path, run)?;
        }
        // The file is not opened in append mode, where Windows refuses to cut a file.
        let open = || {
            let mut file = File::options().write(true).open(&path)?;
            file.set_len(contents.length)?;
            file.seek(SeekFrom::Start(contents.length)).map(|_| file)
        };
        let file = open().with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path, file, pending: Vec::new(), latest_format: None, contents })
    }

    /// Adds those of `trials` that the job of point `index` records.
    pub fn append(&mut self, folder: &Folder, index: usize, progress: &Progress, trials: &[Trial]) -> Result<()> {
        if self.latest_format.as_ref().is_some_and(|(latest, _)| *latest != index) {
            self.latest_format = None;
        }
        for trial in trials.iter().filter(|trial| progress.job.record.keeps(trial.outcome)) {
            let start = self.contents.length;
            let waiting = self.pending.len();
            let (_, format) = self.latest_format.get_or_insert_with(|| (index, self.contents.layout.rows_of(progress)));
            format.write(trial, &mut self.pending);
            self.contents.length += (self.pending.len() - waiting) as u64;
            self.contents.rows[index].add(trial, start..self.contents.length);
        }
        if self.pending.len() >= BUFFER_BYTES { self.flush(folder) } else { Ok(()) }
    }

    fn flush(&mut self, folder: &Folder) -> Result<()> {
        folder.check_claim()?;
        self.file.write_all(&self.pending).with_context(|| self.cannot_write())?;
        self.pending.clear();
        Ok(())
    }

    /// Makes sure that every row so far has been stored.
    pub fn sync(&mut self, folder: &Folder) -> Result<()> {
        self.flush(folder)?;
        sync(&self.file).with_context(|| self.cannot_write())
    }

    /// Drops the rows of point `index`, and all that follow them.
    pub fn cut_from(&mut self, index: usize) -> Result<()> {
        let start = self.contents.rows[index].stretches.first().map_or(self.contents.length, |first| first.start);
        self.file.set_len(start).with_context(|| self.cannot_write())
    }

    /// Checks the length of the synced file, and rewrites it in point order unless it is in order already.
    pub fn close(self, folder: &Folder) -> Result<()> {
        let Self { path, file, contents, .. } = self;
        drop(file);
        folder.check_claim()?;
        let length = path.metadata().with_context(|| format!("cannot read {}", path.display()))?.len();
        ensure!(
            length == contents.length,
            "{} has {length} bytes where {} were written",
            path.display(),
            contents.length
        );
        let header = 0..contents.layout.header().len() as u64;
        let stretches: Vec<_> =
            [header].into_iter().chain(contents.rows.into_iter().flat_map(|rows| rows.stretches)).collect();
        if stretches.is_sorted_by_key(|stretch| stretch.start) {
            return Ok(());
        }
        write_atomically(&path, &mut |file| Ok(io::copy(&mut Stretches::reader(&path, &stretches), file).map(drop)?))
    }

    fn cannot_write(&self) -> String {
        format!("cannot write {}", self.path.display())
    }
}
