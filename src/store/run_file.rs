//! `run.json`, which is the only source of a folder's counts.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde::Deserialize;
use serde_json::Map;

use super::folder::RUN_FILE;
use super::holds_search;
use super::stored_run::{StoredPoint, StoredRun, StoredTally};

use crate::decoder::Kind;
use crate::engine::{Progress, Run};
use crate::estimator::Tally;
use crate::experiment::{DerivedKeys, Job, PointKey};
use crate::report::Report;
use crate::spec::{Draft, Key};
use crate::value::Value;
use crate::version::{FormatVersion, StreamVersion};

/// The most points for which the file is indented.
const MOST_INDENTED_POINTS: usize = 1000;

pub(super) fn to_json(run: &Run) -> String {
    let jobs = || run.points.iter().map(|progress| &progress.job);
    let streams = StreamVersion::of_file(jobs().map(|job| job.streams));
    let stored = StoredRun {
        format_version: FormatVersion::LATEST.number(),
        stream_version: streams.number(),
        program_version: env!("CARGO_PKG_VERSION").into(),
        name: run.name.clone(),
        shard: run.shard.to_string(),
        alpha: run.alpha,
        finished: run.finished,
        backend: run.backend.clone(),
        threads: run.threads,
        seconds: run.seconds,
        external_decoders: external_names(jobs()),
        points: run.points.iter().map(|progress| StoredPoint::of(progress, streams)).collect(),
    };
    let write =
        if run.points.len() > MOST_INDENTED_POINTS { serde_json::to_string } else { serde_json::to_string_pretty };
    write(&stored).expect("these types are JSON") + "\n"
}

pub(super) fn external_names<'a>(jobs: impl Iterator<Item = &'a Job>) -> Vec<String> {
    let externals = jobs.map(|job| job.point.settings.decoder).filter(|kind| kind.is_external());
    externals.collect::<BTreeSet<_>>().iter().map(Kind::to_string).collect()
}

/// A draft with every key at its default, whose `decoder` may be one of these external ones.
pub(super) fn defaults_with(external_names: &[String]) -> Result<Draft> {
    let externals = external_names.iter().map(|name| Kind::external_name(name).map_err(|fix| anyhow!(fix)));
    Ok(Draft::new(externals.collect::<Result<Vec<_>>>()?.leak()))
}

/// The id of a job, and its keys as a spec has them.
pub(super) fn stored_keys(job: &Job) -> Map<String, serde_json::Value> {
    let text = |text: Option<String>| text.map_or(Value::Empty, |text| Value::Word(text.into()));
    let of_point =
        PointKey::shown_for([&job.point].into_iter()).into_iter().map(|key| (key.name(), key.value(&job.point)));
    let of_job = [
        ("seed", job.seed.into()),
        ("trials", job.trials.into()),
        ("max_failures", job.max_failures.into()),
        ("record", job.record.into()),
        ("expect", text(job.expect.as_ref().map(ToString::to_string))),
        ("claimed", text(job.claimed.as_ref().map(ToString::to_string))),
        ("label", text(job.label.clone())),
    ];
    let json = |value| match value {
        Value::Empty => None,
        Value::Number(number) => Some(number.into()),
        Value::Switch(switch) => Some(switch.into()),
        Value::Word(word) => Some(word.into()),
    };
    let keys = [("id", text(Some(job.id())))].into_iter().chain(of_point).chain(of_job);
    keys.filter_map(|(name, value)| Some((name.into(), json(value)?))).collect()
}

/// Reads a folder of any released version.
pub fn load_run(folder: &Path) -> Result<Run> {
    let path = folder.join(RUN_FILE);
    let bytes = std::fs::read(&path).with_context(|| {
        let usual = Path::new("results").join(folder);
        let fix = if usual.join(RUN_FILE).exists() {
            format!("did you mean {}?", usual.display())
        } else if holds_search(folder) {
            "this folder holds a search, which `report` prints by itself; `run` on its answers.toml gives a run".into()
        } else {
            "give a folder that `run` or `merge` wrote".into()
        };
        format!("cannot read {}; {fix}", path.display())
    })?;
    let format = format_version_of(&path, &bytes)?;
    let parse = || serde_json::from_slice::<StoredRun>(&bytes)?.into_run(format);
    parse().with_context(|| is_damaged(&path))
}

