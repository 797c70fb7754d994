//! `trials.csv`.
//!
//! Rows are only ever appended, and `run.json` says which of them count. So reading the file back finds
//! where a crash or a cut left it, and the rows that are missing can be computed again.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::{Run, write_atomically};
use crate::simulation::{Job, Outcome, Point, Record, Standing, Trial};

/// Longer than any row.
const MAX_ROW_BYTES: u64 = 1024;

fn header() -> String {
    format!("point,{},seed,trial,outcome,syndrome_dim,recovered_dim,steps\n", Point::KEYS.join(","))
}

/// What every row of a job starts with. No value in it needs quoting.
pub fn row_prefix(job: &Job) -> String {
    format!("{},{},{},", job.id, job.point.values().join(","), job.seed)
}

fn parse_row(line: &[u8], prefix: &str) -> Option<Trial> {
    let mut cells = str::from_utf8(line.strip_prefix(prefix.as_bytes())?.strip_suffix(b"\n")?).ok()?.split(',');
    let index = cells.next()?.parse().ok()?;
    let word = cells.next()?;
    let outcome = *Outcome::ALL.iter().find(|outcome| outcome.word() == word)?;
    let (syndrome_dim, recovered_dim) = (cells.next()?.parse().ok()?, cells.next()?.parse().ok()?);
    let steps = cells.next()?.parse().ok()?;
    cells.next().is_none().then_some(Trial { index, outcome, syndrome_dim, recovered_dim, steps })
}

/// The rows that the file holds of one point.
#[derive(Clone, Default)]
pub struct Rows {
    count: u64,
    checksum: u64,
    last_trial: Option<u64>,
    /// Their bytes. There are several stretches when a resumed run has gone back to an earlier point.
    stretches: Vec<Range<u64>>,
}

impl Rows {
    fn add(&mut self, trial: &Trial, bytes: Range<u64>) {
        self.count += 1;
        self.checksum = self.checksum.wrapping_add(trial.checksum());
        self.last_trial = Some(trial.index);
        match self.stretches.last_mut() {
            Some(last) if last.end == bytes.start => last.end = bytes.end,
            _ => self.stretches.push(bytes),
        }
    }

    pub fn are_those_of(&self, standing: &Standing) -> bool {
        self.count == expected_count(standing) && self.checksum == standing.row_checksum
    }

    /// The positions of the counted trials that have to run again for their rows.
    pub fn missing(&self, standing: &Standing, run: &Run) -> Range<u64> {
        let done = standing.total().trials;
        if self.count < expected_count(standing) { self.next_position(standing, run)..done } else { done..done }
    }

    fn next_position(&self, standing: &Standing, run: &Run) -> u64 {
        self.last_trial.and_then(|trial| run.shard.position_of(trial, standing.strata())).map_or(0, |last| last + 1)
    }

    /// Whether `trial` can be the next row, among the trials that are counted.
    fn accept(&self, trial: &Trial, standing: &Standing, run: &Run) -> bool {
        let (next, record) = (self.next_position(standing, run), standing.job.record);
        let position = run.shard.position_of(trial.index, standing.strata());
        let is_counted = position.is_some_and(|position| (next..standing.total().trials).contains(&position));
        is_counted && record.keeps(trial.outcome) && (record != Record::All || position == Some(next))
    }

    /// Reads them back from `path`, which stays closed between reads so that any number of files can be merged.
    pub fn read(&self, path: &Path, job: &Job) -> impl Iterator<Item = Result<Trial>> + use<> {
        let (path, prefix) = (path.to_path_buf(), row_prefix(job));
        let stretches = Stretches { path: path.clone(), left: self.stretches.iter().rev().cloned().collect() };
        let (mut reader, mut line) = (BufReader::with_capacity(1 << 16, stretches), Vec::new());
        (0..self.count).map(move |_| {
            line.clear();
            reader.read_until(b'\n', &mut line).with_context(|| format!("cannot read {}", path.display()))?;
            parse_row(&line, &prefix).with_context(|| format!("{} changed while it was being read", path.display()))
        })
    }
}

fn expected_count(standing: &Standing) -> u64 {
    match standing.job.record {
        Record::All => standing.total().trials,
        Record::Failures => standing.total().failures(),
        Record::None => 0,
    }
}

/// Some byte ranges of a file as one stream.
struct Stretches {
    path: PathBuf,
    /// The last is read first.
    left: Vec<Range<u64>>,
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
    /// For each point of the run.
    pub rows: Vec<Rows>,
    pub length: u64,
    /// That line's number, if there is one.
    pub stray_line: Option<u64>,
}

