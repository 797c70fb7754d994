//! Joining shards, and the runs of a sweep, into one folder.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};

use super::folder::TRIALS_FILE;
use super::own_counts::check_tables;
use super::recording::{Recording, RowTarget};
use super::trial_rows::Contents;
use super::{Notify, Work, load_run};
use crate::engine::{Progress, Run};
use crate::error::refuse;
use crate::experiment::{Job, Shard};
use crate::report::Report;

/// A finished folder whose files agree with each other.
struct Part<'a> {
    path: &'a Path,
    run: Run,
    contents: Contents,
}

/// Merges the folders into `out`, whatever their order. Every folder is checked before `out` is touched.
pub fn merge(folders: &[PathBuf], out: &Path, notify: Notify) -> Result<Report> {
    let mut parts: Vec<_> = folders.iter().map(|path| Part::open(path, out)).collect::<Result<_>>()?;
    parts.sort_by_key(|part| (part.run.points[0].job.point, part.run.points[0].job.seed, part.run.shard));
    let mut experiments: Vec<Vec<&Part>> = Vec::new();
    for part in &parts {
        let is_same = |first: &Part| {
            first.run.points[0].job.point == part.run.points[0].job.point && first.run.difference(&part.run).is_none()
        };
        match experiments.iter_mut().find(|shards| is_same(shards[0])) {
            Some(shards) => shards.push(part),
            None => experiments.push(vec![part]),
        }
    }
    experiments.iter().try_for_each(|shards| check_shards(shards, &experiments))?;
    check_overlap(&experiments)?;

    let sources: Vec<(&[&Part], usize)> = experiments
        .iter()
        .flat_map(|shards| (0..shards[0].run.points.len()).map(move |index| (&shards[..], index)))
        .collect();
    let mut run = parts[0].run.clone();
    run.points = sources.iter().map(|&(shards, index)| joined_progress(shards, index)).collect::<Result<_>>()?;
    Job::mark_shared_points(run.points.iter_mut().map(|progress| &mut progress.job));
    run.shard = Shard::WHOLE;
    run.finished = false;
    run.seconds = parts.iter().map(|part| part.run.seconds).sum();
    if let Some(name) = out.file_name().filter(|_| parts.iter().any(|part| part.run.name != run.name)) {
        run.name = name.to_string_lossy().into();
    }

    let mut recording = Recording::create(out, run, notify)?;
    for (point, &(shards, index)) in sources.iter().enumerate() {
        copy_rows(shards, index, &mut recording, RowTarget { point, is_counted: true })?;
    }
    recording.finish(&mut ())
}

impl<'a> Part<'a> {
    fn open(path: &'a Path, out: &Path) -> Result<Self> {
        let run = load_run(path)?;
        let shown = path.display();
        if out.canonicalize().is_ok_and(|out| path.canonicalize().is_ok_and(|path| path == out)) {
            refuse!("--out {shown} is also one of the folders to merge; give a new folder");
        }
        if !run.finished {
            refuse!("{shown} holds partial results; finish it with `run --resume` first");
        }
        let fix = "`run --resume` on that folder writes it again";
        let contents = Contents::scan(&path.join(TRIALS_FILE), &run)?;
        if let Some(line) = contents.foreign_line {
            bail!("{shown} is damaged: {TRIALS_FILE} is missing or wrong at line {line}; {fix}");
        }
        check_tables(path, &run).map_err(|error| anyhow!("{shown} is damaged: {error:#}; {fix}"))?;
        for (rows, progress) in contents.rows.iter().zip(&run.points) {
            let id = &progress.job.id();
            ensure!(
                rows.are_those_of(progress),
                "{shown} is damaged: rows of point {id} in {TRIALS_FILE} are missing or changed; {fix}"
            );
        }
        Ok(Self { path, run, contents })
    }
}