/// Refuses a file with a version that this release does not know.
pub(super) fn format_version_of(path: &Path, bytes: &[u8]) -> Result<FormatVersion> {
    #[derive(Deserialize)]
    struct Versions {
        format_version: u64,
        stream_version: u64,
    }
    let Versions { format_version, stream_version } =
        serde_json::from_slice(bytes).with_context(|| is_damaged(path))?;
    let known = StreamVersion::numbered(stream_version).and(FormatVersion::numbered(format_version));
    known.with_context(|| {
        format!(
            "{} has format version {format_version} and stream version {stream_version}; update lrpc-sim to read it",
            path.display()
        )
    })
}

pub(super) fn is_damaged(path: &Path) -> String {
    format!("{} is damaged; restore it, or run the experiment again", path.display())
}

/// One report with the points of all the folders.
pub fn load_report(folders: &[PathBuf]) -> Result<Report> {
    let reports: Vec<_> = folders.iter().map(|folder| Ok(Report::of(&load_run(folder)?))).collect::<Result<_>>()?;
    reports.into_iter().reduce(Report::followed_by).context("no folder was given")
}

impl StoredRun {
    /// Checks the invariants that everything downstream relies on.
    fn into_run(self, format: FormatVersion) -> Result<Run> {
        let Self { name, alpha, finished, backend, threads, seconds, .. } = self;
        let defaults = defaults_with(&self.external_decoders)?;
        let points = self
            .points
            .iter()
            .map(|point| point.progress(defaults.clone(), self.stream_version))
            .collect::<Result<_>>()?;
        let shard = self.shard.parse().map_err(|fix: String| anyhow!("its shard is unknown: {fix}"))?;
        let run = Run { name, format, shard, alpha, finished, backend, threads, seconds, points };

        ensure!(!run.points.is_empty(), "it has no points");
        ensure!(alpha > 0.0 && alpha < 1.0, "alpha is not between 0 and 1");
        let mut seen = HashSet::new();
        for progress @ Progress { job, tallies, .. } in &run.points {
            ensure!(seen.insert((job.point, job.seed)), "point {} is repeated", job.id());
            let done = tallies.iter().map(|tally| tally.trials).fold(0, u64::saturating_add);
            let is_scheduled =
                |(stratum, tally): (usize, &Tally)| tally.trials == progress.schedule.trials_in(stratum, done);
            let adds_up = done <= progress.share(shard) && tallies.iter().enumerate().all(is_scheduled);
            ensure!(adds_up, "the counts of point {} do not add up", job.id());
            ensure!(!finished || progress.is_finished(shard), "it is marked finished, but point {} is not", job.id());
        }
        Ok(run)
    }
}

impl StoredPoint {
    pub(super) fn of(Progress { job, tallies, row_checksum, .. }: &Progress, streams_of_file: StreamVersion) -> Self {
        Self {
            spec: stored_keys(job),
            stream_version: job.streams.number_within(streams_of_file),
            tallies: tallies.iter().map(StoredTally::from).collect(),
            row_checksum: *row_checksum,
        }
    }

    pub(super) fn progress(&self, mut draft: Draft, stream_version: u64) -> Result<Progress> {
        for (name, value) in self.spec.iter().filter(|(name, value)| *name != "id" && !value.is_null()) {
            let key = Key::find(name)
                .with_context(|| format!("the key {name:?} is unknown; if it is new, update lrpc-sim"))?;
            let text = value.as_str().map_or_else(|| value.to_string(), String::from);
            key.set(&mut draft, &text).map_err(|problem| anyhow!("{name} = {text:?} {problem}"))?;
        }
        let id = self.spec.get("id").and_then(|id| id.as_str()).unwrap_or_default();
        let streams = StreamVersion::numbered(self.stream_version.unwrap_or(stream_version))
            .context("its stream version is unknown")?;
        let job = draft.job()?;
        let job =
            Job { streams, shares_point: id.contains('-'), derived: DerivedKeys::inferred_from(&job.point), ..job };
        ensure!(job.id() == id, "the id {id:?} does not fit its point");
        let mut progress = Progress::new(job);
        let tallies = self.tallies.iter().map(StoredTally::tally).collect::<Option<Vec<_>>>();
        let fitting = tallies.filter(|tallies| tallies.len() == progress.tallies.len());
        progress.tallies = fitting.with_context(|| format!("the counts of point {id} do not add up"))?;
        progress.row_checksum = self.row_checksum;
        Ok(progress)
    }
}