impl Contents {
    pub fn empty(run: &Run) -> Self {
        Self { rows: vec![Rows::default(); run.points.len()], length: 0, stray_line: Some(1) }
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
        let is_edited = |(rows, standing): &(&Rows, &Standing)| {
            rows.count == expected_count(standing) && !rows.are_those_of(standing)
        };
        let edited = contents.rows.iter().zip(&run.points).filter(is_edited);
        match edited.filter_map(|(rows, _)| Some(rows.stretches.first()?.start)).min() {
            Some(end) => Self::scan_up_to(path, run, end),
            None => Ok(contents),
        }
    }

    fn scan_file(file: impl Read, run: &Run) -> io::Result<Self> {
        let (mut reader, mut line) = (BufReader::with_capacity(1 << 18, file), Vec::new());
        let mut read_line = |line: &mut Vec<u8>| {
            line.clear();
            reader.by_ref().take(MAX_ROW_BYTES).read_until(b'\n', line)
        };
        let mut contents = Self::empty(run);
        read_line(&mut line)?;
        if line != header().as_bytes() {
            return Ok(contents);
        }
        (contents.length, contents.stray_line) = (line.len() as u64, None);

        let indices: HashMap<&[u8], usize> =
            run.points.iter().map(|standing| standing.job.id.as_bytes()).zip(0..).collect();
        let (mut index, mut prefix) = (0, row_prefix(&run.points[0].job));
        for number in 2.. {
            if read_line(&mut line)? == 0 {
                break;
            }
            if !line.starts_with(prefix.as_bytes())
                && let Some(&next) = line.split(|&byte| byte == b',').next().and_then(|id| indices.get(id))
            {
                (index, prefix) = (next, row_prefix(&run.points[next].job));
            }
            let rows = &mut contents.rows[index];
            let Some(trial) = parse_row(&line, &prefix).filter(|trial| rows.accept(trial, &run.points[index], run))
            else {
                contents.stray_line = Some(number);
                break;
            };
            rows.add(&trial, contents.length..contents.length + line.len() as u64);
            contents.length += line.len() as u64;
        }
        Ok(contents)
    }
}

/// The file, open for appending.
pub struct TrialFile {
    path: PathBuf,
    writer: BufWriter<File>,
    pub contents: Contents,
}

impl TrialFile {
    /// Cuts the file back to `contents`.
    pub fn open(path: &Path, mut contents: Contents) -> Result<Self> {
        let mut open = || {
            let mut file = File::options().append(true).create(true).open(path)?;
            file.set_len(contents.length)?;
            if contents.length == 0 {
                file.write_all(header().as_bytes())?;
                contents.length = header().len() as u64;
            }
            io::Result::Ok(file)
        };
        let file = open().with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path: path.into(), writer: BufWriter::with_capacity(1 << 18, file), contents })
    }

    /// Appends those of `trials` that the job of point `index` records.
    pub fn append(&mut self, index: usize, job: &Job, trials: &[Trial]) -> Result<()> {
        let (mut row, mut number) = (row_prefix(job).into_bytes(), itoa::Buffer::new());
        let prefix_length = row.len();
        for trial in trials.iter().filter(|trial| job.record.keeps(trial.outcome)) {
            row.truncate(prefix_length);
            row.extend(number.format(trial.index).bytes().chain([b',']).chain(trial.outcome.word().bytes()));
            for value in [trial.syndrome_dim.into(), trial.recovered_dim.into(), trial.steps] {
                row.push(b',');
                row.extend_from_slice(number.format(value).as_bytes());
            }
            row.push(b'\n');
            self.writer.write_all(&row).with_context(|| self.cannot_write())?;
            let start = self.contents.length;
            self.contents.length += row.len() as u64;
            self.contents.rows[index].add(trial, start..self.contents.length);
        }
        Ok(())
    }

    /// Hands the rows to the system. They are not forced to disk, since a lost row can be computed again.
    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().with_context(|| self.cannot_write())
    }

    /// Drops the rows of point `index`, and all that follow them.
    pub fn cut_from(&mut self, index: usize) -> Result<()> {
        let start = self.contents.rows[index].stretches.first().map_or(self.contents.length, |first| first.start);
        self.writer.get_ref().set_len(start).with_context(|| self.cannot_write())
    }

    /// Rewrites the flushed file in point order, unless it is in order already.
    pub fn put_in_order(self) -> Result<()> {
        let header = 0..header().len() as u64;
        let stretches: Vec<_> =
            [header].into_iter().chain(self.contents.rows.into_iter().flat_map(|rows| rows.stretches)).collect();
        if stretches.is_sorted_by_key(|stretch| stretch.start) {
            return Ok(());
        }
        let stretches = Stretches { path: self.path.clone(), left: stretches.into_iter().rev().collect() };
        write_atomically(&self.path, |file| io::copy(&mut BufReader::with_capacity(1 << 20, stretches), file).map(drop))
    }

    fn cannot_write(&self) -> String {
        format!("cannot write {}", self.path.display())
    }
}