/// Checks that the folders of one experiment hold each of its shards once.
fn check_shards(shards: &[&Part], experiments: &[Vec<&Part>]) -> Result<()> {
    let first = shards[0];
    let count = shards[0].run.shard.count();
    for pair in shards.windows(2) {
        let [a, b] = [0, 1].map(|i| pair[i].path.display());
        let [a_shard, b_shard] = [0, 1].map(|i| pair[i].run.shard);
        if a_shard == b_shard || a_shard.count() != b_shard.count() {
            refuse!(
                "{a} (shard {a_shard}) and {b} (shard {b_shard}) overlap or split the trials differently; leave one out"
            );
        }
    }
    let present: HashSet<u64> = shards.iter().map(|part| part.run.shard.number()).collect();
    let mut missing = (1..=count).filter(|number| !present.contains(number)).map(|number| format!("{number}/{count}"));
    let shown =
        missing.by_ref().take(20).collect::<Vec<_>>().join(", ") + if missing.next().is_some() { ", …" } else { "" };
    if shown.is_empty() {
        return Ok(());
    }
    // A folder that would fill a gap, but for its settings, is the likelier mistake.
    let incomplete = experiments.iter().filter(|others| others.len() as u64 != others[0].run.shard.count()).flatten();
    let mut fitting =
        incomplete.filter(|other| other.run.shard.count() == count && !present.contains(&other.run.shard.number()));
    if let Some((other, difference)) = fitting.find_map(|other| Some((other, first.run.difference(&other.run)?))) {
        refuse!(
            "{} and {} are mismatched: they differ in {difference}; run every shard with the same settings",
            first.path.display(),
            other.path.display()
        );
    }
    refuse!("the run in {} is missing shard {shown}; add those folders, or run them with --shard", first.path.display())
}

fn check_overlap(experiments: &[Vec<&Part>]) -> Result<()> {
    let mut owners = HashMap::new();
    for Part { path, run, .. } in experiments.iter().map(|shards| shards[0]) {
        for Progress { job, .. } in &run.points {
            if let Some(owner) = owners.insert((job.point, job.seed), path) {
                refuse!(
                    "{} and {} overlap: both hold the first trials of point {} at seed {}; leave one out",
                    owner.display(),
                    path.display(),
                    job.id(),
                    job.seed
                );
            }
        }
    }
    Ok(())
}

/// The sum of the shards' counts of one point. They agree on the number of trials if each has run its share of the most
/// that any asks for.
fn joined_progress(shards: &[&Part], index: usize) -> Result<Progress> {
    let asked = |part: &Part| part.run.points[index].job.trials;
    let longest = shards.iter().max_by_key(|part| asked(part)).expect("an experiment has a folder");
    let trials = asked(longest);
    let share = |part: &Part, trials| part.run.points[index].schedule.share(part.run.shard, trials);
    if let Some(short) = shards.iter().find(|part| share(part, asked(part)) < share(part, trials)) {
        refuse!(
            "{} and {} are mismatched: they differ in trials ({trials} and {}); resume every shard with --trials {trials}",
            longest.path.display(),
            short.path.display(),
            asked(short)
        );
    }
    let mut joined = Progress::new(Job { trials, ..shards[0].run.points[index].job.clone() });
    for part in shards.iter().map(|part| &part.run.points[index]) {
        joined.row_checksum = joined.row_checksum.wrapping_add(part.row_checksum);
        for (sum, tally) in joined.tallies.iter_mut().zip(&part.tallies) {
            *sum = sum.merged(*tally);
        }
    }
    Ok(joined)
}

/// Interleaves the shards' rows of one point, in trial order.
fn copy_rows(shards: &[&Part], index: usize, recording: &mut Recording, target: RowTarget) -> Result<()> {
    const BATCH_ROWS: usize = 4096;
    let read = |part: &&Part| part.contents.read(&part.path.join(TRIALS_FILE), index, &part.run.points[index]);
    let mut readers: Vec<_> = shards.iter().map(read).collect();
    let mut fronts = BinaryHeap::new();
    let mut batch = Vec::new();
    for (shard, reader) in readers.iter_mut().enumerate() {
        fronts.extend(reader.next().transpose()?.map(|trial| Reverse((trial, shard))));
    }
    while let Some(Reverse((trial, shard))) = fronts.pop() {
        fronts.extend(readers[shard].next().transpose()?.map(|trial| Reverse((trial, shard))));
        batch.push(trial);
        if batch.len() == BATCH_ROWS || fronts.is_empty() {
            recording.add(target, &std::mem::take(&mut batch))?;
        }
    }
    Ok(())
}
