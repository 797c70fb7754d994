//! Reading `trials.csv` back, by its own header.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::folder::TRIALS_FILE;
use super::trial_layout::Layout;
use crate::engine::{Progress, Run};
use crate::experiment::{Record, Shard, Trial};

/// The limit on a line, which is longer than any row.
const MAX_ROW_BYTES: u64 = 8192;

/// What `trials.csv` has of a run's trials.
pub struct RecordedTrials {
    path: PathBuf,
    contents: Contents,
}

impl RecordedTrials {
    /// Reads the folder's whole `trials.csv`.
    pub fn open(folder: &Path, run: &Run) -> Result<Self> {
        let path = folder.join(TRIALS_FILE);
        Ok(Self { contents: Contents::scan(&path, run)?, path })
    }

    /// Whether the file is so small that `open` takes no time to speak of.
    pub fn is_small(folder: &Path) -> bool {
        folder.join(TRIALS_FILE).metadata().is_ok_and(|file| file.len() < 64 << 20)
    }

    /// The rows of the point with this index, in order, if it has all that it should and those include its failures.
    pub fn of_point(&self, index: usize, progress: &Progress) -> Option<impl Iterator<Item = Result<Trial>> + use<>> {
        let is_whole = progress.job.record != Record::None && self.contents.rows[index].are_those_of(progress);
        is_whole.then(|| self.contents.read(&self.path, index, progress))
    }
}

/// The rows that the file holds of one point.
#[derive(Clone, Default)]
pub struct Rows {
    count: u64,
    checksum: u64,
    last_trial: Option<u64>,
    /// The byte ranges of the rows. There are several when a resumed run has gone back to an earlier point.
    pub stretches: Vec<Range<u64>>,
}

impl Rows {
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn add(&mut self, trial: &Trial, bytes: Range<u64>) {
        self.count += 1;
        self.checksum = self.checksum.wrapping_add(trial.checksum());
        self.last_trial = Some(trial.index);
        match self.stretches.last_mut() {
            Some(last) if last.end == bytes.start => last.end = bytes.end,
            _ => self.stretches.push(bytes),
        }
    }

    pub fn are_those_of(&self, progress: &Progress) -> bool {
        self.count == expected_count(progress) && self.checksum == progress.row_checksum
    }

    /// The positions of the counted trials that have to run again for their rows.
    pub fn missing(&self, progress: &Progress, shard: Shard) -> Range<u64> {
        let done = progress.total().trials;
        if self.count < expected_count(progress) { self.next_position(progress, shard)..done } else { done..done }
    }

    fn next_position(&self, progress: &Progress, shard: Shard) -> u64 {
        self.last_trial.and_then(|trial| progress.position_of(shard, trial)).map_or(0, |last| last + 1)
    }

    /// Whether `trial` can be the next row, among the trials that are counted.
    fn accept(&self, trial: &Trial, progress: &Progress, shard: Shard) -> bool {
        let next = self.next_position(progress, shard);
        let record = progress.job.record;
        let position = progress.position_of(shard, trial.index);
        let is_counted = position.is_some_and(|position| (next..progress.total().trials).contains(&position));
        is_counted && record.keeps(trial.outcome) && (record != Record::All || position == Some(next))
    }
}

fn expected_count(progress: &Progress) -> u64 {
    match progress.job.record {
        Record::All => progress.total().trials,
        Record::Failures => progress.total().failures(),
        Record::None => 0,
    }
}

/// Some byte ranges of a file as one stream.
pub struct Stretches {
    path: PathBuf,
    /// The ranges that are left, of which the last is read first.
    left: Vec<Range<u64>>,
}

impl Stretches {
    /// A reader of these ranges. The file stays closed between reads, so that any number of files can be merged.
    pub fn reader(path: &Path, stretches: &[Range<u64>]) -> BufReader<Self> {
        BufReader::with_capacity(1 << 16, Self { path: path.into(), left: stretches.iter().rev().cloned().collect() })
    }
}

impl Read for Stretches {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(stretch) = self.left.last_mut() else { return Ok(0) };
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(stretch.start))?;
        let count = file.take(stretch.end - stretch.start).read(buffer)?;
        stretch.start += count as u64;
        self.left.pop_if(|stretch| stretch.is_empty());
        Ok(count)
    }
}

/// The file up to its first line that is not a row of `run`.
pub struct Contents {
    pub layout: Layout,
    /// The rows of each point of the run.
    pub rows: Vec<Rows>,
    pub length: u64,
    /// The number of the first line that is not a row of the run, if there is one.
    pub foreign_line: Option<u64>,
    /// Whether some row has another label or stratum than it would get now.
    pub has_stale_suffix: bool,
}

impl Contents {
    pub fn empty(run: &Run) -> Self {
        Self {
            layout: Layout::of(run),
            rows: vec![Rows::default(); run.points.len()],
            length: 0,
            foreign_line: Some(1),
            has_stale_suffix: false,
        }
    }

    /// The rows of the point with this index.
    pub fn read(&self, path: &Path, index: usize, progress: &Progress) -> impl Iterator<Item = Result<Trial>> + use<> {
        let path = path.to_path_buf();
        let format = self.layout.rows_of(progress);
        let mut reader = Stretches::reader(&path, &self.rows[index].stretches);
        let mut line = Vec::new();
        (0..self.rows[index].count).map(move |_| {
            line.clear();
            reader.read_until(b'\n', &mut line).with_context(|| format!("cannot read {}", path.display()))?;
            let (trial, _) =
                format.parse(&line).with_context(|| format!("{} changed while it was being read", path.display()))?;
            Ok(trial)
        })
    }

    pub fn scan(path: &Path, run: &Run) -> Result<Self> {
        Self::scan_up_to(path, run, u64::MAX)
    }

    fn scan_up_to(path: &Path, run: &Run, end: u64) -> Result<Self> {
        match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::empty(run)),
            file => file
                .and_then(|file| Self::scan_file(file.take(end), run))
                .with_context(|| format!("cannot read {}", path.display())),
        }
    }

    /// Forgets every row from the first point whose rows are all there but are not those that were written.
    pub fn scan_for_resuming(path: &Path, run: &Run) -> Result<Self> {
        let contents = Self::scan(path, run)?;
        let is_edited = |(rows, progress): &(&Rows, &Progress)| {
            rows.count == expected_count(progress) && !rows.are_those_of(progress)
        };
        let edited = contents.rows.iter().zip(&run.points).filter(is_edited);
        match edited.filter_map(|(rows, _)| Some(rows.stretches.first()?.start)).min() {
            Some(end) => Self::scan_up_to(path, run, end),
            None => Ok(contents),
        }
    }

    fn scan_file(file: impl Read, run: &Run) -> io::Result<Self> {
        let mut reader = BufReader::with_capacity(1 << 18, file);
        let mut line = Vec::new();
        let mut read_line = |line: &mut Vec<u8>| {
            line.clear();
            reader.by_ref().take(MAX_ROW_BYTES).read_until(b'\n', line)
        };
        let mut contents = Self::empty(run);
        read_line(&mut line)?;
        let Some(layout) = Layout::parse(&line) else { return Ok(contents) };
        contents.layout = layout;
        contents.length = line.len() as u64;
        contents.foreign_line = None;

        let indices: HashMap<Vec<u8>, usize> =
            run.points.iter().map(|progress| progress.job.id().into_bytes()).zip(0..).collect();
        let mut index = 0;
        let mut format = contents.layout.rows_of(&run.points[0]);
        for number in 2.. {
            if read_line(&mut line)? == 0 {
                break;
            }
            if !line.starts_with(format.prefix.as_bytes())
                && let Some(&next) = line.split(|&byte| byte == b',').next().and_then(|id| indices.get(id))
            {
                index = next;
                format = contents.layout.rows_of(&run.points[next]);
            }
            let rows = &mut contents.rows[index];
            let Some((trial, suffix)) =
                format.parse(&line).filter(|(trial, _)| rows.accept(trial, &run.points[index], run.shard))
            else {
                contents.foreign_line = Some(number);
                break;
            };
            contents.has_stale_suffix |= suffix != format.suffix(&trial);
            rows.add(&trial, contents.length..contents.length + line.len() as u64);
            contents.length += line.len() as u64;
        }
        Ok(contents)
    }
}
